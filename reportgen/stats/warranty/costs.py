"""The cost of future claims, from the costs of the past ones.

The total is a sum of N costs. Its interval combines that of N with the spread of the costs and the error of their mean,
by adding in quadrature each one's distance from the estimate. That rule is this project's own, and
`benchmarks/warranty.py` measures its coverage.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate
from reportgen.stats.data.claims import Claims

_TREND_SIGNIFICANCE = 0.01
_FEWEST_FOR_A_TREND = 20
_GREATEST_WEIGHT = 10
"""No past claim counts for more than this many times the mean weight."""
_FEWEST_FOR_A_SPREAD = 3
_ASSUMED_VARIATION = 1.0
"""With fewer costs, their coefficient of variation is taken to be this."""


@dataclass(frozen=True, eq=False)
class Costs:
    """The `claims` of a fleet whose costs are known."""

    claims: Claims

    @classmethod
    def of(cls, claims: Claims) -> "Costs | None":
        """Return the known costs of a fleet's claims, or None if there is none."""
        known = None if claims.cost is None else ~np.isnan(claims.cost)
        return cls(claims.take(known)) if known is not None and known.any() else None

    @property
    def _each(self) -> Array:
        assert self.claims.cost is not None
        return self.claims.cost

    @cached_property
    def change_with_age(self) -> bool:
        """Return whether the costs clearly rise or fall with the age at failure, by their correlation with its rank."""
        ranks = np.argsort(np.argsort(self.claims.age, kind="stable"))
        if ranks.size < _FEWEST_FOR_A_TREND or not (np.ptp(self._each) and np.ptp(self.claims.age)):
            return False
        correlation = np.corrcoef(ranks, self._each)[0, 1]
        return bool(2 * special.ndtr(-abs(correlation) * math.sqrt(ranks.size - 1)) < _TREND_SIGNIFICANCE)

    def _weights(self, horizon: float) -> Array:
        """Return the weight of each past claim among the claims that will arrive within the horizon.

        Where costs change with age, a claim counts by the units that will pass its age, over those that have passed it.
        """
        claims, lots = self.claims, self.claims.lots
        if not self.change_with_age:
            return claims.count
        ages = np.minimum([lots.age, lots.age + horizon / claims.day], lots.covered)
        order = np.argsort(lots.age)
        older = np.append(np.cumsum(lots.units[order][::-1])[::-1], 0)
        now, then = (older[np.searchsorted(np.sort(each), claims.age)] for each in ages)
        weights = (then - now) / np.maximum(now, 1)
        if not weights.any():
            return claims.count
        return np.asarray(claims.count * np.minimum(weights, _GREATEST_WEIGHT * weights.mean()))

    @property
    def mean_so_far(self) -> float:
        """Return the mean cost of the past claims."""
        return float(np.average(self._each, weights=self.claims.count))

    def mean(self, horizon: float) -> float:
        """Return the expected cost of one of the claims that will arrive within the horizon."""
        return float(np.average(self._each, weights=self._weights(horizon)))

    def total(self, count: Estimate, horizon: float, confidence: float) -> Estimate:
        """Return the cost of the claims that are forecast for a horizon, with its prediction interval."""
        mean, weights = self.mean(horizon), self._weights(horizon)
        expected, fewest, most = (number or 0 for number in (count.value, count.lower, count.upper))
        if not (mean and expected):
            return Estimate(0.0, 0.0, 0.0)
        size = weights.sum() ** 2 / (weights @ weights)
        level = (1 + confidence) / 2
        variation, critical = _ASSUMED_VARIATION**2, special.ndtri(level)
        if size >= _FEWEST_FOR_A_SPREAD:
            variation = float(np.average((self._each / mean - 1) ** 2, weights=weights)) * size / (size - 1)
            critical = special.stdtrit(size - 1, level)

        def spread(claims: float) -> float:
            """Return the distance, on a log scale, from the mean cost of so many claims to its prediction limit."""
            return float(critical * math.sqrt(math.log1p(variation * (1 / max(claims, 1) + 1 / size))))

        below = math.hypot(expected - fewest, fewest * math.expm1(-spread(fewest)))
        above = math.hypot(most - expected, most * math.expm1(spread(most)))
        return Estimate(mean * expected, mean * max(expected - below, 0), mean * (expected + above))
