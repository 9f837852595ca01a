"""The answers to a job's questions about life, and its verdicts on requirements."""

from dataclasses import dataclass
from typing import Annotated

from reportgen.results.declared.estimates import Estimate, ModelEstimate, OptionalProse, Prediction, Prose
from reportgen.results.precision import Allowance, Precision


@dataclass(frozen=True)
class DistributionFree:
    """A nonparametric lower bound on reliability, with the units that reached the time or failed before it."""

    lower: float
    """The one-sided lower confidence bound."""
    units: int
    """The number of units that it is based on."""
    failures: int
    """The number of those units that failed."""


@dataclass(frozen=True)
class Mission:
    """Reliability at a mission or warranty time."""

    time: float
    """The mission time or the warranty period."""
    reliability: ModelEstimate
    """The probability that a unit survives to that time."""
    unreliability: ModelEstimate
    """The probability that a unit fails by that time."""
    exponential: float | None
    """The reliability at a constant failure rate, for comparison."""
    extrapolated: bool
    """Whether the result is an extrapolation beyond the longest observed time."""
    distribution_free: DistributionFree | None
    """The nonparametric bound, which is given where there is no fit or the shape is assumed."""
    observed: Estimate | None
    """The nonparametric estimate of reliability, which is absent beyond the longest observed time."""


@dataclass(frozen=True)
class BLife:
    """The age by which this percentage of units fail."""

    percent: float
    """The cumulative percent failed, such as 10 for the B10 life."""
    life: ModelEstimate
    """The age by which that percentage of the units fail."""
    extrapolated: bool
    """Whether the result is an extrapolation beyond the longest observed time."""


@dataclass(frozen=True)
class FurtherMission:
    """The conditional reliability of an aged unit over so much more time."""

    time: float
    """The length of the further mission."""
    reliability: ModelEstimate
    """The probability that a unit of that age survives the further mission."""
    extrapolated: bool
    """Whether the result is an extrapolation beyond the longest observed time."""


@dataclass(frozen=True)
class RemainingLife:
    """What is left to a unit that has survived to this age."""

    age: float
    """The age to which the unit has survived."""
    median: ModelEstimate
    """The median remaining life."""
    extrapolated: bool
    """Whether the result is an extrapolation beyond the longest observed time."""
    missions: list[FurtherMission]
    """The conditional reliability for each mission time."""


@dataclass(frozen=True)
class BreakEvenShapes:
    """The assumed shapes, below and above the job's, at which the verdict would change."""

    below: float | None
    """The break-even value below the assumed shape."""
    above: float | None
    """The break-even value above the assumed shape."""


@dataclass(frozen=True)
class BreakEvenAcceleration:
    """The assumed coefficient of a stress, or the factor, at which the verdict would change."""

    stress: str | None
    value: Annotated[float | None, Allowance.TURNING_VALUE]


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """A requirement with its verdict. Its numbers are reliabilities, lives or failure rates, as `measure` says."""

    name: str | None
    """The name of the requirement in the job."""
    requirement: str
    """The requirement in words."""
    measure: str
    """Whether the target is a reliability, a life (which includes an MTBF) or a failure_rate."""
    unit: str | None
    """The unit in which the requirement states its time, life or failure rate."""
    target: float
    """The value that is required."""
    confidence: float
    """The one-sided confidence level of the requirement."""
    verdict: Annotated[str, Allowance.VERDICT_OF_A_REQUIREMENT]
    """The verdict: met, not-met or not-shown (not demonstrated)."""
    estimate: Annotated[float | None, Precision.OF_THE_ESTIMATING_MODEL]
    """The point estimate."""
    estimated_by: str | None
    """The model that gives the estimate, or observed for the nonparametric estimate."""
    bound: Annotated[float | None, Allowance.BOUND_OF_A_REQUIREMENT]
    """The unfavourable one-sided confidence bound, which is the lower one except for a failure rate."""
    upper: Annotated[float | None, Allowance.BOUND_OF_A_REQUIREMENT]
    """The favourable one-sided confidence bound, which is the upper one except for a failure rate."""
    margin: Annotated[float | None, Allowance.MARGIN]
    """The distance from the target to the unfavourable bound. It is positive if that bound passes."""
    method: str
    """The method of the confidence bounds."""
    reason: Prose
    """The reason for the verdict."""
    to_settle: OptionalProse
    """The further testing that would settle the verdict."""
    turning_shapes: Annotated[BreakEvenShapes | None, Precision.SEARCHED]
    """The assumed shapes at which the verdict would change."""
    turning_acceleration: list[BreakEvenAcceleration]
    """The assumed accelerations at which the verdict would change."""
    doubts: list[str]
    """The codes of the warnings that keep the requirement from being met."""
    overridden: list[str]
    """The codes of the failed checks that accept_model overrides."""


@dataclass(frozen=True)
class ConstantRate:
    """A constant failure rate, at use conditions. With no failures, each estimate has only a one-sided bound."""

    exposure: Annotated[float, Precision.SEARCHED]
    """The total time at risk of all units, such as device-hours."""
    failures: int
    """The number of failures in that time."""
    rate: ModelEstimate
    """The failures for each unit of time."""
    mtbf: ModelEstimate
    """The mean time between failures."""
    fit: ModelEstimate | None
    """The failures in a billion hours (FIT)."""
    annual: ModelEstimate | None
    """The annualised failure rate, in failures for each unit-year."""


@dataclass(frozen=True)
class PassOrFail:
    """The result of a test that each unit passes or fails."""

    reliability: Estimate
    """The probability that a unit passes. With no failures, it has only a one-sided lower bound."""


@dataclass(frozen=True)
class Forecast:
    """The further failures, or repairs, within a horizon."""

    horizon: float
    """The length of the forecast period."""
    failures: Prediction
    """The expected number of failures, claims or repairs in the period."""
    cost: Prediction | None
    """Their expected cost."""
    running_units: int
    """The number of units in service at the start of the period."""
    new_units: float
    """The number of new units that enter service in the period."""
    observed: Estimate | None
    """For a fleet, the nonparametric forecast, if the period lies within the observed ages."""
    has_its_own_model: bool
    """Whether a fleet's model of claims gives it, because of an alarm, repeat claims or a limit on usage."""


@dataclass(frozen=True)
class Spares:
    """The stock of spares that covers the demand over one lead time."""

    lead_time: float
    """The time from ordering a spare to receiving it."""
    service_level: float
    """The probability with which the stock is to cover the demand."""
    expected: float
    """The expected demand over the lead time, which includes the failures of replacements."""
    stock: int
    """The least stock that reaches the service level."""
    running_units: int
    """The number of units in service that the stock is for."""


@dataclass(frozen=True)
class LongestWarranty:
    """The longest warranty whose returns stay under a rate."""

    max_return_rate: float
    """The highest acceptable fraction of units returned."""
    time: Annotated[float | None, Allowance.BOUND]
    """The longest warranty that keeps the upper confidence bound on returns under that limit."""
    estimate: float | None
    """The longest warranty that keeps the point estimate of returns under that limit."""
    extrapolated: bool
    """Whether the result is an extrapolation beyond the longest observed time."""
    verdict: str | None
    """Whether the returns stay under the rate at the longest warranty time: met, not-met or not-shown."""


@dataclass(frozen=True)
class Replacement:
    """The age of preventive replacement with the least cost for each unit of time."""

    age: float
    """The replacement age with the lowest cost."""
    cost_rate: float
    """The cost for each unit of time, with replacement at that age."""
    run_to_failure_cost_rate: float
    """The cost for each unit of time, with replacement only at failure."""
    saving: float
    """The fraction of the cost that planned replacement saves."""
    running_units: int
    """The number of units in service."""
    overdue_units: int
    """The number of those units that are already past the replacement age."""
