"""From the user's `rng` to one recorded seed, and from that seed to independent streams."""

import numbers
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import graph_tool
import numpy as np

from .compat import one_openmp_thread

Rng: TypeAlias = Any  # Whatever numpy.random.default_rng takes.

_GLOBAL_GENERATORS = threading.RLock()


def seed_of(rng: Rng) -> int:
    """Return a seed that, passed as `rng`, repeats the run."""
    if rng is None:
        return int(np.random.randint(2**53, dtype=np.int64))  # Small enough for any JSON reader.
    if isinstance(rng, numbers.Integral):
        if int(rng) < 0:
            raise ValueError(f"A seed can't be negative: got {rng}.")
        return int(rng)
    return int(np.random.default_rng(rng).integers(2**53))


def generator(rng: Rng) -> np.random.Generator:
    return np.random.default_rng(seed_of(None) if rng is None else rng)


def stream(seed: int, number: int) -> np.random.Generator:
    """Return the generator of one piece of a run, which depends on nothing but the seed and the piece's number."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))


def kernel_key(rng: np.random.Generator) -> np.uint64:
    return np.uint64(rng.integers(2**64, dtype=np.uint64))


@contextmanager
def seeded_graph_tool(rng: np.random.Generator) -> Iterator[None]:
    """Seed the two process-wide generators that graph-tool draws from, and keep all other threads off them.

    numpy's gets its state back afterwards. graph-tool's can't be read, so it stays reseeded.
    """
    with _GLOBAL_GENERATORS, one_openmp_thread():
        saved = np.random.get_state()
        graph_tool.seed_rng(int(rng.integers(1, 2**63)))  # To graph-tool, 0 means "seed at random".
        np.random.seed(rng.integers(2**32, size=4))
        try:
            yield
        finally:
            np.random.set_state(saved)
