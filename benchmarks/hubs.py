"""Whether one hub makes a cost quadratic, and whether many groups make memory so."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from graph_tool import Graph

import gt_signed as gs

from .common import check, graph, header, in_process, medians

MOST_GROWTH = 15  # For ten times the graph. A quadratic cost would give 100.
MOMENT = 0.2  # In seconds. Shorter times say nothing of the growth.


def hub_and_chain(n: int) -> Graph:
    """Return a chain of n vertices that are all tied to vertex 0, with random signs and weights."""
    rng = np.random.default_rng(0)
    chain = np.arange(1, n + 1)
    u = np.append(np.zeros(n, int), chain[:-1])
    v = np.append(chain, chain[1:])
    g = graph(n + 1, u, v, rng.random(len(u)) < 0.7)
    g.ep["weight"] = g.new_ep("double", vals=g.ep.sign.a * rng.integers(1, 6, len(u)))
    return g


def classrooms(n_rooms: int) -> Graph:
    """Return rooms of 20 pupils with about 95 ties each, and the rooms in ``vp.room``."""
    rng = np.random.default_rng(0)
    room, u, v = np.nonzero(np.triu(rng.random((n_rooms, 20, 20)) < 0.5, 1))
    g = graph(20 * n_rooms, 20 * room + u, 20 * room + v, rng.random(len(u)) < 0.6)
    g.vp["room"] = g.new_vp("int32_t", vals=np.arange(20 * n_rooms) // 20)
    return g


def _match_each_shape(g: Graph) -> None:
    for name in ("triangle:++-", "star:++-", "square:++--", "squareZ:++--+"):
        gs.match(g, name, limit=5)


WORKS: dict[str, Callable[[Graph], Any]] = {
    "`walk_balance`": gs.walk_balance,
    "`embed`": gs.embed,
    "`match(limit=5)`, four patterns": _match_each_shape,
    "`WeightedSTP`": gs.WeightedSTP,
    "`SignPredictor` and its `missing`": lambda g: gs.SignPredictor(g, rng=0).missing(),
}


def main() -> None:
    header("a hub tied to a chain", "3,000 and 30,000 vertices", "target")
    small, large = hub_and_chain(3000), hub_and_chain(30_000)
    for name, work in WORKS.items():
        times = medians(small=partial(work, small), large=partial(work, large))
        holds = times["large"] <= MOST_GROWTH * max(times["small"], MOMENT)
        check(name, f"{times['small']:.2f} s and {times['large']:.2f} s", f"at most {MOST_GROWTH} times", holds)

    header("classrooms of 95 ties", "GB beyond the graph's, for 300 and 3,000 rooms", "target")
    for name, work in (
        ("`split`, and a look at each view", "[view.num_edges() for view in gs.split(g, 'room').values()]"),
        ("`report(by=)`", "gs.report(g, by='room', controls=False, n_samples=19, rng=0)"),
    ):
        added = []
        for n_rooms in (300, 3000):
            code = f"from benchmarks.hubs import *\ng = classrooms(3); {work}\n"
            before, after = in_process(f"{code}g = classrooms({n_rooms}); reset_peak(); print(peak()); {work}")
            added.append(after - before)
        holds = added[1] <= 12 * max(added[0], 0.01)
        check(name, f"{added[0]:.3f} and {added[1]:.3f}", "at most 12 times", holds)
