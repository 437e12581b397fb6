"""The sign predictor."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexBase
from scipy.special import expit

from .._core.cautions import graph_notes
from .._core.edges import Array, Edges
from .._core.guard import checked
from .._core.maps import Sign, edge_map, vertex_names
from .._core.numbering import number_pairs
from .._core.options import whole_number
from .._core.seeds import Rng, seed_of, stream
from .._core.team import Advance, Team, ignore, progress_bar
from .._core.text import counted
from .existence import sifted, tie_weights
from .features import FLAGS, Evidence
from .regression import log_odds, regress, sklearn

FOLDS = 10
_FEWEST_EDGES, _FEWEST_OF_A_SIGN = 30, 5
_ROWS = 60_000  # For one regression, at most. The ten together still see most edges.
_STRENGTHS = (0.01, 0.1, 1.0)  # Small graphs choose among these by the held-out edges, and large ones take the last.
_ENOUGH_NEWCOMERS, _MADE_NEWCOMERS = 150, 1500


def refuse_too_few(edges: Edges, share: float = 1.0) -> None:
    """Refuse edges of which a `share` would be too few to learn from."""
    minus = int(edges.negative.sum())
    if edges.m and minus in (0, edges.m):
        raise ValueError(
            f"Every edge is {'negative' if minus else 'positive'}, so there is nothing to learn about signs. "
            "Check that the right column was read as the sign."
        )
    if share * edges.m < _FEWEST_EDGES or share * min(minus, edges.m - minus) < _FEWEST_OF_A_SIGN:
        raise ValueError(
            f"The graph has {counted(edges.m, 'edge')}, {minus:,} of them negative, which is too few to learn from. It "
            f"needs at least {math.ceil(_FEWEST_EDGES / share)}, with {math.ceil(_FEWEST_OF_A_SIGN / share)} of each "
            "sign."
        )


def training_rows(edges: Edges, fold: Array, team: Team, advance: Advance = ignore) -> tuple[Array, Array]:
    """Return features that each come from the other folds alone, and the edge of each row. The edges' own come first.

    Where few edges have an end that the other folds don't know, more rows follow in which an end is made a newcomer.
    """
    alone = edges.degree() == 1
    had = np.array([alone[edges.u].sum(), alone[edges.v].sum(), (alone[edges.u] & alone[edges.v]).sum()])
    lacking = (had < _ENOUGH_NEWCOMERS) * (min(_MADE_NEWCOMERS, edges.m // 3) // FOLDS)

    def task(number: int) -> tuple[Array, Array]:
        own = np.flatnonzero(fold == number)
        more = own[np.arange(lacking.sum()) * len(own) // max(lacking.sum(), 1)]
        kind = stream(0, number).permutation(np.repeat([1, 2, 3], lacking))  # Bits for the source and the target.
        u = np.concatenate([edges.u[own], np.where(kind & 1, edges.n, edges.u[more])])
        v = np.concatenate([edges.v[own], np.where(kind & 2, edges.n, edges.v[more])])
        return Evidence(edges.subset(fold != number)).features(u, v, Team()), more

    rows, extra, origins = np.zeros(0), [], [np.arange(edges.m)]
    for number, (found, more) in enumerate(team.map(task, range(FOLDS))):
        rows = rows if number else np.empty((edges.m + FOLDS * lacking.sum(), found.shape[1]), np.float32)
        rows[: edges.m][fold == number] = found[: len(found) - len(more)]
        extra.append(found[len(found) - len(more) :])
        origins.append(more)
        advance(1)
    rows[edges.m :] = np.concatenate(extra)
    return rows, np.concatenate(origins)


class Fit:
    """The two stages on arrays: features from ten folds, and a regression that leaves out each."""

    STEPS = FOLDS + 2

    def __init__(self, edges: Edges, rng: np.random.Generator, team: Team, advance: Advance) -> None:
        fold = rng.permutation(edges.m) % FOLDS
        rows, edge = training_rows(edges, fold, team, advance)
        self._range = rows[: edges.m, :-FLAGS].min(axis=0), rows[: edges.m, :-FLAGS].max(axis=0)
        self._clip(rows)
        positive, best = ~edges.negative, np.inf
        chosen = [rng.permutation(np.flatnonzero(fold[edge] != number))[:_ROWS] for number in range(FOLDS)]
        for strength in _STRENGTHS if edges.m < _ROWS / 4 else _STRENGTHS[-1:]:
            fits, odds = [regress(rows[some], positive[edge[some]], strength) for some in chosen], np.empty(edges.m)
            for number, weights in enumerate(fits):
                odds[fold == number] = log_odds(rows[: edges.m][fold == number], weights)
            if (loss := np.logaddexp(0, -edges.sign * odds).mean()) < best:
                best, self._weights, self.held_out = loss, np.mean(fits, axis=0), expit(odds)
        advance(1)
        self.evidence = Evidence(edges)
        advance(1)

    def _clip(self, rows: Array) -> Array:
        """A line is not to be trusted beyond the values that it was fitted to."""
        np.clip(rows[:, :-FLAGS], *self._range, out=rows[:, :-FLAGS])
        return rows

    def chances(self, u: Array, v: Array, team: Team) -> Array:
        return np.asarray(expit(log_odds(self._clip(self.evidence.features(u, v, team)), self._weights)))


class SignPredictor:
    """Learn from a graph's signs the chance that any other tie would be positive.

    This goes beyond the paper. STP with a ridge gives each vertex a friendliness. A logistic regression then weighs
    that, the signed degrees, the reverse arc, and the paths of two and three steps between the ends. It learns from
    features that were made without the edge in question, so its chances are calibrated. It needs the ``predict``
    extra. `evaluate_prediction` says how well it does on your graph.

    Parameters
    ----------
    g, sign
        A simple graph, directed or not, and its signs.
    rng, n_jobs, progress
        As in `significance`.

    Attributes
    ----------
    held_out : EdgePropertyMap
        Each known edge's chance of being positive, from a fit to the nine tenths of the edges that it is not in.
    seed, notes
        As in `Significance`.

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
        n_jobs: "int | None" = None,
        progress: "bool | None" = None,
    ) -> None:
        edges = self._edges = checked(g, sign, None)
        refuse_too_few(edges)
        sklearn("linear_model")
        self.seed, self.notes, self._n_jobs = seed_of(rng), graph_notes(g, edges), n_jobs
        self._names, self._named = vertex_names(g, edges), "name" in g.vp
        with Team(n_jobs) as team, progress_bar(Fit.STEPS, 0, "fitting", progress, "steps") as bar:
            self._fit = Fit(edges, stream(self.seed, 0), team, bar.update)
        self.held_out = edge_map(g, edges, self._fit.held_out, "double")

    def __repr__(self) -> str:
        return f"<SignPredictor on {self._edges.n:,} vertices and {self._edges.m:,} edges, seed={self.seed}>"

    def predict(self, source: Any, target: Any) -> Any:
        """Return each tie's chance of being positive, if it exists. A known edge gets its `held_out` chance.

        Integers are vertex indices, and strings are names from ``vp.name``. Either argument may be one vertex or many.
        """
        ends = self._positions(source), self._positions(target)
        if ends[0].size != 1 != ends[1].size and ends[0].shape != ends[1].shape:
            raise ValueError(
                f"There are {ends[0].size:,} sources and {ends[1].size:,} targets. Give as many of each, or one."
            )
        shape, edges = np.broadcast(*ends).shape, self._edges
        u, v = (np.broadcast_to(end, shape).ravel() for end in ends)
        if (u == v).any():
            raise ValueError(
                f"{self._names[u[u == v][0]]!r} is paired with itself, and loops have no model. Leave that pair out."
            )
        pair, _ = number_pairs(np.concatenate([edges.u, u]), np.concatenate([edges.v, v]), edges.n, edges.directed)
        known = pair[edges.m :] < edges.m
        chances = self._fit.held_out[np.where(known, pair[edges.m :], 0)]
        with Team(self._n_jobs) as team:
            chances[~known] = self._fit.chances(u[~known], v[~known], team)
        return chances.reshape(shape) if shape else float(chances[0])

    def suspicious(self, k: "int | None" = 10) -> pd.DataFrame:
        """Return the `k` known edges, or all, whose own signs have the lowest held-out chance, labelled by index."""
        edges, chance = self._edges, self._fit.held_out
        table = pd.DataFrame(
            {
                "source": self._names[edges.u],
                "target": self._names[edges.v],
                "sign": edges.sign,
                "chance_positive": chance,
            },
            pd.Index(edges.edge_index, name="edge"),
        )
        order = np.argsort(np.where(edges.negative, 1 - chance, chance), kind="stable")
        return table.iloc[order[: None if k is None else whole_number("k", k, 0)]]

    def missing(self, k: int = 10) -> pd.DataFrame:
        """Return the `k` likeliest absent ties among the pairs within two steps, by name.

        ``score`` is the log-odds of a tie up to a constant: it ranks, and is no chance, since nobody knows how many
        ties are missing. Memory does not grow with the number of pairs.
        """
        evidence, none = self._fit.evidence, self._edges.subset(np.zeros(0, int))
        pairs, rows = sifted(evidence, none, 1, self._tie_weights, whole_number("k", k, 1), stream(self.seed, 2))
        u, v, _ = pairs.T
        columns = {"source": self._names[u], "target": self._names[v], "score": rows @ self._tie_weights}
        return pd.DataFrame(columns | {"chance_positive": self._fit.chances(u, v, Team())})

    @cached_property
    def _tie_weights(self) -> Array:
        return tie_weights(self._edges, stream(self.seed, 1))

    def _positions(self, given: Any) -> Array:
        if isinstance(given, VertexBase) or (isinstance(given, list) and given and isinstance(given[0], VertexBase)):
            given = np.vectorize(int)(np.array(given, object))
        wanted = np.asarray(given)
        by_index = wanted.dtype.kind in "iu" or not wanted.size
        if not by_index and not self._named:
            raise ValueError("The graph has no vp.name, so vertices must be given as whole numbers, their indices.")
        known = pd.Series(np.arange(self._edges.n), self._edges.vertex_index if by_index else self._names)
        found = known[~known.index.duplicated(keep=False)].reindex(wanted.ravel())
        if found.isna().any():
            odd = found.index[found.isna()].tolist()
            trouble = "several vertices have" if odd[0] in known.index else "no vertex has"
            raise ValueError(
                f"Of the vertices asked for, {counted(len(odd), 'is', 'are')} unknown: {trouble} the "
                f"{'index' if by_index else 'name'} {odd[0]!r}. Integers are indices and strings are names. "
                "Add a newcomer to the graph, with no edge, before fitting."
            )
        return found.to_numpy(np.int64).reshape(wanted.shape)
