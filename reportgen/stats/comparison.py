"""Likelihood-ratio tests between samples: a common shape, and a common distribution."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import SIGNIFICANCE, Array, FitError
from reportgen.stats.families import WEIBULL
from reportgen.stats.lifedata import LifeData
from reportgen.stats.likelihood import LOG_SHAPE_LIMITS, Likelihood, check_estimable, maximise
from reportgen.stats.roots import solve_increasing
from reportgen.stats.terms import Terms


@dataclass(frozen=True)
class RatioTest:
    statistic: float
    df: int
    p_value: float

    @classmethod
    def of(cls, wider: float, narrower: float, df: int) -> "RatioTest":
        statistic = max(2 * (wider - narrower), 0.0)
        return cls(statistic, df, float(special.chdtrc(df, statistic)))

    @property
    def significant(self) -> bool:
        return self.p_value < SIGNIFICANCE


def pooled(samples: list[LifeData]) -> LifeData:
    start, end, count, entry = (
        np.concatenate([getattr(data, name) for data in samples]) for name in ("start", "end", "count", "entry")
    )
    return LifeData.from_rows(start, end, count, entry)


def _best(data: LifeData) -> float | None:
    try:
        check_estimable(data)
        return maximise(Terms.of(data)).loglik
    except FitError:
        return None


def _with_common_shape(samples: list[LifeData]) -> float | None:
    """The greatest log-likelihood with one shape and a scale for each. A sample with no failure adds nothing to it."""
    terms = [Terms.of(data) for data in samples if data.in_service().failures]
    binned = [Likelihood(WEIBULL, part.manageable()) for part in terms]
    pivots = [float(part.failure_times()[0][-1]) for part in terms]
    heights = [np.asarray(0.0) for _ in terms]

    def score(log_shape: Array) -> tuple[Array, Array]:
        shape = np.exp(log_shape)
        tops = []
        for at, part in enumerate(binned):
            heights[at] = part.best_height(shape, pivots[at], heights[at])
            tops.append(part.at(shape, pivots[at], heights[at]))
        return -np.sum([top.s for top in tops]), np.sum([top.hs**2 / top.hh - top.ss for top in tops]) * shape

    shape = np.exp(solve_increasing(score, 0.0, LOG_SHAPE_LIMITS, 1e-9))
    if not (terms and 0 < shape < 1e6):
        return None
    return sum(
        float(Likelihood(WEIBULL, part).at(shape, pivots[at], heights[at]).value) for at, part in enumerate(terms)
    )


def common_shape(samples: list[LifeData]) -> RatioTest | None:
    """Among the samples that have a shape of their own; None where fewer than two do."""
    own = [(data, loglik) for data in samples if (loglik := _best(data)) is not None]
    common = _with_common_shape([data for data, _ in own]) if len(own) > 1 else None
    return None if common is None else RatioTest.of(sum(loglik for _, loglik in own), common, len(own) - 1)


def common_distribution(samples: list[LifeData]) -> RatioTest | None:
    """Where some sample has no fit of its own, as with no failures, this compares scales under a common shape."""
    samples = [data for data in samples if data.in_service().units]
    together = _best(pooled(samples)) if len(samples) > 1 else None
    if together is None:
        return None
    own = [loglik for data in samples if (loglik := _best(data)) is not None]
    if len(own) == len(samples):
        return RatioTest.of(sum(own), together, 2 * (len(samples) - 1))
    common = _with_common_shape(samples)
    return None if common is None else RatioTest.of(common, together, len(samples) - 1)
