"""Running the passes of a census on a team, and folding their tallies into counts by class."""

from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from .._core.edges import Array
from .._core.team import Advance, Team, ignore
from .._jit.compile import aligned_zeros
from . import catalogue, walks
from .batch import cliques as batch_cliques
from .batch import edges as batch_edges
from .batch import squares as batch_squares
from .batch import stars as batch_stars
from .batch import triangles as batch_triangles
from .batch.counters import counters
from .batch.lanes import LANES, ROW, SAMPLE_LANES, WORDS, lanes, pack
from .scalar import cliques, edges, squares, stars, triangles
from .topology import Topology

# The shapes that each pass counts. The first two passes are all that three vertices need.
_PASSES = {
    "stars": ("wedge", "star"),
    "triangles": ("triangle",),
    "edges": ("path", "paw", "squareZ"),
    "squares": ("square",),
    "cliques": ("squareX",),
}


class _Tally(NamedTuple):
    """How to read an array that a kernel adds to."""

    axes: tuple[int, ...]
    classes: Array  # The class of each cell.


@cache
def _by_spelling(shape: str) -> _Tally:
    return _Tally((2,) * len(catalogue.SHAPES[shape]), catalogue.positions(shape))


def _by_mask(shape: str, class_masks: Any) -> _Tally:
    """Learn which class each of a kernel's masks stands for, by trying every spelling on it."""
    spellings = product((0, 1), repeat=len(catalogue.SHAPES[shape]))
    cell = [[mask & 1 for mask in class_masks.py_func(*signs)].index(1) for signs in spellings]
    classes = np.zeros(max(cell) + 1, int)
    classes[cell] = catalogue.positions(shape)
    return _Tally((len(classes),), classes)


@cache
def _tallies(batch: bool) -> dict[str, list[_Tally]]:
    """Return the tallies that each pass fills."""
    tallies = {walk: [_by_spelling(shape) for shape in shapes] for walk, shapes in _PASSES.items()}
    if batch:
        tallies["triangles"] = [_by_mask("triangle", batch_triangles.class_masks)]
        tallies["squares"].insert(0, _by_mask("square", batch_squares.class_masks))
        tallies["cliques"] = [_by_mask("squareX", batch_cliques.class_masks)]
    return tallies


def _count(
    topology: Topology, max_size: int, call: Callable[..., None], motifs: Array, team: Team, advance: Advance
) -> Array:
    """Add to motifs[class, ...] what ``call(walk, first, last, *tallies)`` tallies in every task of every pass."""
    size = len(catalogue.patterns(max_size))
    if max_size == 4:
        topology.refuse_overflow()
    layouts = _tallies(batch=motifs.ndim > 1)
    walk_names = list(_PASSES)[: 2 if max_size == 3 else None]
    tasks = [(walk, *task) for walk in reversed(walk_names) for task in reversed(topology.tasks(walk))]  # Short last.
    all_steps = sum(task[3] for task in tasks)

    def run(task: tuple[str, int, int, float]) -> Array:
        walk, first, last, _ = task
        tallies = [aligned_zeros(layout.axes + motifs.shape[1:], motifs.dtype) for layout in layouts[walk]]
        call(walk, first, last, *tallies)
        return np.concatenate([tally.reshape(-1, *motifs.shape[1:]) for tally in tallies])

    totals: dict[str, Any] = {}
    for (walk, _, _, steps), cells in zip(tasks, team.map(run, tasks), strict=True):
        totals[walk] = totals.get(walk, 0) + cells
        advance(steps / all_steps)
    for walk, cells in totals.items():
        np.add.at(motifs, np.concatenate([layout.classes for layout in layouts[walk]]), cells)
    paws = np.unique(catalogue.positions("paw"))  # The pass over edges meets each paw twice.
    motifs[paws] = motifs[paws] / 2 if motifs.dtype.kind == "f" else motifs[paws] // 2
    return motifs[:size]


def _sums_by_vertex(like: Array) -> Array:
    return aligned_zeros((4 * len(like),), like.dtype)


def count_one(topology: Topology, negative: Array, max_size: int, team: Team) -> Array:
    """Return the motif counts of one signing (bools), or their means under independent signs (chances, as floats)."""
    g, exact = topology.graph, negative.dtype == bool
    dtype = np.int64 if exact else np.float64
    q = topology.by_slot(negative.view(np.int8) if exact else negative)
    minus = np.zeros(len(topology.degree), dtype)
    if max_size == 4 and len(q):
        minus[topology.degree > 0] = np.add.reduceat(q, g.start[:-1][topology.degree > 0], dtype=dtype)

    def call(walk: str, *rest: Any) -> None:
        work = team.own(walks.scratch, g)
        if walk == "stars":
            stars.count_stars(g, q, *rest)
        elif walk == "triangles":
            triangles.count_triangles(g, q, work, *rest)
        elif walk == "edges":
            edges.count_on_edges(g, q, minus, work, *rest)
        elif walk == "squares":
            squares.count_squares(g, q, team.own(_sums_by_vertex, minus), *rest)
        else:
            cliques.count_cliques(g, q, work, *rest)

    return _count(topology, max_size, call, np.zeros(len(catalogue.patterns()), dtype), team, ignore)


def count_batch(topology: Topology, words: Array, max_size: int, team: Team, advance: Advance = ignore) -> Array:
    """Return motif counts as [sample, class], for up to 512 signings.

    Bit b of words[w, edge] is set where sample 64 w + b makes that edge negative.
    """
    g, m = topology.graph, len(topology.origin)
    bits = aligned_zeros((m, WORDS), np.int64)
    team.split(m, 2**14, lambda first, last: pack(words, topology.origin, first, last, bits))
    n_hubs = min(int((topology.degree > 8).sum()), m // 32) if max_size == 4 else 0  # At most the size of `bits`.
    hubs = aligned_zeros((n_hubs, 1, LANES), np.uint32)
    team.split(n_hubs, 2**9, lambda first, last: batch_edges.count_hub_degrees(g, bits, first, last, hubs))

    def call(walk: str, *rest: Any) -> None:
        work, rows = team.own(walks.scratch, g), team.own(lanes)
        if walk == "stars":
            batch_stars.count_stars(g, bits, rows, *rest)
        elif walk == "triangles":
            batch_triangles.count_triangles(g, bits, work, counters(len(rest[2])), *rest)
        elif walk == "edges":
            batch_edges.count_on_edges(g, bits, hubs, work, rows, *rest)
        elif walk == "squares":
            batch_squares.count_squares(g, bits, work, rows, counters(len(rest[2])), *rest)
        else:
            batch_cliques.count_cliques(g, bits, work, counters(len(rest[2])), *rest)

    motifs = np.zeros((len(catalogue.patterns()), ROW), np.int64)
    return _count(topology, max_size, call, motifs, team, advance).T[SAMPLE_LANES[: 64 * len(words)]]
