"""The Laplace trend test. With no trend, a system's repairs are centred on the middle of its observation period."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.mean import ENOUGH_SYSTEMS

FEWEST_FOR_A_TREND = 4
FEWEST_FOR_ONE_SYSTEM = 5
"""A system of a fleet is tested by itself if it has so many visits. Each test makes the others less sensitive."""


@dataclass(frozen=True)
class Trend:
    """The result of the trend test.

    `verdict` is worsening, improving or none-shown. The other fields are None if there are too few repairs to test.

    `statistic` is Laplace's, and is positive if the repair rate rises with age. `robust` says whether its variance came
    from the spread between the systems, in place of the Poisson variance.
    """

    verdict: str
    p_value: float | None = None
    statistic: float | None = None
    robust: bool | None = None


def laplace(histories: Histories) -> Trend:
    """Return the two-sided Laplace test of a trend in the repair rate. A positive statistic means deterioration.

    For system i, S_i sums each repair's age less the middle of the observation period. With n_i repairs in a period of
    length L_i, the statistic Σ S_i / √(Σ n_i L_i² / 12) is nearly standard normal (ReliaSoft's reliability growth
    reference, appendix B). A repair that ends the period is left out, and simultaneous repairs inflate the variance.
    Repairs that were counted by period are put at its middle, which makes the test slightly conservative.

    The robust form divides by √(Σ S_i²) instead, and is used where the equivalent of eight systems carries the weight.
    That rule is this project's own, and `benchmarks/repairs.py` measures the false alarms.

    With fewer than four visits (a system's repairs at one age) left, the verdict is "none-shown", with no p-value.
    """
    count = np.where(histories.ends_observation, 0.0, histories.count)
    if (np.count_nonzero(count) if histories.since is None else count.sum()) < FEWEST_FOR_A_TREND:
        return Trend("none-shown")
    middle = (histories.entry + histories.end) / 2
    length = histories.end - histories.entry
    periods = 0 if histories.since is None else histories.age - histories.since
    sums = histories.by_system(count * (histories.age - periods / 2 - middle[histories.system]))
    variances = histories.overdispersion * histories.by_system(count) * length**2 / 12
    robust = bool(variances.sum() ** 2 >= ENOUGH_SYSTEMS * (variances @ variances) and sums.any())
    statistic = float(sums.sum() / np.sqrt(sums @ sums if robust else variances.sum()))
    return _judged(statistic, robust, tests=1)


def laplace_by_system(histories: Histories) -> dict[int, Trend]:
    """Return the Laplace test of each system that has enough repairs, by the system's index.

    The repairs of one visit count once. Each p-value is multiplied by the number of systems tested (Bonferroni), so
    that a fleet with no trend has at most a 5% chance of any verdict but "none-shown".
    """
    is_inside = ~histories.ends_observation
    visits = histories.by_system(is_inside * 1.0)
    middle, length = (histories.entry + histories.end) / 2, histories.end - histories.entry
    sums = histories.by_system(is_inside * (histories.age - middle[histories.system]))
    tested = np.flatnonzero(visits >= FEWEST_FOR_ONE_SYSTEM)
    statistics = sums[tested] / (length[tested] * np.sqrt(visits[tested] / 12))
    return {
        index: _judged(statistic, robust=False, tests=tested.size)
        for index, statistic in zip(tested.tolist(), statistics.tolist(), strict=True)
    }


def _judged(statistic: float, robust: bool, tests: int) -> Trend:
    p_value = min(float(2 * tests * special.ndtr(-abs(statistic))), 1.0)
    direction = "worsening" if statistic > 0 else "improving"
    verdict = "none-shown" if p_value >= SIGNIFICANCE else direction
    return Trend(verdict, p_value, statistic, robust)
