"""The command predict."""

from argparse import Namespace

import pandas as pd

from .._core.cautions import graph_notes
from .._core.guard import checked
from .._core.options import whole_number
from .._core.seeds import seed_of
from .._core.text import as_text, write_csv
from .._io.lists import read_pairs
from .._prediction.evaluation import evaluate_prediction
from .._prediction.predictor import SignPredictor
from .common import check_output, load

_SHOWN = 30  # Rows of a table that a file gets in full.


def predict(arguments: Namespace) -> None:
    check_output(arguments, "out", (".csv",))
    asked = {name: getattr(arguments, name) for name in ("pairs", "missing", "suspicious")}
    asked = {name: value for name, value in asked.items() if value is not None}
    if not asked and not arguments.evaluate:
        asked = {"missing": 10, "suspicious": 10}
    for name in set(asked) - {"pairs"}:
        whole_number(f"--{name}", asked[name], 1)
    arguments.all_components, seed = True, seed_of(arguments.seed)
    g = load(arguments, directed=None)
    pairs = read_pairs(arguments.pairs, set(g.vp["name"]), arguments.encoding) if "pairs" in asked else None
    options = {"rng": seed, "n_jobs": arguments.jobs, "progress": arguments.progress}
    tables, parts = {}, [f"Seed {seed}.", *graph_notes(g, checked(g, None, None))]
    if arguments.evaluate:
        tables["evaluation"] = evaluate_prediction(g, **options)
    if asked:
        model = SignPredictor(g, **options)
        if pairs is not None:
            tables["pairs"] = pairs.assign(chance_positive=model.predict(pairs["source"], pairs["target"]))
        for name in ("missing", "suspicious"):
            if name in asked:
                tables[name] = getattr(model, name)(asked[name]).reset_index(drop=True)
    for name, table in tables.items():
        parts += [_HEADINGS[name], table.head(_SHOWN) if arguments.out else table]
    if arguments.out:
        flat = [table.reset_index(drop=name != "evaluation").assign(table=name) for name, table in tables.items()]
        write_csv(pd.concat(flat).convert_dtypes().set_index("table"), arguments.out)
    print(as_text(parts))


_HEADINGS = {
    "evaluation": "How well a hidden fifth of the signs is predicted, in five trials. An AUC of 0.5 is guessing:",
    "pairs": "The chance that each tie is positive, if it exists:",
    "missing": "The likeliest absent ties. The score only ranks them:",
    "suspicious": "The ties whose signs the rest of the network least expects:",
}
