"""Logistic regression, by scikit-learn."""

from types import ModuleType

import numpy as np

from .._base.options import optional
from .._numerics.arrays import Array

_SMALLEST_SCALE = 0.1  # A feature that hardly varies is not stretched further, since that would only magnify noise.


def sklearn(module: str) -> ModuleType:
    """Import a module of scikit-learn, or say how to install it."""
    return optional(f"sklearn.{module}", "predict", "Predicting signs")


def regress(rows: Array, outcome: Array, strength: float) -> Array:
    """Fit the log-odds of a true `outcome`, and return a weight for each column of `rows` and then the constant.

    Large weights are penalised, and `strength` is the inverse of that penalty. It applies to the columns after each is
    scaled to a deviation of 1, but the weights that are returned fit the columns as they were given.
    """
    if outcome.all() or not outcome.any():
        return _constant_fit(rows.shape[1], outcome)

    rows = rows.astype(float)
    centre = rows.mean(axis=0)
    scale = np.maximum(rows.std(axis=0), _SMALLEST_SCALE)

    model = sklearn("linear_model").LogisticRegression(solver="newton-cholesky")
    if "alpha" in model.get_params():  # Since scikit-learn 1.10.
        model.set_params(alpha=1 / strength)
    else:
        model.set_params(C=strength)
    model.fit((rows - centre) / scale, outcome)

    weights = model.coef_[0] / scale
    constant = model.intercept_[0] - weights @ centre
    return np.append(weights, constant)


def _constant_fit(n_columns: int, outcome: Array) -> Array:
    """Return the fit to an outcome that never varies. Half a case of each kind is added, to keep the odds finite."""
    odds = (outcome.sum() + 0.5) / ((~outcome).sum() + 0.5)
    return np.append(np.zeros(n_columns), np.log(odds))


def log_odds(rows: Array, weights: Array) -> Array:
    """Apply a result of `regress` to rows of features."""
    return np.asarray(rows @ weights[:-1] + weights[-1])
