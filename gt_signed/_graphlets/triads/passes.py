"""Running the triad kernels on a team of threads, for one signing or for a batch.

`__init__.py` defines the words of this package, such as closed, state and skeleton.
"""

from functools import cache

import numpy as np

from ..._base.progress import Advance
from ..._graph.edges import Edges
from ..._jit.compile import aligned_zeros
from ..._numerics.arrays import Array
from ..._numerics.team import Team
from ..batch.counters import counters
from ..batch.lanes import ROW, WORDS
from ..batch.packing import by_sample, packed_bits
from ..topology import Task, Topology
from ..walks import scratch
from . import kernels
from .catalogue import CLOSED, all_codes, name_of, positions_of, triad_classes
from .derived import connected_counts
from .skeleton import N_EDGE_KINDS, Skeleton, edge_kinds

_N_ARC_SETS = 2**kernels.N_ARCS  # There are this many outlines, and at most this many signings of one.


def count_one(edges: Edges, team: Team) -> Array:
    """Return the counts of the connected classes."""
    skeleton = edges.derived(Skeleton)
    up, down = skeleton.states(edges)
    from_below = edge_kinds(up, down).astype(np.int8)
    from_above = edge_kinds(down, up)
    closed = _count_closed(skeleton.topology, from_below, team)
    pairs = _count_pairs(skeleton.topology, from_below, from_above)
    return connected_counts(closed, pairs)


@cache
def _class_of_each_code() -> Array:
    return positions_of(all_codes())


def _count_closed(topology: Topology, from_below: Array, team: Team) -> Array:
    """Return the counts of the closed classes, given each edge's kind as seen from its lower end."""
    g = topology.graph

    def run_task(task: Task) -> Array:
        codes = np.zeros((N_EDGE_KINDS, N_EDGE_KINDS, N_EDGE_KINDS), np.int64)
        kernels.count_closed(g, from_below, team.own(scratch, g), task.first, task.last, codes)
        return codes.ravel()

    by_code = np.zeros(N_EDGE_KINDS**3, np.int64)
    for part in team.map(run_task, topology.tasks("triangles")):
        by_code += part

    by_class = np.zeros(len(triad_classes()), np.int64)
    np.add.at(by_class, _class_of_each_code(), by_code)
    n_closed = _sorting().offset[-1]
    return by_class[-n_closed:]


def _count_pairs(topology: Topology, from_below: Array, from_above: Array) -> Array:
    """Return ``pairs[a, b]``: how many pairs of edges meet at a vertex, and have the kinds a and b as seen from it."""
    g = topology.graph
    n_vertices = len(topology.degree)
    vertex_of_slot = np.repeat(np.arange(n_vertices), topology.degree)
    kind_of_slot = np.where(g.neighbour > vertex_of_slot, from_below[g.edge], from_above[g.edge])

    # Make a table of the number of edges by vertex and kind.
    cell_of_slot = N_EDGE_KINDS * vertex_of_slot + kind_of_slot
    at_vertex = np.bincount(cell_of_slot, minlength=N_EDGE_KINDS * n_vertices).reshape(-1, N_EDGE_KINDS)
    at_vertex = at_vertex[topology.degree > 1]

    # On the diagonal, the product pairs each edge with itself, and counts each true pair in both orders.
    pairs = at_vertex.T @ at_vertex
    same_kind = (pairs.diagonal() - at_vertex.sum(axis=0)) // 2
    np.fill_diagonal(pairs, same_kind)
    return pairs


def count_batch(edges: Edges, words: Array, team: Team, advance: Advance) -> Array:
    """Return the counts of the connected classes as ``counts[sample, class]``, for up to 512 signings."""
    skeleton = edges.derived(Skeleton)
    g = skeleton.topology.graph
    present = skeleton.present
    sorting = _sorting()
    arc_of_row = np.maximum(skeleton.arcs.ravel(), 0)  # An absent arc copies arc 0, whose bits the kernels ignore.
    bits = packed_bits(words, arc_of_row, team)

    totals = {
        "triangles": np.zeros((sorting.offset[-1], ROW), np.int64),
        "stars": np.zeros((N_EDGE_KINDS, N_EDGE_KINDS, ROW), np.int64),
    }
    tasks = []
    for walk in totals:
        for task in skeleton.topology.tasks(walk):
            tasks.append((walk, task))

    def run_task(walk_and_task: tuple[str, Task]) -> Array:
        walk, task = walk_and_task
        tally = aligned_zeros(totals[walk].shape, np.int64)
        if walk == "stars":
            counts = aligned_zeros((N_EDGE_KINDS, ROW), np.uint32)
            kernels.count_pairs_batch(g, bits, present, counts, task.first, task.last, tally)
        else:
            work = team.own(scratch, g)
            space = team.own(_space)
            kernels.count_closed_batch(g, bits, present, sorting, work, space, task.first, task.last, tally)
        return tally

    for (walk, _), tally in zip(tasks, team.map(run_task, tasks), strict=True):
        totals[walk] += tally
        advance(1 / len(tasks))
    counts = connected_counts(closed=totals["triangles"], pairs=totals["stars"])
    return by_sample(counts, len(words))


def _as_bits(flags: list[bool]) -> int:
    """Return the number whose bit k is set if ``flags[k]`` is true."""
    return sum(1 << k for k, flag in enumerate(flags) if flag)


@cache
def _sorting() -> kernels.Sorting:
    """Work out where `count_closed_batch` must count each triangle, by going through every code."""
    types = triad_classes()["shape"]
    closed_types = types[types.isin(CLOSED)]  # By the name of a closed class: its type.
    first_of_type = [closed_types.tolist().index(triad_type) for triad_type in CLOSED]
    offset = np.array([*first_of_type, len(closed_types)])

    type_of_outline = np.zeros(_N_ARC_SETS, np.int64)
    counter = np.zeros((_N_ARC_SETS, _N_ARC_SETS), np.int64)
    for code in all_codes():
        name = name_of(code)
        if name not in closed_types.index:
            continue
        outline = _as_bits([state != "0" for state in code])
        signing = _as_bits([state == "-" for state in code if state != "0"])
        triad_type = CLOSED.index(closed_types[name])
        type_of_outline[outline] = triad_type
        counter[outline, signing] = closed_types.index.get_loc(name) - offset[triad_type]
    return kernels.Sorting(type_of_outline, counter, offset)


def _space() -> kernels.Space:
    classes_by_type = np.diff(_sorting().offset)
    return kernels.Space(
        states=tuple(counters(n_classes) for n_classes in classes_by_type),
        fed=np.zeros(len(classes_by_type), np.int64),
        masks=aligned_zeros((_N_ARC_SETS, WORDS), np.int64),
    )
