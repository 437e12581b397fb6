"""What SciPy finds in a MATLAB file. This runs in a process of its own, like the functions in `loaders`.

It is apart from those because they need pandas, which would take longer to import than most files take to read.
"""

import inspect
import io
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse


def load_matlab(data: bytes, limit: int) -> dict[str, Any]:
    """Return the arrays by name. A struct's fields get names such as "Problem.A", where SuiteSparse has a matrix."""
    # From SciPy 1.15 on, `loadmat` can be asked for sparse arrays in place of the deprecated sparse matrices.
    arguments = {"spmatrix": False} if "spmatrix" in inspect.signature(scipy.io.loadmat).parameters else {}
    arrays = scipy.io.loadmat(io.BytesIO(data), **arguments)
    for name, value in list(arrays.items()):
        if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
            arrays.update({f"{name}.{field}": value[field].item() for field in value.dtype.names})

    # The entries that are no arrays describe the file.
    arrays = {name: _checked(value) for name, value in arrays.items() if hasattr(value, "dtype")}
    if sum(array.size * array.dtype.itemsize for array in arrays.values()) > limit:
        raise MemoryError
    return arrays


def _checked(array: Any) -> Any:
    if not scipy.sparse.issparse(array):
        return np.zeros(0) if array.dtype.hasobject else np.asarray(array)  # Of cells and objects only the name counts.
    if hasattr(array, "check_format"):
        array.check_format()
    return array.tocoo()  # This form takes no room for empty columns.
