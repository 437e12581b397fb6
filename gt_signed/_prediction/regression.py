"""Logistic regression, by scikit-learn."""

from typing import Any

import numpy as np

from .._core.edges import Array
from .._core.options import optional


def sklearn(module: str) -> Any:
    return optional(f"sklearn.{module}", "predict", "Predicting signs")


def regress(rows: Array, outcome: Array, strength: float) -> Array:
    """Return the weights and then the constant. `strength` is the inverse penalty on weights of standardised rows."""
    if outcome.all() or not outcome.any():
        return np.append(np.zeros(rows.shape[1]), np.log((outcome.sum() + 0.5) / ((~outcome).sum() + 0.5)))
    rows = rows.astype(float)
    centre, scale = rows.mean(axis=0), np.maximum(rows.std(axis=0), 0.1)
    model = sklearn("linear_model").LogisticRegression(solver="newton-cholesky")
    model.set_params(**{"alpha": 1 / strength} if "alpha" in model.get_params() else {"C": strength})  # Since 1.10.
    weights = model.fit((rows - centre) / scale, outcome).coef_[0] / scale
    return np.append(weights, model.intercept_[0] - weights @ centre)


def log_odds(rows: Array, weights: Array) -> Array:
    return np.asarray(rows @ weights[:-1] + weights[-1])
