"""The progress bar."""

import sys
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from tqdm import tqdm as ProgressBar

# A function that is told how much more of the work is done. It usually moves a progress bar.
Advance: TypeAlias = Callable[[float], object]

_SECONDS_BEFORE_BAR = 0.5  # Work that ends sooner shows no bar, unless the user asked for one.
_BAR_FORMAT = "{l_bar}{bar}| {n:.0f}/{total:.0f} {unit} [{elapsed}<{remaining}]"


def ignore(_done: float) -> None:
    """Do nothing. This is the `Advance` of work that nobody watches."""


def progress_bar(
    total: int, done: int, label: str, progress: bool | None, unit: str = "samples", slow: bool = False
) -> "ProgressBar":
    """Return a bar that counts units of work, and also takes fractions of a unit.

    `progress` is the user's argument. With None, the bar shows only if someone is watching, and vanishes at the end.
    For `slow` work it shows at once.
    """
    shown = _someone_is_watching() if progress is None else progress
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # In a notebook without widgets tqdm complains, and then does fine with text.
        from tqdm.auto import tqdm
    return tqdm(
        total=total,
        initial=done,
        desc=label,
        disable=not shown,
        delay=0 if progress or slow else _SECONDS_BEFORE_BAR,
        leave=bool(progress),
        miniters=0,  # However small a step is, it may redraw the bar.
        smoothing=0,  # The time that is left is estimated from the mean speed of the whole run.
        bar_format=_BAR_FORMAT,
        unit=unit,
    )


def _someone_is_watching() -> bool:
    in_notebook = "ipykernel" in sys.modules
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())
