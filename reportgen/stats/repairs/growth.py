"""Reliability growth tests: one clock for several prototypes, the goodness-of-fit tests, and the time to a target."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import SEED, SIGNIFICANCE, Array
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.power_law import PowerLaw

_SIMULATIONS = 4000
_LARGEST_SIMULATED = 200
"""The Cramér-von Mises statistic has nearly the same distribution in any larger sample."""
_FEWEST_TO_TEST = 3
_LEAST_EXPECTED = 5
FARTHEST = 100
"""The time to a target is sought up to this multiple of the test time so far."""


def on_one_clock(histories: Histories) -> Histories:
    """Return prototypes that were tested side by side as one system, whose age is their total test time."""
    if histories.systems == 1:
        return histories

    def total_time(ages: Array) -> Array:
        return np.asarray((np.clip(ages[:, None], histories.entry, histories.end) - histories.entry).sum(axis=1))

    end = total_time(histories.end.max(keepdims=True))
    repairs = 0 * histories.system, total_time(histories.age), histories.count
    return Histories.of(["All prototypes"], np.zeros(1), end, repairs)


@dataclass(frozen=True)
class FitTest:
    """A goodness-of-fit test of the power-law NHPP. `name` is cramer-von-mises or chi-square."""

    name: str
    statistic: float
    p_value: float

    @property
    def rejects(self) -> bool:
        """Return whether the test rejects the model at 5%."""
        return self.p_value < SIGNIFICANCE


def goodness_of_fit(law: PowerLaw) -> FitTest | None:
    """Return the test of one system's power-law NHPP, or None if the failures are too few, or it was observed late."""
    histories = law.histories
    if histories.since is not None:
        return _chi_square(law, histories.since)
    if histories.entry.any():
        return None
    ages = np.repeat(histories.age, histories.count.astype(int))
    ages = ages[:-1] if histories.ends_observation.any() else ages
    if ages.size < _FEWEST_TO_TEST:
        return None
    statistic = float(_cramer_von_mises(np.maximum(ages, ages[ages > 0].min() / 2) / histories.end[0]))
    uniform = np.random.default_rng(SEED).random((_SIMULATIONS, min(ages.size, _LARGEST_SIMULATED)))
    exceeding = int((_cramer_von_mises(np.sort(uniform)) >= statistic).sum())
    return FitTest("cramer-von-mises", statistic, (exceeding + 1) / (_SIMULATIONS + 1))


def _cramer_von_mises(fractions: Array) -> Array:
    """Return 1/(12m) + Σ(z_j^b − (j − 1/2)/m)² for each row of m sorted fractions z of the test time.

    b is the unbiased estimate of the shape, so the statistic's distribution does not depend on the true shape.
    """
    size = fractions.shape[-1]
    shape = (size - 1) / np.maximum(-np.log(fractions).sum(axis=-1, keepdims=True), 1e-300)
    return np.asarray(1 / (12 * size) + ((fractions**shape - (np.arange(size) + 0.5) / size) ** 2).sum(axis=-1))


def _chi_square(law: PowerLaw, since: Array) -> FitTest | None:
    """Return Pearson's test, with neighbouring periods joined until five failures are expected in each."""
    histories = law.histories
    edges = [float(histories.entry[0])]
    for edge in np.unique(np.append(since, histories.age)).tolist():
        before, so_far, in_all = law.mean(np.array([edges[-1], edge, histories.end[0]]))
        if min(so_far - before, in_all - so_far) >= _LEAST_EXPECTED:
            edges.append(edge)
    limits = np.append(edges, histories.end)
    if (freedom := limits.size - 3) < 1:
        return None
    expected = np.diff(law.mean(limits))
    found = np.bincount(np.searchsorted(limits, histories.age) - 1, histories.count, expected.size)
    statistic = float(((found - expected) ** 2 / expected).sum())
    return FitTest("chi-square", statistic, float(special.chdtrc(freedom, statistic)))


def time_to_reach(law: PowerLaw, mtbf: float) -> float | None:
    """Return the test time at which the fitted instantaneous MTBF reaches a value, if it goes on growing as it has.

    That is T (target / MTBF at T)^(1 / (1 − β)), but never less than the time T so far. The result is None if the MTBF
    falls short and does not grow, or would need over `FARTHEST` times as long.
    """
    end = float(law.histories.end[0])
    shortfall = mtbf / float(law.mtbf_at(law.histories.end)[0])
    if shortfall <= 1:
        return end
    return end * shortfall ** (1 / (1 - law.shape)) if shortfall <= FARTHEST ** (1 - law.shape) else None


def time_to_be_sure(law: PowerLaw, mtbf: float, level: float) -> float | None:
    """Return the test time by which the MTBF will have reached a value with this confidence, or None if it may not.

    It allows for the error of both parameters, and assumes that growth goes on at the same true rate.
    """
    times = float(law.histories.end[0]) * np.geomspace(1, FARTHEST, 2000)
    is_sure = law.chance_of_an_mtbf(mtbf, times) >= level
    return float(times[np.argmax(is_sure)]) if is_sure.any() else None
