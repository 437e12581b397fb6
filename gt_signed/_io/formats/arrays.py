"""numpy's .npy and .npz files, with dense or sparse matrices. Pickles are never loaded."""

import io
import math
import warnings
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from tokenize import TokenError

import numpy as np
import pandas as pd
import scipy.sparse
from graph_tool import Graph
from numpy.lib import format as npy

from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..errors import OverLimitError
from ..matrices import Matrix, Sparse, from_matrix
from ..members import unclear_member
from ..options import ONLY_FOR_TABLES, Options
from ..reading import say
from ..tables.edge_list import from_table
from ..tables.table import frame_table
from ..unpack import DAMAGE_INSIDE

_ADVICE = "Save the matrix with numpy.save or scipy.sparse.save_npz"
_NO_NAME = ""  # The name of an array that is alone in its file.

# A file from `scipy.sparse.save_npz` has these arrays, and others that depend on the matrix's layout.
_SPARSE_PARTS = {"format", "shape", "data"}
_COMPRESSED_LAYOUTS = {"csr": scipy.sparse.csr_array, "csc": scipy.sparse.csc_array, "bsr": scipy.sparse.bsr_array}


def read_npy(data: bytes, options: Options) -> Graph:
    return from_arrays({_NO_NAME: _load_array(data)}, options)


def read_npz(data: bytes, options: Options) -> Graph:
    try:
        arrays = _load_archive(data, options)
    except OverLimitError:
        raise
    except (*DAMAGE_INSIDE, RuntimeError, AttributeError, IndexError) as error:
        raise ValueError(f"This holds no matrix that can be read ({error})") from None
    return from_arrays(arrays, options)


def _load_archive(data: bytes, options: Options) -> Mapping[str, Matrix]:
    """Return the arrays in an .npz file by name, or the one sparse array whose parts they are."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        arrays = {name.removesuffix(".npy"): _load_array(archive.read(name)) for name in archive.namelist()}
    if not _SPARSE_PARTS.issubset(arrays):
        return arrays
    options.check_vertices(int(np.max(arrays["shape"])))
    return {_NO_NAME: _sparse_array(arrays)}


def _sparse_array(parts: Mapping[str, Array]) -> Sparse:
    """Put together what `scipy.sparse.save_npz` took apart.

    SciPy's own `load_npz` makes one of the deprecated matrix classes if the file was saved from one.
    """
    layout = parts["format"].item()
    if isinstance(layout, bytes):
        layout = layout.decode("ascii")
    values = parts["data"]
    shape = tuple(parts["shape"])

    if layout in _COMPRESSED_LAYOUTS:
        array_class = _COMPRESSED_LAYOUTS[layout]
        return array_class((values, parts["indices"], parts["indptr"]), shape=shape)
    if layout == "dia":
        return scipy.sparse.dia_array((values, parts["offsets"]), shape=shape)
    if layout == "coo":
        # Newer versions of SciPy can save the rows and the columns as one array.
        places = tuple(parts["coords"]) if "coords" in parts else (parts["row"], parts["col"])
        return scipy.sparse.coo_array((values, places), shape=shape)
    raise ValueError(f'Unknown matrix format "{layout}"')


def _load_array(data: bytes) -> Array:
    """Return the array in the bytes of an .npy file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # numpy warns about old spellings in the header.
            if _is_safe_to_load(data):
                return np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, SyntaxError, TypeError, EOFError, TokenError):
        pass
    raise ValueError(f"The array is truncated or damaged, or holds objects, whose pickles are never loaded. {_ADVICE}.")


def _is_safe_to_load(data: bytes) -> bool:
    """Whether an .npy file holds no objects, and is long enough for the shape that its header declares.

    numpy makes room for that shape before it reads anything, so a damaged header could use up the memory.
    """
    file = io.BytesIO(data)
    version = npy.read_magic(file)
    read_header = npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject or any(length < 0 for length in shape):
        return False
    declared_size = math.prod(shape) * max(dtype.itemsize, 1)
    return declared_size <= len(data)


def from_arrays(arrays: Mapping[str, Matrix], options: Options) -> Graph:
    """Return the graph of the one matrix among some named arrays, or of the one that `member` names."""
    name = _choose_matrix(arrays, options.member)
    matrix = arrays[name]
    if name != _NO_NAME:
        say(f"The matrix is {name!r}.")
    if hasattr(matrix, "check_format"):
        matrix.check_format()  # In a sparse matrix, an index out of range would crash SciPy.

    is_dense = not scipy.sparse.issparse(matrix)
    if is_dense and options.format == "edgelist":
        table = frame_table(pd.DataFrame(matrix))
        # The data frame numbers its columns, but those numbers are no header.
        return from_table(replace(table, names=None), options)

    options.refuse("a matrix", *ONLY_FOR_TABLES, "sign", "encoding", "where", "keep")
    n_rows, n_columns = matrix.shape
    if is_dense and options.format is None and n_columns == 3 and n_rows > 3:
        raise ValueError(
            f"Three columns could be an edge list or a matrix. Pass {argument('format', 'edgelist')}, "
            f"or {argument('format', 'adjacency')} and {argument('two_mode', True)}."
        )
    return from_matrix(matrix, None, options)


def _choose_matrix(arrays: Mapping[str, Matrix], member: str | None) -> str:
    candidates = [name for name, array in arrays.items() if _is_matrix_of_numbers(array)]
    if member is not None:
        candidates = [name for name in candidates if name == member]
    elif not candidates:
        raise ValueError(f"The file holds no matrix of numbers with two dimensions. {_ADVICE}.")
    if len(candidates) != 1:
        raise unclear_member("The file holds the arrays", list(arrays))
    return candidates[0]


def _is_matrix_of_numbers(array: Matrix) -> bool:
    # MATLAB saves even a vector or a single number with two dimensions, of which one has the length 1.
    is_matrix = len(array.shape) == 2 and min(array.shape) > 1
    holds_numbers = array.dtype.kind in "biufc"  # These are bools, whole numbers, floats and complex numbers.
    return is_matrix and holds_numbers
