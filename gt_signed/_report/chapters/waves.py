"""Networks that were observed several times. Each wave is tested alone, and no p-value is pooled.

Waves share their ties, so a pooled test would count the same evidence again and again. Merging them is no better,
since a pair that changed its sign would be dropped as a conflict.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..._analyses import references
from ..._analyses.balance.coefficient import Estimate, for_reading, with_interval
from ..._analyses.balance.differences import Trend, figures_of, share_notes, trend_sentence
from ..._analyses.balance.effects import Effects, effects_of
from ..._analyses.balance.result import SCALE, BalanceTest, controls_in, groups_sentence, keeps_direction, not_why
from ..._analyses.balance.with_direction import DIRECTION_IGNORED, balance_of_each
from ..._base.notes import Note, code_of
from ..._base.progress import progress_bar
from ..._base.sections import Answer, Figure, Section
from ..._base.text import counted
from ..._draw.coefficients import draw_course
from ..._inference.outcomes import CONTRADICTED
from ..._inference.statistics import false_discovery_p, is_significant
from .. import plan
from ..chapter import Opening
from ..effect_rows import Row, coefficient_rows, groups_row
from ..people import ORIGINAL_INDEX
from ..study import NetworkChapter, Study
from .balance import BalanceChapter
from .camps import CampsChapter, named_camps
from .conflicts import ConflictsChapter
from .headline import (
    NO_VERDICT,
    NOT_SHOWN,
    TWO_MODE_WORDS,
    WHAT_BALANCE_IS,
    cautions,
    conclusion,
    explanation,
    findings,
    notes_section,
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
    result: dict[Hashable, BalanceTest] | None  # The tests to compare, if the waves' own have different nulls.

    def applies(self) -> bool:
        return bool(self.study.waves)

    def compute(self) -> dict[Hashable, BalanceTest] | None:
        *earlier, _ = self.studies.values()
        with progress_bar(len(self.studies), 1, "report", self.study.progress, "waves", slow=True) as bar:
            for study in earlier:
                plan.compute(study, self.needs)
                bar.update()

        # Coefficients can be compared only under one null. If some waves had to ignore direction, decide for all.
        own = [study[BalanceChapter].result for study in self.studies.values()]
        if not (any(map(keeps_direction, own)) and any(DIRECTION_IGNORED in test.notes for test in own)):
            return None
        networks = [(study.graph, study[BalanceChapter].null()) for study in self.studies.values()]
        return dict(zip(self.studies, balance_of_each(networks, self.study.sampling), strict=True))

    def answer(self, sections: Sequence[Section]) -> Answer:
        figures = self.sections[0].figures
        return Answer(self._conclusion(), self._beside_answer(), (), figures, self._n_after_correction > 0)

    def show(self) -> list[Section]:
        return [self._table_section()]

    def introduce(self, reading: str) -> list[Section]:
        study = self.study
        about = f"All that follows is about the latest wave, {self.latest}. {what_was_tested(study)}"
        answer = Answer(conclusion(study), findings=findings(study))
        latest = Section(
            title="The latest wave",
            parts=[about, *answer.paragraphs, *cautions(study)],
            figures=explanation(study).figures,
            brief=[f"{about} {samples_and_seed(study)}", *answer.on_screen()],
        )
        return [Section(title="The data", parts=[reading], brief=[reading]), latest, notes_section(study)]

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
        if not self._judged:
            return [NO_VERDICT, f"{self._method()} None of them can be judged."]
        return [f"{self._title()} {self._how_much()}", self._what_was_found(), self._background()]

    def _title(self) -> str:
        if not self._n_after_correction:
            return NOT_SHOWN
        if self._n_shown < len(self._judged):
            return "Balance in some waves."
        if self._n_shown < len(self.studies):
            return "Balance in every wave that can be judged."
        return "Balance in every wave."

    def _method(self) -> str:
        n_waves = len(self.studies)
        return f"The same pairs come again in {n_waves} waves, so each wave was tested alone and nothing was pooled."

    def _what_was_found(self) -> str:
        found = f"Each wave's own test shows balance in {self._n_shown} of the {len(self.studies)}"
        if 0 < self._n_shown < len(self._judged):
            found += f", and in {self._n_after_correction} after correction for testing so many"
        sentences = [f"{found}."]
        if self._known:
            sentences.append(f"On the coefficient's scale, {SCALE}")
            sentences.append(trend_sentence(self._trend, "wave"))
        if self._n_after_correction:
            sentences.append(not_why(self._judged[-1][BalanceChapter].result))
        return " ".join(sentences)

    def _background(self) -> str:
        sentences = [WHAT_BALANCE_IS]
        if all(study[PatternsChapter].is_two_mode for study in self._judged):
            sentences.append(TWO_MODE_WORDS)
        sentences.append(self._method())
        n_unjudged = len(self.studies) - len(self._judged)
        if n_unjudged:
            sentences.append(f"{counted(n_unjudged, 'wave')} can't be judged.")
        if self._n_shown < len(self._judged):
            sentences.append("Where balance is not shown, it may still be there.")
        sentences += [what_chance_is(self._judged[-1]), *self._how_they_differ()]
        return " ".join(sentences)

    @cached_property
    def _effects(self) -> Effects:
        """Correlations always look balanced, so they get no coefficient."""
        own = {
            label: None if each.of_correlations else each[BalanceChapter].result for label, each in self.studies.items()
        }
        people = {label: np.array(each.graph.vp[ORIGINAL_INDEX].a) for label, each in self.studies.items()}
        effects = effects_of(own, people)
        if self.result is None:
            return effects
        alike = {label: None if test is None else self.result[label] for label, test in own.items()}
        return replace(effects_of(alike, people), tests=effects.tests)

    @cached_property
    def _trend(self) -> Trend:
        return self._effects.trend(np.arange(len(self.studies), dtype=float))

    @cached_property
    def _groups(self) -> tuple[dict[str, Any], list[Note]]:
        return self._effects.heterogeneity()

    @property
    def _known(self) -> list[tuple[Hashable, Estimate]]:
        """The waves whose coefficients have an interval."""
        return [(label, each) for label, each in self._effects.estimates.items() if each.has_interval]

    def _how_much(self) -> str:
        known = self._known
        if not known:
            return "No wave has a balance coefficient with an interval, as too few cycles can vary."
        ends = " and ".join(
            f"{with_interval(each.value, each.interval)} in the wave {label}"
            for label, each in dict([known[0], known[-1]]).items()
        )
        controls = controls_in(self.study[BalanceChapter].result)
        net = f", net of {controls}" if controls else ""
        return f"The balance coefficient on {self._effects.shape} is {ends}{net}."

    def _how_they_differ(self) -> list[str]:
        if len(self._known) > 2:
            return [groups_sentence(self._groups[0], "waves")]
        if len(self._known) == 2:  # The trend is then their difference.
            first, last = (each.negative_share for _, each in self._known)
            return [f"The share of negative ties goes from {first:.0%} to {last:.0%}."]
        return []

    @property
    def _on_all_waves(self) -> list[str]:
        on_shares = share_notes(self._trend) or self._groups[1]
        return [*self.study.notes_on_waves, *on_shares]

    def effects(self) -> Mapping[str, Row]:
        return {
            **coefficient_rows(self._effects, "wave "),
            "trend over the waves": figures_of(self._trend),
            "whether the waves differ": groups_row(self._groups[0]),
        }

    def all_notes(self) -> list[str]:
        """Return the notes on the waves as a whole, and those that could change an earlier wave's outcome."""
        notes: list[str] = self._on_all_waves
        for label, study in list(self.studies.items())[:-1]:
            notes += [Note(code_of(note), f"In the wave {label}: {note}") for note in cautions(study)]
        return notes

    def _beside_answer(self) -> list[str]:
        """Return what stands beside the answer. A kind of note that many waves have is given once."""
        waves_by_code: dict[str, dict[Hashable, str]] = {}
        for label, study in self.studies.items():
            for note in cautions(study):
                waves_by_code.setdefault(code_of(note), {})[label] = note
        texts: list[str] = self._on_all_waves
        for code, notes in waves_by_code.items():
            *earlier, (label, note) = notes.items()
            text = f"In the wave {label}: {note}"
            if earlier:
                text += f" {counted(len(earlier), 'earlier wave has', 'earlier waves have')} such a note too."
            texts.append(Note(code, text))
        return texts

    def _course(self) -> list[Figure]:
        table = self._effects.table
        if not self._judged or table["coefficient"].isna().all():
            return []
        caption = (
            "The balance of each wave. The coefficient also falls where one sign gets rare, so see that share too."
        )
        alt = f"A dot and an interval for each of {len(table)} waves. {self._how_much()}"
        return [Figure(partial(draw_course, table, self._effects.shape), caption, alt)]

    def _table_section(self) -> Section:
        table = for_reading(self._effects.table).assign(camps=[_n_camps(study) for study in self.studies.values()])
        meaning = (
            f"The table has each wave's balance coefficient on {self._effects.shape}, the ends of its 95% interval, "
            "its share of negative ties, and its own test. Two outcomes that differ don't show that the waves differ."
        )
        if (table["outcome"] == CONTRADICTED).any():
            meaning += " Among many waves, chance alone makes a few look contradicted."
        methods = (
            f"The data hold {len(self.studies)} waves. We cleaned and tested each alone, corrected the waves' p-values "
            "for the false discovery rate (Benjamini and Hochberg 1995), and pooled none. We tested the least-squares "
            "slope of their balance coefficients over their order, and each against the rest, allowing for the "
            f"vertices that they share. What follows gives the figures of the latest wave, {self.latest}."
        )
        brief = table.tail(_ON_SCREEN)
        which = "Each wave:" if len(brief) == len(table) else f"The last {_ON_SCREEN} waves:"
        return Section(
            title="Each wave",
            parts=[meaning, table, *(note for note in self.all_notes() if note not in self._beside_answer())],
            brief=[which, brief],
            figures=self._course(),
            methods=methods,
            references=(references.BENJAMINI,),
        )


def _n_camps(study: Study) -> str:
    camps = named_camps(study)
    if camps is None:
        return "-"
    return f"{camps.count} groups, not hostile" if camps.hostile is False else str(camps.count)
