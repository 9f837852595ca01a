"""The checks of a degradation path: whether the readings curve away from it, and how it compares with another.

Each unit counts as one observation, because the successive readings of a unit are seldom independent. The thresholds
are the project's own.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import SIGNIFICANCE, Array, as_one_of
from reportgen.stats.degradation.paths import PathFit
from reportgen.stats.degradation.readings import Readings

_NEGLIGIBLE_BEND = 0.02
"""Very many readings can prove a bend that is too slight to matter."""
_MOST_BEND, _LEAST_BEND, _LEAST_EXPONENT = 2.0, -1.0, 0.1
_STEP = 0.01
_ROUNDING = 1e-9
_RETREAT, _STEPS_IN_A_RETREAT = 0.2, 6
"""A reading falls back if it loses both this share of the way to the limit, and this many of the usual steps."""
_CLEAR = 4
"""A drift is clear if it is this many standard errors."""
_AS_WELL = 1.25
"""A path fits about as well as another only if its residual standard deviation is at most this many times as large."""


@dataclass(frozen=True)
class MeanTest:
    """A one-sample t-test that some values, one for each of so many `units`, have a mean of zero."""

    statistic: float
    units: int

    @classmethod
    def of(cls, values: Array, least_spread: float) -> "MeanTest | None":
        """Return the test, or None for fewer than two values. A spread below `least_spread` is taken for rounding."""
        if values.size < 2:
            return None
        spread = max(float(values.std(ddof=1)), least_spread, 1e-300)
        return cls(float(values.mean()) / spread * math.sqrt(values.size), values.size)

    @property
    def p_value(self) -> float:
        """Return the two-sided p-value."""
        return float(2 * special.stdtr(self.units - 1, -abs(self.statistic)))


@dataclass(frozen=True, eq=False)
class Curvature:
    """The test for curvature about a path. `pooled` is over all units, and is positive if the drift speeds up.

    The units of each group and stress level are also tested alone, because they may curve in opposite ways. `p_value`
    is adjusted for those tests, and `clearest` is the mask of the units whose test gave it.
    """

    pooled: MeanTest
    p_value: float
    clearest: Array


def _scores(fit: PathFit) -> Array:
    """Return the part of each unit's residuals that a change in the exponent of time would explain.

    This is the score of the Box-Tidwell test, scaled so that no one unit dominates. It is NaN for a unit with fewer
    than three read-outs.
    """
    used = fit.used
    is_tested = used.readouts > 2
    if not is_tested.any():
        return np.full(is_tested.size, np.nan)
    residuals = fit.lines.residuals
    bending = fit.least_squares(fit.x(_STEP)).residuals
    squares = used.sums(residuals**2)
    rounding = (_ROUNDING * np.abs(fit.y).max()) ** 2
    scale = np.sqrt(used.sums(bending**2) * (squares + np.median(squares[is_tested]) + rounding))
    scores = fit.readings.direction * used.sums(residuals * bending) / np.maximum(scale, 1e-300)
    return np.where(is_tested, scores, np.nan)


def _test_of(scores: Array) -> MeanTest | None:
    return MeanTest.of(scores[np.isfinite(scores)], least_spread=1e-3)


def curvature(fit: PathFit) -> Curvature | None:
    """Return the test for curvature about the path, or None if fewer than two units have three read-outs.

    With several conditions, the pooled test has half of the significance level, and theirs share the other half.
    """
    scores, condition = _scores(fit), fit.readings.condition
    if (pooled := _test_of(scores)) is None:
        return None
    everyone = np.ones(scores.size, dtype=bool)
    masks = [condition == each for each in np.unique(condition)] if condition.any() else []
    apart = [(test.p_value, mask) for mask in masks if (test := _test_of(scores[mask]))]
    adjusted = [(as_one_of(2 if apart else 1, pooled.p_value), everyone)]
    adjusted += [(as_one_of(2 * len(apart), p_value), mask) for p_value, mask in apart]
    return Curvature(pooled, *min(adjusted, key=lambda pair: pair[0]))


def _statistic_with(fit: PathFit, bend: float, units: Array | slice = slice(None)) -> float:
    """Return the statistic of the curvature that is left in these units when the path is bent by so much."""
    test = _test_of(_scores(PathFit(fit.readings, fit.path.bent(bend)))[units])
    return test.statistic if test else 0.0


def is_a_misfit(fit: PathFit, test: Curvature | None) -> bool:
    """Return whether the `test` of a path shows curvature that is both significant and large enough to matter."""
    if test is None or test.p_value >= SIGNIFICANCE:
        return False
    slower, faster = (_statistic_with(fit, bend, test.clearest) for bend in (-_NEGLIGIBLE_BEND, _NEGLIGIBLE_BEND))
    return slower * faster > 0


def greatest_bend(fit: PathFit, test: MeanTest, level: float, speeds_up: bool) -> float:
    """Return the one-sided confidence bound at `level` on the bend of a path, whose curvature has this `test`.

    That is the bend beyond which the readings would clearly curve the other way. It is 0 if they do so already.
    """
    from scipy.optimize import brentq

    sign = 1 if speeds_up else -1
    critical = float(special.stdtrit(test.units - 1, level))
    end = _MOST_BEND if speeds_up else _LEAST_EXPONENT - fit.path.exponent if fit.path.exponent else _LEAST_BEND

    def room(bend: float) -> float:
        return sign * (_statistic_with(fit, bend) if bend else test.statistic) + critical

    if room(0) <= 0:
        return 0.0
    return end if room(end) >= 0 else float(brentq(room, 0, end, xtol=1e-4))


def fits_about_as_well(other: PathFit, fit: PathFit) -> bool:
    """Return whether the readings leave the `other` path as likely as `fit`, on the scale of the readings.

    They do unless its residuals are much larger, or are significantly larger in a comparison unit by unit.
    """
    if other.residual_sd > _AS_WELL * fit.residual_sd:
        return False
    freedom, other_freedom = fit.degrees_of_freedom, other.degrees_of_freedom
    both = (freedom > 0) & (other_freedom > 0)
    excess = other.squares[both] / other_freedom[both] - fit.squares[both] / freedom[both]
    test = MeanTest.of(excess, least_spread=0)
    return test is None or test.statistic <= 0 or test.p_value / 2 >= SIGNIFICANCE


def drifts_away(fit: PathFit) -> bool:
    """Return whether the units as a whole move away from the limit, by more than the noise of the readings explains."""
    has_a_line = fit.used.readouts > 1
    if fit.readings.crossed.any() or 2 * (fit.drift[has_a_line] < 0).sum() <= has_a_line.sum():
        return False
    spread = fit.spread[has_a_line]
    error = np.nan_to_num(fit.residual_sd) / math.sqrt(spread.sum())
    return bool(np.average(fit.drift[has_a_line], weights=spread) < -_CLEAR * error)


def readings_that_fall_back(readings: Readings) -> Array:
    """Return a mask of the readings that lie far back from their unit's nearest approach to the limit so far.

    A dead channel, a placeholder such as −999, or a drift in the other direction gives such readings. They would make
    the unit look long-lived. Units that were seen to fail are passed over.
    """
    first = readings.value[np.searchsorted(readings.unit, readings.unit)]
    with np.errstate(divide="ignore", invalid="ignore"):
        progress = np.clip(np.nan_to_num((readings.value - first) / (readings.limit - first)), -10, 10)
    steps = np.abs(np.diff(progress))[np.diff(readings.unit) == 0]
    apart = progress + 100 * readings.unit  # So one running maximum serves all the units.
    retreat = np.maximum.accumulate(apart) - apart
    least = max(_RETREAT, _STEPS_IN_A_RETREAT * np.median(steps)) if steps.size else np.inf
    return np.asarray((retreat > least) & ~readings.for_each_reading(readings.seen.failed))
