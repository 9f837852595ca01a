"""A model of a fleet's claims that allows for a limit on usage, for repeat claims, and for the units with an alarm.

Each unit has a constant usage rate u, which is lognormal across the fleet, and is covered until the age
min(warranty, limit / u). Its hazard is Weibull in age or in usage. A claim gives its age and its u, and a unit with no
claim contributes its survival averaged over u (Lawless, Hu and Cao, 1995). The claims of repaired units are a Poisson
process with that hazard as its rate (Kalbfleisch, Lawless and Robinson, 1991).

The strata, the later causes and the piecewise Weibull are this project's own additions. `benchmarks/warranty.py`
measures the coverage.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.base import CERTAIN_FAILURE, Array
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.comparison import RatioTest
from reportgen.stats.data.claims import FIRST_DAY, Claims
from reportgen.stats.likelihood.region import Region
from reportgen.stats.numerics.search import find_local_maxima
from reportgen.stats.warranty.causes import LaterCauses, later_causes
from reportgen.stats.warranty.hazard import PiecewiseWeibull, UsageRates
from reportgen.stats.warranty.scan import Exposure, Scan, first_match, with_months
from reportgen.stats.warranty.strata import Stratum, pooled, split_by_rate

FEWEST_READINGS = 10
"""A limit on usage is allowed for only with this many claims. They need readings, unless the usage rates are known."""
FEWEST_TO_TEST = 15
_LOG_STEP = 0.04
"""The claims are pooled in steps of this size on a log scale. The knots lie on the same steps."""
_AGE_STEPS = 30


@dataclass(frozen=True, eq=False)
class _Terms:
    """One stratum's terms of the log-likelihood, each as pooled counts and their values.

    `failed` and `exposed` have ln x, where that is known: at each claim, and at the end of each period of observation.
    `unread` has the ages of the claims with no usage reading, and `unclaimed` those of the units of unknown usage.
    `failed` and `unread` have an entry for the earlier causes, and another for any later ones.
    """

    failed: list[tuple[Array, ...]]
    exposed: tuple[Array, ...]
    unread: list[tuple[Array, ...]]
    unclaimed: tuple[Array, ...]

    @classmethod
    def of(cls, stratum: Stratum, rates: UsageRates, later: LaterCauses | None) -> "_Terms":
        claims, lots = stratum.claims, stratum.claims.lots
        age = np.maximum(claims.days_in_use, FIRST_DAY)
        rate = np.ones(age.size) if claims.rate is None else claims.rate
        is_read = ~np.isnan(rate)
        x = age * rates.wear(rate)
        is_later = later.modes[claims.mode.index] if later and claims.mode else np.zeros(age.size, dtype=bool)
        kinds = [~is_later, is_later] if later else [~is_later]

        until = np.clip(stratum.reported_until, 0, lots.covered[:, None])
        shipped = lots.is_shipped
        wear = rates.wear_of_lots(lots)
        exposed = [(stratum.at_risk[~shipped].ravel(), (until * wear)[~shipped].ravel())]
        exposed += [] if claims.repeats == "repair" else [(claims.count[is_read], x[is_read])]
        units, ends = map(np.concatenate, zip(*exposed, strict=True))
        steps = np.floor(np.sqrt(until[shipped] / max(until.max(), 1)) * _AGE_STEPS)
        return cls(
            [_by_log_steps(claims.count[kind & is_read], x[kind & is_read]) for kind in kinds],
            _by_log_steps(units, ends),
            [_by_log_steps(claims.count[kind & ~is_read], age[kind & ~is_read], 4 * _LOG_STEP) for kind in kinds],
            pooled(steps, stratum.at_risk[shipped], until[shipped]),
        )


def _by_log_steps(count: Array, x: Array, step: float = _LOG_STEP) -> tuple[Array, ...]:
    """Return the total count and the mean of ln x in each step of ln x. Values of zero are left out."""
    log_x = np.log(x[x > 0])
    return pooled(np.floor(log_x / step), count[x > 0], log_x)


@dataclass(frozen=True, eq=False)
class ClaimsLikelihood:
    """The log-likelihood of a fleet's claims. It is divided by `dispersion`, where claims cluster in some units."""

    claims: Claims
    strata: Sequence[Stratum]
    rates: UsageRates
    dispersion: float
    later: LaterCauses | None

    @cached_property
    def terms(self) -> list[_Terms]:
        """Return the terms of each stratum."""
        return [_Terms.of(stratum, self.rates, self.later) for stratum in self.strata]

    @cached_property
    def _readings(self) -> tuple[int, float, float]:
        """Return the number, the mean and the variance of the log usage rates."""
        seen = log_rates(self.claims)
        return (seen.size, float(seen.mean()), float(seen.var())) if seen.size else (0, 0.0, 0.0)

    def earlier_claims(self) -> Array:
        """Return a row of counts and a row of ln x, for the claims with the earlier causes. Unread usage is typical."""
        typical_wear = np.array([[0], [self.rates.log_median * self.rates.drives_failures]])
        return np.hstack([each for terms in self.terms for each in (terms.failed[0], terms.unread[0] + typical_wear)])

    def __call__(self, hazard: PiecewiseWeibull, theta: Array) -> Array:
        """Return the log-likelihood of each vector of parameters, apart from a constant."""
        total = sum(self._of_stratum(hazard, theta, index) for index in range(len(self.strata)))
        if self.rates.size:
            count, mean, variance = self._readings
            log_median, sigma = (each[..., 0] for each in self.rates.parameters(theta))
            total = total - count * (np.log(sigma) + (variance + (mean - log_median) ** 2) / (2 * sigma**2))
        return np.asarray(total / self.dispersion)

    def _of_stratum(self, hazard: PiecewiseWeibull, theta: Array, index: int) -> Array:
        terms, rates = self.terms[index], self.rates
        is_repaired = self.claims.repeats == "repair"
        weights = rates.weights(theta)[..., None, :]
        total = -(hazard.at_logs(theta, index, terms.exposed[1]) @ terms.exposed[0])
        for is_later, (count, log_x) in enumerate(terms.failed):
            total += hazard.log_slope(theta, index, log_x, bool(is_later)) @ count

        units, ages = terms.unclaimed
        by_rate = hazard.cumulative(theta, index, rates.covered_x(ages))
        if is_repaired:
            total -= np.vecdot(weights, by_rate) @ units
        else:
            total += np.log1p(np.vecdot(weights, np.expm1(-by_rate))) @ units

        for is_later, (count, log_ages) in enumerate(terms.unread):
            if not count.size:
                continue
            x = np.exp(log_ages)[:, None] * rates.wear(rates.nodes)
            log_density = hazard.log_slope(theta, index, np.log(x.ravel()), bool(is_later))
            log_density = log_density.reshape(*theta.shape[:-1], *x.shape)
            log_density -= 0 if is_repaired else hazard.cumulative(theta, index, x)
            total += np.log(np.vecdot(weights, np.exp(log_density) * rates.is_covered(np.exp(log_ages)))) @ count
        return np.asarray(total)


@dataclass(frozen=True, eq=False)
class ClaimsModel:
    """The maximum-likelihood fit to a fleet's claims.

    `test` is the likelihood-ratio test of the Weibull against a piecewise Weibull, or None with too few claims. If it
    is significant, `hazard` is the piecewise one. `unevenness` is the relative variance of repaired units' claim rates.
    """

    likelihood: ClaimsLikelihood
    hazard: PiecewiseWeibull
    theta: Array
    covariance: Array
    loglik: float
    unevenness: float = 0.0
    test: RatioTest | None = None

    @property
    def rates(self) -> UsageRates:
        """Return the distribution of the usage rates."""
        return self.likelihood.rates

    @cached_property
    def region(self) -> Region:
        """Return the likelihood, with the cumulative hazard of the whole fleet in the unit of the life data."""
        return Region(
            lambda theta: self.likelihood(self.hazard, theta),
            self._of_the_fleet,
            self.theta,
            self.covariance,
            _limits(self.hazard, self.rates),
        )

    def _of_the_fleet(self, theta: Array, log_time: Array) -> Array:
        """Return −ln R over all strata and usage rates, for all failures, whether or not the warranty covers them."""
        rates = self.rates
        log_wear = np.log(rates.nodes) if rates.drives_failures else np.zeros(1)
        weights = rates.weights(theta)[..., None, :] if rates.drives_failures else np.ones(1)
        log_x = (log_time - math.log(self.likelihood.claims.day))[..., None] + log_wear
        failed = surviving = np.zeros(1)
        for index, stratum in enumerate(self.likelihood.strata):
            hazard = self.hazard.at_logs(theta[..., None, :], index, log_x)
            failed = failed - stratum.share * np.vecdot(weights, np.expm1(-hazard))
            surviving = surviving + stratum.share * np.vecdot(weights, np.exp(-hazard))
        with np.errstate(all="ignore"):
            return np.where(failed < 0.5, -np.log1p(-failed), np.minimum(-np.log(surviving), CERTAIN_FAILURE))

    def covered(self, ages: Array, strata: Sequence[int] = ()) -> Array:
        """Return the fraction of units that have made a claim by each age in days. Repeat claims are not counted.

        The units are those of the `strata` with these indexes, or by default the whole fleet.
        """
        strata = strata or range(len(self.likelihood.strata))
        x, weights = self.rates.covered_x(ages), self.rates.weights(self.theta)
        by_stratum = [-np.expm1(-self.hazard.cumulative(self.theta, index, x)) @ weights for index in strata]
        shares = [self.likelihood.strata[index].share for index in strata]
        return np.asarray(np.average(by_stratum, axis=0, weights=shares))


def log_rates(claims: Claims) -> Array:
    """Return the log usage rates that the claims show. A replacement's claim shows no new unit's rate."""
    if claims.rate is None:
        return np.empty(0)
    return np.log(claims.rate[claims.lots.is_shipped[claims.lot] & ~np.isnan(claims.rate)])


def fit_claims(claims: Claims, scan: Scan, driven_by: str | None = None) -> ClaimsModel:
    """Return the model of a fleet's claims, with a hazard ratio for each set of units that the `scan` set apart.

    `driven_by` is "age" or "usage", or None to ignore any limit on usage. Causes that come clearly later get a Weibull
    of their own. The strata get their own modes, and then the first Weibull becomes piecewise, where a
    likelihood-ratio test shows the need. Raises NoFit if there is no estimate.
    """
    if driven_by is None:
        claims = replace(claims, rate=None, lots=replace(claims.lots, rate=None))
    if np.unique(claims.age).size < 2:
        raise NoFit(Reason.NO_MAXIMUM)
    unevenness, dispersion = Exposure(claims).unevenness
    if driven_by and claims.repeats == "repair" and claims.earlier is not None:
        dispersion = 1 + 2 * float(claims.earlier.mean())  # All the claims of one unit show the same usage rate.
    has_no_alarm = first_match(with_months(claims), scan.alarms)[1] == 0
    rates, later = _usage_rates(claims, driven_by), later_causes(claims.take(has_no_alarm))
    likelihood = ClaimsLikelihood(claims, split_by_rate(claims, scan), rates, dispersion, later)

    count, log_x = likelihood.earlier_claims()
    weibull = PiecewiseWeibull(float(count @ log_x / count.sum()), len(likelihood.strata), has_later_causes=bool(later))
    start = np.zeros(weibull.size + rates.size)
    start[[0, weibull.size - 2 if later else 0]] = math.log(count.sum() / claims.lots.units.sum())
    if (model := _maximised(likelihood, weibull, start)) is None:
        raise NoFit(Reason.NO_MAXIMUM)
    if weibull.strata > 1:
        forms = [replace(weibull, has_own_modes=True, own_modes_fade=fades) for fades in (False, True)]
        model = max([_extended(model, form) for form in forms], key=lambda each: each.loglik)
    model = replace(model, test=None)
    if count.sum() >= FEWEST_TO_TEST:
        thirds = np.quantile(log_x, [1 / 3, 2 / 3], weights=count, method="inverted_cdf")
        knots = np.unique(np.ceil(thirds / _LOG_STEP)) * _LOG_STEP
        model = _extended(model, replace(model.hazard, knots=tuple(knots.tolist())))
    return replace(model, unevenness=unevenness)


def _usage_rates(claims: Claims, driven_by: str | None) -> UsageRates:
    """Return the distribution of the usage rates from which the fit starts, or raise NoFit with too few readings."""
    usage, seen = claims.usage, log_rates(claims)
    if usage is None or driven_by is None:
        return UsageRates()
    if (claims.count.sum() if usage.median and usage.sigma else seen.size) < FEWEST_READINGS:
        raise NoFit(Reason.NO_MAXIMUM)
    return UsageRates.of(usage.limit, driven_by == "usage", seen, usage.median, usage.sigma)


def _limits(hazard: PiecewiseWeibull, rates: UsageRates) -> Array:
    """Return the lower and upper limits of the parameters. Those of the usage rates keep them within their nodes."""
    pieces = len(hazard.knots) + 1
    widths = [60, *[4] * pieces, *[30] * (hazard.strata - 1), *[8] * (hazard.strata - 1) * hazard.has_own_modes]
    widths += [60, 4] * hazard.has_later_causes
    return np.outer([-1, 1], [*widths, *[4] * rates.fits_the_median, *[1] * rates.fits_sigma]).astype(float)


def _maximised(likelihood: ClaimsLikelihood, hazard: PiecewiseWeibull, start: Array) -> ClaimsModel | None:
    """Return the model at the maximum of the likelihood, or None if the search from `start` finds no maximum."""
    peaks = find_local_maxima(lambda theta: likelihood(hazard, theta), start[None], _limits(hazard, likelihood.rates))
    if not peaks or peaks[0].covariance is None:
        return None
    return ClaimsModel(likelihood, hazard, peaks[0].theta, peaks[0].covariance, peaks[0].loglik)


def _extended(model: ClaimsModel, hazard: PiecewiseWeibull) -> ClaimsModel:
    """Return the fit of a more general hazard if it is significantly better, or else `model`, with that test."""
    general = _maximised(model.likelihood, hazard, hazard.like(model.hazard, model.theta))
    if general is None:
        return model
    test = RatioTest.of(general.loglik, model.loglik, hazard.size - model.hazard.size)
    return replace(general if test.significant else model, test=test)
