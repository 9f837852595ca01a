"""The cost of future claims, from the costs of the past ones.

The total is a sum of N costs. Its interval combines that of N with the spread of the costs and the error of their mean,
by adding in quadrature each one's distance from the estimate. That rule is this project's own, and
`benchmarks/warranty.py` measures its coverage.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate
from reportgen.stats.data.claims import Claims
from reportgen.stats.warranty.causes import LaterCauses, later_causes

_TREND_SIGNIFICANCE = 0.01
_FEWEST_FOR_A_TREND = 20
_GREATEST_WEIGHT = 10
"""No past claim counts for more than this many times the mean weight."""
_STEPS = 100
_FEWEST_FOR_A_SPREAD = 3
_ASSUMED_VARIATION = 1.0
"""With fewer costs, their coefficient of variation is taken to be this."""


@dataclass(frozen=True, eq=False)
class Costs:
    """The `claims` of a fleet whose costs are known.

    `claimed_by` gives the fitted claims per unit by each age in days, from which the future mix of causes follows.
    """

    claims: Claims
    claimed_by: Callable[[Array], Array] | None = None

    @classmethod
    def of(cls, claims: Claims, claimed_by: Callable[[Array], Array] | None) -> "Costs | None":
        """Return the known costs of a fleet's claims, or None if there is none."""
        known = None if claims.cost is None else ~np.isnan(claims.cost)
        return cls(claims.take(known), claimed_by) if known is not None and known.any() else None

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

    @cached_property
    def later(self) -> LaterCauses | None:
        """Return the causes whose share of the claims grows with age, if there are any."""
        return later_causes(self.claims)

    @property
    def _is_later(self) -> Array:
        assert self.later is not None
        assert self.claims.mode is not None
        return np.asarray(self.later.modes[self.claims.mode.index])

    def _units_past(self, ages: Array, horizon: float) -> Array:
        """Return a row of the units that have passed each age under warranty, and a row of those by the horizon."""
        lots = self.claims.lots
        reached = np.minimum([lots.age, lots.age + horizon / self.claims.day], lots.covered)
        older = [np.append(np.cumsum(lots.units[np.argsort(each)][::-1])[::-1], 0) for each in reached]
        return np.array(
            [units[np.searchsorted(np.sort(each), ages)] for units, each in zip(older, reached, strict=True)]
        )

    def _weights(self, horizon: float) -> Array:
        """Return the weight of each past claim among the claims that will arrive within the horizon.

        Where some causes come later, each kind counts by its share of the future claims. Otherwise, where costs change
        with age, a claim counts by the units that will pass its age, over those that have passed it.
        """
        claims = self.claims
        if self.later and self.claimed_by:
            edges = np.linspace(0, min(claims.lots.age.max() + horizon / claims.day, claims.lots.covered.max()), _STEPS)
            ages = (edges[1:] + edges[:-1]) / 2
            now, then = self._units_past(ages, horizon)
            if (to_come := (then - now) * np.diff(self.claimed_by(edges))).sum() > 0:
                share, so_far = (
                    np.average(self.later.share(ages), weights=to_come),
                    np.average(self._is_later, weights=claims.count),
                )
                return np.asarray(claims.count * np.where(self._is_later, share / so_far, (1 - share) / (1 - so_far)))
        if not self.change_with_age:
            return claims.count
        now, then = self._units_past(claims.age, horizon)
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
        weights = self._weights(horizon)
        mean = float(np.average(self._each, weights=weights))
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

        def distance(claims: float) -> float:
            """Return the distance to a limit of the count, in units of the mean cost.

            What exceeds a Poisson count's error is mostly that of the later causes, so it has at least their cost.
            """
            marginal = max(float(self._each[self._is_later].mean()) / mean, 1) if self.later else 1
            beyond_chance = max((claims - expected) ** 2 - special.ndtri(level) ** 2 * expected, 0)
            return math.sqrt((claims - expected) ** 2 + (marginal**2 - 1) * beyond_chance)

        below = math.hypot(distance(fewest), fewest * math.expm1(-spread(fewest)))
        above = math.hypot(distance(most), most * math.expm1(spread(most)))
        return Estimate(mean * expected, mean * max(expected - below, 0), mean * (expected + above))
