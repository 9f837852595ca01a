"""The answers to a job's questions about life, and its verdicts on requirements."""

from dataclasses import dataclass
from typing import Annotated

from reportgen.results.declared.estimates import Estimate, ModelEstimate, OptionalProse, Prediction, Prose
from reportgen.results.precision import Allowance, Precision


@dataclass(frozen=True)
class DistributionFree:
    """A nonparametric lower bound on reliability, with the units that reached the time or failed before it."""

    lower: float
    units: int
    failures: int


@dataclass(frozen=True)
class Mission:
    """Reliability at a mission or warranty time."""

    time: float
    reliability: ModelEstimate
    unreliability: ModelEstimate
    exponential: float | None
    """The reliability at a constant failure rate."""
    extrapolated: bool
    distribution_free: DistributionFree | None
    """Given where there is no fit, or the shape is assumed."""
    observed: Estimate | None
    """The nonparametric estimate. It is null beyond the data."""


@dataclass(frozen=True)
class BLife:
    """The age by which this percentage of units fail."""

    percent: float
    life: ModelEstimate
    extrapolated: bool


@dataclass(frozen=True)
class FurtherMission:
    """The conditional reliability of an aged unit over so much more time."""

    time: float
    reliability: ModelEstimate
    extrapolated: bool


@dataclass(frozen=True)
class RemainingLife:
    """What is left to a unit that has survived to this age."""

    age: float
    median: ModelEstimate
    extrapolated: bool
    missions: list[FurtherMission]


@dataclass(frozen=True)
class BreakEvenShapes:
    """The assumed shapes, below and above the job's, at which the verdict would change."""

    below: float | None
    above: float | None


@dataclass(frozen=True)
class BreakEvenAcceleration:
    """The assumed coefficient of a stress, or the factor, at which the verdict would change."""

    stress: str | None
    value: Annotated[float | None, Allowance.TURNING_VALUE]


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """A requirement with its verdict. Its figures are reliabilities or lives, as `measure` says."""

    name: str | None
    requirement: str
    measure: str
    """reliability or life."""
    target: float
    confidence: float
    verdict: Annotated[str, Allowance.VERDICT_OF_A_REQUIREMENT]
    """met, not-met or not-shown."""
    estimate: Annotated[float | None, Precision.OF_THE_ESTIMATING_MODEL]
    estimated_by: str | None
    """A model's name, or observed."""
    bound: Annotated[float | None, Allowance.BOUND_OF_A_REQUIREMENT]
    """The one-sided lower bound."""
    upper: Annotated[float | None, Allowance.BOUND_OF_A_REQUIREMENT]
    """The one-sided upper bound."""
    margin: Annotated[float | None, Allowance.MARGIN]
    """The lower bound less the target."""
    method: str
    reason: Prose
    to_settle: OptionalProse
    """What more testing would settle the verdict."""
    turning_shapes: Annotated[BreakEvenShapes | None, Precision.SEARCHED]
    turning_acceleration: list[BreakEvenAcceleration]
    doubts: list[str]
    """The codes of the warnings that keep it from being met."""
    overridden: list[str]
    """The codes of the failed checks for which accept_model answers."""


@dataclass(frozen=True)
class Forecast:
    """The further failures, or repairs, within a horizon."""

    horizon: float
    failures: Prediction
    cost: Prediction | None
    running_units: int
    new_units: float
    observed: Estimate | None
    """For a fleet, the nonparametric forecast, if the horizon lies within the observed ages."""


@dataclass(frozen=True)
class LongestWarranty:
    """The longest warranty whose returns stay under a rate."""

    max_return_rate: float
    time: Annotated[float | None, Allowance.BOUND]
    """By the upper bound on the returns."""
    estimate: float | None
    """By their estimate."""
    extrapolated: bool
    verdict: str | None
    """Whether the returns stay under the rate at the longest warranty time: met, not-met or not-shown."""


@dataclass(frozen=True)
class Replacement:
    """The age of preventive replacement with the least cost for each unit of time."""

    age: float
    cost_rate: float
    run_to_failure_cost_rate: float
    saving: float
