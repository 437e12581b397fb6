"""The command ``check``. It runs each graph-tool routine that we use on a case with a known answer."""

import math
import tempfile
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from graph_tool import Graph, GraphView

from .._base.text import as_text
from .._blocks.find_blocks import find_blocks
from .._blocks.fit import fit_blocks
from .._camps.camps import is_balanced
from .._draw.network import plot_network
from .._generation.reference import balanced_reference
from .._graph.describe import signed_degrees, summary
from .._graph.guard import checked
from .._graph.simplify import simplify
from .._graphlets.census import census
from .._graphlets.match import match
from .._inference.run import versions
from .._io.frames import from_adjacency, to_pandas
from .._io.read import read
from .._nulls.rewire import Rewire
from .._numerics.arrays import pair_keys
from .._workers.transport import pack, unpack
from .outputs import start_drawing

_CAMP_SIZE = 10
_RING_SIZE = 30
_CLEAR_TINT = 0.3  # A pixel is clearly red or blue if those two channels, which run from 0 to 1, differ by this much.
_NAME_WIDTH = 42  # The outcomes line up after this many characters.


def _two_camps(size: int = _CAMP_SIZE) -> Graph:
    """Return two camps of this size. Everyone is a friend of all in the own camp, and a foe of all in the other."""
    side = np.repeat([1, -1], size)
    return from_adjacency(np.outer(side, side) - np.eye(2 * size))


def _views_work() -> bool:
    """Hide one vertex, and count the friendly triangles in the view and in a copy of it."""
    g = _two_camps()
    all_but_first = g.new_vp("bool", vals=np.arange(g.num_vertices()) > 0)
    view = GraphView(g, vfilt=all_but_first)
    expected = math.comb(_CAMP_SIZE - 1, 3) + math.comb(_CAMP_SIZE, 3)
    return all(census(graph, max_size=3)["triangle:+++"] == expected for graph in (view, simplify(view)))


def _files_work() -> bool:
    """Save a graph in each of graph-tool's formats, and read it back."""
    g = _two_camps(3)
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("gt", "graphml", "gml"):
            path = str(Path(folder) / f"camps.{suffix}")
            g.save(path)
            if not summary(read(path)).equals(summary(g)):
                return False
    return True


def _transport_works() -> bool:
    """Pack and unpack a graph as for a worker. A removed edge leaves a gap in its edge indices."""
    g = _two_camps(3)
    g.remove_edge(g.edge(0, 1))
    arrived = unpack(pack(Namespace(g=g)))
    return bool(to_pandas(arrived.g).equals(to_pandas(g)))


def _matching_works() -> bool:
    """Find the triangles of two friends, from either camp, and a foe of both."""
    size = 4
    expected = 2 * math.comb(size, 2) * size
    return len(match(_two_camps(size), "triangle:+--")) == expected


def _rewiring_works() -> bool:
    """Rewire a ring that has one negative edge, twice with the same seed."""
    signs = np.ones(_RING_SIZE, int)
    signs[0] = -1
    to_next_vertex = np.roll(np.diag(signs), 1, axis=1)
    ring = from_adjacency(to_next_vertex + to_next_vertex.T)
    rewired, _ = Rewire(ring).sample(rng=1)
    rewired_again, _ = Rewire(ring).sample(rng=1)

    positive, negative = signed_degrees(rewired)
    keeps_degrees = (positive.a + negative.a == 2).all()
    keeps_signs = negative.a.sum() == 2  # The one negative edge has two ends.
    moves_edges = _joined_pairs(rewired) != _joined_pairs(ring)
    seed_repeats = _joined_pairs(rewired) == _joined_pairs(rewired_again)
    return bool(keeps_degrees and keeps_signs and moves_edges and seed_repeats)


def _joined_pairs(g: Graph) -> set[int]:
    edges = checked(g, None)
    return set(pair_keys(edges.u, edges.v, edges.n))


def _generating_works() -> bool:
    """Generate a graph that must be balanced and have both signs."""
    g = balanced_reference(200, rng=0)
    return is_balanced(g) and 0 < summary(g)["positive_ratio"] < 1


def _fitting_works(nested: bool) -> bool:
    """Fit blocks to two camps. The graph is complete, so only the signs can show them."""
    state = fit_blocks(_two_camps(), nested=nested, n_sweeps=20, rng=0)
    lowest_level = state.get_levels()[0] if nested else state
    block = np.array(lowest_level.get_blocks().a)
    blocks_of_first_camp = set(block[:_CAMP_SIZE])
    blocks_of_second_camp = set(block[_CAMP_SIZE:])
    camps_are_whole = len(blocks_of_first_camp) == 1 and len(blocks_of_second_camp) == 1
    return camps_are_whole and blocks_of_first_camp != blocks_of_second_camp


def _finding_works() -> bool:
    """Find two camps as nested blocks, and draw a new network from them."""
    g = _two_camps()
    blocks = find_blocks(g, nested=True, rng=0)
    new_graph, _ = blocks.sample(rng=0)
    return blocks.count == blocks.state.get_levels()[0].get_nonempty_B() == 2 and new_graph.num_edges() == g.num_edges()


def _drawing_works() -> bool:
    """Draw two camps, and look for both red and blue in the image."""
    plt = start_drawing()
    ax = plot_network(_two_camps(3))
    pixels = ax.images[0].get_array()
    plt.close(ax.figure)
    red = pixels[:, :, 0]
    blue = pixels[:, :, 2]
    return bool((red - blue > _CLEAR_TINT).any() and (blue - red > _CLEAR_TINT).any())


class _Check(NamedTuple):
    name: str  # What it tries in graph-tool, and in brackets what in gt_signed depends on that.
    gives_right_answer: Callable[[], bool]
    optional: bool = False  # If so, a missing library is no failure.


_CHECKS = [
    _Check("graphs, views and maps (every analysis)", _views_work),
    _Check("load_graph (.gt, GraphML and GML files)", _files_work),
    _Check("filters and edge indices (workers)", _transport_works),
    _Check("subgraph_isomorphism (match)", _matching_works),
    _Check("random_rewire (Rewire, SignedRewire)", _rewiring_works),
    _Check("generate_sbm (balanced_reference)", _generating_works),
    _Check("minimize_blockmodel_dl (fit_blocks)", partial(_fitting_works, nested=False)),
    _Check("NestedBlockState (nested fit_blocks)", partial(_fitting_works, nested=True)),
    _Check("BlockState, its entropy (find_blocks)", _finding_works),
    _Check("sfdp_layout, graph_draw (plot_network)", _drawing_works, optional=True),
]


class _Outcome(NamedTuple):
    failed: bool
    text: str


def _run(one_check: _Check) -> _Outcome:
    try:
        is_right = one_check.gives_right_answer()
    except Exception as error:  # An unknown graph-tool may raise anything, and the other checks must still run.
        if one_check.optional and isinstance(error, ImportError):
            return _Outcome(failed=False, text=f"not installed: {error}")
        return _Outcome(failed=True, text=f"FAILS: {type(error).__name__}: {error}")
    if is_right:
        return _Outcome(failed=False, text="works")
    return _Outcome(failed=True, text="FAILS: it gives a wrong answer")


def check(_arguments: Namespace) -> None:
    """Print the versions of the libraries and the outcome of each check. End with an error if any check failed."""
    installed = ", ".join(f"{name} {version}" for name, version in versions().items())
    print(as_text([installed]), end="\n\n")
    n_failed = 0
    for one_check in _CHECKS:
        outcome = _run(one_check)
        print(f"{one_check.name:<{_NAME_WIDTH}}{outcome.text}", flush=True)
        if outcome.failed:
            n_failed += 1
    if n_failed:
        raise ValueError(
            f"{n_failed} of {len(_CHECKS)} checks failed. Don't use the functions named beside them with this "
            "graph-tool: upgrade gt_signed, or install a version that its manual lists."
        )
