"""Recovering planted factions."""

import numpy as np

import gt_signed as gs

from .common import header, missed, planted, row

N, SEEDS = 300, range(10)


def recovered(k: int, nested: bool, seed: int) -> bool:
    state, truth = gs.fit_blocks(planted(N, k, 0.05, 0.1, seed), nested=nested, rng=seed), np.arange(N) % k
    found = np.array((state.get_levels()[0] if nested else state).get_blocks().a)
    pure = sum(np.bincount(truth[found == block]).max() for block in set(found))
    return len(set(found)) == k and pure >= 0.95 * N


def main() -> None:
    header("factions", "recovered, flat", "recovered, nested")
    for k in (2, 3):
        counts = [sum(recovered(k, nested, seed) for seed in SEEDS) for nested in (False, True)]
        row(k, *(f"{count} of {len(SEEDS)}" for count in counts))
        if min(counts) < 9:
            missed.append(f"recovering {k} factions")
