"""The distribution of an uncertain repair rate, or of an uncertain mean number of repairs."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.numerics.roots import least_whole_number, solve_increasing

_LARGEST_COUNT = 10**15


@dataclass(frozen=True, eq=False)
class GammaMixture:
    """An uncertain amount with the estimate `value`.

    It has gamma distributions with these `means` and shapes (`sizes`), which are averaged with these `weights`.
    """

    value: float
    means: Array
    sizes: Array
    weights: Array

    def with_one_more_event(self) -> "GammaMixture":
        """Return the mixture for an upper bound on a rate, which allows for one more event as chi-square bounds do."""
        return replace(self, means=self.means * (1 + 1 / self.sizes), sizes=self.sizes + 1)

    def draw(self, random: np.random.Generator, draws: int) -> Array:
        """Return so many random values of the amount."""
        index = random.choice(self.weights.size, draws, p=self.weights)
        return np.asarray(random.gamma(self.sizes[index], self.means[index] / self.sizes[index]))

    def quantile(self, level: float) -> float:
        """Return the value that the amount stays below with this probability."""

        def excess(log_amount: Array) -> tuple[Array, Array]:
            below = special.gammainc(self.sizes, self.sizes * np.exp(log_amount) / self.means) @ self.weights
            return np.asarray(below - level), np.asarray(np.nan)

        return float(np.exp(solve_increasing(excess, math.log(self.value), (-700, 700), 1e-10)))

    def count_quantile(self, level: float) -> int:
        """Return the least number that a Poisson count with this mean stays within, with at least this probability."""
        chance = self.sizes / (self.sizes + self.means)

        def is_enough(count: int) -> bool:
            return bool(special.betainc(self.sizes, count + 1.0, chance) @ self.weights >= level)

        return least_whole_number(is_enough, -1, _LARGEST_COUNT)
