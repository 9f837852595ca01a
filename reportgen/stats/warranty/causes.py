"""The division of a fleet's failure modes into those that come early and those that come later.

If each kind is Weibull in one population, the log odds that a claim is of the later kind are linear in its log age,
however the units were censored. So a logistic regression finds the division, and predicts the mix of causes at ages
that no unit has reached.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.data.claims import FIRST_DAY, Claims
from reportgen.stats.numerics.search import find_local_maxima

_SIGNIFICANCE = 0.01
_FEWEST_OF_A_KIND = 5
_LIMITS = np.array([[-30.0, -30], [30, 30]])


@dataclass(frozen=True, eq=False)
class LaterCauses:
    """The failure modes whose share of the claims grows with age, as a mask of the modes' names."""

    modes: Array
    pivot: float
    log_odds: float
    slope: float

    def share(self, ages: Array) -> Array:
        """Return the fraction of the claims at each age in days that have one of these causes."""
        return np.asarray(special.expit(self.log_odds + self.slope * (np.log(ages) - self.pivot)))


def later_causes(claims: Claims) -> LaterCauses | None:
    """Return the failure modes that come clearly later than the others, or None if there are none.

    The modes are put in order of their mean log age, and divided where the two sides differ most. By this project's own
    rule, each side needs five claims, and p must be under 1% after a Bonferroni correction for all possible subsets.
    """
    if claims.mode is None or np.unique(claims.days_in_use).size < 2:
        return None
    mode, count, log_age = claims.mode.index, claims.count, np.log(np.maximum(claims.days_in_use, FIRST_DAY))
    pivot = float(np.average(log_age, weights=count))
    log_age = log_age - pivot
    sizes, sums = (np.bincount(mode, weights, len(claims.mode.names)) for weights in (count, count * log_age))
    order = np.argsort(np.where(sizes > 0, -sums / np.maximum(sizes, 1), np.inf), kind="stable")
    later, total = np.cumsum(sizes[order]), count.sum()
    is_possible = np.minimum(later, total - later) >= _FEWEST_OF_A_KIND
    if not is_possible.any():
        return None
    variance = np.average(log_age**2, weights=count) * np.maximum(later * (total - later), 1) / total
    z = np.where(is_possible, np.cumsum(sums[order]) / np.sqrt(variance), 0)
    if special.ndtr(-z.max()) * 2.0 ** min(int(np.count_nonzero(sizes)), 60) > _SIGNIFICANCE:
        return None
    modes = np.isin(np.arange(sizes.size), order[: np.argmax(z) + 1])
    sign = np.where(modes[mode], 1, -1)

    def loglik(theta: Array) -> Array:
        return np.asarray(special.log_expit(sign * (theta[..., :1] + theta[..., 1:] * log_age)) @ count)

    (peak,) = find_local_maxima(loglik, np.zeros((1, 2)), _LIMITS)
    return LaterCauses(modes, pivot, *peak.theta.tolist())
