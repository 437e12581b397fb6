"""The times of ties, and the periods that they fall into.

``ep.time`` holds a number for each edge, or NaN where the time is missing. A date is held as the seconds since the
start of 1970 in UTC, which is also called a Unix time. Other times, such as years and waves, are held as given.

Times are floats, unless they are too long for that. Nanoseconds since 1970 have 19 digits and a float holds 16, so such
times stay whole numbers, or long doubles if some are missing.
"""

import logging

import numpy as np
from graph_tool import EdgePropertyMap, Graph

from .._base.dates import compact_hours
from .._base.options import one_of, whole_number
from .._base.spelling import argument
from .._base.text import counted
from .._numerics.arrays import Array
from .edges import Edges
from .guard import layout_of
from .maps import edge_map, edge_values, find_map

log = logging.getLogger("gt_signed")

EXACT_LIMIT = 2**53  # A float holds every whole number below this, which has 16 digits.
NO_PERIOD = -1  # The period number of an edge without a time.
CALENDAR_PERIODS = ("year", "quarter", "month", "week", "day", "hour")

_DATED = "time_is_date"  # This graph property is true if a reader made ``ep.time`` from dates.
_DISPLACED = "original_time"  # The new name of an edge map that was called "time", and doesn't hold the times.

_DAY = 86_400  # In seconds.
_YEARS = (1000, 3000)
# These are 1973 and 2286 as Unix times. Dates that are written as 20201231 lie below, and milliseconds lie above.
_UNIX_TIMES = (1e8, 1e10)
# The start of the year 1 and the end of the year 9999, in seconds.
_CALENDAR = (-62_135_596_800, 253_402_300_800)
_NUMPY_UNIT = {"year": "Y", "quarter": "M", "month": "M", "week": "D", "day": "D", "hour": "h"}


def periods(g: Graph, time: EdgePropertyMap | str = "time", *, by: int | str = 8) -> EdgePropertyMap:
    """Return the period of time that each edge falls into.

    Parameters
    ----------
    g : Graph
        Any graph or view.
    time : EdgePropertyMap or str, default "time"
        The times, as a map of numbers or its name.
    by : int or {"year", "quarter", "month", "week", "day", "hour"}, default 8
        A number asks for so many periods, with about equally many edges in each. Equal times stay together, so there
        may be fewer periods. If there are no more than `by` different times, each is a period. A word asks for the
        periods of the calendar, in UTC.

    Returns
    -------
    EdgePropertyMap
        A map for `split` or ``layers=``, whose values sort in the order of time. Equally full periods are numbered
        from 0. Those of the calendar read like ``2011``, ``"2011-Q1"``, ``"2011-03"``, ``"2011-W09"`` (an ISO week),
        ``"2011-03-04"`` and ``"2011-03-04 13:00"``. An edge without a time gets NaN or an empty text, and the number of
        such edges is logged.

    See Also
    --------
    split : Cuts a graph into a view for each period.
    read : Reads the times from a file.

    Notes
    -----
    The calendar needs to know what the numbers mean. They are seconds if they were read from dates, or if the largest
    lies between 1e8 and 1e10, as Unix times from 1973 on do. They are years if all lie between 1000 and 3000, and then
    only ``by="year"`` applies. Other numbers, such as waves, have no place in the calendar and are refused.

    Examples
    --------
    >>> dates = ["2011-03-04", "2011-03-30", "2012-01-15"]
    >>> g = gs.from_pandas(pd.DataFrame({"source": list("aab"), "target": list("bcc"), "sign": -1, "date": dates}))
    >>> {month: view.num_edges() for month, view in gs.split(g, gs.periods(g, by="month")).items()}
    {'2011-03': 2, '2012-01': 1}
    """
    _time_map(g, time)  # This also refuses a `g` that is no graph.
    edges = layout_of(g)
    times = edge_times(g, edges, time)
    period = period_numbers(g, times, by)
    is_missing = period == NO_PERIOD
    if is_missing.any():
        log.warning(f"No period holds the {counted(int(is_missing.sum()), 'edge')} without a time.")
    if not isinstance(by, str):
        return _number_map(g, edges, period, is_missing)

    # These starts stand in the order of the period numbers.
    starts = np.unique(_calendar_starts(g, times[~is_missing], by))
    if by == "year":
        years = np.append(starts.astype(np.int64) + 1970, NO_PERIOD)
        return _number_map(g, edges, years[period], is_missing)
    names = [_period_name(start, by) for start in starts]
    texts = np.array([*names, ""], object)  # `NO_PERIOD` picks the last one.
    return edge_map(g, edges, texts[period], "string")


def _number_map(g: Graph, edges: Edges, values: Array, is_missing: Array) -> EdgePropertyMap:
    """Return a map of whole numbers, or of floats if some must be NaN."""
    if is_missing.any():
        return edge_map(g, edges, np.where(is_missing, np.nan, values), "double")
    return edge_map(g, edges, values, "int64_t")


def period_numbers(g: Graph, times: Array, by: int | str, name: str = "by") -> Array:
    """Return the period of each time, numbered from 0 in order of time and without gaps. NaN gets `NO_PERIOD`.

    Errors call the argument `by` by this `name`.
    """
    is_known = ~np.isnan(times)
    if isinstance(by, str):
        one_of(name, by, CALENDAR_PERIODS)
        groups = _calendar_starts(g, times[is_known], by, name)
    else:
        groups = _equally_full_groups(times[is_known], whole_number(name, by, 1))
    period = np.full(len(times), NO_PERIOD, np.int64)
    _, period[is_known] = np.unique(groups, return_inverse=True)
    return period


def _equally_full_groups(times: Array, n_groups: int) -> Array:
    """Line the times up, and cut the line into equal parts. A run of equal times goes where its middle lies."""
    _, run_of_time, run_lengths = np.unique(times, return_inverse=True, return_counts=True)
    if len(run_lengths) <= n_groups:
        return run_of_time
    middles = np.cumsum(run_lengths) - run_lengths / 2
    group_of_run = np.floor(middles * n_groups / len(times))
    return np.asarray(group_of_run[run_of_time])


def _calendar_starts(g: Graph, times: Array, by: str, name: str = "by") -> Array:
    """Return the start of the calendar period of each time, as a numpy date. No time may be missing."""
    if len(times) and not are_dates(g, times):
        _check_years(times, by, name)
        return (np.floor(times).astype(np.int64) - 1970).astype("datetime64[Y]")

    moments = np.floor(times).astype(np.int64).astype("datetime64[s]")
    starts = moments.astype(f"datetime64[{_NUMPY_UNIT[by]}]")
    since_1970 = starts.astype(np.int64)
    if by == "quarter":
        return starts - since_1970 % 3
    if by == "week":
        return starts - (since_1970 + 3) % 7  # 1970 began on a Thursday, three days after the start of its week.
    return starts


def _check_years(times: Array, by: str, name: str) -> None:
    """Refuse times that are no dates, unless they are years and years are asked for."""
    are_years = _YEARS[0] <= times.min() and times.max() < _YEARS[1]
    if not are_years:
        raise ValueError(
            f"{name}={by!r} needs dates, Unix times in seconds or years, and these times run from "
            f"{_number_text(times.min())} to {_number_text(times.max())}. Give {name}= a number of periods, or write "
            "the times as dates such as 2020-12-31."
        )
    if by != "year":
        raise ValueError(f"The times are years, which don't say the {by}. Pass {name}='year', or a number of periods.")


def _period_name(start: np.datetime64, by: str) -> str:
    if by == "quarter":
        first_day = start.item()
        return f"{first_day.year:04}-Q{first_day.month // 3 + 1}"
    if by == "week":
        year, week, _ = start.item().isocalendar()
        return f"{year:04}-W{week:02}"
    if by == "hour":
        return f"{start}:00".replace("T", " ")
    return str(start)


def look_like_unix_times(times: Array) -> bool:
    """Say whether numbers have the size of Unix times in seconds. There must be at least one, and none may be NaN."""
    return bool(_UNIX_TIMES[0] <= np.abs(times).max() < _UNIX_TIMES[1])


def are_dates(g: Graph, times: Array) -> bool:
    """Say whether some times of a graph are seconds since 1970. There must be at least one, and none may be NaN."""
    if times.min() < _CALENDAR[0] or times.max() >= _CALENDAR[1]:
        return False
    # The graph's record is about ``ep.time``. Years or waves in another map must not pass for the first day of 1970.
    are_small = 0 < np.abs(times).max() < _DAY
    if read_from_dates(g) and not are_small:
        return True
    # A data frame doesn't carry the record. But only dates would all be whole days.
    are_whole_days = times.any() and not (times % _DAY).any()
    return bool(are_whole_days) or look_like_unix_times(times)


def time_label(g: Graph, value: float) -> str:
    """Show one time as a person would: a date as its day in UTC, and any other time as its number."""
    if np.isnan(value):
        return "no time"
    if are_dates(g, np.array([value], float)):
        return str(np.datetime64(int(np.floor(value)), "s").astype("datetime64[D]"))
    return _number_text(value)


def _number_text(value: float) -> str:
    if abs(value) > EXACT_LIMIT and not isinstance(value, float):
        return str(int(value))
    return f"{value:.15g}"  # A float holds 15 digits for certain.


def has_time_map(g: Graph) -> bool:
    """Say whether ``ep.time`` exists and holds numbers, be they all NaN."""
    return "time" in g.ep and _holds_numbers(g.ep["time"])


def has_times(g: Graph) -> bool:
    """Say whether any visible edge has a time in ``ep.time``."""
    if not has_time_map(g):
        return False
    return not np.isnan(edge_values(g, layout_of(g), g.ep["time"])).all()


def _holds_numbers(values: EdgePropertyMap) -> bool:
    return values.a is not None and values.value_type() != "bool"


def edge_times(g: Graph, edges: Edges, time: EdgePropertyMap | str) -> Array:
    """Return the time of each of the edges, which is NaN if it is missing."""
    times = as_times(edge_values(g, edges, _time_map(g, time)))
    if np.isinf(times).any():
        raise ValueError("Some times are infinite. Give those edges a time, or NaN if they have none.")
    hours = None if read_from_dates(g) else compact_hours(times)
    return times if hours is None else hours


def as_times(numbers: Array) -> Array:
    """Return numbers as floats, unless that could make two of them equal."""
    is_wider_than_float = numbers.dtype.kind in "iu" or numbers.dtype.itemsize > 8
    if is_wider_than_float and (np.abs(numbers) > EXACT_LIMIT).any():
        return numbers
    return numbers.astype(float)


def _time_map(g: Graph, time: EdgePropertyMap | str) -> EdgePropertyMap:
    """Return the map of times that the user passed or named."""
    if isinstance(g, Graph) and isinstance(time, str) and time not in g.ep:
        names = ", ".join(map(repr, sorted(g.ep.keys()))) or "none"
        raise ValueError(
            f"The graph has no edge property {time!r} (it has {names}). Name the column of times with "
            f"{argument('time')} when you read the network. They are then in ep.time, which simplify keeps."
        )
    time_map = find_map(g, time, "e", "time")
    if not _holds_numbers(time_map):
        raise TypeError(
            f"Times must be numbers, and this map holds {time_map.value_type()}. Name their column with "
            f"{argument('time')} when you read the network, which turns dates into numbers in ep.time."
        )
    return time_map


def read_from_dates(g: Graph) -> bool:
    """Say whether a reader made ``ep.time`` from dates."""
    return bool(g.gp.get(_DATED))


def record_times(g: Graph, times: EdgePropertyMap, from_dates: bool) -> None:
    """Make a map ``ep.time``. A map of that name stays if it holds the same numbers, and is otherwise renamed."""
    if has_time_map(g) and np.array_equal(g.ep["time"].fa, times.fa, equal_nan=True):
        from_dates = from_dates or read_from_dates(g)
    else:
        set_times_aside(g)
        g.ep["time"] = times
    if from_dates:
        g.gp[_DATED] = g.new_gp("bool", True)


def set_times_aside(g: Graph) -> None:
    """Rename the edge map that is called "time", if there is one, so that nothing takes it for the times."""
    if "time" in g.ep:
        g.ep[_DISPLACED] = g.ep["time"]
        del g.ep["time"]
    if _DATED in g.gp:
        del g.gp[_DATED]
