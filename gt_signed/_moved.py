"""Where the release 02bf4c1 had the classes that its users can have pickled.

A pickle names each class by its module. So those names must still lead somewhere, though the files have moved.
"""

import sys
from dataclasses import replace
from importlib import import_module
from types import ModuleType, SimpleNamespace
from typing import Any, NamedTuple

from ._analyses.networks.pooling import Member, Pool
from ._graph.edges import Edges
from ._nulls.keeps import Keeps
from ._numerics.arrays import Array

_NEW_HOME = {
    "_balance.find_camps": "_camps.find_camps",
    "_balance.frustration": "_camps.frustration",
    "_balance.local": "_measures.local",
    "_balance.walks": "_measures.walks",
    "_core.edges": "_graph.edges",
    "_core.guard": "_graph.guard",
    "_core.notes": "_base.notes",
    "_core.pickling": "_graph.pickling",
    "_core.sections": "_base.sections",
    "_correlations.result": "_analyses.correlations.result",
    "_inference.balance_result": "_analyses.balance.result",
    "_inference.closure_test": "_analyses.closure_test",
    "_inference.direction": "_analyses.direction",
    "_inference.networks": "_analyses.networks.result",
    "_inference.null_test": "_analyses.null_test",
    "_inference.results": "_analyses.patterns.results",
    "_inference.status_test": "_analyses.status_test",
    "_inference.strong_ties": "_analyses.strong_ties",
    "_inference.triads": "_analyses.triads",
    "_prediction.sides": "_graph.sides",
    "_report.picture": "_report.chapters.picture",
    "_report.suspects": "_report.chapters.suspects",
}


class _ReleasedMember(NamedTuple):
    edges: Edges
    names: Array
    block: Array | None
    layer: Array | None


class _ReleasedPool(Pool):
    def __setstate__(self, state: dict[str, Any]) -> None:
        keeps = Keeps(effort=state.pop("effort"))
        state["members"] = [
            Member(each.edges, each.names, replace(keeps, blocks=each.block, layers=each.layer))
            for each in state["members"]
        ]
        vars(self).update(state)


# These classes have other fields now, or are gone. `Report` takes what it needs from the last two.
_STAND_INS: dict[str, dict[str, type]] = {
    "_inference.pooling": {"Member": _ReleasedMember, "Pool": _ReleasedPool},
    "_report.second_looks": {"SecondLook": SimpleNamespace},
    "_report.waves": {"Course": SimpleNamespace},
}


def answer_to_old_names() -> None:
    for old, new in _NEW_HOME.items():
        sys.modules[f"{__package__}.{old}"] = import_module(f"{__package__}.{new}")
    for old, classes in _STAND_INS.items():
        module = sys.modules[f"{__package__}.{old}"] = ModuleType(old)
        vars(module).update(classes)
