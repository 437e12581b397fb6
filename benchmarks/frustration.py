"""Bounds on the frustration index of public networks, and the time and memory that they take.

``python -m benchmarks.frustration epinions-2 slashdot-any`` runs only those rows. A search that ends at its time limit
gets less done on a busy machine, so the table also gives the seconds for which it had a core.
"""

import sys
import time
from typing import NamedTuple

import numpy as np
from graph_tool import Graph

import gt_signed as gs

from . import common
from .common import check, data_file, header, in_process, network, planted

MOST_GB = 2
LATENESS = 2  # The seconds by which a search may pass its time limit.


class Row(NamedTuple):
    network: str
    camps: int | str
    time_limit: float
    lower: int  # The bounds must be at least as tight as these two.
    upper: int
    seconds: float


ROWS = {
    "egfr": Row("egfr", 2, 20, 206, 206, 5),
    "macrophage": Row("macrophage", 2, 20, 373, 373, 5),
    "strays": Row("strays", "any", 0, 18, 18, LATENESS),
    "slashdot-2": Row("slashdot", 2, 60, 72_710, 73_583, 60 + LATENESS),
    "epinions-2": Row("epinions", 2, 60, 50_754, 50_754, 60),
    "slashdot-any": Row("slashdot", "any", 60, 63_857, 67_393, 60 + LATENESS),
    "epinions-any": Row("epinions", "any", 60, 46_815, 47_219, 60 + LATENESS),
}


def graph_of(name: str) -> Graph:
    if name in ("egfr", "macrophage"):
        return gs.read(data_file(f"{name}.csv"))
    if name == "strays":  # Two complete camps of 220 vertices, with 18 negative ties inside them.
        g = planted(440, 2, 1, 0, 0)
        g.ep.sign.a[np.random.default_rng(0).choice(np.flatnonzero(g.ep.sign.a > 0), 18, replace=False)] = -1
        return g
    return network(name)


def measure(name: str) -> None:
    """Print a row's bounds, its seconds on the clock, and its seconds on a core."""
    row = ROWS[name]
    g = graph_of(row.network)
    gs.frustration(planted(30, 2, 0.5, 0.3, 0), camps=row.camps, time_limit=0)  # Compile the kernels.
    start = time.perf_counter()
    start_on_core = time.process_time()
    weighted = row.network in ("egfr", "macrophage")
    result = gs.frustration(g, camps=row.camps, weighted=weighted, time_limit=row.time_limit, progress=False)
    print(result.lower, result.upper, time.perf_counter() - start, time.process_time() - start_on_core)


def main(names: list[str] | None = None) -> None:
    header("row", "measured", "target")
    for name in names or ROWS:
        row = ROWS[name]
        code = f"from benchmarks.frustration import measure; measure({name!r})"
        lower, upper, seconds, on_core, memory = in_process(code)
        check(
            name,
            f"{lower:,.0f} to {upper:,.0f} in {seconds:.1f} s ({on_core:.1f} s on a core), {memory:.2f} GB",
            f"{row.lower:,} to {row.upper:,} in {row.seconds} s, {MOST_GB} GB",
            lower >= row.lower and upper <= row.upper and seconds <= row.seconds and memory < MOST_GB,
        )


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(ROWS):
        sys.exit(f"Choose among the rows {', '.join(ROWS)}.")
    main(sys.argv[1:])
    sys.exit(bool(common.missed))
