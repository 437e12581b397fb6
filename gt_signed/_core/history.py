"""What reading and cleaning left in a graph's properties, and what a reader of any result on it must be told."""

from graph_tool import Graph

from .edges import Edges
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


def cleaning_report(g: Graph) -> str:
    """Say in a sentence what `simplify` did to make `g`."""
    record = cleaning_record(g)
    steps = [
        f"{verb} {counted(record[name], one, several)}"
        for name, (verb, one, several) in _COUNTS.items()
        if record.get(name)
    ]
    return f"Cleaning {', '.join(steps) or 'dropped nothing'}."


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
    return tuple(notes)
