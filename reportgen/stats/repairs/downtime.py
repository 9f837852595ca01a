"""The mean time to repair (MTTR) and the availability of repairable systems."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate, exp, finite
from reportgen.stats.repairs.histories import Histories, Outages


@dataclass(frozen=True, eq=False)
class Downtime:
    """What the `stoppages` with a known downtime show. The times are in hours, and `by_system` has each one's total."""

    stoppages: int
    mttr: Estimate
    median: float
    availability: float
    by_system: Array


def downtime_of(histories: Histories, confidence: float) -> Downtime | None:
    """Return the downtime of these systems, or None if no repair has a known one above zero.

    The MTTR is the mean, with Student's interval on its logarithm, since downtimes are skewed. A repair with a downtime
    of zero was no stoppage. For the availability, a stoppage of unknown length is taken to last the MTTR, and
    overlapping stoppages count once.
    """
    outages = histories.outages
    if outages is None or not (known := outages.hours[outages.hours > 0]).size:
        return None
    mean = float(known.mean())
    mttr = Estimate(mean)
    if known.size > 1:
        spread = (
            special.stdtrit(known.size - 1, (1 + confidence) / 2) * known.std(ddof=1) / mean / math.sqrt(known.size)
        )
        mttr = Estimate(mean, mean * exp(-spread), finite(mean * exp(spread)))
    availability = 1 - _time_down(outages, mean, histories.end) / histories.exposure if histories.exposure else 0.0
    by_system = np.bincount(outages.system, np.nan_to_num(outages.hours), histories.systems)
    return Downtime(known.size, mttr, float(np.median(known)), availability, by_system)


def _time_down(outages: Outages, usual_hours: float, end: Array) -> float:
    """Return the total time in which a system was stopped, within its observation period, in the unit of the ages."""
    lengths = np.nan_to_num(outages.hours, nan=usual_hours) / outages.hours_in_the_unit
    offset = np.append(0, np.cumsum(end))[outages.system]  # This lays the systems' lives end to end.
    order = np.argsort(offset + outages.age)
    stopped = (offset + outages.age)[order]
    restored = np.maximum.accumulate((offset + np.minimum(outages.age + lengths, end[outages.system]))[order])
    return float(np.sum(restored - np.maximum(stopped, np.append(0, restored[:-1]))))
