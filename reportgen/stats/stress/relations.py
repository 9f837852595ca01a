"""How a stress shortens life: ln life = ln life at use + coefficient × term."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.base import Array

BOLTZMANN = 8.617333262e-5
"""In eV/K."""
LARGEST_LOG_FACTOR = 100
THERMAL = ("arrhenius", "eyring")


def in_kelvin(temperature: ArrayLike, unit: str | None) -> Array:
    degrees = np.asarray(temperature, dtype=float)
    return degrees + 273.15 if unit == "C" else (degrees + 459.67) / 1.8 if unit == "F" else degrees


@dataclass(frozen=True)
class Stress:
    """`coefficient` is None where it is to be fitted. `tested` is its one level, where no column gives it."""

    name: str
    relation: str
    use: float
    unit: str | None = None
    coefficient: float | None = None
    tested: float | None = None

    def term(self, level: ArrayLike) -> Array:
        """It is zero at use, and falls as the stress rises."""
        if self.relation in THERMAL:
            return np.asarray((1 / in_kelvin(level, self.unit) - 1 / in_kelvin(self.use, self.unit)) / BOLTZMANN)
        return np.log(np.divide(self.use, level)) if self.relation == "power" else np.subtract(self.use, level)

    def log_factor(self, level: ArrayLike, coefficient: float) -> Array:
        """Of life at use over life at this level."""
        eyring = (
            np.log(in_kelvin(level, self.unit) / in_kelvin(self.use, self.unit)) if self.relation == "eyring" else 0
        )
        return np.asarray(eyring - coefficient * self.term(level))


@dataclass(frozen=True)
class Conditions:
    """What leads from the test to use: stresses, or else a plain factor."""

    stresses: tuple[Stress, ...] = ()
    factor: float = 1.0

    @property
    def fitted(self) -> list[int]:
        """The indexes of the stresses whose coefficients are not assumed."""
        return [at for at, stress in enumerate(self.stresses) if stress.coefficient is None]
