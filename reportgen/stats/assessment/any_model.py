"""A goodness-of-fit test for any fitted life model, under any censoring and truncation.

At each of a grid of ages it takes the failures observed so far, less those that the model expects of the units at risk.
That difference is the score for multiplying the hazard up to that age by a constant, and it is large where the
nonparametric estimate leaves the model. Fitting the model absorbs some of it, so the part that the scores of the
model's own parameters predict is removed by regression, as in Neyman's C(α) test. The rest is ranked among samples
that are drawn from the model and observed as the real one was (a parametric bootstrap). No sample is fitted anew,
which keeps the test quick for a mixture too.

The combination is this project's own. `benchmarks/model_test.py` measures its false alarms and its power.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.stats.assessment.result import FEWEST_FAILURES, Assessment
from reportgen.stats.base import SIGNIFICANCE, Array, as_one_of
from reportgen.stats.bounds.region import RegionCurve
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.sample import Sample
from reportgen.stats.likelihood.region import Region
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.simulation.design import thin
from reportgen.stats.simulation.schedule import Schedule

SIMULATIONS = 2000
_MOST_FAILURES = 20_000
"""With more, the test would find the error of its own grid, so it takes a random subsample of this many."""
_STEP = 1e-4
_LEAST_VARIANCE = 0.1
"""This is added to each age's variance, in failures squared, so that an age with almost none cannot decide alone."""


@dataclass(frozen=True)
class ModelTest:
    """The verdict of a goodness-of-fit test: consistent, rejected or inconclusive. `reason` explains the last."""

    verdict: str
    p_value: float | None
    simulations: int = 0
    reason: str | None = None

    @property
    def rejected(self) -> bool:
        """Return whether the test rejects the model."""
        return self.verdict == "rejected"

    @classmethod
    def at(cls, p_value: float, simulations: int) -> "ModelTest":
        """Return the verdict for this p-value, which rejects the model below 5%."""
        return cls("rejected" if p_value < SIGNIFICANCE else "consistent", p_value, simulations)

    @classmethod
    def of(cls, assessment: Assessment) -> "ModelTest":
        """Return the overall verdict of the two-parameter Weibull's goodness-of-fit test, without its details."""
        return cls(assessment.verdict, assessment.p_value, assessment.simulations, assessment.reason)

    @classmethod
    def of_all(cls, tests: Sequence["ModelTest"]) -> "ModelTest":
        """Return the verdict on a model that must pass several tests. The p-value is 1 − (1 − least p)^k (Šidák).

        A test that could not be made leaves the verdict inconclusive, unless the others reject the model.
        """
        p_values = [test.p_value for test in tests if test.p_value is not None]
        untested = next((test for test in tests if test.p_value is None), None)
        simulations = min((test.simulations for test in tests if test.simulations), default=0)
        together = cls.at(as_one_of(len(p_values), min(p_values, default=1.0)), simulations)
        return untested if untested and not together.rejected else together


def assess_model(model: LifeModel, sample: Sample) -> ModelTest:
    """Return the goodness-of-fit test of a fitted model against its sample, by a parametric bootstrap.

    Where the records can be read in several ways, such as rounded up or down, the largest p-value counts. The reading
    that differs only in how the test was stopped ("stop-unknown") is skipped. The verdict is inconclusive with fewer
    than five failures after age zero, or if any reading cannot be tested.
    """
    if sample.lives.in_service().failures < FEWEST_FAILURES:
        return ModelTest("inconclusive", None, reason=Reason.TOO_FEW_FAILURES)
    parameters = model.fitted_parameters
    assert parameters is not None
    readings = [reading for code, reading in sample.readings if code != "stop-unknown"]
    p_values = []
    for reading in readings:
        lives = reading.rounding.intervals(reading.recorded) if reading.rounding else reading.recorded
        try:
            p_values.append(_p_value(parameters, lives.in_service().merged))
        except NoFit as error:
            return ModelTest("inconclusive", None, reason=error.reason)
    return ModelTest.at(max(p_values), SIMULATIONS)


def _p_value(parameters: Region, lives: LifeData) -> float:
    """Return the rank of the real sample by the less likely of two statistics: its largest gap, and its mean gap."""
    if lives.failures > _MOST_FAILURES:
        lives = thin(lives, _MOST_FAILURES)
    schedule = Schedule.of(lives, [RegionCurve(parameters)])
    hazard = _hazard_on_the_grid(parameters, parameters.theta, schedule)
    simulated = schedule.draw(_log_survival(hazard)[None], np.array([SIMULATIONS]), schedule.random())
    counts = np.vstack([schedule.observed, simulated])

    up_to_each_age = np.minimum(hazard, hazard[:, None])
    gaps = counts @ _scores(schedule, hazard + _STEP * up_to_each_age, hazard - _STEP * up_to_each_age).T
    steps = _STEP * parameters.axes.T
    moved = (_hazard_on_the_grid(parameters, parameters.theta + side * steps, schedule) for side in (1, -1))
    absorbed = counts @ _scores(schedule, *moved).T
    unexplained = gaps - absorbed @ np.linalg.lstsq(absorbed, gaps, rcond=1e-9)[0]

    variance = np.mean(unexplained**2, axis=0)
    if not variance.max() > 1e-6 * np.mean(gaps**2, axis=0).max():
        raise NoFit(Reason.NO_AGES_TO_SPARE)
    squares = unexplained**2 / (variance + _LEAST_VARIANCE)
    p_values = [_share_at_least(statistic) for statistic in (squares.max(axis=1), squares.mean(axis=1))]
    least = np.min(p_values, axis=0)
    return float(np.mean(least <= least[0]))


def _hazard_on_the_grid(parameters: Region, theta: Array, schedule: Schedule) -> Array:
    """Return the cumulative hazard at the grid's ages between zero and infinity, for each row of `theta`."""
    with np.errstate(all="ignore"):
        return parameters.hazard(theta, np.log(schedule.ages[1:-1]))


def _log_survival(hazard: Array) -> Array:
    edge = np.zeros((*hazard.shape[:-1], 1))
    return np.concatenate([edge, -hazard, edge - np.inf], axis=-1)


def _scores(schedule: Schedule, raised: Array, lowered: Array) -> Array:
    """Return the slope of each cell's log probability, from cumulative hazards that lie a step to either side."""
    above, below = (schedule.log_chances(_log_survival(hazard)) for hazard in (raised, lowered))
    return np.asarray((above - below) / (2 * _STEP))


def _share_at_least(values: Array) -> Array:
    """Return, for each value, the share of all that are as large. Values that differ by rounding errors are equal."""
    return np.asarray(1 - np.searchsorted(np.sort(values), values * (1 - 1e-6)) / values.size)
