"""Networks with planted blocks, in which people differ in friendliness. The truth is in ``vp.truth``."""

import numpy as np
from graph_tool import Graph
from scipy.special import comb, expit, logit

from .common import graph
from .truths import Random, flip_coins


def camps(n_camps: int, flipped: float) -> np.ndarray:
    """Return the log-odds between camps, if that share of the signs of average people goes against them."""
    return logit(1 - flipped) * (2 * np.eye(n_camps) - 1)


NO_BLOCKS = np.zeros((1, 1))
# Two blocks feud. The third is friendly to both, and hostile within.
NO_CAMPS = np.array([[1.5, -2.5, 1.5], [-2.5, 1.5, 1.5], [1.5, 1.5, -2.5]])
NEARLY_ALIKE = 2.0 * np.array([[1, -1, 1], [-1, -1, 1], [1, 1, -1]])  # The second is much like a less friendly first.
IN_A_CIRCLE = 2.0 * np.array([[0, 1, -1], [-1, 0, 1], [1, -1, 0]])  # Each block likes the next, which dislikes it.


def planted(
    rng: Random,
    log_odds: np.ndarray,
    spread: float,
    directed: bool = False,
    n: int = 180,
    degree: float = 24,
    denser_inside: float = 1.0,
    two_kinds: bool = False,
    returned: float = 0.0,
    hidden: float = 0.0,
    shares: tuple[float, ...] | None = None,
) -> Graph:
    """Plant blocks with these log-odds between them.

    Friendliness has the deviation `spread`, and with `two_kinds` only two values. With direction, a share `returned` of
    the arcs is returned with the same sign. `hidden` tilts the signs towards two further camps, across the blocks.
    """
    block = np.arange(n) % len(log_odds)
    if shares is not None:
        block = np.searchsorted(np.cumsum(shares), (np.arange(n) + 0.5) / n)
    weight = np.where(block == block[:, np.newaxis], denser_inside, 1.0)
    u, v = np.nonzero(np.triu(rng.random((n, n)) < degree / n * weight / weight.mean(), 1))
    if directed:
        u, v = np.where(rng.random(len(u)) < 0.5, (u, v), (v, u))
    as_rater, as_rated = spread * (rng.choice([-1, 1], (2, n)) if two_kinds else rng.normal(size=(2, n)))
    camp = rng.permutation(n) % 2
    tilt = log_odds[block[u], block[v]] + hidden * np.where(camp[u] == camp[v], 1, -1)
    positive = flip_coins(rng, expit(as_rater[u] + (as_rated if directed else as_rater)[v] + tilt))
    back = rng.random(len(u)) < returned
    g = graph(n, np.append(u, v[back]), np.append(v, u[back]), np.append(positive, positive[back]), directed)
    g.vp["truth"] = g.new_vp("int32_t", vals=block)
    return g


def votes(rng: Random, log_odds: np.ndarray, spread: float, n_voters: int = 90, n_bills: int = 60) -> Graph:
    """Two-mode data. `log_odds` has a row for each block of voters, and a column for each block of bills."""
    voter, bill = np.nonzero(rng.random((n_voters, n_bills)) < 0.5)
    n_blocs, n_topics = log_odds.shape
    friendliness = rng.normal(0, spread, n_voters + n_bills)
    tilt = log_odds[voter % n_blocs, bill % n_topics]
    positive = flip_coins(rng, expit(friendliness[voter] + friendliness[n_voters + bill] + tilt))
    g = graph(n_voters + n_bills, voter, n_voters + bill, positive)
    truth = np.append(np.arange(n_voters) % n_blocs, n_blocs + np.arange(n_bills) % n_topics)
    g.vp["truth"] = g.new_vp("int32_t", vals=truth)
    return g


def adjusted_rand(a: np.ndarray, b: np.ndarray) -> float:
    table = np.zeros((a.max() + 1, b.max() + 1))
    np.add.at(table, (a, b), 1)
    both, in_a, in_b = (comb(each, 2).sum() for each in (table, table.sum(axis=1), table.sum(axis=0)))
    by_chance = in_a * in_b / comb(len(a), 2)
    most = (in_a + in_b) / 2
    return 1.0 if most == by_chance else float((both - by_chance) / (most - by_chance))
