"""The test of balance for many networks: each alone, and all together."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.notes import Note
from ..._base.progress import progress_bar
from ..._graph.edges import Edges
from ..._graph.join import joined
from ..._inference.run import Sampling
from ..._nulls.keeps import Keeps, joined_keeps
from ..._numerics.arrays import Array
from ..._numerics.numbering import number_pairs
from ..balance.coefficient import coefficient_columns
from ..balance.effects import Effects, effects_of, with_groups
from ..balance.result import BalanceTest, estimate_of
from ..balance.with_direction import DIRECTION_IGNORED, balance_of_each

# Networks get a caution if the signs of their common pairs agree by this many deviations more than by chance.
_SHARED_Z = 3


class Member(NamedTuple):
    """What pooling needs to know of one network."""

    edges: Edges
    names: Array  # What tells whether a vertex is in other networks too.
    keeps: Keeps = Keeps()  # What its own null kept.


@dataclass(frozen=True)
class Pool:
    """Networks that are ready to be tested together."""

    members: Sequence[Member]
    sampling: Sampling
    notes: tuple[Note, ...]  # What is known to be wrong with some of them.
    tested: Sequence[Hashable] = ()  # The name of each member.
    order: Sequence[Hashable] = ()  # The names of all the networks, tested or not.

    @cached_property
    def _alone(self) -> dict[Hashable, BalanceTest | None]:
        quiet = replace(self.sampling, progress=False)
        networks = [(joined([member.edges]), member.keeps) for member in self.members]
        with progress_bar(len(networks), 0, "balance", self.sampling.progress, "networks") as bar:
            tests = balance_of_each(networks, quiet, bar.update)
        return dict.fromkeys(self.order) | dict(zip(self.tested, tests, strict=True))

    def effects(self, shape: str | None = None) -> Effects:
        """Test each network alone."""
        people = {name: member.names for name, member in zip(self.tested, self.members, strict=True)}
        notes = tuple(note for note in self.notes if note.code != "networks_left_out")
        if any(test is not None and DIRECTION_IGNORED in test.notes for test in self._alone.values()):
            notes += (DIRECTION_IGNORED,)
        return effects_of(self._alone, people, notes, shape)

    def test(self) -> BalanceTest:
        """Put the networks side by side. Their sums over cycles then add up, and each is signed on its own."""
        parts = [member.edges for member in self.members]
        g = joined(parts)
        keeps = joined_keeps([member.keeps for member in self.members], parts)
        [result] = balance_of_each([(g, keeps)], self.sampling)
        shared = shared_ties_notes(self.members)
        if shared:
            result = self._allowing_for_shared_people(result)
        result = replace(result, notes=(*shared, *self.notes, *result.notes))
        return with_groups(result, self.effects()) if len(self.members) > 1 else result

    def _allowing_for_shared_people(self, result: BalanceTest) -> BalanceTest:
        """Widen the intervals, which took the networks to be independent."""
        people = np.concatenate([member.names for member in self.members])
        estimates = {}
        for shape in result.table.index:
            found = estimate_of(result, shape).by_name(people)
            estimates[shape] = replace(found, n_effective=found.n_effective / self.effects(shape).design_effect())
        table = result.table.assign(**coefficient_columns(estimates)[["low", "high"]])
        return replace(result, table=table, _estimates=estimates)


def shared_ties_notes(members: Sequence[Member]) -> tuple[Note, ...]:
    """Say so if the networks repeat each other's ties, as waves of one study do.

    Equal names alone don't show that, since every classroom may have its pupils 1 to 30. So this asks whether the
    signs of a pair agree between the networks.
    """
    vertex, distinct_names = pd.factorize(np.concatenate([member.names.astype(str) for member in members]))
    first_vertex = np.cumsum([0, *(member.edges.n for member in members)])
    u = np.concatenate([vertex[first_vertex[k] + member.edges.u] for k, member in enumerate(members)])
    v = np.concatenate([vertex[first_vertex[k] + member.edges.v] for k, member in enumerate(members)])
    centred = np.concatenate([_centred(member.edges.sign) for member in members])
    pair, _ = number_pairs(u, v, len(distinct_names))

    # Sum the product of the two signs, and its square, over every two ties of the same pair.
    sums = np.bincount(pair, centred)
    squares = np.bincount(pair, centred**2)
    fourth_powers = np.bincount(pair, centred**4)
    agreement = (sums**2 - squares).sum() / 2
    variance = (squares**2 - fourth_powers).sum() / 2
    if variance < 1e-6 or agreement <= _SHARED_Z * np.sqrt(variance):
        return ()
    share = np.mean(np.bincount(pair)[pair] > 1)
    text = (
        f"These networks may not be independent: {share:.0%} of their ties join a pair of names that is in another "
        "network too, and tend to have the same sign there. If those are the same people, that evidence is counted "
        "more than once, and this p-value is too small. The coefficient's interval allows for that."
    )
    return (Note("shared_ties", text),)


def _centred(sign: Array) -> Array:
    return np.asarray(sign - sign.sum() / max(len(sign), 1))
