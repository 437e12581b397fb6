"""How much of a difference between coefficients the shares of negative ties could explain.

The same camps give a smaller coefficient where one sign is rare, since most ties then have the other sign whatever
their camps. We work out how much for two equal camps, whose odds of a friendly tie differ by a fixed ratio. Let tau be
(ratio - 1) / (ratio + 1), and let v be 4 q (1 - q) for a share q of negative ties. The coefficient of cycles with L
edges is then rho^L, where rho = tau / (1 + sqrt(1 - tau^2 v)).
"""

import numpy as np

from ..._numerics.arrays import Array


def coefficients_by_share(coefficients: Array, shares: Array, length: int) -> Array:
    """Return the coefficients that networks with these shares would have, if they all had the same camps.

    Those camps are as clear as the mean coefficient says, at the mean share.
    """
    mean = float(coefficients.mean())
    if mean <= 0:
        return np.full(len(shares), mean)
    rho = mean ** (1 / length)
    evenness = 4 * shares.mean() * (1 - shares.mean())
    tau = min(2 * rho / (1 + rho**2 * evenness), 1)  # Unequal camps can give more than two equal ones ever do.
    relative = _rho(tau, 4 * shares * (1 - shares)) ** length
    return np.asarray(mean * relative / relative.mean())


def _rho(tau: float, evenness: Array) -> Array:
    return np.asarray(tau / (1 + np.sqrt(1 - tau**2 * np.minimum(evenness, 1))))
