"""This module reads a fleet: it loads the two tables, finds the delay of the claims, joins them, and checks them."""

import datetime
import math
from dataclasses import replace

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.errors import InputError
from reportgen.inputs.clock import today
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.columns.dates import DAYS_IN, as_date, as_day
from reportgen.readers.fetching import Extracts, fetch
from reportgen.readers.fleet import business_doubts, doubts
from reportgen.readers.fleet.amounts import check_the_currency
from reportgen.readers.fleet.arrivals import Waits
from reportgen.readers.fleet.factors import read_factors
from reportgen.readers.fleet.join import Terms, join
from reportgen.readers.fleet.record import RECENT_DAYS, DelayPoint, FleetRecord
from reportgen.readers.fleet.roles import claim_roles, doubt_an_unread_delay, shipment_roles
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.reading import Reading, Source
from reportgen.readers.warranty import doubt_a_dead_stop
from reportgen.readers.whole import IF_NO_CLAIMS, WholeTable
from reportgen.stats.data.claims import UsageLimit
from reportgen.stats.data.delay import NO_DELAY, Delay, estimate_delay
from reportgen.stats.data.sample import Sample
from reportgen.text import quoted
from reportgen.text.units import known_unit


def last_day(spec: Dataset) -> datetime.date:
    """Return the date on which observation ends: the data set's `as_of` if that is a date, and otherwise today."""
    return spec.as_of if isinstance(spec.as_of, datetime.date) else today()


def terms_of(job: Job, index: int) -> Terms:
    """Return the settings of the fleet at `index` in the job, converted to days.

    Refuse a unit that is not calendar time, because nothing says how much the unclaimed units were used.

    A fleet is a data set of shipments and warranty claims. By default its unit is days, its warranty is endless, and
    only a unit's first claim counts. `sales_lag` is the usual time from shipment to first use.
    """
    spec = job.datasets[index]
    assert spec.shipments is not None
    if (days_per_unit := DAYS_IN.get(known_unit(spec.unit or "days") or "")) is None:
        cause = (
            "dates give calendar time, "
            f"so the data do not show how many {quoted(spec.unit)} the units without a claim have run"
        )
        raise InputError([job.problem(job.key_of_the_unit(index), cause, "Set `unit` to days, weeks, months or years")])
    warranty = (spec.warranty or math.inf) * days_per_unit
    lag = round(min(spec.shipments.sales_lag * days_per_unit, 1e6))
    usage = None
    if given := spec.usage:
        if isinstance(given.driven_by, dict) and not job.for_each:
            cause = "`driven_by` lists parts, but the job has no `for_each`"
            raise InputError([job.problem(("datasets", index, "usage", "driven_by"), cause, "Write age or usage")])
        median = given.median_per_year and given.median_per_year / DAYS_IN["years"]
        usage = UsageLimit(given.limit, median, given.sigma)
    keeps_extremes = "extreme-costs" in spec.tables()["claims",].as_read
    return Terms(
        as_day(last_day(spec)), warranty, lag, 1 / days_per_unit, spec.repeats or "first", usage, keeps_extremes
    )


def check_the_join(job: Job, index: int, shipments: dict[str, int], claims: dict[str, int]) -> None:
    """Raise an InputError if the claims of the job's data set at `index` cannot be matched to its shipments.

    `shipments` and `claims` map each role (a column's meaning) to its index in that table. Matching needs a "serial" in
    both tables, or else the claims' date of shipment ("installed"), with their "group" if the shipments have one.
    `repeats: renewal` needs the claims' serial numbers. A group that only the claims have is refused, except when an
    earlier release's reading is reproduced (`is_uncorrected`).
    """
    key = "datasets", index
    if "group" in claims.keys() - shipments.keys() and not is_uncorrected():
        cause = "only the claims have a `group`, so the number of units shipped in each group is unknown"
        fix = "Name a `group` column in the shipments too, or name this column as `mode` if it describes the failure"
        raise InputError([job.problem((*key, "claims", "columns", "group"), cause, fix)])
    usage = job.datasets[index].usage
    if usage and "usage" not in claims and not (usage.median_per_year and usage.sigma):
        fix = "Name that column as `usage` in the claims' `columns`, or give `median_per_year` and `sigma`"
        raise InputError([job.problem((*key, "usage"), "no column of the claims gives the usage at each claim", fix)])
    if "serial" not in claims:
        _refuse_renewals(job, index, "the claims have no serial numbers")
    if "serial" in shipments.keys() & claims.keys():
        return
    if "installed" not in claims:
        fix = "Name a `serial` column in both tables, or name the claims' date of shipment as `installed`"
        raise InputError([job.problem((*key, "claims"), "no column links a claim to its shipment", fix)])
    if "group" in shipments.keys() - claims.keys():
        fix = "Name a `group` column in the claims too, or name a `serial` column in both tables"
        raise InputError([job.problem((*key, "claims"), "no column says which group a claim belongs to", fix)])


def _refuse_renewals(job: Job, index: int, lack: str) -> None:
    """Refuse `repeats: renewal` or `repair` where a unit's later claim cannot be told from a first one."""
    repeats = job.datasets[index].repeats
    if repeats in ("renewal", "repair") and not is_uncorrected():
        later = "the claims on replacement parts" if repeats == "renewal" else "each unit's repeat claims"
        cause = f"`repeats: {repeats}` needs to identify {later}, but {lack}"
        fix = (
            "Name a `serial` column that identifies each unit, "
            "or remove `repeats` to treat each claim as a first failure"
        )
        raise InputError([job.problem(("datasets", index, "repeats"), cause, fix)])


def read_fleet(job: Job, index: int, files: Files, extracts: Extracts | None) -> tuple[Sample, Source]:
    """Read and join the shipments and warranty claims of the data set at `index`, and return its sample and its source.

    The source records how the tables were read, which rows were left out, and every warning (doubt). `extracts` has the
    rows that `prepare` fetched beforehand, by each table's key in the job, and a job with a database or `for_each` must
    pass it. With None, both tables are read from their files, through `files`. Bad input raises InputError.
    """
    spec = job.datasets[index]
    key = "datasets", index
    terms = terms_of(job, index)
    assert spec.shipments is not None
    assert spec.claims is not None
    reading = Reading("fleet", as_of=last_day(spec), unit=known_unit(spec.unit or "days"))
    tables = spec.tables()
    fetched_shipments, fetched_claims = (
        fetch(job, (*key, *name), table, files, extracts) for name, table in tables.items()
    )
    with fetched_shipments.blamed():
        shipment_table = WholeTable.of(fetched_shipments, tables["shipments",])
        shipped_roles = shipment_roles(shipment_table)
        shipments = Rows.of(shipment_table, shipped_roles)
    with fetched_claims.blamed():
        claim_table = WholeTable.of(fetched_claims, tables["claims",], spec.claims.may_be_empty, if_empty=IF_NO_CLAIMS)
        roles = claim_roles(claim_table)
        claims = Rows.of(claim_table, roles)
        if claims.cost is not None and claims.cost.size:
            columns = claims.columns
            check_the_currency(columns["cost"], columns.get("currency"), job.currency, claim_table.first.complaints)
    check_the_join(job, index, shipped_roles, roles)
    if shipments.names_are_lots:
        _refuse_renewals(job, index, "the serial numbers identify whole lots")
    if not shipments.count[shipments.days["installed"] <= terms.now].any():
        cause = f"no unit was shipped by {reading.as_of}"
        raise InputError([job.problem((*key, "as_of"), cause, "Check `as_of` and the dates of the shipments")])

    delay, delay_from = _delay(spec, claims, terms, reading)
    joined = join(shipments, claims, terms, delay)
    factors = read_factors(spec.factors, shipments, claims, joined, tables["shipments",].date_format, reading)
    sample = Sample.of_claims(replace(joined.claims, factors=factors))

    if not spec.claim_delay_days:
        doubt_an_unread_delay(claim_table, roles)
    for name, table in ("shipments", shipment_table), ("claims", claim_table):
        table.reading.close(tables[name,].as_read)
        reading.doubts += [replace(doubt, cause=f"In the {name}: {doubt.cause}") for doubt in table.reading.doubts]
    doubts.doubt_rows_left_out(joined, reading)
    doubts.doubt_claims_that_are_alike(claims, joined, reading)
    doubts.doubt_shipments_that_are_alike(shipments, terms, reading)
    doubts.doubt_undated_retirements(shipments, spec, reading)
    doubts.doubt_the_warranty(joined, reading)
    doubts.doubt_renewals_without_a_unit(claims, joined, terms, reading)
    doubts.doubt_the_sales_lag(joined, reading)
    doubts.doubt_a_silence(claims, joined, terms, reading)
    business_doubts.doubt_the_costs(joined, reading)
    business_doubts.doubt_the_readings(joined, reading)
    business_doubts.doubt_a_usage_stop(spec, claims, joined, reading)
    business_doubts.doubt_later_claims(spec, joined, reading)
    if spec.warranty is None:
        doubt_a_dead_stop(sample.lives, reading)
        if spec.repeats != "repair" and not is_uncorrected():
            doubts.doubt_lost_claims(shipments, claims, joined, terms, reading)
    reading.close({code for table in tables.values() for code in table.as_read})

    arrived = np.fmax(claims.days["removed"], claims.days["reported"])
    record = FleetRecord(
        as_of=last_day(spec),
        warranty=spec.warranty,
        sales_lag=spec.shipments.sales_lag,
        joined_by="serial" if "serial" in roles.keys() & shipped_roles.keys() else "lot",
        delay_from=delay_from,
        delay=[DelayPoint(*point) for point in delay.days.items()] if delay_from else [],
        recent_claims=int(claims.count[joined.used & (arrived > terms.now - RECENT_DAYS)].sum()),
        last_claim=as_date(so_far.max()) if (so_far := arrived[arrived <= terms.now]).size else None,
        usage_column=claims.columns["usage"].name if "usage" in roles else None,
        spend=joined.spend,
        shipments=joined.of_shipments,
        claims=joined.of_claims,
    )
    sources = fetched_shipments.source(shipment_table.reading), fetched_claims.source(claim_table.reading)
    return sample, Source(reading=reading, shipments=sources[0], claims=sources[1], fleet=record)


def _delay(spec: Dataset, claims: Rows, terms: Terms, reading: Reading) -> tuple[Delay, str | None]:
    """Return the reporting delay of the claims, and where it comes from: "job", "claims", or None for no delay.

    Add a doubt if the claims are dated, but are too few or too recent to show the delay.
    """
    if spec.claim_delay_days:
        return Delay(spec.claim_delay_days), "job"
    if "reported" not in claims.columns:
        return NO_DELAY, None
    waits = Waits.of(claims.days["removed"], claims.days["reported"], terms.now)
    delay = estimate_delay(waits.taken, waits.longest) if waits.taken.size else None
    if delay is None or not waits.can_show(delay):
        cause = (
            "The claims are too few or too recent to estimate the reporting delay. More claims may be outstanding "
            "than the analysis allows for."
        )
        reading.doubt("claim-delay", cause, "claim_delay_days: {50: DAYS, 90: DAYS}")
    return (delay, "claims") if delay else (NO_DELAY, None)
