"""From the columns beside the two ends to what is known of each tie: its sign, and the columns that the user keeps.

Signs can stand in one column, in a flag or a pair of flags, or in the name of the relation that a row belongs to.
"""

from dataclasses import replace

import numpy as np

from ..._base.options import warn
from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..errors import Guess, UnclearTable
from ..options import Options, listed
from ..reading import current, say, unrecorded
from .code_guesses import code_guesses
from .columns import VOTE_NAMES, locate
from .flags import flag_values, signs_from_flags, with_flag_codes
from .grid import Column, cell_text, cell_texts
from .labels import typed
from .missing_codes import check_missing_codes
from .numerals import any_number, numbers, plain
from .rows import chosen_rows, point_out_layers
from .signs import Signs, code_arguments, meanings, read_signs, record_values, some_of, without_missing
from .table import Table, key
from .words import VOTES_AGAINST, VOTES_FOR

__all__ = ["AS_WRITTEN", "by_relation", "chosen_rows", "point_out_layers", "signs_in", "typed"]

# Where ties come in two files, only both together show whether a kept column holds numbers: one file may have the class
# 1.1 and the other 1.10. So each file's graph also carries the column's text, in a map whose name starts with this.
AS_WRITTEN = "_as_written:"

# The two columns of the table that `by_relation` reads.
_VALUE = 0
_RELATION = 1

_MAX_VOTE_WORDS = 20  # A column of votes has only a few different words.


def signs_in(table: Table, columns: list[int], size: int, options: Options) -> Signs:
    """Read the signs of `size` rows from one column, from a pair of flags, or in a file of one sign from none."""
    if not columns:
        if options.has_codes:
            raise ValueError(
                f"It has no column of values in which to look for the codes. Name one with {argument('sign')}, or "
                "leave the codes out."
            )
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
    signs_are_explained = options.has_codes or options.all_signs or options.midpoint is not None
    if name is not None and not signs_are_explained:
        answers = without_missing(column, options)
        if VOTE_NAMES.fullmatch(key(name)) and holds_votes(answers):
            options = replace(options, positive=VOTES_FOR, negative=VOTES_AGAINST)
        elif flag_values(answers, allow_counts=False) is not None:
            options = with_flag_codes(name, options)
    return read_signs(column, options, table.where)


def holds_votes(column: Column) -> bool:
    """Whether a column has words such as yea and nay."""
    words = {plain(cell_text(value)) for value in column.values[:_MAX_VOTE_WORDS]}
    return not words.isdisjoint(VOTES_FOR) and not words.isdisjoint(VOTES_AGAINST)


def _kept_columns(table: Table, weight_position: int | None, options: Options) -> dict[str, Array]:
    """Return the columns that `keep` asks for, under the names of their edge maps."""
    kept = {}
    for wanted in options.kept:
        position = locate(table, wanted, "keep")
        column = table.column(position)
        name = f"column{position}" if table.names is None else str(table.names[position])
        if position == weight_position:  # It holds amounts, whatever it is called.
            if name != "weight" or options.midpoint is None:  # With a midpoint, ``ep.weight`` holds the differences.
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
    if len(relation_names) <= 1 or options.midpoint is not None:
        return _VALUE
    if options.has_codes:
        codes = cell_texts(listed(options.positive) + listed(options.negative))
        if any_number(list(codes)):
            raise ValueError(
                f"The codes could mean values, or the relations {some_of(relation_names)}. Say which with "
                f"{argument('sign', 'value')} or {argument('sign', 'relation')}."
            )
        return _RELATION
    values = without_missing(table.column(_VALUE), options).values
    if options.all_signs or (numbers(values) < 0).any():
        return _VALUE
    return _RELATION


def _relation_guesses(names: Array) -> list[Guess]:
    if len(names) != 2:
        return []
    by_relations = Guess((), {"sign": "relation"})
    return [by_relations.followed_by(guess) for guess in code_guesses(names, np.ones(2))]


def _signs_from_relations(table: Table, options: Options) -> Signs:
    """Take each tie's sign from its relation, and the size of its weight from its value."""
    values = table.column(_VALUE)
    relations = table.column(_RELATION)
    if not options.has_codes:
        meaning = meanings(relations.values, options)
        if not meaning.two_sided and not meaning.sign.all():
            raise UnclearTable(
                f"The signs are in the relations {some_of(relations.values)}. Pass {argument('sign', 'relation')}, "
                f"and their names in {code_arguments()}.",
                _relation_guesses(relations.values),
            )
    say("The relations give the signs.")
    # The codes for missing answers stand among the values, and the codes for signs among the relations.
    with unrecorded(current().values):
        signs = signs_in(table, [_RELATION], len(values.codes), replace(options, missing=None))
    meaning = meanings(values.values, Options(missing=options.missing))
    is_missing = meaning.declared[values.codes] & (signs.sign != 0)
    counts = np.bincount(values.codes[signs.sign != 0], minlength=len(values.values))
    check_missing_codes(np.where(meaning.missing, np.nan, meaning.number), counts, options)
    record_values(values, meaning, counts, options)

    size = np.where(meaning.declared, 0, np.abs(meaning.number))[values.codes]
    sign = np.where(size == 0, 0, signs.sign)  # A line with the value 0 is no tie.
    weight = None if np.isnan(size).any() else size * sign
    skipped = {**signs.skipped, "empty": signs.skipped["empty"] + int(is_missing.sum())}
    return signs._replace(sign=sign, weight=weight, skipped=skipped)
