"""The results of a job, and of each data set, group and failure mode in it."""

import datetime
from dataclasses import dataclass, field
from typing import Annotated

from reportgen.results.declared.answers import (
    BLife,
    ConstantRate,
    Forecast,
    LongestWarranty,
    Mission,
    PassOrFail,
    RemainingLife,
    Replacement,
    Requirement,
    Spares,
)
from reportgen.results.declared.degradation import Degradation
from reportgen.results.declared.estimates import LogLikelihood, ModelEstimate, Prose, RatioTest, SimulatedRatioTest
from reportgen.results.declared.evidence import (
    Assessment,
    Candidate,
    Caution,
    Distribution,
    ModelTest,
    Summary,
    UnfittedModel,
    WeibullFit,
)
from reportgen.results.declared.repairs import Growth, Repairs
from reportgen.results.declared.sources import Fleet, Source
from reportgen.results.declared.stresses import Stress, StressLevel
from reportgen.results.declared.system import System
from reportgen.results.declared.warranty import Cause, Cohort, Factor, MonthAhead, Reserve, Returns, Spend, Usage
from reportgen.results.precision import Allowance, MayBeZero, Precision

FORMAT = 1
_IN_USE = Precision.OF_THE_MODEL_IN_USE


@dataclass(frozen=True)
class Member:
    """A data set or group that is compared."""

    name: str
    b10: ModelEstimate | None


@dataclass(frozen=True)
class EqualReliability:
    """The test of equal reliability at one time."""

    time: float
    """The mission time or the warranty period."""
    p_value: Annotated[float | None, Allowance.P_VALUE_OF_BOUNDS]
    """The p-value, which is absent if a member has no confidence bounds on its reliability."""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Data sets or groups, tested against each other."""

    members: Annotated[list[Member], Precision.SEARCHED]
    """The data sets or groups that are compared."""
    common_shape: RatioTest | None
    """The test of a common Weibull shape."""
    common_distribution: RatioTest | None
    """The test of a common distribution."""
    differ: bool
    """Whether the members differ significantly."""
    outlasts: Annotated[ModelEstimate | None, Precision.SEARCHED]
    """For two members, the probability that a unit of the first outlasts a unit of the second."""
    b10_ratio: Annotated[ModelEstimate | None, Precision.SEARCHED]
    """For two members, the B10 life of the first divided by that of the second."""
    extrapolated: bool
    """Whether the probability of outlasting depends on ages beyond the data."""
    missions: list[EqualReliability]
    """The test of equal reliability at each mission time."""
    warranties: list[EqualReliability]
    """The test of equal reliability at the end of each warranty period."""


@dataclass(frozen=True, kw_only=True)
class Acceleration:
    """The life-stress model of an accelerated test. All other results are at use conditions."""

    stresses: list[Stress]
    """Each stress, with its coefficient."""
    levels: list[StressLevel]
    """Each stress level, with its acceleration factor."""
    loglik: LogLikelihood
    """Of the model in use, and the lives as tested."""
    common_shape: SimulatedRatioTest | None
    """The test of one shape for all the levels."""
    relation_test: SimulatedRatioTest | None
    """The test of the life-stress model."""
    rejected: list[str]
    """Which of shape and relation the data reject."""
    odd_level: int | None
    """The index of the level that breaks the model."""
    without: "WithoutALevel | None"
    """The main results without the level that breaks the model."""


@dataclass(frozen=True, kw_only=True)
class WithoutALevel:
    """The main results of an accelerated test without its odd level."""

    acceleration: Acceleration | None
    model: str | None
    bounds: str | None
    fit: WeibullFit | None
    assessment: Assessment | None
    missions: Annotated[list[Mission], _IN_USE]
    warranties: Annotated[list[Mission], _IN_USE]
    b_lives: Annotated[list[BLife], _IN_USE]
    b10: Annotated[ModelEstimate | None, _IN_USE]
    mean_life: Annotated[ModelEstimate | None, _IN_USE]


@dataclass(frozen=True, kw_only=True)
class BetterModel:
    """The results by the model that the pages follow, where the model in use is rejected."""

    model: str | None
    bounds: str | None
    threshold_assessment: Annotated[Assessment | None, _IN_USE]
    model_test: ModelTest | None
    missions: Annotated[list[Mission], _IN_USE]
    warranties: Annotated[list[Mission], _IN_USE]
    b_lives: Annotated[list[BLife], _IN_USE]
    b10: Annotated[ModelEstimate | None, _IN_USE]
    mean_life: Annotated[ModelEstimate | None, _IN_USE]
    mean_life_extrapolated: bool
    remaining: Annotated[list[RemainingLife], _IN_USE]
    forecast: Annotated[list[Forecast], _IN_USE]
    spares: Annotated[Spares | None, _IN_USE]
    longest_warranty: Annotated[LongestWarranty | None, _IN_USE]
    replacement: Annotated[Replacement | None, _IN_USE]
    warnings: list[Caution]


@dataclass(frozen=True, kw_only=True)
class DatasetResults:
    """The results for all the units of a data set, a group or a failure mode."""

    name: str
    """The name of the data set, the group or the failure mode."""
    source: Annotated[Source, Allowance.NOT_COMPARED]
    """The attached data are checked by their hashes instead."""
    unit: str | None
    """The unit of every time."""
    units: int | None
    """The number of units, or of repairable systems."""
    failures: int | None
    """The number of failures, claims or repairs. For a degradation test, it includes the pseudo-failures."""
    suspensions: int | None
    """The number of suspended (right-censored) units."""
    dead_on_arrival: int | None
    """The number of units that failed at time zero."""
    oldest: float | None
    """The longest observed time. For an accelerated test, every time is converted to use conditions."""
    outcome: str
    """The analysis: fit, given, no-failures, no-finite-estimate, returns-only, repairs or counts."""
    summary: Summary | None
    """The descriptive statistics of the failed units alone."""
    model: str | None
    """The model in use. It is modes for competing failure modes."""
    bounds: str | None
    """The method of that model's confidence bounds."""
    fit: WeibullFit | None
    """The two-parameter Weibull, whatever the model in use."""
    distribution: Distribution | None
    """The moments of the two-parameter Weibull."""
    assessment: Assessment | None
    """The goodness-of-fit test of that Weibull."""
    threshold_assessment: Annotated[Assessment | None, _IN_USE]
    """The same for the lives less the threshold, where the model in use has one."""
    model_test: ModelTest | None
    """The goodness-of-fit test of the model in use."""
    estimates_withheld: bool
    """Whether the report withholds that model's estimates, because it is rejected and the job does not accept it."""
    missions: Annotated[list[Mission], _IN_USE]
    """The reliability at each mission time."""
    warranties: Annotated[list[Mission], _IN_USE]
    """The reliability at the end of each warranty period."""
    b_lives: Annotated[list[BLife], _IN_USE]
    """The age by which each of the job's percentages of units fail."""
    b10: Annotated[ModelEstimate | None, _IN_USE]
    """The B10 life, by which 10% of the units fail."""
    mean_life: Annotated[ModelEstimate | None, _IN_USE]
    """The mean life."""
    mean_life_extrapolated: bool
    """Whether over a tenth of the mean life lies beyond the data."""
    remaining: Annotated[list[RemainingLife], _IN_USE]
    """The remaining life at each of the job's ages."""
    models: Annotated[list[Candidate], Precision.OF_ITS_MODEL]
    """With the lowest AIC first."""
    unfitted_models: list[UnfittedModel]
    """The models that have no estimate from these data."""
    exponential_test: RatioTest | None
    """The test of a shape of 1."""
    constant_rate: ConstantRate | None
    """The failure rate, if it is taken to be constant or a requirement is on it."""
    requirements: Annotated[list[Requirement], Precision.OF_THE_JUDGING_MODELS]
    """The verdict on each requirement."""
    forecast: Annotated[list[Forecast], _IN_USE]
    """The forecast for each of the job's horizons."""
    spares: Annotated[Spares | None, _IN_USE]
    """The stock of spares for the job's lead time and service level."""
    longest_warranty: Annotated[LongestWarranty | None, _IN_USE]
    """The answer to the job's limit on the return rate."""
    replacement: Annotated[Replacement | None, _IN_USE]
    """The best age for preventive replacement."""
    # The keys that one kind of study fills in.
    fleet: Fleet | None = None
    """How the shipments were joined to the claims, or the assets to the work orders."""
    cohorts: list[Cohort] = field(default_factory=list)
    """For a fleet, each month of shipment with its alarm."""
    reserve: Annotated[Reserve | None, Precision.SEARCHED] = None
    """For a fleet with a warranty, the claims still to come on the units shipped, as the report gives them."""
    spend: Annotated[Spend | None, Precision.SEARCHED] = None
    """For a fleet whose claims have costs, the cost so far and for each unit."""
    forecast_by_month: Annotated[list[MonthAhead], Precision.SEARCHED, MayBeZero()] = field(default_factory=list)
    """For a fleet, the report's forecast for each calendar month up to the furthest horizon."""
    returns: list[Returns] = field(default_factory=list)
    """For a fleet, the returns for each month of shipment and each month in service."""
    causes: list[Cause] = field(default_factory=list)
    """For a fleet, the failure modes, with the greatest cost or else the most claims first."""
    factors: list[Factor] = field(default_factory=list)
    """For a fleet, each value of each of the job's factors, with its alarm."""
    usage: Annotated[Usage | None, Precision.SEARCHED] = None
    """For a warranty with two limits, the usage rates and what drives the failures."""
    acceleration: Acceleration | None = None
    """For an accelerated test, the life-stress model."""
    degradation: Degradation | None = None
    """For a degradation test, its path and each unit's pseudo-failure time."""
    repairs: Repairs | None = None
    """For repairable systems, their analysis."""
    growth: Growth | None = None
    """For a reliability growth test, its growth rate and the time to each target."""
    pass_or_fail: PassOrFail | None = None
    """For a test with no time, the probability of passing it."""
    # Its children, and its warnings.
    better_model: BetterModel | None
    """The results that the report gives in place of these, if the model in use is rejected and another fits."""
    groups: list["DatasetResults"]
    """The results of each group."""
    group_comparison: Comparison | None
    """Where the groups differ, use their results and not the pooled ones."""
    modes: list["DatasetResults"]
    """The results of each failure mode."""
    mode_shape_test: RatioTest | None
    """The test of one shape for all failure modes."""
    warnings: list[Caution]
    """The doubts about the data and the model."""


@dataclass(frozen=True)
class Product:
    """The product, as the job names it."""

    name: str | None
    """The name."""
    part: str | None
    """The part number."""
    revision: str | None
    """The revision."""


@dataclass(frozen=True, kw_only=True)
class Results:
    """The results of a reportgen job. Later releases may add keys, and reword any sentence."""

    format: int
    """The number of the results' format."""
    version: Annotated[str, Allowance.NOT_COMPARED]
    """The version of reportgen."""
    methods: Annotated[int, Allowance.NOT_COMPARED]
    """The revision of the statistical methods."""
    title: str
    """The title of the report."""
    product: Product | None
    """The product."""
    organisation: str | None
    """The organisation that issues the report."""
    date: datetime.date
    """The date of the report."""
    unit: str | None
    """The unit of time that the job states."""
    currency: str | None
    """The currency of every cost."""
    confidence: float
    """The level of the two-sided confidence and prediction intervals."""
    verdict: Annotated[str | None, Allowance.VERDICT_OF_THE_JOB]
    """The worst verdict on any requirement: met, not-met or not-shown (not demonstrated)."""
    decision: Prose
    """The headline of the report."""
    datasets: list[DatasetResults]
    """The results of each data set, in the order of the job."""
    comparison: Comparison | None
    """The tests for a difference between the data sets."""
    system: Annotated[System | None, Precision.OF_THE_COMPONENTS]
    """The product as a whole, if the job has a system."""
