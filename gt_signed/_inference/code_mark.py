"""Recognising a user's statistic again, so that a checkpoint is not resumed after it was edited."""

import functools
import hashlib
from types import CodeType


def name_of(statistic: object) -> str:
    if isinstance(statistic, functools.partial):
        return name_of(statistic.func)
    return str(getattr(statistic, "__name__", type(statistic).__name__))


def code_mark(statistic: object) -> str:
    """Return a short text that changes when a user's function is edited. Checkpoints hold it."""
    return hashlib.sha256(repr(_description(statistic)).encode()).hexdigest()[:12]


def _description(value: object) -> object:
    """Return the parts of a function that are the same in every process: its byte code and its constants."""
    if isinstance(value, functools.partial):
        arguments = [_description(argument) for argument in value.args]
        keywords = [_description(keyword) for keyword in value.keywords.items()]
        return _description(value.func), arguments, keywords
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _description(value.co_consts)
    if isinstance(value, tuple):
        return [_description(item) for item in value]
    if isinstance(value, str | int | float):
        return value
    # Our own functions are left undescribed, so that a release may edit them without spoiling checkpoints.
    is_ours = (getattr(value, "__module__", None) or "").startswith("gt_signed")
    if hasattr(value, "__code__") and not is_ours:
        return _description(value.__code__), _description(getattr(value, "__defaults__", None))
    return None
