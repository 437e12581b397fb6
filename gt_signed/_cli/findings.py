"""The paper's findings, each beside what a run gets."""

from collections.abc import Callable, Mapping

import pandas as pd

from .._graphlets import catalogue
from .._inference.results import Significance
from .._inference.verdict import LEVEL, THRESHOLD

Runs = Mapping[str, Mapping[str, Significance]]  # By network, then by null.
Check = Callable[[Significance], tuple[bool, str]]

REAL = ("Congress", "Bitcoin-Alpha", "Slashdot", "Epinions")
EXACT, MOTIFS = "exact_stp", "stp_motifs"
ORIENTATIONS = ("_oriented", "_oriented_by_id")  # Edges as the file has them, and with the smaller id first.
_ALL_NEGATIVE = "square:----"


def _readings(null: str) -> tuple[str, ...]:
    return null, *(null + suffix for suffix in ORIENTATIONS)


def _triangles(result: Significance) -> pd.Series:
    z = result.table.loc[result.table["shape"] == "triangle", "z"]
    return z.rename(lambda name: catalogue.parse(name).signs)


def _listed(z: pd.Series) -> str:
    return ", ".join(f"`{name}` {'no z' if pd.isna(value) else format(value, '+.1f')}" for name, value in z.items())


def _verdict(*wanted: str) -> Check:
    return lambda result: (result.verdict in wanted, f"{result.verdict}: {_listed(_triangles(result))}")


def _only_under(signs: str) -> Check:
    def check(result: Significance) -> tuple[bool, str]:
        z = _triangles(result)
        return list(z.index[z < -THRESHOLD]) == [signs], _listed(z)

    return check


def _follow_balance(*shapes: str) -> Check:
    def check(result: Significance) -> tuple[bool, str]:
        table = result.table[result.table["shape"].isin(shapes) & (result.table.index != _ALL_NEGATIVE)]
        z, exact = table["z"], result.settings["null"] == EXACT
        stands_out = table["p_adjusted"] <= LEVEL if exact else z.abs() > THRESHOLD
        follows = stands_out & ((z > 0) == table["balanced"])
        groups = {"significant against balance:": z[stands_out & ~follows], "not": z[~stands_out]}
        exceptions = "".join(f"; {name} {_listed(group)}" for name, group in groups.items() if len(group))
        return bool(follows.all()), f"{follows.sum()} of {len(table)} do{exceptions}"

    return check


def _all_negative_square(result: Significance) -> tuple[bool, str]:
    z = result.table.loc[[_ALL_NEGATIVE], "z"]
    return bool(-3 < z.iloc[0] < -1), _listed(z)


_EVERY = (*REAL, "SB", "EC")
_CLAIMS: list[tuple[str, tuple[str, ...], tuple[str, ...], Check]] = [
    ("Under STP, triangles show strong balance", _EVERY, ("stp", EXACT), _verdict("strong")),
    ("Under STP, squares other than `----` follow balance", REAL, ("stp",), _follow_balance("square")),
    ("`square:----` varies, with z about -2 on Bitcoin-Alpha", ("Bitcoin-Alpha",), ("stp",), _all_negative_square),
    ("Under STP, squareZ and squareX follow balance", REAL, ("stp",), _follow_balance("squareZ", "squareX")),
    ("Those squares hold under the exact test", REAL, (EXACT,), _follow_balance("square")),
    ("squareZ and squareX hold under the exact test", REAL, (EXACT,), _follow_balance("squareZ", "squareX")),
    ("Motifs tell the same story", REAL, (MOTIFS,), _follow_balance("triangle", "square", "squareZ", "squareX")),
    ("Sign shuffle shows weak balance in the real networks", REAL, ("sign_shuffle",), _verdict("weak")),
    ("On Slashdot, rewire has only `++-` under", ("Slashdot",), _readings("rewire"), _only_under("++-")),
    ("There, signed rewire has only `---` under", ("Slashdot",), _readings("signed_rewire"), _only_under("---")),
    ("Rewire and sign shuffle miss SB's strong balance", ("SB",), ("rewire", "sign_shuffle"), _verdict("weak", "none")),
]


def findings(runs: Runs) -> str:
    """Return a Markdown table."""
    rule = (
        "A class follows balance when its z is beyond 2 on the side that balance predicts. Under plain STP that "
        "describes and does not test. It holds under the exact test when its adjusted p is also at most 0.05."
    )
    rows = ["| the paper finds | network, null | agrees | we get (z) |", "|---|---|---|---|"]
    for claim, networks, nulls, check in _CLAIMS:
        cases = [(network, null) for network in networks if network in runs for null in nulls]
        for position, (network, null) in enumerate(cases):
            agrees, found = check(runs[network][null])
            cells = "" if position else claim, f"{network}, {null}", "yes" if agrees else "**no**", found
            rows.append(f"| {' | '.join(cells)} |")
    return "\n".join([rule, "", *rows, ""])
