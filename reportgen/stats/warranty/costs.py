"""The cost of future claims, from the costs of the past ones.

The units with an alarm may have a defect with a cost of its own. It is seen only at the ages that those units have
reached, so among all the claims it would pass for an effect of age. Such a stratum is therefore priced by its own
claims.

The total is a sum of N costs. Its interval combines that of N with the spread of the costs and the error of their mean,
by adding in quadrature each one's distance from the estimate. These rules are this project's own, and
`benchmarks/warranty.py` measures their coverage.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate
from reportgen.stats.data.claims import Claims
from reportgen.stats.data.screening import mid_ranks
from reportgen.stats.warranty.causes import later_causes
from reportgen.stats.warranty.prediction import ClaimsForecast
from reportgen.stats.warranty.prices import Prices
from reportgen.stats.warranty.strata import Stratum

_DIFFERENCE_SIGNIFICANCE = 0.1
"""This level is lenient, because pricing a stratum apart without need only widens the interval."""


@dataclass(frozen=True, eq=False)
class Costs:
    """The `claims` of a fleet whose costs are known, and the `prices` of each population that has its own.

    `priced_by` has the index of those prices for each stratum. The first are the usual prices. `forecast` divides the
    future claims among the strata, if a model of claims gives them.
    """

    claims: Claims
    prices: Sequence[Prices]
    priced_by: Array
    forecast: ClaimsForecast | None
    lacks_a_stratum: bool
    """Whether some stratum has no known cost, and so takes the usual prices untested."""

    @classmethod
    def of(
        cls,
        claims: Claims,
        strata: Sequence[Stratum],
        claimed_by: Callable[[Sequence[int], Array], Array],
        forecast: ClaimsForecast | None = None,
    ) -> "Costs | None":
        """Return the known costs of a fleet's claims, or None if there is none.

        `claimed_by` gives the fitted claims per unit of some strata, by each age in days.
        """
        if claims.cost is None or np.isnan(claims.cost).all():
            return None
        is_known = ~np.isnan(claims.cost)
        known = claims.take(is_known)
        of_claim = np.argmax([stratum.rows[is_known] for stratum in strata], axis=0)
        with_costs = np.unique(of_claim).tolist()
        priced_by = np.zeros(len(strata), dtype=int)
        for index in with_costs[1:]:
            rows = np.isin(of_claim, [with_costs[0], index])
            if _differ(known.take(rows), of_claim[rows] == index):
                priced_by[index] = priced_by.max() + 1
        prices = []
        for population in range(priced_by.max() + 1):
            members = np.flatnonzero(priced_by == population).tolist()
            units = np.sum([strata[index].units for index in members], axis=0)
            prices.append(Prices(known.take(np.isin(of_claim, members)), units, partial(claimed_by, members)))
        return cls(known, prices, priced_by, forecast, lacks_a_stratum=len(with_costs) < len(strata))

    @property
    def mean_so_far(self) -> float:
        """Return the mean cost of the past claims."""
        return mean_cost(self.claims)

    def without_new_units(self) -> "Costs":
        """Return the costs for a forecast of the units that have been shipped."""
        return replace(self, forecast=self.forecast and self.forecast.without_new_units())

    def _shares(self, horizon: float) -> Array:
        """Return each population's share of the claims that will arrive within the horizon.

        Without a model of claims, each population's claims so far grow as the life distribution says for its ages.
        """
        if len(self.prices) == 1:
            return np.ones(1)
        so_far = np.array([prices.claims.count.sum() for prices in self.prices])
        if self.forecast:
            to_come = np.bincount(self.priced_by, self.forecast.expected_by_stratum(horizon))
        else:
            past, future = np.array([prices.fitted_claims(horizon)[1:] for prices in self.prices]).sum(axis=2).T
            to_come = so_far * np.divide(future, past, out=np.zeros(past.size), where=past > 0)
        return np.asarray(to_come / to_come.sum() if to_come.sum() > 0 else so_far / so_far.sum())

    def mean(self, horizon: float) -> float:
        """Return the expected cost of one of the claims that will arrive within the horizon."""
        return float(self._shares(horizon) @ [prices.within(horizon).mean for prices in self.prices])

    def total(self, count: Estimate, horizon: float, confidence: float) -> Estimate:
        """Return the cost of the claims that are forecast for a horizon, with its prediction interval."""
        shares = self._shares(horizon)
        means, variances, sizes, freedoms, marginals = np.transpose(
            [astuple(prices.within(horizon)) for prices in self.prices]
        )
        mean = float(shares @ means)
        expected, fewest, most = (number or 0 for number in (count.value, count.lower, count.upper))
        if not (mean and expected):
            return Estimate(0.0, 0.0, 0.0)
        # From here on, every cost is in units of the mean cost.
        means, variances, marginal = means / mean, variances / mean**2, float(shares @ marginals) / mean
        dispersion = float(shares @ means**2)
        if self.forecast and len(self.prices) > 1:
            weighted = self.forecast.weighted(horizon, means[self.priced_by] / dispersion).interval(confidence)
            fewest, most = (dispersion * (limit or 0) for limit in (weighted.lower, weighted.upper))
        else:
            fewest, most = (max(expected + (limit - expected) * math.sqrt(dispersion), 0) for limit in (fewest, most))

        errors = shares**2 * variances / sizes
        doubt = float(np.sum(errors**2 / freedoms))  # Satterthwaite's rule gives the degrees of freedom of their sum.
        level = (1 + confidence) / 2
        critical = special.stdtrit(errors.sum() ** 2 / doubt, level) if doubt else special.ndtri(level)

        def spread(claims: float) -> float:
            """Return the distance, on a log scale, from the mean cost of so many claims to its prediction limit."""
            return float(critical * math.sqrt(math.log1p(shares @ variances / max(claims, 1) + errors.sum())))

        def distance(claims: float) -> float:
            """Return the distance to a limit of the count.

            What exceeds a Poisson count's error is mostly that of the later causes, so it has at least their cost.
            """
            beyond_chance = max((claims - expected) ** 2 - special.ndtri(level) ** 2 * dispersion * expected, 0)
            return math.sqrt((claims - expected) ** 2 + (marginal**2 - 1) * beyond_chance)

        below = math.hypot(distance(fewest), fewest * math.expm1(-spread(fewest)))
        above = math.hypot(distance(most), most * math.expm1(spread(most)))
        return Estimate(mean * expected, mean * max(expected - below, 0), mean * (expected + above))


def mean_cost(claims: Claims) -> float:
    """Return the mean cost of some claims, whose costs must all be known."""
    assert claims.cost is not None
    return float(np.average(claims.cost, weights=claims.count))


def _differ(claims: Claims, is_apart: Array) -> bool:
    """Return whether the claims in this mask differ from the others of the same ages, in their costs or their causes.

    The test is of the partial rank correlation with the mask, given the age. The causes are compared only where some
    seem to come later, since otherwise they do not affect the price.
    """
    assert claims.cost is not None
    traits = [claims.cost]
    if claims.mode and (later := later_causes(claims)):
        traits.append(later.modes[claims.mode.index])
    by_age = np.column_stack([np.ones(is_apart.size), mid_ranks(claims.age)])
    ranks = np.column_stack([mid_ranks(values) for values in (is_apart, *traits)])
    residuals = ranks - by_age @ np.linalg.lstsq(by_age, ranks)[0]
    lengths = np.linalg.norm(residuals, axis=0)
    of_the_mask, *of_the_traits = (residuals / np.where(lengths > 1e-3, lengths, np.inf)).T
    strongest = max(abs(of_the_mask @ each) for each in of_the_traits)
    return bool(2 * special.ndtr(-strongest * math.sqrt(is_apart.size - 2)) < _DIFFERENCE_SIGNIFICANCE)
