"""The date before which a register seems to have lost its failures."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array

CHANCE = 0.001
"""A lack of early failures is reported if it is less probable than this."""
_STRAY_SHARE = 0.02
_LONG_GAP = 20
_MOST_OF_THE_EXPECTED = 0.2


@dataclass(frozen=True)
class LateStart:
    """The calendar `time` at which failures begin. Only so many `failures` come before it."""

    time: float
    failures: int


def first_regular_failure(times: Array) -> float:
    """Return the time of the first failure, or that of a later one if only a few strays lie long before it."""
    times = np.sort(times)
    strays = int(_STRAY_SHARE * times.size) + (times.size >= 20)
    usual_gap = (times[-1] - times[strays]) / max(times.size - strays - 1, 1)
    long_gaps = np.flatnonzero(np.diff(times[: strays + 1]) > _LONG_GAP * usual_gap)
    return float(times[long_gaps[-1] + 1 if long_gaps.size else 0])


def late_start(installed: Array, oldest: Array, failed_on: Array, failed_at: Array) -> LateStart | None:
    """Return the time before which failures seem to be missing, or None if there is no such time.

    Each unit was `installed` at a calendar time, and is on record up to the age `oldest`. Each failure has a calendar
    time, `failed_on`, and an age, `failed_at`. If the calendar does not matter, a failure at some age falls on any unit
    that reached that age with equal probability. That gives the number to expect among the units that reached it before
    the failures begin, and a Poisson test of their lack. The rule is this project's own, and
    `benchmarks/maintenance.py` measures its error rates.
    """
    if not failed_on.size:
        return None
    time = first_regular_failure(failed_on)
    at_risk = oldest.size - np.searchsorted(np.sort(oldest), failed_at * (1 - 1e-9))
    earlier = oldest.size - np.searchsorted(np.sort(np.minimum(oldest, time - installed)), failed_at * (1 + 1e-9))
    expected = float(np.sum(earlier / np.maximum(at_risk, 1)))
    failures = int((failed_on < time).sum())
    is_lacking = failures < _MOST_OF_THE_EXPECTED * expected and special.pdtr(failures, expected) < CHANCE
    return LateStart(time, failures) if is_lacking else None
