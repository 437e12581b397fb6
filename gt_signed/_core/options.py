"""Checks for the arguments that many functions share, and the one way that we warn."""

import numbers
import sys
import warnings
from collections.abc import Collection
from importlib import import_module
from types import FrameType, ModuleType
from typing import Any


def whole_number(name: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}.")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def probability(name: str, value: float) -> float:
    if not 0 <= value <= 1:
        raise ValueError(f"{name} is a probability and must lie between 0 and 1, not {value!r}.")
    return float(value)


def positive_number(name: str, value: float) -> float:
    if not value > 0:
        raise ValueError(f"{name} must be greater than 0, not {value!r}.")
    return float(value)


def one_of(name: str, value: Any, choices: Collection[Any]) -> None:
    if value not in list(choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def warn(message: str, category: type[Warning] = RuntimeWarning) -> None:
    """Warn at the user's line, however deep in the package the cause lies."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "gt_signed":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warned(holds: Any, note: str) -> tuple[str, ...]:
    """Warn if something holds, and return the note for a result to keep."""
    if holds:
        warn(note)
    return (note,) * bool(holds)


def optional(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a package that belongs to one of our extras."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.split(".")[0].replace("sklearn", "scikit-learn")
        raise ImportError(
            f"{purpose} needs {package}, which gt_signed's '{extra}' extra brings. "
            f"Run `pip install {package}` or `conda install -c conda-forge {package}`."
        ) from error
