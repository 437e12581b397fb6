"""Polarization, by signed random walks."""

import math
from dataclasses import dataclass

import numpy as np
from graph_tool import Graph, VertexPropertyMap

from .._core.cautions import graph_notes
from .._core.edges import Array
from .._core.guard import checked
from .._core.maps import Sign, vertex_map
from .._core.options import positive_number, whole_number
from .._core.seeds import Rng, generator
from .._core.spectra import exponential
from .._core.team import Team
from .._core.text import Parts, Printable

_EXACT_VERTICES = 2000
_BLOCK = 32  # Columns at a time.
_FAINTEST = 1e-11  # Below this, what a walk has left of its start is rounding.


@dataclass(frozen=True, repr=False, eq=False)
class Polarization(Printable):
    """What `polarization` returns.

    Attributes
    ----------
    score, error : float
        The mean of the vertices' scores, and its standard error, which is 0 if all vertices were taken.
    by_vertex : VertexPropertyMap
        Each vertex's score, from -1 to 1. It is NaN for isolated vertices, and for those outside the sample.
    notes : tuple of str
        As in `Significance`.

    Examples
    --------
    >>> print(gs.polarization(gs.edge_copying(100, rng=0)))
    Polarization is 0...
    """

    score: float
    error: float
    by_vertex: VertexPropertyMap
    notes: tuple[str, ...]

    def _parts(self) -> Parts:
        error = f" ± {self.error:.2g}, from a sample of the vertices" * bool(self.error)
        caveat = "Mostly positive signs score high by chance, so compare it with a null model by null_test."
        return [f"Polarization is {self.score:.4g}{error}. {caveat}", *self.notes]


def polarization(
    g: Graph,
    sign: Sign = None,
    *,
    time: float = 10.0,
    weighted: bool = False,
    n_vertices: "int | None" = None,
    rng: Rng = 0,
    n_jobs: "int | None" = None,
) -> Polarization:
    """Measure how far being close in the network goes with being friends.

    With D the absolute degrees, a vertex's score is the correlation of its column of exp(-t (I - D^-1 A)) with the
    same column for abs(A). The graph's is the mean.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    time
        The t above: how far the walks go.
    weighted
        Let A hold the weights. `sign` then defaults to ``g.ep.weight``.
    n_vertices, rng
        How many vertices to sample, and the seed. By default all are taken up to 2,000, and 256 beyond.
    n_jobs
        Threads.

    References
    ----------
    Z. Huang, A. Silva and A. Singh, "POLE: polarized embedding for signed networks", WSDM 2022.

    Examples
    --------
    >>> round(gs.polarization(gs.from_adjacency(1 - np.eye(4), positive=1)).score, 6)
    1.0
    """
    if not math.isfinite(positive_number("time", time)):
        raise ValueError("time must be finite.")
    edges = checked(g, sign, weighted=weighted)
    if edges.m == 0:
        raise ValueError("The graph has no edges, so it has no polarization.")
    relative = edges.relative
    root, everyone = np.sqrt(edges.degree(np.abs(relative))), np.flatnonzero(edges.degree())
    usual = len(everyone) if len(everyone) <= _EXACT_VERTICES else 256
    size = min(len(everyone), usual if n_vertices is None else whole_number("n_vertices", n_vertices, 2))
    chosen = np.sort(generator(rng).permutation(everyone)[:size])
    signed = edges.matrix(relative / (root[edges.u] * root[edges.v]))[everyone][:, everyone]
    matrices = signed, abs(signed)

    def scores(vertices: Array) -> Array:
        starts = 1.0 * (everyone[:, None] == vertices)
        a, b = (exponential(matrix, -1, 1, time, starts) / root[everyone, None] for matrix in matrices)
        a, b = a - a.mean(axis=0), b - b.mean(axis=0)
        sizes = np.linalg.norm(a, axis=0), np.linalg.norm(b, axis=0)
        if (np.minimum(*sizes) * root[vertices] < _FAINTEST).any():
            raise ValueError(f"After time={time:g} the walks have forgotten where they began. Use a shorter time.")
        return np.asarray((a * b).sum(axis=0) / (sizes[0] * sizes[1]))

    values = np.full(edges.n, np.nan)
    with Team(n_jobs) as team:
        values[chosen] = np.concatenate(list(team.map(scores, np.split(chosen, range(_BLOCK, size, _BLOCK)))))
    error = values[chosen].std(ddof=1) * math.sqrt((1 - size / len(everyone)) / size)
    return Polarization(
        float(values[chosen].mean()), float(error), vertex_map(g, edges, values, "double"), graph_notes(g, edges)
    )
