"""MATLAB's .mat, up to version 7, through scipy.

scipy trusts the types and sizes in a file, and can crash or exhaust memory on a damaged one. So they are checked first.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator

import scipy.io
import scipy.sparse
from graph_tool import Graph

from ..options import Options
from ..unpack import DAMAGE_INSIDE, check_size
from .arrays import from_arrays

_MATRIX, _COMPRESSED = 14, 15
_NUMBERS = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}  # The types of data.
_CELL, _STRUCT, _TEXT, _SPARSE = 1, 2, 4, 5  # The classes of array. Those from 6 to 15 are numbers.
_DAMAGED = "The .mat file is truncated or damaged, or holds objects. Save the matrix alone, with save -v7."


def read_matlab(data: bytes, options: Options) -> Graph:
    if data[124:128] not in (b"\0\1IM", b"\1\0MI"):
        raise ValueError(
            "This is a MATLAB file of version 7.3, which we don't read, or it is damaged. Save it with -v7."
        )
    order, size = "<" if data[126:128] == b"IM" else ">", 0
    try:
        for kind, content in _elements(data[128:], order):
            if kind == _COMPRESSED:
                inflated = zlib.decompressobj().decompress(content, options.max_bytes - size + 1)
                check_size(size := size + len(inflated), options.max_bytes)
                [(kind, content)] = _elements(inflated, order)
            _check(kind, content, order, options)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About names that repeat.
            variables = scipy.io.loadmat(io.BytesIO(data))
    except (*DAMAGE_INSIDE, struct.error, IndexError, OverflowError, ZeroDivisionError, RecursionError) as error:
        raise ValueError(str(error) if "max_" in str(error) else _DAMAGED) from None
    arrays = {name: value for name, value in variables.items() if hasattr(value, "dtype")}
    for name, value in list(arrays.items()):
        if value.dtype.names and value.size == 1:  # As in SuiteSparse's Problem.A.
            arrays |= {f"{name}.{part}": value[part].item() for part in value.dtype.names}
    return from_arrays(arrays, options)


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        start, kind, size, small = (
            (at + 4, kind & 0xFFFF, kind >> 16, True) if kind >> 16 else (at + 8, kind, size, False)
        )
        if start + size > len(data) or (small and size > 4):
            raise ValueError
        yield kind, data[start : start + size]
        at = at + 8 if small else start + size + (-size % 8 if kind != _COMPRESSED else 0)


def _check(kind: int, content: bytes, order: str, options: Options) -> None:
    if kind == _MATRIX and not content:
        return
    (_, flags), (_, dimensions), _, *rest = parts = list(_elements(content, order))
    word, shape = struct.unpack(f"{order}II", flags)[0], struct.unpack(f"{order}{len(dimensions) // 4}i", dimensions)
    array, cells = word & 0xFF, math.prod(shape)
    plain = {_CELL: 0, _STRUCT: 2, _TEXT: 1, _SPARSE: 3 + (word >> 11 & 1)}.get(array, 1 + (word >> 11 & 1))
    fields = len(rest[1][1]) // struct.unpack(f"{order}i", rest[0][1])[0] if array == _STRUCT else array == _CELL
    sound = kind == _MATRIX and array in (_CELL, _STRUCT, *range(_TEXT, 16)) and min(shape) >= 0
    sound = sound and len(rest) == plain + cells * fields and (array == _SPARSE or cells <= len(content))
    if not sound or any(part not in _NUMBERS for part, _ in parts[: 3 + plain]):
        raise ValueError
    options.check_vertices(max(shape) if array == _SPARSE else 0)
    for part in rest[plain:]:
        _check(*part, order, options)
