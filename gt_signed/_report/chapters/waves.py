"""Networks that were observed several times. Each wave is tested alone, and no p-value is pooled.

Waves share their ties, so a pooled test would count the same evidence again and again. Merging them is no better,
since a pair that changed its sign would be dropped as a conflict.
"""

from collections.abc import Hashable
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ..._analyses import references
from ..._analyses.balance.result import NOT_WHY, summary_row
from ..._analyses.patterns.results import verdict_of
from ..._analyses.patterns.verdict import SQUARES, TRIANGLES
from ..._base.notes import Note, code_of
from ..._base.progress import progress_bar
from ..._base.sections import Answer, Figure, Section
from ..._base.text import counted
from ..._draw.course import draw_course
from ..._inference.outcomes import CONTRADICTED, UNDETERMINED
from ..._inference.statistics import false_discovery_p, is_significant
from .. import plan
from ..chapter import Opening
from ..effects import Effect, Event, main_effect
from ..study import NetworkChapter, Study
from .balance import BalanceChapter
from .camps import CampsChapter, named_camps
from .conflicts import ConflictsChapter
from .headline import (
    TWO_MODE_WORDS,
    WHAT_BALANCE_IS,
    below_the_answer,
    cautions,
    conclusion,
    findings,
    samples_and_seed,
    verdict_word,
    what_chance_is,
    what_was_tested,
)
from .patterns import PatternsChapter

_ON_SCREEN = 12


class WavesChapter(Opening, NetworkChapter):
    """The study is that of the latest wave, which gets all other chapters. The earlier waves get those in `needs`."""

    name = "The test of each wave"
    needs = (BalanceChapter, PatternsChapter, ConflictsChapter, CampsChapter)

    def applies(self) -> bool:
        return bool(self.study.waves)

    def work(self) -> int:
        return sum(study.graph.num_edges() for study in self.studies.values())

    def compute(self) -> None:
        *earlier, _ = self.studies.values()
        with progress_bar(len(self.studies), 1, "report", self.study.progress, "waves", slow=True) as bar:
            for study in earlier:
                plan.compute(study, self.needs)
                bar.update()

    def answer(self) -> Answer:
        return Answer(self._conclusion(), self._beside_answer())

    def show(self) -> list[Section]:
        return [self._first_figure(), self._table_section()]

    def introduce(self, reading: str) -> list[Section]:
        study = self.study
        about = f"All that follows is about the latest wave, {self.latest}. {what_was_tested(study)}"
        answer = Answer(conclusion(study), findings=findings(study))
        latest = Section(
            title="The latest wave",
            parts=[about, *answer.paragraphs, *answer.findings, *cautions(study)],
            brief=[f"{about} {samples_and_seed(study)}", *answer.on_screen()],
        )
        return [Section(title="The data", parts=[reading], brief=[reading]), latest, *below_the_answer(study)]

    @property
    def studies(self) -> dict[Hashable, Study]:
        return self.study.waves

    @property
    def latest(self) -> Hashable:
        return list(self.studies)[-1]

    @property
    def _judged(self) -> list[Study]:
        return [study for study in self.studies.values() if verdict_word(study) != "undetermined"]

    @property
    def _n_shown(self) -> int:
        return sum(study[BalanceChapter].is_shown for study in self._judged)

    @property
    def _n_after_correction(self) -> int:
        judged = self._judged
        adjusted = false_discovery_p(np.array([study[BalanceChapter].result.p_value for study in judged]))
        return sum(
            study[BalanceChapter].is_shown and is_significant(p) for study, p in zip(judged, adjusted, strict=True)
        )

    @property
    def verdict(self) -> str:
        if not self._judged:
            return "undetermined"
        if not self._n_after_correction:
            return "none"
        return "strong" if all(verdict_word(study) == "strong" for study in self._judged) else "weak"

    def _conclusion(self) -> list[str]:
        n_waves = len(self.studies)
        method = f"The same pairs come again in {n_waves} waves, so each wave was tested alone and nothing was pooled."
        if not self._judged:
            return ["No verdict.", f"{method} None of them can be judged."]

        if not self._n_after_correction:
            title = "No balance is shown."
        elif self._n_shown < len(self._judged):
            title = "Balance in some waves."
        else:
            title = "Strong balance." if self.verdict == "strong" else "Balance in every wave, not always strong."
        found = f"There is balance in {self._n_shown} of the {n_waves} by each one's own test"
        if 0 < self._n_shown < len(self._judged):
            found += f", and in {self._n_after_correction} after correction for testing so many"
        sentences = [method, f"{found}."]
        n_unjudged = n_waves - len(self._judged)
        if n_unjudged:
            sentences.append(f"{counted(n_unjudged, 'wave')} can't be judged.")
        if self._n_shown < len(self._judged):
            sentences.append("Where it is not shown, it may still be there.")

        meaning = [WHAT_BALANCE_IS]
        if all(study[PatternsChapter].is_two_mode for study in self._judged):
            meaning.append(TWO_MODE_WORDS)
        meaning += [self._first_and_last(), what_chance_is(self._judged[-1])]
        if self._n_after_correction:
            meaning.append(NOT_WHY)
        return [title, " ".join(sentences), " ".join(meaning)]

    @cached_property
    def _effects(self) -> tuple[Event, dict[Hashable, Effect]]:
        """What balance makes rare, and how often it occurs in each wave."""
        has_triangles = any(verdict_of(study[PatternsChapter].result).cycles is TRIANGLES for study in self._judged)
        cycles = TRIANGLES if has_triangles else SQUARES
        effects = {}
        for label, study in self.studies.items():
            event, effects[label] = main_effect(study[PatternsChapter].result, cycles)
        return event, effects

    def _first_and_last(self) -> str:
        """Give the size of the effect in the first and the last wave that can be judged."""
        event, effects = self._effects
        judged = [label for label, study in self.studies.items() if verdict_word(study) != "undetermined"]
        ends = dict.fromkeys([judged[0], judged[-1]])
        return " ".join(f"In the wave {label}, {effects[label].of(event, 'chance predicts')}." for label in ends)

    def all_notes(self) -> list[str]:
        """Return the notes on the waves as a whole, and those that could change an earlier wave's outcome."""
        notes: list[str] = list(self.study.notes_on_waves)
        for label, study in list(self.studies.items())[:-1]:
            notes += [Note(code_of(note), f"In the wave {label}: {note}") for note in cautions(study)]
        return notes

    def _beside_answer(self) -> list[str]:
        """Return what stands beside the answer. A kind of note that many waves have is given once."""
        waves_by_code: dict[str, dict[Hashable, str]] = {}
        for label, study in self.studies.items():
            for note in cautions(study):
                waves_by_code.setdefault(code_of(note), {})[label] = note
        texts: list[str] = list(self.study.notes_on_waves)
        for code, notes in waves_by_code.items():
            *earlier, (label, note) = notes.items()
            text = f"In the wave {label}: {note}"
            if earlier:
                text += f" {counted(len(earlier), 'earlier wave has', 'earlier waves have')} such a note too."
            texts.append(Note(code, text))
        return texts

    def _first_figure(self) -> Section:
        """Return the figure that follows the conclusion, as a section without a heading."""
        if not self._judged:
            return Section(title="", parts=[])
        event, effects = self._effects
        networks = [study[BalanceChapter].result.network for study in self.studies.values()]
        course = pd.DataFrame(list(effects.values()), [str(label) for label in effects]).assign(
            shown=[study[BalanceChapter].is_shown for study in self.studies.values()],
            negative_share=[network["negative_edges"] / network["edges"] for network in networks],
        )
        caption = "Each wave against its own shuffles. Balance puts the dot below the grey band."
        alt = f"A dot for each of {len(course)} waves. {self._first_and_last()}"
        return Section(title="", parts=[], figures=[Figure(partial(draw_course, course, str(event)), caption, alt)])

    def _table_section(self) -> Section:
        labels = [str(label) for label in self.studies]
        table = pd.DataFrame([_row(study) for study in self.studies.values()], labels)
        meaning = (
            "z says how far the balance of the triangles or squares is above chance, in standard deviations. It grows "
            "with the number of ties. Two outcomes that differ don't show that the waves differ."
        )
        if (table["outcome"] == CONTRADICTED).any():
            meaning += " Among many waves, chance alone makes a few look contradicted."
        methods = (
            f"The data hold {len(self.studies)} waves. We cleaned and tested each alone, corrected the waves' p-values "
            "for the false discovery rate (Benjamini and Hochberg 1995), and pooled none. What follows "
            f"gives the figures of the latest wave, {self.latest}."
        )
        brief = table.drop(columns="negative").tail(_ON_SCREEN)
        which = "Each wave:" if len(brief) == len(table) else f"The last {_ON_SCREEN} waves:"
        return Section(
            title="Each wave",
            parts=[meaning, table, *(note for note in self.all_notes() if note not in self._beside_answer())],
            brief=[which, brief],
            methods=methods,
            references=(references.BENJAMINI,),
        )


def _row(study: Study) -> dict[str, object]:
    row = summary_row(study[BalanceChapter].result)
    if study.of_correlations:
        row["outcome"] = UNDETERMINED
    camps = named_camps(study)
    row["camps"] = "-" if camps is None else str(camps.count)
    return row
