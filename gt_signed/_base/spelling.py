"""How a message names an argument: as ``header=False`` to a caller in Python, and as ``--no-header`` in a shell.

A message asks for the spelling while it is being written. Nothing rewrites a finished message, since that would also
rewrite the user's own file names and values.
"""

import inspect
import numbers
import os
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

_NO_VALUE = object()
_LONGEST_LITERAL = 2000

# While a command runs, this holds the flag for each argument that has one.
_flags: dict[str, str] = {}
# And this holds the words of that command, as the user typed them.
_command: list[str] = []


@contextmanager
def spelled_as_flags(flags: Mapping[str, str], command: Sequence[str] = ()) -> Iterator[None]:
    """Let the messages written inside this block name flags. `flags` maps ``"n_jobs"`` to ``"--jobs"``, and so on."""
    _flags.update(flags)
    _command.extend(command)
    try:
        yield
    finally:
        _flags.clear()
        _command.clear()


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
    if isinstance(value, Mapping):
        return shlex.join(_flag_words(name, value))
    if isinstance(value, list):
        return f"{flag} {','.join(map(str, value))!r}"
    return f"{flag} {value!r}"


class Call(NamedTuple):
    """How the user called one of our functions, so that a message can give that call back with more arguments."""

    function: Callable[..., object]
    arguments: Mapping[str, Any]  # The value of each of its parameters.

    def written_with(self, changes: Mapping[str, object]) -> str:
        """Return a line to paste: the running command with more flags, or else the call in Python."""
        if _command:
            end = _command.index("--") if "--" in _command else len(_command)  # No flag can follow "--".
            flags = [word for name, value in changes.items() for word in _flag_words(name, value)]
            return shlex.join([*_command[:end], *flags, *_command[end:]])

        first, *keywords = inspect.signature(self.function).parameters.values()
        given = {each.name: self.arguments[each.name] for each in keywords if self._was_given(each)}
        # A function that takes only matrices has no argument for the format.
        added = {name: value for name, value in changes.items() if name in self.arguments}
        parts = [_literal(first.name, self.arguments[first.name])]
        parts += [f"{name}={_literal(name, value)}" for name, value in {**given, **added}.items()]
        return f"gs.{self.function.__name__}({', '.join(parts)})"

    def _was_given(self, parameter: inspect.Parameter) -> bool:
        return self.arguments[parameter.name] is not parameter.default


def _literal(name: str, value: object) -> str:
    """Write a value as Python reads it. One that is too large for that, such as a data frame, stands as its name."""
    if isinstance(value, os.PathLike):
        return repr(os.fspath(value))
    if isinstance(value, str):
        return repr(value)
    is_plain = isinstance(value, numbers.Number | list | tuple | set | dict | range)
    return str(value) if is_plain and len(str(value)) <= _LONGEST_LITERAL else name


def _flag_words(name: str, value: object) -> list[str]:
    """Return the words of a command that give an argument its value."""
    flag = _flags[name]
    if isinstance(value, bool):
        return [argument(name, value)]
    if isinstance(value, Mapping):
        texts = [f"{column}={_with_commas(wanted)}" for column, wanted in value.items()]
    else:
        texts = [_with_commas(value).replace("\t", "tab")]  # A pasted tab would make the shell complete a word.
    words = []
    for text in texts:
        # Without the equals sign, such a value would be taken for a flag.
        words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def _with_commas(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list) else str(value)


def can_be_typed(value: object) -> bool:
    """Whether the user can paste a value. In a command, the items of a list can't hold the comma that parts them."""
    if isinstance(value, Mapping):
        return all(can_be_typed(item) for item in value.values())
    if not _command or not isinstance(value, list):
        return True
    texts = [str(item) for item in value]
    return all(text.isprintable() and text not in ("", "--") and "," not in text for text in texts)
