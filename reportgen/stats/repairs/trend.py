"""Laplace's test: with no trend, a system's repairs are centred on the middle of its watch, whatever its rate."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.mean import ENOUGH_SYSTEMS

FEWEST_FOR_A_TREND = 4


@dataclass(frozen=True)
class Trend:
    """`verdict` is worsening, improving or none-shown. The rest are None where the repairs are too few to test."""

    verdict: str
    p_value: float | None = None
    statistic: float | None = None
    robust: bool | None = None


def laplace(histories: Histories) -> Trend:
    """The robust form takes its variance from the spread between systems, so enough of them must carry the weight."""
    count = histories.count * ~histories.ends_the_watch
    if np.count_nonzero(count) < FEWEST_FOR_A_TREND:
        return Trend("none-shown")
    middle, length = (histories.entry + histories.end) / 2, histories.end - histories.entry
    sums = histories.by_system(count * (histories.age - middle[histories.system]))
    variances = histories.clumping * histories.by_system(count) * length**2 / 12
    robust = bool(variances.sum() ** 2 >= ENOUGH_SYSTEMS * (variances @ variances) and sums.any())
    statistic = float(sums.sum() / np.sqrt(sums @ sums if robust else variances.sum()))
    p_value = float(2 * special.ndtr(-abs(statistic)))
    verdict = "none-shown" if p_value >= SIGNIFICANCE else "worsening" if statistic > 0 else "improving"
    return Trend(verdict, p_value, statistic, robust)
