"""The one-sided confidence bounds that a requirement is judged on, from a model or nonparametric."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.job.decisions import Requirement
from reportgen.stats.base import Array
from reportgen.stats.bounds.series import NewUnits
from reportgen.stats.codes import NoFit
from reportgen.stats.curve import Curve
from reportgen.stats.data.observed import Observed
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.models.measures import mean_life, mean_value

NONPARAMETRIC = "distribution-free"
_MOST_STEPS = 200


@dataclass(frozen=True)
class Bounded:
    """An estimate and its one-sided bounds, in the requirement's own terms: a reliability, or a life.

    `method` names the kind of confidence bounds. Where the records can be interpreted in several ways, as when the
    times may have been rounded up or down, the bounds are the outermost.
    """

    method: str
    value: float
    lower: float
    upper: float
    read_as: str | None = None
    """The code of the doubt whose interpretation of the records gave the lower bound, or else the upper bound."""
    turned_by: tuple[str, ...] = ()
    """The doubt codes of the interpretations that miss the target, where another interpretation reaches it."""


def by_model(model: LifeModel, sample: Sample | None, requirement: Requirement, level: float) -> Bounded:
    """Return a model's estimate for a requirement, with confidence bounds that are each one-sided at `level`.

    Records can have several interpretations: coarse times may have been rounded up or down, for example. The model has
    one of its `verdict_curves` for each, and the bounds are the widest over them all. NoFit is raised if the model
    cannot be fitted to one of them. `sample` is None for a Weibull that the job gives, which has a single curve.
    """
    by_reading = [from_curve(curve, requirement, level) for curve in model.verdict_curves]
    return _least_favourable(by_reading, sample, requirement) if sample else by_reading[0]


def shows(model: LifeModel, requirement: Requirement, level: float) -> bool:
    """Return whether the model's lower bound, one-sided at `level`, reaches the requirement's target.

    It must do so under every interpretation of the records, such as each way in which coarse times may have been
    rounded. `requirement.hazard` is the greatest −ln R allowed at its time, which covers a B-life too. This is quicker
    than finding the bounds with `by_model`. The result is False if the model cannot be fitted.
    """
    times = np.array([requirement.time])

    def reaches(curve: Curve) -> bool:
        """Return whether this curve's lower confidence bound reaches the target."""
        if requirement.mean_life:
            return bool(mean_life(curve, level)[1] >= requirement.target)
        return bool(
            curve.hazard(times)[0] <= requirement.hazard and curve.hazard_bound(times, level)[0] <= requirement.hazard
        )

    try:
        return all(map(reaches, model.verdict_curves))
    except NoFit:
        return False


def nonparametric_bounds(sample: Sample, requirement: Requirement, level: float) -> Bounded:
    """Return the nonparametric estimate for a requirement, with bounds that are each one-sided at `level`.

    The bounds are the widest over the sample's `readings`. Those are the possible interpretations of its records, such
    as each way in which coarse times may have been rounded.
    """
    by_reading = [from_units(reading.observed, requirement, level) for _, reading in sample.readings]
    return _least_favourable(by_reading, sample, requirement)


def _least_favourable(by_reading: Sequence[Bounded], sample: Sample, requirement: Requirement) -> Bounded:
    """Return the lowest lower bound and the highest upper bound, with the estimate from the data as recorded.

    `by_reading` has one entry for each of `sample.readings`, which are the possible interpretations of the records. The
    result also names the interpretations that are responsible.
    """
    lowers = [np.nan_to_num(bounded.lower) for bounded in by_reading]
    codes = [code for code, _ in sample.readings]
    worst = int(np.argmin(lowers))
    target = requirement.target
    missing = [code for code, lower in zip(codes, lowers, strict=True) if code and lower < target <= max(lowers)]
    widest = max(range(len(by_reading)), key=lambda index: by_reading[index].upper)
    upper = by_reading[widest].upper
    read_as = codes[worst] or codes[widest]
    return Bounded(
        by_reading[worst].method,
        by_reading[0].value,
        by_reading[worst].lower,
        upper,
        read_as,
        tuple(dict.fromkeys(missing)),
    )


def from_curve(curve: Curve, requirement: Requirement, level: float) -> Bounded:
    """Return one curve's estimate and one-sided bounds for the mean life, B-life or reliability that is required.

    `level` is the confidence of each bound, such as 0.95. `requirement.hazard` is the −ln R at which a B-life falls.
    For a failure rate or an MTBF, the curve must be an exponential, and the values are MTBFs.
    """
    if requirement.is_a_rate:  # Units that were dead on arrival never ran, so they are no part of a rate.
        working = curve.working if isinstance(curve, NewUnits) else curve
        time = np.ones(1)
        rates = working.hazard(time), working.hazard_bound(time, level), working.hazard_bound(time, 1 - level)
        with np.errstate(divide="ignore"):
            values = 1 / np.concatenate(rates)
    elif requirement.mean_life:
        values = mean_life(curve, level)
    elif requirement.b_life:
        hazard = np.array([requirement.hazard])
        lives = curve.life(hazard), curve.life_bound(hazard, 1 - level), curve.life_bound(hazard, level)
        values = np.concatenate(lives)
    else:
        time = np.array([requirement.time])
        hazards = curve.hazard(time), curve.hazard_bound(time, level), curve.hazard_bound(time, 1 - level)
        values = np.exp(-np.concatenate(hazards))
    return Bounded(curve.bounds_name, *values.tolist())


def value_on(curve: Curve, requirement: Requirement) -> float:
    """Return a curve's point estimate of the quantity that is required. It is quick, as no bound is searched for."""
    if requirement.mean_life:
        return mean_value(curve)
    if requirement.b_life:
        return float(curve.life(np.array([requirement.hazard]))[0])
    return math.exp(-curve.hazard(np.array([requirement.time]))[0])


def from_units(observed: Observed, requirement: Requirement, level: float) -> Bounded:
    """Return the estimate and bounds for a requirement from `observed`, a sample's nonparametric reliability.

    Each bound is one-sided at `level`. A mean life gets only a lower bound, which is the area under the lower bound on
    reliability. A missing estimate is NaN.
    """
    if requirement.reliability:
        time = requirement.time
        value = observed.value(requirement.time)
        value = math.nan if value is None else value
        return Bounded(NONPARAMETRIC, value, observed.lower(time, level), observed.upper(time, level))
    if requirement.mean_life:  # The area under the lower bound, as if every unit failed where the data end.
        ages = _steps(observed)
        ages = ages[np.unique(np.linspace(0, ages.size - 1, _MOST_STEPS).astype(int))] if ages.size else ages
        area = float(np.diff(ages, prepend=0) @ [observed.lower(age, level) for age in ages])
        return Bounded(NONPARAMETRIC, math.nan, area, math.inf)
    wanted = math.exp(-requirement.hazard)
    life = observed.life(wanted)
    # These bounds are ages on record, so one may equal the target but for the arithmetic that derived it.
    lower, upper = (
        requirement.target if math.isclose(age, requirement.target, rel_tol=1e-12) else age
        for age in life_bounds(observed, wanted, level)
    )
    return Bounded(NONPARAMETRIC, math.nan if life is None else life, lower, upper)


def life_bounds(observed: Observed, wanted: float, level: float) -> tuple[float, float]:
    """Return the nonparametric lower and upper bounds on the age at which the reliability falls to `wanted`.

    Each bound is one-sided at `level`. The lower is 0, and the upper infinite, where the data set no limit.
    """
    ages = _steps(observed)
    shown = bisect.bisect(ages, False, key=lambda age: observed.lower(age, level) < wanted)
    allowed = bisect.bisect(ages, False, key=lambda age: observed.upper(age, level) < wanted)
    upper = 0.0 if observed.upper(0.0, level) < wanted else float(np.append(ages, np.inf)[allowed])
    return float(np.append(0, ages)[shown]), upper


def _steps(observed: Observed) -> Array:
    """Return the positive ages, in order, at which the nonparametric bounds on reliability can change.

    Both bounds fall in steps at the ages in the data. The step of a failure comes just before its age.
    """
    lives = observed.data
    ages = np.unique(np.concatenate([lives.start, lives.last_seen, lives.start[lives.failed] * (1 - 1e-9)]))
    return np.asarray(ages[ages > 0])
