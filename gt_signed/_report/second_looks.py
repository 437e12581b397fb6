"""Repeating the test of balance where a choice that the report made could decide the answer."""

from dataclasses import dataclass, replace

from graph_tool import Graph

from .._analyses.balance.balance_test import run_balance_test
from .._analyses.balance.result import BalanceTest, outcome_phrase
from .._analyses.balance.rule import BALANCED
from .._analyses.closure_test import USUAL_PERIODS
from .._base.notes import Note
from .._base.spelling import argument
from .._graph.cautions import many_conflicts
from .._graph.guard import layout_of
from .._graph.history import history_of
from .._graph.times import edge_times, period_numbers
from .._inference.run import Sampling
from .._nulls.exact import exact_null
from .source import Source


@dataclass(frozen=True)
class SecondLook:
    note: Note  # It stands beside the answer.
    result: BalanceTest | None = None
    methods: str = ""


def without_dropping_conflicts(source: Source, g: Graph, first: BalanceTest, sampling: Sampling) -> SecondLook | None:
    """If many pairs were dropped for having both signs, test again with those as negative."""
    loss = many_conflicts(g, first.network["negative_edges"])
    if not loss:
        return None
    earlier = history_of(source.raw).cleaning
    if earlier is not None and earlier.dropped_conflicts:
        cure = (
            "That can decide the answer. To see whether it does, report on the graph as it was read, or clean it with "
            f"{argument('conflicts', 'negative')}."
        )
        return SecondLook(Note("many_conflicts", f"{loss} {cure}"))

    other = replace(source, conflicts="negative")
    h = other.cleaned()
    second = run_balance_test(h, None, exact_null(h, other.keeps(h)), sampling)
    change = "stays the same" if second.outcome == first.outcome else "changes"
    text = f"{loss} If all such pairs count as negative, the answer {change}: balance {outcome_phrase(second)}."
    methods = "We repeated the test of balance with every pair that has both signs counted as negative."
    return SecondLook(Note("many_conflicts", text), second, methods)


def given_periods(source: Source, g: Graph, sampling: Sampling) -> SecondLook | None:
    """For a network that shows balance: test again with each vertex's signed degrees kept in each period."""
    period = period_numbers(g, edge_times(g, layout_of(g), "time"), USUAL_PERIODS)
    n_periods = int(period.max(initial=-1)) + 1
    if n_periods < 2:
        return None
    second = run_balance_test(g, None, exact_null(g, source.keeps(g).within(period)), sampling)
    kept = f"everyone's numbers of friends and enemies in each of {n_periods} periods"
    text = f"If the shuffles keep {kept}, balance {outcome_phrase(second)}."
    if second.outcome != BALANCED:
        text += " So reputations that change over time could explain it."
    methods = f"We repeated the test of balance with signed degrees kept within {n_periods} equally full periods."
    return SecondLook(Note("given_periods", text), second, methods)
