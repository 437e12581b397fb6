"""From the columns beside the two ends to what is known of each tie: its sign, and the columns that the user keeps.

Signs can stand in one column, in a flag or a pair of flags, or in the name of the relation that a row belongs to.
"""

import numpy as np

from ..._core.edges import Array
from ..._core.options import warn
from ..._core.spelling import argument
from ..options import Options, listed
from .columns import locate
from .flags import flag_values, signs_from_flags, with_flag_codes
from .grid import cell_texts
from .labels import typed
from .numerals import any_number, numbers
from .rows import chosen_rows, point_out_layers
from .signs import Signs, code_arguments, meanings, read_signs, some_of
from .table import Table

__all__ = ["AS_WRITTEN", "by_relation", "chosen_rows", "point_out_layers", "signs_in", "typed"]

# Where ties come in two files, only both together show whether a kept column holds numbers: one file may have the class
# 1.1 and the other 1.10. So each file's graph also carries the column's text, in a map whose name starts with this.
AS_WRITTEN = "_as_written:"

# The two columns of the table that `by_relation` reads.
_VALUE = 0
_RELATION = 1


def signs_in(table: Table, columns: list[int], size: int, options: Options) -> Signs:
    """Read the signs of `size` rows from one column, from a pair of flags, or in a file of one sign from none."""
    if not columns:
        signs = Signs(np.full(size, options.all_signs, np.int8), weight=None, skipped={})
    elif len(columns) == 1:
        signs = _signs_from_column(table, columns[0], options)
    else:
        signs = signs_from_flags(table, columns, options)
    weight_position = None if signs.weight is None else columns[0]
    return signs._replace(kept=_kept_columns(table, weight_position, options))


def _signs_from_column(table: Table, position: int, options: Options) -> Signs:
    column = table.column(position)
    name = table.name(position)
    name_may_decide = name is not None and not options.has_codes and not options.all_signs
    if name_may_decide and flag_values(column, allow_counts=False) is not None:
        options = with_flag_codes(name, options)
    return read_signs(column, options, table.where)


def _kept_columns(table: Table, weight_position: int | None, options: Options) -> dict[str, Array]:
    """Return the columns that `keep` asks for, under the names of their edge maps."""
    kept = {}
    for wanted in options.kept:
        position = locate(table, wanted, "keep")
        column = table.column(position)
        name = f"column{position}" if table.names is None else str(table.names[position])
        if position == weight_position:  # It holds amounts, whatever it is called.
            kept[name] = typed(column, "weight")
            continue
        kept[name] = typed(column, name)
        if options.all_signs:
            kept[AS_WRITTEN + name] = column.texts()
    if "sign" in kept:
        raise ValueError(f"{argument('keep', 'sign')} would replace ep.sign. Leave it out, or rename that column.")
    return kept


def by_relation(table: Table, options: Options) -> Signs:
    """Read a table of `value` and `relation`. Where the values have one sign, the relations must give the signs."""
    if _column_with_signs(table, options) == _RELATION:
        return _signs_from_relations(table, options)
    relations = table.column(_RELATION)
    if len(relations.values) > 1:
        warn(
            f"The file has several relations ({some_of(relations.values)}), which were read as one network. "
            f"Choose with {argument('where')}.",
            UserWarning,
        )
    return signs_in(table, [_VALUE], len(relations.codes), options)


def _column_with_signs(table: Table, options: Options) -> int:
    """Decide whether the values or the relations give the signs."""
    if options.sign is not None:
        return locate(table, options.sign, "sign")
    relation_names = table.column(_RELATION).values
    if len(relation_names) <= 1:
        return _VALUE
    if options.has_codes:
        codes = cell_texts(listed(options.positive) + listed(options.negative))
        if any_number(list(codes)):
            raise ValueError(
                f"The codes could mean values, or the relations {some_of(relation_names)}. Say which with "
                f"{argument('sign', 'value')} or {argument('sign', 'relation')}."
            )
        return _RELATION
    if options.all_signs or (numbers(table.column(_VALUE).values) < 0).any():
        return _VALUE
    return _RELATION


def _signs_from_relations(table: Table, options: Options) -> Signs:
    """Take each tie's sign from its relation, and the size of its weight from its value."""
    values = table.column(_VALUE)
    relations = table.column(_RELATION)
    if not options.has_codes:
        meaning = meanings(relations.values, options)
        if not meaning.two_sided and not meaning.sign.all():
            raise ValueError(
                f"The signs are in the relations {some_of(relations.values)}. Pass {argument('sign', 'relation')}, "
                f"and their names in {code_arguments()}."
            )
    options.said.append("The relations give the signs.")
    signs = signs_in(table, [_RELATION], len(values.codes), options)
    size = np.abs(numbers(values.values))[values.codes]
    sign = np.where(size == 0, 0, signs.sign)  # A line with the value 0 is no tie.
    weight = None if np.isnan(size).any() else size * sign
    return signs._replace(sign=sign, weight=weight)
