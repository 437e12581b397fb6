"""The exact null with controls, as users hold it. It can draw its coefficients, so it stands above the other nulls."""

import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._base.options import one_of
from .._draw.odds import draw_curve, draw_odds, draw_ratios
from .._draw.style import Axes
from .._graph.guard import checked
from .._graph.maps import Sign
from .._graph.partition import Grouping
from .._nulls.controls.carry import controls_of
from .._nulls.controls.odds import Odds, curve_tables, no_odds
from .._nulls.controls.read import Controls
from .._nulls.exact import CONTROLLED_STP, ExactSigning, ExactSTP, warn_of_controls


class ControlledSTP(ExactSTP):
    """The exact STP model, net of what else explains the signs, such as party, age or shared neighbours.

    This goes beyond the paper. Every sample has exactly the observed signed degrees, and the controls go with the signs
    as strongly as they do in the data. Their coefficients are a logistic regression of the signs, with every person's
    friendliness removed. They are estimated, so tests under this model are close to exact, but not exact.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    controls : control, list or dict
        One control, a list of them, or a dict that names them. The Notes say what a control may be.
    blocks : VertexPropertyMap, str, Series, dict or block state, optional
        As in `ExactSTP`.
    layers : EdgePropertyMap or str, optional
        As in `ExactSTP`.
    reciprocity : bool
        As in `ExactSTP`.
    effort : float
        As in `ExactSTP`.

    Attributes
    ----------
    spacing, burn_in : int
        As in `ExactSTP`.
    autocorrelation : float
        As in `ExactSTP`.

    See Also
    --------
    ExactSTP : The same without controls.
    balance_test : Takes ``controls=`` itself.

    Notes
    -----
    ========================================  ================================================================
    a control                                 its terms
    ========================================  ================================================================
    A vertex map with categories              Whether the two ends are the same
    The same, on one side of two-mode data    None. The other side keeps its signed degrees in each category
    A vertex map with numbers                 A curve in their difference
    An edge map                               A curve in its value, or a term for each category
    ``"shared_neighbours"``, ``"events"``     A curve in the logarithm of that count
    `Camps` or a block state                  A term for each pair of blocks
    An array, in the order of edge indices    That one term, as it is
    ========================================  ================================================================

    A map may be given by its name. Whole numbers with up to 10 values are taken as categories. To choose, end the
    control's name in ``:numbers`` or ``:categories``.

    The coefficients are fitted by conditional maximum likelihood, on samples with a fixed seed.

    Examples
    --------
    >>> party = np.arange(60) % 3
    >>> luck = np.random.default_rng(0).logistic(size=(60, 60))
    >>> ties = np.triu(np.sign(luck + np.where(party[:, None] == party, 1, -1)), 1)
    >>> g = gs.from_adjacency(ties + ties.T)
    >>> g.vp["party"] = g.new_vp("string", vals=np.array(["red", "green", "blue"])[party])
    >>> model = gs.ControlledSTP(g, controls="party")
    >>> round(model.coefficients.loc["same party", "log_odds"])
    2
    >>> gs.balance_test(g, rng=0).outcome, gs.balance_test(g, null=model, rng=0).outcome
    ('balanced', 'not shown')
    """

    _kinds = (CONTROLLED_STP,)
    _sampler: ExactSigning

    def __init__(
        self,
        g: Graph,
        sign: Sign = None,
        *,
        controls: Controls,
        blocks: Grouping | None = None,
        layers: EdgePropertyMap | str | None = None,
        reciprocity: bool = True,
        effort: float = 1.0,
    ) -> None:
        self._controls = controls_of(g, checked(g, sign, None), controls)
        super().__init__(g, sign, blocks=blocks, layers=layers, reciprocity=reciprocity, effort=effort)
        warn_of_controls(self)

    @property
    def _odds(self) -> Odds:
        return self._sampler.odds or no_odds()

    @property
    def coefficients(self) -> pd.DataFrame:
        """A table with a row for each term.

        ``log_odds`` is what the term adds to the log-odds of a friendly tie, and ``error`` its standard error.
        ``odds_ratio`` is the same as a factor on the odds, with a 95% interval from ``low`` to ``high``. ``p_value`` is
        two-sided. The last three and ``error`` are NaN for a term that separates the signs.

        A row of a curve compares one value of its control with the lowest. A row of two blocks compares the ties
        between them with the ties within them.
        """
        return self._odds.table.copy()

    @property
    def notes(self) -> tuple[str, ...]:
        """How the controls were taken, and what is wrong with any. Every result under this model carries them too."""
        return self._sampler.notes

    def plot(self, control: str | None = None, *, ax: Axes | None = None) -> Axes:
        """Draw the odds ratios with their 95% intervals, and the curve of each control that has numbers.

        Parameters
        ----------
        control : str, optional
            The name of the one control to draw. By default, a new figure shows them all.
        ax : Axes, optional
            Where to draw. Without `control`, it gets a row for every term, and no curves.

        Returns
        -------
        Axes
            The axes that were drawn on, or the first of them.
        """
        odds = self._odds
        if odds.table.empty:
            raise ValueError("No control of this model has an odds ratio to draw. Its notes say why.")
        if control is None:
            return draw_odds(*curve_tables(odds)) if ax is None else draw_ratios(odds.table, ax)
        one_of("control", control, odds.terms)
        if control in odds.curves:
            return draw_curve(curve_tables(odds)[1][control], ax)
        return draw_ratios(odds.table.loc[odds.terms[control]], ax)
