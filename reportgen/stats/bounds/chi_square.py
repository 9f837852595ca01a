"""Chi-square bounds, for a Weibull whose shape is known."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData


@dataclass(frozen=True)
class ChiSquareBounds:
    """With the shape known, the sum of (t/α)^β over all units is Gamma(r, 1) in a test stopped at its r-th failure.

    In any other test the next failure may have been about to come, so the cautious bound counts one more.
    """

    assumed: float
    log_exposure: float
    failures: int
    stopped_at_failure: bool
    name: str = "chi-square"

    def shape(self, level: float) -> float:
        return self.assumed

    def _log_rate(self, level: float) -> float:
        count = self.failures + (level >= 0.5 and not self.stopped_at_failure)
        return math.log(special.gammaincinv(count, level)) - self.log_exposure if count else -math.inf

    def z(self, log_time: Array, level: float) -> Array:
        return self._log_rate(level) + self.assumed * log_time

    def log_time(self, z: Array, level: float) -> Array:
        return (z - self._log_rate(1 - level)) / self.assumed


def log_exposure(data: LifeData, shape: float) -> float:
    """The log of the sum of t^β over the time for which units were watched."""
    data = data.in_service()
    longest = float(data.start.max())
    return shape * math.log(longest) + float(
        np.log(np.vecdot(data.count, (data.start / longest) ** shape - (data.entry / longest) ** shape))
    )
