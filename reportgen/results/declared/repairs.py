"""The results for repairable systems."""

from dataclasses import dataclass
from typing import Annotated

from reportgen.results.declared.estimates import Estimate, LogLikelihood, Parameter
from reportgen.results.precision import MayBeZero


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
    average_mtbf: float | None
    """The cumulative MTBF."""
    least_mtbf: float | None
    """The one-sided lower confidence bound on the MTBF, if there was no repair."""
    frequent_systems: int
    """The number of systems with significantly many repairs."""
    most_frequent: list[FrequentlyRepaired]
    """The first 20 of the frequent systems."""
    differences: list[GroupDifference]
    """The differences in the MCF between the groups."""
