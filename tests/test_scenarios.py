"""A small version of benchmarks/scenarios.py: the report's claims against networks whose truth is known."""

import pytest

from benchmarks import scenarios

BY_NAME = {scenario.name: scenario for scenario in scenarios.SCENARIOS}
RUNS = 8

pytestmark = pytest.mark.slow


def false_claims_are_rare(scenario, counts):
    """A sound claim is false in over 2 runs of 8 once in 170, and there are dozens of claims. More runs then decide."""
    if max(counts.false_without_caution.values()) <= 2:
        return True
    return max(scenarios.tally(scenario, 40).false_without_caution.values()) <= 6


@pytest.mark.parametrize(
    "name",
    [
        "A complete graph",
        "Hostile hubs",
        "Two-mode, one tie inside a side",
        "Troublemakers",
        "One classroom, popularity only",
        "Time: coin-flip events, summed",
        "Harsh raters",
        "Regulators",
        "Some rate, and others are rated",
        "Generous raters",
        "Controls: people of like age are friendlier",
        "Controls: votes of three parties",
    ],
)
def test_false_claims_are_rare(name):
    assert false_claims_are_rare(BY_NAME[name], scenarios.tally(BY_NAME[name], RUNS))


@pytest.mark.parametrize(
    "name",
    [
        "The opposite of two camps",
        "3 hostile camps, 40 vertices",
        "Complete, five camps, half negative",
        "Camps of 80% and 20%",
        "The same, and that tie is wrong",
        "Arcs: two camps",
        "True ranks",
        "Only the stronger ties are balanced",
        "Only the weaker ties are",
        "Time: growth by edge copying",
    ],
)
def test_planted_effects_are_found(name):
    scenario = BY_NAME[name]
    counts = scenarios.tally(scenario, RUNS)
    assert min(counts.right[claim] for claim in scenario.power) >= RUNS - 1
    assert false_claims_are_rare(scenario, counts)


def test_every_claim_is_recognised_in_the_reports_words():
    """Otherwise a change of wording would make its count of false claims zero for ever."""
    made = set()
    for name in (
        "The opposite of two camps",
        "Arcs: two camps",
        "True ranks",
        "Only the weaker ties are",
        "Only the stronger ties are balanced",
        "Time: shifting alliances",
        "Controls: two parties that rarely cross",
        "Controls: twins among coin flips",
        "Time: all reputations fall at once",
        "Time: growth by edge copying",
    ):
        claims = scenarios.claims_of(BY_NAME[name], 0)
        made |= {claim for claim, outcome in claims.items() if outcome.made}
    assert made >= {*scenarios.CLAIMS, "halves differ"}
