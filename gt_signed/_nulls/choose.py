"""From a `null` argument to a sampler."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from graph_tool import Graph

from .._core.edges import digest
from .._core.guard import checked
from .._core.maps import Sign
from .._core.options import one_of
from .._core.team import Team
from .base import Model, Sample, Sampler
from .exact import ExactSTP
from .rewire import Rewire, SignedRewire
from .shuffle import SignShuffle
from .stp import STP
from .weighted import WeightedSTP, WeightShuffle

REWIRING = {"rewire": Rewire, "signed_rewire": SignedRewire}
WEIGHTED = {"weighted_stp": WeightedSTP, "weight_shuffle": WeightShuffle}
MODELS: dict[str, Any] = {"stp": STP, "exact_stp": ExactSTP, "sign_shuffle": SignShuffle, **REWIRING, **WEIGHTED}
_EXACT = {"stp": 'null="exact_stp" (--null exact_stp)', "block_stp": "null=ExactSTP(g, blocks=...)"}


class _Default(str):
    """A `null` that the user left out."""


DEFAULT = _Default("stp")


def caution(null: str) -> "str | None":
    """Return the warning that goes with a null whose z is no test."""
    if null not in _EXACT:
        return None
    return (
        "Plain STP is fitted to these very signs, so its z describes and does not test: it finds patterns in coin "
        f"flips, and its p-values are no evidence. The exact test is {_EXACT[null]}."
    )


@cache
def _point_out_default() -> None:
    logging.getLogger("gt_signed").warning(f"No null was given, so this is the paper's. {caution(DEFAULT)}")


def check_null(null: Any) -> None:
    if isinstance(null, str):
        one_of("null", null, MODELS)
    elif isinstance(null, type) or not callable(getattr(null, "sample", None)):
        raise TypeError(
            f"null takes one of {', '.join(map(repr, MODELS))}, or a model object such as STP(g), "
            f"whose sample(rng) returns (graph, sign). Got {null!r}."
        )


@dataclass(frozen=True)
class _Foreign(Sampler):
    """A user's model, of which we know only `sample`."""

    model: Any

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        sample = self.model.sample(rng=rng)
        if not (isinstance(sample, tuple) and len(sample) == 2 and isinstance(sample[0], Graph)):
            raise TypeError(f"{self.label}.sample must return (graph, sign), not {type(sample).__name__}.")
        return lambda _: sample

    def identity(self) -> dict[str, Any]:
        probe = self.arrays(np.random.default_rng(0))
        return {"the model's first sample": digest(probe.u, probe.v, probe.negative)[:12]}


def sampler_of(model: Any) -> Any:
    """Return the sampler behind a model, or None if it is the user's, as is any that brings a `sample` of its own."""
    owners = (owner for owner in (model, *type(model).__mro__) if "sample" in getattr(owner, "__dict__", ()))
    return model._sampler if next(owners, None) is Model else None


def sampler_for(null: Any, g: Graph, sign: Sign) -> Sampler:
    check_null(null)
    if isinstance(null, _Default):
        _point_out_default()
    if isinstance(null, str):
        return sampler_of(MODELS[null](g, sign))
    made_for = null._sampler.edges if isinstance(null, Model) else None
    weighted = made_for is not None and made_for.weight is not None
    if weighted and sign is None and null._sampler.graph is g and "sign" in g.ep:  # The model knows which weights.
        edges = replace(checked(g, None, None), weight=null._sampler.edges.weight)
    else:
        edges = checked(g, sign, None, weighted)
    if made_for is not None and made_for.fingerprint() != edges.fingerprint():
        raise ValueError(
            f"The {type(null).__name__} model was made for another graph or other signs. "
            "Make it from the graph and sign that you are testing."
        )
    return sampler_of(null) or _Foreign(g, edges, label(null), {}, (), null)


def label(null: Any) -> str:
    return null if isinstance(null, str) else getattr(sampler_of(null), "label", type(null).__name__)
