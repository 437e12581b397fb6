"""The user's say in how a source is read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

MAX_BYTES = 2**30
MAX_VERTICES = 20_000_000
ONLY_FOR_TABLES = ("source", "target", "header", "delimiter", "comments")


def listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


@dataclass(frozen=True)
class Options:
    source: Any = None
    target: Any = None
    sign: Any = None
    positive: Any = None
    negative: Any = None
    directed: "bool | None" = None
    header: "bool | None" = None
    delimiter: "str | None" = None
    comments: "str | None" = None
    encoding: "str | None" = None
    max_vertices: int = MAX_VERTICES
    format: "str | None" = None  # As the user gave it.
    member: "str | None" = None
    max_bytes: int = MAX_BYTES
    two_mode: "bool | None" = None
    where: "Mapping[Any, Any] | None" = None
    keep: Any = None
    all_signs: int = 0  # 1 or -1 if the source holds ties of that sign alone.
    said: list[str] = field(default_factory=list)  # What was understood, for `gp.read_as`.

    @property
    def has_codes(self) -> bool:
        return self.positive is not None or self.negative is not None

    @property
    def columns(self) -> list[Any]:
        return [column for column in (self.source, self.target, self.sign) if column is not None]

    @property
    def kept(self) -> list[Any]:
        return [] if self.keep is None else listed(self.keep)

    def refuse(self, kind: str, *names: str) -> None:
        """Refuse the options that would have no effect on this kind of source."""
        if given := [f"{name}=" for name in names if getattr(self, name) is not None]:
            raise ValueError(f"This is {kind}, to which {' and '.join(given)} can't apply. Leave that out.")

    def check_vertices(self, declared: int) -> None:
        if declared > self.max_vertices:
            raise ValueError(
                f"It declares {declared:,} vertices, over the limit of {self.max_vertices:,}. "
                "If that is right, raise max_vertices=."
            )
