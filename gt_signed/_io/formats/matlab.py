"""MATLAB's .mat files up to version 7, which SciPy reads for us.

SciPy trusts the types and sizes in a file, and can crash or use up the memory on a damaged one. So we check them first.

After its header, a file is a series of elements. Each has a tag, which gives its type and its size, and then its
content. The content of an array is again a series of elements: its flags, its shape, its name, and then its values.
The values of a cell array or a struct are arrays themselves.

Version 4 is simpler. It has no header, and each matrix starts with five numbers, which its name and its values follow.
"""

import inspect
import io
import math
import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.io
from graph_tool import Graph

from ..errors import OverLimitError
from ..matrices import Matrix
from ..options import Options
from ..unpack import DAMAGE_INSIDE, check_size
from .arrays import from_arrays

_HEADER_SIZE = 128
# The header's last four bytes give the version and the byte order. The values are those of the module `struct`.
_BYTE_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}
_TAG_SIZE = 8
_SMALL_TAG_SIZE = 4
_ALIGNMENT = 8  # An element is padded to a multiple of this many bytes, unless it is compressed.

# The types of elements.
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}  # These hold numbers or characters.
_ARRAY = 14
_COMPRESSED = 15

# The classes of arrays. Class 3 and those above 15 are objects, which we refuse.
_CELL = 1
_STRUCT = 2
_TEXT = 4
_SPARSE = 5
_NUMBER_CLASSES = range(6, 16)

# The parts of an array's flags.
_CLASS_MASK = 0xFF
_COMPLEX_FLAG = 1 << 11

# In version 4, the digits of a matrix's first number are its byte order, a zero, its type of number, and whether it is
# dense, text or sparse. The other four are its rows, its columns, whether it is complex, and the length of its name.
_VERSION_4_TYPE = re.compile(r"[01]0([0-5])[0-2]")
_VERSION_4_START_SIZE = 20
_VERSION_4_NUMBER_SIZES = (8, 4, 4, 2, 2, 1)


class _Element(NamedTuple):
    type_code: int
    content: bytes


def read_matlab(data: bytes, options: Options) -> Graph:
    byte_order = _BYTE_ORDERS.get(data[_HEADER_SIZE - 4 : _HEADER_SIZE])
    if byte_order is None and not is_version_4(data):
        raise ValueError(
            "This is a MATLAB file of version 7.3, which we don't read, or it is damaged. Save it with -v7."
        )
    try:
        if byte_order is None:
            _check_version_4(data)
        else:
            _check_variables(data[_HEADER_SIZE:], byte_order, options)
        variables = _load_variables(data)
    except OverLimitError:
        raise
    except (*DAMAGE_INSIDE, struct.error, IndexError, OverflowError, ZeroDivisionError, RecursionError):
        raise ValueError(
            "The .mat file is truncated or damaged, or holds objects. Save the matrix alone, with save -v7."
        ) from None
    return from_arrays(_with_struct_fields(variables), options)


def is_version_4(data: bytes) -> bool:
    """Whether a file starts with a matrix as MATLAB 4 saves it."""
    return _version_4_size(data, 0) is not None


def _version_4_size(data: bytes, start: int) -> int | None:
    """Return how many bytes the matrix at `start` declares, or None if no matrix starts there."""
    name_start = start + _VERSION_4_START_SIZE
    if name_start > len(data):
        return None
    for byte_order in "<>":
        type_code, n_rows, n_columns, is_complex, name_size = struct.unpack_from(f"{byte_order}5I", data, start)
        matrix_type = _VERSION_4_TYPE.fullmatch(f"{type_code:04}")
        name_end = name_start + name_size
        if matrix_type and is_complex <= 1 and name_size > 1 and data[name_end - 1 : name_end] == b"\0":
            n_numbers = n_rows * n_columns * (2 if is_complex else 1)
            return _VERSION_4_START_SIZE + name_size + n_numbers * _VERSION_4_NUMBER_SIZES[int(matrix_type[1])]
    return None


def _check_version_4(data: bytes) -> None:
    """Raise an error unless the matrices fill the file exactly."""
    position = 0
    while position < len(data):
        size = _version_4_size(data, position)
        if size is None or position + size > len(data):
            raise ValueError("A matrix is longer than the room for it.")
        position += size


def _load_variables(data: bytes) -> dict[str, Matrix]:
    # From SciPy 1.15 on, `loadmat` can be asked for sparse arrays in place of the deprecated sparse matrices.
    can_give_sparse_arrays = "spmatrix" in inspect.signature(scipy.io.loadmat).parameters
    arguments = {"spmatrix": False} if can_give_sparse_arrays else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # SciPy warns about names that repeat.
        loaded = scipy.io.loadmat(io.BytesIO(data), **arguments)
    # The entries that are no arrays describe the file.
    return {name: value for name, value in loaded.items() if hasattr(value, "dtype")}


def _with_struct_fields(variables: dict[str, Matrix]) -> dict[str, Matrix]:
    """Add the fields of each struct under names such as "Problem.A", where the SuiteSparse collection has a matrix."""
    arrays = dict(variables)
    for name, value in variables.items():
        if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
            for field in value.dtype.names:
                arrays[f"{name}.{field}"] = value[field].item()
    return arrays


def _check_variables(data: bytes, byte_order: str, options: Options) -> None:
    """Raise an error unless every variable is a sound array, and all of them together are within the limits."""
    unpacked_size = 0
    for element in _elements(data, byte_order):
        if element.type_code == _COMPRESSED:
            # One byte more than the limit allows is enough to know that it is passed.
            room = options.max_bytes - unpacked_size + 1
            unpacked = zlib.decompressobj().decompress(element.content, room)
            unpacked_size += len(unpacked)
            check_size(unpacked_size, options.max_bytes)
            [element] = _elements(unpacked, byte_order)
        _check_array(element, byte_order, options)


def _elements(data: bytes, byte_order: str) -> Iterator[_Element]:
    position = 0
    while position < len(data):
        first_word, second_word = struct.unpack_from(f"{byte_order}II", data, position)
        # A small element has both its size and its type in the first word, and its content in the second.
        small_size = first_word >> 16
        if small_size:
            type_code = first_word & 0xFFFF
            start = position + _SMALL_TAG_SIZE
            end = start + small_size
            position += _TAG_SIZE
        else:
            type_code = first_word
            start = position + _TAG_SIZE
            end = start + second_word
            padding = 0 if type_code == _COMPRESSED else (-second_word) % _ALIGNMENT
            position = end + padding
        if end > len(data) or end > position:
            raise ValueError("An element is longer than the room for it.")
        yield _Element(type_code, data[start:end])


def _check_array(element: _Element, byte_order: str, options: Options) -> None:
    """Raise an error unless an element is an array that has exactly the parts that its class and shape call for."""
    if element.type_code != _ARRAY:
        raise ValueError("An element that should be an array is not.")
    if not element.content:  # This is how an empty cell or field is saved.
        return

    flags_part, shape_part, name_part, *value_parts = _elements(element.content, byte_order)
    flags, _ = struct.unpack(f"{byte_order}II", flags_part.content)
    n_dimensions = len(shape_part.content) // 4
    shape = struct.unpack(f"{byte_order}{n_dimensions}i", shape_part.content)
    array_class = flags & _CLASS_MASK
    n_cells = math.prod(shape)
    # Unless the array is sparse, each of its cells takes at least a byte.
    if min(shape) < 0 or (array_class != _SPARSE and n_cells > len(element.content)):
        raise ValueError("An array has an impossible shape.")

    n_plain = _count_plain_parts(array_class, is_complex=bool(flags & _COMPLEX_FLAG))
    n_inner_arrays = n_cells * _arrays_per_cell(array_class, value_parts, byte_order)
    if len(value_parts) != n_plain + n_inner_arrays:
        raise ValueError("An array has the wrong number of parts.")
    plain_parts = [flags_part, shape_part, name_part, *value_parts[:n_plain]]
    if any(part.type_code not in _PLAIN_TYPES for part in plain_parts):
        raise ValueError("A part of an array has an unknown type.")

    if array_class == _SPARSE:
        options.check_vertices(max(shape))
    for inner_array in value_parts[n_plain:]:
        _check_array(inner_array, byte_order, options)


def _count_plain_parts(array_class: int, is_complex: bool) -> int:
    """Return how many elements of numbers or characters follow an array's name."""
    n_number_parts = 2 if is_complex else 1  # The real parts and the imaginary parts are saved apart.
    if array_class in _NUMBER_CLASSES:
        return n_number_parts
    if array_class == _SPARSE:
        return 2 + n_number_parts  # The entries' rows, and where each column starts, come first.
    if array_class == _TEXT:
        return 1
    if array_class == _STRUCT:
        return 2  # These are the length of a field's name, and all those names.
    if array_class == _CELL:
        return 0
    raise ValueError("An array holds objects.")


def _arrays_per_cell(array_class: int, value_parts: list[_Element], byte_order: str) -> int:
    """Return how many arrays each cell of an array holds. A struct has one for each of its fields."""
    if array_class == _CELL:
        return 1
    if array_class == _STRUCT:
        [name_length] = struct.unpack(f"{byte_order}i", value_parts[0].content)
        all_names = value_parts[1].content
        return len(all_names) // name_length
    return 0
