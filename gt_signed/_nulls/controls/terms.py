"""The terms of a control, on the ties whose signs can vary.

A *curve* is made of straight pieces, which meet at its *knots*. It has a term for each knot but the lowest. That term
is 1 at its knot and falls to 0 at the next ones, so its coefficient compares its knot with the lowest.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..._graph.carried_maps import SEVERAL
from ..._numerics.arrays import Array
from ..._numerics.sparse import from_entries
from .control import Control, Kind

_FEWEST_TIES_FOR_BENDS = 200  # With fewer free ties, bends cost power, and a curve is one straight piece.
_QUANTILES = (0.25, 0.5, 0.75)
WIDE_PRIOR = 10.0  # The deviation of a normal prior. It only keeps a coefficient finite where its term separates signs.
# Few ties give a wild slope, which would hide real balance. We know about how steep those of shared neighbours and
# events are, so they then get this deviation for each unit of the logarithm.
_USUAL_SLOPE = 1.0


class Terms(NamedTuple):
    matrix: csr_array  # A row for each tie, and a column for each term. Its entries mostly lie within a span of 1.
    names: list[str]
    unit: float = 1.0  # What the values were divided by to make that so.
    knots: Array | None = None  # For a curve, from the lowest on.
    prior: float = WIDE_PRIOR

    @property
    def is_shrunk(self) -> bool:
        return self.prior != WIDE_PRIOR


def terms_of(control: Control) -> Terms:
    """Return the terms of a control that is not constant, and gives no layers."""
    if control.kind.has_categories:
        return _for_each_category(control)
    if control.kind is Kind.SAME:
        return Terms(csr_array(control.values[:, np.newaxis]), [f"same {control.name}"])
    if control.kind is Kind.TERM:
        return _as_it_is(control)
    return _curve(control)


def axis_of(control: Control) -> str:
    """Say what the values of a curve's control are."""
    return f"difference in {control.name}" if control.kind is Kind.DIFFERENCE else control.name


def _as_it_is(control: Control) -> Terms:
    low, middle, high = np.quantile(control.values, [0.05, 0.5, 0.95])
    unit = float(high - low) or float(np.ptp(control.values))
    return Terms(csr_array((control.values[:, np.newaxis] - middle) / unit), [control.name], unit)


def _for_each_category(control: Control) -> Terms:
    in_order = np.where(control.values == SEVERAL, len(control.labels), control.values)
    categories, column = np.unique(in_order, return_inverse=True)
    labels = [control.label_of(SEVERAL if each == len(control.labels) else each) for each in categories]
    m = len(column)
    matrix = from_entries(np.ones(m), np.arange(m), column, (m, len(labels)))
    if control.kind is Kind.PAIR_OF_BLOCKS:
        return Terms(matrix, [f"{control.name} {label}" for label in labels])
    first, *others = labels
    return Terms(csr_array(matrix[:, 1:]), [f"{control.name}: {label} against {first}" for label in others])


def _curve(control: Control) -> Terms:
    knots = _knots(control.values)
    x = on_scale(control.kind, control.values)
    places = on_scale(control.kind, knots)
    piece = np.clip(np.searchsorted(places, x, side="right") - 1, 0, len(knots) - 2)
    along = (x - places[piece]) / np.diff(places)[piece]
    rows = np.tile(np.arange(len(x)), 2)
    matrix = from_entries(np.append(1 - along, along), rows, np.append(piece, piece + 1), (len(x), len(knots)))
    matrix.eliminate_zeros()
    lowest, *others = _written(knots)
    names = [f"{axis_of(control)}: {knot} against {lowest}" for knot in others]
    is_shrunk = control.kind.is_counted and len(x) < _FEWEST_TIES_FOR_BENDS
    prior = _USUAL_SLOPE * float(np.ptp(places)) if is_shrunk else WIDE_PRIOR
    return Terms(csr_array(matrix[:, 1:]), names, knots=knots, prior=prior)


def _knots(values: Array) -> Array:
    """Return the two ends, and the quartiles of the values between them. So a common lowest value takes no knots."""
    ends = [values.min(), values.max()]
    inner = values[(values > ends[0]) & (values < ends[1])]
    if len(values) < _FEWEST_TIES_FOR_BENDS or len(inner) == 0:
        return np.array(ends)
    return np.unique([*ends, *np.quantile(inner, _QUANTILES, method="lower")])


def on_scale(kind: Kind, values: Array) -> Array:
    """Return the values on the scale on which the pieces are straight."""
    if kind is Kind.SHARED_NEIGHBOURS:
        return np.asarray(np.log1p(values))
    return np.asarray(np.log(values)) if kind is Kind.EVENTS else values


def _written(knots: Array) -> list[str]:
    """Write the knots with three digits, or with as many as tell them apart."""
    for digits in (3, 6):
        texts = [f"{knot:,.0f}" if knot == round(knot) and abs(knot) < 1e15 else f"{knot:.{digits}g}" for knot in knots]
        if len(set(texts)) == len(texts):
            return texts
    return [repr(float(knot)) for knot in knots]
