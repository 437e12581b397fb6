"""The findings of Hao and Kovács (2024), each beside what our runs get."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import pandas as pd

from .._analyses.patterns.results import Significance
from .._graphlets import catalogue
from .._inference.patterns import stands_out
from .._inference.statistics import FEWEST_SAMPLES, THRESHOLD

Runs = Mapping[str, Mapping[str, Significance]]  # By network, and then by the label of the run.

REAL = ("Congress", "Bitcoin-Alpha", "Slashdot", "Epinions")
EXACT = "exact_stp"
MOTIFS = "stp_motifs"
AS_IN_FILE = "_oriented"  # Ends the label of a run with oriented swaps, on the edges as the file has them.
SMALLER_ID_FIRST = "_oriented_by_id"

_ALL_NEGATIVE = "square:----"
_RULE = (
    "A class follows balance when its z is beyond 2 on the side that balance predicts. Under plain STP that "
    "describes and does not test. It holds under the exact test when its adjusted p is also at most 0.05.\n\n"
    'As in the paper, "strong" and "weak" go by z alone. Balance is strong if all four triangles follow it, and weak '
    "if `++-` does but another does not. A result's `verdict` has a rule of its own, and can differ."
)


class _Outcome(NamedTuple):
    agrees: bool
    figures: str


class _Claim(NamedTuple):
    text: str
    networks: tuple[str, ...]
    runs: tuple[str, ...]
    check: Callable[[Significance], _Outcome]


def _triangles(result: Significance) -> pd.Series:
    z = result.table.loc[result.table["shape"] == "triangle", "z"]
    return z.rename(lambda name: catalogue.parse(name).signs)


def _listed(z: pd.Series) -> str:
    items = [f"`{name}` no z" if pd.isna(value) else f"`{name}` {value:+.1f}" for name, value in z.items()]
    return ", ".join(items)


def balance_by_z(result: Significance) -> str:
    """Return the kind of balance that the paper would read from the triangles.

    The paper's claims are about what a null shows. `Significance.verdict` would not do for them: it calls a network
    without unbalanced triangles strong, even if the null hides that.
    """
    z = _triangles(result)
    if pd.isna(z["++-"]) or len(result.samples) < FEWEST_SAMPLES:
        return "undetermined"
    if z["++-"] >= -THRESHOLD:
        return "none"
    others_follow = z["+++"] > THRESHOLD and z["+--"] > THRESHOLD and z["---"] < -THRESHOLD
    return "strong" if others_follow else "weak"


def _shows_balance(wanted: tuple[str, ...], result: Significance) -> _Outcome:
    kind = balance_by_z(result)
    return _Outcome(kind in wanted, f"{kind}: {_listed(_triangles(result))}")


def _is_alone_under(signs: str, result: Significance) -> _Outcome:
    z = _triangles(result)
    return _Outcome(list(z.index[z < -THRESHOLD]) == [signs], _listed(z))


def _follow_balance(shapes: tuple[str, ...], result: Significance) -> _Outcome:
    chosen = result.table["shape"].isin(shapes) & (result.table.index != _ALL_NEGATIVE)
    z = result.table.loc[chosen, "z"]
    differs = stands_out(result)[chosen]
    follows = differs & ((z > 0) == result.table.loc[chosen, "balanced"])
    goes_against = differs & ~follows
    figures = f"{follows.sum()} of {len(z)} do"
    if goes_against.any():
        figures += f"; significant against balance: {_listed(z[goes_against])}"
    if not differs.all():
        figures += f"; not {_listed(z[~differs])}"
    return _Outcome(bool(follows.all()), figures)


def _all_negative_square(result: Significance) -> _Outcome:
    z = result.table.loc[[_ALL_NEGATIVE], "z"]
    return _Outcome(bool(-3 < z.iloc[0] < -1), _listed(z))


def _in_every_orientation(null: str) -> tuple[str, ...]:
    return null, null + AS_IN_FILE, null + SMALLER_ID_FIRST


_squares_follow = partial(_follow_balance, ("square",))
_dense_squares_follow = partial(_follow_balance, ("squareZ", "squareX"))
_all_cycles_follow = partial(_follow_balance, ("triangle", "square", "squareZ", "squareX"))

_CLAIMS = [
    _Claim(
        "Under STP, triangles show strong balance",
        (*REAL, "SB", "EC"),
        ("stp", EXACT),
        partial(_shows_balance, ("strong",)),
    ),
    _Claim("Under STP, squares other than `----` follow balance", REAL, ("stp",), _squares_follow),
    _Claim(
        "`square:----` varies, with z about -2 on Bitcoin-Alpha", ("Bitcoin-Alpha",), ("stp",), _all_negative_square
    ),
    _Claim("Under STP, squareZ and squareX follow balance", REAL, ("stp",), _dense_squares_follow),
    _Claim("Those squares hold under the exact test", REAL, (EXACT,), _squares_follow),
    _Claim("squareZ and squareX hold under the exact test", REAL, (EXACT,), _dense_squares_follow),
    _Claim("Motifs tell the same story", REAL, (MOTIFS,), _all_cycles_follow),
    _Claim(
        "Sign shuffle shows weak balance in the real networks",
        REAL,
        ("sign_shuffle",),
        partial(_shows_balance, ("weak",)),
    ),
    _Claim(
        "On Slashdot, rewire has only `++-` under",
        ("Slashdot",),
        _in_every_orientation("rewire"),
        partial(_is_alone_under, "++-"),
    ),
    _Claim(
        "There, signed rewire has only `---` under",
        ("Slashdot",),
        _in_every_orientation("signed_rewire"),
        partial(_is_alone_under, "---"),
    ),
    _Claim(
        "Rewire and sign shuffle miss SB's strong balance",
        ("SB",),
        ("rewire", "sign_shuffle"),
        partial(_shows_balance, ("weak", "none")),
    ),
]


def findings(runs: Runs) -> str:
    """Return a Markdown table, with a row for each claim, network and run."""
    lines = [_RULE, "", "| the paper finds | network, null | agrees | we get (z) |", "|---|---|---|---|"]
    for claim in _CLAIMS:
        cases = [(network, label) for network in claim.networks if network in runs for label in claim.runs]
        for position, (network, label) in enumerate(cases):
            outcome = claim.check(runs[network][label])
            text = claim.text if position == 0 else ""
            agrees = "yes" if outcome.agrees else "**no**"
            lines.append(f"| {text} | {network}, {label} | {agrees} | {outcome.figures} |")
    return "\n".join(lines) + "\n"
