"""The top of a report: what was read, and the answer."""

from .._core.cautions import CORRELATIONS
from .._core.history import cleaning_report
from .._core.notes import code_of
from .._core.text import counted
from .._inference.balance_result import outcome_meaning, outcome_title
from .._inference.balance_rule import CONTRADICTED
from .._inference.results import verdict_of
from .._inference.verdict_text import effect, shortfall_text
from .study import Study

NO_EVIDENCE = "These are correlations, so this is no evidence."

# The notes that could change the answer. They stand beside it, and not with the other notes.
HEADLINE_CAUTIONS = ("maybe_correlations", "leans_on_squares", "stray_triangles")

_TITLES = {
    "strong": "Strong balance.",
    "weak": "Weak balance.",
    "none": "No balance is shown.",
    "undetermined": "No verdict.",
}


def what_was_tested(study: Study, verb: str = "uses") -> str:
    network = study.balance.network
    vertices = counted(network["vertices"], "vertex", "vertices")
    edges = counted(network["edges"], "undirected edge")
    text = f"The test {verb} {vertices} and {edges}, {network['negative_edges']:,} of them negative."
    if study.source.has_events:
        text += " Each sign was merged from a pair's events, so chance is taken given their number."
    if study.networks:
        text += f" It takes {counted(len(study.networks), 'network')} together."
    return f"{cleaning_report(study.graph)} {text}"


def conclusion(study: Study) -> list[str]:
    """Return a title, and then the paragraphs that explain it."""
    balance = study.balance
    title = _TITLES[study.verdict]
    if study.of_correlations:
        return [title, CORRELATIONS, f"Had the signs been ties, the test would read: {outcome_title(balance)}"]

    if balance.outcome == CONTRADICTED:
        paragraphs = [outcome_title(balance), outcome_meaning(balance)]
    elif study.verdict == "undetermined":
        paragraphs = [title, outcome_meaning(balance)]
    elif study.shows_balance:
        paragraphs = [title, f"{outcome_title(balance)} {outcome_meaning(balance)}", _sizes_of_effects(study)]
    else:
        paragraphs = [title, f"The test of balance gives p = {balance.p_value:.2g}. {outcome_meaning(balance)}"]
    cautions = [note for note in balance.notes if code_of(note) in HEADLINE_CAUTIONS]
    return [*paragraphs, *cautions, *(look.note for look in study.second_looks)]


def _sizes_of_effects(study: Study) -> str:
    """Say what the census finds, and why that is strong or weak. It is not asked whether there is balance."""
    verdict = verdict_of(study.exact)
    cycles = verdict.cycles
    table = study.exact.table
    text = f"By the census, {effect(table, cycles.one_negative)}, and {effect(table, cycles.three_negative)}."
    if verdict.word == "strong":
        return text
    if verdict.word == "weak":
        return f"{text} Strong balance is not shown, since {shortfall_text(verdict)}."
    return f"{text} Strong balance is not shown, since these counts alone don't show balance."
