"""The errors of reading that code must tell apart, and how an error comes to name its file."""

from .._core.files import PathLike


class OverLimitError(ValueError):
    """A source is larger than `max_bytes` or `max_vertices` allows. It need not be damaged."""


class MissingKeptColumn(ValueError):
    """``keep=`` names a column that the table lacks, or the source is of a kind that has no columns to keep."""


class NoNegativeValue(ValueError):
    """The signs are numbers of which none is negative, so they were taken for codes."""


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
