"""The claims that a fleet's model predicts. Only failures within both limits of the warranty are counted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.planning.forecast import Fleet, PredictedCount
from reportgen.stats.planning.renewal import renewals
from reportgen.stats.warranty.model import ClaimsModel
from reportgen.stats.warranty.strata import pooled

_DRAWS = 200
_DRAWS_AT_ONCE = 25
_AGE_STEPS = 24


@dataclass(frozen=True, eq=False)
class _Cohorts:
    """Sets of `units` of one stratum, each with its x, the age or usage, `now` and `then` at the horizon.

    Those have a column for each usage rate of the model, or a single column where the units' usage is known.
    """

    stratum: int
    units: Array
    now: Array
    then: Array
    weight: float = 1.0
    """What each of their claims counts for."""


@dataclass(frozen=True, eq=False)
class ClaimsForecast:
    """The forecast of a fleet's claims by their model. `fleet` describes the units that are yet to be shipped.

    A `horizon` is a length of further time, in the unit of the life data.
    """

    model: ClaimsModel
    fleet: Fleet

    def expected(self, horizon: float) -> float:
        """Return the number of claims that are expected to arrive within the horizon."""
        return float(self._moments(self.model.theta[None], list(self._cohorts(horizon)))[0][0])

    def expected_by_stratum(self, horizon: float) -> Array:
        """Return that number for each stratum. The failures of replacements belong to the first, with no alarm."""
        theta, repeats = self.model.theta[None], self.model.likelihood.claims.repeats
        expected = np.zeros(len(self.model.likelihood.strata))
        for each in self._cohorts(horizon):
            every = self._moments(theta, [each])[0][0]
            own = self._moments(theta, [each], repeats="first")[0][0] if repeats == "renewal" else every
            expected[each.stratum] += own
            expected[0] += max(every - own, 0)
        return expected

    def within(self, age: float, horizon: float) -> float:
        """Return the fraction of the claims within the horizon that comes from failures by this age."""
        early = self._moments(self.model.theta[None], list(self._cohorts(horizon, age)))[0][0]
        return float(early / every) if (every := self.expected(horizon)) else 1.0

    def predicted(self, horizon: float) -> PredictedCount:
        """Return the number of claims within the horizon, with the uncertainty of the parameters."""
        return self.weighted(horizon, np.ones(len(self.model.likelihood.strata)))

    def weighted(self, horizon: float, weights: Array) -> PredictedCount:
        """Return the same where a claim counts by the weight of its stratum, such as its cost.

        The sum is treated as a count, so the weights should be scaled to make its variance about its mean.
        """
        cohorts = [replace(each, weight=weights[each.stratum]) for each in self._cohorts(horizon)]
        moments = [self._moments(theta, cohorts) for theta in np.split(self._draws, _DRAWS // _DRAWS_AT_ONCE)]
        means, variances = np.hstack(moments)
        expected = float(self._moments(self.model.theta[None], cohorts)[0][0])
        return PredictedCount(expected, means, means - variances)

    def without_new_units(self) -> "ClaimsForecast":
        """Return the forecast for the units that have been shipped."""
        return replace(self, fleet=replace(self.fleet, shipped=0))

    @cached_property
    def _draws(self) -> Array:
        return self.model.region.resampled(_DRAWS)

    def _cohorts(self, horizon: float, oldest: float = math.inf) -> Iterator[_Cohorts]:
        """Yield the units of each stratum, and then its replacements. No failure counts after the age `oldest`."""
        likelihood, rates = self.model.likelihood, self.model.rates
        lots, day = likelihood.claims.lots, likelihood.claims.day
        empty = np.empty(0)
        _, new_ages, new_units, _ = replace(self.fleet, age=empty, count=empty, covered=empty).cohorts(horizon, 60)
        new_ages = np.minimum(new_ages, oldest) / day
        covered = np.minimum(lots.covered, oldest / day)[:, None]
        shipped, wear = lots.is_shipped, rates.wear_of_lots(lots)
        for index, stratum in enumerate(likelihood.strata):
            now, then = (np.clip(stratum.reported_until + ahead, 0, covered) for ahead in (0, horizon / day))
            units, start, end = _pooled_by_ages(
                np.append(stratum.at_risk[shipped], stratum.share_to_come * new_units),
                np.append(now[shipped], 0 * new_ages),
                np.append(then[shipped], new_ages),
            )
            yield _Cohorts(index, units, rates.covered_x(start), rates.covered_x(end))
            units, start, end = _pooled_by_ages(
                *(each[~shipped] for each in (stratum.at_risk, now * wear, then * wear))
            )
            yield _Cohorts(index, units, start[:, None], end[:, None])

    def _moments(self, theta: Array, cohorts: list[_Cohorts], repeats: str | None = None) -> Array:
        """Return a row of the mean and a row of the variance of the number of claims, for each row of parameters.

        `repeats` says which of a unit's claims count, which by default are those that the model was fitted to.
        """
        repeats = repeats or self.model.likelihood.claims.repeats
        total = np.zeros((2, len(theta)))
        for each in cohorts:
            if each.units.size:
                mean, variance = self._of_one_unit(theta, each, repeats)
                total += np.array([each.weight * mean, each.weight**2 * variance]) @ each.units
        return total

    def _of_one_unit(self, theta: Array, cohorts: _Cohorts, repeats: str) -> tuple[Array, Array]:
        """Return the mean and the variance of the claims of one unit of each cohort, for each row of parameters.

        A unit that has made no claim is more likely to be a light user, so its survival weights the usage rates.
        """
        model = self.model
        hazard = partial(model.hazard.cumulative, theta, cohorts.stratum)
        weights = model.rates.weights(theta)[:, None] if cohorts.now.shape[1] > 1 else np.ones(1)
        so_far = hazard(cohorts.now)
        further = hazard(cohorts.then) - so_far
        if repeats == "repair":
            mean = np.vecdot(weights, further)
            return mean, mean + model.unevenness * mean**2
        weights = weights * np.exp(so_far.min(axis=-1, keepdims=True) - so_far) + 1e-300
        weights /= weights.sum(axis=-1, keepdims=True)
        if repeats == "renewal":
            means, squares = renewals(hazard, partial(model.hazard.cumulative, theta, 0), cohorts.now, cohorts.then)
        else:
            means = squares = -np.expm1(-further)
        mean = np.vecdot(weights, means)
        return mean, np.vecdot(weights, squares) - mean**2


def _pooled_by_ages(units: Array, now: Array, then: Array) -> tuple[Array, ...]:
    """Return the units that can still fail, pooled by their ages now and then, with the means of both ages."""
    rows = (then > now) & (units > 0)
    units, now, then = units[rows], now[rows], then[rows]
    start, end = (np.floor(np.sqrt(ages / ages.max(initial=1e-300)) * _AGE_STEPS) for ages in (now, then))
    return pooled(start * (_AGE_STEPS + 1) + end, units, now, then)
