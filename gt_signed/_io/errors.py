"""The errors of reading that code must tell apart, and how an error comes to name its file."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from .._base.files import PathLike


class OverLimitError(ValueError):
    """A source is larger than `max_bytes` or `max_vertices` allows. It need not be damaged."""


class TooLargeToRead(MemoryError):
    """The memory ran out while a file was read. The message names the file and the cure."""


class MissingKeptColumn(ValueError):
    """``keep=`` names a column that the table lacks, or the source is of a kind that has no columns to keep."""

    column: object = None  # The one that is lacking, or None for such a source.


class Guess(NamedTuple):
    """One way to settle a doubt. It becomes advice only after it has been tried on the file."""

    conditions: tuple[str, ...]  # What must be true for it to be right. Each can follow the word "if".
    changes: Mapping[str, Any]  # The arguments of `read` to add.

    def followed_by(self, later: "Guess") -> "Guess":
        return Guess((*self.conditions, *later.conditions), {**self.changes, **later.changes})


class UnclearTable(ValueError):
    """A table can't be read without the user's help.

    `about_columns` says that the cause could be a wrong choice of the columns for the ends or the signs.
    """

    def __init__(self, message: str, guesses: Iterable[Guess] = (), about_columns: bool = False) -> None:
        super().__init__(message)
        self.guesses = list(guesses)
        self.about_columns = about_columns


class NoNegativeValue(UnclearTable):
    """The signs are numbers of which none is negative, so they were taken for codes."""


class ExplainedError(ValueError):
    """An error of several lines. Below its cause stand the table's first rows, and the advice that worked."""

    cause: ValueError  # The error of the step that failed.


class ExplainedWarning(UserWarning):
    """A warning of several lines, like those of `ExplainedError`."""


def with_path(error: ValueError, path: PathLike) -> ValueError:
    """Return the error with the path of the file that caused it in front of its message."""
    return with_message(error, f"{path}: {error}")


def with_message(error: ValueError, message: str) -> ValueError:
    """Return the error with another message.

    An error of one of our own classes keeps its class, so that a caller can still catch it by type. Any other becomes
    a plain `ValueError`, because a class such as `UnicodeDecodeError` builds its message from several fields.
    """
    is_ours = type(error).__module__.startswith("gt_signed.")
    has_plain_message = error.args == (str(error),)
    if is_ours and has_plain_message:
        error.args = (message,)
        return error
    return ValueError(message)
