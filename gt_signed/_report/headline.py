"""The top of a report: the answer in everyday words, and what was tested."""

from .._analyses.balance.result import NOT_WHY, BalanceTest, outcome_meaning, outcome_title
from .._analyses.balance.rule import CONTRADICTED
from .._base.text import counted
from .._graph.history import cleaning_report
from .effects import sizes_of_effects, why_strong_or_weak
from .study import Study

NO_EVIDENCE = "These are correlations, so this is no evidence."
WHAT_BALANCE_IS = "A network is balanced if friends tend to share their friends and their enemies."
_GIST = "Friends tend to share their friends and their enemies."
_GIST_WITHOUT_TRIANGLES = "Those who agree about one neighbour tend to agree about others."
TWO_MODE_WORDS = (
    "These ties join two sides, as votes join voters to bills. A voter's neighbours are then the bills, with a yes for "
    "friends and a no for enemies."
)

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
    if study.networks:
        text += f" It takes {counted(len(study.networks), 'network')} together."
    return f"{cleaning_report(study.graph)} {text}"


def conclusion(study: Study) -> list[str]:
    """Return a title, and then the paragraphs that explain it."""
    balance = study.balance
    title = _TITLES[study.verdict]
    if study.of_correlations:
        return [title, "These signs come from correlations, which need a test of their own."]
    if study.verdict == "undetermined":
        meaning = outcome_meaning(balance)
        if study.source.has_events:
            meaning += " A layer holds the pairs that have equally many events, since only those can be compared."
        return [title, meaning]

    sizes = sizes_of_effects(study.exact)
    if study.is_two_mode:
        sizes = f"{TWO_MODE_WORDS} {sizes}"
    chance = what_chance_is(study)
    if balance.outcome == CONTRADICTED:
        meaning = f"{WHAT_BALANCE_IS} This one leans the other way. {sizes}"
        return [outcome_title(balance), meaning, f"{chance} {_how_sure_of_opposite(balance)}"]

    how_sure = f"{chance} {_how_sure(balance)} {outcome_title(balance)}"
    if study.shows_balance:
        gist = _GIST if study.has_triangles else _GIST_WITHOUT_TRIANGLES
        meaning = f"{gist} {sizes} {why_strong_or_weak(study.exact)}"
        return [title, meaning, f"{how_sure} {NOT_WHY}"]
    meaning = f"{WHAT_BALANCE_IS} {sizes}"
    if study.exact.verdict in ("strong", "weak"):
        meaning += " But a few troublemakers can move such counts, so we go by a test that they rarely fool."
    return [title, meaning, f"{how_sure} {outcome_meaning(balance)}"]


def what_chance_is(study: Study) -> str:
    kept = "as many friends and enemies"
    if study.source.has_events:
        kept += ", among pairs with equally many events"
    return f"Chance means shuffling the signs so that everyone keeps {kept}."


def _how_sure(balance: BalanceTest) -> str:
    count = _n_samples_behind(balance, balance.p_value)
    return f"Of {len(balance.samples):,} shuffles, {count or 'none'} came out as balanced as the real network."


def _how_sure_of_opposite(balance: BalanceTest) -> str:
    count = _n_samples_behind(balance, balance.table.loc["triangles", "p_value"])
    return f"Of {len(balance.samples):,} shuffles, {count:,} had triangles at least as balanced as the real network's."


def _n_samples_behind(balance: BalanceTest, p_value: float) -> int:
    """Return how many samples a p-value counts. It counts the observed signs too."""
    return round(p_value * (len(balance.samples) + 1)) - 1


def cautions(study: Study) -> list[str]:
    """Return the notes that could change the answer. They stand beside it."""
    return [*(look.note for look in study.second_looks), *study.balance.notes]
