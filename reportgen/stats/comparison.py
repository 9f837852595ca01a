"""Likelihood-ratio tests of whether several samples share a Weibull shape, or a whole distribution.

Each statistic is 2(ln L_separate − ln L_common). It is referred to the chi-square distribution, with one degree of
freedom for each parameter that the common model saves. Source: ReliaSoft's accelerated testing reference, "Common Shape
Parameter Likelihood Ratio Test". The rules for samples with too few failures are this project's own, and
`benchmarks/promise.py` measures the risk of verdicts on groups.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from reportgen.stats.base import SIGNIFICANCE, Array
from reportgen.stats.codes import NoFit
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.likelihood.line import LOG_SHAPE_LIMITS, Likelihood, LineFit, maximise
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.numerics.roots import solve_increasing

_ENOUGH_FAILURES = 5

Fits: TypeAlias = Mapping[LifeData, float]


@dataclass(frozen=True)
class RatioTest:
    """The result of a likelihood-ratio test: its statistic, degrees of freedom and p-value."""

    statistic: float
    df: int
    p_value: float

    @classmethod
    def of(cls, wider: float, narrower: float, df: int) -> "RatioTest":
        """Return the chi-square test of 2(wider − narrower), from the maximum log-likelihoods of two nested models."""
        statistic = max(2 * (wider - narrower), 0.0)
        return cls(statistic, df, float(special.chdtrc(df, statistic)))

    @property
    def significant(self) -> bool:
        """Return whether the test rejects the narrower model at the 5% level."""
        return self.p_value < SIGNIFICANCE


def pooled(samples: list[LifeData]) -> LifeData:
    """Return the rows of all the samples as one sample, without their labels."""
    start, end, count, entry = (
        np.concatenate([getattr(data, name) for data in samples]) for name in ("start", "end", "count", "entry")
    )
    return LifeData.from_rows(start, end, count, entry)


def _max_loglik(data: LifeData) -> float | None:
    """Return the maximum log-likelihood of a two-parameter Weibull, or None if it has no fit."""
    try:
        return LineFit.of(data).mle.loglik
    except NoFit:
        return None


def separate_fits(samples: list[LifeData]) -> Fits:
    """Return the maximum log-likelihood of each sample that has a Weibull fit of its own."""
    return {data: loglik for data in samples if (loglik := _max_loglik(data)) is not None}


def _with_common_shape(samples: list[LifeData]) -> float | None:
    """Return the maximum log-likelihood with one shape and a scale for each sample, or None if there is no maximum.

    A sample with no failure adds nothing to the log-likelihood.
    """
    terms = [Terms.of(data) for data in samples if data.in_service().failures]
    binned = [Likelihood(WEIBULL, part.manageable()) for part in terms]
    pivots = [float(part.failure_times()[0][-1]) for part in terms]
    heights = [np.asarray(0.0) for _ in terms]

    def score(log_shape: Array) -> tuple[Array, Array]:
        shape = np.exp(log_shape)
        surfaces = []
        for index, part in enumerate(binned):
            heights[index] = part.best_height(shape, pivots[index], heights[index])
            surfaces.append(part.at(shape, pivots[index], heights[index]))
        return -np.sum([surface.s for surface in surfaces]), np.sum(
            [surface.hs**2 / surface.hh - surface.ss for surface in surfaces]
        ) * shape

    shape = np.exp(solve_increasing(score, 0.0, LOG_SHAPE_LIMITS, 1e-9))
    if not (terms and 0 < shape < 1e6):
        return None
    return sum(
        float(Likelihood(WEIBULL, part).at(shape, pivots[index], heights[index]).value)
        for index, part in enumerate(terms)
    )


def common_shape(samples: list[LifeData], fits: Fits | None = None) -> RatioTest | None:
    """Return the test that the samples share one shape, with k − 1 degrees of freedom for k samples.

    Only samples that have a Weibull fit of their own take part. The result is None if fewer than two do. `fits` are
    their `separate_fits`, if the caller has them.
    """
    fits = separate_fits(samples) if fits is None else fits
    fitted = [data for data in samples if data in fits]
    common = _with_common_shape(fitted) if len(fitted) > 1 else None
    return None if common is None else RatioTest.of(sum(fits[data] for data in fitted), common, len(fitted) - 1)


def common_distribution(
    samples: list[LifeData], assumed_shape: float | None = None, fits: Fits | None = None
) -> RatioTest | None:
    """Return the test that the samples share one distribution, or None if no test is possible.

    A sample with hardly a failure says little, and must not hide a difference between the others. So if the test of all
    samples finds no difference, it is repeated on those that have a fit, and then on those with at least five failures.
    The first significant test is returned, or else the test of all samples.

    The distribution includes the fraction dead on arrival. `assumed_shape` is used only where the shape cannot be
    estimated: the scales are then compared under that Weibull shape, or under a shape of 1 if it is None.
    `fits` are the samples' `separate_fits`, if the caller has them.
    """
    fits = separate_fits(samples) if fits is None else fits
    test_of_all = _among(samples, assumed_shape, fits)
    if test_of_all and test_of_all.significant:
        return test_of_all
    fitted = [data for data in samples if data in fits]
    for subset in fitted, [data for data in fitted if data.in_service().failures >= _ENOUGH_FAILURES]:
        if 1 < len(subset) < len(samples) and (test := _among(subset, assumed_shape, fits)) and test.significant:
            return test
    return test_of_all


def _among(samples: list[LifeData], assumed_shape: float | None, fits: Fits) -> RatioTest | None:
    """Return the joint test of equal life in service and equal fractions dead on arrival.

    The two likelihoods multiply, so their statistics add, and so do their degrees of freedom.
    """
    working = [data for data in samples if data.in_service().units]
    tests = [test for test in (_common_lives(working, assumed_shape, fits), _common_share_dead(samples)) if test]
    return RatioTest.of(sum(test.statistic for test in tests) / 2, 0, sum(test.df for test in tests)) if tests else None


def _common_share_dead(samples: list[LifeData]) -> RatioTest | None:
    """Return the binomial likelihood-ratio test that all samples have the same fraction dead on arrival."""
    counts = np.array([(data.dead_on_arrival, data.units_from_new) for data in samples])
    dead, units = counts[counts[:, 1] > 0].T

    def loglik(share: Array) -> float:
        return float(np.sum(special.xlogy(dead, share) + special.xlog1py(units - dead, -share)))

    if not dead.any() or dead.size < 2:
        return None
    return RatioTest.of(loglik(dead / units), loglik(dead.sum() / units.sum()), dead.size - 1)


def _common_lives(samples: list[LifeData], assumed_shape: float | None, fits: Fits) -> RatioTest | None:
    """Return the test that the units in service have the same Weibull distribution in every sample.

    If a sample has no fit of its own, as when it has no failures, only the scales are compared, under a common shape.
    """
    if len(samples) < 2:
        return None
    together = _max_loglik(pooled(samples))
    if together is None:
        return _common_scale(samples, assumed_shape or 1.0)
    separate = [fits[data] for data in samples if data in fits]
    if len(separate) == len(samples):
        return RatioTest.of(sum(separate), together, 2 * (len(samples) - 1))
    common = _with_common_shape(samples)
    if common is None or not np.isfinite(common):
        return _common_scale(samples, assumed_shape or 1.0)
    return RatioTest.of(common, together, len(samples) - 1)


def _common_scale(samples: list[LifeData], shape: float) -> RatioTest | None:
    """Return the test of equal scales under a fixed shape.

    For units that were inspected once, all at one age, this is the binomial test whatever the shape.
    """

    def max_loglik(data: LifeData) -> float:
        data = data.in_service()
        if not (data.failures and (data.start > data.entry).any()):
            return 0.0  # Its likelihood nears 1 as the scale grows, or shrinks, without limit.
        return maximise(Terms.of(data), fixed_shape=shape).loglik

    if not any(data.in_service().failures for data in samples):
        return None
    try:
        return RatioTest.of(sum(map(max_loglik, samples)), max_loglik(pooled(samples)), len(samples) - 1)
    except NoFit:
        return None
