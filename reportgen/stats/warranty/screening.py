"""These checks screen the costs and the usage readings of claims. Their limits are this project's own."""

import math

import numpy as np
from scipy import special

from reportgen.stats.base import Array

YOUNGEST_READING = 14
"""Before this age in days, a reading says little of a unit's usage rate."""
_FEWEST = 5
_EXTREME_COST = 20
_FARTHEST_RATE = 4, math.log(5)
"""A log rate is implausible if it lies both this many standard deviations and this far from the median."""
_FEWEST_AT_A_STOP = 4
_BAND = 0.8
_STOP_SIGNIFICANCE = 0.01
_USUAL_LIMITS = np.outer([1, 10, 100, 1000], [100, 120, 150, 160, 200, 240, 250, 300, 360, 400, 500, 600, 800]).ravel()


def extreme_costs(costs: Array) -> Array:
    """Return a mask of the costs that exceed 20 times the 90th percentile of the positive costs.

    Five or more different costs of that size are a kind of claim of their own, and are screened among themselves.
    """
    positive = costs[costs > 0]
    if positive.size < _FEWEST:
        return np.zeros(costs.size, dtype=bool)
    is_high = np.asarray(costs > _EXTREME_COST * np.quantile(positive, 0.9, method="lower"))
    if (high := np.unique(costs[is_high])).size >= _FEWEST:
        return np.asarray(costs > _EXTREME_COST * np.median(high))
    return is_high


def implausible_readings(readings: Array, ages: Array) -> Array:
    """Return a mask of the usage readings that are not positive, or are far from the others for their age in days.

    A young unit's reading is suspect only if it would be too high even at the age of 14 days.
    """
    is_old_enough = ages >= YOUNGEST_READING
    with np.errstate(all="ignore"):
        log_rates = np.log(readings / np.maximum(ages, YOUNGEST_READING))
    seen = log_rates[is_old_enough & np.isfinite(log_rates)]
    if seen.size < _FEWEST:
        return np.asarray(is_old_enough & (readings <= 0))
    centre = np.median(seen)
    farthest = max(_FARTHEST_RATE[0] * 1.4826 * np.median(np.abs(seen - centre)), _FARTHEST_RATE[1])
    is_too_low = is_old_enough & ((readings <= 0) | (log_rates < centre - farthest))
    return np.asarray(is_too_low | (log_rates > centre + farthest))


def usage_stop(readings: Array, ages: Array) -> float | None:
    """Return a round number at which the usage readings of claims stop abruptly, or None if they taper off.

    The readings must grow with age, as an odometer's do. The last fifth of the range up to the number must hold at
    least half as many as the fifth before it. Beyond it there must be significantly fewer than half as many again, or
    else none at all, with several readings just under a number that is a usual limit.
    """
    rows = (readings > 0) & (ages > 0)
    readings, ages = readings[rows], ages[rows]
    if readings.size < 2 * _FEWEST or not (np.ptp(readings) and np.ptp(ages)):
        return None
    if np.corrcoef(np.log(readings), np.log(ages))[0, 1] < 0.3:
        return None
    step = 10 ** (math.floor(math.log10(high := np.quantile(readings, 0.9))) - 1)
    stops = []
    for limit in np.arange(math.ceil(high / step), 3 * high / step) * step:
        before, last, after = np.histogram(readings, np.array([2 * _BAND - 1, _BAND, 1 + 1e-9, np.inf]) * limit)[0]
        just_under = np.count_nonzero((readings > 0.95 * limit) & (readings <= limit))
        if 2 * last < before or 12 * just_under < last or 5 * after > last or not last:
            continue
        is_usual = bool(np.isclose(limit, _USUAL_LIMITS).any())
        p_value = special.betainc(last, after + 1, 2 / 3)
        if p_value < _STOP_SIGNIFICANCE or (is_usual and not after and just_under >= _FEWEST_AT_A_STOP):
            stops.append((p_value, float(limit)))
    if not stops:
        return None
    stop = min(stops)[1]
    return float(next(iter(_USUAL_LIMITS[(stop <= _USUAL_LIMITS) & (1.05 * stop >= _USUAL_LIMITS)]), stop))
