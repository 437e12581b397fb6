"""Which directed triads are surprising, and whether they follow balance or status."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.files import PathLike
from .._core.guard import checked
from .._core.maps import Sign
from .._core.seeds import Rng
from .._core.text import Parts
from .._draw.fold_change import draw_fold_changes
from .._draw.style import Axes
from .._draw.triads import draw_triads, triad_glyph
from .._graphlets.triads.catalogue import select_triads, triad_classes
from .._graphlets.triads.census import Triads
from .._nulls.choose import caution
from .patterns import PatternTest, figures, pattern_test
from .run import Run
from .verdict import THRESHOLD, level_for

_THEORIES = ["balance", "status"]
_LISTED = 10
ABSORBED = (
    "Status is a property of vertices, so a null that keeps each vertex's signed degrees absorbs it. "
    "Only the sign shuffle can show it."
)


@dataclass(frozen=True, repr=False, eq=False)
class TriadSignificance(PatternTest):
    """What `triad_significance` returns. Attributes not listed here are those of `Significance`.

    Attributes
    ----------
    table : DataFrame
        A row for each of the 132 connected classes: its type in ``shape``, the shares of its semicycles that fit
        ``balance`` and ``status``, and the figures of `Significance`.

    Examples
    --------
    >>> g = gs.from_adjacency(np.random.default_rng(0).choice([0, 0, 1, -1], (20, 20)) * (1 - np.eye(20)))
    >>> result = gs.triad_significance(g, rng=0)
    >>> result.table.shape, list(result.theories.index)
    ((132, 10), ['balance', 'status'])
    >>> ax = result.plot()
    """

    _kind = "triads"

    @property
    def theories(self) -> pd.DataFrame:
        """The share of all semicycles that fits each theory, with the figures of `table`.

        A semicycle takes one arc from each pair of a closed triad. It fits balance if its product is positive, and
        status if it is no directed cycle once its negative arcs are reversed.
        """
        known = triad_classes().loc[self.table.index]
        counts = pd.concat([self.table[["observed"]].T, self.samples]).astype(float)
        shares = (counts @ known[_THEORIES]).div(counts @ known["semicycles"], axis=0)
        table = figures(shares.iloc[0].to_numpy(), shares.iloc[1:]).rename_axis("theory")
        return table.assign(p_adjusted=table["p_adjusted"].where(table["p_value"].notna()))

    def plot(self, *, patterns: Any = None, ax: "Axes | None" = None) -> Axes:
        """Draw every class with its z, in colour where it stands out from chance.

        With `patterns`, some types and names, draw those as bars of their fold change instead.
        """
        null, table = self.settings["null"], self._marked()
        if patterns is None:
            return draw_triads(table, null, bool(caution(null)), ax)
        table = table.loc[select_triads(table.index, patterns)].assign(balanced=lambda rows: rows["balance"] != 0)
        return draw_fold_changes({null: table}, [null] * bool(caution(null)), triad_glyph, ax)

    def _surprising(self) -> Parts:
        table = self._marked()
        found = table[table.pop("marked")].sort_values("z", key=abs, ascending=False, kind="stable")
        if found.empty:
            return [f"Under {self.settings['null']}, no class stands out from chance."]
        heading = f"Under {self.settings['null']}, {len(found)} of {len(table)} classes stand out. The most surprising:"
        return [heading, self._printed(found.head(_LISTED).drop(columns="p_value").round({"balance": 2, "status": 2}))]

    def _finding(self, theory: str) -> tuple[int, str]:
        """Return 1 or -1 if more or fewer semicycles than chance fit a theory and else 0, and the figures in words."""
        row, plain = self.theories.loc[theory], bool(caution(self.settings["null"]))
        if np.isnan(row["z"]):
            return 0, "there is no closed triad" if np.isnan(row["observed"]) else "the null model forces its share"
        stands_out = abs(row["z"]) > THRESHOLD and (plain or row["p_adjusted"] <= level_for(len(self.samples)))
        grounds = f"z = {row['z']:+.1f}" + f", adjusted p = {row['p_adjusted']:.2g}" * (not plain)
        words = f"{row['observed']:.1%} of semicycles fit it, against {row['mean']:.1%} by chance ({grounds})"
        return int(np.sign(row["z"]) * stands_out), words

    def _sentence(self, theory: str) -> str:
        side, words = self._finding(theory)
        found = "can't be judged" if "%" not in words else ("is not shown", "is shown", "is contradicted")[side]
        return f"Under {self.settings['null']}, {theory} {found}: {words}."

    def _parts(self) -> Parts:
        null, network = self.settings["null"], self.network
        heading = (
            f"{network['vertices']:,} vertices, {network['edges']:,} arcs. {len(self.samples):,} samples of {null}, "
            f"seed {self.seed}."
        )
        absorbs = "stp" in null or "signed_rewire" in null
        conclusion = [self._sentence("balance"), ABSORBED if absorbs else self._sentence("status")]
        return [heading, self._printed(self.theories), *self._surprising(), *self._remarks(null), " ".join(conclusion)]


def outcome(shuffle: TriadSignificance, exact: TriadSignificance) -> str:
    return {
        (True, True): "the signs follow both balance and status",
        (True, False): "the signs follow balance, and no status is shown",
        (False, True): "the signs follow status, and no balance is shown beyond it",
        (False, False): "neither balance nor status is shown",
    }[exact._finding("balance")[0] > 0, shuffle._finding("status")[0] > 0]


def theory_grounds(shuffle: TriadSignificance, exact: TriadSignificance) -> tuple[Parts, str]:
    """Set each theory against the null that can show it. Return the tables, and the same in words."""
    tables = {result.settings["null"]: result._printed(result.theories) for result in (shuffle, exact)}
    heading = (
        f"The share of semicycles that fit each theory, from {len(exact.samples):,} samples with seed {exact.seed}:"
    )
    words = f"{exact._sentence('balance')} {shuffle._sentence('status')} {ABSORBED}"
    return [heading, pd.concat(tables), *exact._surprising()], words


def triad_significance(
    g: Graph,
    sign: Sign = None,
    *,
    null: Any = "exact_stp",
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: "int | None" = None,
    executor: Any = None,
    checkpoint: "PathLike | None" = None,
    progress: "bool | None" = None,
) -> TriadSignificance:
    """Test the counts of a directed graph's signed triads, and the theories of balance and status, against a null.

    The arguments are those of `significance`, on a simple directed graph. The default null keeps each vertex's signed
    degrees as a source, as a target and in mutual pairs. That absorbs status, which only ``"sign_shuffle"`` can show.

    Examples
    --------
    >>> rank = np.arange(30)
    >>> arcs = np.random.default_rng(0).random((30, 30)) < 0.3
    >>> g = gs.from_adjacency(arcs * np.sign(rank - rank[:, None]))
    >>> theories = gs.triad_significance(g, null="sign_shuffle", rng=0).theories
    >>> theories.loc["status", ["observed", "p_value"]].round(3).tolist()
    [1.0, 0.001]
    """
    checked(g, sign, directed=True)
    run = Run(g, sign, null, n_samples, rng, checkpoint, n_jobs=n_jobs, executor=executor, progress=progress)
    return TriadSignificance(**pattern_test(Triads(), run, n_jobs))
