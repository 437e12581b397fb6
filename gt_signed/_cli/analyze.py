"""The commands analyze, compare and demo."""

from argparse import Namespace
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from numbers import Real
from pathlib import Path

from graph_tool import Graph

from .._analyses.balance.differences import Contrast, Trend, contrast_sentence, figures_of, own_notes, trend_sentence
from .._analyses.networks.compare_networks import Unusable, run_on_each
from .._analyses.patterns import significance
from .._analyses.patterns.results import Comparison, Significance
from .._base.text import WIDTH, as_text, counted, shortened
from .._generation.copying import edge_copying
from .._graph.direction import with_returned
from .._graph.history import history_of, reading_report
from .._graph.split import split, split_report
from .._graphlets.family import Graphlets
from .._inference.result import spreadsheet_of
from .._nulls.choose import MODELS, REWIRING, WEIGHTED, AnyModel, check_null
from .._nulls.controls.odds import odds_in_words
from .._nulls.exact import odds_of_model
from .arguments import flag_of
from .common import clean, controlled, load, read_file, read_with_groups, refuse_controls, sampling_of, say
from .outputs import check_result_outputs, deliver, save_figure

Networks = Mapping[Hashable, Graph | Unusable]


def analyze(arguments: Namespace) -> None:
    several = bool(arguments.files) or arguments.by is not None
    if arguments.null is None:
        arguments.null = "exact_stp" if several or arguments.blocks or arguments.controls else "stp"
    refuse_controls(arguments, arguments.null)
    _check(arguments, [arguments.null])
    if arguments.blocks and arguments.null not in ("stp", "exact_stp"):
        raise ValueError("--blocks applies to the nulls exact_stp and stp only. Leave out one of them.")
    for name in ("contrast", "trend", "plot_effects"):
        if getattr(arguments, name) and not several:
            raise ValueError(f"{flag_of(name)} compares networks. Give several files, or --by.")
    if several:
        _analyze_several(arguments)
    else:
        _analyze_one(load(arguments, weights=arguments.null in WEIGHTED), arguments)


def demo(arguments: Namespace) -> None:
    _check(arguments, [arguments.null])
    print("The built-in network is the paper's edge-copying model, which is balanced by construction.\n", flush=True)
    _analyze_one(edge_copying(3000, rng=0), arguments)


def compare(arguments: Namespace) -> None:
    names = arguments.nulls or significance.PAPER_NULLS
    _check(arguments, names)
    g = load(arguments, weights=any(name in WEIGHTED for name in names))
    models = [_plain_model(name, arguments, g) for name in names]
    if arguments.controls:
        models.append(controlled("exact_stp", g))
        _say_odds(models[-1])
    result = significance.compare(
        g,
        nulls=models,
        max_size=_max_size(arguments),
        induced=not arguments.motifs,
        n_samples=arguments.samples,
        rng=arguments.seed,
        n_jobs=arguments.jobs,
        checkpoint=arguments.checkpoint,
        progress=arguments.progress,
    )
    _deliver(result, arguments)


def _analyze_one(g: Graph, arguments: Namespace) -> None:
    model = _model(arguments.null, arguments, g)
    _say_odds(model)
    _deliver(significance.census_test(g, None, model, _family(arguments), sampling_of(arguments)), arguments)


def _analyze_several(arguments: Namespace) -> None:
    paths = list(dict.fromkeys([arguments.file, *arguments.files]))
    if arguments.by is not None and len(paths) > 1:
        raise ValueError("--by splits one file. Give one, or leave --by out.")
    raw_graphs = _read_files(paths, arguments) if arguments.by is None else _read_parts(arguments)
    graphs = {name: _cleaned(raw, arguments) for name, raw in raw_graphs.items()}
    make_model = partial(_model, arguments.null, arguments)
    sides = [_names_in(side, graphs) for side in arguments.contrast or ()]
    result = run_on_each(graphs, None, make_model, _family(arguments), sampling_of(arguments))

    differences: dict[str, Contrast | Trend] = {}
    sentences = {}
    if sides:
        differences["contrast"] = contrast = result.contrast(*sides)
        sentences["contrast"] = contrast_sentence(contrast)
    if arguments.trend:
        numbers = [float(str(name)) for name in graphs if isinstance(name, Real)]
        are_numbers = len(numbers) == len(graphs)
        differences["trend"] = trend = result.trend(numbers if are_numbers else None)
        sentences["trend"] = trend_sentence(trend, f"step of 1 in {arguments.by}" if are_numbers else "further network")
    table = spreadsheet_of(result)
    texts = [str(result)]
    for name, found in differences.items():
        table = table.assign(**{f"{name}_{column}": value for column, value in figures_of(found).items()})
        texts.append(as_text([sentences[name], *own_notes(found)]))
    try:
        deliver("\n\n".join(texts), result, partial(result.plot, patterns=_patterns(arguments)), arguments, table)
    finally:
        if arguments.plot_effects:
            save_figure(result.plot_effects().figure, arguments.plot_effects)


def _names_in(side: str, graphs: Networks) -> list[Hashable]:
    """Return the networks that one side of --contrast names."""
    by_text = {str(name): name for name in graphs}
    texts = [side] if side in by_text else side.split(",")
    for text in texts:
        if text not in by_text:
            raise ValueError(f"--contrast {text} names no network. There are: {shortened(', '.join(by_text), WIDTH)}")
    return [by_text[text] for text in texts]


def _read_files(paths: list[str], arguments: Namespace) -> Networks:
    """Read each file. One that can't be read must not stop the rest."""
    names = [Path(path).name for path in paths]
    if len(set(names)) < len(names):
        names = paths
    graphs: dict[Hashable, Graph | Unusable] = {}
    files_by_reading: dict[str, list[str]] = {}
    for name, path in zip(names, paths, strict=True):
        try:
            raw = read_file(arguments, path)
        except (ValueError, OSError) as error:
            graphs[name] = Unusable(str(error).partition("\n")[0])  # Only the cause fits into a table.
            continue
        graphs[name] = raw
        size = f"{raw.num_edges():,} edges, {(raw.ep.sign.a < 0).sum():,} negative"
        files_by_reading.setdefault(history_of(raw).layout, []).append(f"{name} ({size})")
    for reading, files in files_by_reading.items():
        say(f"{', '.join(files)}: {reading}")
    return graphs


def _read_parts(arguments: Namespace) -> Networks:
    raw, groups = read_with_groups(arguments)
    views = split(raw, groups)
    if not views:
        raise ValueError(f"--by {arguments.by} has no value anywhere, so it makes no network. Check that column.")
    say(f"{reading_report(raw)} {split_report(raw, views)}")
    return views


def _cleaned(raw: Graph | Unusable, arguments: Namespace) -> Graph | Unusable:
    if isinstance(raw, Unusable):
        return raw
    try:
        return clean(with_returned(raw, None), arguments, weights=arguments.null in WEIGHTED)
    except ValueError as error:
        return Unusable(str(error))


def _check(arguments: Namespace, nulls: Sequence[str]) -> None:
    """Refuse wrong arguments before any work is done."""
    sampling_of(arguments)
    for null in nulls:
        check_null(null)
    if not any(null in REWIRING for null in nulls):
        for name in _rewiring_options(arguments):
            raise ValueError(f"{flag_of(name)} applies to the nulls rewire and signed_rewire only. Leave it out.")
    check_result_outputs(arguments)


def _model(name: str, arguments: Namespace, g: Graph) -> AnyModel:
    model = _plain_model(name, arguments, g)
    return controlled(model, g) if arguments.controls else model


def _say_odds(model: AnyModel) -> None:
    odds = odds_of_model(model)
    if odds is not None:
        print(as_text(odds_in_words(odds.table)), end="\n\n", flush=True)


def _plain_model(name: str, arguments: Namespace, g: Graph) -> AnyModel:
    blocks = getattr(arguments, "blocks", None)
    if blocks:
        _check_blocks(g, blocks)
        return MODELS[name](g, blocks=blocks)
    if name in REWIRING:
        return REWIRING[name](g, **_rewiring_options(arguments))
    return MODELS[name](g)


def _check_blocks(g: Graph, column: str) -> None:
    if column not in g.vp:
        raise ValueError(
            f"--blocks {column} names no column of the vertices, which have {', '.join(g.vp.keys())}. Give a "
            "table of them with --nodes."
        )
    n_unlabelled = sum(label == "" for label in g.vp[column])
    if n_unlabelled:
        raise ValueError(
            f"{counted(n_unlabelled, 'vertex has', 'vertices have')} no {column}. Give every vertex one in --nodes."
        )


def _rewiring_options(arguments: Namespace) -> dict[str, object]:
    """Return the options of rewiring that the user gave."""
    options = {"oriented": arguments.oriented or None, "n_iter": arguments.n_iter, "engine": arguments.engine}
    return {name: value for name, value in options.items() if value is not None}


def _max_size(arguments: Namespace) -> int:
    return 3 if arguments.triangles else 4


def _family(arguments: Namespace) -> Graphlets:
    return Graphlets(_max_size(arguments), induced=not arguments.motifs)


def _patterns(arguments: Namespace) -> str | None:
    return "all" if arguments.all_patterns else None


def _deliver(result: Significance | Comparison, arguments: Namespace) -> None:
    text = result.report(all_patterns=arguments.all_patterns)
    deliver(text, result, partial(result.plot, patterns=_patterns(arguments)), arguments)
