"""Writing the results for repairable systems."""

from reportgen.results.declared import repairs as declared
from reportgen.results.declared.estimates import Estimate, Parameter
from reportgen.results.writing.estimates import estimate, parameter
from reportgen.stats.repairs.downtime import Downtime
from reportgen.studies.repairs.estimates import Difference, PowerLawFit, Repairs
from reportgen.studies.repairs.systems import MOST_LISTED, System


def repair_results(found: Repairs) -> declared.Repairs:
    """Return the mean cumulative function, the power law, the trend, and the systems and groups that stand out."""
    trend = found.trend
    return declared.Repairs(
        systems=found.systems,
        retired=found.retired,
        events=found.events,
        mean=[
            declared.MeanRepairs(mean.time, parameter(Parameter, mean.repairs), mean.watched, mean.power_law)
            for mean in found.mean
        ],
        power_law=_power_law(found.power_law) if found.power_law else None,
        trend=declared.Trend(trend.verdict, trend.p_value, trend.statistic, trend.robust),
        mtbf=estimate(Estimate, found.mtbf),
        bounds=found.outlook.bounds if found.outlook else None,
        average_mtbf=found.average_mtbf,
        least_mtbf=found.least_mtbf,
        frequent_systems=len(found.each.frequent),
        most_frequent=[
            declared.FrequentlyRepaired(system.name, system.repairs, system.expected or 0.0, system.p_value)
            for system in found.each.frequent[:MOST_LISTED]
        ],
        worst=[_record(system) for system in found.each.worst],
        trends=[
            declared.SystemTrend(system.name, own.verdict, own.p_value, own.statistic, system.repairs)
            for system in found.each.tested
            if (own := system.trend)
        ],
        downtime=_downtime(found.downtime) if found.downtime else None,
        differences=[_difference(difference) for difference in found.differences],
    )


def _record(system: System) -> declared.SystemRecord:
    return declared.SystemRecord(
        system=system.name,
        description=system.description,
        repairs=system.repairs,
        expected=system.expected,
        mtbf=system.mtbf,
        downtime_hours=system.hours_down,
        cost=system.cost,
        trend=system.trend.verdict if system.trend else None,
        retired=system.is_retired,
    )


def _downtime(found: Downtime) -> declared.Downtime:
    return declared.Downtime(found.stoppages, estimate(Estimate, found.mttr), found.median, found.availability)


def _power_law(fit: PowerLawFit) -> declared.PowerLaw:
    """Return the shape, the scale and the log-likelihood of the power-law NHPP."""
    return declared.PowerLaw(parameter(Parameter, fit.shape), parameter(Parameter, fit.scale), fit.loglik)


def _difference(found: Difference) -> declared.GroupDifference:
    """Return the difference between two groups' mean cumulative functions, with its p-value."""
    more_repairs = estimate(Estimate, found.repairs)
    return declared.GroupDifference(found.group, found.against, found.time, more_repairs, found.p_value)
