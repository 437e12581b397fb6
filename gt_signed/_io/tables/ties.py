"""From the columns beside the two ends to ties: which rows count, and where their signs stand.

Signs can stand in one column, in a flag or a pair of flags, or in the name of the relation that a row belongs to.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._core.edges import Array
from ..._core.options import warn
from ..options import Options, listed
from .columns import SIGNS, locate
from .grid import Column, cell_text, cell_texts
from .signs import MISSING, Signs, matches, meanings, name_sign, numbers, plain, read_signs, some_of
from .table import Table, key

_TRUE, _FALSE = {"true", "t", "yes", "y", "x"}, {"false", "f", "no", "n"}
_LAYERS = re.compile(r"(?:edge|tie|link)?(?:type|layer|relation|relationship|kind|network|question)")


def chosen_rows(table: Table, options: Options) -> "Array | None":
    """Return the rows that `where` asks for, or None for all."""
    if options.where is None:
        return None
    if not isinstance(options.where, Mapping) or not options.where:
        raise ValueError(f"where= takes columns and their values, as in {{'type': 'liking'}}, not {options.where!r}.")
    wanted: Any = True
    for name, given in options.where.items():
        codes, values = table.column(locate(table, name, "where"))
        if lacking := [one for one in listed(given) if not matches(values, numbers(values), one).any()]:
            raise ValueError(f"No row has {lacking[0]!r} as its {name!r}. Give where= some of {some_of(values)}.")
        wanted = wanted & matches(values, numbers(values), given)[codes]
    if not wanted.any():
        raise ValueError("No row has all the values in where= together. Ask for fewer.")
    options.said.append(f"Only the {wanted.sum():,} of {len(wanted):,} rows with {dict(options.where)} were taken.")
    return np.flatnonzero(wanted)


def typed(column: Column) -> Array:
    """Return a column's cells as whole numbers or floats if all are such, and otherwise as text."""
    codes, values = column
    texts, found = cell_texts(values.tolist()), numbers(values)
    blank = np.array([plain(text) in MISSING for text in texts], bool)
    if blank.all() or (np.isnan(found) & ~blank).any() or any(re.match(r"0\d|\d{16}", text) for text in texts):
        return texts[codes]
    whole = not blank.any() and (np.abs(found) < 2**53).all() and (found == np.round(found)).all()
    return (found.astype(np.int64) if whole else found)[codes]


def _flag(table: Table, position: int, counts: bool) -> "Array | None":
    """Return where a column is set, if it holds true and false, or with `counts` also numbers from 0."""
    codes, values = table.column(position)
    if len(values) > 100:
        return None
    words, found = [plain(cell_text(value)) for value in values], numbers(values)
    on, off = np.isin(words, list(_TRUE)), np.isin(words, [*_FALSE, *MISSING])
    on, off = (on | (found > 0), off | (found == 0)) if counts else (on, off)
    return on[codes] if (on | off).all() and not set(words) <= MISSING else None


def flag_pair(table: Table, among: list[int], options: Options, one: "int | None" = None) -> "list[int] | None":
    """Return a positive and a negative flag column, if the table has such a pair. `one` must be among them."""
    if not table.names or options.has_codes:
        return None
    names = table.names
    plus, minus = (
        [k for k in among if name_sign(names[k]) == side and _flag(table, k, True) is not None] for side in (1, -1)
    )
    pairs = [[a, b] for a in plus for b in minus if one in (None, a, b)]
    alike = [[a, b] for a, b in pairs if table.keys[a][:2] == table.keys[b][:2]]
    if len(found := alike or pairs) > 1:
        raise ValueError(
            f"Signs could be in any pair of the flags {table.describe(plus + minus)}. Name the positive and the "
            "negative one, as a list, with sign=."
        )
    return found[0] if found else None


def signs_in(table: Table, columns: list[int], size: int, options: Options) -> Signs:
    """Read the signs of `size` rows from one column, from a pair of flags, or in a file of one sign from none."""
    if not columns:
        signs = Signs(np.full(size, options.all_signs, np.int8), None, {})
    elif len(columns) == 2:
        signs = _from_flags(table, columns, options)
    else:
        [position], name = columns, None if table.names is None else table.names[columns[0]]
        if (
            name is not None
            and not options.has_codes
            and not options.all_signs
            and _flag(table, position, False) is not None
        ):
            options = _with_flag_codes(name, options)
        signs = read_signs(table.column(position), options, table.where)
    positions = [locate(table, name, "keep") for name in options.kept]
    kept = {f"column{k}" if table.names is None else str(table.names[k]): typed(table.column(k)) for k in positions}
    if "sign" in kept:
        raise ValueError("keep='sign' would replace ep.sign. Leave it out, or rename that column.")
    return signs._replace(kept=kept)


def _with_flag_codes(name: Any, options: Options) -> Options:
    """A flag's name says what true means."""
    if (side := name_sign(name)) == 0 and not SIGNS[0].fullmatch(key(name)):
        warn(
            f"In the column {name!r}, true was read as positive. If it isn't, pass positive= and negative=.",
            UserWarning,
        )
    on, off = sorted(_TRUE), sorted(_FALSE)
    return replace(options, positive=off if side < 0 else on, negative=on if side < 0 else off)


def _from_flags(table: Table, columns: list[int], options: Options) -> Signs:
    plus, minus = (_flag(table, position, True) for position in columns)
    if plus is None or minus is None:
        raise ValueError(
            f"The columns {table.describe(columns)} must hold true and false, or numbers from 0. Give sign= one column."
        )
    options.said.append("A row is positive where the first of those flags is set, and negative where the second is.")
    cells = Column(plus + 2 * minus, np.array(["0", "+", "-", "both flags set"], object))
    return read_signs(cells, replace(options, positive="+", negative="-", said=[]), table.where)


def by_relation(table: Table, options: Options) -> Signs:
    """Read a table of `value` and `relation`. Where the values have one sign, the relations must give the signs."""
    values, relations = table.column(0), table.column(1)
    several, named = len(relations.values) > 1, some_of(relations.values)
    if options.sign is not None:
        position = locate(table, options.sign, "sign")
    elif options.has_codes and several:
        position = 1
        if not np.isnan(numbers(cell_texts(listed(options.positive) + listed(options.negative)))).all():
            raise ValueError(
                f"The codes could mean values, or the relations {named}. Say which with sign='value' or "
                "sign='relation'."
            )
    else:
        position = int(several and not options.all_signs and not (numbers(values.values) < 0).any())
    if position == 0:
        if several:
            warn(
                f"The file has several relations ({named}), which were read as one network. Choose with where=.",
                UserWarning,
            )
        return signs_in(table, [0], len(values.codes), options)
    if (
        not options.has_codes
        and not (meaning := meanings(relations.values, options)).two_sided
        and not meaning.sign.all()
    ):
        raise ValueError(
            f"The signs are in the relations {named}. Pass sign='relation', and their names in positive= and negative=."
        )
    options.said.append("The relations give the signs.")
    signs, size = signs_in(table, [1], len(values.codes), options), np.abs(numbers(values.values))[values.codes]
    sign = np.where(size == 0, 0, signs.sign)  # A line with the value 0 is no tie.
    return signs._replace(sign=sign, weight=None if np.isnan(size).any() else size * sign)


def point_out_layers(table: Table, taken: list[int], u: Array, v: Array, sign: Array, options: Options) -> None:
    """Several relations on the same pairs must not pass for one network."""
    asked = {locate(table, name, "where") for name in [*(options.where or ()), *options.kept]}
    for position, name in enumerate(table.keys):
        if position in taken or position in asked or not _LAYERS.fullmatch(name) or not len(u):
            continue
        codes, values = table.column(position)
        rows = pd.DataFrame({"u": u, "v": v, "layer": codes, "negative": sign < 0})[sign != 0]
        pairs = rows.drop_duplicates(["u", "v", "layer"])
        if len(values) <= 50 and pairs.duplicated(["u", "v"], keep=False).mean() > 0.1:
            found = (
                f"The column {table.describe([position])} holds several relations on the same pairs ({some_of(values)})"
            )
            share = rows.groupby("layer")["negative"].agg(["mean", "size"])
            if share["mean"].between(0.1, 0.9).any() and ((share["mean"] == 0) & (share["size"] >= 10)).any():
                raise ValueError(f"{found}, and only some have both signs. Choose with where=, or read all with keep=.")
            warn(f"{found}, which were read as one network. Choose with where=.", UserWarning)
