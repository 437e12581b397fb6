"""Seeding graph-tool's random numbers."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import graph_tool
import numpy as np
from numpy.random import Generator

from .compat import one_openmp_thread

_GLOBAL_GENERATORS_LOCK = threading.RLock()


@contextmanager
def seeded_graph_tool(rng: Generator) -> Iterator[None]:
    """Seed the two global generators that graph-tool draws from, and keep our other threads away from them.

    One is numpy's, which gets its state back afterwards. The other is graph-tool's own. Its state can't be read, so
    it stays reseeded.
    """
    with _GLOBAL_GENERATORS_LOCK, one_openmp_thread():
        numpy_state = np.random.get_state()
        graph_tool.seed_rng(int(rng.integers(1, 2**63)))  # To graph-tool, 0 means "seed at random".
        np.random.seed(rng.integers(2**32, size=4))  # This seed is made of 32-bit words.
        try:
            yield
        finally:
            np.random.set_state(numpy_state)
