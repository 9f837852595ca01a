"""Fisher-matrix bounds on a fitted line."""

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.curve import OfLines
from reportgen.stats.likelihood.line import Maximum


class FisherBounds:
    """Normal bounds on ln shape, on z and on ln time, with standard errors from the observed information."""

    name = "fisher"

    def __init__(self, top: Maximum) -> None:
        self.top = top

    def shape(self, level: float) -> float:
        with np.errstate(over="ignore"):
            return float(self.top.shape * np.exp(special.ndtri(level) * self.top.shape_se / self.top.shape))

    def z(self, log_time: Array, level: float) -> Array:
        return self.top.z(log_time) + float(special.ndtri(level)) * self.top.z_se(log_time)

    def log_time(self, z: Array, level: float) -> Array:
        centre = self.top.log_scale + z / self.top.shape
        return centre + float(special.ndtri(level)) * self.top.z_se(centre) / self.top.shape

    def figure(self, of_lines: OfLines, level: float) -> Array:
        """By the delta method."""
        top = self.top
        steps = 1e-3 * np.linalg.cholesky(top.covariance).T
        height, shape = (np.array([top.height, top.shape]) + np.concatenate([np.zeros((1, 2)), steps, -steps])).T
        value, *moved = of_lines(shape, np.full(shape.size, top.pivot), height)
        with np.errstate(invalid="ignore"):
            return np.asarray(value + special.ndtri(level) * np.hypot(moved[0] - moved[2], moved[1] - moved[3]) / 2e-3)
