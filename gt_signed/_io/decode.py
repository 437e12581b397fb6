"""From bytes in any encoding to UTF-8 with plain line ends."""

import codecs
import re
from typing import NamedTuple

from .._base.options import warn
from .._base.spelling import argument

# A byte-order mark is a few bytes at the start of a file that name its encoding. UTF-32 must be tried first, because
# one of its marks starts with a mark of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Files that were joined end to end can have such a mark at the start of any line.
_MARK_AT_LINE_START = re.compile("(?m)^\ufeff+")
_DOS_END_OF_FILE = b"\x1a"
_CONTROL_CHARACTER = re.compile(rb"[\x01-\x08\x0e-\x1a]")  # Text has none of these.
_REPLACEMENT = "\N{REPLACEMENT CHARACTER}"
_BAD_BYTE = re.compile("[\udc80-\udcff]")
_WHOLE_CHARACTER = re.compile("[^\x00-\x7f\udc80-\udcff]")
_CUT_CHARACTER = re.compile(r'[\udcc2-\udcf4][\udc80-\udcbf]{0,2}(?=[\s",;|.])')  # Its start, at the end of a field.

# How many bytes from the start of the file each guess looks at.
_UTF16_SAMPLE = 2000
_BINARY_SAMPLE = 2**16

_BINARY_FILE = (
    "This is a binary file in no format that we read (pickles and old .xls workbooks are never loaded). "
    "Export the network as CSV."
)


class _Decoded(NamedTuple):
    text: str
    caution: str = ""


def as_utf8(data: bytes, encoding: str | None) -> bytes:
    """Return a file's text as UTF-8, with a newline at the end of every line. Refuse what is empty or is no text."""
    encoding = encoding or _evident_encoding(data)
    caution = ""
    # ASCII is UTF-8 already, so the commonest large files need no decoding.
    if encoding is not None or not data.isascii():
        text, caution = _decode(data, encoding)
        data = _MARK_AT_LINE_START.sub("", text).encode()

    data = _with_plain_line_ends(data).removesuffix(_DOS_END_OF_FILE)
    if b"\0" in data or _CONTROL_CHARACTER.search(data[:_BINARY_SAMPLE]):
        raise ValueError(_BINARY_FILE)
    if not data or data.isspace():
        raise ValueError("The file is empty. Check that it was saved or downloaded in full.")
    if caution:
        warn(caution, UserWarning)
    return data if data.endswith(b"\n") else data + b"\n"


def _evident_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark names, or that the zero bytes of UTF-16 show. Else return None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding

    # UTF-16 writes an ASCII character as two bytes, of which one is zero. So there are many zeros, and nearly all of
    # them are at even positions, or nearly all at odd ones. A binary file has zeros at both.
    head = data[:_UTF16_SAMPLE]
    even_zeros = head[0::2].count(0)
    odd_zeros = head[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(head) / 8 + 4 * min(even_zeros, odd_zeros):
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _decode(data: bytes, encoding: str | None) -> _Decoded:
    """Decode the bytes. If no encoding is known, try UTF-8 and then Windows-1252."""
    try:
        return _Decoded(data.decode(encoding or "utf-8"))
    except LookupError:
        raise ValueError(
            f"{argument('encoding', encoding)} is unknown. Use a Python codec name, such as 'cp1250'."
        ) from None
    except UnicodeDecodeError as error:
        first_bad_byte = error.start

    line = data.count(b"\n", 0, first_bad_byte) + 1
    if codecs.lookup(encoding or "utf-8").name == "utf-8" and _has_only_cut_characters(data):
        caution = f"A character is cut short at line {line:,}. Each such character was read as {_REPLACEMENT}."
        return _Decoded(data.decode(errors="replace"), caution)
    text = _as_windows_text(data, first_bad_byte) if encoding is None else None
    if text is not None:
        cure = f"If names look wrong, pass {argument('encoding')}."
        return _Decoded(text, f"The file is not UTF-8, and was read as Windows-1252. {cure}")
    raise ValueError(
        f"The file is binary or truncated, or line {line:,} is not {encoding or 'UTF-8 or Windows-1252'} text. "
        f"If it is in another encoding, pass {argument('encoding')}."
    )


def _has_only_cut_characters(data: bytes) -> bool:
    """Whether a file is UTF-8 but for a few fields that end inside a character, as after a limit on bytes."""
    text = data.decode(errors="surrogateescape")  # This turns each bad byte into a character of its own.
    n_whole = len(_WHOLE_CHARACTER.findall(text))
    rest, n_cut = _CUT_CHARACTER.subn("", text)
    return n_cut <= n_whole and not _BAD_BYTE.search(rest)


def _as_windows_text(data: bytes, first_bad_byte: int) -> str | None:
    """Return the text of a file that is not UTF-8, if it could be Windows-1252. Else return None."""
    if re.search(rb"[\x00-\x08]", data):
        raise ValueError(_BINARY_FILE)
    if not data[:first_bad_byte].isascii():
        # The file has good UTF-8 letters before the bad byte, so it is damaged, and not in another encoding.
        return None
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return None


def _with_plain_line_ends(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    # The first kind comes from writing a Windows line end through a program that converts it once more.
    for line_end in (b"\r\r\n", b"\r\n", b"\r"):
        data = data.replace(line_end, b"\n")
    return data
