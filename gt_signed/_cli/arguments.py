"""The command's flags."""

import argparse
from typing import Any

from .. import datasets
from .._core.simplify import CONFLICTS
from .._inference.significance import PAPER_NULLS
from .._io.formats import FORMATS
from .._io.options import MAX_BYTES, MAX_VERTICES
from .._nulls.choose import MODELS
from .._nulls.rewire import ENGINES
from .._version import __version__


def _column(text: str) -> "str | int":
    return int(text) if text.removeprefix("-").isdecimal() else text


def _list(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _columns(text: str) -> list["str | int"]:
    return [_column(item) for item in _list(text)]


class _Where(argparse.Action):
    def __call__(self, parser: Any, found: argparse.Namespace, text: Any, _flag: Any = None) -> None:
        column, _, values = text.partition("=")
        if not _list(values):
            parser.error(f"--where takes COLUMN=VALUE, with commas between several values, not {text!r}")
        found.where = (found.where or {}) | {_column(column): _list(values)}


def _delimiter(text: str) -> str:
    return {"tab": "\t", r"\t": "\t", "space": " "}.get(text, text)


_SWITCH = argparse.BooleanOptionalAction
_NUMBER: dict[str, Any] = {"type": int, "metavar": "N"}
_CODES = {"type": _list, "action": "extend", "metavar": "CODES"}

# The options of `read`. Each flag has its argument's name.
READ_FLAGS: dict[str, dict[str, Any]] = {
    "source": {"type": _column, "metavar": "COLUMN", "help": "by name, or by position from 0"},
    "target": {"type": _column, "metavar": "COLUMN", "help": "likewise"},
    "sign": {"type": _column, "metavar": "COLUMN", "help": "likewise; an edge property; or two flags, as YES,NO"},
    "positive": {**_CODES, "help": "values that mean positive, separated by commas"},
    "negative": {**_CODES, "help": "values that mean negative"},
    "directed": {"action": _SWITCH, "help": "override what the file declares"},
    "two_mode": {"action": _SWITCH, "help": "whether the two ends are different things, such as voters and bills"},
    "where": {"action": _Where, "metavar": "COLUMN=VALUES", "help": "take only the rows with one of these values"},
    "keep": {
        "type": _columns,
        "action": "extend",
        "metavar": "COLUMNS",
        "help": "other columns to keep, such as weight",
    },
    "nodes": {"metavar": "FILE", "help": "a table with a row for each vertex"},
    "negative_file": {"metavar": "FILE", "help": "a second file, with the negative ties"},
    "format": {"choices": FORMATS, "metavar": "FORMAT", "help": f"one of {', '.join(FORMATS)}"},
    "header": {"action": _SWITCH, "help": "whether the first row holds names"},
    "delimiter": {"type": _delimiter, "help": "one character, 'tab' or 'space'"},
    "comments": {"metavar": "MARKS", "help": "the characters that start a comment line"},
    "encoding": {"help": "such as cp1250"},
    "member": {"metavar": "NAME", "help": "the file within an archive, or the sheet within a workbook"},
    "max_bytes": {**_NUMBER, "default": MAX_BYTES, "help": "limit on the unpacked size (%(default)s)"},
    "max_vertices": {**_NUMBER, "default": MAX_VERTICES, "help": "limit on declared vertices (%(default)s)"},
}


def _add_input(parser: argparse.ArgumentParser, **file: Any) -> None:
    parser.add_argument("file", metavar="FILE", help="an edge list, matrix or graph file, compressed or not", **file)
    group = parser.add_argument_group("reading and cleaning (found from the file unless given)")
    for name, settings in READ_FLAGS.items():
        group.add_argument(f"--{name.replace('_', '-')}", **settings)
    group.add_argument("--conflicts", choices=CONFLICTS, default="drop", help="for pairs with both signs (drop)")
    group.add_argument("--all-components", action="store_true", help="keep more than the largest component")


def _add_sampling(parser: argparse.ArgumentParser, samples: "int | None" = 1000, seed: "int | None" = None) -> None:
    if samples:
        parser.add_argument("-n", "--samples", **_NUMBER, default=samples, help="samples of a null (%(default)s)")
    parser.add_argument(
        "--seed", type=int, default=seed, help="drawn and printed if not given" if seed is None else f"({seed})"
    )
    parser.add_argument("-j", "--jobs", "--workers", **_NUMBER, help="threads or processes (all cores)")
    parser.add_argument("--progress", action=_SWITCH, help="show a bar (in a terminal)")


def _add_census(parser: argparse.ArgumentParser, several: bool, seed: "int | None" = None) -> None:
    if several:
        parser.add_argument("--nulls", type=_list, action="extend", help=f"a list ({','.join(PAPER_NULLS)})")
    else:
        parser.add_argument(
            "--null",
            choices=MODELS,
            help="exact_stp tests; stp, the default for one network without --blocks, describes",
        )
    _add_sampling(parser, seed=seed)
    parser.add_argument("--oriented", action="store_true", help="rewire without turning edges round")
    parser.add_argument("--n-iter", **_NUMBER, help="swaps to try for each edge when rewiring (4 or more)")
    parser.add_argument("--engine", choices=ENGINES, help="for rewiring (graph_tool); compiled is faster")
    parser.add_argument("--motifs", action="store_true", help="count motifs, not induced graphlets")
    parser.add_argument(
        "--triangles", "--triangles-only", action="store_true", help="three vertices only, which is faster"
    )
    parser.add_argument("--all-patterns", action="store_true", help="also show wedges, paths, stars and paws")
    _add_outputs(parser, several)


def _add_outputs(parser: argparse.ArgumentParser, several: bool = False) -> None:
    parser.add_argument("--out", metavar="FILE", help="write the table (.csv) or the whole result (.json)")
    parser.add_argument("--plot", metavar="FILE", help="draw the result (.png, .pdf, .svg)")
    parser.add_argument(
        "--checkpoint", metavar="FOLDER" if several else "FILE", help="keep finished samples, and resume"
    )


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="gt-signed", description="Test signed networks for balance.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"gt-signed {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.", allow_abbrev=False
        )

    report = command("report", "start here: is the network balanced, and what stands out")
    _add_input(report, nargs="?")
    _add_sampling(report)
    report.add_argument("--demo", action="store_true", help="report on a built-in network instead of a file")
    report.add_argument("--out", metavar="FILE", help="write a page with figures and methods (.html)")

    analyze = command("analyze", "test a network's signed patterns against a null model, and give a verdict")
    _add_input(analyze)
    _add_census(analyze, several=False)
    analyze.add_argument("files", nargs="*", metavar="MORE", help="more files, to compare their networks")
    analyze.add_argument(
        "--by", type=_column, metavar="COLUMN", help="compare the networks that a column of edges or vertices defines"
    )
    analyze.add_argument("--blocks", metavar="COLUMN", help="test for balance beyond this column of the vertices")

    compare = command("compare", "analyze under several null models, side by side")
    _add_input(compare)
    _add_census(compare, several=True)

    triads = command("triads", "test a directed network's signed triads, and balance against status")
    _add_input(triads)
    _add_sampling(triads)
    _add_outputs(triads)

    measures = command("measures", "print measures of balance, and where the imbalance sits")
    _add_input(measures)
    measures.add_argument("--null", choices=MODELS, help="also test the measures against this null model")
    measures.add_argument(
        "--weighted", action="store_true", help="use the sizes of the weights, and test against weighted_stp"
    )
    measures.add_argument("--camps", type=_column, default="any", metavar="K", help="the most camps to look for (any)")
    _add_sampling(measures, samples=200)
    measures.add_argument("--time-limit", type=float, default=20, metavar="SECONDS", help="for exact frustration (20)")
    measures.add_argument("--top", **_NUMBER, default=5, help="vertices and edges to list (5)")
    measures.add_argument("--out", metavar="FILE", help="write the measures (.csv)")
    measures.add_argument(
        "--vertices-out", metavar="FILE", help="write each vertex's local balance, camp and scores (.csv)"
    )
    measures.add_argument("--edges-out", metavar="FILE", help="write the local balance of edges (.csv)")

    predict = command("predict", "predict the signs of ties, and list missing and suspicious ones")
    _add_input(predict)
    predict.add_argument(
        "--pairs", metavar="FILE", help="a table of sources and targets, by name, whose signs to predict"
    )
    predict.add_argument("--missing", type=int, metavar="K", help="list the likeliest absent ties")
    predict.add_argument("--suspicious", type=int, metavar="K", help="list the ties whose signs are least expected")
    predict.add_argument("--evaluate", action="store_true", help="score the predictor on hidden edges of this network")
    _add_sampling(predict, samples=None)
    predict.add_argument("--out", metavar="FILE", help="write all rows (.csv), and print only the first")

    reproduce = command("reproduce", "redo the tables and figures of Hao and Kovács (2024); run it again to resume")
    reproduce.add_argument("--data", metavar="DIR", help="the folder with the four networks (else they are downloaded)")
    reproduce.add_argument("--out", metavar="DIR", required=True, help="the folder for results and checkpoints")
    everything = ",".join([*datasets.names(), "sb", "ec"])
    reproduce.add_argument("--networks", type=_list, default=everything, help="separated by commas (%(default)s)")
    _add_sampling(reproduce, seed=0)
    reproduce.add_argument("--rewire-samples", **_NUMBER, default=200, help="for rewiring the large two (200)")
    reproduce.add_argument("--engine", choices=ENGINES, default="compiled", help="for rewiring (compiled)")

    demo = command("demo", "analyze the built-in edge-copying network")
    _add_census(demo, several=False, seed=0)
    demo.set_defaults(null="exact_stp")
    command("check", "try each graph-tool routine that gt_signed uses on a case with a known answer")
    return top
