"""numpy's .npy and .npz, with dense or sparse matrices. Pickles are never loaded."""

import io
import math
import warnings
import zipfile
from dataclasses import replace
from tokenize import TokenError
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from graph_tool import Graph
from numpy.lib import format as npy

from ..._core.edges import Array
from ..memory import from_matrix
from ..options import ONLY_FOR_TABLES, Options
from ..tables.edge_list import from_table
from ..tables.table import frame_table
from ..unpack import DAMAGE_INSIDE

_CURE = "Save the matrix with numpy.save or scipy.sparse.save_npz"


def read_npy(data: bytes, options: Options) -> Graph:
    return from_arrays({"": _array(data)}, options)


def read_npz(data: bytes, options: Options) -> Graph:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            arrays = {name.removesuffix(".npy"): _array(archive.read(name)) for name in archive.namelist()}
        if {"format", "shape", "data"} <= set(arrays):
            options.check_vertices(int(np.max(arrays["shape"])))
            arrays = {"": scipy.sparse.load_npz(io.BytesIO(data))}
    except (*DAMAGE_INSIDE, RuntimeError, AttributeError, IndexError) as error:
        raise ValueError(f"This holds no matrix that can be read ({error})") from None
    return from_arrays(arrays, options)


def _array(data: bytes) -> Array:
    """numpy would make room for whatever shape the header declares, so compare that with the size first."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About old spellings in the header.
            file = io.BytesIO(data)
            shape, _, dtype = (
                npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
            )(file)
            if (
                not dtype.hasobject
                and min(shape, default=0) >= 0
                and math.prod(shape) * max(dtype.itemsize, 1) <= len(data)
            ):
                return np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, SyntaxError, TypeError, EOFError, TokenError):
        pass
    raise ValueError(f"The array is truncated or damaged, or holds objects, whose pickles are never loaded. {_CURE}.")


def from_arrays(arrays: dict[str, Any], options: Options) -> Graph:
    """Return the graph of the one matrix among some named arrays, or of the one that `member` names."""
    found = {
        name: a for name, a in arrays.items() if len(a.shape) == 2 and min(a.shape) > 1 and a.dtype.kind in "biufc"
    }
    if options.member is not None:
        found = {name: a for name, a in found.items() if name == options.member}
    if len(found) != 1:
        if not found and options.member is None:
            raise ValueError(f"The file holds no matrix of numbers with two dimensions. {_CURE}.")
        raise ValueError(f"The file holds the arrays {list(arrays)}. Choose the matrix with member=.")
    [(name, matrix)] = found.items()
    options.said.extend([f"The matrix is {name!r}."] * bool(name))
    if hasattr(matrix, "check_format"):
        matrix.check_format()  # An index out of range would crash the conversion.
    if options.format == "edgelist" and not scipy.sparse.issparse(matrix):
        return from_table(replace(frame_table(pd.DataFrame(matrix)), names=None), options)
    options.refuse("a matrix", *ONLY_FOR_TABLES, "sign", "encoding", "where", "keep")
    if matrix.shape[0] > matrix.shape[1] == 3 and options.format is None and not scipy.sparse.issparse(matrix):
        raise ValueError(
            "Three columns could be an edge list or a matrix. Pass format='edgelist', or format='adjacency' and "
            "two_mode=True."
        )
    return from_matrix(matrix, None, options)
