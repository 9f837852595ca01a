"""The lines at the edge of what a line's bounds allow. Any other figure takes its bounds from the furthest of them."""

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.curve import LineBounds, OfLines, furthest
from reportgen.stats.likelihood.line import Likelihood, Maximum

_ANGLES = np.radians(np.linspace(-89, 89, 37))


class Edge:
    """Each is the likeliest line through a point on the bounds, and the points go right round the estimate."""

    def __init__(self, bounds: LineBounds, top: Maximum) -> None:
        self.bounds, self.top = bounds, top
        self.lines: dict[float, tuple[Array, Array, Array]] = {}

    def figure(self, of_lines: OfLines, level: float) -> Array:
        outer = round(max(level, 1 - level), 12)
        if outer not in self.lines:
            self.lines[outer] = self._lines_at(outer)
        return furthest(of_lines(*self.lines[outer]), level)

    def _lines_at(self, level: float) -> tuple[Array, Array, Array]:
        top = self.top
        times = np.array([top.pivot]) if top.shape_is_fixed else top.log_time_at(_ANGLES)
        z = np.concatenate([self.bounds.z(times, side) for side in (level, 1 - level)])
        times, z = np.tile(times, 2)[np.isfinite(z)], z[np.isfinite(z)]
        shapes = np.full(z.size, top.shape)
        if not top.shape_is_fixed:
            shapes = Likelihood(top.likelihood.family, top.likelihood.terms.manageable()).best_shape(
                times, z, top.shape_through(times, z)
            )
        return shapes, times, z
