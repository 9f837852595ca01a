"""The fitted models, and the tests of them."""

from dataclasses import dataclass
from typing import Annotated

from reportgen.results.declared.estimates import (
    CandidateParameter,
    LogLikelihood,
    OptionalProse,
    Prose,
    WeibullParameter,
)
from reportgen.results.precision import Allowance, MayBeZero

SimulatedPValue = Annotated[float | None, Allowance.SIMULATED_P_VALUE]
TestVerdict = Annotated[str, Allowance.VERDICT_OF_A_TEST]


@dataclass(frozen=True)
class Summary:
    """Descriptive statistics of the failed units alone."""

    mean: float
    median: float
    sd: float | None
    min: float
    max: float
    q1: float
    q3: float


@dataclass(frozen=True)
class WeibullFit:
    """The two-parameter Weibull."""

    method: str
    """mle, rry, rrx, weibayes or given."""
    bounds: str | None
    """conditional, calibrated, likelihood, fisher, chi-square or integrated."""
    shape: WeibullParameter
    """The shape β."""
    scale: WeibullParameter
    """The characteristic life α, also written η."""
    loglik: LogLikelihood
    """With the density on the time scale."""
    aic: LogLikelihood
    """Akaike's information criterion."""
    confidence: float
    """The level of the parameters' confidence intervals."""


@dataclass(frozen=True)
class Distribution:
    """The moments of the Weibull, and what its shape says of the failure rate."""

    mean: float
    median: float
    mode: float
    variance: float
    sd: float
    skewness: Annotated[float, MayBeZero()]
    regime: str
    """early-failures, random, wear-out or cannot-tell."""


@dataclass(frozen=True)
class Check:
    """A statistic by which a property is judged, with the range that true Weibull samples give."""

    name: str
    value: float
    lower: Annotated[float | None, Allowance.SIMULATED_RANGE]
    upper: Annotated[float | None, Allowance.SIMULATED_RANGE]
    p_value: SimulatedPValue


@dataclass(frozen=True)
class Property:
    """One of the seven properties of the START sheet."""

    number: int
    """The number of the property, from 1 to 7."""
    verdict: Annotated[str, Allowance.VERDICT_OF_A_PROPERTY]
    """The verdict: holds, fails or not-applicable."""
    p_value: SimulatedPValue
    """The p-value, from a parametric bootstrap."""
    figures: Annotated[dict[str, float | None], MayBeZero("intercept")]
    """The sheet's own figures, by name."""
    checks: Annotated[list[Check], MayBeZero()]
    reason: OptionalProse
    """The reason why the property does not apply."""


@dataclass(frozen=True)
class GoodnessOfFit:
    """A classical goodness-of-fit test of the Weibull."""

    name: str
    statistic: Annotated[float, MayBeZero()]
    p_value: SimulatedPValue


@dataclass(frozen=True)
class Assessment:
    """The test of the Weibull as a whole, and by its seven properties."""

    verdict: TestVerdict
    """The verdict: consistent, rejected or inconclusive."""
    p_value: SimulatedPValue
    """The p-value, from a parametric bootstrap."""
    properties: list[Property]
    """The checks of the seven properties."""
    tests: list[GoodnessOfFit]
    """The classical goodness-of-fit tests."""
    reason: OptionalProse
    """Why the test is inconclusive."""
    simulations: int
    """The number of simulated samples."""
    subsample: int | None
    """The number of failures that were judged, where the sample is too large to use whole."""


@dataclass(frozen=True)
class ModelTest:
    """The goodness-of-fit test of the model in use."""

    verdict: TestVerdict
    """The verdict: consistent, rejected or inconclusive."""
    p_value: SimulatedPValue
    """The p-value, from a parametric bootstrap."""
    simulations: int
    """The number of simulated samples."""
    reason: OptionalProse
    """The reason why the test is inconclusive."""


@dataclass(frozen=True)
class CandidateMission:
    """A candidate model's reliability at a mission time."""

    time: float
    reliability: float


@dataclass(frozen=True)
class Candidate:
    """A model that was fitted for comparison."""

    name: str
    """The name of the model."""
    loglik: LogLikelihood
    """The maximum log-likelihood."""
    aic: LogLikelihood
    """Akaike's information criterion, which is lowest for the best fit."""
    parameters: Annotated[dict[str, CandidateParameter], MayBeZero("mu")]
    """The estimate of each parameter, by its name."""
    better: bool
    """Whether the model fits clearly better than the two-parameter Weibull."""
    missions: list[CandidateMission]
    """The model's reliability at each mission time."""
    other_maxima: list[float]
    """The log-likelihoods of other good solutions."""
    method: str
    """The estimation method: mle (maximum likelihood) or spacings."""


@dataclass(frozen=True)
class UnfittedModel:
    """A model that has no estimate from these data."""

    name: str
    reason: Prose


@dataclass(frozen=True)
class Caution:
    """A warning. Its code is stable, and docs/results.md lists them."""

    code: str
    """The stable code of the warning."""
    message: Prose
    """The warning in words."""
