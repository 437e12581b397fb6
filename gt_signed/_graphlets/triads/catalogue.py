"""The 138 classes, and what each theory says of them.

A triad's code has +, - or 0 for each of the arcs ab, ba, ac, ca, bc and cb. Its name is its Holland-Leinhardt type and
the first of its six codes in ASCII order.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import permutations, product

import numpy as np
import pandas as pd

from ..._core.edges import Array

ARCS = ((0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (2, 1))
TYPES = (
    "003",
    "012",
    "102",
    "021D",
    "021U",
    "021C",
    "111D",
    "111U",
    "201",
    "030T",
    "030C",
    "120D",
    "120U",
    "120C",
    "210",
    "300",
)
CLOSED = TYPES[9:]
TRANSITIVE = ("030T", "120D", "120U", "300")
STATES = "0+-"  # As kernels number an arc.


def type_of(code: str) -> str:
    arcs = {arc for arc, state in zip(ARCS, code, strict=True) if state != "0"}
    one_way = [(a, b) for a, b in arcs if (b, a) not in arcs]
    mutual = (len(arcs) - len(one_way)) // 2
    name, (sources, targets) = (
        f"{mutual}{len(one_way)}{3 - mutual - len(one_way)}",
        ({arc[k] for arc in one_way} for k in (0, 1)),
    )
    if name == "111":
        return name + ("D" if any(a in targets for a, _ in arcs) else "U")
    if name == "030":
        return name + ("C" if len(sources) == 3 else "T")
    if name in ("021", "120"):
        return name + ("D" if len(sources) == 1 else "U" if len(targets) == 1 else "C")
    return name


@cache
def name_of(code: str) -> str:
    state = dict(zip(ARCS, code, strict=True))
    return f"{type_of(code)}:{min(''.join(state[to[a], to[b]] for a, b in ARCS) for to in permutations(range(3)))}"


def parse_triad(name: str) -> str:
    """Return the code as it is spelled, which fixes the order of the vertices. signnet's 030T-P0P0N0 will do too."""
    match = re.fullmatch(r"(\w+)[:-]([-+0]{6})", name.translate(str.maketrans("PN\N{MINUS SIGN}", "+--")))
    if match is None:
        raise ValueError(
            f"{name!r} is not a triad's name. Write type:code, with +, - or 0 for ab, ba, ac, ca, bc and cb."
        )
    if match[1] != type_of(match[2]):
        raise ValueError(f"The code of {name!r} is of type {type_of(match[2])}. Mend the type or the code.")
    return match[2]


def _semicycles(code: str) -> Iterator[tuple[bool, bool, bool]]:
    """Say of each choice of one arc from every pair whether it fits balance, fits status, and is transitive."""
    present = [[(*ARCS[k], code[k]) for k in pair if code[k] != "0"] for pair in ((0, 1), (2, 3), (4, 5))]
    for arcs in product(*present):
        lower = {a if state == "+" else b for a, b, state in arcs}
        yield sum(state == "-" for *_, state in arcs) % 2 == 0, len(lower) < 3, len({a for a, *_ in arcs}) < 3


@cache
def triad_classes() -> pd.DataFrame:
    """Return each class's type, semicycles, how many fit each theory, and whether the transitive ones are positive."""
    rows = {}
    for name in {name_of("".join(code)) for code in product(STATES, repeat=6)}:
        kind, code = name.split(":")
        balance, status, transitive = np.array(list(_semicycles(code)), bool).reshape(-1, 3).T
        rows[name] = kind, len(balance), int(balance.sum()), int(status.sum()), bool(balance[transitive].all())
    names = sorted(rows, key=lambda name: (TYPES.index(rows[name][0]), name))
    columns = ["shape", "semicycles", "balance", "status", "transitive_positive"]
    return pd.DataFrame([rows[name] for name in names], pd.Index(names, name="pattern"), columns)


def positions_of(codes: Iterable[str]) -> Array:
    return triad_classes().index.get_indexer([name_of(code) for code in codes])


def select_triads(available: pd.Index, wanted: "str | Iterable[str]") -> list[str]:
    """Return the available names among some types and names."""
    chosen = []
    for item in [wanted] if isinstance(wanted, str) else wanted:
        prefix = f"{item}:" if item in TYPES else name_of(parse_triad(item))
        if not (found := [name for name in available if name.startswith(prefix)]):
            raise ValueError(f"{item!r} is not connected, so the result has no row for it.")
        chosen += found
    if not chosen:
        raise ValueError("patterns is empty. Name at least one type or triad.")
    return list(dict.fromkeys(chosen))
