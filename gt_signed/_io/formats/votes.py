"""The votes in Wikipedia's elections of administrators, in the two layouts of the SNAP collection.

In the first, a vote is a block of lines such as ``SRC:Ada``, ``TGT:Bo`` and ``VOT:-1``. In the second, a line that
starts with U names a candidate, and each line that starts with V is a vote on the last candidate.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

import pandas as pd
from graph_tool import Graph

from ..._base.options import warn
from ..._base.text import counted
from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options
from ..tables.edge_list import from_table
from ..tables.table import frame_table

# The columns, for both layouts: the voter, the candidate, the vote, the election's result, its year, the date of the
# vote and the voter's comment.
_COLUMNS = ("SRC", "TGT", "VOT", "RES", "YEA", "DAT", "TXT")
_FIRST_LAYOUT = re.compile(r"(?m)^SRC:")
_DATE = re.compile(r"(\d\d?):(\d\d),? (\d\d?) ([A-Za-z]{3})[a-z]* (\d{4})")  # As in "10:15, 3 May 2010".
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_Vote: TypeAlias = tuple[int, dict[str, str]]  # The number of its first line, and its cells by column.


def read_votes(data: bytes, options: Options) -> Graph:
    options.refuse("a file of Wikipedia's votes", *ONLY_FOR_TABLES)
    text = as_utf8(data, options.encoding).decode()
    lines = text.split("\n")
    votes = dict(_votes_in_blocks(lines) if _FIRST_LAYOUT.search(text) else _votes_by_election(lines))
    frame = pd.DataFrame(list(votes.values()), index=list(votes), columns=_COLUMNS, dtype=object).fillna("")

    is_anonymous = frame["SRC"] == ""
    if is_anonymous.any():
        n_votes = counted(int(is_anonymous.sum()), "vote")
        warn(f"Skipped {n_votes} without a voter's name, first at line {is_anonymous.idxmax()}.", UserWarning)
        frame = frame[~is_anonymous].copy()
    if frame.empty:
        raise ValueError("The file holds no vote. Check that it was saved or downloaded in full.")

    # People typed some of these dates by hand. One that can't be read becomes empty, and is reported as such.
    frame["DAT"] = pd.to_datetime(frame["DAT"], format="%Y-%m-%d %H:%M:%S", errors="coerce")
    is_too_late = frame["DAT"].dt.year > pd.to_numeric(frame["YEA"], errors="coerce") + 1
    if is_too_late.any() and options.time is not False:
        warn(
            f"Left out the date of {counted(int(is_too_late.sum()), 'vote')}, which lies years after the election, "
            f"first at line {is_too_late.idxmax()}.",
            UserWarning,
        )
        frame["DAT"] = frame["DAT"].mask(is_too_late)
    if options.time is None and frame["DAT"].notna().any():
        options = replace(options, time="DAT")
    if options.sign is None:
        options = replace(options, sign="VOT")
    options = replace(options, source="SRC", target="TGT", two_mode=bool(options.two_mode), na_is_name=True)
    return from_table(frame_table(frame, "line"), options)


def _votes_in_blocks(lines: list[str]) -> Iterator[_Vote]:
    first_line = 0
    cells: dict[str, str] = {}
    for number, line in enumerate(lines, start=1):
        column, _, value = line.partition(":")
        if column == "SRC":
            if cells:
                yield _whole_vote(first_line, cells)
            first_line = number
            cells = {column: value.strip()}
        elif cells and column in _COLUMNS and column not in cells:
            cells[column] = value.strip()
        elif "TXT" in cells and column not in ("TGT", "VOT"):  # A comment may go on for several lines.
            cells["TXT"] = f"{cells['TXT']} {line}".strip()
        elif line.strip() and not line.startswith("#"):
            raise ValueError(f"Malformed row at line {number}: {line!r:.60} belongs to no vote. Mend or remove it.")
    yield _whole_vote(first_line, cells)


def _whole_vote(first_line: int, cells: dict[str, str]) -> _Vote:
    if "TGT" not in cells or "VOT" not in cells:
        raise ValueError(f"The vote at line {first_line} lacks TGT or VOT, so the file may be truncated. Mend it.")
    cells["DAT"] = _iso_date(cells.get("DAT", ""))
    return first_line, cells


def _iso_date(text: str) -> str:
    """Rewrite a date with the year first, or return an empty text if it is no date."""
    date = _DATE.match(text)
    if date is None or date[4].lower() not in _MONTHS:
        return ""
    hour, minute, day, month, year = date.groups()
    return f"{year}-{_MONTHS.index(month.lower()) + 1:02}-{day:0>2} {hour:0>2}:{minute}:00"


def _votes_by_election(lines: list[str]) -> Iterator[_Vote]:
    """Read the second layout, in which people are known by their numbers."""
    election: dict[str, str] = {}
    for number, line in enumerate(lines, start=1):
        if not line.strip() or line.startswith("#"):
            continue
        match line.split():
            case ["E", result]:
                election = {"RES": result}
            case ["T", date, *_]:
                election["YEA"] = date[:4]
            case ["U", candidate, *_]:
                election["TGT"] = candidate
            case ["N" | "T", *_]:  # N says who nominated the candidate.
                pass
            case ["V", vote, voter, *rest] if "TGT" in election:
                yield number, {**election, "SRC": voter, "VOT": vote, "DAT": " ".join(rest[:2])}
            case _:
                raise ValueError(f"Malformed row at line {number}: {line!r:.60} belongs to no election. Mend it.")
