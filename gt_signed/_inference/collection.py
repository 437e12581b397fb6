"""The base of the results that hold a test of patterns for each of several names."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

import pandas as pd

from .patterns import PatternTest
from .result import Result, spreadsheet_of

Name = TypeVar("Name", bound=Hashable)
Member = TypeVar("Member", bound=PatternTest)


@dataclass(frozen=True, repr=False, eq=False)
class Collection(Result, Mapping[Name, Member]):
    """A mapping from names to results. `in`, `len`, `keys`, `items` and the rest work as on a dict."""

    results: dict[Name, Member]

    _level = ""  # What the names are names of.

    # A mapping would compare its contents and have no hash. Like all other results, these equal only themselves.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __getitem__(self, name: Name) -> Member:
        return self.results[name]

    def __iter__(self) -> Iterator[Name]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    @property
    def table(self) -> pd.DataFrame:
        """All the tables as one, indexed by name and pattern."""
        return self._stacked(lambda result: result.table)

    @property
    def samples(self) -> pd.DataFrame:
        """All the samples, indexed by name and sample."""
        return self._stacked(lambda result: result.samples)

    @property
    def seed(self) -> int:
        """Passed as `rng`, it repeats the run."""
        return self._first.seed

    @property
    def _first(self) -> Member:
        return next(iter(self.values()))

    def _spreadsheet(self) -> pd.DataFrame:
        return self._stacked(spreadsheet_of)

    def _stacked(self, table_of: Callable[[Member], pd.DataFrame]) -> pd.DataFrame:
        # Stack by position and put the names in afterwards, since pandas would take a tuple for several levels.
        tables = [table_of(result) for result in self.values()]
        stacked = pd.concat(tables, keys=range(len(tables)), names=[self._level])
        names = pd.Index(list(self), tupleize_cols=False)
        return stacked.set_axis(stacked.index.set_levels([names, stacked.index.levels[1]]))
