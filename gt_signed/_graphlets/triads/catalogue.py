"""The 138 classes of signed triads, and what the theories of balance and of status say of them.

A *triad* is three vertices with all the arcs among them. `__init__.py` defines the other words of this package.

A triad's *code* has +, - or 0 for each of the arcs ab, ba, ac, ca, bc and cb. Its vertices can be put in six orders, so
it has up to six codes. Its name is its type and the first of those codes in ASCII order.

The *type* is that of Holland and Leinhardt, and ignores signs. Its three digits count the pairs that have two arcs, one
arc and none. Where that is not enough, a letter follows: D for down, U for up, C for cyclic or T for transitive.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._numerics.arrays import Array

ARCS = ((0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (2, 1))  # The source and target of each arc of a code.
STATES = "0+-"  # How a code writes the states 0, 1 and 2.

_DISCONNECTED = ("003", "012", "102")
_OPEN = ("021D", "021U", "021C", "111D", "111U", "201")
CLOSED = ("030T", "030C", "120D", "120U", "120C", "210", "300")
TYPES = _DISCONNECTED + _OPEN + CLOSED  # The classes come in this order.
TRANSITIVE = ("030T", "120D", "120U", "300")

_OTHER_SIGN_LETTERS = str.maketrans({"P": "+", "N": "-", "\N{MINUS SIGN}": "-"})


class _Arc(NamedTuple):
    source: int
    target: int
    sign: str


class _Semicycle(NamedTuple):
    fits_balance: bool
    fits_status: bool
    is_transitive: bool


class _ClassFacts(NamedTuple):
    """A row of `triad_classes`."""

    shape: str
    semicycles: int
    balance: int
    status: int
    transitive_positive: bool


def all_codes() -> list[str]:
    """Return the 729 codes, in the order of an array that has an axis for the state of each arc."""
    return ["".join(states) for states in product(STATES, repeat=len(ARCS))]


def _arcs_of(code: str) -> list[_Arc]:
    arcs = []
    for (source, target), state in zip(ARCS, code, strict=True):
        if state != "0":
            arcs.append(_Arc(source, target, state))
    return arcs


def type_of(code: str) -> str:
    """Return the type of the triad with this code."""
    arcs = {(arc.source, arc.target) for arc in _arcs_of(code)}
    one_way = {(source, target) for source, target in arcs if (target, source) not in arcs}
    mutual = arcs - one_way
    n_mutual_pairs = len(mutual) // 2
    n_empty_pairs = 3 - n_mutual_pairs - len(one_way)
    digits = f"{n_mutual_pairs}{len(one_way)}{n_empty_pairs}"

    sources = {source for source, _ in one_way}
    targets = {target for _, target in one_way}
    if digits == "111":
        points_at_mutual_pair = any(source in targets for source, _ in mutual)
        return "111D" if points_at_mutual_pair else "111U"
    if digits == "030":
        return "030C" if len(sources) == 3 else "030T"
    if digits in ("021", "120"):
        if len(sources) == 1:
            return f"{digits}D"
        if len(targets) == 1:
            return f"{digits}U"
        return f"{digits}C"
    return digits


@cache
def name_of(code: str) -> str:
    """Return the name of the class that a code belongs to."""
    state_of = dict(zip(ARCS, code, strict=True))
    codes = []
    for order in permutations(range(3)):
        codes.append("".join(state_of[order[a], order[b]] for a, b in ARCS))
    return f"{type_of(code)}:{min(codes)}"


def parse_triad(name: str) -> str:
    """Return the code as it is spelled, which fixes the order of the vertices. signnet's 030T-P0P0N0 will do too."""
    parts = re.fullmatch(r"(\w+)[:-]([-+0]{6})", name.translate(_OTHER_SIGN_LETTERS))
    if parts is None:
        raise ValueError(
            f"{name!r} is not a triad's name. Write type:code, with +, - or 0 for ab, ba, ac, ca, bc and cb."
        )
    given_type, code = parts.groups()
    if given_type != type_of(code):
        raise ValueError(f"The code of {name!r} is of type {type_of(code)}. Mend the type or the code.")
    return code


def _semicycles(code: str) -> Iterator[_Semicycle]:
    """Judge each semicycle of a triad. One that is not closed has none."""
    arcs_by_pair = []
    for pair in ({0, 1}, {0, 2}, {1, 2}):
        arcs_by_pair.append([arc for arc in _arcs_of(code) if {arc.source, arc.target} == pair])

    for arcs in product(*arcs_by_pair):
        n_negative = sum(arc.sign == "-" for arc in arcs)
        # Status theory reads a positive arc as "the source ranks lower", and a negative one as "the target does".
        # No ranking fits if each vertex is the lower end of one arc. In the same way, three sources make a cycle.
        lower_ends = {arc.source if arc.sign == "+" else arc.target for arc in arcs}
        sources = {arc.source for arc in arcs}
        yield _Semicycle(
            fits_balance=n_negative % 2 == 0,
            fits_status=len(lower_ends) < 3,
            is_transitive=len(sources) < 3,
        )


def _facts_of(name: str) -> _ClassFacts:
    triad_type, code = name.split(":")
    semicycles = list(_semicycles(code))
    return _ClassFacts(
        shape=triad_type,
        semicycles=len(semicycles),
        balance=sum(semicycle.fits_balance for semicycle in semicycles),
        status=sum(semicycle.fits_status for semicycle in semicycles),
        transitive_positive=all(semicycle.fits_balance for semicycle in semicycles if semicycle.is_transitive),
    )


@cache
def triad_classes() -> pd.DataFrame:
    """Return a table with a row for each class, by name.

    Its columns are the type (`shape`), the number of `semicycles`, how many of those fit `balance` and how many fit
    `status`, and whether all the transitive ones have a positive product of signs (`transitive_positive`).
    """
    facts = {}
    for name in {name_of(code) for code in all_codes()}:
        facts[name] = _facts_of(name)
    names = sorted(facts, key=lambda name: (TYPES.index(facts[name].shape), name))
    return pd.DataFrame([facts[name] for name in names], index=pd.Index(names, name="pattern"))


def positions_of(codes: Iterable[str]) -> Array:
    """Return, for each code, the position of its class in `triad_classes`."""
    return np.asarray(triad_classes().index.get_indexer([name_of(code) for code in codes]))


def select_triads(available: pd.Index, wanted: str | Iterable[str]) -> list[str]:
    """Return those of the available names that one or more types and names stand for."""
    if isinstance(wanted, str):
        wanted = [wanted]
    chosen = []
    for item in wanted:
        if item in TYPES:
            found = [name for name in available if name.startswith(f"{item}:")]
        else:
            its_class = name_of(parse_triad(item))
            found = [name for name in available if name == its_class]
        if not found:
            raise ValueError(f"{item!r} is not connected, so the result has no row for it.")
        chosen += found
    if not chosen:
        raise ValueError("patterns is empty. Name at least one type or triad.")
    return list(dict.fromkeys(chosen))  # This drops repeats, and keeps the order.
