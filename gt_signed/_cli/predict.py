"""The command predict: it prints up to four tables, and can write them all to one file."""

from argparse import Namespace
from typing import NamedTuple

import pandas as pd
from graph_tool import Graph

from .._base.files import PathLike
from .._base.notes import code_of
from .._base.options import whole_number
from .._base.text import Parts, as_text, write_csv
from .._graph.cautions import graph_notes
from .._graph.guard import checked
from .._graph.sides import TWO_MODE
from .._io.lists import read_pairs
from .._numerics.seeds import seed_of
from .._prediction.evaluation import evaluate_prediction
from .._prediction.predictor import SignPredictor
from .common import load
from .outputs import check_output

_DEFAULT_ROWS = 10  # Of missing and of suspicious ties, if no flag asks for a table.
_SHOWN_ROWS = 30  # Of a table that a file gets in full.

_HEADINGS = {
    "evaluation": "How well a hidden fifth of the signs is predicted, in five trials. An AUC of 0.5 is guessing:",
    "pairs": "The chance that each tie is positive, if it exists:",
    "missing": "The likeliest absent ties. The score only ranks them:",
    "suspicious": "The ties whose signs the rest of the network least expects:",
}

_ABOUT_WHOLE_PAIRS = (
    "Some ties are returned, and an arc's reverse can give its sign away. So auc tells how well a sign is predicted "
    "when the reverse arc may be known, and auc_whole_pairs how well it is predicted between two vertices with no "
    "known tie. Read the whole_pairs columns to learn whether the rest of the network predicts signs."
)


class _Lengths(NamedTuple):
    """How many ties each list should have. None means that the list is not wanted."""

    missing: int | None
    suspicious: int | None


class _Section(NamedTuple):
    name: str  # A key of `_HEADINGS`. In the file it fills the column "table".
    table: pd.DataFrame
    note: str = ""  # What a reader needs to know about this table, on the screen and in the file.


def predict(arguments: Namespace) -> None:
    check_output(arguments, "out", (".csv",))
    lengths = _list_lengths(arguments)
    seed = seed_of(arguments.seed)

    arguments.all_components = True  # A pair may name any vertex, so none is dropped.
    g = load(arguments, directed=None)
    pairs = None
    if arguments.pairs is not None:
        pairs = read_pairs(arguments.pairs, set(g.vp["name"]), arguments.encoding)
    parts: Parts = [f"Seed {seed}.", *graph_notes(g, checked(g, None, directed=None))]

    sections = []
    if arguments.evaluate:
        sections.append(_evaluation(g, seed, arguments))
    if pairs is not None or lengths.missing is not None or lengths.suspicious is not None:
        model = SignPredictor(g, rng=seed, n_jobs=arguments.jobs, progress=arguments.progress)
        sections.extend(_predictions(model, pairs, lengths))

    for section in sections:
        parts.append(_HEADINGS[section.name])
        parts.append(section.table.head(_SHOWN_ROWS) if arguments.out else section.table)
        if section.note:
            parts.append(section.note)
    if arguments.out:
        _write(sections, arguments.out)
    print(as_text(parts))


def _list_lengths(arguments: Namespace) -> _Lengths:
    if arguments.n_absent is not None:
        whole_number("--missing", arguments.n_absent, 1)
    if arguments.suspicious is not None:
        whole_number("--suspicious", arguments.suspicious, 1)

    asks_for_list = arguments.n_absent is not None or arguments.suspicious is not None
    if asks_for_list or arguments.pairs is not None or arguments.evaluate:
        return _Lengths(arguments.n_absent, arguments.suspicious)
    return _Lengths(_DEFAULT_ROWS, _DEFAULT_ROWS)


def _evaluation(g: Graph, seed: int, arguments: Namespace) -> _Section:
    scores = evaluate_prediction(g, rng=seed, n_jobs=arguments.jobs, progress=arguments.progress)
    if "auc_whole_pairs" not in scores:
        return _Section("evaluation", scores)
    # The two figures that a reader must compare stand side by side.
    scores.insert(1, "auc_whole_pairs", scores.pop("auc_whole_pairs"))
    return _Section("evaluation", scores, _ABOUT_WHOLE_PAIRS)


def _predictions(model: SignPredictor, pairs: pd.DataFrame | None, lengths: _Lengths) -> list[_Section]:
    sections = []
    if pairs is not None:
        chances = model.predict(pairs["source"], pairs["target"])
        sections.append(_Section("pairs", pairs.assign(chance_positive=chances)))
    if lengths.missing is not None:
        about_sides = [note for note in model.notes if code_of(note) == TWO_MODE]
        sections.append(_Section("missing", model.missing(lengths.missing), " ".join(about_sides)))
    if lengths.suspicious is not None:
        # The labels are edge indices, which mean nothing to someone who has only the file.
        table = model.suspicious(lengths.suspicious).reset_index(drop=True)
        sections.append(_Section("suspicious", table))
    return sections


def _write(sections: list[_Section], path: PathLike) -> None:
    """Write the tables one below the other. A cell stays empty where a table lacks the column."""
    tables = []
    for section in sections:
        # Only the evaluation has labels worth keeping: the names of the models.
        table = section.table.reset_index(drop=section.name != "evaluation")
        if section.note:
            table = table.assign(notes=section.note)
        tables.append(table.assign(table=section.name))
    # Empty cells turn whole numbers into floats, and `convert_dtypes` turns them back.
    whole = pd.concat(tables).convert_dtypes().set_index("table")
    if "notes" in whole:
        whole["notes"] = whole.pop("notes")  # Long text is least in the way in the last column.
    write_csv(whole, path)
