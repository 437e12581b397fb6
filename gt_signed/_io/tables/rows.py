"""Which rows of a table count: those that ``where=`` asks for. Without it, several relations may be mixed up."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..._base.options import warn
from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..errors import Guess, UnclearTable
from ..options import Options, listed
from ..reading import current, say
from .columns import columns_named, label_of, locate
from .flags import flag_values
from .grid import cell_text
from .labels import is_amount_name, values_equal_to, without_point_zero
from .numerals import numbers
from .signs import some_of
from .table import Table

# A layer is one of several relations on the same vertices, such as liking and advice.
_LAYER_NAMES = re.compile(r"(?:edge|tie|link)?(?:type|layer|relation|relationship|kind|network|question)")
_MAX_LAYERS = 50  # A column with more values than this holds something else.
_NOTABLE_OVERLAP = 0.1  # The share of the ties that must lie on a pair that another layer has too.
_SIGNED_SHARES = (0.1, 0.9)  # A layer clearly has both signs if its share of negative ties is between these.
_MIN_MIRRORED = 3  # With fewer rows than this, a flag can differ between the two directions by chance.
_MIN_UNSIGNED_TIES = 10  # A smaller layer may well lack negative ties by chance.


def chosen_rows(table: Table, options: Options) -> Array | None:
    """Return the rows that `where` asks for, or None for all."""
    if options.where is None:
        return None
    if not isinstance(options.where, Mapping) or not options.where:
        raise ValueError(
            f"{argument('where')} takes columns and their values, as in {{'type': 'liking'}}, not {options.where!r}."
        )
    conditions = [_rows_with(table, name, listed(given), options) for name, given in options.where.items()]
    is_chosen = np.all(conditions, axis=0)
    if not is_chosen.any():
        raise ValueError(f"No row has all the values in {argument('where')} together. Ask for fewer.")
    say(f"Only the {is_chosen.sum():,} of {len(is_chosen):,} rows with {dict(options.where)} were taken.")
    return np.flatnonzero(is_chosen)


def _rows_with(table: Table, name: object, wanted_values: list[object], options: Options) -> Array:
    """Return which rows have one of the wanted values in a column."""
    position = locate(table, name, "where")
    codes, values = table.column(position)
    number = numbers(values)
    is_wanted = np.zeros(len(values), bool)
    for wanted in wanted_values:
        is_equal = values_equal_to(wanted, values, number, table.name(position))
        if not is_equal.any():
            raise ValueError(
                f"No row has {wanted!r} as its {name!r}. Give {argument('where')} some of {some_of(values)}."
            )
        if options.all_signs and not is_amount_name(table.name(position)):
            _check_same_label(name, wanted, without_point_zero(values[is_equal][0]))
        is_wanted |= is_equal
    _point_out_respellings(name, values, number, is_wanted)
    return is_wanted[codes]


def _check_same_label(name: object, wanted: object, label: str) -> None:
    """Refuse a number that finds the class 1.1 in one of two files, and the class 1.10 in the other."""
    earlier = current().labels_found.setdefault((name, wanted), label)
    if earlier != label:
        raise ValueError(
            f"{wanted!r} could be {earlier!r} or {label!r}, which the two files have as their {name!r}. "
            f"Give {argument('where')} the label as text, and write it alike in both."
        )


def _point_out_respellings(name: object, values: Array, number: Array, is_wanted: Array) -> None:
    """Warn if 7 is taken and 7.0 is not. They are different labels, but more often one that was written in two ways."""
    taken = {without_point_zero(value) for value in values[is_wanted]}
    has_taken_number = np.isin(number, number[is_wanted])
    for value in values[has_taken_number & ~is_wanted]:
        if without_point_zero(value) in taken:
            warn(
                f"Left out the rows with {value!r} as their {name!r}, since that is written differently. "
                f"To take them too, add that text to {argument('where')}.",
                UserWarning,
            )


def point_out_layers(table: Table, taken: list[int], u: Array, v: Array, sign: Array, options: Options) -> None:
    """Warn if a column shows several relations on the same pairs, which must not pass for one network.

    `taken` are the columns of the ends and the signs. `u`, `v` and `sign` have an entry for each row.
    """
    asked_for = {locate(table, name, "where") for name in options.where or ()}
    asked_for.update(locate(table, name, "keep") for name in options.kept)
    if not len(u):
        return
    for position in columns_named(table, _LAYER_NAMES):
        if position not in taken and position not in asked_for:
            _check_layers(table, position, u, v, sign)


def _check_layers(table: Table, position: int, u: Array, v: Array, sign: Array) -> None:
    layer, layer_names = table.column(position)
    if len(layer_names) > _MAX_LAYERS:
        return
    ties = pd.DataFrame({"u": u, "v": v, "layer": layer, "negative": sign < 0})
    ties = ties[sign != 0]
    distinct_ties = ties.drop_duplicates(["u", "v", "layer"])
    is_in_other_layer = distinct_ties.duplicated(["u", "v"], keep=False)
    if is_in_other_layer.sum() <= _NOTABLE_OVERLAP * len(distinct_ties):
        return

    finding = (
        f"The column {table.describe([position])} holds several relations on the same pairs ({some_of(layer_names)})"
    )
    by_layer = ties.groupby("layer")["negative"]
    negative_share = by_layer.mean()
    is_signed = negative_share.between(*_SIGNED_SHARES)
    is_unsigned = (negative_share == 0) & (by_layer.size() >= _MIN_UNSIGNED_TIES)
    if is_signed.any() and is_unsigned.any():
        raise UnclearTable(
            f"{finding}, and only some have both signs. Choose with {argument('where')}, or read all with "
            f"{argument('keep')}.",
            [_layer_guess(table, position, layer_names[layer]) for layer in is_signed.index[is_signed]],
        )
    warn(f"{finding}, which were read as one network. Choose with {argument('where')}.", UserWarning)


def _layer_guess(table: Table, position: int, layer: object) -> Guess:
    text = cell_text(layer)
    return Guess((f"you want the relation {text!r}",), {"where": {label_of(table, position): [text]}})


def point_out_mirrors(table: Table, taken: list[int], u: Array, v: Array, options: Options) -> None:
    """Warn if each tie is listed from both of its ends, and a flag says which of the two rows is the real one.

    STRING lists its actions so. `taken` are the columns of the ends and the signs.
    """
    if table.names is None or options.directed is False or not len(u):
        return
    n = np.int64(max(u.max(), v.max())) + 1
    # Most lists fail this test at their first row, and then no further column has to be fetched.
    if not ((u == v[0]) & (v == u[0])).any():
        return
    for position in range(table.width):
        column = None if position in taken else table.column(position)
        if column is None or len(column.values) != 2:
            continue
        is_set = flag_values(column, allow_counts=True)
        if is_set is None or is_set.sum() < _MIN_MIRRORED or is_set.all():
            continue
        forward = u * n + v  # One number for each ordered pair.
        backward = v * n + u
        if np.isin(backward[is_set], forward[~is_set]).all() and np.isin(backward, forward).all():
            where = {label_of(table, position): cell_text(column.values[column.codes[is_set.argmax()]])}
            caution = (
                f"Each tie is listed both ways, and column {table.describe([position])} seems to say which way is "
                f"real. Both were read. To take only the real ones, pass {argument('where', where)}."
            )
            say(caution)
            warn(caution, UserWarning)
