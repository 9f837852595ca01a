"""The results for repairable systems."""

from dataclasses import dataclass
from typing import Annotated

from reportgen.results.declared.estimates import Estimate, LogLikelihood, Parameter
from reportgen.results.precision import MayBeZero, Precision


@dataclass(frozen=True)
class MeanRepairs:
    """The mean cumulative function at one age."""

    time: float
    """The age of the systems."""
    repairs: Parameter
    """The mean number of repairs of a system by that age, with a robust standard error."""
    watched: int
    """The number of systems at risk."""
    power_law: float | None
    """The same mean by the power-law NHPP."""


@dataclass(frozen=True)
class PowerLaw:
    """The power-law process, with (t / scale) ** shape repairs by age t."""

    shape: Parameter
    """The shape, which is above 1 if the repair rate increases."""
    scale: Parameter
    """The age by which one repair is expected."""
    loglik: LogLikelihood
    """The maximum log-likelihood."""


@dataclass(frozen=True)
class Trend:
    """Laplace's test. Its figures are null where the repairs are too few."""

    verdict: str
    """The verdict: worsening, improving or none-shown."""
    p_value: float | None
    """The p-value."""
    statistic: Annotated[float | None, MayBeZero()]
    """The test statistic."""
    robust: bool | None
    """Whether the variance comes from the spread between the systems."""


@dataclass(frozen=True)
class FrequentlyRepaired:
    """A system with far more repairs than the others lead one to expect."""

    system: str
    """The name of the system."""
    repairs: int
    """The number of its repairs."""
    expected: float
    """The number expected from the other systems."""
    p_value: float
    """The p-value of the excess."""


@dataclass(frozen=True)
class SystemTrend:
    """Laplace's test of one system's repairs."""

    system: str
    """The name of the system."""
    verdict: str
    """The verdict: worsening, improving or none-shown."""
    p_value: Annotated[float | None, MayBeZero()]
    """The p-value, multiplied by the number of systems that were tested."""
    statistic: Annotated[float | None, MayBeZero()]
    """The test statistic, which is positive if the repair rate increases."""
    repairs: int
    """The number of the system's repairs."""


@dataclass(frozen=True)
class SystemRecord:
    """One system's record."""

    system: str
    """The name of the system."""
    description: str | None
    """Its description in the asset register."""
    repairs: int
    """The number of its repairs."""
    expected: float | None
    """The number expected from the other systems over the same ages."""
    mtbf: float
    """Its cumulative MTBF."""
    downtime_hours: float | None
    """Its total downtime, in hours."""
    cost: float | None
    """The total cost of its repairs."""
    trend: str | None
    """The verdict on its own trend, if it has enough repairs."""
    retired: bool
    """Whether it has left service."""


@dataclass(frozen=True)
class Downtime:
    """The lengths of the stoppages."""

    stoppages: int
    """The number of repairs whose downtime is known, and is above zero."""
    mttr_hours: Estimate
    """The mean time to repair (MTTR), in hours."""
    median_hours: float
    """The median downtime, in hours."""
    availability: float
    """The fraction of the observed time in which the systems were not down for these repairs."""


@dataclass(frozen=True)
class GroupDifference:
    """One group's mean repairs by an age, less another's."""

    group: str
    """The first group."""
    against: str
    """The group that it is compared with."""
    time: float
    """The age at which the groups are compared."""
    repairs: Estimate
    """The MCF of the first group minus that of the other."""
    p_value: float | None
    """The p-value of the difference."""


@dataclass(frozen=True, kw_only=True)
class Repairs:
    """The analysis of a repair log."""

    systems: int
    """The number of systems."""
    retired: int
    """The number of retired systems."""
    events: int
    """The number of repairs."""
    mean: list[MeanRepairs]
    """The mean cumulative function (MCF) at several ages."""
    power_law: PowerLaw | None
    """The power-law NHPP (Crow-AMSAA)."""
    trend: Trend
    """The Laplace trend test."""
    mtbf: Estimate | None
    """The instantaneous MTBF."""
    bounds: str | None
    """The method of its confidence bounds: crow or integrated-power-law."""
    average_mtbf: float | None
    """The cumulative MTBF."""
    least_mtbf: float | None
    """The one-sided lower confidence bound on the MTBF, if there was no repair."""
    frequent_systems: int
    """The number of systems with significantly many repairs."""
    most_frequent: list[FrequentlyRepaired]
    """The first 20 of the frequent systems."""
    worst: list[SystemRecord]
    """The 20 systems with the most repairs, if there are several systems."""
    trends: list[SystemTrend]
    """The trend of each system that has enough repairs, with the clearest deterioration first."""
    downtime: Downtime | None
    """The mean time to repair and the availability, if the log has downtimes."""
    differences: list[GroupDifference]
    """The differences in the MCF between the groups."""


@dataclass(frozen=True)
class GrowthFit:
    """The goodness-of-fit test of the Crow-AMSAA model."""

    name: str
    """The test: cramer-von-mises, or chi-square for failures that were counted by period."""
    statistic: Annotated[float, MayBeZero()]
    """The test statistic."""
    p_value: Annotated[float, Precision.SEARCHED, MayBeZero()]
    """The p-value."""


@dataclass(frozen=True)
class GrowthTarget:
    """The test time that a required MTBF needs, if growth goes on as it has."""

    mtbf: float
    """The required MTBF, in the unit of the data."""
    time: float | None
    """The total test time at which the estimate reaches it. It is null if that is never, or is too far off."""
    sure_time: Annotated[float | None, Precision.SEARCHED]
    """The total test time by which it is reached with the requirement's confidence."""


@dataclass(frozen=True, kw_only=True)
class Growth:
    """A reliability growth test. Its shape and MTBFs are under `repairs`."""

    test_time: float
    """The total test time of all the prototypes."""
    prototypes: int
    """The number of prototypes whose times were added up."""
    stopped: str
    """Whether the test ended at-failure or at-time."""
    grouped: bool
    """Whether the failures were counted by period."""
    growth_rate: Annotated[Estimate | None, MayBeZero()]
    """The growth rate, which is 1 minus the shape."""
    verdict: str
    """What the confidence interval of the growth rate shows: improving, worsening or none-shown."""
    fit_test: GrowthFit | None
    """The goodness-of-fit test, if there are enough failures."""
    targets: list[GrowthTarget]
    """The test time that each requirement needs."""
