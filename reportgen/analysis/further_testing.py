"""What would settle a requirement that is not demonstrated: more units on test, or more time in service.

The rules and thresholds in this module are the project's own.
"""

import bisect
import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from reportgen.analysis.doubts import FARTHEST
from reportgen.analysis.obstacles import Obstacles
from reportgen.analysis.sample_size import reliability_at_the_requirement, units_in_all
from reportgen.analysis.verdict_bounds import NONPARAMETRIC, Bounded, from_curve, from_units
from reportgen.analysis.weibull import estimate_weibull
from reportgen.stats.assessment.result import FEWEST_FAILURES
from reportgen.stats.base import Array, exp
from reportgen.stats.bounds.known_shape import log_exposure
from reportgen.stats.comparison import pooled
from reportgen.stats.data.equal_ages import exceeds
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context
from reportgen.stats.planning.extension import LEAST_CHANCE, Extension
from reportgen.stats.planning.projection import after_waiting

SURER_CHANCE = 0.8

_MOST_PRACTICAL = 3
_NEAR = 1.25
"""An estimate is near its target if the ratio of the two lives, or of the two unreliabilities, is under this."""
_MANY_AGES = 5
_MANY_UNITS = 30
_MENDED_BY_WAITING = ("model-untested", "requirement-beyond-data")


@dataclass(frozen=True)
class FurtherTesting:
    """The advice on a requirement that is not demonstrated.

    The `code` more-survivors or would-show comes with the `units` that are needed, and wait with the `time` to wait.
    With more-exposure, `time` is the further total time that a constant rate needs. With longer-run, it is the age
    that `units` must survive. The other codes are estimate-misses, between-inspections, no-estimate, too-near,
    too-wide, model-barred, no-wait and beyond-warranty.
    With estimate-misses, `time` is the wait after which the model could judge the requirement.
    """

    code: str
    units: int = 0
    time: float = 0.0
    surer_units: int = 0
    """With would-show, `units` give an even chance of a pass, and this many give `SURER_CHANCE`."""
    is_impractical: bool = False
    """Whether even the smaller of those samples, or an extension, is over three times the present sample."""
    allowed_failures: int = 0
    """With more-survivors or more-exposure, the further test passes with up to this many failures."""
    chance: float = 1.0
    """The estimated chance of that, where failures have been counted."""

    @classmethod
    def to_extend(cls, code: str, extension: Extension | None, so_far: float) -> Self:
        """Return the advice more-survivors or more-exposure, for a test that has had so many units or so much time."""
        if extension is None:
            return cls("too-near")
        return cls(
            code,
            units=int(extension.amount) if code == "more-survivors" else 0,
            time=extension.amount if code == "more-exposure" else 0.0,
            is_impractical=extension.allowed > 0 and extension.amount > _MOST_PRACTICAL * so_far,
            allowed_failures=extension.allowed,
            chance=extension.chance,
        )


def further_testing(obstacles: Obstacles, bounded: Bounded, estimate: float, grounds: str) -> FurtherTesting:
    """Return the advice on how to demonstrate a requirement whose lower confidence bound misses its target.

    `obstacles` holds the requirement with its sample and settings. `bounded` holds the bounds that decide the verdict,
    and `estimate` is the point estimate, or NaN. For nonparametric bounds, `grounds` is the code of the reason why no
    model decides, such as `model-untested`, which more time in service can cure.

    If the estimate itself misses the target, no number of units is advised. Nor is it where a nonparametric bound
    decides a time beyond twice the warranty, since no such failure will be recorded. Units in service are advised to
    wait, if that would do. A test is advised to add a success run (units with no failure), unless its estimated chance
    of passing one is under 20%, and otherwise to use a larger sample.
    """
    if estimate < obstacles.requirement.target:
        if bounded.method == NONPARAMETRIC and _turns_on_an_inspection(obstacles):
            return FurtherTesting("between-inspections")
        return FurtherTesting("estimate-misses", time=_wait_until_the_model_may_judge(obstacles))
    if obstacles.is_far_beyond(obstacles.questions.warranty) and bounded.method == NONPARAMETRIC:
        return FurtherTesting("beyond-warranty")
    if _is_field_data(obstacles):
        advice = _time_to_wait(obstacles, bounded.method != NONPARAMETRIC or grounds in _MENDED_BY_WAITING)
        if advice.code != "no-wait":
            return advice
        units = units_in_all(obstacles, bounded)
        hindrance = _hindrance(obstacles, bounded, estimate, grounds)
        return replace(advice, units=units) if units or hindrance == "too-near" else FurtherTesting(hindrance)
    if obstacles.requirement.mean_life and bounded.method == NONPARAMETRIC and not obstacles.sample.lives.failures:
        return _longer_run(obstacles)
    more = _more_survivors(obstacles, bounded)
    if more is not None and not reliability_at_the_requirement(obstacles) ** more < LEAST_CHANCE:
        return FurtherTesting("more-survivors", max(more, 1))
    if not math.isfinite(estimate):
        return FurtherTesting("no-estimate")
    units = units_in_all(obstacles, bounded)
    if units:
        surer_units = units_in_all(obstacles, bounded, SURER_CHANCE)
        is_impractical = units > _MOST_PRACTICAL * obstacles.sample.lives.units
        return FurtherTesting("would-show", units, surer_units=surer_units, is_impractical=is_impractical)
    return FurtherTesting(_hindrance(obstacles, bounded, estimate, grounds))


def _turns_on_an_inspection(obstacles: Obstacles) -> bool:
    """Return whether the estimate would pass if the next inspection's failures came after the required time."""
    requirement = obstacles.requirement
    most = None if requirement.mean_life else obstacles.sample.observed.at_most(requirement.time)
    return most is not None and most > math.exp(-requirement.hazard) and obstacles.failures_on_either_side > 0


def _longer_run(obstacles: Obstacles) -> FurtherTesting:
    """Return the age that a sample with no failure must reach, for the nonparametric bound on its mean life to pass.

    If n units survive to the age t, that bound is t times their success-run bound, (1 − C)^(1/n).
    """
    units = obstacles.sample.lives.units
    return FurtherTesting("longer-run", units, obstacles.requirement.target / (1 - obstacles.level) ** (1 / units))


def _is_ageing(sample: Sample) -> Array:
    """Return a mask of the sample's rows that are suspended, and neither retired nor past their own warranty."""
    lives = sample.labelled
    is_covered = True if sample.warranty_left is None else lives.start < sample.warranty_left * (1 - 1e-9)
    return np.asarray(~lives.failed & lives.is_running & is_covered)


def _running(sample: Sample) -> LifeData:
    """Return the suspended units that go on ageing, so that waiting adds to their records."""
    return sample.labelled.take(_is_ageing(sample))


def _wait_until_the_model_may_judge(obstacles: Obstacles) -> float:
    """Return how long the oldest running unit needs to come within a factor `FARTHEST` of the required time.

    The result is 0 if the data are old enough already, no unit is running, or the shape is assumed. It is also 0 if the
    warranty ends too early for waiting to help, or the times were converted from an accelerated test.
    """
    lives = obstacles.sample.lives
    questions = obstacles.questions
    running = _running(obstacles.sample)
    is_too_young = running.units and obstacles.is_far_beyond(lives.oldest) and not questions.assumed_shape
    if not is_too_young or obstacles.is_far_beyond(questions.warranty) or obstacles.evidence.specifics.is_converted:
        return 0.0
    return float(obstacles.requirement.time / FARTHEST - running.oldest)


def _hindrance(obstacles: Obstacles, bounded: Bounded, estimate: float, grounds: str) -> str:
    """Return why no likely number of further units would do, for an estimate that reaches the target.

    The code is model-barred if a doubt keeps the model from deciding, too-near if the estimate is barely above the
    target, and otherwise too-wide.
    """
    target = obstacles.requirement.target
    is_near = 1 - target < _NEAR * (1 - estimate) if obstacles.requirement.reliability else estimate < _NEAR * target
    if bounded.method == NONPARAMETRIC and grounds != "no-model" and not (is_near and bounded.lower > 0):
        return "model-barred"
    return "too-near" if is_near else "too-wide"


def _is_field_data(obstacles: Obstacles) -> bool:
    """Return whether the data seem to come from units in service, which go on ageing, and not from a test.

    The units on a rig start together or in a few lots, while those in service are many and of many ages. So unless the
    job or left truncation shows it, this takes at least 30 units and 5 different ages of running units.
    """
    lives = obstacles.sample.lives
    ages = np.unique(_running(obstacles.sample).start).size
    if obstacles.evidence.specifics.is_converted or obstacles.sample.has_pseudo_times:
        return False
    if obstacles.questions.in_field or lives.has_entry:
        return ages > 0
    return ages >= _MANY_AGES and lives.units >= _MANY_UNITS


def _more_survivors(obstacles: Obstacles, bounded: Bounded) -> int | None:
    """Return how many further units must reach the requirement's time with no failure, to demonstrate it.

    This can be told for a nonparametric bound, and for the chi-square bound under an assumed shape. For any other
    bound, and for a mean life, the result is None.
    """
    requirement = obstacles.requirement
    lives = obstacles.sample.lives
    shape = obstacles.questions.assumed_shape
    if requirement.mean_life:
        return None
    if bounded.method == NONPARAMETRIC:
        wanted = math.exp(-requirement.hazard)
        readings = [reading.observed for _, reading in obstacles.sample.readings]

        def is_enough(more: int) -> bool:
            """Return whether this many further survivors would do, under every interpretation of the records."""
            return all(observed.lower(requirement.time, obstacles.level, more) >= wanted for observed in readings)

        most = next((most for most in (100**power for power in range(1, 7)) if is_enough(most)), None)
        return None if most is None else bisect.bisect(range(most), False, key=is_enough)
    if shape and not (lives.has_intervals or lives.dead_on_arrival):
        equivalent_units = exp(log_exposure(lives, shape) - shape * math.log(requirement.time))
        needed = float(special.gammaincinv(lives.failures + 1, obstacles.level)) / requirement.hazard
        return math.ceil(needed - equivalent_units)
    return None


def _time_to_wait(obstacles: Obstacles, model_may_decide: bool) -> FurtherTesting:
    """Return the shortest wait that would demonstrate the requirement, if failures came just as estimated.

    The waits that are tried reach 1.5 times the requirement's time or the longest observed time, whichever is greater.
    A wait is enough if the nonparametric bound would pass, or the Weibull's would and `model_may_decide`. The code is
    no-wait if none is enough, and no-estimate if there are failures and no model to project them by.
    """
    lives = obstacles.sample.lives
    model = obstacles.evidence.trusted_model
    by_weibull = model_may_decide and obstacles.evidence.model is obstacles.evidence.weibull.model
    if model is None and lives.in_service().failures:
        return FurtherTesting("no-estimate")
    running = _running(obstacles.sample).merged
    others = obstacles.sample.labelled.take(~_is_ageing(obstacles.sample)).merged

    def is_enough(wait: float) -> bool:
        """Return whether the data that are expected after this wait would demonstrate the requirement."""
        curve = model.working if model else None
        later = pooled([others, after_waiting(running, curve, wait, obstacles.questions.warranty)])
        nonparametric = from_units(Sample(later).observed, obstacles.requirement, obstacles.level)
        if nonparametric.lower >= obstacles.requirement.target:
            return True
        return by_weibull and _weibull_would_show(obstacles, later)

    longest = 1.5 * max(obstacles.requirement.time, lives.oldest)
    waits = [float(f"{wait:.2g}") for wait in np.geomspace(longest / 100, longest, 31)]
    first = bisect.bisect(waits, False, key=is_enough)
    return FurtherTesting("wait", running.units, waits[first]) if first < len(waits) else FurtherTesting("no-wait")


def _weibull_would_show(obstacles: Obstacles, later: LifeData) -> bool:
    """Return whether a Weibull that is fitted to the projected data, `later`, would demonstrate the requirement.

    Unless the job assumes the shape or accepts the distribution, those data must also have enough failures for a
    goodness-of-fit test, and must not end far below the requirement's time, or below the estimate of a mean life.
    """
    questions = replace(obstacles.questions, method="mle")
    is_vouched_for = bool(questions.assumed_shape or questions.accepted.distribution)
    if not is_vouched_for and (later.failures < FEWEST_FAILURES or obstacles.is_far_beyond(later.oldest)):
        return False
    model = estimate_weibull(Context(Sample(later), questions.confidence), questions).model
    if model is None:
        return False
    bounded = from_curve(model.curve, obstacles.requirement, obstacles.level)
    if obstacles.requirement.mean_life and not is_vouched_for and exceeds(bounded.value, FARTHEST * later.oldest):
        return False
    return bounded.lower >= obstacles.requirement.target
