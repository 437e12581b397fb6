"""Splitting UTF-8 text into rows of fields.

pandas would make a string for every cell, and doesn't tell which line a row came from. So we work in three steps:

1. `split` gives each field a 64-bit *key*. Equal fields have equal keys.
2. The caller numbers the distinct keys.
3. `spell` writes out the text of each distinct field, once.

A short field's key is its own bytes. A long field's key is a hash, and its bytes wait in a buffer called the *pool*, so
that `spell` can check that no two different fields got one key.
"""

from ..._jit.compile import Array, helper, kernel

BLANKS = 0  # As a delimiter, this stands for any run of spaces and tabs.

# The two kinds of comment marker.
LOOSE = 1  # It starts a comment only when a blank follows it.
ALWAYS = 2

# What `split` records about each row of the text.
FIRST_FIELD = 0  # The position of its first field among the keys.
FILLED = 1  # The number of its fields, up to the last one that isn't empty.
LINE = 2  # Its line in the file, from 1.
OFFSET = 3  # The position of its first byte in the text.
N_ROW_FACTS = 4

COLLISION = -1  # What `spell` returns if two different fields share a key.

_NUL = 0
_TAB = ord("\t")
_NEWLINE = ord("\n")
_SPACE = ord(" ")
_QUOTE = ord('"')
_HASH = ord("#")

# The two bytes of a no-break space in UTF-8.
_NO_BREAK_FIRST = 0xC2
_NO_BREAK_SECOND = 0xA0

# What `_copy_quoted` returns in place of a position.
_NEVER_CLOSED = -1
_NOT_QUOTED = 0

_MAX_SHORT_BYTES = 7  # Seven bytes leave a key's sign bit free, and that bit marks a hash.
_SIGN_BIT = -(2**63)
_HASH_MULTIPLIER = 0x2545F4914F6CDD1D  # It is odd, so multiplying by it loses no bits.
_HASH_SHIFT = 29  # Multiplying moves bits only upwards. This shift mixes the high ones back into the low ones.


@helper
def _skip_blanks(text: Array, at: int, delimiter: int) -> int:
    """Return the first position from `at` on that holds no padding. A tab that is the delimiter is no padding."""
    while True:
        if text[at] == _SPACE or (text[at] == _TAB and delimiter != _TAB):
            at += 1
        elif text[at] == _NO_BREAK_FIRST and text[at + 1] == _NO_BREAK_SECOND:
            at += 2
        else:
            return at


@helper
def _ends_field(byte: int, delimiter: int) -> bool:
    # This runs for every byte. Unlike `or` and `and`, the bit operators need no branches.
    is_blank = (byte == _SPACE) | (byte == _TAB)
    return (byte == _NEWLINE) | (byte == delimiter) | ((delimiter == BLANKS) & is_blank)


@helper
def _copy_quoted(text: Array, at: int, delimiter: int, pool: Array, size: int) -> tuple[int, int, int]:
    """Copy the quoted field that starts at `at` to the pool, which holds `size` bytes so far.

    Returns the position after the field, the pool's new size, and the number of line ends inside the field. The
    position is `_NEVER_CLOSED` if no quote closes the field, and `_NOT_QUOTED` if it goes on after the closing quote.
    """
    at += 1
    n_line_ends = 0
    while at < len(text) - 1:
        if text[at] == _QUOTE:
            at += 1
            # Two quotes in a row stand for one. A single quote closes the field.
            if text[at] != _QUOTE:
                after = at if delimiter == BLANKS else _skip_blanks(text, at, delimiter)
                if not _ends_field(text[after], delimiter):
                    after = _NOT_QUOTED
                return after, size, n_line_ends
        if text[at] == _NEWLINE:
            n_line_ends += 1
        pool[size] = text[at]
        at += 1
        size += 1
    return _NEVER_CLOSED, size, n_line_ends


@helper
def _copy_bare(text: Array, at: int, delimiter: int, pool: Array, start: int) -> tuple[int, int]:
    """Copy an unquoted field to the pool without its padding. Return the position after it and the pool's new size."""
    size = start
    while not _ends_field(text[at], delimiter):
        pool[size] = text[at]
        at += 1
        size += 1
    while size > start:
        if pool[size - 1] == _SPACE or pool[size - 1] == _TAB:
            size -= 1
        elif pool[size - 1] == _NO_BREAK_SECOND and pool[size - 2] == _NO_BREAK_FIRST:
            size -= 2
        else:
            break
    return at, size


@helper
def _key(pool: Array, start: int, stop: int, salt: int) -> int:
    """Return a short field's own bytes as a number, or a negative hash of a long field. `salt` varies the hash."""
    key = 0
    if stop - start <= _MAX_SHORT_BYTES:
        for at in range(start, stop):
            key = (key << 8) | pool[at]
        return key
    multiplier = _HASH_MULTIPLIER + 2 * salt
    for at in range(start, stop):
        key = (key ^ (key >> _HASH_SHIFT) ^ pool[at]) * multiplier
    return key | _SIGN_BIT


@helper
def _starts_comment(text: Array, at: int, markers: Array) -> bool:
    marker = markers[text[at]]
    return marker == ALWAYS or (marker == LOOSE and _ends_field(text[at + 1], BLANKS))


@helper
def _next_field(text: Array, after: int, delimiter: int, markers: Array) -> tuple[int, bool]:
    """Step over the delimiter that follows a field. Return the new position, and whether a field starts there."""
    if delimiter == BLANKS:
        at = _skip_blanks(text, after, delimiter)
        # Between blanks, a lone # starts a remark that runs to the end of the line.
        is_remark = text[at] == _HASH and markers[_HASH] != 0 and _ends_field(text[at + 1], BLANKS)
        return at, text[at] != _NEWLINE and not is_remark
    if text[after] == delimiter:
        return _skip_blanks(text, after + 1, delimiter), True
    return after, False


@kernel
def split(
    text: Array, delimiter: int, markers: Array, salt: int, keys: Array, rows: Array, pool: Array
) -> tuple[int, int]:
    """Walk once through the bytes of a text, and give each field a key.

    The text ends in a newline and holds no NUL. ``markers[byte]`` is `ALWAYS` or `LOOSE` if that byte starts a comment
    line, and 0 otherwise. Three arrays are filled:

    - `keys` gets the key of every field, row after row, from position 1 on. An empty field's key is 0. Position 0 holds
      that key too, so that the empty field is always the first distinct one.
    - ``rows[:, r]`` gets the facts about row r, from `FIRST_FIELD` to `OFFSET`. A comment is a row with no field, and a
      row of empty fields is left out. One more `FIRST_FIELD` marks where the last row ends.
    - `pool` gets the long fields in their order, each with a NUL after it.

    Returns the number of rows, and the line of the first quote that is never closed, or 0 if there is none.
    """
    at = 0
    line = 0
    n_rows = 0
    pool_size = 0
    unclosed_line = 0
    keys[0] = 0
    n_fields = 1
    while at < len(text):
        at = _skip_blanks(text, at, delimiter)
        line += 1
        rows[FIRST_FIELD, n_rows] = n_fields
        rows[FILLED, n_rows] = 0
        rows[LINE, n_rows] = line
        rows[OFFSET, n_rows] = at

        is_comment = _starts_comment(text, at, markers)
        has_field = not is_comment
        while has_field:
            # The field is copied to pool[pool_size:stop], and it ends in the text just before `after`.
            after = _NOT_QUOTED
            if text[at] == _QUOTE:
                after, stop, n_line_ends = _copy_quoted(text, at, delimiter, pool, pool_size)
                if after > 0:
                    line += n_line_ends
                elif after == _NEVER_CLOSED and unclosed_line == 0:
                    unclosed_line = line
            if after <= 0:
                after, stop = _copy_bare(text, at, delimiter, pool, pool_size)

            key = _key(pool, pool_size, stop, salt)
            keys[n_fields] = key
            n_fields += 1
            if stop > pool_size:
                rows[FILLED, n_rows] = n_fields - rows[FIRST_FIELD, n_rows]
            if key < 0:  # Only a long field stays in the pool. The next field overwrites a short one.
                pool[stop] = _NUL
                pool_size = stop + 1
            at, has_field = _next_field(text, after, delimiter, markers)

        while text[at] != _NEWLINE:
            at += 1
        at += 1
        if is_comment or rows[FILLED, n_rows] > 0:
            n_rows += 1
        else:
            n_fields = rows[FIRST_FIELD, n_rows]  # Forget the empty fields of this row.
    rows[FIRST_FIELD, n_rows] = n_fields
    return n_rows, unclosed_line


@helper
def _write_short(key: int, words: Array, size: int) -> int:
    """Write the bytes that a short field's key holds, and a NUL. Return the new size of `words`."""
    for place in range(_MAX_SHORT_BYTES - 1, -1, -1):
        byte = (key >> (8 * place)) & 0xFF
        if byte != _NUL:
            words[size] = byte
            size += 1
    words[size] = _NUL
    return size + 1


@kernel
def spell(keys: Array, codes: Array, pool: Array, starts: Array, words: Array) -> int:
    """Write the bytes of each distinct field to `words`, with a NUL after each.

    `keys` and `pool` are as `split` left them. `codes` numbers the keys in the order in which they first appear, so a
    field is new exactly when its code is the number of distinct fields so far. `starts` is working space, which says
    for each code where its field starts in `words`. A long field that is not new is compared with what stands there.

    Returns the number of bytes written, or `COLLISION` if two different long fields turn out to share a key.
    """
    size = 0
    n_distinct = 0
    pool_at = 0
    for field in range(len(keys)):
        code = codes[field]
        is_new = code == n_distinct
        if is_new:
            starts[code] = size
            n_distinct += 1
        if keys[field] >= 0:
            if is_new:
                size = _write_short(keys[field], words, size)
            continue

        word_at = starts[code]
        while True:
            byte = pool[pool_at]
            if not is_new and words[word_at] != byte:
                return COLLISION
            words[word_at] = byte
            word_at += 1
            pool_at += 1
            if byte == _NUL:
                break
        if is_new:
            size = word_at
    return size
