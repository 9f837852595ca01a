"""The assumed coefficient, or acceleration factor, at which the verdict on a requirement would change."""

import math

import numpy as np

from reportgen.analysis.break_even import BreakEvenValue, first_turn
from reportgen.analysis.constant_rate import CONSTANT_RATE
from reportgen.analysis.doubts import FARTHEST
from reportgen.analysis.obstacles import Obstacles
from reportgen.analysis.verdict_bounds import from_curve, nonparametric_bounds
from reportgen.stats.acceleration.sample import AcceleratedSample
from reportgen.stats.base import exp, finite
from reportgen.stats.bounds.series import for_new_units
from reportgen.stats.codes import NoFit
from reportgen.studies.accelerated.levels import AcceleratedSpecifics
from reportgen.studies.stresses import HIGHER_MULTIPLES, LOWER_MULTIPLES

_BY_THE_MODEL = ("assumed", "accepted", "passed", "requirement-beyond-data", CONSTANT_RATE)


def break_even_values(obstacles: Obstacles, grounds: str) -> tuple[BreakEvenValue, ...]:
    """Return the value of each assumed coefficient, or acceleration factor, at which the lower bound meets the target.

    `obstacles` holds the requirement and the evidence of the accelerated test. `grounds` is the verdict's code for its
    basis, which tells whether the model's bound or the nonparametric bound is used. `margin` is the logarithm of the
    demonstrated life over the required life. Each value is found with the others held, and the checks of the model are
    not made again. The result is empty if every coefficient is fitted, or if the model gives no usable bound.
    """
    sample = obstacles.evidence.specifics_as(AcceleratedSpecifics).sample
    conditions = sample.levels.conditions
    assumed = [(index, stress) for index, stress in enumerate(conditions.stresses) if stress.coefficient is not None]
    if conditions.stresses and not assumed:
        return ()
    try:
        margin = _margin(obstacles, sample, grounds)
        if math.isinf(margin) and (grounds in _BY_THE_MODEL or sample.has_fitted_acceleration):
            return ()
        if not conditions.stresses:
            return (
                BreakEvenValue(None, finite(conditions.factor * exp(-margin)), None, conditions.factor, margin >= 0),
            )
        return tuple(
            BreakEvenValue(
                stress.name,
                _coefficient(obstacles, sample, grounds, index, margin),
                stress.relation,
                stress.coefficient or 0,
                margin >= 0,
            )
            for index, stress in assumed
        )
    except NoFit:
        return ()


def _margin(obstacles: Obstacles, sample: AcceleratedSample, grounds: str) -> float:
    """Return the logarithm of the longest life that `sample` would demonstrate, divided by the required life.

    The margin is zero at break-even, and minus infinity if nothing is demonstrated. A required reliability is treated
    as the equivalent B-life. `grounds` says whether the model's bound or the nonparametric bound decides. Unless the
    job assumes the shape or accepts the distribution, a model demonstrates at most twice the longest observed time.
    """
    asked = obstacles.requirement
    model = obstacles.evidence.model
    questions = obstacles.questions
    if asked.reliability:
        as_a_life = {"reliability": None, "b_life": 100 * (1 - asked.reliability), "at_least": asked.at}
        asked = asked.model_copy(update=as_a_life)
    if model is None or grounds not in _BY_THE_MODEL:
        life = nonparametric_bounds(sample, asked, obstacles.level).lower
    else:
        refitted = (for_new_units(model.for_verdict(reading), reading.lives) for _, reading in sample.readings)
        by_reading = [
            from_curve(curve, asked, obstacles.level)
            for curve in (model.verdict_curves if sample is obstacles.sample else refitted)
        ]
        life = min(bounded.lower for bounded in by_reading)
        if not (questions.assumed_shape or questions.accepted.distribution or asked.is_a_rate):
            is_far = asked.mean_life and by_reading[0].value > FARTHEST * sample.lives.oldest
            life = 0 if is_far else min(life, FARTHEST * sample.lives.oldest)
    return math.log(life / asked.time) if life > 0 else -math.inf


def _coefficient(
    obstacles: Obstacles, sample: AcceleratedSample, grounds: str, index: int, margin: float
) -> float | None:
    """Return the break-even coefficient of the stress with this index, or None if no likely value breaks even.

    `margin` is the result of `_margin` at the assumed coefficient. If all units were tested at one level of this
    stress, and are used at one, the value follows directly. Otherwise it is searched for between zero and four times
    the assumed value.
    """
    levels = sample.levels
    stresses = levels.conditions.stresses
    assumed = levels.conditions.stresses[index].coefficient or 0
    terms = stresses[index].term(levels.values[:, index])
    if not (np.ptp(terms) or stresses[index].profile):  # Every life moves by one factor.
        value = assumed + margin / terms[0] if terms[0] else -1
        return finite(value) if value > 0 else None

    def margin_at(multiple: float) -> float:
        """Return the margin at this multiple of the assumed coefficient, kept finite for the root finder."""
        if multiple == 1:
            return max(margin, -50)
        other = sample.of(sample.tested, levels.conditions.with_coefficient(index, multiple * assumed), sample.by)
        return max(_margin(obstacles, other, grounds), -50)

    grows_with_it = margin_at(HIGHER_MULTIPLES[1]) > margin if stresses[index].profile else terms.mean() < 0
    steps = LOWER_MULTIPLES if (margin >= 0) == grows_with_it else HIGHER_MULTIPLES
    multiple = first_turn(margin_at, steps, margin >= 0, xtol=1e-5)
    return multiple and multiple * assumed
