"""The numbers that the figures of a degradation test draw."""

from dataclasses import dataclass

import numpy as np

from reportgen.job.degradation import Degradation
from reportgen.stats.base import Array
from reportgen.stats.degradation.paths import PathFit
from reportgen.stats.degradation.readings import Readings

MOST_UNITS = 50
MOST_CONDITIONS = 4
"""Up to this many groups or stress levels are told apart by colour."""
_MOST_DOTS = 1200
_MOST_READOUTS = 40
_POINTS_ON_A_PATH = 24
_LINEAR_UP_TO = 8
"""The time axis is logarithmic if the median life is more than this many times the duration of the test."""
_LOGARITHMIC_UP_TO = 1e6


@dataclass(frozen=True)
class Trace:
    """Some points, as their times and their values."""

    time: list[float]
    value: list[float]


@dataclass(frozen=True)
class UnitPlot:
    """One unit's readings, its path within the test and beyond it, and the point at which it failed outright."""

    condition: int
    readings: Trace
    fitted: Trace
    extrapolated: Trace
    failure: Trace


@dataclass(frozen=True, kw_only=True)
class PathPlots:
    """What the plots of the paths and of their residuals draw.

    `conditions` names the groups or the stress levels that have a colour each, and is otherwise empty.
    """

    label: str
    limit: float
    start: float
    end: float
    is_logarithmic: bool
    conditions: list[str]
    units: list[UnitPlot]
    is_cut_off: bool
    """Whether some unit's life lies beyond the end of the time axis."""
    is_thinned: bool
    """Whether only some of the readings of these units are drawn."""
    residuals: Trace
    mean_residuals: Trace


def plot_paths(fit: PathFit, settings: Degradation, conditions: list[str]) -> PathPlots:
    """Return the plots of a fit. `conditions` names each value of the readings' `condition`.

    Of very many units, some are taken at even steps in order of life, so that the shortest and the longest are drawn.
    """
    readings, lives = fit.readings, fit.lives.end
    units = np.argsort(lives, kind="stable")[_evenly(len(readings), MOST_UNITS)].tolist()
    duration = float(readings.observed_until.max())
    reached = lives[np.isfinite(lives)]
    is_logarithmic = bool(reached.size and np.median(reached) > _LINEAR_UP_TO * duration)
    farthest = duration * (_LOGARITHMIC_UP_TO if is_logarithmic else _LINEAR_UP_TO)
    end = max(duration, min(reached.max(initial=0), farthest))
    start = float(readings.time[readings.time > 0].min()) if is_logarithmic else 0.0
    most_readings = _MOST_DOTS // len(units)
    is_told_apart = 1 < len(conditions) <= MOST_CONDITIONS

    def of_unit(unit: int) -> UnitPlot:
        times, values = readings.of_unit(unit)
        failed_by = readings.failed_by[unit]
        failure = Trace([failed_by], values[-1:].tolist()) if times.size and failed_by < np.inf else Trace([], [])
        fitted = extrapolated = Trace([], [])
        if fit.used.readouts[unit] > 1:
            fitted = _path(fit, unit, max(fit.used.of_unit(unit)[0][0], start), times[-1], is_logarithmic)
            if times[-1] < lives[unit] < np.inf and not fit.seen_instead[unit]:
                extrapolated = _path(fit, unit, times[-1], min(lives[unit], end), is_logarithmic)
        shown = _evenly(times.size, most_readings)
        condition = int(readings.condition[unit]) if is_told_apart else 0
        return UnitPlot(condition, Trace(times[shown].tolist(), values[shown].tolist()), fitted, extrapolated, failure)

    times = fit.used.time
    shown = _evenly(times.size, _MOST_DOTS // 2)
    return PathPlots(
        label=f"{settings.measurement.partition('(')[0].strip()} (relative)"
        if settings.relative
        else settings.measurement,
        limit=readings.limit,
        start=start,
        end=float(end),
        is_logarithmic=is_logarithmic,
        conditions=conditions if is_told_apart else [],
        units=list(map(of_unit, units)),
        is_cut_off=bool(reached.max(initial=0) > end),
        is_thinned=bool(readings.counts.max() > most_readings),
        residuals=Trace(times[shown].tolist(), fit.residuals[shown].tolist()),
        mean_residuals=_means(fit.used, fit.residuals),
    )


def _evenly(size: int, most: int) -> Array:
    """Return at most so many indexes below `size`, at even steps from the first to the last."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(int)


def _path(fit: PathFit, unit: int, start: float, end: float, is_logarithmic: bool) -> Trace:
    times = (np.geomspace if is_logarithmic else np.linspace)(start, end, _POINTS_ON_A_PATH)
    return Trace(times.tolist(), fit.value_at(unit, times).tolist())


def _means(readings: Readings, values: Array) -> Trace:
    """Return the mean value at each read-out, or in each of a few spans of time if there are many read-outs."""
    readouts, index = readings.schedule
    if readouts.size > _MOST_READOUTS:
        index = index * (_MOST_READOUTS // 2) // readouts.size
    counts = np.bincount(index)
    return Trace((np.bincount(index, readings.time) / counts).tolist(), (np.bincount(index, values) / counts).tolist())
