"""Likelihood-ratio bounds on a fitted line."""

from collections.abc import Callable

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.bounds.fisher import FisherBounds
from reportgen.stats.likelihood.line import HEIGHT_LIMITS, LOG_SHAPE_LIMITS, Maximum, maximise
from reportgen.stats.numerics.roots import solve_increasing

LOG_TIME_LIMITS = (-720.0, 720.0)


class LikelihoodBounds:
    """Where the signed root of the profile likelihood ratio reaches the normal quantile of the level."""

    name = "likelihood"

    def __init__(self, top: Maximum) -> None:
        terms = top.likelihood.terms.manageable()
        if terms is not top.likelihood.terms:
            top = maximise(terms, top.likelihood.family, top.shape if top.shape_is_fixed else None)
        self.top, self.likelihood, self.guess = top, top.likelihood, FisherBounds(top)

    def shape(self, level: float) -> float:
        top, height = self.top, np.asarray(self.top.height)

        def profile(log_shape: Array) -> tuple[Array, Array]:
            nonlocal height
            shape = np.exp(log_shape)
            height = self.likelihood.best_height(shape, top.pivot, height)
            surface = self.likelihood.at(shape, top.pivot, height)
            return surface.value, surface.s * shape

        centre = np.log(top.shape)
        start = centre + np.clip(special.ndtri(level) * top.shape_se / top.shape, -1, 1)
        return float(np.exp(self._solve(profile, centre, start, level, LOG_SHAPE_LIMITS)))

    def z(self, log_time: Array, level: float) -> Array:
        through = self._through(log_time.shape)
        return self._solve(
            lambda z: through(log_time, z)[:2],
            self.top.z(log_time),
            self.guess.z(log_time, level),
            level,
            HEIGHT_LIMITS,
        )

    def log_time(self, z: Array, level: float) -> Array:
        through = self._through(z.shape)

        def profile(log_time: Array) -> tuple[Array, Array]:
            value, slope, shape = through(log_time, z)
            return value, -slope * shape

        centre = self.top.log_scale + z / self.top.shape
        return self._solve(profile, centre, self.guess.log_time(z, level), level, LOG_TIME_LIMITS)

    def _through(self, size: tuple[int, ...]) -> Callable[[Array, Array], tuple[Array, Array, Array]]:
        """A function from points to the likeliest lines through them: log-likelihood, its slope in z, and shape."""
        shape: Array = np.full(size, self.top.shape)

        def best(log_time: Array, z: Array) -> tuple[Array, Array, Array]:
            nonlocal shape
            if not self.top.shape_is_fixed:
                shape = self.likelihood.best_shape(log_time, z, shape)
            surface = self.likelihood.at(shape, log_time, z)
            return surface.value, surface.h, shape

        return best

    def _solve(
        self,
        profile: Callable[[Array], tuple[Array, Array]],
        centre: Array,
        start: Array,
        level: float,
        limits: tuple[float, float],
    ) -> Array:
        def signed_root(x: Array) -> tuple[Array, Array]:
            value, slope = profile(x)
            root = np.sign(x - centre) * np.sqrt(2 * np.maximum(self.top.loglik - value, 0))
            return root - special.ndtri(level), -slope / root

        return solve_increasing(signed_root, start, limits, 1e-8)
