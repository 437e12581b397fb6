"""How a message names an argument: as ``header=False`` to a caller in Python, and as ``--no-header`` in a shell.

A message asks for the spelling while it is being written. Nothing rewrites a finished message, since that would also
rewrite the user's own file names and values.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

_NO_VALUE = object()

# While a command runs, this holds the flag for each argument that has one.
_flags: dict[str, str] = {}


@contextmanager
def spelled_as_flags(flags: Mapping[str, str]) -> Iterator[None]:
    """Let the messages written inside this block name flags. `flags` maps ``"n_jobs"`` to ``"--jobs"``, and so on."""
    _flags.update(flags)
    try:
        yield
    finally:
        _flags.clear()


def argument_name(name: str) -> str:
    """Name an argument as the subject of a sentence: ``n_jobs``, or ``--jobs``."""
    return _flags.get(name, name)


def argument(name: str, value: object = _NO_VALUE) -> str:
    """Name an argument as the user would type it.

    ===============================  =================  ==================
    call                             in Python          in a shell
    ===============================  =================  ==================
    ``argument("sign")``             ``sign=``          ``--sign``
    ``argument("header", False)``    ``header=False``   ``--no-header``
    ``argument("format", "dl")``     ``format='dl'``    ``--format 'dl'``
    ===============================  =================  ==================
    """
    flag = _flags.get(name)
    if flag is None:
        return f"{name}=" if value is _NO_VALUE else f"{name}={value!r}"
    if value is _NO_VALUE or value is True:
        return flag
    if value is False:
        return f"--no-{flag.removeprefix('--')}"
    if isinstance(value, list):
        return f"{flag} {','.join(map(str, value))!r}"
    return f"{flag} {value!r}"
