"""The user's say in how a source is read."""

from dataclasses import dataclass
from typing import Any

MAX_BYTES = 2**30
MAX_VERTICES = 20_000_000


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

    @property
    def has_codes(self) -> bool:
        return self.positive is not None or self.negative is not None

    @property
    def columns(self) -> list[Any]:
        return [column for column in (self.source, self.target, self.sign) if column is not None]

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
