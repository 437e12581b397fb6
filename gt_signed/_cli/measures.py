"""The command measures."""

import textwrap
from argparse import Namespace
from functools import partial

import numpy as np
from graph_tool import Graph

from .._analyses.null_test import null_test
from .._base.options import warn, whole_number
from .._base.text import WIDTH, as_text, write_csv
from .._embedding.polarization import WHAT_IT_MEASURES
from .._measures.local import listed_suspects, local_balance
from .._nulls.choose import WEIGHTED
from .._report.measures import all_measures, local_table, measure, vertex_table
from .common import controlled, load, refuse_controls, sampling_of
from .outputs import check_output

_NAME_WIDTH = 24


def measures(arguments: Namespace) -> None:
    sampling = sampling_of(arguments)
    whole_number("--top", arguments.top, 0)
    for name in ("out", "vertices_out", "edges_out"):
        check_output(arguments, name, (".csv",))
    null = _null(arguments)
    weighted = null in WEIGHTED
    g = _load(arguments, weighted)

    found = measure(g, weighted, arguments.camps, arguments.time_limit, arguments.jobs, sampling.progress)
    for name, text in found.descriptions().items():
        print(textwrap.fill(name.ljust(_NAME_WIDTH) + text, WIDTH, subsequent_indent=" " * _NAME_WIDTH), flush=True)
    print(f"\n{as_text([WHAT_IT_MEASURES])}", flush=True)
    if arguments.out:
        write_csv(found.table(), arguments.out)

    local = local_balance(g, weak=arguments.weak, n_jobs=arguments.jobs)
    if arguments.top:
        for kind in ("vertices", "edges"):
            print(f"\n{as_text(listed_suspects(local, kind, arguments.top))}".rstrip(), flush=True)
    if arguments.edges_out:
        write_csv(local_table(local, "edges"), arguments.edges_out)
    if arguments.vertices_out:
        write_csv(vertex_table(g, local, found), arguments.vertices_out)

    if null:
        result = null_test(
            g,
            partial(all_measures, weighted=weighted, camps=arguments.camps),
            null=controlled(null, g) if arguments.controls else null,
            n_samples=sampling.n_samples,
            rng=sampling.rng,
            n_jobs=sampling.n_jobs,
            progress=sampling.progress,
        )
        print(f"\n{result}")
    elif local.notes:
        print(f"\n{as_text(list(local.notes))}")


def _null(arguments: Namespace) -> str | None:
    if not arguments.weighted:
        null = arguments.null or ("exact_stp" if arguments.controls else None)
        refuse_controls(arguments, null)
        return null
    null = arguments.null or "weighted_stp"
    refuse_controls(arguments, null)
    if null not in WEIGHTED:
        raise ValueError(f"{null} draws signs only. With --weighted, --null takes {' or '.join(WEIGHTED)}.")
    return null


def _load(arguments: Namespace, weighted: bool) -> Graph:
    g = load(arguments, weights=weighted)
    if not g.num_edges():
        raise ValueError("No edge is left to measure. Check the file, and what cleaning dropped.")
    if weighted and np.ptp(np.abs(g.ep.weight.a)) == 0:
        warn(
            "All weights have one size, so --weighted changes nothing. Name the column of signed weights with --sign, "
            "or keep sizes with --keep weight."
        )
    return g
