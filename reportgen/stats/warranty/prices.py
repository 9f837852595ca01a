"""The price of a future claim in one population of units, from the costs of its past claims."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from reportgen.stats.base import Array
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


@dataclass(frozen=True)
class Price:
    """The `mean` and the `variance` of a future claim's cost, from an effective number `size` of past costs.

    `freedom` is the degrees of freedom of the variance, and is infinite if the variance is assumed. `marginal` is the
    cost of a claim beyond those expected, which is that of any later causes if they cost more.
    """

    mean: float
    variance: float
    size: float
    freedom: float
    marginal: float


@dataclass(frozen=True, eq=False)
class Prices:
    """The `claims` of one population whose costs are known, with its `units` in each lot.

    `claimed_by` gives the fitted claims per unit by each age in days, from which the future mix of causes follows.
    """

    claims: Claims
    units: Array
    claimed_by: Callable[[Array], Array]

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
        older = [np.append(np.cumsum(self.units[np.argsort(each)][::-1])[::-1], 0) for each in reached]
        return np.array(
            [units[np.searchsorted(np.sort(each), ages)] for units, each in zip(older, reached, strict=True)]
        )

    def fitted_claims(self, horizon: float) -> tuple[Array, Array, Array]:
        """Return steps of age, with the fitted claims at each so far, and those still to come within the horizon."""
        lots = self.claims.lots
        edges = np.linspace(0, min(lots.age.max() + horizon / self.claims.day, lots.covered.max()), _STEPS)
        ages = (edges[1:] + edges[:-1]) / 2
        now, then = self._units_past(ages, horizon)
        per_unit = np.diff(self.claimed_by(edges))
        return ages, now * per_unit, (then - now) * per_unit

    def _weights(self, horizon: float) -> Array:
        """Return the weight of each past claim among the claims that will arrive within the horizon.

        Where some causes come later, each kind counts by its share of the future claims. Otherwise, where costs change
        with age, a claim counts by the units that will pass its age, over those that have passed it.
        """
        claims = self.claims
        if self.later:
            ages, _, to_come = self.fitted_claims(horizon)
            if to_come.sum() > 0:
                share = np.average(self.later.share(ages), weights=to_come)
                so_far = np.average(self._is_later, weights=claims.count)
                return np.asarray(claims.count * np.where(self._is_later, share / so_far, (1 - share) / (1 - so_far)))
        if not self.change_with_age:
            return claims.count
        now, then = self._units_past(claims.age, horizon)
        weights = (then - now) / np.maximum(now, 1)
        if not weights.any():
            return claims.count
        return np.asarray(claims.count * np.minimum(weights, _GREATEST_WEIGHT * weights.mean()))

    def within(self, horizon: float) -> Price:
        """Return the price of one of the claims that will arrive within the horizon."""
        weights = self._weights(horizon)
        mean = float(np.average(self._each, weights=weights))
        size = float(weights.sum() ** 2 / (weights @ weights))
        marginal = max(float(self._each[self._is_later].mean()), mean) if self.later else mean
        if size < _FEWEST_FOR_A_SPREAD:
            return Price(mean, (_ASSUMED_VARIATION * mean) ** 2, size, math.inf, marginal)
        variance = float(np.average((self._each - mean) ** 2, weights=weights)) * size / (size - 1)
        return Price(mean, variance, size, size - 1, marginal)
