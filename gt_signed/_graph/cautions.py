"""What the reader of any result on a graph must be told about that graph."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.notes import Note
from .._base.text import counted
from .._numerics.arrays import components
from .._numerics.numbering import number_pairs
from .edges import Edges
from .history import Cleaning, History, history_of
from .maps import vertex_names

NOTABLE_LOSS = 0.1  # The share of the edges that cleaning may drop before results mention it.
_MANY_CONFLICTS = 0.1  # A share of the pairs that have a negative tie.

# Saved results and pages keep these two notes, so they name both the arguments and the flags.
_HOW_TO_TEST = (
    "Test correlations with correlation_test, from the observations (report --observations) or from the full matrix "
    "and its number of observations (report --n-observations T). For agreement between voters, test the votes "
    "themselves as a two-mode network."
)
CORRELATIONS = Note(
    "correlations",
    "This graph looks like the signs of a correlation matrix. Correlations are transitive, so even pure noise looks "
    "balanced there, and no null model of signs fits. Don't report this result as evidence of balance. "
    f"{_HOW_TO_TEST} If these are real ties, read them with correlations=False (--no-correlations).",
)
MAYBE_CORRELATIONS = Note(
    "maybe_correlations",
    "The values could come from a correlation matrix, or measure agreement. If they do, this result is no evidence of "
    f"balance, since even pure noise looks balanced there. {_HOW_TO_TEST} To say which they are, read them with "
    "correlations=True or False (--correlations, --no-correlations).",
)


def correlation_notes(history: History) -> tuple[Note, ...]:
    if history.correlations:
        return (CORRELATIONS,)
    if history.maybe_correlations:
        return (MAYBE_CORRELATIONS,)
    return ()


def reader_notes(warnings: Iterable[str]) -> list[Note]:
    """Repeat a reader's warnings, for those who see only the result."""
    return [Note("reading", f"From reading the data: {warning}") for warning in warnings]


def many_conflicts(g: Graph, n_negative: int) -> str:
    """Say so if cleaning dropped many of the pairs that have a negative tie. `n_negative` counts those left."""
    cleaning = history_of(g).cleaning
    n_dropped = 0 if cleaning is None else cleaning.dropped_conflicts
    n_with_negative = n_dropped + n_negative
    if n_dropped <= _MANY_CONFLICTS * n_with_negative:
        return ""
    return (
        f"Cleaning dropped {n_dropped:,} of the {counted(n_with_negative, 'pair')} with a negative tie, since they "
        "have a positive one too."
    )


def graph_notes(g: Graph, edges: Edges) -> tuple[Note, ...]:
    history = history_of(g)
    notes = _cleaning_notes(history.losses, edges, g.is_directed())
    notes.extend(correlation_notes(history))
    reason = why_undirected(g, edges) if edges.directed else None
    if reason:
        text = (
            f"These arcs look like an undirected list: {reason}. If so, their direction says nothing about the "
            "network, and neither does this result. Analyse it without direction."
        )
        notes.append(Note("looks_undirected", text))
    return tuple(notes)


def _cleaning_notes(cleaning: Cleaning, edges: Edges, directed: bool) -> list[Note]:
    notes = []
    if cleaning.lost_share > NOTABLE_LOSS:
        text = f"This result leaves out {cleaning.lost_share:.0%} of the edges. {cleaning.sentence(directed)}"
        if cleaning.dropped_edges > cleaning.lost_edges / 2:
            text += " To keep every component, simplify with largest_component=False (--all-components)."
        notes.append(Note("edges_left_out", text))
    if cleaning.dropped_negative and not edges.negative.any():
        text = (
            f"Cleaning dropped every negative edge ({cleaning.dropped_negative:,}), so this result says nothing "
            "about them. Check that the file holds one relation, and choose conflicts= (--conflicts)."
        )
        notes.append(Note("negatives_dropped", text))
    return notes


def why_undirected(g: Graph, edges: Edges) -> str | None:
    """Return why a directed graph looks like a list of undirected ties, or None if it doesn't."""
    pair, first_arc = number_pairs(edges.u, edges.v, edges.n)
    n_pairs = len(first_arc)
    all_returned = edges.m > 0 and edges.m == 2 * n_pairs
    if all_returned and (edges.negative == edges.negative[first_arc][pair]).all():
        return "every arc is returned with the same sign"
    some_returned = n_pairs < edges.m
    if some_returned:
        return None
    # Arcs that are placed at random give about (m / n)^2 / 2 mutual pairs.
    lacks_mutual_pairs = edges.m > 0 and (edges.m / edges.n) ** 2 / 2 > 10
    return why_in_one_order(g, edges) or (
        "none is mutual, though chance would make many so" if lacks_mutual_pairs else None
    )


def why_in_one_order(g: Graph, edges: Edges) -> str | None:
    """Return why arcs of which none is mutual seem to run through the vertices in one order, or None if they don't."""
    if edges.m < 10:
        return None
    names = vertex_names(g, edges)
    for ids in (pd.to_numeric(names, errors="coerce"), names.astype(str)):
        if (ids[edges.u] < ids[edges.v]).all():
            return "none is mutual, and the smaller id always stands first"
        if (ids[edges.u] > ids[edges.v]).all():
            return "none is mutual, and the larger id always stands first"

    # With few more arcs than vertices, a graph may well have no cycle by chance.
    if edges.m > edges.n + 30:
        n_strong_components = len(np.unique(components(edges.n, edges.u, edges.v, strong=True)))
        if n_strong_components == edges.n:
            return "none is mutual and none lies on a cycle, though a true hierarchy has that too"
    return None
