"""A survey with a row for each person and a column for each choice, such as like1, like2 and dislike1."""

import re
from dataclasses import replace
from functools import cache

import numpy as np

from ..._core.edges import Array
from ..._core.options import warn
from ..._core.spelling import argument
from ..errors import Guess, UnclearTable
from ..options import Options, listed
from ..reading import say
from .columns import TARGET_NAMES, columns_named, locate
from .ends import MAX_SEARCHED, is_frame_index
from .grid import Column, cell_text
from .numerals import MISSING, plain
from .signs import some_of
from .table import Table, key
from .words import name_sign

_MAX_PERSON_COLUMNS = 3  # So many columns at the left are tried as the one with the people.
_NUMBERED_NAME = re.compile(r"(\w+?)(?:\d|(?<=\d)[a-z])")  # As in best1 or q1a.


def as_list_of_nominations(table: Table, options: Options) -> tuple[Table, Options] | None:
    """Return a table with a row for each nomination and the options for reading that, or None for any other table."""
    has_other_plan = options.target is not None or options.sign is not None or options.all_signs or options.two_mode
    if table.names is None or has_other_plan or columns_named(table, TARGET_NAMES):
        return None
    given = _given_signs(table, options)
    signs = given or _signs_by_name(table)
    by_question = _questions(table)
    if not given and (options.has_codes or not (signs or len(by_question) == 2)):
        return None
    choices = list(signs) or [position for columns in by_question for position in columns]
    person = _column_of_people(table, choices, options, is_certain=bool(given))
    if person is None:
        return None
    if not signs and person > min(choices):  # With so little to go by, the table must start as a survey does.
        return None
    if not signs:
        raise _unclear_questions(table, *by_question)

    positive = [position for position in signs if signs[position] > 0]
    negative = [position for position in signs if signs[position] < 0]
    say(
        f"Each row is one person, with friends in {table.describe(positive) or 'no column'} and foes in "
        f"{table.describe(negative) or 'no column'}."
    )
    long = _row_for_each_choice(table, person, signs, options)
    by_columns = replace(options, source=person, target=table.width, sign=table.width + 1, two_mode=False)
    return long, replace(by_columns, positive=None, negative=None, missing=None)


def _given_signs(table: Table, options: Options) -> dict[int, int]:
    """Return the sign of each column that is listed in `positive` or `negative`, if all that those list are columns."""
    wanted = [
        (code, sign)
        for sign, codes in ((1, options.positive), (-1, options.negative))
        if codes is not None
        for code in listed(codes)
    ]
    if not all(isinstance(code, str) and key(code) and table.keys.count(key(code)) == 1 for code, _ in wanted):
        return {}
    return {table.keys.index(key(code)): sign for code, sign in wanted}


def _signs_by_name(table: Table) -> dict[int, int]:
    signs = {position: name_sign(table.name(position)) for position in range(min(table.width, MAX_SEARCHED))}
    signs = {position: sign for position, sign in signs.items() if sign}
    return signs if set(signs.values()) == {1, -1} else {}


def _questions(table: Table) -> list[list[int]]:
    """Return the groups of columns whose names differ only in the number of the choice."""
    columns_by_stem: dict[str, list[int]] = {}
    for position, name in enumerate(table.keys[:MAX_SEARCHED]):
        numbered = _NUMBERED_NAME.fullmatch(name)
        if numbered:
            columns_by_stem.setdefault(numbered[1], []).append(position)
    return list(columns_by_stem.values())


def _names(values: Array) -> Array:
    """Return cells as names. An empty text is nobody, and 7.0 is 7, as a column with gaps has it."""
    texts = [cell_text(value) for value in values.tolist()]
    return np.array(["" if plain(text) in MISSING else re.sub(r"^(\d+)\.0$", r"\1", text) for text in texts], object)


def _column_of_people(table: Table, choices: list[int], options: Options, is_certain: bool) -> int | None:
    """Return the column that lists the people who are chosen, or None if those columns hold flags or ratings."""
    chosen = set().union(*(_names(table.column(position).values) for position in choices)) - {"", "0"}
    if len(chosen) < 3 and not is_certain:
        return None
    others = [k for k in range(min(table.width, MAX_SEARCHED)) if k not in choices and not is_frame_index(table, k)]
    people = {position: set(_names(table.column(position).values)) for position in others[:_MAX_PERSON_COLUMNS]}
    if options.source is not None:
        source = locate(table, options.source, "source")
        people = {source: set(_names(table.column(source).values))}
    person = max(people, key=lambda position: len(chosen & people[position]), default=None)
    if person is None or is_certain:
        return person

    n_known = len(chosen & people[person])
    # Counts from 1 to 5 could pass for the first five people, so a fair share of all must be chosen.
    are_people = n_known > len(chosen) / 2 and n_known > len(people[person]) / 3
    # In a list of ties, a second column has the people too.
    n_in_others = [len(names & people[person]) for position, names in people.items() if position != person]
    has_other_end = max(n_in_others, default=0) > len(people[person]) / 2
    # A number may come again where each class has its pupils 1 to 30.
    has_one_row_each = len(people[person]) == len(table.column(person).codes) or len(choices) > 2
    return person if are_people and has_one_row_each and not has_other_end else None


def _unclear_questions(table: Table, first: list[int], second: list[int]) -> UnclearTable:
    def guess(positive: list[int], negative: list[int]) -> Guess:
        condition = f"friends are named in {table.describe(positive)} and foes in {table.describe(negative)}"
        names = [[str(table.name(position)) for position in columns] for columns in (positive, negative)]
        return Guess((condition,), {"positive": names[0], "negative": names[1]})

    return UnclearTable(how_to_read_nominations(), [guess(first, second), guess(second, first)])


def how_to_read_nominations() -> str:
    return (
        "Each row seems to be one person, and then the people whom they named. List the columns of such nominations "
        f"in {argument('positive')} and {argument('negative')}."
    )


def _row_for_each_choice(table: Table, person: int, signs: dict[int, int], options: Options) -> Table:
    """Return the table's rows, each once for every choice that was made, with two more columns: whom, and the sign."""
    people = set(_names(table.column(person).values))
    named = np.column_stack([_names(table.column(k).values)[table.column(k).codes] for k in signs])
    nobody = {"", *({"0"} - people), *map(cell_text, options.missing_codes)}
    rows, choices = np.nonzero(~np.isin(named, list(nobody)))
    whom = Column.of(named[rows, choices])
    strangers = np.array([name for name in whom.values if name not in people], object)
    if len(strangers):
        warn(
            f"Some who are named have no row, such as {some_of(strangers)}. If that is a code for nobody, pass it in "
            f"{argument('missing')}.",
            UserWarning,
        )
    repeated = table.rows(rows)
    added = [whom, Column.of(np.array(["+" if sign > 0 else "-" for sign in signs.values()], object)[choices])]

    @cache
    def column(position: int) -> Column:
        return repeated.column(position) if position < table.width else added[position - table.width]

    def seconds(position: int) -> Array | None:
        return repeated.seconds(position) if position < table.width else None

    return Table([*(table.names or ()), "chosen", "choice"], table.width + 2, column, repeated.where, seconds)
