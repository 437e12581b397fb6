"""The only place that knows how the first release ordered the fields of `Significance` and `NullTest`.

Later releases have another order, and `NullTest` has gained `network`. A call that was written for either works.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

import pandas as pd

Class = TypeVar("Class", bound=type)
Arguments = tuple[object, ...]
Keywords = dict[str, object]

_SIGNIFICANCE_ORDER = ("table", "samples", "seed", "settings", "network", "versions", "ess", "overlaps", "notes")
_NULL_TEST_ORDER = (
    "observed",
    "mean",
    "std",
    "z",
    "p_value",
    "samples",
    "seed",
    "settings",
    "versions",
    "ess",
    "notes",
)


def first_significance(arguments: Arguments, keywords: Keywords) -> Keywords | None:
    """Return the arguments by name if the call has the first release's order, and otherwise None.

    In that order the samples come second. Today they come first, and a seed comes second.
    """
    samples_come_second = len(arguments) > 1 and isinstance(arguments[1], pd.DataFrame)
    only_table_by_position = len(arguments) == 1 and "samples" in keywords
    if samples_come_second or only_table_by_position:
        return dict(zip(_SIGNIFICANCE_ORDER[: len(arguments)], arguments, strict=True))
    return None


def first_null_test(arguments: Arguments, keywords: Keywords) -> Keywords | None:
    """Likewise. A call for the first release has one argument fewer, since it lacks `network`."""
    if "network" in keywords or len(arguments) + len(keywords) != len(_NULL_TEST_ORDER):
        return None
    return dict(zip(_NULL_TEST_ORDER, arguments, strict=False), network={})


def also_accepts(first_release: Callable[[Arguments, Keywords], Keywords | None]) -> Callable[[Class], Class]:
    """Return a decorator that lets a class take the calls that `first_release` recognises."""

    def decorate(cls: Any) -> Any:
        current_init = cls.__init__

        @functools.wraps(current_init)
        def init(self: object, *arguments: object, **keywords: object) -> None:
            named = first_release(arguments, keywords)
            if named is None:
                current_init(self, *arguments, **keywords)
            else:
                current_init(self, **named, **keywords)

        cls.__init__ = init
        return cls

    return decorate
