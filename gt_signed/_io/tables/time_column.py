"""Which column of a table holds the times of its ties.

If the user names a column that can't be read, that is an error. If we found the column ourselves, it is only a warning,
because the network can be used without its times.
"""

import numpy as np

from ..._base.dates import match_date
from ..._base.options import warn
from ..._base.spelling import argument
from ..._base.text import counted
from ..._graph.times import look_like_unix_times
from ..._numerics.arrays import Array
from ..options import Options
from ..reading import say
from .columns import locate
from .numerals import numbers, plain
from .signs import Signs
from .table import Table
from .time_cells import Times, UnreadableTimes, column_times

# The usual names, best first. Beside a date, a column called "time" tends to hold only the time of day.
TIME_NAMES = ("timestamp", "datetime", "date", "time", "year", "wave")

_FOURTH = 3  # In the files of SNAP and KONECT, the time follows the source, the target and the sign.
_SAMPLE_SIZE = 100  # So many distinct values are enough to show what a column holds.


def with_times(signs: Signs, table: Table, whole: Table, used: list[int], options: Options) -> Signs:
    """Add the times of the rows to their signs, if the table has any.

    `used` are the columns of the ends and the signs. `whole` also has the rows that ``where=`` has left out.
    """
    if options.time is False:
        return signs
    if options.names_time:
        position: int | None = locate(table, options.time, "time")
    else:
        position = _found_column(table, used, signs, options)
    if position is None:
        return signs

    column = f"column {table.describe([position])}"
    try:
        times = column_times(table, whole, position, options.day_first)
    except UnreadableTimes as error:
        if options.names_time:
            raise ValueError(f"The times in {column} can't be read. {error}") from None
        warn(
            f"Read the ties without the times in {column}. {error} "
            f"If you need no times, pass {argument('time', False)}.",
            UserWarning,
        )
        return signs

    if len(times.values) and np.isnan(times.values).all():
        if options.names_time:
            raise ValueError(f"There is no time in {column}. Give {argument('time')} another column, or leave it out.")
        return signs
    _say_times(times, column, signs.sign != 0)
    return signs._replace(times=times)


def _found_column(table: Table, used: list[int], signs: Signs, options: Options) -> int | None:
    """Return the column that seems to hold the times, or None."""
    if table.names is None:
        is_usual_layout = used == list(range(_FOURTH)) and table.width > _FOURTH
        if is_usual_layout and (options.is_konect or _looks_like_dates(table.column(_FOURTH).values)):
            return _FOURTH
        return None

    unused = [position for position in range(table.width) if position not in used]
    if "time" in signs.kept:
        # The user wants that column as ``ep.time``, just as it is. So no other column can take its place.
        if signs.kept["time"].dtype == object:
            say(f"Column 'time' was kept as text. To read it as times, pass {argument('time', 'time')}.")
            return None
        unused = [position for position in unused if table.name(position) == "time"]

    for position in unused:
        if options.has_time_numbers and table.name(position) == "time":
            return position
    return column_named_for_times(table, unused)


def column_named_for_times(table: Table, unused: list[int]) -> int | None:
    """Return the unused column that has the best of the usual names for times and is not empty, or None."""
    candidates = [position for name in TIME_NAMES for position in unused if table.keys[position] == name]
    for position in candidates:
        if table.seconds(position) is not None or table.has_content(position):
            return position
    return None


def _looks_like_dates(cells: Array) -> bool:
    """Whether a column without a name starts with dates or Unix times. Other numbers could be anything."""
    sample = cells[:_SAMPLE_SIZE]
    if sample.dtype == object and any(match_date(plain(cell)) for cell in sample):
        return True
    values = numbers(sample)
    values = values[~np.isnan(values)]
    return len(values) > 0 and look_like_unix_times(values) and look_like_unix_times(np.median(values, keepdims=True))


def _say_times(times: Times, column: str, is_edge: Array) -> None:
    kind = "dates" if times.from_dates else "numbers"
    say(f"Times are in {column}, and were read as {kind}.")
    n_missing = int(np.isnan(times.values[is_edge]).sum())
    if n_missing:
        sentence = f"The time is missing in {column} for {counted(n_missing, 'tie')}."
        say(sentence)
        warn(f"{sentence} Such ties stay in the network, with NaN in ep.time.", UserWarning)
