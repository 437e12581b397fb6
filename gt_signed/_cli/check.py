"""The command check: each graph-tool routine that we use, on a case with a known answer."""

import tempfile
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import numpy as np
from graph_tool import Graph, GraphView

from .._balance.camps import is_balanced
from .._blocks.fit import fit_blocks
from .._core.describe import signed_degrees, summary
from .._core.edges import pair_keys
from .._core.guard import checked
from .._core.simplify import simplify
from .._core.text import as_text
from .._draw.network import plot_network
from .._generation.reference import balanced_reference
from .._graphlets.census import census
from .._graphlets.match import match
from .._inference.run import versions
from .._io.memory import from_adjacency, to_pandas
from .._io.read import read
from .._nulls.rewire import Rewire
from .._workers.transport import pack, unpack
from .common import start_drawing

_SIZE = 10  # Of each camp.


def _camps(size: int = _SIZE) -> Graph:
    """Return two camps in which everyone knows everyone."""
    side = np.repeat([1, -1], size)
    return from_adjacency(np.outer(side, side) - np.eye(2 * size))


def _views() -> bool:
    g = _camps()
    view = GraphView(g, vfilt=g.new_vp("bool", vals=np.arange(2 * _SIZE) > 0))
    counts = [census(graph, max_size=3)["triangle:+++"] for graph in (view, simplify(view))]
    return counts == [84 + 120] * 2


def _files() -> bool:
    g = _camps(3)
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder) / f"camps.{suffix}") for suffix in ("gt", "graphml", "gml")]
        for path in paths:
            g.save(path)
        return all(summary(read(path)).equals(summary(g)) for path in paths)


def _workers() -> bool:
    g = _camps(3)
    g.remove_edge(g.edge(0, 1))
    return bool(to_pandas(unpack(pack(Namespace(g=g))).g).equals(to_pandas(g)))


def _matching() -> bool:
    return len(match(_camps(4), "triangle:+--")) == 2 * 6 * 4


def _rewiring() -> bool:
    """A ring with one negative edge: degrees and signs are kept, the edges move, and a seed repeats."""
    ring = np.roll(np.diag([-1] + [1] * 29), 1, axis=1)
    g = from_adjacency(ring + ring.T)
    graphs = [g] + [Rewire(g).sample(rng=1)[0] for _ in range(2)]
    before, after, again = (set(pair_keys(e.u, e.v, 30)) for e in (checked(graph, None) for graph in graphs))
    positive, negative = (np.array(values.a) for values in signed_degrees(graphs[1]))
    return bool((positive + negative == 2).all() and negative.sum() == 2 and before != after == again)


def _generating() -> bool:
    g = balanced_reference(200, rng=0)
    return is_balanced(g) and 0 < summary(g)["positive_ratio"] < 1


def _fitting(nested: bool) -> bool:
    """The graph is complete, so only the signs can show the camps."""
    state = fit_blocks(_camps(), nested=nested, n_sweeps=20, rng=0)
    block = np.array((state.get_levels()[0] if nested else state).get_blocks().a)
    return bool(((block == block[0]) == (np.arange(2 * _SIZE) < _SIZE)).all() and len(set(block)) == 2)


def _drawing() -> bool:
    plt = start_drawing()
    ax = plot_network(_camps(3))
    red, _, blue, _ = np.moveaxis(ax.images[0].get_array(), -1, 0)
    plt.close(ax.figure)
    return bool((red - blue > 0.3).any() and (blue - red > 0.3).any())


_CHECKS: dict[str, Callable[[], bool]] = {
    "graphs, views and maps (every analysis)": _views,
    "load_graph (.gt, GraphML and GML files)": _files,
    "filters and edge indices (workers)": _workers,
    "subgraph_isomorphism (match)": _matching,
    "random_rewire (Rewire, SignedRewire)": _rewiring,
    "generate_sbm (balanced_reference)": _generating,
    "minimize_blockmodel_dl (fit_blocks)": lambda: _fitting(False),
    "NestedBlockState (nested fit_blocks)": lambda: _fitting(True),
    "sfdp_layout, graph_draw (plot_network)": _drawing,
}


def check(_arguments: Namespace) -> None:
    print(as_text([", ".join(f"{name} {version}" for name, version in versions().items())]), end="\n\n")
    failed = 0
    for name, attempt in _CHECKS.items():
        try:
            outcome = "works" if attempt() else "FAILS: it gives a wrong answer"
        except Exception as error:
            optional = attempt is _drawing and isinstance(error, ImportError)
            outcome = f"not installed: {error}" if optional else f"FAILS: {type(error).__name__}: {error}"
        failed += outcome.startswith("FAILS")
        print(f"{name:<42}{outcome}", flush=True)
    if failed:
        raise ValueError(
            f"{failed} of {len(_CHECKS)} checks failed. Don't use the functions named beside them with this "
            "graph-tool: upgrade gt_signed, or install a version that its manual lists."
        )
