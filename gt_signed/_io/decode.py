"""From bytes in whatever encoding to UTF-8 with plain line ends."""

import codecs
import re

from .._core.options import warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = (
    "This is a binary file in no format that we read (pickles and old .xls workbooks are never loaded). "
    "Export the network as CSV."
)


def as_utf8(data: bytes, encoding: "str | None") -> bytes:
    """Return the text, ending in a newline. Refuse what is empty or is no text."""
    encoding, guessed = encoding or _declared(data), False
    if encoding is not None or not data.isascii():
        try:
            text = data.decode(encoding or "utf-8")
        except LookupError:
            raise ValueError(f"encoding={encoding!r} is unknown. Use a Python codec name, such as 'cp1250'.") from None
        except UnicodeDecodeError as error:
            text, guessed = _windows_text(data, encoding, error), True
        data = re.sub("(?m)^\ufeff+", "", text).encode()
    if b"\r" in data:
        data = re.sub(rb"\r\r\n", b"\n", data).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")  # The end-of-file mark of DOS.
    if b"\0" in data or re.search(rb"[\x01-\x08\x0e-\x1a]", data[:65536]):
        raise ValueError(_BINARY)
    if not data or data.isspace():
        raise ValueError("The file is empty. Check that it was saved or downloaded in full.")
    if guessed:
        warn("The file is not UTF-8, and was read as Windows-1252. If names look wrong, pass encoding=.", UserWarning)
    return data if data.endswith(b"\n") else data + b"\n"


def _declared(data: bytes) -> "str | None":
    """Return the encoding that a byte-order mark gives, or that the zero bytes of UTF-16 give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _windows_text(data: bytes, encoding: "str | None", error: UnicodeDecodeError) -> str:
    if encoding is None:
        if re.search(rb"[\x00-\x08]", data):
            raise ValueError(_BINARY) from None
        try:
            if data[: error.start].isascii():  # After other UTF-8 text, the fault is damage and not a code page.
                return data.decode("cp1252")
        except UnicodeDecodeError:
            pass
    line = data.count(b"\n", 0, error.start) + 1
    raise ValueError(
        f"The file is binary or truncated, or line {line:,} is not {encoding or 'UTF-8 or Windows-1252'} text. "
        "If it is in another encoding, pass encoding=."
    ) from None
