"""Confidence bounds at use conditions in an accelerated test, from the profile likelihood.

The signed root of the likelihood ratio is nearly normal, but in a small test its mean is not 0 and its standard
deviation is not 1. Calibrated (parametric bootstrap) bounds therefore use the critical value mean + sd × Φ⁻¹(level).
Both moments come from the study's simulated samples, for each coefficient, for the shape, and for points all along the
line. The correction is this project's own, and `benchmarks/accelerated.py` measures its coverage.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.bounds.edge import EDGE_ANGLES
from reportgen.stats.curve import OfLines, most_extreme
from reportgen.stats.numerics.roots import solve_increasing
from reportgen.stats.stress.fit import SHAPE
from reportgen.stats.stress.study import ANGLES, StressStudy

_FARTHEST = 1e4
"""A bound that lies more standard errors than this from the estimate is infinite."""

Constraint = Callable[[Array], tuple[Array, Array]]
"""A function from values of a quantity to the linear constraints that hold it there: rows, and the values that their
products with the parameters must have.
"""


class LifeStressBounds:
    """Confidence bounds in an accelerated test: on the line at use conditions, and on the life-stress coefficients.

    A line is a life distribution as drawn on its probability paper: z = shape × (ln t − ln scale), where z is the
    standardised log time, ln(−ln R) for the Weibull. `name` is the method: calibrated (likelihood ratio, with critical
    values from a parametric bootstrap), likelihood (ratio) or fisher (matrix). `level` is one-sided: the true value
    lies below the bound with that confidence, so 0.025 gives a lower bound and 0.975 an upper one.
    """

    def __init__(self, study: StressStudy, name: str) -> None:
        self.study = study
        self.name = name
        self.fit = study.fit
        self.line = study.fit.at_use
        self.edges: dict[float, tuple[Array, Array, Array]] = {}

    def shape(self, level: float) -> float:
        """Return the bound on the common shape, or the shape itself if it is fixed."""
        if self.fit.shape_is_fixed:
            return self.line.shape

        def of_log_shape(log_shape: Array) -> tuple[Array, Array]:
            return self.fit.axes[[SHAPE]], np.exp(np.clip(log_shape, -14, 14))

        mean, spread = self._moments[:, ANGLES.size]
        critical = self._critical(mean, spread, level)
        return float(np.exp(self._solve(of_log_shape, np.log([self.line.shape]), lambda _: critical))[0])

    def z(self, log_time: Array, level: float) -> Array:
        """Return the bound on z at use conditions, at each log time."""
        times = np.ravel(log_time)
        found = self._solve(
            lambda z: (self.fit.for_z_at(times), z), self.line.z(times), lambda z: self._for_z(z, level)
        )
        return found.reshape(np.shape(log_time))

    def log_time(self, z: Array, level: float) -> Array:
        """Return the bound on the log time at which the line at use conditions reaches each z."""
        heights = np.ravel(z)
        critical = -self._for_z(heights, 1 - level)
        centre = self.line.log_scale + heights / self.line.shape
        return self._solve(lambda times: (self.fit.for_z_at(times), heights), centre, lambda _: critical).reshape(
            np.shape(z)
        )

    def bound_on(self, of_lines: OfLines, level: float) -> Array:
        """Return the confidence bound on a quantity of the whole line at use conditions, such as the mean life.

        `of_lines` takes three arrays that describe several lines (each one's shape, and the log time and z of a point
        on it), and returns the quantity for each line. The bound is the quantity's extreme over the most likely lines
        through points on the upper and lower bounds on z. Fisher-matrix bounds use a linear approximation to those
        lines.
        """
        outer = round(max(level, 1 - level), 12)
        if outer not in self.edges:
            times = self.fit.log_times_at(EDGE_ANGLES)
            z = np.concatenate([self.z(times, side) for side in (outer, 1 - outer)])
            times, z = np.tile(times, 2)[np.isfinite(z)], z[np.isfinite(z)]
            theta = self._start(self.fit.for_z_at(times), z)
            theta = (
                theta if self.name == "fisher" else self.fit.regression.maximise(theta, self.fit.for_z_at(times)).theta
            )
            self.edges[outer] = theta[:, SHAPE], times, z
        return most_extreme(of_lines(*self.edges[outer]), level)

    def sums(self, weights: Array, level: float) -> Array:
        """Return the bound on a weighted sum of the life-stress coefficients, for each row of weights.

        `weights` has a column for each fitted coefficient. The critical value is mean + sd × Φ⁻¹(level), from the
        moments of the signed root of the likelihood ratio. The bootstrap gives those only for single coefficients. So a
        sum of several is given a mean of 0, and the mean of all the coefficients' standard deviations.
        """
        means, spreads = self._moments[:, ANGLES.size + 1 :]
        alone = np.count_nonzero(weights, axis=1) == 1
        mean = np.sign(weights) @ means * alone
        spread = np.where(alone, (weights != 0) @ spreads, spreads.mean())
        critical = self._critical(mean, spread, level)
        centre = weights @ self.fit.coefficients
        return self._solve(lambda value: (self.fit.for_sums(weights, value), 0 * value), centre, lambda _: critical)

    def _start(self, held: Array, value: Array) -> Array:
        return self.fit.onto(np.tile(self.fit.theta, (len(held), 1)), held, value)

    @property
    def _moments(self) -> Array:
        return self.study.signed_roots if self.name == "calibrated" else self.study.normal_roots

    @staticmethod
    def _critical(mean: Array, spread: Array, level: float) -> Array:
        """Return the critical value of the signed root, limited so that a bound never crosses the estimate."""
        side = 1 if level >= 0.5 else -1
        return np.asarray(side * np.maximum(side * (mean + spread * special.ndtri(level)), 1e-6))

    def _for_z(self, z: Array, level: float) -> Array:
        angle = self.line.angle(self.line.log_scale + z / self.line.shape)
        mean, spread = (np.interp(angle, ANGLES, moment[: ANGLES.size]) for moment in self._moments)
        return self._critical(mean, spread, level)

    def _solve(self, constraint: Constraint, centre: Array, critical: Callable[[Array], Array]) -> Array:
        """Return the value at which the signed root is critical. The search steps in standard errors."""
        fit = self.fit

        def strain(value: Array, theta: Array) -> Array:
            """Return the rate at which the constraint's two sides move apart as the quantity grows."""
            (held, wanted), (further, more) = constraint(value), constraint(value + 1e-4)
            return np.asarray((np.vecdot(further - held, theta) - (more - wanted)) / 1e-4)

        held = constraint(centre)[0]
        error = np.sqrt(np.vecdot(held @ fit.covariance, held)) / np.abs(strain(centre, fit.theta))
        if self.name == "fisher":
            return np.asarray(centre + critical(centre) * error)

        def excess(steps: Array) -> tuple[Array, Array]:
            value = centre + steps * error
            held, wanted = constraint(value)
            constrained = fit.regression.maximise(self._start(held, wanted), held)
            towards = held @ fit.covariance
            falling = (
                np.vecdot(constrained.gradient, towards) / np.vecdot(held, towards) * strain(value, constrained.theta)
            )
            root = np.sign(steps) * np.sqrt(2 * np.maximum(fit.mle.loglik - constrained.loglik, 0))
            return root - critical(value), falling * error / root

        start = np.broadcast_to(critical(centre), centre.shape)
        return np.asarray(centre + error * solve_increasing(excess, start, (-_FARTHEST, _FARTHEST), 1e-7))
