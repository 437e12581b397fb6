"""Recovering planted factions, and whether they explain the balance."""

import numpy as np

import gt_signed as gs

from .common import header, missed, planted, row


def main() -> None:
    header("factions", "recovered, flat", "recovered, nested", "strong under STP", "none under block STP")
    for k in (2, 3):
        counts, truth = np.zeros(4, int), np.arange(300) % k
        for seed in range(10):
            g = planted(300, k, 0.05, 0.1, seed)
            for nested in (False, True):
                state = gs.fit_blocks(g, nested=nested, rng=seed)
                found = np.array((state.get_levels()[0] if nested else state).get_blocks().a)
                pure = sum(np.bincount(truth[found == block]).max() for block in set(found))
                counts[int(nested)] += len(set(found)) == k and pure >= 0.95 * len(truth)
            counts[2] += gs.significance(g, max_size=3, rng=seed).verdict == "strong"
            given = gs.STP(g, blocks=g.new_vp("int32_t", vals=truth))
            counts[3] += gs.significance(g, null=given, max_size=3, rng=seed).verdict == "none"
        row(k, *(f"{count} of 10" for count in counts))
        if counts[:2].min() < 9:
            missed.append(f"recovering {k} factions")
