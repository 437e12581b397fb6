"""The kernels that find cycles and share the edges out among them. `packing.py` explains the terms.

A list of cycles is two arrays: cycle c has the edges ``edge[start[c]:start[c + 1]]``.
"""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, helper, kernel, subroutine

_UNREACHED = -1  # Otherwise a node's `half` is 0 or 1: the end of the closing edge from which it was reached.
_NONE = -1
_OVERSHOOT = 1.6  # Steps converge for any factor below 2, and sooner for one above 1.


class Cover(NamedTuple):
    """A graph in which vertex v has two *nodes*, 2v and 2v + 1. A negative edge leads from an even node to an odd one.

    So where a path ends tells whether it has an odd number of negative edges. Vertex v owns the *slots* from
    ``start[v]`` up to ``start[v + 1]``, one for each of its edges.
    """

    start: Array
    target: Array  # The node to which each slot leads from an even node. From an odd one it leads to the other copy.
    edge: Array  # The edge of each slot.


class Wanted(NamedTuple):
    """The cycles to look for. Each is a *closing* edge and a path between its ends."""

    closing: Array
    ends: Array  # A row for each: the two nodes that the path must join for the cycle to be unbalanced.
    room: Array  # The path must be shorter than this.


class PathSpace(NamedTuple):
    """The working space of `find_cycles`. The first four arrays have an entry for each node."""

    half: Array
    distance: Array
    came_from: Array
    came_by: Array
    reached: Array  # The nodes whose `half` must be cleared after a search.
    heap_distance: Array  # A row for each half: a binary heap of the nodes that wait, with the nearest first.
    heap_node: Array
    heap_size: Array


def path_space(n_vertices: int, n_slots: int) -> PathSpace:
    n_nodes = 2 * n_vertices
    heap_shape = (2, 2 * n_slots + 1)  # A slot is followed at most once from each of its vertex's two nodes.
    return PathSpace(
        half=np.full(n_nodes, _UNREACHED, np.int8),
        distance=np.zeros(n_nodes),
        came_from=np.zeros(n_nodes, np.int32),
        came_by=np.zeros(n_nodes, np.int32),
        reached=np.zeros(n_nodes, np.int32),
        heap_distance=np.zeros(heap_shape),
        heap_node=np.zeros(heap_shape, np.int32),
        heap_size=np.zeros(2, np.int64),
    )


@kernel
def find_cycles(
    cover: Cover,
    wanted: Wanted,
    length: Array,
    size: Array,
    crowding: float,
    steps_a_search: int,
    most_steps: int,
    start: Array,
    edge: Array,
    space: PathSpace,
) -> tuple[int, int, int]:
    """Look for each wanted cycle in turn, and list those found in `start` and `edge`, with the closing edge first.

    The edges of a path that is found get longer, so that later paths avoid them. With a `crowding` of 1 the path then
    just fills its room. The work ends after `most_steps` slots, or when `edge` may be too full for another cycle.
    Return the numbers of cycles looked for, of cycles found, and of steps taken.
    """
    n_tried = 0
    n_found = 0
    steps = 0
    while n_tried < len(wanted.closing) and steps < most_steps and start[n_found] + len(space.half) <= len(edge):
        first = start[n_found]
        room = wanted.room[n_tried]
        edge[first] = wanted.closing[n_tried]
        path = edge[first + 1 :]
        n_edges, taken = _find_path(cover, wanted.ends[n_tried], length, room, steps_a_search, path, space)
        steps += taken
        n_tried += 1
        if n_edges > 0:
            n_found += 1
            start[n_found] = first + 1 + n_edges
            _lengthen(path[:n_edges], room, crowding, length, size)
    return n_tried, n_found, steps


@helper
def _lengthen(path: Array, room: float, crowding: float, length: Array, size: Array) -> None:
    """Small edges fill up first, so they get most of the increase."""
    total = 0.0
    for e in path:
        room -= length[e]
        total += 1 / size[e]
    for e in path:
        length[e] += crowding * room / (total * size[e])


@subroutine
def _find_path(
    cover: Cover, ends: Array, length: Array, room: float, most_steps: int, path: Array, space: PathSpace
) -> tuple[int, int]:
    """Write a path shorter than `room` into `path`. Return its number of edges, which is 0 on failure, and the steps.

    Dijkstra's search grows from both ends. It stops at the first node that has a *bridge*, an edge to the other half
    that makes a short enough path. That need not be the shortest of all paths, but it is found far sooner.
    """
    for half in range(2):
        node = ends[half]
        space.half[node] = half
        space.distance[node] = 0.0
        space.came_from[node] = _NONE
        space.reached[half] = node
        space.heap_size[half] = 0
        _push(space, half, 0.0, node)
    n_reached = 2
    n_edges = 0
    steps = 0
    lead = 0  # How many more steps the first half has taken than the second.

    while space.heap_size[0] > 0 and space.heap_size[1] > 0 and steps < most_steps:
        if space.heap_distance[0, 0] + space.heap_distance[1, 0] >= room:
            break
        # The halves share the steps evenly, so the search seldom goes on from a hub. The other half can meet it.
        half = 0 if lead + _degree(cover, space.heap_node[0, 0]) <= _degree(cover, space.heap_node[1, 0]) else 1
        distance, here = _pop(space, half)
        if distance > space.distance[here]:  # A shorter way to this node was found while it waited.
            continue
        steps += _degree(cover, here)
        lead += _degree(cover, here) if half == 0 else -_degree(cover, here)

        bridge = _best_bridge(cover, here, length, room, space)
        if bridge != _NONE:
            path[0] = cover.edge[bridge]
            n_edges = _add_way_back(here, path, 1, space)
            n_edges = _add_way_back(cover.target[bridge] ^ (here & 1), path, n_edges, space)
            break
        n_reached = _reach_neighbours(cover, here, length, room - space.heap_distance[1 - half, 0], n_reached, space)

    for k in range(n_reached):
        space.half[space.reached[k]] = _UNREACHED
    return n_edges, steps


@helper
def _degree(cover: Cover, node: int) -> int:
    return cover.start[node // 2 + 1] - cover.start[node // 2]


@helper
def _best_bridge(cover: Cover, here: int, length: Array, room: float, space: PathSpace) -> int:
    """Return the slot of `here` that makes the shortest path with the other half, if that is shorter than `room`."""
    other_half = 1 - space.half[here]
    bridge = _NONE
    for slot in range(cover.start[here // 2], cover.start[here // 2 + 1]):
        there = cover.target[slot] ^ (here & 1)
        if space.half[there] == other_half:
            total = space.distance[here] + length[cover.edge[slot]] + space.distance[there]
            if total < room:
                room = total
                bridge = slot
    return bridge


@helper
def _reach_neighbours(cover: Cover, here: int, length: Array, room: float, n_reached: int, space: PathSpace) -> int:
    """Queue the neighbours to which `here` is the best way so far. Return the new number of reached nodes."""
    half = space.half[here]
    for slot in range(cover.start[here // 2], cover.start[here // 2 + 1]):
        distance = space.distance[here] + length[cover.edge[slot]]
        if distance >= room:
            continue
        there = cover.target[slot] ^ (here & 1)
        if space.half[there] == _UNREACHED:
            space.half[there] = half
            space.reached[n_reached] = there
            n_reached += 1
        elif space.half[there] != half or distance >= space.distance[there]:
            continue
        space.distance[there] = distance
        space.came_from[there] = here
        space.came_by[there] = cover.edge[slot]
        _push(space, half, distance, there)
    return n_reached


@helper
def _add_way_back(node: int, path: Array, n_edges: int, space: PathSpace) -> int:
    while space.came_from[node] != _NONE:
        path[n_edges] = space.came_by[node]
        n_edges += 1
        node = space.came_from[node]
    return n_edges


@helper
def _push(space: PathSpace, half: int, distance: float, node: int) -> None:
    """Add a node to a heap. Each place k holds no greater distance than its children, 2k + 1 and 2k + 2."""
    place = space.heap_size[half]
    space.heap_size[half] += 1
    while place > 0 and space.heap_distance[half, (place - 1) // 2] > distance:
        parent = (place - 1) // 2
        space.heap_distance[half, place] = space.heap_distance[half, parent]
        space.heap_node[half, place] = space.heap_node[half, parent]
        place = parent
    space.heap_distance[half, place] = distance
    space.heap_node[half, place] = node


@helper
def _pop(space: PathSpace, half: int) -> tuple[float, int]:
    """Take the nearest node off a heap. The last entry sinks from the top to its place."""
    distances = space.heap_distance[half]
    nodes = space.heap_node[half]
    nearest = (distances[0], nodes[0])
    space.heap_size[half] -= 1
    last = space.heap_size[half]
    place = 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        if child + 1 < last and distances[child + 1] < distances[child]:
            child += 1
        if distances[child] >= distances[last]:
            break
        distances[place] = distances[child]
        nodes[place] = nodes[child]
        place = child
    distances[place] = distances[last]
    nodes[place] = nodes[last]
    return nearest


@kernel
def adjust_shares(start: Array, edge: Array, share: Array, pressure: Array, stiffness: Array, n_sweeps: int) -> None:
    """Raise the share of each cycle that is shorter than 1, and lower that of each longer one, `n_sweeps` times over.

    An edge's price is its `pressure` if that is positive, and 0 otherwise. The pressure rises by `stiffness` for each
    unit of load. Both `share` and `pressure` are changed in place.
    """
    for _ in range(n_sweeps):
        for c in range(len(share)):
            length = 0.0
            slope = 0.0
            for k in range(start[c], start[c + 1]):
                length += max(pressure[edge[k]], 0.0)
                slope += stiffness[edge[k]]
            change = max(_OVERSHOOT * (1 - length) / slope, -share[c])
            if change != 0:
                share[c] += change
                for k in range(start[c], start[c + 1]):
                    pressure[edge[k]] += change * stiffness[edge[k]]


@kernel
def fit_shares(start: Array, edge: Array, share: Array, spare: Array, boldness: float) -> None:
    """Give each cycle in turn the share that is best for the bound, if the other shares stay as they are.

    ``spare[e]`` is an edge's size less its load. A share is best anywhere from where it fills the cycle's tightest edge
    to where it fills the second tightest, since one overloaded edge only takes back what the share adds. `boldness`,
    from 0 to 1, says how far to go between the two. Both `share` and `spare` are changed in place.
    """
    for c in range(len(share)):
        tightest = np.inf
        second = np.inf
        for k in range(start[c], start[c + 1]):
            second = min(second, max(tightest, spare[edge[k]]))
            tightest = min(tightest, spare[edge[k]])
        change = max(tightest + boldness * (second - tightest), -share[c])
        share[c] += change
        for k in range(start[c], start[c + 1]):
            spare[edge[k]] -= change
