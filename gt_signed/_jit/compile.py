"""How kernels are compiled: without the GIL, and cached on disk where there is a place to write."""

import hashlib
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
Compiled = Callable[..., Any]

_IMPORT = re.compile(rb"^from (\.+)([\w.]*) import (\([^)]*|.*)", re.MULTILINE)


@cache
def _digest(path: Path) -> str:
    """Return a digest of a source file and of all that it imports from this package.

    Numba renews a cached function only when its own file changes, and would go on running an old copy of a helper
    from another file. So the name that a kernel is cached under holds this digest.
    """
    state = hashlib.sha256(source := path.read_bytes())
    for dots, module, names in _IMPORT.findall(source):
        home = path.parents[len(dots) - 1].joinpath(*module.decode().split("."))
        for file in (home, *(home / name.decode() for name in re.findall(rb"\w+", names))):
            state.update(_digest(file.with_suffix(".py")).encode() if file.with_suffix(".py").is_file() else b"")
    return state.hexdigest()[:10]


def kernel(function: Compiled, allocates: bool = False) -> Compiled:
    """Compile a function that Python calls.

    Unless it allocates, reference counting is off: threads would fight over the counts of the arrays that they share.
    """
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename))}"
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": allocates}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Neither the package's folder nor the user's cache is writable.
        return numba.njit(**options)(function)


allocating_kernel = partial(kernel, allocates=True)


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
