"""The 60 classes, their balance and how they contain each other, all derived from the table of shapes."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from .._core.edges import Array
from .._core.options import one_of

Pair = tuple[int, int]

# Within a size, a shape comes after those that it contains.
_TABLE = {
    "wedge": "01 12",
    "triangle": "01 12 20",
    "path": "01 12 23",
    "star": "01 02 03",
    "paw": "01 12 20 03",
    "square": "01 12 23 30",
    "squareZ": "01 12 23 30 02",
    "squareX": "01 12 23 30 02 13",
}
SHAPES = {shape: tuple((int(a), int(b)) for a, b in map(tuple, edges.split())) for shape, edges in _TABLE.items()}


@dataclass(frozen=True)
class Pattern:
    shape: str
    signs: str

    @property
    def name(self) -> str:
        return f"{self.shape}:{self.signs}"

    @property
    def edges(self) -> tuple[Pair, ...]:
        return SHAPES[self.shape]

    @property
    def size(self) -> int:
        return 1 + max(map(max, self.edges))

    @property
    def balanced(self) -> bool:
        """Whether two camps hold the positive edges inside and the negative ones between them."""
        return any(
            all((camp[a] != camp[b]) == (sign == "-") for (a, b), sign in zip(self.edges, self.signs, strict=True))
            for camp in product((0, 1), repeat=self.size)
        )

    @property
    def reported(self) -> bool:
        """Whether every edge lies on a cycle, as in the triangle and square classes that reports show."""
        ends = [end for edge in self.edges for end in edge]
        return min(map(ends.count, ends)) > 1


def spellings(shape: str) -> list[str]:
    """Return a shape's sign strings in ASCII order, which is also the order of a flattened tally."""
    return ["".join(signs) for signs in product("+-", repeat=len(SHAPES[shape]))]


def _labelled(edges: tuple[Pair, ...], signs: str) -> frozenset[tuple[int, int, str]]:
    return frozenset((min(edge), max(edge), sign) for edge, sign in zip(edges, signs, strict=True))


@cache
def _classes() -> dict[frozenset[tuple[int, int, str]], Pattern]:
    """Map every labelled connected signed graph on three or four vertices to its class."""
    found: dict[frozenset[tuple[int, int, str]], Pattern] = {}
    for shape, edges in SHAPES.items():
        for signs in spellings(shape):
            if _labelled(edges, signs) not in found:
                pattern = Pattern(shape, signs)
                for to in permutations(range(pattern.size)):
                    found[_labelled(tuple((to[a], to[b]) for a, b in edges), signs)] = pattern
    return found


def class_of(shape: str, signs: str) -> Pattern:
    return _classes()[_labelled(SHAPES[shape], signs)]


def parse(name: str) -> Pattern:
    """Return the pattern as it is spelled, which fixes the order of its vertices."""
    shape, _, signs = name.replace("\N{MINUS SIGN}", "-").partition(":")
    if shape not in SHAPES:
        raise ValueError(f"{name!r} is not a pattern name. Write shape:signs, with a shape among {', '.join(SHAPES)}.")
    if signs not in spellings(shape):
        raise ValueError(f"{name!r} needs {len(SHAPES[shape])} signs, + or -, one for each edge of {_TABLE[shape]}.")
    return Pattern(shape, signs)


@cache
def patterns(max_size: int = 4) -> tuple[Pattern, ...]:
    one_of("max_size", max_size, (3, 4))
    return tuple(pattern for pattern in dict.fromkeys(_classes().values()) if pattern.size <= max_size)


@cache
def positions(shape: str) -> Array:
    """Return, for each spelling of a shape, the position of its class among the patterns."""
    return np.array([patterns().index(class_of(shape, signs)) for signs in spellings(shape)])


@cache
def _containment() -> Array:
    """Return the matrix whose entry [a, b] is the number of copies of class a on all the vertices of class b."""
    everything = patterns()
    matrix = np.zeros((len(everything), len(everything)), np.int64)
    for b, whole in enumerate(everything):
        edges = _labelled(whole.edges, whole.signs)
        for count in range(2, len(edges) + 1):
            for part in combinations(edges, count):
                inner = _classes().get(frozenset(part))
                if inner is not None and inner.size == whole.size:
                    matrix[everything.index(inner), b] += 1
    return matrix


def to_graphlets(motifs: Array) -> Array:
    """Turn motif counts, along the last axis, into graphlet counts. The matrix is triangular with a unit diagonal."""
    graphlets = motifs.copy()
    size = motifs.shape[-1]
    for a in reversed(range(size - 1)):
        graphlets[..., a] -= (graphlets[..., a + 1 :] * _containment()[a, a + 1 : size]).sum(axis=-1)
    return graphlets


def select(available: Iterable[str], wanted: "str | Iterable[str] | None") -> list[str]:
    """Return the available names that a report or figure shows: the usual ones, "all", or some shapes and names."""
    known = [parse(name) for name in available]
    if wanted is None or (isinstance(wanted, str) and wanted == "all"):
        return [pattern.name for pattern in known if wanted or pattern.reported]
    chosen = []
    for item in [wanted] if isinstance(wanted, str) else wanted:
        name = item if item in SHAPES else class_of(*astuple(parse(item))).name
        found = [pattern.name for pattern in known if name in (pattern.shape, pattern.name)]
        if not found:
            raise ValueError(f"The result has no counts for {item!r}. Run it again with max_size=4.")
        chosen += found
    if not chosen:
        raise ValueError("patterns is empty. Name at least one shape or pattern.")
    return list(dict.fromkeys(chosen))
