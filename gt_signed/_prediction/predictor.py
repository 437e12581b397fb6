"""The sign predictor that users see: it turns names into positions, and arrays into tables."""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexBase

from .._base.options import whole_number
from .._base.progress import progress_bar
from .._base.text import counted
from .._graph.cautions import graph_notes
from .._graph.guard import checked
from .._graph.maps import Sign, edge_map, vertex_names
from .._graph.pickling import HoldsMaps
from .._graph.sides import find_sides
from .._graph.threads import team_for
from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .._numerics.seeds import Rng, seed_of, stream
from .._numerics.team import Team
from .existence import OneModeRanking, TwoModeRanking
from .fit import Fit, refuse_too_few
from .regression import sklearn

Vertices: TypeAlias = "int | str | VertexBase | Sequence[int | str | VertexBase] | Array | pd.Series"

# Each use of the seed has a stream of its own, so that no answer depends on what was asked before.
_SIGN_STREAM = 0
_TIE_LEARNING_STREAM = 1
_TIE_SEARCH_STREAM = 2


class SignPredictor(HoldsMaps):
    """Learn from a graph's signs the chance that any other tie would be positive.

    This goes beyond the paper. STP with a ridge gives each vertex a friendliness. A logistic regression then weighs
    that, the signed degrees, the reverse arc, and the paths of two and three steps between the ends. It learns from
    features that were made without the edge in question, so its chances are calibrated: of the ties that get 0.8, about
    80% are positive. It needs the ``predict`` extra.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    sign : EdgePropertyMap or str, optional
        The signs, or the name of their map. The default is ``g.ep.sign``.
    rng : int or numpy.random.Generator, optional
        The seed. By default one is drawn, and kept in `seed`.
    n_jobs : int, optional
        The number of threads. The default is graph-tool's, and -1 means all cores.
    progress : bool, optional
        Whether to show a progress bar. By default it shows in a terminal or a notebook.

    Attributes
    ----------
    held_out : EdgePropertyMap
        Each known edge's chance of being positive, from a fit to the nine tenths of the edges that it is not in.
    seed : int
        Pass this as `rng` to repeat the fit.
    notes : tuple of str
        What a reader of the results must know about the graph.

    See Also
    --------
    evaluate_prediction : How well the predictor does on your graph.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> model = gs.SignPredictor(g, rng=0)
    >>> model.predict([0, 0], [298, 299]).shape
    (2,)
    >>> list(model.missing(5).columns)
    ['source', 'target', 'score', 'chance_positive']
    """

    def __init__(
        self,
        g: Graph,
        sign: Sign = None,
        *,
        rng: Rng = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> None:
        edges = checked(g, sign, directed=None)
        refuse_too_few(edges)
        sklearn("linear_model")  # If it is not installed, say so before the work starts.

        self.seed = seed_of(rng)
        self.notes = graph_notes(g, edges)
        self._sides = find_sides(g, edges)
        if self._sides is not None:
            self.notes += (self._sides.note(edges),)
        self._edges = edges
        self._n_jobs = n_jobs
        self._names = vertex_names(g, edges)
        self._has_names = "name" in g.vp
        with team_for(n_jobs) as team, progress_bar(Fit.STEPS, 0, "fitting", progress, "steps") as bar:
            self._fit = Fit(edges, stream(self.seed, _SIGN_STREAM), team, bar.update)
        self.held_out = edge_map(g, edges, self._fit.held_out, "double")

    def __repr__(self) -> str:
        return f"<SignPredictor on {self._edges.n:,} vertices and {self._edges.m:,} edges, seed={self.seed}>"

    def predict(self, source: Vertices, target: Vertices) -> float | Array:
        """Return each tie's chance of being positive, if it exists.

        Parameters
        ----------
        source : int, str, Vertex or array_like
            Where the ties start. Integers are vertex indices, and strings are names from ``vp.name``.
        target : int, str, Vertex or array_like
            Where they end. Give as many targets as sources, or a single vertex for either.

        Returns
        -------
        float or numpy.ndarray
            A chance for each pair. A known edge gets its `held_out` chance.
        """
        sources = self._positions(source)
        targets = self._positions(target)
        if sources.size != 1 and targets.size != 1 and sources.shape != targets.shape:
            raise ValueError(
                f"There are {sources.size:,} sources and {targets.size:,} targets. Give as many of each, or one."
            )
        shape = np.broadcast(sources, targets).shape
        u = np.broadcast_to(sources, shape).ravel()
        v = np.broadcast_to(targets, shape).ravel()
        looped = u[u == v]
        if len(looped):
            raise ValueError(
                f"{self._names[looped[0]]!r} is paired with itself, and loops have no model. Leave that pair out."
            )

        chances = self._chances(u, v)
        return chances.reshape(shape) if shape else float(chances[0])

    def suspicious(self, k: int | None = 10) -> pd.DataFrame:
        """Return the known edges whose signs the rest of the graph least expects.

        Parameters
        ----------
        k : int or None, default 10
            How many edges to return. None returns all.

        Returns
        -------
        DataFrame
            The ``source``, ``target``, ``sign`` and held-out ``chance_positive`` of each edge, labelled by edge index.
            The edge whose own sign has the lowest chance comes first.
        """
        edges = self._edges
        chance_positive = self._fit.held_out
        columns = {
            "source": self._names[edges.u],
            "target": self._names[edges.v],
            "sign": edges.sign,
            "chance_positive": chance_positive,
        }
        table = pd.DataFrame(columns, index=pd.Index(edges.edge_index, name="edge"))

        chance_of_own_sign = np.where(edges.negative, 1 - chance_positive, chance_positive)
        order = np.argsort(chance_of_own_sign, kind="stable")
        if k is not None:
            order = order[: whole_number("k", k, 0)]
        return table.iloc[order]

    def missing(self, k: int = 10) -> pd.DataFrame:
        """Return the likeliest absent ties.

        The candidates are the pairs within two steps. In two-mode data, such as voters and bills, they are the pairs
        across the sides within three steps. Memory does not grow with the number of pairs.

        Parameters
        ----------
        k : int, default 10
            How many ties to return, if there are so many candidates.

        Returns
        -------
        DataFrame
            The ``source`` and ``target`` by name, the ``score`` and the ``chance_positive`` of each tie, the likeliest
            first. The score is the log-odds of a tie up to a constant. It ranks, and is no chance, since nobody knows
            how many ties are missing.

        Notes
        -----
        A graph is taken as two-mode in either of two cases, and `notes` then says so:

        - ``vp.side`` has two values, and at least 80% of the ties join one to the other. The rest are ignored here.
        - The graph is bipartite and has at least ten independent cycles: it would take the removal of ten or more ties
          to make it a forest. A sparser graph may be bipartite by accident, so mark its sides in ``vp.side``.

        If all arcs across the sides run the same way, then so do the proposed ones.
        """
        k = whole_number("k", k, 1)
        ties = self._ranking.best(k, stream(self.seed, _TIE_SEARCH_STREAM))
        columns = {
            "source": self._names[ties.u],
            "target": self._names[ties.v],
            "score": ties.score,
            "chance_positive": self._fit.chances(ties.u, ties.v, Team()),
        }
        return pd.DataFrame(columns)

    @cached_property
    def _ranking(self) -> OneModeRanking | TwoModeRanking:
        """The ranking of absent ties. It is learned on first use, since many users want only signs."""
        rng = stream(self.seed, _TIE_LEARNING_STREAM)
        if self._sides is None:
            return OneModeRanking(self._edges, self._fit.evidence, rng)
        return TwoModeRanking(self._edges, self._sides, rng)

    def _chances(self, u: Array, v: Array) -> Array:
        edges = self._edges
        # Pairs are numbered as they first appear. With the edges in front, a known pair gets the number of its edge.
        all_u = np.concatenate([edges.u, u])
        all_v = np.concatenate([edges.v, v])
        numbers, _ = number_pairs(all_u, all_v, edges.n, edges.directed)
        asked = numbers[edges.m :]
        is_known = asked < edges.m

        chances = np.empty(len(u))
        chances[is_known] = self._fit.held_out[asked[is_known]]
        with team_for(self._n_jobs) as team:
            chances[~is_known] = self._fit.chances(u[~is_known], v[~is_known], team)
        return chances

    def _positions(self, given: Vertices) -> Array:
        """Return the numbers that our arrays use for the user's vertices, in the shape that was given."""
        wanted = _indices_or_names(given)
        by_index = wanted.dtype.kind in "iu" or not wanted.size
        if not by_index and not self._has_names:
            raise ValueError("The graph has no vp.name, so vertices must be given as whole numbers, their indices.")

        labels = self._edges.vertex_index if by_index else self._names
        position_of = pd.Series(np.arange(self._edges.n), index=labels)
        is_ambiguous = position_of.index.duplicated(keep=False)
        found = position_of[~is_ambiguous].reindex(wanted.ravel())

        unknown = found.index[found.isna()].tolist()
        if unknown:
            trouble = "several vertices have" if unknown[0] in position_of.index else "no vertex has"
            label_kind = "index" if by_index else "name"
            raise ValueError(
                f"Of the vertices asked for, {counted(len(unknown), 'is', 'are')} unknown: {trouble} the "
                f"{label_kind} {unknown[0]!r}. Integers are indices and strings are names. "
                "Add a newcomer to the graph, with no edge, before fitting."
            )
        return found.to_numpy(np.int64).reshape(wanted.shape)


def _indices_or_names(given: Vertices) -> Array:
    """Return vertices as an array, in which graph-tool's `Vertex` objects have become their indices."""
    first = given[0] if isinstance(given, list) and given else given
    if isinstance(first, VertexBase):
        return np.asarray(np.vectorize(int)(np.array(given, object)))
    return np.asarray(given)
