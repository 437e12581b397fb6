"""Choosing the terms to fit. A control that can't be used is refused, or is left out with a note that says why."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from ..._base.notes import Note
from ..._base.text import counted, listed
from ..._graph.edges import Edges
from ..._numerics.arrays import Array
from ..._numerics.sparse import from_entries
from .control import Control, Kind
from .terms import Terms, terms_of
from .vertex_share import add_something, vertex_share

MOST_TERMS = 1000
_FEWEST_TO_SUSPECT = 5  # Of each sign. With fewer, any control may part the signs by chance.


class Used(NamedTuple):
    """A control that has terms in the fit."""

    control: Control
    terms: Terms
    is_kept: Array  # For each of its terms.
    columns: slice  # Where the kept ones stand among those of all controls.


class Design(NamedTuple):
    incidence: csr_array  # A row for each free tie, with a 1 at each of its ends.
    matrix: csr_array  # A row for each free tie, and a column for each term.
    used: list[Used]
    notes: list[Note]

    @property
    def priors(self) -> Array:
        """The deviation of each term's normal prior."""
        return np.concatenate([np.full(used.is_kept.sum(), used.terms.prior) for used in self.used])


def design_for(ties: Edges, free: Array, controls: Sequence[Control]) -> Design:
    """Make the terms of controls that have a value for each of the `ties`. The rows follow the order of `free`."""
    notes = []
    candidates = []
    for control in controls:
        if control.is_constant and control.kind is Kind.PAIR_OF_BLOCKS:
            text = f"The control {control.name!r} found no groups, so it controlled for nothing."
            notes.append(Note("no_blocks", text))
        elif control.is_constant:
            notes += _left_out(control, "constant_control", f"it is the same for all ties.{_why_constant(control)}")
        elif control.kind is not Kind.LAYER:
            _refuse_signs(control, ties.negative)
            if control.rows(free).is_constant:
                notes += _left_out(control, "absorbed_control", "it is the same for all ties whose signs can vary.")
            else:
                candidates.append((control, terms_of(control.rows(free))))
    incidence = _incidence(ties.subset(free))
    if not candidates:
        return Design(incidence, csr_array((len(free), 0)), [], notes)

    sizes = [len(terms.names) for _, terms in candidates]
    _refuse_too_many([control for control, _ in candidates], sizes)
    matrix = csr_array(hstack([terms.matrix for _, terms in candidates]))
    products = vertex_share(incidence, matrix, np.ones(len(free))).products
    squares = np.asarray(matrix.power(2).sum(axis=0)).ravel()
    adds = add_something(products, squares)

    used: list[Used] = []
    owner = np.repeat(np.arange(len(candidates)), sizes)
    for position, (control, terms) in enumerate(candidates):
        is_kept = adds[owner == position]
        if is_kept.any():
            first = int(adds[owner < position].sum())
            used.append(Used(control, terms, is_kept, slice(first, first + int(is_kept.sum()))))
            notes += _partly_left_out(control, terms, is_kept)
        else:
            rivals = [candidates[k][0].name for k in _copied(products, squares, owner, position)]
            notes += _nothing_left(control, rivals)
    return Design(incidence, csr_array(matrix[:, np.flatnonzero(adds)]), used, notes)


def _incidence(free: Edges) -> csr_array:
    vertices, ends = np.unique(np.append(free.u, free.v), return_inverse=True)
    return from_entries(np.ones(2 * free.m), np.tile(np.arange(free.m), 2), ends, (free.m, len(vertices)))


def _copied(products: Array, squares: Array, owner: Array, position: int) -> Sequence[int]:
    """Return the earlier controls that leave nothing of this one: none, a single one, or else all of them."""

    def is_lost_beside(others: Sequence[int]) -> bool:
        columns = np.flatnonzero(np.isin(owner, [*others, position]))
        adds = add_something(products[np.ix_(columns, columns)], squares[columns])
        return not adds[owner[columns] == position].any()

    choices = [[], *([earlier] for earlier in range(position))]
    return next((others for others in choices if is_lost_beside(others)), range(position))


def _left_out(control: Control, code: str, reason: str) -> list[Note]:
    if control.is_own:
        return []
    return [Note(code, f"The control {control.name!r} was left out, as {reason} The result is the same without it.")]


def _why_constant(control: Control) -> str:
    if control.kind is not Kind.SAME or not len(control.values):
        return ""
    return f" The two ends of a tie {'always' if control.values[0] else 'never'} have the same value."


def _nothing_left(control: Control, rivals: list[str]) -> list[Note]:
    if rivals:
        return _left_out(control, "copied_control", f"it says nothing beyond {listed(map(repr, rivals))}.")
    reason = "the signed degrees absorb it. It only makes some vertices friendlier, which the null allows for anyway."
    return _left_out(control, "absorbed_control", reason)


def _partly_left_out(control: Control, terms: Terms, is_kept: Array) -> list[Note]:
    if is_kept.all() or control.is_own or control.kind is Kind.PAIR_OF_BLOCKS:
        return []
    lost = [repr(name) for name, kept in zip(terms.names, is_kept, strict=True) if not kept]
    text = (
        f"The signed degrees or other terms absorb {listed(lost, 3)}. The test is still net of {control.name!r}, but "
        "its other odds ratios take that to be 1. To read them, give it fewer values or leave out a similar control."
    )
    return [Note("absorbed_terms", text)]


def _refuse_signs(control: Control, negative: Array) -> None:
    """Refuse a control of the edges from which every sign can be read."""
    if not control.kind.is_of_edges or min(negative.sum(), (~negative).sum()) < _FEWEST_TO_SUSPECT:
        return
    hostile = control.values[negative]
    friendly = control.values[~negative]
    if control.kind.has_categories:
        tells_signs = not np.isin(np.unique(hostile), friendly).any()
    else:
        tells_signs = hostile.max() < friendly.min() or friendly.max() < hostile.min()
    if tells_signs:
        raise ValueError(
            f"The control {control.name!r} separates the signs: it alone tells the sign of every tie. So it seems to "
            "be made from the signs themselves, as signed weights are, and nothing would be left to test. Leave it out."
        )


def _refuse_too_many(controls: Sequence[Control], sizes: Sequence[int]) -> None:
    if sum(sizes) <= MOST_TERMS:
        return
    raise ValueError(
        f"The controls have {counted(sum(sizes), 'term')}, and at most {MOST_TERMS:,} can be fitted. The control "
        f"{controls[int(np.argmax(sizes))].name!r} has {max(sizes):,}. Merge its categories, or give it to ExactSTP as "
        "blocks= or layers=."
    )
