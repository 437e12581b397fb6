"""Slow, plain answers that share no code with the package."""

from collections import Counter
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

SHAPES = {
    "wedge": "01 12",
    "triangle": "01 12 20",
    "path": "01 12 23",
    "star": "01 02 03",
    "paw": "01 12 20 03",
    "square": "01 12 23 30",
    "squareZ": "01 12 23 30 02",
    "squareX": "01 12 23 30 02 13",
}


@cache
def name_of(size, edges):
    """The name of a signed graph on vertices 0 to size - 1, or None if it isn't connected."""
    sign = {frozenset((u, v)): "+" if s > 0 else "-" for u, v, s in edges}
    names = []
    for shape, text in SHAPES.items():
        pairs = [(int(a), int(b)) for a, b in text.split()]
        if len(pairs) == len(edges) and max(map(max, pairs)) + 1 == size:
            for order in permutations(range(size)):
                found = [sign.get(frozenset((order[a], order[b]))) for a, b in pairs]
                if all(found):
                    names.append(f"{shape}:{''.join(found)}")
    return min(names, default=None)


def census(rows, induced=True):
    counts = Counter()
    vertices = sorted({end for row in rows for end in row[:2]})
    for size in (3, 4):
        for chosen in combinations(vertices, size):
            inside = [(chosen.index(u), chosen.index(v), s) for u, v, s in rows if u in chosen and v in chosen]
            for count in [len(inside)] if induced else range(2, len(inside) + 1):
                counts.update(name_of(size, part) for part in combinations(inside, count))
    del counts[None]
    return dict(counts)


def signings(rows):
    for signs in product((1, -1), repeat=len(rows)):
        yield [(u, v, s) for (u, v, _), s in zip(rows, signs, strict=True)]


def chance(signing, positive):
    return np.prod([p if s > 0 else 1 - p for (_, _, s), p in zip(signing, positive, strict=True)])


def positive_degrees(rows):
    return Counter(end for u, v, s in rows if s > 0 for end in (u, v))


def unbalanced_triangles(rows, n):
    """Counts by vertex, and then by edge."""
    index = {frozenset(row[:2]): k for k, row in enumerate(rows)}
    counts = np.zeros(n + len(rows))
    for corners in combinations(range(n), 3):
        sides = [index.get(frozenset(pair)) for pair in combinations(corners, 2)]
        if None not in sides and np.prod([rows[k][2] for k in sides]) < 0:
            counts[[*corners, *(n + k for k in sides)]] += 1
    return counts


def frustrated(rows, side):
    return sum((side[u] != side[v]) != (s < 0) for u, v, s in rows)


def frustration(rows, n):
    return min(frustrated(rows, side) for side in product((0, 1), repeat=n))


def triad_code(arcs, a, b, c):
    return "".join("0+-"[arcs.get(arc, 0)] for arc in ((a, b), (b, a), (a, c), (c, a), (b, c), (c, b)))


def triads(rows, n):
    """Counts by code, without the type."""
    arcs = {(u, v): s for u, v, s in rows}
    return Counter(
        min(triad_code(arcs, *order) for order in permutations(three)) for three in combinations(range(n), 3)
    )


def semicycles(rows, n):
    """How many there are, how many are positive, and how many agree with some ranking of their three vertices."""
    total = balance = status = 0
    for three in combinations(range(n), 3):
        for arcs in product(*([row for row in rows if {*row[:2]} == {*pair}] for pair in combinations(three, 2))):
            total, balance = total + 1, balance + (np.prod([s for *_, s in arcs]) > 0)
            status += any(
                all((rank.index(v) - rank.index(u)) * s > 0 for u, v, s in arcs) for rank in permutations(three)
            )
    return total, balance, status


def partitions(n, most):
    """Every way to put n vertices into at most `most` camps."""
    found = [()]
    for _ in range(n):
        found = [(*camps, k) for camps in found for k in range(min(most, max(camps, default=-1) + 2))]
    return found


def cost(rows, camp):
    return sum(abs(w) for u, v, w in rows if (camp[u] != camp[v]) != (w < 0))
