"""Writing the results of a fleet."""

from reportgen.analysis.tree import Analysis
from reportgen.job.warranty import Usage
from reportgen.readers.columns.dates import DAYS_IN
from reportgen.readers.fleet.record import Account, Entry, FleetRecord
from reportgen.results.declared import sources as declared
from reportgen.results.declared import warranty
from reportgen.results.declared.estimates import Estimate, ModelEstimate, Prediction
from reportgen.results.declared.warranty import Cohort as DeclaredCohort
from reportgen.results.writing.estimates import estimate
from reportgen.studies.fleet.analysis import specifics_of
from reportgen.studies.fleet.cohorts import Cohort, Cohorts
from reportgen.studies.fleet.reserve import groups_left_out, reported_reserve
from reportgen.studies.fleet.two_limits import model_of


def fleet_results(record: FleetRecord) -> declared.Fleet:
    """Return how a fleet's shipments were joined to its claims."""
    return declared.Fleet(
        as_of=record.as_of,
        warranty=record.warranty,
        sales_lag=record.sales_lag,
        joined_by=record.joined_by,
        delay_from=record.delay_from,
        delay=[declared.DelayPercentile(point.percent, point.days) for point in record.delay],
        recent_claims=record.recent_claims,
        last_claim=record.last_claim,
        usage_column=record.usage_column,
        shipments=_reconciliation(record.shipments),
        claims=_reconciliation(record.claims),
    )


def _reconciliation(account: Account) -> declared.Reconciliation:
    """Return the account of one table's rows: how many were used, and which were left out or remarked on."""
    left_out, remarks = _rows_by_kind(account.left_out), _rows_by_kind(account.remarks)
    return declared.Reconciliation(account.rows, account.used, account.units, left_out, remarks)


def _rows_by_kind(entries: list[Entry]) -> list[declared.RowsOfAKind]:
    return [declared.RowsOfAKind(entry.kind, entry.rows, entry.units, entry.examples) for entry in entries]


def cohort_results(month: Cohort) -> DeclaredCohort:
    """Return one month of a fleet's shipments, with its test against the others."""
    return DeclaredCohort(
        period=month.period,
        units=month.units,
        failures=month.failures,
        expected=month.expected,
        p_value=month.p_value,
        adjusted_p_value=month.adjusted_p_value,
        alarm=month.alarm,
        acknowledged=month.acknowledged,
    )


def reserve_results(analysis: Analysis) -> warranty.Reserve | None:
    """Return the reserve that the report gives, or None if it gives none."""
    reserve = reported_reserve(analysis)
    if reserve is None:
        return None
    return warranty.Reserve(estimate(Prediction, reserve.failures), estimate(Prediction, reserve.cost))


def spend_results(record: FleetRecord, analysis: Analysis) -> warranty.Spend | None:
    """Return the spend to date and the cost for each unit shipped, or None if the claims have no column of costs."""
    if (spend := record.spend) is None:
        return None
    costs, reserve, units = specifics_of(analysis).costs, reported_reserve(analysis), record.shipments.units
    per_unit = None
    if reserve and reserve.cost and not groups_left_out(analysis):
        per_unit = Prediction(*((spend.total + amount) / units for amount in vars(reserve.cost).values()))
    return warranty.Spend(
        spend.total, spend.left_out, costs.mean_so_far if costs else None, spend.total / units, per_unit
    )


def returns_results(cohorts: Cohorts) -> list[warranty.Returns]:
    """Return the returns per 1,000 units for each month of shipment, after each whole month in service."""
    return [
        warranty.Returns(line.period, round(age, 9), 1000 * share)
        for line in cohorts.by_month_in_service()
        for age, share in zip(line.age.tolist(), line.share.tolist(), strict=True)
    ]


def usage_results(usage: Usage, analysis: Analysis) -> warranty.Usage:
    """Return the usage rates and the driver of the failures, for an analysis under two limits."""
    model, questions = model_of(analysis.evidence), analysis.questions
    other = None
    if alternative := analysis.alternative:
        its_model = model_of(alternative.evidence)
        (reliability,) = its_model.curve.reliability([questions.warranty], questions.confidence)
        other = warranty.OtherDriver(
            its_model.driven_by, estimate(ModelEstimate, reliability), reserve_results(alternative)
        )
    return warranty.Usage(
        unit=usage.unit,
        limit=usage.limit,
        driven_by=model.driven_by,
        median_per_year=estimate(Estimate, model.median_usage(DAYS_IN["years"], questions.confidence)),
        sigma=estimate(Estimate, model.sigma(questions.confidence)),
        shape=estimate(Estimate, model.shape(questions.confidence)),
        claimed=model.claimed(questions.warranty),
        other=other,
    )
