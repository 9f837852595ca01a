"""Likelihood-ratio bounds for a model with any number of parameters."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.curve import Curve, Measure
from reportgen.stats.likelihood.region import LOG_TIMES, Region


@dataclass(frozen=True)
class RegionCurve(Curve):
    region: Region
    margin: float = 0.0
    """What is added to the critical value of the signed root."""

    @property
    def bounds_name(self) -> str:
        return "widened" if self.margin else "likelihood"

    def _extreme(self, figure: Callable[[Array], Array], level: float) -> Array:
        root = float(special.ndtri(level))
        return self.region.extreme(figure, root + math.copysign(self.margin, root))

    def _extreme_at(self, log_time: float, level: float) -> Array:
        return self._extreme(lambda theta: self.region.log_hazard(theta, np.array([log_time]))[..., 0], level)

    def measure_bound(self, measure: Measure, level: float) -> Array:
        def figure(theta: Array) -> Array:
            with np.errstate(all="ignore"):
                return measure(partial(self.region.hazard, theta))

        return figure(self._extreme(lambda theta: np.clip(figure(theta), *LOG_TIMES), level))

    def hazard(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            hazard = self.region.hazard(self.region.theta, np.log(np.ravel(times)))
        return np.where(times > 0, hazard.reshape(times.shape), 0.0)

    def life(self, hazards: Array) -> Array:
        theta = np.tile(self.region.theta, (hazards.size, 1))
        with np.errstate(over="ignore"):
            return np.exp(self.region.log_life(theta, np.log(hazards)))

    def hazard_bound(self, times: Array, level: float) -> Array:
        return self._envelope(times, times, level)

    def band(self, times: Array, confidence: float) -> Array:
        """Parameters that are extreme at one time are nearly so at its neighbours, so a few serve a whole plot."""
        anchors, level = times[np.linspace(1, times.size - 1, 7).astype(int)], self.upper_level(confidence)
        return np.array(
            [self.hazard(times), self._envelope(times, anchors, 1 - level), self._envelope(times, anchors, level)]
        )

    def _envelope(self, times: Array, anchors: Array, level: float) -> Array:
        region = self.region
        theta = np.array([region.theta, *(self._extreme_at(np.log(time), level) for time in anchors if time > 0)])
        with np.errstate(all="ignore"):
            hazard = region.hazard(theta, np.log(times))
        return np.where(times > 0, hazard.max(axis=0) if level > 0.5 else hazard.min(axis=0), 0.0)

    def life_bound(self, hazards: Array, level: float) -> Array:
        return np.exp([self._log_life_bound(np.log(hazard), level) for hazard in hazards])

    def _log_life_bound(self, log_hazard: float, level: float) -> float:
        """The life under the parameters that are extreme at that life: each round can only move it further out."""
        region = self.region
        log_life = float(region.log_life(region.theta[None], log_hazard)[0])
        for _ in range(20):
            theta = self._extreme_at(min(log_life, LOG_TIMES[1]), 1 - level)
            before, log_life = log_life, float(region.log_life(theta[None], log_hazard)[0])
            if not np.isfinite(log_life) or abs(log_life - before) < 1e-4:
                break
        return log_life
