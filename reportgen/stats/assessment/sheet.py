"""The START sheet's calculations, for the real sample and for thousands of simulated ones alike.

Source: J. L. Romeu, Empirical Assessment of Weibull Distribution, RAC START sheet, volume 10, number 3.
"""

import math
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.ranks import median_rank
from reportgen.stats.numerics.regression import least_squares
from reportgen.stats.simulation.samples import Samples


def _pick(values: Array, column: Array) -> Array:
    return np.take_along_axis(values, column[:, None], axis=-1)[:, 0]


class Sheet:
    """Shape and scale are those of Property 4's regression, unless `model` gives a (shape, scale) to use instead."""

    def __init__(self, samples: Samples, model: tuple[float, float] | None = None) -> None:
        self.samples, self.x, self.used = samples, samples.life, samples.used
        self.median_rank = median_rank(samples.rank, samples.units)
        self.mean_rank = samples.rank / (samples.units + 1)
        self.y = np.log(-np.log1p(-self.median_rank))
        self.line = least_squares(self.x, self.y, self.used)
        self.shape, self.log_scale = self.line.slope, -self.line.intercept / self.line.slope
        if model:
            self.shape, self.log_scale = np.array([model[0]]), np.log([model[1]])
        self.z = self._standard(self.x)

    def _standard(self, log_time: Array) -> Array:
        return np.multiply(self.shape[:, None], log_time - self.log_scale[:, None])

    def _mean(self, values: Array) -> Array:
        return np.divide(np.vecdot(values, self.used), self.samples.failures)

    @cached_property
    def percentile_columns(self) -> tuple[Array, Array]:
        """The failures on either side of the 63rd percentile: in a complete sample, ranks ⌊0.63n⌋ and the next."""
        between = int(self.samples.units) * 63 // 100 + 0.5
        upper = np.vecdot(self.samples.rank < between, self.used).astype(int)
        return upper - 1, upper

    @cached_property
    def log_percentile(self) -> Array:
        """Property 1. NaN where the ranks do not reach across the percentile."""
        lower, upper = self.percentile_columns
        reached = (lower >= 0) & (upper < self.samples.failures)
        pair = (_pick(self.x, np.where(reached, column, 0)) for column in (lower, upper))
        return np.where(reached, np.logaddexp(*pair) - math.log(2), np.nan)

    @cached_property
    def bend(self) -> Array:
        """Property 2: the quadratic term of y on z. It is negative where the plot flattens towards long lives."""
        z = self.z - self._mean(self.z)[:, None]
        square = z * z
        variance = self._mean(square)
        curved = square - variance[:, None] - z * (self._mean(square * z) / variance)[:, None]
        return np.divide(self._mean(curved * self.y), self._mean(curved * curved))

    @cached_property
    def slope_columns(self) -> tuple[Array, Array]:
        """Property 3's two failures: those nearest 4/9 and 2/3 of the way through them, moved apart if tied."""
        failures = self.samples.failures
        lower, upper = (np.floor(failures * share + 0.5).astype(int) - 1 for share in (4 / 9, 2 / 3))
        life = _pick(self.x, lower)[:, None]
        beyond = np.vecdot(self.x <= life, self.used).astype(int)
        at_the_end = beyond >= failures
        before = np.vecdot(self.x < life, self.used).astype(int) - 1
        return np.where(at_the_end, before, lower), np.where(at_the_end, upper, np.maximum(upper, beyond))

    @cached_property
    def two_point_slope(self) -> Array:
        lower, upper = self.slope_columns
        return np.asarray(
            np.divide(_pick(self.y, upper) - _pick(self.y, lower), _pick(self.x, upper) - _pick(self.x, lower))
        )

    @cached_property
    def powered(self) -> Array:
        """Property 5's Y = X^β, as a multiple of α^β."""
        return np.exp(np.minimum(self.z, 300))

    @cached_property
    def powered_mean(self) -> Array:
        """The sum of Y over all units, suspended ones too, for each failure."""
        running = np.vecdot(np.exp(np.minimum(self._standard(self.samples.limit), 300)), self.samples.survivors)
        return np.asarray(np.add(self._mean(self.powered), running / self.samples.failures))

    @cached_property
    def powered_sd(self) -> Array:
        deviation = self.powered - self._mean(self.powered)[:, None]
        return np.asarray(np.sqrt(np.vecdot(deviation * deviation, self.used) / (self.samples.failures - 1)))

    @property
    def probability_plot(self) -> tuple[Array, Array]:
        """Properties 6 and 7: the rank i/(n + 1) of each failure, and the fitted F at its life."""
        return self.mean_rank, -np.expm1(-self.powered)

    @property
    def score_plot(self) -> tuple[Array, Array]:
        """Properties 6 and 7: each life, and the Weibull score of its rank, as multiples of the last failure's life."""
        log_score = self.log_scale[:, None] + np.log(-np.log1p(-self.mean_rank)) / self.shape[:, None]
        return np.exp(self.x - self.x[:, -1:]), np.exp(np.minimum(log_score - self.x[:, -1:], 300))

    def statistics(self) -> dict[str, Array]:
        """What the properties are judged by. None of these depends on the unit of time."""
        probability = least_squares(*self.probability_plot, self.used)
        score = least_squares(*self.score_plot, self.used)
        statistics = {
            "percentile": self.shape * (self.log_percentile - self.log_scale),
            "bend": self.bend,
            "slope_ratio": self.two_point_slope / self.shape,
            "probability_r2": probability.r2,
            "score_r2": score.r2,
            "probability_slope": probability.slope,
            "score_slope": score.slope,
        }
        if self.samples.complete:
            return statistics | {"sd_ratio": self.powered_sd / self.powered_mean}
        return statistics | {"mean_ratio": self.powered_mean}
