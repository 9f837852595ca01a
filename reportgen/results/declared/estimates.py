"""Estimates with their bounds, and tests. They differ in how closely another machine can repeat them."""

from dataclasses import dataclass
from typing import Annotated

from reportgen.results.precision import Allowance, MayBeZero

Prose = Annotated[str, Allowance.NOT_COMPARED]
"""A sentence for people, which any release may reword."""
OptionalProse = Annotated[str | None, Allowance.NOT_COMPARED]
LogLikelihood = Annotated[float | None, MayBeZero()]


@dataclass(frozen=True)
class Estimate:
    """A value with two-sided bounds at the job's confidence. With no value, the lower bound is one-sided."""

    value: float | None
    """The point estimate."""
    lower: float | None
    """The lower confidence limit, which is one-sided if there is no estimate."""
    upper: float | None
    """The upper confidence limit."""


@dataclass(frozen=True)
class ModelEstimate(Estimate):
    """An estimate from a model, whose bounds may come from a simulation or a search."""

    lower: Annotated[float | None, Allowance.BOUND]
    upper: Annotated[float | None, Allowance.BOUND]


@dataclass(frozen=True)
class Prediction(Estimate):
    """An expected amount, with a prediction interval that includes the uncertainty of the fit."""

    lower: Annotated[float | None, Allowance.PREDICTION_LIMIT]
    """The lower limit of the prediction interval."""
    upper: Annotated[float | None, Allowance.PREDICTION_LIMIT]
    """The upper limit of the prediction interval."""


@dataclass(frozen=True)
class Parameter(Estimate):
    """An estimate with its standard error."""

    se: float | None
    """The standard error."""


@dataclass(frozen=True)
class WeibullParameter(Parameter):
    """A parameter of the Weibull fit, with the kind of bounds that the fit names."""

    lower: Annotated[float | None, Allowance.BOUND_OF_THE_WEIBULL]
    upper: Annotated[float | None, Allowance.BOUND_OF_THE_WEIBULL]


@dataclass(frozen=True)
class CandidateParameter(Parameter):
    """A parameter of a candidate model, with bounds from the normal approximation."""

    lower: Annotated[float | None, Allowance.PARAMETER_ERROR]
    upper: Annotated[float | None, Allowance.PARAMETER_ERROR]
    se: Annotated[float | None, Allowance.PARAMETER_ERROR]


@dataclass(frozen=True)
class RatioTest:
    """A likelihood-ratio test, with its degrees of freedom."""

    statistic: Annotated[float, MayBeZero()]
    """The likelihood-ratio statistic."""
    df: int
    """The degrees of freedom."""
    p_value: float
    """The p-value."""


@dataclass(frozen=True)
class SimulatedRatioTest(RatioTest):
    """A likelihood-ratio test between levels of stress, whose p-value may be simulated."""

    p_value: Annotated[float, Allowance.P_VALUE_OF_LEVELS]
