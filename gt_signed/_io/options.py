"""The user's choices about how a source is read."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from .._core.spelling import argument
from .errors import MissingKeptColumn, OverLimitError

# A small file can unpack to a huge one, or declare a huge number of vertices. These limits stop it from using up the
# memory, and are far above the size of any public signed network.
MAX_BYTES = 2**30
MAX_VERTICES = 20_000_000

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


def two_mode_advice() -> str:
    """Return the sentence that ends an error about a matrix whose rows don't match its columns."""
    return f"If its rows and columns are different things, such as voters and bills, pass {argument('two_mode', True)}."


@dataclass(frozen=True)
class Options:
    """The arguments of `read`, as the user gave them. None means that the reader should find out by itself."""

    source: Hashable = None
    target: Hashable = None
    sign: OneOrSeveral = None
    positive: OneOrSeveral = None
    negative: OneOrSeveral = None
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

    # The rest are not arguments of `read`.
    # This is 1 or -1 if the source holds ties of that sign alone, and otherwise 0.
    all_signs: int = 0
    is_konect: bool = False  # KONECT's files have the times in their fourth column, whatever those look like.
    has_time_numbers: bool = False  # A graph whose property "time" holds numbers already has its times.
    # Each step of reading adds sentences here that say what it understood. Together they become ``gp.read_as``.
    said: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.time is True or not isinstance(self.time, Hashable):  # True would pass for the position 1.
            raise TypeError(f"{argument('time')} takes one column's name or position, or False, not {self.time!r}.")
        if self.day_first not in (None, True, False):
            raise TypeError(f"{argument('day_first')} takes True or False, not {self.day_first!r}.")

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
