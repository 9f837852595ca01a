"""Likelihood-ratio bounds whose critical value comes from simulation.

With few failures the signed root of the likelihood ratio is not normal, and its usual bounds pass too much. Here its
quantile is simulated from the likeliest line through the bound itself, so a bound clears a requirement just when a
test simulated on that requirement would pass it.
"""

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.bounds.ratio import LikelihoodBounds
from reportgen.stats.curve import Line
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.likelihood.line import Likelihood, Maximum
from reportgen.stats.simulation.design import Design
from reportgen.stats.simulation.samples import Samples

SIMULATIONS = 2000
_ROUNDS = 2


def _nominal(roots: Array, level: float) -> float:
    """The level at which the usual bound has the simulated critical value."""
    return float(special.ndtr(np.clip(np.quantile(roots, level), -7, 7)))


class CalibratedBounds(LikelihoodBounds):
    """Intervals and late entry cannot be simulated without the inspection schedule. For them, the critical value is
    that of a like sample with each failure at its interval's middle and every unit watched from new."""

    name = "calibrated"

    def __init__(self, top: Maximum, data: LifeData) -> None:
        super().__init__(top)
        self.design = Design.of(data.at_midpoints())

    def z(self, log_time: Array, level: float) -> Array:
        z = super().z(log_time, level)
        for _ in range(_ROUNDS):
            for at in np.flatnonzero(np.isfinite(z)):
                z[at] = super().z(log_time[[at]], _nominal(self._signed_roots(log_time[at], z[at]), level))[0]
        return z

    def log_time(self, z: Array, level: float) -> Array:
        log_time = super().log_time(z, level)
        for _ in range(_ROUNDS):
            for at in np.flatnonzero(np.isfinite(log_time)):
                log_time[at] = super().log_time(z[[at]], _nominal(-self._signed_roots(log_time[at], z[at]), level))[0]
        return log_time

    def _signed_roots(self, log_time: float, z: float) -> Array:
        """For samples from the likeliest line through this point: positive where the sample's own line is below it."""
        family = self.likelihood.family
        shape = float(self.likelihood.best_shape(log_time, z, np.asarray(self.top.shape)))
        truth, roots = Line(family, shape, log_time - z / shape), []
        for samples in self.design.batches(truth):
            likelihood, start = Likelihood(family, samples.terms()), np.full(len(samples.life), shape)
            held = likelihood.at(likelihood.best_shape(log_time, z, start), log_time, z).value
            roots.append(np.where(samples.failures > 0, 0.0, 1.0) * np.sqrt(2 * np.maximum(-held, 0)))
            rows = np.flatnonzero(np.broadcast_to(samples.failures > 0, start.shape))
            if rows.size:
                failed = samples.take(rows)
                own_shape, own_z = self._own_lines(failed, start[rows], log_time, truth)
                best = Likelihood(family, failed.terms()).at(own_shape, log_time, own_z).value
                roots[-1][rows] = np.sign(z - own_z) * np.sqrt(2 * np.maximum(best - held[rows], 0))
            if sum(map(len, roots)) >= SIMULATIONS:
                break
        return np.asarray(np.nan_to_num(np.concatenate(roots)))

    def _own_lines(self, samples: Samples, start: Array, log_time: float, truth: Line) -> tuple[Array, Array]:
        """Each sample's likeliest shape, and its z at the time."""
        if truth.family is WEIBULL:
            shape, log_scale = samples.weibull(start)
            return shape, shape * (log_time - log_scale)
        pivot = self.top.pivot
        shape, height = Likelihood(truth.family, samples.terms()).best_line(
            start, pivot, start * (pivot - truth.log_scale)
        )
        return shape, height + shape * (log_time - pivot)
