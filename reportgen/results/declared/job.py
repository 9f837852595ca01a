"""The results of a job, and of each data set, group and failure mode in it."""

import datetime
from dataclasses import dataclass, field
from typing import Annotated

from reportgen.results.declared.answers import (
    BLife,
    Forecast,
    LongestWarranty,
    Mission,
    RemainingLife,
    Replacement,
    Requirement,
)
from reportgen.results.declared.estimates import LogLikelihood, ModelEstimate, Prose, RatioTest, SimulatedRatioTest
from reportgen.results.declared.evidence import (
    Assessment,
    Candidate,
    Caution,
    Cohort,
    Distribution,
    ModelTest,
    Summary,
    UnfittedModel,
    WeibullFit,
)
from reportgen.results.declared.repairs import Repairs
from reportgen.results.declared.sources import Fleet, Source
from reportgen.results.precision import Allowance, Precision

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
    p_value: Annotated[float | None, Allowance.P_VALUE_OF_BOUNDS]
    """It is null if a data set has no confidence bounds on its reliability."""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Data sets or groups, tested against each other."""

    members: Annotated[list[Member], Precision.SEARCHED]
    common_shape: RatioTest | None
    common_distribution: RatioTest | None
    differ: bool
    outlasts: Annotated[ModelEstimate | None, Precision.SEARCHED]
    """For exactly two: the chance that a unit of the first outlasts one of the second."""
    b10_ratio: Annotated[ModelEstimate | None, Precision.SEARCHED]
    """For exactly two: the B10 life of the first over that of the second."""
    extrapolated: bool
    """Whether that chance depends on ages beyond the data."""
    missions: list[EqualReliability]
    warranties: list[EqualReliability]


@dataclass(frozen=True)
class Stress:
    """A stress of an accelerated test, with its life-stress relation."""

    name: str
    relation: str
    unit: str | None
    use: float
    """Its level at use conditions."""
    assumed: bool
    coefficient: ModelEstimate


@dataclass(frozen=True)
class StressLevel:
    """The units that were tested at one combination of stresses, with its acceleration factor."""

    stresses: list[float]
    units: int
    failures: int
    factor: ModelEstimate


@dataclass(frozen=True, kw_only=True)
class Acceleration:
    """The life-stress model of an accelerated test. All other results are at use conditions."""

    stresses: list[Stress]
    levels: list[StressLevel]
    loglik: LogLikelihood
    """Of the model in use, and the lives as tested."""
    common_shape: SimulatedRatioTest | None
    relation_test: SimulatedRatioTest | None
    rejected: list[str]
    """Which of shape and relation the data reject."""
    odd_level: int | None
    """The index of the level that breaks the model."""
    without: "WithoutALevel | None"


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
    longest_warranty: Annotated[LongestWarranty | None, _IN_USE]
    replacement: Annotated[Replacement | None, _IN_USE]
    warnings: list[Caution]


@dataclass(frozen=True, kw_only=True)
class DatasetResults:
    """The results for all the units of a data set, a group or a failure mode."""

    name: str
    source: Annotated[Source, Allowance.NOT_COMPARED]
    """The attached data are checked by their hashes instead."""
    unit: str | None
    units: int | None
    failures: int | None
    suspensions: int | None
    dead_on_arrival: int | None
    oldest: float | None
    """The greatest age in the data."""
    outcome: str
    """fit, given, no-failures, no-finite-estimate, returns-only or repairs."""
    summary: Summary | None
    model: str | None
    """The model in use, or modes for the product over failure modes."""
    bounds: str | None
    """Its kind of confidence bound."""
    fit: WeibullFit | None
    distribution: Distribution | None
    assessment: Assessment | None
    threshold_assessment: Annotated[Assessment | None, _IN_USE]
    """The same for the lives less the threshold, where the model in use has one."""
    model_test: ModelTest | None
    missions: Annotated[list[Mission], _IN_USE]
    warranties: Annotated[list[Mission], _IN_USE]
    b_lives: Annotated[list[BLife], _IN_USE]
    b10: Annotated[ModelEstimate | None, _IN_USE]
    mean_life: Annotated[ModelEstimate | None, _IN_USE]
    mean_life_extrapolated: bool
    """Whether over a tenth of the mean life lies beyond the data."""
    remaining: Annotated[list[RemainingLife], _IN_USE]
    models: Annotated[list[Candidate], Precision.OF_ITS_MODEL]
    """With the lowest AIC first."""
    unfitted_models: list[UnfittedModel]
    exponential_test: RatioTest | None
    """The test of a shape of 1."""
    requirements: Annotated[list[Requirement], Precision.OF_THE_JUDGING_MODELS]
    forecast: Annotated[list[Forecast], _IN_USE]
    longest_warranty: Annotated[LongestWarranty | None, _IN_USE]
    replacement: Annotated[Replacement | None, _IN_USE]
    # The keys that one kind of study fills in.
    fleet: Fleet | None = None
    cohorts: list[Cohort] = field(default_factory=list)
    acceleration: Acceleration | None = None
    repairs: Repairs | None = None
    # Its children, and its warnings.
    better_model: BetterModel | None
    groups: list["DatasetResults"]
    group_comparison: Comparison | None
    """Where the groups differ, use their results and not the pooled ones."""
    modes: list["DatasetResults"]
    mode_shape_test: RatioTest | None
    """The test of one shape for all failure modes."""
    warnings: list[Caution]


@dataclass(frozen=True)
class Product:
    """The product, as the job names it."""

    name: str | None
    part: str | None
    revision: str | None


@dataclass(frozen=True, kw_only=True)
class Results:
    """The results of a reportgen job. Later releases may add keys, and reword any sentence."""

    format: int
    version: Annotated[str, Allowance.NOT_COMPARED]
    """Of the program."""
    methods: Annotated[int, Allowance.NOT_COMPARED]
    """The revision of the statistical methods."""
    title: str
    product: Product | None
    organisation: str | None
    date: datetime.date
    unit: str | None
    confidence: float
    verdict: Annotated[str | None, Allowance.VERDICT_OF_THE_JOB]
    """The worst verdict on any requirement."""
    decision: Prose
    """The sentence that opens the report."""
    datasets: list[DatasetResults]
    comparison: Comparison | None
