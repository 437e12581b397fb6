"""Do reputations that change over time explain the balance?

If they do, the coefficient falls once the null keeps each vertex's signed degrees in each period. But any layers take
some balance into the null, even layers that mean nothing. So we compare the periods with random layers of their sizes.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from ..._analyses.balance.balance_test import run_balance_test
from ..._analyses.balance.coefficient import SQUARES, with_interval
from ..._analyses.balance.differences import Contrast, difference_sentence, figures_of
from ..._analyses.balance.effects import Effects, effects_of
from ..._analyses.balance.result import BalanceTest, shape_to_explain
from ..._base.notes import Note
from ..._base.sections import Section
from ..._base.text import two_places
from ..._inference.outcomes import SHOWN, UNDETERMINED
from ..._nulls.base import WORD
from ..._numerics.seeds import stream
from ..chapter import Place
from ..effect_rows import Row, coefficient_rows
from ..study import NetworkChapter
from .balance import BalanceChapter
from .periods import PeriodsChapter

_N_LAYERINGS = 4
_STREAM = 2**40  # No run has so many samples that it reaches this stream of the seed.
_PERIODS = "within periods"


class ReputationsChapter(NetworkChapter):
    name = "The look at changing reputations"
    needs = (BalanceChapter, PeriodsChapter)
    place = Place.STATISTICS
    cure = "balance_test with periods as layers, and with random layers"
    result: dict[Hashable, BalanceTest]  # Within each random layering.

    def applies(self) -> bool:
        return self.study.find(PeriodsChapter) is not None

    def seconds(self) -> float:
        return _N_LAYERINGS * self.study.costs.of_balance_test(WORD, has_controls=False)

    def compute(self) -> dict[Hashable, BalanceTest]:
        study = self.study
        # Only the coefficient's centre and spread come from the samples, and one chain is enough for those.
        sampling = replace(study.sampling, n_samples=WORD, progress=False)
        rng = stream(study[PeriodsChapter].result.seed, _STREAM)
        results: dict[Hashable, BalanceTest] = {}
        for number in range(1, _N_LAYERINGS + 1):
            null = study.nulls.null_of(self.graph, self.null_within(rng.permutation(study.period)))
            results[f"within random layers {number}"] = run_balance_test(self.graph, None, null, sampling)
        return results

    @cached_property
    def _effects(self) -> Effects:
        shape = SQUARES if shape_to_explain(self.study[BalanceChapter].result) == SQUARES else None
        return effects_of({_PERIODS: self.study[PeriodsChapter].result, **self.result}, shape=shape)

    @cached_property
    def _contrast(self) -> Contrast:
        return self._effects.contrast([_PERIODS], list(self.result))

    @property
    def _is_to_blame(self) -> bool:
        return self._contrast.outcome == SHOWN and self._contrast.difference < 0

    @property
    def _is_open(self) -> bool:
        """Whether the difference is so uncertain that the periods could take all the balance there is."""
        by_random_layers = self._effects.estimates[_PERIODS].value - self._contrast.difference
        return by_random_layers + self._contrast.interval[0] <= 0

    @property
    def _note(self) -> Note:
        within = self._effects.estimates[_PERIODS]
        contrast = self._contrast
        kept = f"everyone's numbers of friends and enemies in each of {self.study[PeriodsChapter].n_periods} periods"
        if contrast.outcome == UNDETERMINED:
            text = f"If the shuffles keep {kept}, too few cycles can vary to say whether changing reputations matter."
            return Note("given_periods", text)
        sentences = [
            f"If the shuffles keep {kept}, the coefficient on {within.shape} is "
            f"{with_interval(within.value, within.interval)}.",
            f"Random layers of the same sizes give {two_places(within.value - contrast.difference)}.",
            difference_sentence(contrast),
        ]
        if self._is_to_blame:
            part = "a part of the balance" if within.interval[0] > 0 else "the balance"
            sentences.insert(0, f"Here reputations that change over time could explain {part}.")
        elif self._is_open:
            sentences.insert(0, "These data are too uncertain to tell balance from reputations that change over time.")
        return Note("given_periods", " ".join(sentences))

    def cautions(self) -> Sequence[Note]:
        return [self._note] if self._is_to_blame or self._is_open else []

    def notes(self) -> Mapping[str, Sequence[str]]:
        return {"": [self._note]}

    def effects(self) -> Mapping[str, Row]:
        return {**coefficient_rows(self._effects), "periods minus random layers": figures_of(self._contrast)}

    def show(self) -> list[Section]:
        if not self.result:
            return []
        methods = (
            f"We tested its coefficient against the mean of those within {len(self.result)} random permutations of the "
            f"periods among the ties, with {WORD} samples each."
        )
        return [Section(title="", parts=[], methods=methods)]
