"""This module writes page one for a fleet: how shipments and claims became life data, and which months stand out."""

from dataclasses import dataclass

from reportgen.analysis.decisions import Forecast
from reportgen.readers.fleet.record import KINDS, FleetRecord
from reportgen.readers.reading import NOT_PICKED, Source
from reportgen.stats.data.delay import Delay
from reportgen.studies.fleet.alarms import about_the_alarms, alarm_in_the_headline, months_in_words
from reportgen.studies.fleet.analysis import cohorts_of
from reportgen.studies.fleet.cohorts import Cohort
from reportgen.text import counted, listed
from reportgen.text.dates import long_date
from reportgen.text.words import Words
from reportgen.wording.decisions import units_in_a_forecast
from reportgen.wording.narrator import Narrator


@dataclass(frozen=True)
class FleetNarrator(Narrator):
    """The writer of page one for a fleet, whose life data come from joining shipments to warranty claims.

    A month of shipment has an alarm if it has significantly more claims than the others. The job acknowledges an alarm
    by giving its known cause. Paragraphs are pairs of a topic and a text.
    """

    source: Source

    @property
    def _alarms(self) -> list[Cohort]:
        """Return the months of shipment that have an alarm, whether or not the job has acknowledged it."""
        cohorts = cohorts_of(self.analysis)
        return cohorts.alarms if cohorts else []

    def expected(self, row: Forecast) -> str:
        """Return the phrase for the units that the forecast claims come from."""
        units = units_in_a_forecast(row, self.analysis)
        if not units:
            return ""
        return "from the units shipped so far" + (f" and {units[-1]}" if row.new_units else "")

    def alarm(self) -> str:
        """Return the headline's sentence on the alarms that the job has not acknowledged, or "" if there is none."""
        return alarm_in_the_headline(self._alarms)

    def data(self, by_group: bool = False) -> list[tuple[str, str]]:
        """Return the paragraphs on how the two tables were joined, and on what the analysis allows for.

        A group has no record of the join, and gets the usual counts of units and failures. `by_group`, which says that
        the results are given by group, makes no difference to either.
        """
        record = self.source.fleet
        return _about_the_join(record, self.source, self.words) if record else super().data(by_group)

    def checks(self) -> list[tuple[str, str]]:
        """Return the comparison of the months of shipment, where none has an alarm."""
        cohorts = cohorts_of(self.analysis)
        return [("Months of shipment", months_in_words(cohorts))] if cohorts else []

    def cause_of_a_poor_fit(self) -> str:
        """Return the sentence that a month with an alarm may explain a poor Weibull fit, or "" if no month has one."""
        return "The excess claims from the months with an alarm may explain the poor fit." if self._alarms else ""

    def first_step(self) -> str:
        """Return the advice to find what was different about the months with an alarm."""
        return about_the_alarms(self._alarms)


def _about_the_join(record: FleetRecord, source: Source, words: Words) -> list[tuple[str, str]]:
    """Return the paragraphs on how the shipments and the claims were joined, which rows were left out, and why.

    They replace the usual description of life data. The second paragraph says what the analysis allows for.
    """
    claims = record.claims
    matched_by = "serial number" if record.joined_by == "serial" else "date of shipment"
    matched = f"{counted(claims.units, 'claim')}, matched by {matched_by}" if claims.units else "no claims"
    text = (
        f"The data cover {counted(record.shipments.units, 'unit')} shipped by {long_date(record.as_of)}, with "
        f"{matched}."
    )
    left_out = [
        f"{counted(entry.rows, noun)} {KINDS[entry.kind]}"
        for noun, account in (("claim", claims), ("shipment", record.shipments))
        for entry in account.left_out
    ]
    left_out += [
        f"{counted(skipped.rows, noun)} not selected for this report"
        for noun, table in (("claim", source.claims), ("shipment", source.shipments))
        for skipped in (table.reading.skipped if table and table.reading else ())
        if skipped.reason == NOT_PICKED
    ]
    if left_out:
        text += f" The analysis leaves out {listed(left_out)}."
    elif not (source.reading and any(doubt.code == "unmatched-rows" for doubt in source.reading.doubts)):
        text += " All the records are used."
    if record.usage_column:
        text += (
            f" Ages are in calendar time, because the usage (“{record.usage_column}”) is known only for the units "
            "with a claim."
        )
    return [("Data", text), ("Claims", " ".join(_terms(record, words)))]


def _terms(record: FleetRecord, words: Words) -> list[str]:
    """Return the sentences on what the analysis allows for: the warranty, any sales lag, and the reporting delay."""
    terms = [
        f"Failures are recorded only within {words.warranty(record.warranty)}."
        if record.warranty
        else "No warranty is given, so a failure at any age is assumed to produce a claim."
    ]
    if record.sales_lag:
        terms.append(f"Ages are counted from {words.given(record.sales_lag)} after shipment.")
    if not record.delay:
        return [
            *terms,
            "Claims are assumed to be reported without delay. Any delay would make the newest units look too good.",
        ]
    delay = Delay({point.percent: point.days for point in record.delay})
    half, most = (counted(round(delay.within(share)), "day") for share in (0.5, 0.9))
    if half == most:
        return [*terms, f"The analysis allows for a reporting delay of about {half}."]
    return [*terms, f"The analysis allows for late claims: half are reported within {half}, and 90% within {most}."]
