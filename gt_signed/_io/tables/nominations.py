"""A survey with a row for each person and a column for each choice, such as like1, like2 and dislike1."""

import re
from dataclasses import replace
from functools import cache

import numpy as np

from ..._base.options import warn
from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..errors import Guess, UnclearTable
from ..options import Options, listed
from ..reading import say
from .columns import TARGET_NAMES, columns_named, label_of, locate
from .ends import MAX_SEARCHED, is_frame_index
from .grid import Column, cell_text
from .numerals import MISSING, any_number, plain
from .signs import some_of
from .table import Table, key
from .words import name_sign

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
    people = _columns_of_people(table, choices, options)
    if not given and not (people and _is_clearly_survey(table, people[0], choices, are_named=bool(signs))):
        return None
    if len(people) != 1:
        raise UnclearTable(
            f"It is not clear which column says who made the nominations. Name it with {argument('source')}.",
            [
                Guess((f"the people are in column {table.describe([k])}",), {"source": label_of(table, k)})
                for k in people
            ],
        )
    if not signs:
        raise _unclear_questions(table, *by_question)

    [person] = people
    _say_columns(table, person, signs, options)
    long = _row_for_each_choice(table, person, signs, options)
    by_columns = replace(options, source=person, target=table.width, sign=table.width + 1, two_mode=False)
    return long, replace(by_columns, positive=None, negative=None, missing=None)


def _say_columns(table: Table, person: int, signs: dict[int, int], options: Options) -> None:
    positive = table.describe([position for position in signs if signs[position] > 0]) or "no column"
    negative = table.describe([position for position in signs if signs[position] < 0]) or "no column"
    say(f"Each row is one person, with friends in {positive} and foes in {negative}.")
    codes, names = table.column(person)
    if len(names) < len(codes) and not options.kept and options.where is None:
        warn(
            f"Some names in column {table.describe([person])} have several rows, and each was taken for one person. "
            f"If they are in different classes or waves, pass that column in {argument('keep')}, and split by it.",
            UserWarning,
        )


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
    # Beside like1 and dislike1, a column that is just called "trust" is another question.
    numbered = {position: sign for position, sign in signs.items() if _NUMBERED_NAME.fullmatch(table.keys[position])}
    return next((found for found in (numbered, signs) if set(found.values()) == {1, -1}), {})


def _questions(table: Table) -> list[list[int]]:
    """Return the groups of columns whose names differ only in the number of the choice."""
    columns_by_stem: dict[str, list[int]] = {}
    for position, name in enumerate(table.keys[:MAX_SEARCHED]):
        numbered = _NUMBERED_NAME.fullmatch(name)
        if numbered:
            columns_by_stem.setdefault(numbered[1], []).append(position)
    return list(columns_by_stem.values())


def _names(table: Table, position: int) -> Array:
    """Return a column's distinct cells as names. 7.0 is 7, as a column with gaps has it."""
    texts = [cell_text(value) for value in table.column(position).values.tolist()]
    return np.array([re.sub(r"^(\d+)\.0$", r"\1", text) for text in texts], object)


def _chosen_in(table: Table, choices: list[int]) -> set[str]:
    return {
        name for position in choices for name in _names(table, position) if name != "0" and plain(name) not in MISSING
    }


def _columns_of_people(table: Table, choices: list[int], options: Options) -> list[int]:
    """Return the columns that list most of those who are chosen. Of two that say the same, only the first counts."""
    if options.source is not None:
        return [locate(table, options.source, "source")]
    chosen = _chosen_in(table, choices)
    others = [k for k in range(min(table.width, MAX_SEARCHED)) if k not in choices and not is_frame_index(table, k)]
    n_known = {position: len(chosen.intersection(_names(table, position))) for position in others}
    most = max(n_known.values(), default=0)
    best = [position for position in others if n_known[position] == most > len(chosen) / 2]
    return list({tuple(table.column(position).texts()): position for position in reversed(best)}.values())[::-1]


def _is_clearly_survey(table: Table, person: int, choices: list[int], are_named: bool) -> bool:
    """Whether columns that the user didn't list hold people, and not flags, counts or ratings."""
    people = set(_names(table, person))
    n_known = len(_chosen_in(table, choices) & people)
    # Counts from 1 to 5 could pass for the first five people, so a fair share of all must be chosen.
    if n_known < 3 or n_known <= len(people) / 3:
        return False
    for position in choices:
        chosen = _chosen_in(table, [position])
        if len(chosen & people) < len(chosen) / 2:
            return False
    if not are_named:
        return person < min(choices) and len(people) == len(table.column(person).codes)
    # "likes" and "dislikes" may well count something, unless they hold words.
    are_numbered = all(_NUMBERED_NAME.fullmatch(table.keys[position]) for position in choices)
    return are_numbered or not any_number(list(people))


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
    people = set(_names(table, person))
    named = np.column_stack([_names(table, position)[table.column(position).codes] for position in signs])
    # Namibia and a person called Nan have rows of their own.
    stand_ins = {name for name in set(named.ravel()) - people if name == "0" or plain(name) in MISSING}
    nobody = {"", *stand_ins, *map(cell_text, options.missing_codes)}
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
