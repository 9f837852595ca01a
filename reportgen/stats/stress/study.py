"""A life-stress fit with its parametric bootstrap. Each simulated unit has a real unit's stress and censoring."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.curve import Line
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.families import Family
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.simulation.design import Design
from reportgen.stats.simulation.schedule import Schedule
from reportgen.stats.stress.fit import SHAPE, StressFit, life_stress_regression
from reportgen.stats.stress.levels import Levels, failures_in, has_two_times, moved
from reportgen.stats.stress.regression import Point, Regression, each_part, stacked

MOST_TO_SIMULATE = 1000
"""With more failures than this, the chi-square distribution of a likelihood ratio is accurate enough."""
ROUGHLY = 1e-5
"""The tolerance of the fit to a simulated sample."""
ANGLES = np.radians([-88, -55, -25, 25, 55, 88])
"""The points along the line at use conditions, as angles, at which the signed root is simulated."""
_FEWEST_FOR_MOMENTS = 50
_CELLS, _FEWEST, _MOST = 120_000, 1000, 2000
_MOST_CELLS = 4_000_000


@dataclass(frozen=True, eq=False)
class Simulated:
    """The simulated samples whose failures can determine the life-stress model, as the real ones do, and their fits."""

    regression: Regression
    mle: Point


@dataclass(frozen=True, eq=False)
class StressStudy:
    """The life-stress fit of an accelerated test, with its parametric bootstrap.

    `levels` is the data by stress level, and `family` the life distribution. The shape is held at `fixed_shape`, or
    estimated if that is None. One simulation serves the confidence bounds, the checks of the life-stress model and the
    goodness-of-fit test.
    """

    levels: Levels
    family: Family
    fixed_shape: float | None = None

    @cached_property
    def fit(self) -> StressFit:
        """Return the life-stress fit to the real data, or raise NoFit."""
        return StressFit.of(self.levels, self.family, self.fixed_shape)

    @cached_property
    def simulated(self) -> Simulated:
        """Return up to 2,000 samples drawn from the fit, each fitted anew. Samples that have no fit are left out."""
        levels, fit = self.levels, self.fit
        cells = len(levels) * levels.terms.size
        size = min(_MOST if cells * _MOST < _CELLS else _FEWEST, max(_MOST_CELLS // cells, 200))
        by_level = [
            _draw(lives, line, size, level)
            for level, (lives, line) in enumerate(zip(levels.each, fit.lines, strict=True))
        ]
        terms = moved(stacked(by_level), levels.known[:, None] - levels.pivot)
        failures = failures_in(terms)
        has_a_shape = has_two_times(terms).any(axis=1) | ((failures > 0).sum(axis=1) > levels.x.shape[1] + 1)
        usable = levels.can_fix_the_coefficients(failures > 0) & (has_a_shape | fit.shape_is_fixed)
        terms = Terms(*(part[usable] for part in each_part(terms)))
        regression = life_stress_regression(levels, self.family, terms, fit.shape_is_fixed)
        return Simulated(regression, regression.maximise(np.tile(fit.theta, (usable.sum(), 1)), tolerance=ROUGHLY))

    @property
    def normal_roots(self) -> Array:
        """Return the large-sample moments of the signed root of the likelihood ratio: a row of 0s and a row of 1s.

        These are the means and standard deviations of a standard normal. They replace the simulated `signed_roots`, and
        have its columns: one for each point in `ANGLES` along the fitted line, one for the shape, and one for each
        coefficient.
        """
        return np.repeat([[0.0], [1.0]], ANGLES.size + 1 + self.fit.coefficients.size, axis=1)

    @cached_property
    def signed_roots(self) -> Array:
        """Return two rows: the mean and the standard deviation of the simulated signed roots at the true values.

        The signed root of the likelihood ratio is ±√(2(ln L_max − ln L)), where L is the profile likelihood of a trial
        value. It is positive for a value above the estimate. The true values are those of the fit that the samples were
        drawn from. There is a column for the probability plot's ordinate at use conditions at each of the times that
        `ANGLES` marks, one for the shape, and one for each coefficient. The most extreme 0.1% of roots on each side are
        clipped. With fewer than 50 usable samples, the standard normal's moments are returned.
        """
        fit = self.fit
        regression, mle = self.simulated.regression, self.simulated.mle
        if len(mle.theta) < _FEWEST_FOR_MOMENTS:
            return self.normal_roots
        start = np.where(mle.theta[:, [SHAPE]] < 3 * fit.theta[SHAPE], mle.theta, fit.theta)
        coefficients = fit.for_sums(np.eye(fit.coefficients.size), fit.coefficients)
        roots = []
        for row in np.concatenate([fit.for_z_at(fit.log_times_at(ANGLES)), fit.axes[[SHAPE]], coefficients]):
            held = np.tile(row, (len(start), 1))
            truth = np.asarray(row @ fit.theta)
            constrained = regression.maximise(fit.onto(start, held, truth), held, ROUGHLY)
            roots.append(np.sign(truth - mle.theta @ row) * np.sqrt(2 * np.maximum(mle.loglik - constrained.loglik, 0)))
        winsorised = np.clip(roots, *np.nanquantile(roots, [0.001, 0.999], axis=1, keepdims=True))
        return np.array([np.nanmean(winsorised, axis=1), np.nanstd(winsorised, axis=1)])


def _draw(lives: LifeData, line: Line, size: int, level: int) -> Terms:
    """Return the terms of `size` simulated samples of one level.

    The level's index is part of the seed, so that levels with the same censoring do not share their random numbers.
    """
    none = np.empty((size, 0))
    if not lives.units:
        return Terms(*[none] * 7)
    if lives.has_intervals:
        return _inspected(lives, line, size, level)
    design = Design.of(lives)
    batches: list[Terms] = []
    stream = replace(design, seed=1000 * design.seed + level).batches(line)
    while sum(len(batch.exact) for batch in batches) < size:
        samples = next(stream)
        failed = np.broadcast_arrays(samples.life, samples.used)
        running = np.broadcast_arrays(samples.limit, samples.survivors)
        running = tuple(np.broadcast_to(part, (len(samples.life), part.shape[1])) for part in running)
        batches.append(Terms(*failed, *running, *[np.empty((len(samples.life), 0))] * 3))
    return Terms(*(_in_one(part)[:size] for part in each_part(stacked(batches))))


def _in_one(batches: Array) -> Array:
    return batches.reshape(batches.shape[0] * batches.shape[1], batches.shape[2])


def _inspected(lives: LifeData, line: Line, size: int, level: int) -> Terms:
    """Return the terms of `size` simulated samples of a level whose failures are interval-censored."""
    schedule = Schedule.of(lives, [line])
    random = replace(schedule, seed=1000 * schedule.seed + level).random()
    counts = schedule.draw(schedule.log_survival_of(line), np.array([size]), random)
    with np.errstate(divide="ignore"):
        low, high = (np.broadcast_to(np.log(schedule.ages[end]), counts.shape) for end in (schedule.low, schedule.high))
    failed = schedule.failed
    running = ~failed & (schedule.low > 0)
    none = np.empty((size, 0))
    failures = counts[:, failed]  # Most cells are empty in any one sample, and are left out of its terms.
    taken = np.argsort(-failures, axis=1, kind="stable")[:, : np.count_nonzero(failures, axis=1).max()]
    spans = (np.take_along_axis(table[:, failed], taken, axis=1) for table in (low, high, counts))
    return Terms(none, none, low[:, running], counts[:, running], *spans)
