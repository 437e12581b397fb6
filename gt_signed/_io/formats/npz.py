"""scipy's sparse matrices."""

import io

import numpy as np
import scipy.sparse
from graph_tool import Graph

from ..memory import from_matrix
from ..options import Options
from ..unpack import DAMAGE_INSIDE


def read_npz(data: bytes, options: Options) -> Graph:
    options.refuse("a matrix", "source", "target", "sign", "header", "delimiter", "comments", "encoding")
    try:
        matrix = scipy.sparse.load_npz(io.BytesIO(data))  # This refuses pickles.
        if hasattr(matrix, "check_format"):
            matrix.check_format()  # An index out of range would crash the conversion.
    except (*DAMAGE_INSIDE, MemoryError, NotImplementedError) as error:
        raise ValueError(
            f"This is not a sparse matrix of numbers ({error}), and pickles are never loaded. "
            "Save it with scipy.sparse.save_npz."
        ) from None
    options.check_vertices(int(np.max(matrix.shape)))
    return from_matrix(matrix, None, options)
