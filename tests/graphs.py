"""Small graphs, and strategies that make them."""

from itertools import combinations, permutations

import numpy as np
from graph_tool import Graph, GraphView
from hypothesis import strategies as st


def signed(rows, n=None, directed=False):
    """A graph from (u, v, sign) rows."""
    rows = np.array(rows, dtype=np.int64).reshape(-1, 3)
    g = Graph(directed=directed)
    size = int(rows[:, :2].max(initial=-1)) + 1 if n is None else n
    if size:
        g.add_vertex(size)
    if len(rows):
        g.add_edge_list(rows[:, :2])
    g.ep["sign"] = g.new_ep("int32_t", vals=rows[:, 2])
    return g


def rows_of(g, sign=None):
    """(u, v, sign) by edge index, through graph-tool's descriptors."""
    sign = g.ep.sign if sign is None else sign
    return [(int(e.source()), int(e.target()), int(sign[e])) for e in sorted(g.edges(), key=g.edge_index.__getitem__)]


def named_rows(g):
    return [(g.vp.name[u], g.vp.name[v], s) for u, v, s in rows_of(g)]


def random_graph(n, density, seed, positive=0.6):
    rng = np.random.default_rng(seed)
    u, v = np.nonzero(np.triu(rng.random((n, n)) < density, 1))
    return signed(np.column_stack([u, v, np.where(rng.random(len(u)) < positive, 1, -1)]), n)


def factions(n, k, density, flipped, seed):
    """k factions on a structureless topology. The truth is in vp.faction and ep.flipped."""
    g, rng = random_graph(n, density, seed), np.random.default_rng([seed, 1])
    g.vp["faction"] = g.new_vp("int32_t", vals=np.arange(n) % k)
    g.ep["flipped"] = g.new_ep("bool", vals=rng.random(g.num_edges()) < flipped)
    u, v, _ = np.array(rows_of(g)).T
    g.ep.sign.a = np.where((u % k == v % k) != g.ep.flipped.a.astype(bool), 1, -1)
    return g


def awkward(g, kind):
    """The same signed graph among hidden vertices and edges, or with gaps in its edge indices."""
    n, rows = g.num_vertices(), rows_of(g)
    if kind == "removed":
        padded = signed([row for real in rows for row in ((real[0], real[0], -1), real)], n, g.is_directed())
        for e in [e for e in padded.edges() if e.source() == e.target()]:
            padded.remove_edge(e)
        return padded
    hidden = [((2 * u + 1, 2 * v, -1), (2 * u + 1, 2 * v + 1, -s), (2 * u + 1, 2 * v + 1, s)) for u, v, s in rows]
    padded = signed([row for three in hidden for row in three], 2 * n, g.is_directed())
    return GraphView(
        padded,
        vfilt=padded.new_vp("bool", vals=np.arange(2 * n) % 2),
        efilt=padded.new_ep("bool", vals=np.arange(3 * len(rows)) % 3 != 1),
    )


@st.composite
def small_graphs(draw, max_vertices=8, max_edges=28):
    n = draw(st.integers(0, max_vertices))
    pairs = draw(st.permutations(list(combinations(range(n), 2))))
    pairs = pairs[draw(st.integers(0, len(pairs))) :][:max_edges]
    rows = [(*(pair if draw(st.booleans()) else pair[::-1]), draw(st.sampled_from([1, -1]))) for pair in pairs]
    return signed(rows, n)


def random_arcs(n, density, seed, positive=0.6, mutual=0.3):
    """A directed graph in which about `mutual` of the arcs are returned, mostly with the same sign."""
    rng, rows = np.random.default_rng(seed), []
    for u, v, s in rows_of(random_graph(n, density, [seed, 2], positive)):
        u, v = (u, v) if rng.random() < 0.5 else (v, u)
        rows += [(u, v, s)] + [(v, u, s if rng.random() < 0.8 else -s)] * (rng.random() < mutual)
    return signed(rows, n, directed=True)


def with_weights(g, sizes):
    g.ep["weight"] = g.new_ep("double", vals=g.ep.sign.fa * sizes)
    return g


@st.composite
def small_digraphs(draw, max_vertices=7):
    n = draw(st.integers(0, max_vertices))
    states = st.sampled_from(draw(st.sampled_from([[0, 1, -1], [0, 0, 0, 1, -1], [1, -1]])))
    rows = [(u, v, draw(states)) for u, v in draw(st.permutations(list(permutations(range(n), 2))))]
    return signed([row for row in rows if row[2]], n, directed=True)
