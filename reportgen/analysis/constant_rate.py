"""A constant failure rate, as FIT, MTBF and annualised failure rate, and whether life data contradict it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from reportgen.analysis.choice import Choice
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.analysis.weibull import estimate_weibull
from reportgen.stats.base import Estimate, finite
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.comparison import RatioTest
from reportgen.stats.curve import Curve
from reportgen.stats.models.candidates import Candidate
from reportgen.stats.planning.demonstration import exposure_needed

CONSTANT_RATE = "constant-rate"
"""These are the grounds of a verdict on a failure rate or an MTBF."""
_STEEP_RISE = 2
"""A late failure rate of more than this many times the average contradicts a constant rate."""


@dataclass(frozen=True)
class ConstantRate:
    """The `failures` in a total time at risk, the `exposure`, with their `rate` for each unit of time."""

    exposure: float
    failures: int
    rate: Estimate
    """With no failures, this has only an upper bound, which is one-sided."""
    per_billion_hours: float | None
    """How much of the data's unit goes into 10⁹ hours, if that is known."""
    per_year: float | None

    @classmethod
    def of(cls, curve: Curve, exposure: float, failures: int, questions: Questions) -> Self:
        """Return the rate of an exponential `curve`, with its confidence interval."""
        value, lower, upper = (finite(each) or None for each in curve.hazards([1.0], questions.confidence)[:, 0])
        return cls(exposure, failures, Estimate(value, lower, upper), questions.per_billion_hours, questions.per_year)

    @property
    def mtbf(self) -> Estimate:
        """Return the mean time between failures, which is the reciprocal of the rate."""
        return Estimate(*(each and 1 / each for each in (self.rate.value, self.rate.upper, self.rate.lower)))

    @property
    def fit(self) -> Estimate | None:
        """Return the failures in 10⁹ hours, or None if the unit does not convert to hours."""
        return self._in(self.per_billion_hours)

    @property
    def annual(self) -> Estimate | None:
        """Return the failures of one unit in a year, or None if the amount of use in a year is unknown."""
        return self._in(self.per_year)

    def _in(self, time: float | None) -> Estimate | None:
        rate = self.rate
        return Estimate(*(each and each * time for each in (rate.value, rate.lower, rate.upper))) if time else None

    def exposure_lacking(self, mtbf: float, level: float) -> float:
        """Return the further exposure, with no further failure, that would demonstrate an MTBF at this confidence."""
        return exposure_needed(mtbf, level, self.failures) - self.exposure


def _exponential(evidence: Evidence) -> Candidate | None:
    """Return the fitted exponential, which an accelerated test does not rank unless the job names it."""
    assert evidence.ranking is not None
    try:
        return evidence.candidate("exponential") or evidence.ranking.context.exponential()
    except NoFit:
        return None


def at_a_constant_rate(evidence: Evidence, questions: Questions) -> Evidence:
    """Return the evidence with the exponential as its model, or with none if the exponential cannot be fitted."""
    assert evidence.ranking is not None
    if candidate := _exponential(evidence):
        return replace(evidence, choice=Choice(candidate.model))
    asked = replace(questions, model="exponential", assumed_shape=None, method="mle")
    model = None if evidence.ranking.context.data.failures else estimate_weibull(evidence.ranking.context, asked).model
    return replace(evidence, choice=Choice(model))


def constant_rate_of(evidence: Evidence, questions: Questions) -> ConstantRate | None:
    """Return the constant failure rate of life data, if their model is the exponential or a requirement is a rate.

    Interval-censored data do not give the total time at risk, so there it is the failures divided by the fitted rate.
    """
    is_exponential = evidence.model_name == "exponential" or questions.assumed_shape == 1
    if evidence.ranking is None or not (is_exponential or questions.asks_for_a_rate):
        return None
    if (model := at_a_constant_rate(evidence, questions).model) is None:
        return None
    lives = evidence.ranking.context.sample.lives.in_service()
    exposure = lives.time_at_risk
    if lives.failures:
        exposure = lives.failures / float(model.working.hazard(np.ones(1))[0])
    return ConstantRate.of(model.working, exposure, lives.failures, questions)


def doubt_of_a_constant_rate(evidence: Evidence, questions: Questions) -> Doubt | None:
    """Return the doubt that the failure rate rises or falls with age, if the job or the data say so.

    The data say so if the likelihood-ratio test prefers the Weibull. By this project's own rule they also do if another
    model replaces the Weibull, and its rate in the last tenth of the observed ages is over twice its average.
    """
    if (questions.assumed_shape or 1) > 1:
        return Doubt.of("rate-rises", shape=questions.assumed_shape, p_value=None)
    weibull, exponential = evidence.candidate("weibull"), _exponential(evidence)
    test = RatioTest.of(weibull.loglik, exponential.loglik, 1) if weibull and exponential else None
    shape = weibull.parameters["shape"].value if weibull and test and test.significant else None
    if test and shape and shape > 1:
        return Doubt.of("rate-rises", shape=shape, p_value=test.p_value)
    if evidence.weibull_is_rejected and (model := evidence.trusted_model) and evidence.oldest:
        earlier, last = model.working.hazard(evidence.oldest * np.array([0.9, 1]))
        if (last - earlier) / 0.1 > _STEEP_RISE * last:
            return Doubt.of("rate-rises", shape=None, p_value=None)
    return Doubt.of("rate-falls", shape=shape, p_value=test.p_value) if test and shape else None
