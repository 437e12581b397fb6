"""From the user's `rng` to one recorded seed, and from that seed to independent streams of random numbers."""

import numbers
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.random import BitGenerator, Generator, SeedSequence
from numpy.typing import NDArray

from .._base.options import unwrapped

# What an `rng` argument takes, which is whatever `numpy.random.default_rng` takes.
Seed: TypeAlias = int | np.integer[Any] | Sequence[int] | NDArray[np.integer[Any]] | SeedSequence
Rng: TypeAlias = Seed | BitGenerator | Generator | None

# Seeds are saved in JSON. Many readers keep its numbers as floats, which hold whole numbers exactly up to this one.
_SEED_LIMIT = 2**53


def seed_of(rng: Rng) -> int:
    """Return a seed that, passed as `rng`, repeats the run."""
    rng = unwrapped(rng)
    if rng is None:
        # Drawing from numpy's global generator lets `numpy.random.seed` fix the result.
        return int(np.random.randint(_SEED_LIMIT, dtype=np.int64))
    if isinstance(rng, numbers.Integral):
        if int(rng) < 0:
            raise ValueError(f"A seed can't be negative: got {rng}.")
        return int(rng)
    return int(np.random.default_rng(rng).integers(_SEED_LIMIT))


def generator(rng: Rng) -> Generator:
    """Return a generator for the user's `rng`. If that is already one, it is returned itself."""
    if rng is None:
        rng = seed_of(None)
    return np.random.default_rng(unwrapped(rng))


def stream(seed: int, number: int) -> Generator:
    """Return the generator of one piece of a run. It depends on nothing but the seed and the piece's number."""
    return np.random.default_rng(SeedSequence(seed, spawn_key=(number,)))


def kernel_key(rng: Generator) -> np.uint64:
    """Draw the 64 bits from which a compiled kernel makes its own random numbers."""
    return np.uint64(rng.integers(2**64, dtype=np.uint64))
