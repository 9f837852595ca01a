"""Writing the results of a fleet."""

from reportgen.readers.fleet.record import Account, Entry, FleetRecord
from reportgen.results.declared import sources as declared
from reportgen.results.declared.evidence import Cohort as DeclaredCohort
from reportgen.studies.fleet.cohorts import Cohort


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
