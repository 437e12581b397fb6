"""Walking binary files."""

from .jit import Array, kernel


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
