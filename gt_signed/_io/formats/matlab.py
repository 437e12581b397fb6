"""MATLAB's .mat files up to version 7. SciPy can crash on a damaged one, so it reads them in a process of its own."""

import re
import struct

from graph_tool import Graph

from ..options import Options
from .arrays import from_arrays
from .matlab_loader import load_matlab
from .statistics import load_within_limits

_VERSION_MARKS = (b"\0\1IM", b"\1\0MI")  # From version 5 to 7, a header of 128 bytes ends in one of these.
_HEADER_SIZE = 128

# Version 4 has no header, and each matrix starts with five numbers. The digits of the first are its byte order, a zero,
# its type of number, and whether it is dense, text or sparse. The others are its rows, its columns, whether it is
# complex, and the length of its name, which follows.
_VERSION_4_TYPE = re.compile(r"[01]0[0-5][0-2]")
_VERSION_4_START_SIZE = 20


def read_matlab(data: bytes, options: Options) -> Graph:
    if not data[:_HEADER_SIZE].endswith(_VERSION_MARKS) and not is_version_4(data):
        raise ValueError(
            "This is a MATLAB file of version 7.3, which we don't read, or it is damaged. Save it with -v7."
        )
    return from_arrays(load_within_limits(load_matlab, "MATLAB", data, options), options)


def is_version_4(data: bytes) -> bool:
    """Whether a file starts with a matrix as MATLAB 4 saves it."""
    if len(data) < _VERSION_4_START_SIZE:
        return False
    for byte_order in "<>":
        type_code, _, _, is_complex, name_size = struct.unpack_from(f"{byte_order}5I", data)
        name_end = _VERSION_4_START_SIZE + name_size
        has_name = name_size > 1 and data[name_end - 1 : name_end] == b"\0"
        if _VERSION_4_TYPE.fullmatch(f"{type_code:04}") and is_complex <= 1 and has_name:
            return True
    return False
