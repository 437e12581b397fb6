"""From a `null` argument to a model."""

import logging
from functools import cache
from typing import Any

from graph_tool import Graph

from .._core.edges import Edges, Sign, checked
from .._core.options import one_of
from .base import Model, SignModel
from .exact import ExactSTP
from .rewire import EdgeModel, Rewire, SignedRewire
from .shuffle import SignShuffle
from .stp import STP

MODELS: dict[str, Any] = {model._name: model for model in (STP, ExactSTP, SignShuffle, Rewire, SignedRewire)}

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


def model_for(null: Any, g: Graph, sign: Sign) -> tuple[Any, Edges]:
    """Return the model and the observed edges."""
    check_null(null)
    if isinstance(null, _Default):
        _point_out_default()
    if isinstance(null, str):
        model = MODELS[null](g, sign)
        return model, model._edges
    edges = checked(g, sign)
    if isinstance(null, Model) and null._edges.fingerprint() != edges.fingerprint():
        raise ValueError(
            f"The {type(null).__name__} model was made for another graph or other signs. "
            "Make it from the graph and sign that you are testing."
        )
    return null, edges


def is_ours(model: Any) -> bool:
    """Whether we know how a model draws. A subclass with a `sample` of its own is the user's model, not ours."""
    return getattr(model.sample, "__func__", None) in (SignModel.sample, EdgeModel.sample)


def label(null: Any) -> str:
    if isinstance(null, str):
        return null
    if not is_ours(null):
        return type(null).__name__
    settings = null._settings()
    return f"{'block_' * ('blocks' in settings)}{null._name}{'_oriented' * settings.get('oriented', False)}"
