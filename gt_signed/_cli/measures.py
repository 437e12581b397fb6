"""The command measures."""

import textwrap
from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._balance.annealing import more_camps
from .._balance.camps import costs, is_balanced
from .._balance.frustration import camp_sizes, frustration
from .._balance.local import LocalBalance, listed_suspects, local_balance
from .._balance.triangles import triangle_balance, triangle_intensity
from .._balance.walks import walk_balance
from .._core.guard import checked
from .._core.maps import Sign
from .._core.options import warn, whole_number
from .._core.text import WIDTH, as_text, write_csv
from .._embedding.centrality import centrality
from .._embedding.polarization import polarization
from .._inference.null_test import null_test
from .._inference.run import check_run
from .._nulls.choose import WEIGHTED
from .common import check_output, load, sampling


def measures(arguments: Namespace) -> None:
    check_run(arguments.samples, arguments.jobs, None)
    whole_number("--top", arguments.top, 0)
    for name in ("out", "vertices_out", "edges_out"):
        check_output(arguments, name, (".csv",))
    null, weighted = (
        arguments.null or ("weighted_stp" if arguments.weighted else None),
        arguments.weighted or arguments.null in WEIGHTED,
    )
    if weighted and null not in WEIGHTED:
        raise ValueError(f"{null} draws signs only. With --weighted, --null takes {' or '.join(WEIGHTED)}.")
    g = load(arguments, weights=weighted)
    if not g.num_edges():
        raise ValueError("No edge is left to measure. Check the file, and what cleaning dropped.")
    if weighted and ("weight" not in g.ep or not np.ptp(np.abs(g.ep.weight.a))):
        warn(
            "All weights have one size, so --weighted changes nothing. Name the column of signed weights with sign=, "
            "or keep sizes with keep='weight'."
        )
    ratios, polar = _ratios(g, None, weighted), polarization(g, weighted=weighted, n_jobs=arguments.jobs)
    search = partial(frustration, g, weighted=weighted, time_limit=arguments.time_limit)
    two = search(camps=2)
    camps = two if arguments.camps == 2 else search(camps=arguments.camps)
    strong, weak = is_balanced(g), is_balanced(g, weak=True)
    errors = {"walk balance": getattr(ratios["walk balance"], "error", 0), "polarization": polar.error}
    ratios["polarization"], more = polar.score, f"frustration, {arguments.camps} camps"

    lines = {name: f"{value:.7g}" for name, value in ratios.items()}
    for name, error in errors.items():
        lines[name] += f" (estimated, standard error {error:.1g})" * bool(error)
    for name, index in (("frustration", two), (more, camps)):
        lines[name] = (
            f"{index.upper:,.10g} (exact)" if index.exact else f"{index.lower:,.10g} to {index.upper:,.10g} (bounds)"
        )
    lines |= {"camps": camp_sizes(camps), "perfectly balanced": "yes" if strong else "only weakly" if weak else "no"}
    for name, text in lines.items():
        print(textwrap.fill(f"{name:<24}{text}", WIDTH, subsequent_indent=" " * 24), flush=True)
    if arguments.out:
        extra = {
            "walk balance error": errors["walk balance"],
            "frustration lower": two.lower,
            "frustration upper": two.upper,
        }
        extra |= {"balanced": strong, "weakly balanced": weak, "polarization error": polar.error}
        extra |= {f"{more} lower": camps.lower, f"{more} upper": camps.upper}
        write_csv(pd.Series(ratios | extra, dtype=object).rename_axis("measure").to_frame("value"), arguments.out)

    local = local_balance(g, n_jobs=arguments.jobs)
    for kind in ("vertices", "edges") if arguments.top else ():
        print(f"\n{as_text(listed_suspects(local, kind, arguments.top))}".rstrip(), flush=True)
    if arguments.edges_out:
        write_csv(_with_gain(local, "edges"), arguments.edges_out)
    if arguments.vertices_out:
        maps = {"camp": camps.partition, "polarization": polar.by_vertex, "centrality": centrality(g)}
        table = _with_gain(local, "vertices")
        write_csv(
            table.assign(**{name: np.array(values.a)[table.index] for name, values in maps.items()}),
            arguments.vertices_out,
        )
    if null:
        statistic = partial(_statistic, weighted=weighted, camps=arguments.camps)
        print(f"\n{null_test(g, statistic, null=null, **sampling(arguments))}")
    elif local.notes:
        print(f"\n{as_text(list(local.notes))}")


def _with_gain(local: LocalBalance, kind: str) -> pd.DataFrame:
    return local.surprising(kind, None).join(local.suspects(kind, None)["gain"].astype("Int64"))


def _ratios(g: Graph, sign: Sign, weighted: bool) -> dict[str, Any]:
    return {
        "triangle balance": triangle_balance(g, sign, weighted=weighted),
        "weak triangle balance": triangle_balance(g, sign, weak=True, weighted=weighted),
        "walk balance": walk_balance(g, sign, weighted=weighted),
        **(triangle_intensity(g, sign).rename(lambda name: f"intensity of {name[-3:]}").to_dict() if weighted else {}),
    }


def _statistic(g: Graph, sign: EdgePropertyMap, weighted: bool, camps: "int | str") -> pd.Series:
    """Frustration is that of one short search, the same for the graph and for its samples."""
    edges = checked(g, sign, weighted=weighted)
    found = more_camps(edges, edges.n if isinstance(camps, str) else camps, np.random.default_rng(0), restarts=1)
    polar = polarization(g, sign, weighted=weighted, n_jobs=1).score
    more = {"polarization": polar, f"frustration, {camps} camps": costs(edges, found).sum()}
    return pd.Series(_ratios(g, sign, weighted) | more, dtype=float)
