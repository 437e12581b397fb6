"""Keeping users' text from acting on a terminal."""

import re

# The control characters, which move the cursor, change colours and more. Then come the marks that end a line or turn
# the rest of it round, and the halves of characters that can't be encoded.
_ACTIVE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def harmless(text: str) -> str:
    r"""Spell out each character that a terminal would act on, as ``\x1b``. Letters of all scripts stay as they are."""
    return _ACTIVE.sub(lambda match: repr(match[0])[1:-1], text)


def harmless_lines(text: str) -> str:
    """Do the same for a text that is meant to have several lines."""
    return "\n".join(harmless(line) for line in text.split("\n"))
