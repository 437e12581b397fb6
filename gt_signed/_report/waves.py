"""Networks that were observed several times. Each wave is tested alone, and no p-value is pooled.

Waves share their ties, so a pooled test would count the same evidence again and again. Merging them is no better,
since a pair that changed its sign would be dropped as a conflict.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._analyses import references
from .._analyses.balance.result import NOT_WHY, summary_row
from .._analyses.balance.rule import CONTRADICTED, UNDETERMINED
from .._analyses.patterns.results import verdict_of
from .._analyses.patterns.verdict import SQUARES, TRIANGLES
from .._base.notes import Note, code_of
from .._base.progress import progress_bar
from .._base.sections import Figure, Section
from .._base.text import counted
from .._draw.course import draw_course
from .._inference.run import Sampling
from .._inference.statistics import is_significant
from .._numerics.arrays import Array
from .effects import Effect, Event, main_effect
from .headline import TWO_MODE_WORDS, WHAT_BALANCE_IS, cautions, what_chance_is
from .source import Source
from .study import NO_EDGES, Study, complete, start_study

_ON_SCREEN = 12


@dataclass(frozen=True)
class Course:
    """The study of each wave, in the order of time. Only that of the latest is complete."""

    studies: dict[Hashable, Study]
    notes: tuple[Note, ...]

    @property
    def latest(self) -> Hashable:
        return list(self.studies)[-1]

    @property
    def _judged(self) -> list[Study]:
        return [study for study in self.studies.values() if study.verdict != "undetermined"]

    @property
    def _n_shown(self) -> int:
        return sum(study.shows_balance for study in self._judged)

    @property
    def _n_after_correction(self) -> int:
        judged = self._judged
        adjusted = false_discovery_p(np.array([study.balance.p_value for study in judged]))
        return sum(study.shows_balance and is_significant(p) for study, p in zip(judged, adjusted, strict=True))

    @property
    def verdict(self) -> str:
        if not self._judged:
            return "undetermined"
        if not self._n_after_correction:
            return "none"
        return "strong" if all(study.verdict == "strong" for study in self._judged) else "weak"

    def conclusion(self) -> list[str]:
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
        if all(study.is_two_mode for study in self._judged):
            meaning.append(TWO_MODE_WORDS)
        meaning += [self._first_and_last(), what_chance_is(self._judged[-1])]
        if self._n_after_correction:
            meaning.append(NOT_WHY)
        return [title, " ".join(sentences), " ".join(meaning)]

    @cached_property
    def _effects(self) -> tuple[Event, dict[Hashable, Effect]]:
        """What balance makes rare, and how often it occurs in each wave."""
        has_triangles = any(verdict_of(study.exact).cycles is TRIANGLES for study in self._judged)
        cycles = TRIANGLES if has_triangles else SQUARES
        effects = {}
        for label, study in self.studies.items():
            event, effects[label] = main_effect(study.exact, cycles)
        return event, effects

    def _first_and_last(self) -> str:
        """Give the size of the effect in the first and the last wave that can be judged."""
        event, effects = self._effects
        judged = [label for label, study in self.studies.items() if study.verdict != "undetermined"]
        ends = dict.fromkeys([judged[0], judged[-1]])
        return " ".join(f"In the wave {label}, {effects[label].of(event, 'chance predicts')}." for label in ends)

    def all_notes(self) -> list[str]:
        """Return the notes on the waves as a whole, and those that could change an earlier wave's outcome."""
        notes: list[str] = list(self.notes)
        for label, study in list(self.studies.items())[:-1]:
            notes += [Note(code_of(note), f"In the wave {label}: {note}") for note in cautions(study)]
        return notes

    def cautions(self) -> list[str]:
        """Return what stands beside the answer. A kind of note that many waves have is given once."""
        waves_by_code: dict[str, dict[Hashable, str]] = {}
        for label, study in self.studies.items():
            for note in cautions(study):
                waves_by_code.setdefault(code_of(note), {})[label] = note
        texts: list[str] = list(self.notes)
        for code, notes in waves_by_code.items():
            *earlier, (label, note) = notes.items()
            text = f"In the wave {label}: {note}"
            if earlier:
                text += f" {counted(len(earlier), 'earlier wave has', 'earlier waves have')} such a note too."
            texts.append(Note(code, text))
        return texts

    def first_figure(self) -> Section:
        """Return the figure that follows the conclusion, as a section without a heading."""
        if not self._judged:
            return Section(title="", parts=[])
        event, effects = self._effects
        networks = [study.balance.network for study in self.studies.values()]
        course = pd.DataFrame(list(effects.values()), [str(label) for label in effects]).assign(
            shown=[study.shows_balance for study in self.studies.values()],
            negative_share=[network["negative_edges"] / network["edges"] for network in networks],
        )
        caption = "Each wave against its own shuffles. Balance puts the dot below the grey band."
        alt = f"A dot for each of {len(course)} waves. {self._first_and_last()}"
        return Section(title="", parts=[], figures=[Figure(partial(draw_course, course, str(event)), caption, alt)])

    def section(self) -> Section:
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
            parts=[meaning, table, *(note for note in self.all_notes() if note not in self.cautions())],
            brief=[which, brief],
            methods=methods,
            references=(references.BENJAMINI,),
        )


def _row(study: Study) -> dict[str, object]:
    row = summary_row(study.balance)
    if study.of_correlations:
        row["outcome"] = UNDETERMINED
    row["camps"] = "-" if study.named_camps is None else str(study.named_camps.count)
    return row


def false_discovery_p(p_values: Array) -> Array:
    """Return Benjamini and Hochberg's adjusted p-values. They hold for tests that tend to agree, as waves do."""
    order = np.argsort(p_values)
    scaled = p_values[order] * len(p_values) / np.arange(1, len(p_values) + 1)
    adjusted = np.empty(len(p_values))
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def follow_course(source: Source, views: Mapping[Hashable, Graph], sampling: Sampling, may_draw_fewer: bool) -> Course:
    notes = []
    n_outside = source.raw.num_edges() - sum(view.num_edges() for view in views.values())
    if n_outside:
        notes.append(Note("outside_waves", f"{counted(n_outside, 'tie is', 'ties are')} in no wave, and left out."))

    studies = {}
    quiet = replace(sampling, progress=False)
    with progress_bar(len(views), 0, "report", sampling.progress, "waves", slow=True) as bar:
        for label, view in views.items():
            study = start_study(replace(source, raw=view), quiet, may_draw_fewer)
            if study is None:
                notes.append(Note("empty_wave", f"Cleaning leaves no edge of the wave {label}, so it is left out."))
            else:
                studies[label] = study
            bar.update()
    if not studies:
        raise ValueError(NO_EDGES)
    course = Course(studies, tuple(notes))
    complete(studies[course.latest], sampling.progress)
    return course
