"""Likelihood-ratio checks of an accelerated test: one shape for all stress levels, and the life-stress model.

Each statistic is twice a difference of maximum log-likelihoods. The first compares a separate fit at each level with a
common shape and a free scale at each level (ReliaSoft's accelerated testing reference, "Common Shape Parameter
Likelihood Ratio Test"). The second compares those free scales with the life-stress model. The bootstrap p-values and
the sharing of false alarms are this project's own, and `benchmarks/accelerated.py` measures them.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from reportgen.stats.base import Array, as_one_of
from reportgen.stats.comparison import RatioTest
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.stress.fit import SHAPE
from reportgen.stats.stress.levels import failures_in, has_two_times
from reportgen.stats.stress.regression import Point, Regression, each_part
from reportgen.stats.stress.study import MOST_TO_SIMULATE, ROUGHLY, StressStudy

MOST_TESTED = 30
"""The checks are not made with more stress levels than this."""
_SHARES = {"properties": 2, "relation": 2, "shape": 1}
"""Each check's share of the false alarms. The life-stress model carries the extrapolation, so it outweighs the shape.
"""


@dataclass(frozen=True)
class Checks:
    """The two likelihood-ratio checks of an accelerated test. Each is None if too few stress levels have failures.

    `common_shape` tests that all levels have one shape. `relation` tests the life-stress model against a free scale at
    each level. `level_shapes` has each level's own shape, or NaN.
    """

    common_shape: RatioTest | None = None
    relation: RatioTest | None = None
    level_shapes: tuple[float, ...] = ()

    def together(self, of_the_properties: float | None) -> dict[str, float]:
        """Return the p-value of each check that could be made, adjusted for the others by a weighted Šidák rule.

        `of_the_properties` is the p-value of the Weibull's goodness-of-fit test, or None if there is none. It joins the
        checks under the key "properties". The false alarms are shared 2 : 2 : 1 among "properties", "relation" and
        "shape". A check with the fraction s of the shares gets 1 − (1 − p)^(1/s).
        """
        tests = {"relation": self.relation, "shape": self.common_shape}
        p_values = {name: test.p_value for name, test in tests.items() if test}
        if of_the_properties is not None:
            p_values["properties"] = of_the_properties
        total = sum(_SHARES[name] for name in p_values)
        return {name: as_one_of(total / _SHARES[name], p_value) for name, p_value in p_values.items()}


def check(study: StressStudy, calibrated: bool = True) -> Checks:
    """Return the checks of the common shape and of the life-stress model.

    With `calibrated` and at most 1,000 failures, a p-value is the rank of the real sample among simulated ones. Their
    degrees of freedom vary with the levels that have failures, so the samples are ranked by their chi-square p-values.

    Otherwise the chi-square p-value stands. `study` is the accelerated test's fit and simulation. No check is made with
    one stress level, or with more than 30. If too few levels have failures to test the life-stress model, the levels
    with no failure can still reject it, but cannot confirm it.
    """
    fit = study.fit
    if not 1 < len(study.levels) <= MOST_TESTED:
        return Checks()
    (statistics,), (freedom,), (shapes,) = _statistics(fit.regression, fit.mle, 1e-13)
    tests = [
        RatioTest.of(float(statistic) / 2, 0, int(df)) if df > 0 else None
        for statistic, df in zip(statistics, freedom, strict=True)
    ]
    of_missing_failures = _test_of_missing_failures(float(statistics[1]))
    if calibrated and any(tests) and study.levels.failures.sum() <= MOST_TO_SIMULATE and len(study.simulated.mle.theta):
        statistics, freedom, _ = _statistics(study.simulated.regression, study.simulated.mle, ROUGHLY)
        for index, test in enumerate(tests):
            tested = freedom[:, index] > 0
            others = special.chdtrc(freedom[tested, index], np.maximum(statistics[tested, index], 0))
            tests[index] = test and replace(
                test, p_value=float((1 + np.sum(others <= test.p_value)) / (1 + others.size))
            )
    return Checks(tests[0], tests[1] or of_missing_failures, tuple(shapes.tolist()))


def _test_of_missing_failures(statistic: float) -> RatioTest | None:
    """Return the test of the life-stress model by the levels with no failure, but only if it rejects the model.

    If those levels have a share q of the exposure, all r failures avoid them with probability (1 − q)^r. For a known
    shape that is exp(−statistic / 2), the chi-square tail with 2 degrees of freedom. Passing confirms nothing.
    """
    test = RatioTest.of(statistic / 2, 0, 2)
    return test if test.significant else None


def _statistics(regression: Regression, mle: Point, tolerance: float) -> tuple[Array, Array, Array]:
    """Return, for each sample, the two statistics, their degrees of freedom, and each level's own shape.

    A fixed shape is not tested here. That is left to the goodness-of-fit test of the converted data.
    """
    terms = regression.terms
    samples, size = terms.exact.shape[:2]
    has_failures = failures_in(terms) > 0
    has_shape = has_two_times(terms)
    axes = np.eye(size + 1)
    start = np.column_stack([mle.theta @ regression.heights.T, mle.theta[:, SHAPE]])
    own_scales = replace(regression, heights=axes[:-1], shapes=axes[[-1] * size])
    can_be_tested = np.logical_or(has_shape.any(axis=1), regression.shape_is_fixed)
    free = replace(own_scales, counted=has_failures & can_be_tested[:, None]).maximise(start, None, tolerance)
    common = replace(own_scales, counted=has_shape).maximise(free.theta, None, tolerance)

    apart = Terms(*(part[has_shape][:, None] for part in each_part(terms)))
    start = np.stack(np.broadcast_arrays(common.theta[:, :-1], common.theta[:, -1:]), axis=-1)[has_shape]
    logliks = np.zeros((samples, size))
    shapes = np.full((samples, size), np.nan)
    if has_shape.any():
        alone = Regression(regression.family, apart, np.eye(2)[:1], np.eye(2)[1:]).maximise(start, None, tolerance)
        logliks[has_shape], shapes[has_shape] = alone.loglik, alone.theta[:, SHAPE]

    of_the_relation = np.where(can_be_tested, free.loglik - mle.loglik, 0)
    statistics = 2 * np.column_stack([logliks.sum(axis=1) - common.loglik, of_the_relation])
    spare_levels = np.where(can_be_tested, has_failures.sum(axis=1) - (mle.theta.shape[1] - 1), 0)
    spare_shapes = np.where(regression.shape_is_fixed, 0, has_shape.sum(axis=1) - 1)
    return statistics, np.column_stack([spare_shapes, spare_levels]), shapes
