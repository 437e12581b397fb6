"""The command measures."""

from argparse import Namespace
from typing import Any

import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._balance.camps import is_balanced
from .._balance.frustration import frustration
from .._balance.local import local_balance
from .._balance.triangles import triangle_balance
from .._balance.walks import walk_balance
from .._core.options import whole_number
from .._core.text import as_text, write_csv
from .._inference.null_test import null_test
from .._inference.run import check_run
from .common import check_output, load, sampling


def measures(arguments: Namespace) -> None:
    check_run(arguments.samples, arguments.jobs, None)
    whole_number("--top", arguments.top, 0)
    for name in ("out", "vertices_out", "edges_out"):
        check_output(arguments, name, (".csv",))
    g = load(arguments)
    ratios, index = _ratios(g, None), frustration(g, time_limit=arguments.time_limit)
    strong, weak = is_balanced(g), is_balanced(g, weak=True)
    error = getattr(ratios["walk balance"], "error", 0)
    lines = {name: f"{value:.7g}" for name, value in ratios.items()}
    lines["walk balance"] += f" (estimated, standard error {error:.1g})" * bool(error)
    lines["frustration"] = f"{index.upper:,} (exact)" if index.exact else f"{index.lower:,} to {index.upper:,} (bounds)"
    lines["perfectly balanced"] = "yes" if strong else "only weakly" if weak else "no"
    print("\n".join(f"{name:<24}{text}" for name, text in lines.items()), flush=True)
    if arguments.out:
        extra = {"walk balance error": error, "frustration lower": index.lower, "frustration upper": index.upper}
        values = pd.Series({**ratios, **extra, "balanced": strong, "weakly balanced": weak}, dtype=object)
        write_csv(values.rename_axis("measure").to_frame("value"), arguments.out)

    local = local_balance(g, n_jobs=arguments.jobs)
    for kind, path in (("vertices", arguments.vertices_out), ("edges", arguments.edges_out)):
        if arguments.top:
            heading = f"The {kind} with the highest z of unbalanced triangles under STP:"
            print(f"\n{as_text([heading, local.surprising(kind, arguments.top)])}")
        if path:
            write_csv(local.surprising(kind, None), path)
    if arguments.null:
        print(f"\n{null_test(g, _statistic, null=arguments.null, **sampling(arguments))}")
    elif local.notes:
        print(f"\n{as_text(list(local.notes))}")


def _ratios(g: Graph, sign: "EdgePropertyMap | None") -> dict[str, Any]:
    return {
        "triangle balance": triangle_balance(g, sign),
        "weak triangle balance": triangle_balance(g, sign, weak=True),
        "walk balance": walk_balance(g, sign),
    }


def _statistic(g: Graph, sign: EdgePropertyMap) -> pd.Series:
    return pd.Series(_ratios(g, sign), dtype=float)
