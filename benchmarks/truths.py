"""Networks whose truth is known, for `scenarios`. Each function takes a random generator first, and returns a graph.

A *tilt* is added to an edge's log-odds of being friendly inside a camp, and taken from them between camps.
"""

from functools import cache

import numpy as np
import pandas as pd
from graph_tool import Graph
from scipy.special import expit, logit

import gt_signed as gs

from .common import graph, network

Random = np.random.Generator


def random_pairs(rng: Random, n: int, density: float) -> tuple[np.ndarray, np.ndarray]:
    return np.nonzero(np.triu(rng.random((n, n)) < density, 1))


def random_arcs(rng: Random, n: int, density: float) -> tuple[np.ndarray, np.ndarray]:
    return np.nonzero((rng.random((n, n)) < density) & ~np.eye(n, dtype=bool))


def flip_coins(rng: Random, chance: np.ndarray) -> np.ndarray:
    return rng.random(len(chance)) < chance


def towards(camp: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    return np.where(camp[u] == camp[v], 1, -1)


def with_camps(g: Graph, camp: np.ndarray) -> Graph:
    g.vp["camp"] = g.new_vp("int32_t", vals=camp)
    return g


# Undirected networks.


def camps(
    rng: Random,
    n: int,
    density: float,
    n_camps: int = 1,
    tilt: float = 0.0,
    level: float = 0.0,
    spread: float = 0.0,
    shares: tuple[float, ...] | None = None,
) -> Graph:
    """Log-odds of `level`, plus a friendliness with the deviation `spread` for each end, plus the tilt."""
    u, v = random_pairs(rng, n, density)
    camp = np.arange(n) % n_camps
    if shares is not None:
        camp = np.searchsorted(np.cumsum(shares), (np.arange(n) + 0.5) / n)
    friendliness = rng.normal(0, spread, n)
    log_odds = level + friendliness[u] + friendliness[v] + tilt * towards(camp, u, v)
    return with_camps(graph(n, u, v, flip_coins(rng, expit(log_odds))), camp)


@cache
def _fitted(name: str) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    g = network(name)
    u, v, index = g.get_edges([g.edge_index]).T
    return g.num_vertices(), u, v, logit(np.array(gs.STP(g).probability.a))[index]


def own_model(rng: Random, name: str, tilt: float = 0.0) -> Graph:
    """A public network's edges, with signs from its own STP model, tilted towards two random camps."""
    n, u, v, log_odds = _fitted(name)
    camp = rng.integers(2, size=n)
    return graph(n, u, v, flip_coins(rng, expit(log_odds + tilt * towards(camp, u, v))))


def troublemakers(rng: Random, n: int = 300, density: float = 0.2, n_camps: int = 1) -> Graph:
    """Either end can spoil a tie. A fifth of the vertices do so with a chance of 0.6, and the rest of 0.03."""
    u, v = random_pairs(rng, n, density)
    peaceful = np.where(rng.random(n) < 0.2, 0.4, 0.97)
    camp = np.arange(n) % n_camps
    between_camps = np.where(camp[u] == camp[v], 1, 0.2)
    return with_camps(graph(n, u, v, flip_coins(rng, peaceful[u] * peaceful[v] * between_camps)), camp)


def one_end_decides(rng: Random, n: int = 150, density: float = 0.2) -> Graph:
    """A random end gives the tie its sign, so chances add up where STP has log-odds add up."""
    u, v = random_pairs(rng, n, density)
    kindness = rng.beta(1, 0.5, n)
    return graph(n, u, v, flip_coins(rng, (kindness[u] + kindness[v]) / 2))


def hubs(rng: Random, n: int = 400, tilt: float = 0.0) -> Graph:
    """Heavy-tailed degrees, where the best connected vertices are the most hostile."""
    weight = (np.arange(n) + 2.0) ** -0.8
    u, v = np.nonzero(np.triu(rng.random((n, n)) < 8 * n * np.outer(weight, weight) / weight.sum() ** 2, 1))
    friendliness = 1 - 0.4 * np.log(weight / weight.min()) + rng.normal(0, 0.5, n)
    camp = np.arange(n) % 2
    log_odds = friendliness[u] + friendliness[v] + tilt * towards(camp, u, v)
    return graph(n, u, v, flip_coins(rng, expit(log_odds)))


def friendly_regions(rng: Random, n: int = 150) -> Graph:
    """Five dense regions, each with a mood of its own that all its members bring to every tie."""
    region = np.arange(n) % 5
    density = np.where(region == region[:, np.newaxis], 0.5, 0.03)
    u, v = np.nonzero(np.triu(rng.random((n, n)) < density, 1))
    mood = np.linspace(-0.5, 1.5, 5)[region]
    return graph(n, u, v, flip_coins(rng, expit(mood[u] + mood[v])))


def embedded_ties(rng: Random, n: int = 300) -> Graph:
    """Neighbours on a ring, and some long ties. A tie is friendlier the more neighbours its ends share."""
    gap = np.abs(np.arange(n) - np.arange(n)[:, np.newaxis])
    is_near = np.minimum(gap, n - gap) <= 8
    upper = np.triu(rng.random((n, n)) < np.where(is_near, 0.7, 0.04), 1)
    adjacency = (upper | upper.T).astype(int)
    u, v = np.nonzero(upper)
    n_shared = (adjacency @ adjacency)[u, v]
    return graph(n, u, v, flip_coins(rng, expit(0.6 * n_shared - 2)))


def two_mode(rng: Random, tilt: float = 0.0, spread: float = 0.0, stray_sign: int = 0) -> Graph:
    """Forty voters and thirty bills. A stray tie joins two voters of one camp, with the given sign."""
    voter, bill = np.nonzero(rng.random((40, 30)) < 0.5)
    u, v = voter, 40 + bill
    camp = np.arange(70) % 2
    friendliness = rng.normal(0, spread, 70)
    positive = flip_coins(rng, expit(friendliness[u] + friendliness[v] + tilt * towards(camp, u, v)))
    if stray_sign:
        u = np.append(u, 0)
        v = np.append(v, 2)
        positive = np.append(positive, stray_sign > 0)
    return with_camps(graph(70, u, v, positive), camp)


def known_blocks(rng: Random, hidden_tilt: float = 0.0) -> Graph:
    """Three parties that are known, and perhaps two hidden camps that cut across them."""
    n = 120
    u, v = random_pairs(rng, n, 0.3)
    party = np.arange(n) % 3
    friendliness = rng.normal(0, 0.7, n)
    log_odds = friendliness[u] + friendliness[v] + 1.5 * towards(party, u, v)
    log_odds += hidden_tilt * towards(np.arange(n) % 2, u, v)
    g = graph(n, u, v, flip_coins(rng, expit(log_odds)))
    g.vp["block"] = g.new_vp("int32_t", vals=party)
    return g


# Many networks.


def classrooms(rng: Random, n_rooms: int = 30, tilt: float = 0.0) -> Graph:
    """Each of 25 pupils names three whom they like and three whom they dislike. Some are more popular than others."""
    size = 25
    n = n_rooms * size
    pupil = np.arange(n)
    classmate = (pupil // size * size)[:, np.newaxis] + np.arange(size)
    popularity = rng.normal(0, 0.8, n)
    same_camp = np.where(pupil[:, np.newaxis] % 2 == classmate % 2, 1, -1)
    liking = popularity[classmate] + tilt * same_camp + rng.logistic(size=(n, size))
    liking[classmate == pupil[:, np.newaxis]] = np.nan  # Sorting puts the pupils themselves last.
    ranked = np.take_along_axis(classmate, np.argsort(liking, axis=1), axis=1)[:, :-1]
    named = np.column_stack([ranked[:, :3], ranked[:, -3:]])
    g = graph(n, np.repeat(pupil, 6), named.ravel(), np.tile([False] * 3 + [True] * 3, n), directed=True)
    g.vp["group"] = g.new_vp("int32_t", vals=pupil // size)
    return g


def repeated_waves(rng: Random, n_waves: int = 6) -> Graph:
    """The same coin flips, asked again and again. Each wave has a tenth of the answers changed."""
    u, v = random_pairs(rng, 40, 0.3)
    positive = np.tile(rng.random(len(u)) < 0.6, n_waves) ^ (rng.random(n_waves * len(u)) < 0.1)
    g = graph(40, np.tile(u, n_waves), np.tile(v, n_waves), positive)
    g.ep["group"] = g.new_ep("int32_t", vals=np.repeat(np.arange(n_waves), len(u)))
    return g


# Directed networks.


def ratings(
    rng: Random,
    harshness: float = 0.0,
    popularity: float = 0.0,
    rank: float = 0.0,
    tilt: float = 0.0,
    level: float = 0.5,
) -> Graph:
    """Sixty raters. The first three options are the deviations of what each brings to an arc's log-odds."""
    n = 60
    u, v = random_arcs(rng, n, 0.2)
    giving = rng.normal(0, harshness, n)
    getting = rng.normal(0, popularity, n)
    height = rng.normal(0, rank, n)
    camp = np.arange(n) % 2
    log_odds = level + giving[u] + getting[v] + height[v] - height[u] + tilt * towards(camp, u, v)
    return with_camps(graph(n, u, v, flip_coins(rng, expit(log_odds)), directed=True), camp)


def raters_and_rated(rng: Random, n: int = 150, harshness: float = 1.5, tilt: float = 0.0) -> Graph:
    """Some mostly rate and others are mostly rated. Raters differ in harshness, and targets in popularity."""
    eagerness = np.arange(n) / n
    chance_of_arc = 0.4 * expit(15 * (eagerness[:, np.newaxis] - eagerness))
    u, v = np.nonzero((rng.random((n, n)) < chance_of_arc) & ~np.eye(n, dtype=bool))
    camp = np.arange(n) % 2
    log_odds = 0.5 + rng.normal(0, harshness, n)[u] + rng.normal(0, 1.5, n)[v] + tilt * towards(camp, u, v)
    return with_camps(graph(n, u, v, flip_coins(rng, expit(log_odds)), directed=True), camp)


def mutual_feelings(rng: Random, rank: float = 0.0, as_survey: bool = True) -> Graph:
    """Forty people all rate each other. A pair shares a feeling, some are more popular, and lukewarm means no arc."""
    n = 40
    u, v = np.nonzero(~np.eye(n, dtype=bool))
    shared = rng.normal(0, 0.6, (n, n))
    popularity = rng.normal(0, 0.5, n)
    height = rng.normal(0, rank, n)
    feeling = (shared + shared.T)[u, v] + popularity[v] + height[v] - height[u] + rng.normal(0, 0.3, len(u))
    rating = np.clip(np.round(feeling), -1, 1)
    if as_survey:
        return gs.from_pandas(pd.DataFrame({"source": u, "target": v, "rating": rating + 2}), midpoint=2)
    has_arc = rating != 0
    return graph(n, u[has_arc], v[has_arc], rating[has_arc] > 0, directed=True)


def regulators(rng: Random, n: int = 80) -> Graph:
    """Each source activates all its targets or represses them all, but for a few exceptions."""
    u, v = random_arcs(rng, n, 0.1)
    activates = rng.random(n) < 0.6
    return graph(n, u, v, activates[u] ^ (rng.random(len(u)) < 0.05), directed=True)


def newcomers_rate_veterans(rng: Random, n: int = 200) -> Graph:
    """Most arcs run from later to earlier vertices, and most are positive. Raters differ in harshness."""
    later = np.arange(n)[:, np.newaxis] > np.arange(n)
    u, v = np.nonzero((rng.random((n, n)) < np.where(later, 0.1, 0.01)) & ~np.eye(n, dtype=bool))
    giving = rng.normal(0, 1, n)
    return graph(n, u, v, flip_coins(rng, expit(3 + giving[u])), directed=True)


def returned_coin_flips(rng: Random, n: int = 80) -> Graph:
    """Seven arcs in ten are returned with the same sign."""
    u, v = rng.permutation(n)[np.array(random_pairs(rng, n, 0.2))]
    turned = rng.random(len(u)) < 0.5
    u, v = np.where(turned, v, u), np.where(turned, u, v)
    positive = rng.random(len(u)) < 0.7
    returned = rng.random(len(u)) < 0.7
    sources = np.concatenate([u, v[returned]])
    targets = np.concatenate([v, u[returned]])
    return graph(n, sources, targets, np.concatenate([positive, positive[returned]]), directed=True)


def directed_troublemakers(rng: Random, n: int = 200) -> Graph:
    u, v = random_arcs(rng, n, 0.12)
    peaceful = np.where(rng.random(n) < 0.2, 0.4, 0.97)
    return graph(n, u, v, flip_coins(rng, peaceful[u] * peaceful[v]), directed=True)


# Weighted networks.


def with_sizes(g: Graph, sizes: np.ndarray) -> Graph:
    g.ep["weight"] = g.new_ep("double", vals=g.ep.sign.a * sizes)
    return g


def balanced_by_size(rng: Random, strong_tilt: float = 0.0, weak_tilt: float = 0.0) -> Graph:
    """Weights have sizes from 1 to 4. Those of 3 and 4 have one tilt, and the others another."""
    n = 100
    u, v = random_pairs(rng, n, 0.3)
    sizes = rng.integers(1, 5, len(u))
    friendliness = rng.normal(0.2, 0.5, n)
    tilt = np.where(sizes > 2, strong_tilt, weak_tilt)
    log_odds = friendliness[u] + friendliness[v] + tilt * towards(np.arange(n) % 2, u, v)
    return with_sizes(graph(n, u, v, flip_coins(rng, expit(log_odds))), sizes)


def generous_raters(rng: Random, n: int = 100) -> Graph:
    """A weight is its two ends' generosity plus noise, so its size and its sign go together."""
    u, v = random_pairs(rng, n, 0.3)
    generosity = rng.normal(0.2, 0.7, n)
    weight = generosity[u] + generosity[v] + rng.normal(size=len(u))
    return with_sizes(graph(n, u, v, weight > 0), np.abs(weight))


# Networks with times.


def with_times(g: Graph, times: np.ndarray) -> Graph:
    g.ep["time"] = g.new_ep("double", vals=times)
    return g


def events(rng: Random, n: int = 120, tilt: float = 0.0) -> Graph:
    """Each event is friendly with a chance of 0.7. Pairs within one of four regions have many more events."""
    region = np.arange(n) % 4
    density = np.where(region == region[:, np.newaxis], 0.8, 0.3)
    u, v = np.nonzero(np.triu(rng.random((n, n)) < density, 1))
    n_events = 1 + rng.poisson(np.where(region[u] == region[v], 10, 0.3))
    u = np.repeat(u, n_events)
    v = np.repeat(v, n_events)
    camp = np.arange(n) // (n // 2)
    return graph(n, u, v, flip_coins(rng, expit(logit(0.7) + tilt * towards(camp, u, v))))


def changing_reputations(rng: Random) -> Graph:
    """Bitcoin-Alpha's edges and times. At a random moment 15% of the vertices turn bad, and get hostile ties."""
    real = network("bitcoin_alpha")
    n = real.num_vertices()
    u, v, index = real.get_edges([real.edge_index]).T
    time = np.array(real.ep.time.a)[index]
    turns_bad = np.where(rng.random(n) < 0.15, rng.choice(time, n), np.inf)
    has_bad_end = (time > turns_bad[u]) | (time > turns_bad[v])
    return with_times(graph(n, u, v, flip_coins(rng, np.where(has_bad_end, 0.3, 0.97))), time)


def two_eras(rng: Random, n: int = 120, spread: float = 1.5, drop: float = 0.0) -> Graph:
    """Halfway, everyone gets a new reputation, which is lower by `drop`. Two groups mostly meet only after that."""
    u, v = random_pairs(rng, n, 0.5)
    group = np.arange(n) % 2
    is_late = rng.random(len(u)) < np.where(group[u] == group[v], 0.1, 0.9)
    reputation = rng.normal([[drop / 2], [-drop / 2]], spread, (2, n))
    era = is_late.astype(int)
    g = graph(n, u, v, flip_coins(rng, expit(reputation[era, u] + reputation[era, v])))
    return with_times(g, era + rng.random(len(u)))


def timed_camps(rng: Random, n: int = 120, density: float = 0.3, by_arrival: bool = False) -> Graph:
    """Two camps that never change. The times are random, or follow the arrival of a tie's later end."""
    g = camps(rng, n, density, n_camps=2, tilt=1.5)
    u, v, index = g.get_edges([g.edge_index]).T
    time = rng.random(len(u)) * 20 + (np.maximum(u, v)[np.argsort(index)] if by_arrival else 0)
    return with_times(g, time)


def changing_mood(rng: Random, n: int = 200) -> Graph:
    """Vertices arrive one by one and meet those who came shortly before. Everyone grows more hostile with time."""
    u, v = random_pairs(rng, n, 0.5)
    is_recent = v - u < 30
    u = u[is_recent]
    v = v[is_recent]
    time = v + rng.exponential(40, len(v))
    return with_times(graph(n, u, v, flip_coins(rng, expit(3 - time / 50))), time)


def alliances(rng: Random, tilt: float = 0.0, n: int = 40, n_waves: int = 6) -> Graph:
    """The same pairs in each year. A quarter of the states change sides from one year to the next."""
    u, v = random_pairs(rng, n, 0.4)
    changes = rng.random((n_waves, n)) < 0.25
    camp = (rng.integers(2, size=n) + np.cumsum(changes, axis=0)) % 2
    positive = np.concatenate([flip_coins(rng, expit(tilt * towards(sides, u, v))) for sides in camp])
    g = graph(n, np.tile(u, n_waves), np.tile(v, n_waves), positive)
    return with_times(g, np.repeat(2001 + np.arange(n_waves), len(u)))


def growing_by_copying(rng: Random, n: int = 400, flipped: float = 0.1) -> Graph:
    """The paper's model, with each edge's place in the order of growth as its time, and some signs flipped."""
    g = gs.edge_copying(n, p=0.4, rng=rng)
    g.ep.sign.a[rng.random(g.num_edges()) < flipped] *= -1
    return with_times(g, np.arange(g.num_edges()))
