"""How shipments and claims became lives, in words."""

from dataclasses import dataclass

from reportgen.readers.fleet.record import KINDS, Account, FleetRecord
from reportgen.readers.reading import NOT_PICKED, Source
from reportgen.stats.data.delay import Delay
from reportgen.text import counted, listed
from reportgen.wording.cohorts import month_name
from reportgen.wording.findings import Finding
from reportgen.wording.words import Words


@dataclass(frozen=True)
class Line:
    """Of the reconciliation. `is_remark` says that its rows are among those that are used."""

    label: str
    rows: int
    examples: str = ""
    is_remark: bool = False


def long_date(record: FleetRecord) -> str:
    return f"{record.as_of.day} {month_name(record.as_of.isoformat()[:7])}"


def about_the_fleet(record: FleetRecord, source: Source, words: Words) -> list[Finding]:
    """In place of the description of lives."""
    claims, by = record.claims, "serial number" if record.joined_by == "serial" else "date of shipment"
    text = (
        f"{counted(record.shipments.units, 'unit')} shipped by {long_date(record)}, and "
        f"{counted(claims.units, 'claim') + f', matched by {by}' if claims.units else 'no claim'}."
    )
    left_out = [
        f"{counted(own.rows, noun)} {KINDS[own.kind]}"
        for noun, account in (("claim", claims), ("shipment", record.shipments))
        for own in account.left_out
    ]
    left_out += [
        f"{counted(skipped.rows, noun)} not selected for this report"
        for noun, table in (("claim", source.claims), ("shipment", source.shipments))
        for skipped in (table.reading.skipped if table and table.reading else ())
        if skipped.reason == NOT_PICKED
    ]
    if left_out:
        text += f" Left out: {listed(left_out)}."
    elif not (source.reading and any(doubt.code == "unmatched-rows" for doubt in source.reading.doubts)):
        text += " Every row is used."
    if record.usage_column:
        text += (
            f" Ages are calendar time. “{record.usage_column}” is known only for the units that came back, "
            "and a fit to those alone would greatly overstate the returns."
        )
    return [Finding("Data", text), Finding("Allowed for", " ".join(_terms(record, words)))]


def _terms(record: FleetRecord, words: Words) -> list[str]:
    terms = [
        f"Claims end with the warranty, at {words.given(record.warranty)}."
        if record.warranty
        else "No warranty is given, so a failure at any age is taken to bring a claim."
    ]
    terms += [f"Ages count from {words.given(record.sales_lag)} after shipment."] * bool(record.sales_lag)
    if not record.delay:
        return [*terms, "Claims are taken to arrive at once. If they come late, the newest units look too good."]
    delay = Delay({point.percent: point.days for point in record.delay})
    half, most = (counted(round(delay.within(share)), "day") for share in (0.5, 0.9))
    if half == most:
        return [*terms, f"Claims arrive about {half} after the failure."]
    return [*terms, f"Some claims are still on their way: half arrive within {half}, and nine in ten within {most}."]


def reconciliation(account: Account) -> list[Line]:
    lines = [Line("Used", account.used)]
    lines += [Line(f"of which {KINDS[own.kind]}", own.rows, "; ".join(own.examples), True) for own in account.remarks]
    return lines + [Line(f"Left out: {KINDS[own.kind]}", own.rows, "; ".join(own.examples)) for own in account.left_out]
