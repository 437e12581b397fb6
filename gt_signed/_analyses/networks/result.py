"""What `compare_networks` returns."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ..._base.text import Parts, shortened
from ..._draw.overview import draw_verdicts
from ..._draw.style import Axes, Patterns, literal
from ..._inference import storage
from ..._inference.collection import Collection
from ..._inference.outcomes import UNDETERMINED
from ..._inference.patterns import for_printing
from ..._inference.storage import Document
from ..balance.result import BalanceTest
from ..patterns.results import Significance, grounds_of, verdict_of
from .pooling import Pool

_LONGEST_LIST = 70  # So many characters of a list of names fit below a figure.


@dataclass(frozen=True, repr=False, eq=False)
class NetworkComparison(Collection[Hashable, Significance], kind="networks"):
    """What `compare_networks` returns: a mapping from each tested network's name to its `Significance`.

    Attributes
    ----------
    results : dict
        The same mapping as a dict.
    errors : dict
        The reason for each network that could not be tested.

    See Also
    --------
    Comparison : The same for several nulls on one network.

    Examples
    --------
    >>> result = gs.compare_networks({n: gs.edge_copying(n, rng=0) for n in (4, 300)}, rng=0)
    >>> result.verdict.to_dict()
    {4: 'undetermined', 300: 'strong'}
    >>> ax = result.plot()
    """

    errors: dict[Hashable, str]
    _order: tuple[Hashable, ...] = ()  # All names, tested or not, as they were given.
    _pool: Pool | BalanceTest | None = None  # The networks, or in a loaded result their pooled test.

    _level = "network"

    @property
    def _names(self) -> tuple[Hashable, ...]:
        return self._order or (*self.results, *self.errors)

    @property
    def verdict(self) -> pd.Series:
        """Each network's verdict, which is ``"undetermined"`` if it could not be tested."""
        return self._word_of_each("verdict")

    @property
    def outcome(self) -> pd.Series:
        """Each network's `Significance.outcome`, which is ``"undetermined"`` if it could not be tested."""
        return self._word_of_each("outcome")

    def _word_of_each(self, attribute: str) -> pd.Series:
        words = [getattr(self[name], attribute) if name in self else UNDETERMINED for name in self._names]
        return pd.Series(words, pd.Index(self._names, name="network", tupleize_cols=False), name=attribute)

    @cached_property
    def pooled(self) -> BalanceTest | None:
        """One `balance_test` of all the tested networks together, which is run when it is first asked for.

        Many small networks can show together what none shows alone. They must be independent, as classrooms are and
        the waves of one study are not. The null is the exact one, given any blocks or layers that theirs had.
        This is None in a result that was saved without it.
        """
        return self._pool.test() if isinstance(self._pool, Pool) else self._pool

    def plot(self, *, patterns: Patterns = None, ax: Axes | None = None) -> Axes:
        """Draw z for each network beside its verdict.

        Parameters
        ----------
        patterns : str or list of str, optional
            As in `Significance.plot`, but by default the classes that the verdicts rest on.
        ax : Axes, optional
            Where to draw, by default in a new figure.

        Returns
        -------
        Axes
            The axes that were drawn on.
        """
        if patterns is None:
            patterns = ["triangle", *(verdict_of(result).cycles.shape for result in self.values())]
        drawn = draw_verdicts(self.results, patterns, ax)
        if self.errors:
            names = shortened(", ".join(map(str, self.errors)), _LONGEST_LIST)
            drawn.xaxis.label.set_text(f"{drawn.get_xlabel()}\nNot tested ({len(self.errors):,}): {literal(names)}.")
        return drawn

    def _parts(self) -> Parts:
        first = self._first
        heading = (
            f"{len(first.samples):,} samples of {first.settings['null']} for each network, seed {self.seed}. The "
            "figures are those of triangle:++-, which balance makes rare, or where triangles can't decide of "
            "square:+++-."
        )
        table = pd.DataFrame([_summary_row(result) for result in self.values()], [str(name) for name in self])
        counts = ", ".join(f"{count} {word}" for word, count in self.verdict.value_counts().items())
        ending = (
            f"Verdicts: {counts}. Each is a test of its own, so among many networks a few may show balance by chance. "
            "Compare networks by fold change, since z grows with size."
        )
        return [heading, table, *self._remarks(), ending]

    def _remarks(self) -> list[str]:
        """Return each remark once, after the names of the networks that it is about."""
        names_by_remark: dict[str, list[str]] = {}
        for name, error in self.errors.items():
            names_by_remark.setdefault(f"Not tested: {error}", []).append(str(name))
        for name, result in self.items():
            remarks = list(result.notes)
            if result.verdict == "undetermined":
                remarks.append(f"The verdict is {grounds_of(result)}")
            for remark in remarks:
                names_by_remark.setdefault(remark, []).append(str(name))
        return [
            remark if len(names) == len(self._names) else f"{', '.join(names)}: {remark}"
            for remark, names in names_by_remark.items()
        ]

    def _format_version(self) -> int:
        return 3 if any(isinstance(name, tuple) for name in self._names) else 2

    def _encode(self) -> Document:
        return {
            "names": [storage.encode_label(name) for name in self._names],
            "results": [[storage.encode_label(name), result._encode()] for name, result in self.items()],
            "errors": [[storage.encode_label(name), error] for name, error in self.errors.items()],
            "pooled": None if self.pooled is None else self.pooled._encode(),
        }

    @classmethod
    def _decode(cls, document: Document) -> "NetworkComparison":
        results = {storage.decode_label(name): Significance._decode(part) for name, part in document["results"]}
        errors = {storage.decode_label(name): error for name, error in document["errors"]}
        names = tuple(storage.decode_label(name) for name in document["names"])
        pooled = BalanceTest._decode(document["pooled"]) if document.get("pooled") else None
        return cls(results, errors, names, pooled)


def _summary_row(result: Significance) -> dict[str, object]:
    verdict = verdict_of(result)
    figures = for_printing(result.table, result._traits.is_test).loc[verdict.cycles.one_negative]
    figures = figures.drop(["balanced", "p_adj"], errors="ignore")
    return {"edges": result.network["edges"], **figures, "verdict": verdict.word}
