"""Likelihood-ratio confidence bounds for a model with any number of parameters.

A quantity's bound is its extreme over the parameters with 2(ln L_max − ln L) ≤ (|Φ⁻¹(level)| + margin)². With no
margin, this is the method of `ratio.py`. `choose.bounded_region` sets the margin.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.curve import Curve, Measure
from reportgen.stats.likelihood.region import LOG_TIMES, Region

_DIFFERENCE = 0.01
_ROUNDS = 2
_REACH = np.array([0, 0.7, 0.9, 1, 1.1, 1.4, 2.5])
"""The points at which a line is tried, as multiples of the distance that a normal likelihood would give."""


@dataclass(frozen=True)
class RegionCurve(Curve):
    """The life distribution of a fitted model of any number of parameters, with likelihood-ratio bounds.

    `region` holds the model's likelihood and its estimate, `theta`. A quantity's bound is its extreme over the
    parameters with 2(ln L_max − ln L) ≤ (|Φ⁻¹(level)| + `margin`)², so a margin widens the bounds. `level` is
    one-sided: the true value lies below the bound with that confidence, so 0.025 gives a lower bound and 0.975 an upper
    one.
    """

    region: Region
    margin: float = 0.0
    """The amount by which the critical value of the signed root is raised."""

    @property
    def bounds_name(self) -> str:
        """Return "widened" if there is a margin, and otherwise "likelihood"."""
        return "widened" if self.margin else "likelihood"

    def _extreme(self, quantity: Callable[[Array], Array], level: float) -> Array:
        return self.region.extreme(quantity, self._root(level))

    def _root(self, level: float) -> float:
        """Return the critical value of the signed root of the likelihood ratio, with its margin."""
        root = float(special.ndtri(level))
        return root + math.copysign(self.margin, root)

    def _extreme_at(self, log_time: float, level: float) -> Array:
        return self._extreme(lambda theta: self.region.log_hazard(theta, np.array([log_time]))[..., 0], level)

    def measure_bound(self, measure: Measure, level: float) -> Array:
        """Return the confidence bound on a quantity of the whole distribution, such as the log of the mean life.

        `measure` takes a distribution, as a function from log times to cumulative hazards, and returns the quantity.
        """

        def quantity(theta: Array) -> Array:
            with np.errstate(all="ignore"):
                return measure(partial(self.region.hazard, theta))

        return quantity(self._extreme(lambda theta: np.clip(quantity(theta), *LOG_TIMES), level))

    def hazard(self, times: Array) -> Array:
        """Return the estimated cumulative hazard at each time."""
        with np.errstate(all="ignore"):
            hazard = self.region.hazard(self.region.theta, np.log(np.ravel(times)))
        return np.where(times > 0, hazard.reshape(times.shape), 0.0)

    def life(self, hazards: Array) -> Array:
        """Return the time at which the estimated cumulative hazard reaches each value, or ∞ if it never does."""
        theta = np.tile(self.region.theta, (hazards.size, 1))
        with np.errstate(over="ignore"):
            return np.exp(self.region.log_life(theta, np.log(hazards)))

    def hazard_bound(self, times: Array, level: float) -> Array:
        """Return the bound on the cumulative hazard, with one constrained search for each time."""
        return self._envelope(times, times, level)

    def band(self, times: Array, confidence: float) -> Array:
        """Return the cumulative hazard and its approximate bounds for a plot, from searches at seven of the times.

        Parameters that are extreme at one time are nearly extreme at its neighbours.
        """
        anchors = times[np.linspace(1, times.size - 1, 7).astype(int)]
        level = self.upper_level(confidence)
        return np.array(
            [self.hazard(times), self._envelope(times, anchors, 1 - level), self._envelope(times, anchors, level)]
        )

    def _envelope(self, times: Array, anchors: Array, level: float) -> Array:
        """Return the extreme cumulative hazard at each time, among the parameters that are extreme at `anchors`."""
        region = self.region
        theta = np.array([region.theta, *(self._extreme_at(np.log(time), level) for time in anchors if time > 0)])
        with np.errstate(all="ignore"):
            hazard = region.hazard(theta, np.log(times))
        return np.where(times > 0, hazard.max(axis=0) if level > 0.5 else hazard.min(axis=0), 0.0)

    def life_bound(self, hazards: Array, level: float) -> Array:
        """Return the bound on the time at which the cumulative hazard reaches each value."""
        return np.exp([self._log_life_bound(np.log(hazard), level) for hazard in hazards])

    def _log_life_bound(self, log_hazard: float, level: float) -> float:
        """Return the bound on a log life, by iteration.

        Each round takes the life under the parameters that are extreme at the previous life, so it can only move
        outwards.
        """
        region = self.region
        log_life = float(region.log_life(region.theta[None], log_hazard)[0])
        for _ in range(20):
            theta = self._extreme_at(min(log_life, LOG_TIMES[1]), 1 - level)
            before = log_life
            log_life = float(region.log_life(theta[None], log_hazard)[0])
            if not np.isfinite(log_life) or abs(log_life - before) < 1e-4:
                break
        return log_life


class DirectedCurve(RegionCurve):
    """A curve with approximate likelihood-ratio bounds, for a likelihood that is too costly to search in full.

    A bound is sought along one line from the estimate: that on which it would lie if the likelihood were normal.
    """

    def _extreme(self, quantity: Callable[[Array], Array], level: float) -> Array:
        region, root = self.region, self._root(level)
        theta = region.theta
        steps = _DIFFERENCE * region.axes.T
        with np.errstate(all="ignore"):
            for _ in range(_ROUNDS):
                slope = np.nan_to_num(np.subtract(*np.split(quantity(theta + np.vstack([steps, -steps])), 2)))
                if not (slope.any() and root):
                    break
                line = np.clip(
                    region.theta + np.outer(root * _REACH, region.axes @ slope / np.linalg.norm(slope)), *region.limits
                )
                fall = np.nan_to_num(region.max_loglik - region.loglik(line), nan=1e300)
                roots = np.maximum.accumulate(np.sqrt(2 * np.maximum(fall, 0)))
                theta = np.array([np.interp(abs(root), roots, values) for values in line.T])
        return theta
