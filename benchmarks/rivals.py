"""Networks in which something other than balance explains the signs, for `scenarios` and `controls`.

With `hidden`, two camps that cut across everything else tilt the log-odds by that much.
"""

import numpy as np
from graph_tool import Graph
from scipy.special import expit

from gt_signed._graph.compat import inference
from gt_signed._graph.generator import seeded_graph_tool

from .common import graph, network
from .truths import Random, flip_coins, random_pairs, towards


def _signed(rng: Random, u: np.ndarray, v: np.ndarray, log_odds: np.ndarray, n: int, hidden: float = 0.0) -> Graph:
    """Add everyone's friendliness and any hidden camps to the log-odds, and draw the signs."""
    friendliness = rng.normal(0, 0.5, n)
    camp = rng.permutation(n) % 2
    log_odds = log_odds + friendliness[u] + friendliness[v] + hidden * towards(camp, u, v)
    return graph(n, u, v, flip_coins(rng, expit(log_odds)))


def _with(g: Graph, **columns: np.ndarray) -> Graph:
    for name, values in columns.items():
        if values.dtype.kind == "f":
            g.vp[name] = g.new_vp("double", vals=values)
        else:
            g.vp[name] = g.new_vp("string", vals=[f"{name} {value}" for value in values])
    return g


def _pairs_by_chance(rng: Random, chance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.nonzero(np.triu(rng.random(chance.shape) < chance, 1))


def shared_neighbours(n: int, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    adjacency = np.zeros((n, n))
    adjacency[u, v] = adjacency[v, u] = 1
    return (adjacency @ adjacency)[u, v]


def like_ages(rng: Random, n: int = 120, hidden: float = 0.0) -> Graph:
    """Friendship falls with the difference in age: fast at first, and then slowly."""
    u, v = random_pairs(rng, n, 0.25)
    age = rng.uniform(20, 70, n)
    return _with(_signed(rng, u, v, 4 * np.exp(-np.abs(age[u] - age[v]) / 15) - 1.5, n, hidden), age=age)


def parties(
    rng: Random, n: int = 120, density: float = 0.25, n_parties: int = 3, log_odds: float = 2.5, hidden: float = 0.0
) -> Graph:
    """Being in one party adds `log_odds`."""
    u, v = random_pairs(rng, n, density)
    party = rng.integers(n_parties, size=n)
    return _with(_signed(rng, u, v, log_odds * ((party[u] == party[v]) - 0.4), n, hidden), party=party)


def on_a_line(rng: Random, n: int = 120) -> Graph:
    u, v = random_pairs(rng, n, 0.25)
    ideology = rng.normal(size=n)
    return _with(_signed(rng, u, v, 2 - 2 * np.abs(ideology[u] - ideology[v]), n), ideology=ideology)


def communities(rng: Random, n: int = 160) -> Graph:
    """Four communities that are denser and friendlier inside."""
    community = np.arange(n) % 4
    u, v = _pairs_by_chance(rng, np.where(community == community[:, np.newaxis], 0.4, 0.08))
    return _signed(rng, u, v, np.where(community[u] == community[v], 1.5, -0.5), n)


def blocks_without_signs(g: Graph) -> object:
    with seeded_graph_tool(np.random.default_rng(0)):
        return inference().minimize_blockmodel_dl(g)


def sampled_negatives(rng: Random) -> Graph:
    """Bitcoin-Alpha's positive ties, and a third as many random pairs as negative ones, as for a classifier."""
    real = network("bitcoin_alpha")
    ties = real.get_edges([real.ep.sign])
    friends = np.sort(ties[ties[:, 2] > 0, :2])
    others = np.sort(rng.integers(real.num_vertices(), size=(len(friends) // 3, 2)))
    pairs, first = np.unique(np.vstack([friends, others[others[:, 0] < others[:, 1]]]), axis=0, return_index=True)
    return graph(real.num_vertices(), *pairs.T, first < len(friends))


def groups_and_sampled_negatives(rng: Random, n: int = 300) -> Graph:
    """The same, where the positive ties lie in fifteen dense groups that the analyst does not know."""
    group = np.arange(n) % 15
    is_friendly = np.triu(rng.random((n, n)) < np.where(group == group[:, np.newaxis], 0.5, 0.01), 1)
    u, v = np.nonzero(is_friendly | np.triu(rng.random((n, n)) < 0.04, 1))
    return graph(n, u, v, is_friendly[u, v])


def school(rng: Random, n: int = 200, cliques: float = 0.0) -> Graph:
    """Classes, gender, clubs and marks all matter. `cliques` tilts the ties in a class towards three unknown ones."""
    room = np.arange(n) % 8
    gender, club, clique = (rng.integers(count, size=n) for count in (2, 5, 3))
    marks = rng.normal(size=n)
    u, v = _pairs_by_chance(rng, np.where(room == room[:, np.newaxis], 0.5, 0.03))
    in_class = room[u] == room[v]
    log_odds = 0.8 * in_class + 1.5 * (gender[u] == gender[v]) + 0.8 * (club[u] == club[v])
    log_odds += -0.5 * np.abs(marks[u] - marks[v]) - 0.5 + cliques * in_class * (clique[u] == clique[v])
    return _with(_signed(rng, u, v, log_odds, n), room=room, gender=gender, club=club, marks=marks)


def kin(rng: Random, n: int = 200) -> Graph:
    """Families of five, who are all tied and friendlier. The analyst does not know them."""
    family = np.arange(n) // 5
    u, v = _pairs_by_chance(rng, np.where(family == family[:, np.newaxis], 1, 0.05))
    return _signed(rng, u, v, 3.0 * (family[u] == family[v]), n)


def votes(rng: Random, n_voters: int = 60, n_bills: int = 40, hidden: float = 0.0) -> Graph:
    """Each of three parties has a line on each bill. Only the voters have a party."""
    voter, bill = np.nonzero(rng.random((n_voters, n_bills)) < 0.8)
    party = rng.integers(3, size=n_voters)
    line = rng.normal(0, 1.5, (3, n_bills))
    g = _signed(rng, voter, n_voters + bill, line[party[voter], bill], n_voters + n_bills, hidden)
    g.vp["party"] = g.new_vp("string", vals=[*(f"party {each}" for each in party), *[""] * n_bills])
    return g


def small(rng: Random, n: int, density: float, slope: float = 0.0, hidden: float = 0.0) -> Graph:
    """`slope` is what each unit of the logarithm of 1 + shared neighbours adds to the log-odds."""
    u, v = random_pairs(rng, n, density)
    x = np.log1p(shared_neighbours(n, u, v))
    return _signed(rng, u, v, slope * (x - x.mean()), n, hidden)


RANDOM_CONTROLS = [f"noise{number}" for number in range(8)]


def with_random_controls(rng: Random, hidden: float = 0.0, n: int = 100) -> Graph:
    """Four categories and four numbers that have nothing to do with the signs."""
    u, v = random_pairs(rng, n, 0.25)
    columns = [rng.integers(3, size=n) if number < 4 else rng.normal(size=n) for number in range(8)]
    return _with(_signed(rng, u, v, np.zeros(len(u)), n, hidden), **dict(zip(RANDOM_CONTROLS, columns, strict=True)))


def with_twins(rng: Random, n: int = 60, n_tripled: int = 12, hidden: float = 0.0) -> Graph:
    """Some vertices were entered three times."""
    g = small(rng, n, 0.2, hidden=hidden)
    u, v, signs = g.get_edges([g.ep.sign]).T
    matrix = np.zeros((n, n))
    matrix[u, v] = matrix[v, u] = signs
    original = np.append(np.arange(n), np.arange(n_tripled).repeat(2))
    matrix = np.triu(matrix[np.ix_(original, original)])
    u, v = np.nonzero(matrix)
    return graph(len(original), u, v, matrix[u, v] > 0)


def few_bills(rng: Random, hidden: float = 0.0) -> Graph:
    """A hundred voters on eight bills, so that many are twins by chance."""
    voter, bill = np.nonzero(np.ones((100, 8)))
    return _signed(rng, voter, 100 + bill, np.zeros(len(voter)), 108, hidden)
