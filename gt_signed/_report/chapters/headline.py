"""The top of a report on one network: the answer in everyday words, its notes, and what was tested."""

from collections.abc import Sequence
from typing import NamedTuple

from ..._analyses.balance.coefficient import SQUARES
from ..._analyses.balance.result import (
    IN_EACH_ROLE,
    BalanceTest,
    coefficient_meaning,
    coefficient_sentence,
    controls_in,
    could_vary,
    keeps_direction,
    leans_on_squares,
    not_why,
    outcome_meaning,
    outcome_phrase,
    outcome_title,
)
from ..._analyses.balance.rule import BALANCED, leans_on_long_cycles
from ..._base.notes import Note, code_of
from ..._base.sections import NOTES, Answer, Figure, Section
from ..._base.text import Parts, counted, two_places
from ..._draw.page import EXPLANATION
from ..._graph.history import cleaning_report
from ..._inference.outcomes import CONTRADICTED, UNDETERMINED
from ..chapter import Opening, Place
from ..effects import effects_figure, which_balance
from ..study import NetworkChapter, Study
from .balance import BalanceChapter
from .controls import ControlsChapter, explaining
from .patterns import PatternsChapter
from .picture import PictureChapter

WHAT_BALANCE_IS = "A network is balanced if friends tend to share their friends and their enemies."
_GIST = "Friends tend to share their friends and their enemies."
_GIST_WITHOUT_TRIANGLES = "Those who agree about one neighbour tend to agree about others."
_GIST_OF_LONG_CYCLES = "The signs agree around long cycles, but the coefficient counts only short ones."
_GIST_OF_SQUARES = "The signs agree around squares of four ties, with a coefficient of {}. Triangles don't show it."
TWO_MODE_WORDS = (
    "These ties join two sides, as votes join voters to bills. A voter's neighbours are then the bills, with a yes for "
    "friends and a no for enemies."
)

_COUNTS_DIFFER = "Its counts of cycles lean towards balance. But {} can move such counts, so we go by the test."
_KEPT = "everyone's numbers of friends and enemies"
_KEPT_IN_TWO_MODES = "each vertex's numbers of each sign"

_TWINS_WORDS = (
    "Twins are vertices that have the same neighbours, with the same signs. Every square through two of them is "
    "balanced, whatever those signs are."
)

_BALANCED = "The network is more balanced than by chance."
NOT_SHOWN = "No balance is shown."
NO_VERDICT = "No verdict."


class HeadlineChapter(Opening, NetworkChapter):
    name = "The headline"
    needs = (BalanceChapter, PatternsChapter, ControlsChapter)

    def applies(self) -> bool:
        return not self.study.waves and not self.study.source.of_regulation

    def answer(self, sections: Sequence[Section]) -> Answer:
        study = self.study
        controls = study.find(ControlsChapter)
        # Without controls there is no forest plot, and the counts of cycles take its place.
        first = (controls and controls.forest) or self.sections[0].figures
        figures = [*first, *pictures(study)]
        return Answer(conclusion(study), cautions(study), findings(study), figures, study[BalanceChapter].is_shown)

    def show(self) -> list[Section]:
        return [explanation(self.study), notes_section(self.study)]

    def introduce(self, reading: str) -> list[Section]:
        data = f"{reading} {what_was_tested(self.study)}".strip()
        return [Section(title="The data", parts=[data], brief=[f"{data} {samples_and_seed(self.study)}"])]


def verdict_word(study: Study) -> str:
    """Return the verdict on one network, as `Report.verdict` defines it."""
    balance = study[BalanceChapter]
    if explaining(study):
        return "none"
    if study.of_correlations or study.rests_on_twins or balance.result.outcome == UNDETERMINED:
        return "undetermined"
    if not balance.is_shown:
        return "none"
    return "strong" if study[PatternsChapter].result.verdict == "strong" else "weak"


def findings(study: Study) -> list[str]:
    sections = [*study.sections_in(Place.FINDINGS), *study.sections_in(Place.STATISTICS)]
    return [section.finding for section in sections if section.finding]


def pictures(study: Study) -> list[Figure]:
    chapter = study.find(PictureChapter)
    return [] if chapter is None else chapter.sections[0].figures


def explanation(study: Study) -> Section:
    """Return the figure of the cycles on which the conclusion rests."""
    census = study[PatternsChapter]
    figure = None if verdict_word(study) == "undetermined" else effects_figure(census.result, census.cycles)
    return Section(title=EXPLANATION, parts=[], figures=[] if figure is None else [figure])


def notes_section(study: Study) -> Section:
    """Return the notes that stand nowhere else."""
    shown_elsewhere = {*cautions(study), *_notes_in_sections(study)}
    notes: Parts = [note for note in notes_of(study) if note not in shown_elsewhere]
    return Section(title=NOTES, parts=notes, closing=notes)


def samples_and_seed(study: Study) -> str:
    balance = study[BalanceChapter].result
    return f"{len(balance.samples):,} samples, seed {balance.seed}."


def what_was_tested(study: Study, verb: str = "uses") -> str:
    network = study[BalanceChapter].result.network
    vertices = counted(network["vertices"], "vertex", "vertices")
    edges = counted(
        network["edges"], "tied pair" if keeps_direction(study[BalanceChapter].result) else "undirected edge"
    )
    text = f"The test {verb} {vertices} and {edges}, {network['negative_edges']:,} of them negative."
    if study.source.network_names:
        text += f" It takes {counted(len(study.source.network_names), 'network')} together."
    return f"{cleaning_report(study.graph)} {text}"


def conclusion(study: Study) -> list[str]:
    """Return a title and a short paragraph, and then any paragraph that explains them."""
    balance = study[BalanceChapter].result
    if study.of_correlations:
        return [NO_VERDICT, "These signs come from correlations, which need a test of their own."]
    if study.rests_on_twins:
        return ["No verdict: twins carry the result.", _TWINS_WORDS]
    if verdict_word(study) == "undetermined":
        return [NO_VERDICT, outcome_meaning(balance)]

    census = study[PatternsChapter]
    words = _words_for_outcome(study)
    how_sure = _how_sure(balance, census, is_explained=explaining(study) is not None)
    return [
        _joined([words.title, coefficient_sentence(balance)]),
        _joined([coefficient_meaning(balance), words.gist, how_sure]),
        _joined([what_chance_is(study), words.detail, TWO_MODE_WORDS if census.is_two_mode else ""]),
    ]


class _Words(NamedTuple):
    title: str
    gist: str
    detail: str = ""


def _words_for_outcome(study: Study) -> _Words:
    balance = study[BalanceChapter].result
    census = study[PatternsChapter]
    controls = explaining(study)
    if controls is not None:
        return _Words(controls.title(), f"{WHAT_BALANCE_IS} This one is, but no more than the controls predict.")
    if balance.outcome == CONTRADICTED:
        return _Words(outcome_title(balance), f"{WHAT_BALANCE_IS} This one leans the other way.")
    if study[BalanceChapter].is_shown:
        return _Words(_BALANCED, _what_is_balanced(balance, census), _which_balance(balance, census))
    details = [f"Here {could_vary(balance)}, and faint balance needs many to show."]
    if census.result.verdict in ("strong", "weak"):
        details.append(_COUNTS_DIFFER.format(census.what_else_moves_counts))
    return _Words(NOT_SHOWN, WHAT_BALANCE_IS, _joined(details))


def _joined(sentences: Sequence[str]) -> str:
    return " ".join(filter(None, sentences))


def _what_is_balanced(balance: BalanceTest, census: PatternsChapter) -> str:
    if leans_on_long_cycles(balance.outcome, balance.long_cycles):
        return _GIST_OF_LONG_CYCLES
    if leans_on_squares(balance) and balance.basis != SQUARES:
        return _GIST_OF_SQUARES.format(two_places(balance.table.loc[SQUARES, "coefficient"]))
    return _GIST if census.has_triangles and not leans_on_squares(balance) else _GIST_WITHOUT_TRIANGLES


def _which_balance(balance: BalanceTest, census: PatternsChapter) -> str:
    """The census judges by the shortest cycles, so it says nothing of a finding that rests on others."""
    if leans_on_long_cycles(balance.outcome, balance.long_cycles) or leans_on_squares(balance):
        return ""
    return which_balance(census.result)


def what_chance_is(study: Study) -> str:
    kept = "as many friends and enemies"
    if keeps_direction(study[BalanceChapter].result):
        kept += f" {IN_EACH_ROLE}"
    if has_event_layers(study):
        kept += ", among pairs with equally many events"
    if controls_in(study[BalanceChapter].result):
        kept += f", and so that signs still go with {controls_in(study[BalanceChapter].result)} as they do now"
    return f"Chance means shuffling the signs so that everyone keeps {kept}."


def has_event_layers(study: Study) -> bool:
    """A report that the release 02bf4c1 pickled allowed for events by layers."""
    return "layers" in study[BalanceChapter].result.settings["null_options"]


def _how_sure(balance: BalanceTest, census: PatternsChapter, is_explained: bool) -> str:
    if balance.outcome == UNDETERMINED:
        return outcome_meaning(balance)
    kept = _KEPT_IN_TWO_MODES if census.is_two_mode else _KEPT
    shuffles = f"Of {len(balance.samples):,} shuffles that keep {kept}"
    if balance.outcome == CONTRADICTED:
        count = _n_samples_behind(balance, balance.table.loc["triangles", "p_value"])
        return f"{shuffles}, {count:,} had triangles at least as balanced as the real network's."
    count = _n_samples_behind(balance, balance.p_value)
    more = not_why(balance) if balance.outcome == BALANCED else "That does not mean that it is absent."
    text = f"{shuffles}, {count or 'none'} came out as balanced."
    if is_explained:
        return f"{text} Beyond the controls, balance {outcome_phrase(balance)}."
    return f"{text} {outcome_title(balance)} {more}"


def _n_samples_behind(balance: BalanceTest, p_value: float) -> int:
    """Return how many samples a p-value counts. It counts the observed signs too."""
    return round(p_value * (len(balance.samples) + 1)) - 1


def cautions(study: Study) -> list[str]:
    """Return the notes that could change the answer. They stand beside it."""
    of_chapters = [note for chapter in study.chapters.values() for note in chapter.cautions()]
    return [*of_chapters, *study[BalanceChapter].result.notes]


def notes_of(study: Study) -> list[Note]:
    """Return each note once. One that is about a single chapter says which."""
    once: dict[str, Note] = {note: Note(code_of(note), note) for note in cautions(study)}
    for chapter in study.chapters.values():
        for label, notes in chapter.notes().items():
            for note in notes:
                once.setdefault(note, Note(code_of(note), label + note))
    return [*once.values(), *_notes_in_sections(study), *study.notes]


def _notes_in_sections(study: Study) -> list[Note]:
    return [note for chapter in study.chapters.values() for note in chapter.notes_in_sections()]
