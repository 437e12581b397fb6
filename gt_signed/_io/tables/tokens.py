"""Splitting UTF-8 text into rows of fields.

pandas would make a string for every cell, and doesn't tell which line a row came from.
"""

from ..._jit.compile import Array, helper, kernel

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
    return (byte == _NEWLINE) | (byte == delimiter) | ((delimiter == BLANKS) & ((byte == _SPACE) | (byte == _TAB)))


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
def _key(pool: Array, start: int, stop: int, salt: int) -> int:
    """Return a short field's own bytes, which identify it, or a negative hash of a long one."""
    key = 0
    if stop - start < 8:
        for at in range(start, stop):
            key = key << 8 | pool[at]
        return key
    for at in range(start, stop):
        key = (key ^ key >> 29 ^ pool[at]) * (0x2545F4914F6CDD1D + 2 * salt)
    return key | -(2**63)


@kernel
def split(
    text: Array, delimiter: int, markers: Array, salt: int, keys: Array, rows: Array, pool: Array
) -> tuple[int, int]:
    """Split text that ends in a newline and holds no NUL. `markers` says which bytes start a comment line.

    Each field gets a key, from keys[1] on; an empty field's is 0. Long fields go to `pool`, each with a NUL after it.
    rows[:, r] is (first field, fields up to the last that isn't empty, line, position). A comment is a row with no
    field, and an empty row is left out. Returns the number of rows, and the line of an unclosed quote or 0.
    """
    at, line, n_rows, n_fields, size, unclosed = 0, 0, 0, 1, 0, 0
    keys[0] = 0
    while at < len(text):
        at, line = _skip_blanks(text, at, delimiter), line + 1
        rows[0, n_rows], rows[1, n_rows], rows[2, n_rows], rows[3, n_rows] = n_fields, 0, line, at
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

            keys[n_fields] = _key(pool, size, stop, salt)
            if stop > size:
                rows[1, n_rows] = n_fields + 1 - rows[0, n_rows]
            if keys[n_fields] < 0:
                pool[stop], size = 0, stop + 1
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
        if comment or rows[1, n_rows]:
            n_rows += 1
        else:
            n_fields = rows[0, n_rows]
    rows[0, n_rows] = n_fields
    return n_rows, unclosed


@kernel
def spell(keys: Array, codes: Array, pool: Array, starts: Array, words: Array) -> int:
    """Write each distinct field to `words` with a NUL after it. `codes` numbers the keys as they first appear.

    Returns the size written, or -1 if two different long fields turn out to share a key.
    """
    size, known, at = 0, 0, 0
    for field in range(len(keys)):
        key, new = keys[field], codes[field] == known
        if new:
            starts[known], known = size, known + 1
        if key < 0:
            place = starts[codes[field]]
            while True:
                if not new and words[place] != pool[at]:
                    return -1
                words[place] = pool[at]
                place, at = place + 1, at + 1
                if pool[at - 1] == 0:
                    break
            size = place if new else size
        elif new:
            for shift in range(48, -8, -8):
                words[size] = key >> shift & 255
                size += words[size] != 0
            words[size], size = 0, size + 1
    return size
