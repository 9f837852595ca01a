"""What the histories of repaired systems show."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.analysis.questions import Questions
from reportgen.analysis.specifics import Specifics
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import SIGNIFICANCE, Array, Estimate, Parameter, finite
from reportgen.stats.codes import NoFit
from reportgen.stats.planning.demonstration import exposure_needed
from reportgen.stats.repairs.downtime import Downtime, downtime_of
from reportgen.stats.repairs.exact import ExactPowerLaw
from reportgen.stats.repairs.grouped import GroupedPowerLaw
from reportgen.stats.repairs.growth import FitTest, goodness_of_fit
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.mean import MeanFunction, difference, difference_p_value
from reportgen.stats.repairs.power_law import PowerLaw
from reportgen.stats.repairs.split import SplitFleet
from reportgen.stats.repairs.trend import Trend, laplace
from reportgen.studies.repairs.systems import Systems, examine_systems


@dataclass(frozen=True)
class Methods:
    """The choices of method for a repair log. `may_split` is false only while earlier results are reproduced."""

    tests_growth: bool = False
    may_split: bool = True


@dataclass(frozen=True)
class MeanAt:
    """The mean cumulative function (MCF) at one time, with the number at risk and the power law's value.

    `repairs` has no value if no system was observed at some age before this time.
    """

    time: float
    repairs: Parameter
    watched: int
    power_law: float | None


@dataclass(frozen=True)
class PowerLawFit:
    """The parameters of the power-law NHPP (Crow-AMSAA), with its log-likelihood."""

    shape: Parameter
    scale: Parameter
    loglik: float


@dataclass(frozen=True)
class Difference:
    """A group's MCF less the first group's, at the greatest age that both groups reached.

    The p-value compares the whole functions, and allows for the number of groups.
    """

    group: str
    against: str
    time: float
    repairs: Estimate
    p_value: float | None

    @property
    def is_clear(self) -> bool:
        """Return whether the two groups' mean cumulative functions differ significantly."""
        return self.p_value is not None and self.p_value < SIGNIFICANCE


@dataclass(frozen=True)
class Repairs:
    """The estimates for a set of repairable systems.

    `mtbf` is the instantaneous MTBF under the power law, and `average_mtbf` is the cumulative MTBF.
    """

    systems: int
    retired: int
    events: int
    mean: list[MeanAt]
    power_law: PowerLawFit | None
    trend: Trend
    mtbf: Estimate | None
    average_mtbf: float | None
    least_mtbf: float | None
    """Where there was no repair, this is the one-sided lower bound on the MTBF at a constant rate."""
    each: Systems
    downtime: Downtime | None
    fit_test: FitTest | None
    """Only a growth test has this test, which then replaces the rougher check of the power law."""
    differences: list[Difference]
    function: MeanFunction = field(repr=False)
    law: PowerLaw | None = field(repr=False)
    split: SplitFleet | None = field(repr=False)

    @property
    def outlook(self) -> PowerLaw | SplitFleet | None:
        """Return the model that gives the instantaneous MTBF and the forecast, or None if there is none."""
        return self.split or self.law

    @property
    def fits_poorly(self) -> bool:
        """Return whether a power law was fitted, and the repairs depart from it."""
        return self.fit_test.rejects if self.fit_test else self.outlook is not None and self.outlook.fits_poorly

    @property
    def parts_used(self) -> Array | None:
        """Return the number of parts that each repair used, where the records say, or None if they never do."""
        parts = self.function.histories.parts
        return known if parts and (known := parts.used[np.isfinite(parts.used)]).size else None

    @property
    def running(self) -> int:
        """Return the number of systems that are still in service."""
        return self.systems - self.retired


def power_law_of(histories: Histories) -> PowerLaw:
    """Return the power-law NHPP with the likelihood and the confidence bounds that suit these histories."""
    if histories.since is not None:
        return GroupedPowerLaw(histories)
    return ExactPowerLaw(histories) if ExactPowerLaw.suits(histories) else PowerLaw(histories)


def least_constant_mtbf(histories: Histories, level: float) -> float:
    """Return the one-sided lower chi-square bound on the MTBF at a constant rate, as of a time-terminated test."""
    return histories.exposure / exposure_needed(1, level, histories.events)


def mean_at(time: float, function: MeanFunction, law: PowerLaw | None, confidence: float) -> MeanAt:
    """Return the mean cumulative function at a time, with the number at risk and the power law's value there.

    `law` is the fitted power-law NHPP, or None. The function has no value after `known_until`, the first age after
    which no system was at risk, nor within a period whose repairs were only counted.
    """
    histories = function.histories
    is_within_a_period = histories.since is not None and ((histories.since < time) & (time < histories.age)).any()
    is_known = time <= function.known_until and not is_within_a_period
    repairs = function.at(time, confidence) if is_known else Parameter(None)
    times = np.array([time])
    return MeanAt(time, repairs, int(function.watched(times)[0]), finite(law.mean(times)[0]) if law else None)


def examine_repairs(
    function: MeanFunction, questions: Questions, groups: Sequence[tuple[str, MeanFunction]], methods: Methods
) -> Repairs:
    """Return the estimates for repairable systems: the MCF, the power-law NHPP, the Laplace trend test and MTBFs.

    They also list the systems that are repaired most, and compare each of the named `groups` with the first. Where the
    power law cannot be fitted, it and the instantaneous MTBF are None.
    """
    histories = function.histories
    confidence = questions.confidence
    law, fit = _fitted(histories, confidence)
    split = SplitFleet.of(law) if law and methods.may_split else None
    outlook = split or law
    exposure, downtime = histories.exposure, downtime_of(histories, confidence)
    return Repairs(
        systems=histories.systems,
        retired=int(np.count_nonzero(~histories.running)),
        events=histories.events,
        mean=[mean_at(time, function, law, confidence) for time in questions.times],
        power_law=fit,
        trend=laplace(histories),
        mtbf=outlook.instantaneous_mtbf(confidence) if outlook else None,
        average_mtbf=exposure / histories.events if histories.events else None,
        least_mtbf=None if histories.events else least_constant_mtbf(histories, confidence),
        each=examine_systems(function, downtime),
        downtime=downtime,
        fit_test=goodness_of_fit(law) if law and methods.tests_growth else None,
        differences=list(_differences(groups, confidence)),
        function=function,
        law=law,
        split=split,
    )


def _fitted(histories: Histories, confidence: float) -> tuple[PowerLaw, PowerLawFit] | tuple[None, None]:
    """Return the power-law NHPP with its parameters, or None for both if it cannot be fitted."""
    law = power_law_of(histories)
    try:
        return law, PowerLawFit(*law.parameters(confidence), law.loglik)
    except NoFit:
        return None, None


def _differences(groups: Sequence[tuple[str, MeanFunction]], confidence: float) -> Iterator[Difference]:
    """Yield each later group's MCF less the first group's, with a Bonferroni-corrected p-value."""
    for name, function in groups[1:]:
        against, first = groups[0]
        time = float(min(group.histories.end.max() for group in (function, first)))
        p_value = difference_p_value(function, first)
        repairs = Estimate(None) if p_value is None else difference(function, first, time, confidence)
        yield Difference(name, against, time, repairs, p_value and min(p_value * (len(groups) - 1), 1))


@dataclass(frozen=True, kw_only=True, eq=False)
class RepairSpecifics(Specifics):
    """The estimates for repairable systems, which stand in place of a life distribution."""

    repairs: Repairs


def repairs_of(analysis: Analysis) -> Repairs:
    """Return the mean cumulative function, power law, trend test and MTBFs that a repair log's analysis holds."""
    return analysis.evidence.specifics_as(RepairSpecifics).repairs
