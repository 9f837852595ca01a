"""Quantiles of the beta distribution, from which every binomial bound comes."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reportgen.stats.base import Array

_BISECTIONS = 64
_LOG_ODDS_LIMITS = (-745.0, 40.0)


def beta_quantile(a: ArrayLike, b: ArrayLike, level: float) -> Array:
    """Return the x at which the regularised incomplete beta function I_x(a, b) equals `level`.

    SciPy's `betaincinv` can be far out where a or b is exactly 1,000 and the other is over 10^8 (releases 1.17 and
    1.18). So its answer is checked with `betainc`, and a wrong one is found again by bisection on the log odds.
    """
    quantile = special.betaincinv(a, b, level)
    is_wrong = np.abs(special.betainc(a, b, quantile) - level) > 1e-7
    if not is_wrong.any():
        return np.asarray(quantile)
    low, high = (np.full(np.shape(quantile), limit) for limit in _LOG_ODDS_LIMITS)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        is_below = special.betainc(a, b, special.expit(middle)) < level
        low = np.where(is_below, middle, low)
        high = np.where(is_below, high, middle)
    return np.asarray(np.where(is_wrong, special.expit(high), quantile))
