"""What reading and cleaning left in a graph's properties, and what a reader of any result on it must be told."""

import numpy as np
import pandas as pd
from graph_tool import Graph

from .edges import Array, Edges, components
from .maps import vertex_names
from .numbering import number_pairs
from .text import counted

# The graph properties that count what cleaning did, and how a report words them.
_COUNTS = {
    "dropped_unsigned": ("dropped", "edge with a zero or NaN sign", "edges with a zero or NaN sign"),
    "dropped_loops": ("dropped", "self-loop", None),
    "dropped_conflicts": ("dropped", "pair with conflicting signs", "pairs with conflicting signs"),
    "resolved_conflicts": ("gave one sign to", "pair with conflicting signs", "pairs with conflicting signs"),
    "merged_repeats": ("merged", "repeated or reciprocal edge", None),
    "dropped_vertices": ("dropped", "vertex outside the largest component", "vertices outside the largest component"),
    "dropped_edges": ("dropped", "edge outside the largest component", "edges outside the largest component"),
}
_LOSSES = ("dropped_unsigned", "dropped_loops", "dropped_conflicts", "dropped_edges")
_RECORDED = ("skipped_zero", "skipped_empty", "skipped_unknown", *_COUNTS, "dropped_negative", "kept_edges")

CORRELATIONS = (
    "This graph looks like the signs of a correlation matrix. Correlations are transitive, so even pure noise looks "
    "balanced there, and no null model of signs fits. Don't report this result as evidence of balance: compare with "
    "the correlations of shuffled raw data instead."
)


def cleaning_record(g: Graph) -> dict[str, int]:
    return {name: int(g.gp[name]) for name in _RECORDED if name in g.gp}


def reading_report(g: Graph, negative: "Array | None" = None) -> str:
    """Say what `read` understood, and what it found."""
    minus = (g.ep["sign"].fa < 0 if negative is None else negative).sum()
    edges = counted(g.num_edges(), f"{'directed' if g.is_directed() else 'undirected'} edge")
    found = f"Read {counted(g.num_vertices(), 'vertex', 'vertices')} and {edges}, {minus:,} of them negative."
    return f"{g.gp['read_as']} {found}" if "read_as" in g.gp else found


def cleaning_report(g: Graph) -> str:
    """Say in a sentence what `simplify` did to make `g`."""
    record = cleaning_record(g)
    steps = [
        f"{verb} {counted(record[name], one, several)}"
        for name, (verb, one, several) in _COUNTS.items()
        if record.get(name)
    ]
    report = f"Cleaning {', '.join(steps) or 'dropped nothing'}."
    return report.replace(" or reciprocal", "") if g.is_directed() else report


def graph_notes(g: Graph, edges: Edges) -> tuple[str, ...]:
    record, notes = cleaning_record(g), []
    lost = sum(record.get(name, 0) for name in _LOSSES)
    if 10 * lost > (total := lost + record.get("kept_edges", edges.m)):
        cure = " To keep every component, simplify with largest_component=False (--all-components)."
        notes.append(
            f"This result leaves out {lost / total:.0%} of the edges. {cleaning_report(g)}"
            + cure * (2 * record.get("dropped_edges", 0) > lost)
        )
    if record.get("dropped_negative") and not edges.negative.any():
        notes.append(
            f"Cleaning dropped every negative edge ({record['dropped_negative']:,}), so this result says nothing "
            "about them. Check that the file holds one relation, and choose conflicts= (--conflicts)."
        )
    if g.gp.get("correlations"):
        notes.append(CORRELATIONS)
    if edges.directed and (why := why_undirected(g, edges)):
        notes.append(
            f"These arcs look like an undirected list: {why}. If so, their direction says nothing about the network, "
            "and neither does this result. Analyse it without direction."
        )
    return tuple(notes)


def why_undirected(g: Graph, edges: Edges) -> "str | None":
    pair, first = number_pairs(edges.u, edges.v, edges.n)
    if 2 * len(first) == edges.m > 0 and (edges.negative == edges.negative[first][pair]).all():
        return "every arc is returned with the same sign"
    if len(first) < edges.m or edges.m < 10:
        return None
    names = vertex_names(g, edges)
    for ids in (pd.to_numeric(names, errors="coerce"), names.astype(str)):
        for word, ahead in (("smaller", ids[edges.u] < ids[edges.v]), ("larger", ids[edges.u] > ids[edges.v])):
            if ahead.all():
                return f"none is mutual, and the {word} id always stands first"
    closes = edges.m > edges.n + 30  # With fewer, a graph may well have no cycle by chance.
    if closes and len(np.unique(components(edges.n, edges.u, edges.v, strong=True))) == edges.n:
        return "none is mutual and none lies on a cycle, though a true hierarchy has that too"
    return "none is mutual, though chance would make many so" if edges.m**2 > 20 * edges.n**2 else None
