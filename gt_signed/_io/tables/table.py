"""A table of edges, wherever it came from."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .grid import Column, cell_text


@dataclass(frozen=True)
class Table:
    """Columns that are fetched when needed, with their names if they have any."""

    names: "Sequence[Any] | None"
    width: int
    column: Callable[[int], Column]
    where: Callable[[int], str]

    @cached_property
    def keys(self) -> list[str]:
        return [key(name) for name in self.names or []]

    def has_content(self, position: int) -> bool:
        return any(cell_text(value) for value in self.column(position).values[:2])

    def describe(self, positions: Sequence[int]) -> str:
        return ", ".join(str(k) if self.names is None else repr(self.names[k]) for k in positions[:12])


def key(name: Any) -> str:
    """Return the letters and digits of a name, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", cell_text(name)).casefold())
