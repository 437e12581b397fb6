"""Small things that are done to arrays everywhere."""

import hashlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

Array: TypeAlias = NDArray[Any]


def digest(*arrays: Array) -> str:
    """Return a hash of integer arrays that is the same on every machine. Checkpoints hold it, so it must not change."""
    state = hashlib.sha256()
    for array in arrays:
        state.update(array.astype("<i8").tobytes())  # Eight bytes for each number, with the lowest first.
    return state.hexdigest()


def pair_keys(a: Array, b: Array, size: int) -> Array:
    """Return one number for each unordered pair of numbers below `size`."""
    return np.minimum(a, b).astype(np.int64) * size + np.maximum(a, b)


def components(n: int, u: Array, v: Array, *, strong: bool = False) -> Array:
    """Return the number of each vertex's connected component.

    With `strong`, the edges are arcs from u to v, and the vertices of a component can all reach each other along arcs.
    """
    if len(u) == 0:
        return np.arange(n)
    places = (u.astype(np.int32), v.astype(np.int32))  # SciPy's search takes only 32-bit indices.
    links = coo_array((np.ones(len(u)), places), shape=(n, n))
    links.has_canonical_format = True  # This spares a sort. Neither order nor repeats matter to the search.
    _, component = connected_components(links.tocsr(), connection="strong" if strong else "weak")
    return np.asarray(component)


def z_scores(excess: Array, std: Array) -> Array:
    """Divide the excess over the mean by the standard deviation.

    There is no floor under the deviation. Where it is 0, z is NaN if there is no excess, and infinite otherwise.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(excess / std)


def correlation(a: Array, b: Array) -> float:
    """Return Pearson's r. It is NaN if there are no values, or if either array is constant."""
    if len(a) == 0 or np.ptp(a) == 0 or np.ptp(b) == 0:
        return np.nan
    return float(np.corrcoef(a, b)[0, 1])
