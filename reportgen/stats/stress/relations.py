"""Life-stress models, in the form ln life = ln life at use + coefficient × term.

With T in kelvins, S any other stress, and c the coefficient, life is proportional to:

    exp(c / kT)        arrhenius, where c is the activation energy in eV
    exp(c / kT) / T    eyring
    S^−c               power (the inverse power law), coffin-manson (S is a temperature swing), peck (S is humidity)
    S^c                cycle-frequency (slow thermal cycles do more damage each)
    exp(−cS)           exponential

For the first three, see the documentation of the Python package `reliability`, "Equations of ALT models". The last is
the inverse power law in e^S. The Norris-Landzberg model is the product of coffin-manson, arrhenius and cycle-frequency.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reportgen.stats.base import Array

BOLTZMANN = 8.617333262e-5
"""Boltzmann's constant k, in eV/K."""
LARGEST_LOG_FACTOR = 100
THERMAL = ("arrhenius", "eyring")
POWERS = ("power", "coffin-manson", "peck")


def in_kelvin(temperature: ArrayLike, unit: str | None) -> Array:
    """Return the temperature in kelvins. `unit` is C or F, and any other value means kelvins."""
    degrees = np.asarray(temperature, dtype=float)
    if unit == "C":
        return np.asarray(degrees + 273.15)
    if unit == "F":
        return np.asarray((degrees + 459.67) / 1.8)
    return degrees


def _from_kelvin(kelvins: float, unit: str | None) -> float:
    """Return a temperature in the unit C or F, or unchanged for any other `unit`."""
    return {"C": kelvins - 273.15, "F": kelvins * 1.8 - 459.67}.get(unit or "", kelvins)


@dataclass(frozen=True)
class Stress:
    """An accelerating stress, with its life-stress model (`relation`) and its value at `use` conditions.

    `coefficient` is None if it is to be fitted. `tested` is the single test level, if no column of the data gives it.
    With a mission profile, `profile` has the level in each phase, and `use` is only a level of reference.
    """

    name: str
    relation: str
    use: float
    unit: str | None = None
    coefficient: float | None = None
    tested: float | None = None
    profile: tuple[float, ...] = ()
    part_of: str | None = None
    """The name of the job's stress, if this is one of the three terms of its Norris-Landzberg model."""

    def term(self, level: ArrayLike) -> Array:
        """Return the transformed stress that the coefficient multiplies in ln life, at this value of the stress.

        It is 0 at use conditions, and falls as stress rises. It is (1/T − 1/T_use) / k for Arrhenius and Eyring,
        ln(use / level) for the inverse power law, and use − level for the exponential model.
        """
        if self.relation in THERMAL:
            return np.asarray((1 / in_kelvin(level, self.unit) - 1 / in_kelvin(self.use, self.unit)) / BOLTZMANN)
        if self.relation == "cycle-frequency":
            return np.asarray(np.log(np.divide(level, self.use)))
        return np.log(np.divide(self.use, level)) if self.relation in POWERS else np.subtract(self.use, level)

    def level_with(self, term: float) -> float:
        """Return the value of the stress at which its `term` has this value."""
        if self.relation in THERMAL:
            return _from_kelvin(float(1 / (BOLTZMANN * term + 1 / in_kelvin(self.use, self.unit))), self.unit)
        if self.relation == "cycle-frequency":
            return self.use * float(np.exp(term))
        return self.use * float(np.exp(-term)) if self.relation in POWERS else self.use - term

    def log_factor(self, level: ArrayLike, coefficient: float) -> Array:
        """Return the log of the acceleration factor, which is life at use conditions over life at this level."""
        eyring = (
            np.log(in_kelvin(level, self.unit) / in_kelvin(self.use, self.unit)) if self.relation == "eyring" else 0
        )
        return np.asarray(eyring - coefficient * self.term(level))


@dataclass(frozen=True)
class Conditions:
    """What converts test time to time in use: either stresses, or a single acceleration `factor`.

    A mission profile spends the share s of its time in each phase, where the acceleration factor is A. Its overall
    factor is 1 / Σ(s / A), by the cumulative exposure model. `shares` is empty if there is no profile.
    """

    stresses: tuple[Stress, ...] = ()
    factor: float = 1.0
    shares: tuple[float, ...] = ()
    estimates: tuple[float, ...] = ()
    """The fitted coefficients for which the mission profile is weighed. Until there are any, they count as zero."""

    @property
    def fitted(self) -> list[int]:
        """Return the indexes of the stresses whose coefficients are to be fitted."""
        return [index for index, stress in enumerate(self.stresses) if stress.coefficient is None]

    def with_coefficient(self, index: int, coefficient: float) -> Self:
        """Return the conditions with another assumed coefficient for the stress at `index`."""
        stresses = list(self.stresses)
        stresses[index] = replace(stresses[index], coefficient=coefficient)
        return replace(self, stresses=tuple(stresses))

    def _log_damages(self) -> Array:
        """Return, for each phase, the log of its share times its rate of ageing relative to the reference levels."""
        estimates = dict(zip(self.fitted, self.estimates, strict=False))
        by_stress = (
            stress.log_factor(stress.profile, estimates.get(index, stress.coefficient or 0))
            for index, stress in enumerate(self.stresses)
            if stress.profile
        )
        return sum(by_stress, np.log(np.divide(self.shares, sum(self.shares))))

    @property
    def log_ageing(self) -> float:
        """Return the log of how much faster a unit ages under the mission profile than at the reference levels."""
        return float(special.logsumexp(self._log_damages())) if self.shares else 0.0

    def log_factors(self, levels: Array) -> Array:
        """Return the part of each level's log acceleration factor that is not fitted. `levels` has a row for each."""
        columns = zip(self.stresses, levels.T, strict=True)
        plain = np.full(len(levels), np.log(self.factor) - self.log_ageing)
        return sum((stress.log_factor(values, stress.coefficient or 0) for stress, values in columns), plain)

    def centred(self, estimates: Sequence[float]) -> Self:
        """Return the conditions with the mission profile weighed for these estimates of the fitted coefficients.

        Each reference level moves to the mean of its phases, on the scale of its term and weighted by their damage.
        `log_ageing` then has a derivative of zero in every coefficient. So a fit that holds it constant has the exact
        estimate for the profile, and bounds that allow for the coefficients' error. The method is this project's own,
        and `benchmarks/qualification.py` measures its risk.
        """
        weighed = replace(self, estimates=tuple(estimates))
        weights = special.softmax(weighed._log_damages())
        stresses = [
            replace(stress, use=stress.level_with(float(weights @ stress.term(stress.profile))))
            if stress.profile
            else stress
            for stress in self.stresses
        ]
        return replace(weighed, stresses=tuple(stresses))
