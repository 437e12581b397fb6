"""Notes: the cautions that a result carries for its reader."""

from collections.abc import Iterable

from .options import warn

UNKNOWN = "unknown"  # The code of a note that was saved without one, or that a user wrote.


class Note(str):
    """A sentence for the reader, with a code for programs.

    To users a note is a plain string. Our own code picks notes by `code`, and never by their words.
    """

    code: str

    def __new__(cls, code: str, text: str) -> "Note":
        note = super().__new__(cls, text)
        note.code = code
        return note

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        """Tell `pickle` and `copy` how to make the note again."""
        return self.code, str(self)


def code_of(note: str) -> str:
    return note.code if isinstance(note, Note) else UNKNOWN


def has_note(notes: Iterable[str], code: str) -> bool:
    return any(code_of(note) == code for note in notes)


def warned(code: str, text: str) -> Note:
    """Warn the user now, and return the same words as a note for the result to keep."""
    warn(text)
    return Note(code, text)
