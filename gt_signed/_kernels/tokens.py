"""Splitting UTF-8 text into rows of fields, with each distinct field stored once.

pandas would make a string for every cell, and doesn't tell which line a row came from.
"""

import numpy as np

from .jit import Array, allocating_kernel, helper, kernel

BLANKS = 0  # As a delimiter: any run of spaces and tabs.
LOOSE, ALWAYS = 1, 2  # A comment marker counts when a blank follows it, or always.

_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH = 9, 10, 32, 34, 35


@helper
def _skip_blanks(text: Array, at: int, delimiter: int) -> int:
    while True:
        if text[at] == _SPACE or (text[at] == _TAB and delimiter != _TAB):
            at += 1
        elif text[at] == 0xC2 and text[at + 1] == 0xA0:  # A no-break space.
            at += 2
        else:
            return at


@helper
def _ends_field(byte: int, delimiter: int) -> bool:
    return byte in (_NEWLINE, delimiter) or (delimiter == BLANKS and byte in (_SPACE, _TAB))


@helper
def _quoted(text: Array, at: int, delimiter: int, pool: Array, size: int) -> tuple[int, int, int]:
    """Copy a quoted field. Return the position after it, the pool's size and the line ends inside it.

    The position is -1 if the quote is never closed, and 0 if the field goes on after it.
    """
    at, lines = at + 1, 0
    while at < len(text) - 1:
        if text[at] == _QUOTE:
            at += 1
            if text[at] != _QUOTE:
                after = at if delimiter == BLANKS else _skip_blanks(text, at, delimiter)
                return after if _ends_field(text[after], delimiter) else 0, size, lines
        lines += text[at] == _NEWLINE
        pool[size] = text[at]
        at, size = at + 1, size + 1
    return -1, size, lines


@helper
def _bare(text: Array, at: int, delimiter: int, pool: Array, start: int) -> tuple[int, int]:
    """Copy an unquoted field without its padding. Return the position after it and the pool's size."""
    size = start
    while not _ends_field(text[at], delimiter):
        pool[size] = text[at]
        at, size = at + 1, size + 1
    while size > start:
        if pool[size - 1] == _SPACE or pool[size - 1] == _TAB:
            size -= 1
        elif pool[size - 1] == 0xA0 and pool[size - 2] == 0xC2:
            size -= 2
        else:
            break
    return at, size


@helper
def _key(pool: Array, start: int, stop: int) -> int:
    """Return a short field's own bytes, which identify it, or a negative hash of a long one."""
    key = 0
    for at in range(start, stop):
        key = key * (256 if stop - start < 8 else 0x100000001B3) + pool[at]
    return key if stop - start < 8 else key | -(2**63)


@helper
def _home(key: int, size: int) -> int:
    return (key * 0x2545F4914F6CDD1D >> 32) & (size - 1)


@helper
def _find(table: Array, key: int, pool: Array, offsets: Array, start: int, stop: int) -> int:
    """Return the place in the hash table that holds the field, or the empty one where it belongs."""
    place = _home(key, len(table))
    while table[place, 0] != 0:
        if table[place, 0] == key:
            other, same = offsets[table[place, 1]] if key < 0 else 0, True
            for k in range(stop - start + 1 if key < 0 else 0):
                same = same and pool[other + k] == pool[start + k]
            if same:
                break
        place = (place + 1) & (len(table) - 1)
    return place


@helper
def _rehash(old: Array, new: Array) -> None:
    for entry in range(len(old)):
        if old[entry, 0] != 0:
            place = _home(old[entry, 0], len(new))
            while new[place, 0] != 0:
                place = (place + 1) & (len(new) - 1)
            new[place, 0], new[place, 1] = old[entry, 0], old[entry, 1]


@allocating_kernel
def split(
    text: Array, delimiter: int, markers: Array, codes: Array, rows: Array, pool: Array, offsets: Array
) -> tuple[int, int, int]:
    """Split text that ends in a newline and holds no NUL. `markers` says which bytes start a comment line.

    Each field's number goes to `codes`; number 0 is the empty field, and `pool` gets each new one with a NUL after it.
    rows[r] is (first field, fields up to the last that isn't empty, line, position). A comment is a row with no
    field, and an empty row is left out. Returns the number of rows, the pool's size, and the line of a quote that is
    never closed, or 0.
    """
    table = np.zeros((1024, 2), np.int64)
    at, line, n_rows, n_fields, n_words, size, unclosed = 0, 0, 0, 0, 1, 1, 0
    pool[0] = 0
    while at < len(text):
        at, line = _skip_blanks(text, at, delimiter), line + 1
        rows[n_rows, 0], rows[n_rows, 1], rows[n_rows, 2], rows[n_rows, 3] = n_fields, 0, line, at
        marker = markers[text[at]]
        comment = marker == ALWAYS or (marker == LOOSE and _ends_field(text[at + 1], BLANKS))
        more = not comment
        while more:
            after = 0
            if text[at] == _QUOTE:
                after, stop, inside = _quoted(text, at, delimiter, pool, size)
                unclosed = line if after < 0 and unclosed == 0 else unclosed
                line += inside if after > 0 else 0
            if after <= 0:
                after, stop = _bare(text, at, delimiter, pool, size)

            codes[n_fields] = 0
            if stop > size:
                pool[stop] = 0
                key = _key(pool, size, stop)
                place = _find(table, key, pool, offsets, size, stop)
                if table[place, 0] == 0:
                    table[place, 0], table[place, 1], offsets[n_words] = key, n_words, size
                    n_words, size = n_words + 1, stop + 1
                codes[n_fields] = table[place, 1]
                rows[n_rows, 1] = n_fields + 1 - rows[n_rows, 0]
                if 2 * n_words > len(table):
                    larger = np.zeros((4 * len(table), 2), np.int64)
                    _rehash(table, larger)
                    table = larger
            n_fields += 1

            if delimiter == BLANKS:
                at = _skip_blanks(text, after, delimiter)
                remark = text[at] == _HASH and markers[_HASH] != 0 and _ends_field(text[at + 1], BLANKS)
                more = text[at] != _NEWLINE and not remark
            else:
                more = text[after] == delimiter
                at = _skip_blanks(text, after + more, delimiter)
        while text[at] != _NEWLINE:
            at += 1
        at += 1
        if comment or rows[n_rows, 1]:
            n_rows += 1
        else:
            n_fields = rows[n_rows, 0]
    rows[n_rows, 0] = n_fields
    return n_rows, size, unclosed


@kernel
def skip_lists(data: Array, at: int, count: int, item_size: int, big_endian: bool) -> tuple[int, int]:
    """Pass lists that each start with a 64-bit length. Return the position after them and their number of items.

    An `item_size` of 0 means that the items are lists of bytes themselves. The position is -1 if the data ends first.
    """
    items, inner = 0, 0
    while count or inner:
        if at + 8 > len(data):
            return -1, items
        length = 0
        for k in range(8):
            length = length << 8 | data[at + (k if big_endian else 7 - k)]
        at += 8
        if length < 0 or length > len(data):
            return -1, items
        if inner:
            at, inner = at + length, inner - 1
        else:
            at, count, items = at + length * item_size, count - 1, items + length
            inner = 0 if item_size else length
    return at if at <= len(data) else -1, items
