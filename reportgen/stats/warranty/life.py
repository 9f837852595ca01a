"""The life distribution that a fleet's claims give under a warranty with two limits."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from reportgen.stats.base import Estimate
from reportgen.stats.bounds.choose import margin_for
from reportgen.stats.bounds.region import DirectedCurve
from reportgen.stats.curve import Curve
from reportgen.stats.data.sample import Sample
from reportgen.stats.likelihood.region import Region
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.warranty.model import ClaimsModel


@dataclass(frozen=True, eq=False)
class TwoLimitModel(LifeModel):
    """The distribution of the age at a unit's first failure, whether or not the warranty covers it.

    It is averaged over the fleet's usage rates, and over the units with and without an alarm.
    """

    fitted: ClaimsModel

    @classmethod
    def of(cls, fitted: ClaimsModel) -> Self:
        """Return the life distribution of a model of claims, with widened likelihood-ratio bounds."""
        likelihood = fitted.likelihood
        failures = likelihood.claims.count.sum() / likelihood.dispersion
        curve = DirectedCurve(fitted.region, margin_for(fitted.region, failures))
        form, scale = (
            "piecewise" if fitted.hazard.knots else "weibull",
            "usage" if fitted.rates.drives_failures else "age",
        )
        return cls(f"{form}-in-{scale}", curve, fitted)

    @property
    def curve(self) -> Curve:
        """Return the life distribution of all new units."""
        return self.working

    @property
    def region(self) -> Region:
        """Return the likelihood of the model's parameters."""
        return self.fitted.region

    @property
    def verdict_curves(self) -> list[Curve]:
        """Return the one curve on which a requirement is judged."""
        return [self.working]

    def for_verdict(self, variant: Sample) -> Curve:
        """Return the same curve, because dated claims have no other interpretation."""
        return self.working

    @property
    def driven_by(self) -> str:
        """Return what drives the failures: age or usage."""
        return "usage" if self.fitted.rates.drives_failures else "age"

    def claimed(self, age: float) -> float:
        """Return the fraction of units that have made a claim by this age, within the limit on usage."""
        return float(self.fitted.covered(np.array([age / self.fitted.likelihood.claims.day]))[0])

    def shape(self, confidence: float) -> Estimate | None:
        """Return the Weibull shape of the units with no alarm, or None if the hazard has several shapes."""
        hazard = self.fitted.hazard
        return None if hazard.knots or hazard.has_later_causes else self._on_a_log_scale(1, 0, 1, confidence)

    def wears_out(self, confidence: float) -> bool:
        """Return whether the shape that governs the greatest ages is clearly above 1."""
        hazard = self.fitted.hazard
        index = hazard.size - 1 if hazard.has_later_causes else len(hazard.knots) + 1
        return (self._on_a_log_scale(index, 0, 1, confidence).lower or 0) > 1

    def median_usage(self, days: float, confidence: float) -> Estimate:
        """Return the median usage in so many days. It has no confidence interval if it was given."""
        rates = self.fitted.rates
        start = rates.log_median + math.log(days)
        if not rates.fits_the_median:
            return Estimate(math.exp(start))
        return self._on_a_log_scale(-rates.size, start, rates.sigma, confidence)

    def sigma(self, confidence: float) -> Estimate:
        """Return the standard deviation of the log usage rate. It has no confidence interval if it was given."""
        rates = self.fitted.rates
        return (
            self._on_a_log_scale(-1, math.log(rates.sigma), 1, confidence)
            if rates.fits_sigma
            else Estimate(rates.sigma)
        )

    def _on_a_log_scale(self, index: int, start: float, scale: float, confidence: float) -> Estimate:
        """Return exp(start + scale × one parameter), with Fisher-matrix bounds."""
        reach = special.ndtri((1 + confidence) / 2) * math.sqrt(self.fitted.covariance[index, index])
        return Estimate(*(math.exp(start + scale * (self.fitted.theta[index] + side * reach)) for side in (0, -1, 1)))
