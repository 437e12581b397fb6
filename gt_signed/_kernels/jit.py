"""How kernels are compiled: without the GIL, and cached on disk where there is a place to write."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
Compiled = Callable[..., Any]

# Numba renews a cached function only when its own file changes, and would go on running an old copy of a helper
# from another file. So the name that a kernel is cached under holds a digest of this whole folder.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES).hexdigest()[:10]


def _cached(function: Compiled, **options: Any) -> Compiled:
    function.__qualname__ += f"_{_DIGEST}"
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    except RuntimeError:  # Neither the package's folder nor the user's cache is writable.
        return numba.njit(nogil=True, error_model="numpy", **options)(function)


def kernel(function: Compiled) -> Compiled:
    """Compile a function that Python calls and that allocates nothing.

    Reference counting is off: threads would otherwise fight over the counts of the arrays that they share.
    """
    return _cached(function, _nrt=False)


def allocating_kernel(function: Compiled) -> Compiled:
    """Compile a function that Python calls and that makes its own arrays."""
    return _cached(function)


def _internal(function: Compiled, inline: bool) -> Compiled:
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=inline, error_model="numpy", **options)(function)


def helper(function: Compiled) -> Compiled:
    """Compile a small function into the kernels that call it."""
    return _internal(function, inline=True)


def subroutine(function: Compiled) -> Compiled:
    """Compile a larger function that only kernels call."""
    return _internal(function, inline=False)


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """Return zeros that start on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)
