"""Confidence bounds on quantities such as the mean life, from the lines at the edge of a line's bounds.

A quantity's bound is its extreme value over those lines. With likelihood-ratio bounds, that approximates the quantity's
profile-likelihood bound. The method is this project's own, and `benchmarks/promise.py` measures its risk for the mean
life.
"""

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.curve import LineBounds, OfLines, most_extreme
from reportgen.stats.likelihood.line import Likelihood, MaximumLikelihood

EDGE_ANGLES = np.radians(np.linspace(-89, 89, 37))


class Edge:
    """The maximum-likelihood lines through points on both confidence bounds, all the way around the estimate.

    A line is a life distribution as drawn on its probability paper: z = shape × (ln t − ln scale), where z is the
    standardised log time, ln(−ln R) for the Weibull. `bounds` gives the upper and lower confidence bounds on z around
    the fit `mle`. The lines through them mark the edge of what the data allow.
    """

    def __init__(self, bounds: LineBounds, mle: MaximumLikelihood) -> None:
        self.bounds = bounds
        self.mle = mle
        self.lines: dict[float, tuple[Array, Array, Array]] = {}

    def bound_on(self, of_lines: OfLines, level: float) -> Array:
        """Return the confidence bound on a quantity, such as the mean life, as its extreme over the lines.

        `of_lines` takes three arrays that describe several lines (each one's shape, and the log time and z of a point
        on it), and returns the quantity for each line. `level` is one-sided: the true value lies below the bound with
        that confidence, so 0.025 gives a lower bound and 0.975 an upper one.
        """
        outer = round(max(level, 1 - level), 12)
        if outer not in self.lines:
            self.lines[outer] = self._lines_at(outer)
        return most_extreme(of_lines(*self.lines[outer]), level)

    def _lines_at(self, level: float) -> tuple[Array, Array, Array]:
        """Return the shape of each line, and the log time and z of the point on the bounds that it passes through."""
        mle = self.mle
        times = np.array([mle.pivot]) if mle.shape_is_fixed else mle.log_time_at(EDGE_ANGLES)
        z = np.concatenate([self.bounds.z(times, side) for side in (level, 1 - level)])
        times, z = np.tile(times, 2)[np.isfinite(z)], z[np.isfinite(z)]
        shapes = np.full(z.size, mle.shape)
        if not mle.shape_is_fixed:
            shapes = Likelihood(mle.likelihood.family, mle.likelihood.terms.manageable()).best_shape(
                times, z, mle.shape_through(times, z)
            )
        return shapes, times, z
