"""The user's choices about how a source is read."""

import math
import numbers
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from .._base.options import unwrapped
from .._base.spelling import Call, argument
from .errors import Guess, MissingKeptColumn, OverLimitError
from .reading import current

# A small file can unpack to a huge one, or declare a huge number of vertices. These limits stop it from using up the
# memory, and are far above the size of any public signed network.
MAX_BYTES = 2**30
MAX_VERTICES = 20_000_000
# A vertex with a tie takes at least a byte of a file, and any vertex takes some 200 bytes of memory. Unless the user
# has set a limit, a file may declare only so many vertices beyond one for each of its bytes.
_SPARE_VERTICES = 1_000_000
MAX_DEPTH = 200  # Parts of a file may lie inside each other this deep. Some libraries crash on many more levels.

# The options that say how to find columns in a table. Other formats refuse them.
ONLY_FOR_TABLES = ("source", "target", "header", "delimiter", "comments")

# A column's name or position, or a cell's value, or a list of those.
OneOrSeveral: TypeAlias = Hashable | Iterable[Hashable]
# For each of some columns, the values that a row must have to be read. The keys are names or positions.
RowFilter: TypeAlias = Mapping[Any, OneOrSeveral]


def listed(given: object) -> list[Any]:
    """Return as a list an argument that may be one value or several. A string is one value."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [given]


def delimiter_guesses() -> list[Guess]:
    """Return the other delimiters that a text file could have."""
    grid = current().grid
    if grid is None or not len(grid):
        return []
    first_row = "".join(grid.row(0))
    names = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", ":": "colons", " ": "blanks"}
    return [
        Guess((f"{name} stand between the cells",), {"delimiter": delimiter})
        for delimiter, name in names.items()
        if delimiter in first_row
    ]


def two_mode_advice() -> str:
    """Return the sentence that ends an error about a matrix whose rows don't match its columns."""
    return f"If its rows and columns are different things, such as voters and bills, pass {argument('two_mode', True)}."


TWO_MODE_MATRIX = Guess(
    ("the rows and the columns are different things, such as voters and bills",),
    {"format": "adjacency", "two_mode": True},
)


@dataclass(frozen=True)
class Options:
    """The arguments of `read`, as the user gave them. None means that the reader should find out by itself."""

    source: Hashable = None
    target: Hashable = None
    sign: OneOrSeveral = None
    positive: OneOrSeveral = None
    negative: OneOrSeveral = None
    missing: OneOrSeveral = None  # An empty list means that no value is a code for a missing answer.
    midpoint: float | None = None
    directed: bool | None = None
    header: bool | None = None
    delimiter: str | None = None
    comments: str | None = None
    encoding: str | None = None
    max_vertices: int = MAX_VERTICES
    format: str | None = None
    member: str | None = None
    max_bytes: int = MAX_BYTES
    two_mode: bool | None = None
    where: RowFilter | None = None
    keep: OneOrSeveral = None
    time: Hashable = None  # False means that no times are wanted.
    day_first: bool | None = None
    negative_member: str | None = None

    # The rest are not arguments of `read`.
    # This is 1 or -1 if the source holds ties of that sign alone, and otherwise 0.
    all_signs: int = 0
    file_size: int | None = None  # In bytes, if the source is a file.
    is_konect: bool = False  # KONECT's files have the times in their fourth column, whatever those look like.
    has_time_numbers: bool = False  # A graph whose property "time" holds numbers already has its times.
    # Whether the cell NA is a name, if the source's quotes or types show that. Otherwise the other names decide.
    na_is_name: bool | None = None
    quoted_names: tuple[str, ...] = ()  # Other words for a missing value that stand only in quotes.
    doubts_na: bool = False  # Whether even the numbers have quotes, so that those around NA say little.

    @classmethod
    def given_in(cls, call: Call) -> "Options":
        """Return the options among the arguments of a call, which have the same names."""
        names = [each.name for each in fields(cls) if each.name in call.arguments]
        return cls(**{name: unwrapped(call.arguments[name]) for name in names})

    def __post_init__(self) -> None:
        if self.time is True or not isinstance(self.time, Hashable):  # True would pass for the position 1.
            raise TypeError(f"{argument('time')} takes one column's name or position, or False, not {self.time!r}.")
        if self.day_first not in (None, True, False):
            raise TypeError(f"{argument('day_first')} takes True or False, not {self.day_first!r}.")
        if self.midpoint is not None:
            self._check_midpoint(self.midpoint)

    def _check_midpoint(self, midpoint: object) -> None:
        if isinstance(midpoint, bool) or not isinstance(midpoint, numbers.Real):
            raise TypeError(f"{argument('midpoint')} takes the number that is neutral, not {midpoint!r}.")
        if not math.isfinite(midpoint):
            raise ValueError(f"{argument('midpoint')} takes a finite number, not {midpoint!r}.")
        if self.has_codes:
            raise ValueError(
                f"{argument('midpoint')} gives every rating its sign, so leave out {argument('positive')} and "
                f"{argument('negative')}."
            )

    @property
    def missing_codes(self) -> list[Any]:
        """The values that stand for a missing answer."""
        return [] if self.missing is None else listed(self.missing)

    @property
    def names_time(self) -> bool:
        """Whether the user said which column holds the times."""
        return self.time is not None and self.time is not False

    @property
    def has_codes(self) -> bool:
        """Whether the user said which values stand for a sign."""
        return self.positive is not None or self.negative is not None

    @property
    def columns(self) -> list[OneOrSeveral]:
        """The columns that the user named as the source, the target or the sign."""
        return [column for column in (self.source, self.target, self.sign) if column is not None]

    @property
    def kept(self) -> list[Hashable]:
        """The columns that should become edge maps."""
        return [] if self.keep is None else listed(self.keep)

    def refuse(self, kind: str, *names: str) -> None:
        """Raise an error if the user gave any of the named options, which have no effect on this kind of source."""
        given = [argument(name) for name in names if getattr(self, name) is not None]
        if not given:
            return
        message = f"This is {kind}, to which {' and '.join(given)} can't apply. Leave that out."
        if "keep" in names and self.keep is not None:
            raise MissingKeptColumn(message)
        raise ValueError(message)

    def check_vertices(self, declared: int) -> None:
        """Raise an error if a source declares too many vertices. Call this before making room for them."""
        if declared > self.max_vertices:
            raise OverLimitError(
                f"It declares {declared:,} vertices, over the limit of {self.max_vertices:,}. "
                f"If that is right, raise {argument('max_vertices')}."
            )
        if self.file_size is None or self.max_vertices != MAX_VERTICES:
            return
        if declared > self.file_size + _SPARE_VERTICES:
            raise OverLimitError(
                f"It declares {declared:,} vertices in only {self.file_size:,} bytes, so most of them can have no tie, "
                f"and they would only fill the memory. If that is right, pass {argument('max_vertices', declared + 1)}."
            )
