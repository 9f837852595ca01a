"""What an accelerated test says of its stresses, and whether its levels agree with the life-stress model."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.acceleration import Acceleration, Level, StressEffect, effects_of
from reportgen.analysis.questions import Questions
from reportgen.analysis.specifics import Specifics
from reportgen.analysis.tree import Analysis
from reportgen.stats.acceleration.checks import check
from reportgen.stats.acceleration.sample import AcceleratedSample
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.base import SIGNIFICANCE, Estimate, finite
from reportgen.stats.bounds.choose import choose_relation_bounds
from reportgen.stats.bounds.relation import LifeStressBounds
from reportgen.stats.codes import NoFit


def describe_acceleration(
    sample: AcceleratedSample,
    questions: Questions,
    loglik: float | None,
    assessment: Assessment,
) -> Acceleration:
    """Return the life-stress model of a test: its coefficients, its levels and the outcome of its checks.

    `loglik` is the log-likelihood of the model in use as it was fitted, or None. With an assumed acceleration, that fit
    was to the converted times, so the log-likelihood is converted back to the times on test. `sample.by` names the
    distribution that converts the times. If that is the Weibull, the checks share their 5% significance level with its
    goodness-of-fit test, `assessment`. Passing 1.0 as that test's p-value reserves its share without rejecting it.
    """
    levels = sample.levels
    checks = sample.checks
    lives = sample.levels.lives
    shares_with_the_properties = sample.by == "weibull" and assessment.p_value is not None
    together = checks.together(1.0 if shares_with_the_properties else None)
    rejected = [name for name, p_value in together.items() if p_value < SIGNIFICANCE]
    limits = (
        choose_relation_bounds(sample.studies[sample.by], questions.bounds) if sample.has_fitted_acceleration else None
    )
    if loglik is not None and not limits:
        exact = lives.exact & (lives.end > 0)
        loglik += float(lives.count[exact] @ sample.log_factors[levels.of_row[exact]])
    units = np.bincount(levels.of_row, lives.count)
    failures = np.bincount(levels.of_row, lives.count * lives.failed)
    shapes = checks.level_shapes or [np.nan] * len(levels)
    by_level = zip(levels.values.tolist(), units, failures, _factors(sample, limits, questions), shapes, strict=True)
    odd_level, singled_out = most_to_blame(sample, rejected) if rejected else (None, False)
    return Acceleration(
        _effects(sample, limits, questions),
        [
            Level(values, int(tested), int(failed), factor, finite(shape))
            for values, tested, failed, factor, shape in by_level
        ],
        levels.conditions.shares,
        loglik,
        checks.common_shape,
        checks.relation,
        rejected,
        odd_level,
        singled_out,
        sample.by,
    )


def _ends(bound: Callable[[float], np.ndarray], questions: Questions) -> list[np.ndarray]:
    """Return the lower and the upper end of the job's two-sided interval, from a function of the one-sided level."""
    return [bound((1 + side * questions.confidence) / 2) for side in (-1, 1)]


def _effects(sample: AcceleratedSample, limits: LifeStressBounds | None, questions: Questions) -> list[StressEffect]:
    """Return each stress with its coefficient, which has a confidence interval from `limits` if it was fitted."""
    conditions = sample.levels.conditions
    fitted = dict[int, Estimate]()
    if limits:
        ends = _ends(lambda level: limits.sums(np.eye(len(conditions.fitted)), level), questions)
        rows = np.array([limits.fit.coefficients, *ends]).T
        fitted = {index: Estimate(*map(finite, row)) for index, row in zip(conditions.fitted, rows, strict=True)}
    return effects_of(conditions, fitted)


def _factors(sample: AcceleratedSample, limits: LifeStressBounds | None, questions: Questions) -> list[Estimate]:
    """Return the acceleration factor of each level, with a confidence interval if `limits` says it was fitted.

    A level that is at use conditions in every fitted stress has a known factor, which both its bounds equal.
    """
    levels = sample.levels
    if limits is None:
        return [Estimate(factor) for factor in np.exp(sample.log_factors).tolist()]
    log_factors = np.tile(sample.log_factors, (3, 1))
    apart = levels.x.any(axis=1)
    log_factors[1:, apart] = levels.known[apart] + _ends(lambda level: limits.sums(-levels.x[apart], level), questions)
    with np.errstate(over="ignore"):
        return [Estimate(*map(finite, row)) for row in np.exp(log_factors).T]


def most_to_blame(sample: AcceleratedSample, rejected: list[str]) -> tuple[int | None, bool]:
    """Return the index of the level most to blame for the `rejected` checks, and whether the data single it out.

    By this project's own rule, that is the level without which the rest agree best. It is singled out if no other
    level's removal makes them agree. Where the rest are too few to disagree, the data cannot tell. The harshest level
    is then taken, because another failure mechanism usually sets in there. A level with no shape of its own takes no
    part in the test of the shapes, and cannot be to blame for that test.
    """
    agreement = {}
    for level in np.argsort(-sample.log_factors, kind="stable").tolist():
        if "shape" in rejected and np.isnan(sample.checks.level_shapes[level]):
            continue
        with contextlib.suppress(NoFit):
            rest = check(sample.without_a_level(level).studies[sample.by], calibrated=False)
            tests = [{"relation": rest.relation, "shape": rest.common_shape}[name] for name in rejected]
            if sample.levels.failures[level] or all(tests):
                agreement[level] = min((test.p_value for test in tests if test), default=np.inf)
    tested = {level: p_value for level, p_value in agreement.items() if p_value <= 1}
    if tested and max(tested.values()) >= SIGNIFICANCE:
        best = max(tested, key=tested.__getitem__)
        return best, sum(p_value >= SIGNIFICANCE for p_value in tested.values()) == 1
    untested = [level for level in agreement if level not in tested]
    return untested[0] if untested else max(tested, key=tested.__getitem__, default=None), False


@dataclass(frozen=True, kw_only=True, eq=False)
class AcceleratedSpecifics(Specifics):
    """The life-stress model of a test, and its sample as the model in use converts it."""

    acceleration: Acceleration
    sample: AcceleratedSample


def acceleration_of(analysis: Analysis) -> Acceleration:
    """Return the life-stress model of the analysis of an accelerated test."""
    return analysis.evidence.specifics_as(AcceleratedSpecifics).acceleration
