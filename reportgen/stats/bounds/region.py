"""Likelihood-ratio bounds for a model with any number of parameters. Such a model has no other kind."""

from dataclasses import dataclass

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.curve import Curve
from reportgen.stats.likelihood.region import LOG_TIMES, Region


@dataclass(frozen=True)
class RegionCurve(Curve):
    region: Region

    @property
    def bounds_name(self) -> str:
        return "likelihood"

    def hazard(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            hazard = self.region.hazard(self.region.theta, np.log(np.ravel(times)))
        return np.where(times > 0, hazard.reshape(times.shape), 0.0)

    def life(self, hazards: Array) -> Array:
        return np.exp([self.region.log_life(self.region.theta[None], np.log(hazard))[0] for hazard in hazards])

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
        theta = np.array([region.theta, *(region.extreme(np.log(time), level) for time in anchors if time > 0)])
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
            theta = region.extreme(min(log_life, LOG_TIMES[1]), 1 - level)
            before, log_life = log_life, float(region.log_life(theta[None], log_hazard)[0])
            if not np.isfinite(log_life) or abs(log_life - before) < 1e-4:
                break
        return log_life
