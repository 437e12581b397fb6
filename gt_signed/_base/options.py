"""Checks for the arguments that many functions share, and the one way that we warn.

Each check takes the argument's name in Python. While a command runs, its error names the flag instead.
"""

import inspect
import numbers
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from types import FrameType, ModuleType
from typing import Any

import numpy as np

from .harmless import harmless_lines
from .spelling import argument_name

# The packages that are installed under another name than the one that is imported.
_NAME_TO_INSTALL = {"sklearn": "scikit-learn"}

_collected: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)  # Each thread has its own.


class Usual(int):
    """A default that can be told from the same number when the user passes it."""


def either(**names: Any) -> tuple[str, Any]:
    """Return the name and the value of an argument that has two names, each with a `Usual` default."""
    given = {name: value for name, value in names.items() if not isinstance(value, Usual)}
    if len(given) > 1:
        raise TypeError(f"{' and '.join(f'{name}=' for name in names)} mean the same. Pass only one of them.")
    name, value = next(iter((given or names).items()))
    return name, value if given else int(value)


def unwrapped(value: Any) -> Any:
    """Return the number in an array without dimensions, as the sum or mean of a map's array is. Leave all else."""
    return value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value


def whole_number(name: str, value: object, least: int) -> int:
    """Return the value as an int, if it is a whole number of at least `least`."""
    value = unwrapped(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{argument_name(name)} must be a whole number, not {value!r}.")
    if int(value) < least:
        raise ValueError(f"{argument_name(name)} must be at least {least}, not {value}.")
    return int(value)


def probability(name: str, value: float) -> float:
    """Return the value as a float, if it lies between 0 and 1."""
    if not 0 <= value <= 1:
        raise ValueError(f"{argument_name(name)} is a probability and must lie between 0 and 1, not {value!r}.")
    return float(value)


def positive_number(name: str, value: float) -> float:
    """Return the value as a float, if it is greater than 0."""
    if not value > 0:  # Written this way, the check also refuses NaN.
        raise ValueError(f"{argument_name(name)} must be greater than 0, not {value!r}.")
    return float(value)


def one_of(name: str, value: object, choices: Collection[object]) -> None:
    """Refuse a value that is not among the choices."""
    if value not in list(choices):  # A dict or a set would raise its own error for a value that can't be hashed.
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{argument_name(name)} must be one of {listed}, not {value!r}.")


def warn(message: str, category: type[Warning] = RuntimeWarning) -> None:
    """Warn at the user's line, however deep in the package the cause lies."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and _is_our_code(frame):
        frame = frame.f_back
        level += 1
    message = harmless_lines(message)
    collected = _collected.get()
    if collected is not None:
        collected.append(message)
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Give a list that gets the text of each of our warnings inside this block. They are still shown as usual."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def _is_our_code(frame: FrameType) -> bool:
    module = frame.f_globals.get("__name__", "")
    return _package_of(module) == "gt_signed"


def _package_of(module: str) -> str:
    return module.split(".")[0]


def optional(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module that only one of our extras installs. If it is missing, say what needs it and how to get it."""
    try:
        return import_module(module)
    except ImportError as error:
        imported_name = _package_of(module)
        package = _NAME_TO_INSTALL.get(imported_name, imported_name)
        raise ImportError(
            f"{purpose} needs {package}, which gt_signed's '{extra}' extra brings. "
            f"Run `conda install -c conda-forge {package}` in a conda environment, or else `pip install {package}`."
        ) from error
