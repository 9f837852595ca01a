"""This module writes page one for a fleet: how its data were joined, what it will cost, and what drives its claims."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.decisions import Forecast
from reportgen.job.warranty import Usage
from reportgen.readers.fleet.record import KINDS, FleetRecord
from reportgen.readers.reading import NOT_PICKED, Source
from reportgen.results.declared.warranty import Cause, Factor, Spend
from reportgen.stats.data.delay import Delay
from reportgen.stats.warranty.model import ClaimsModel
from reportgen.studies.fleet import alarms, money
from reportgen.studies.fleet.analysis import specifics_of
from reportgen.studies.fleet.cohorts import Cohort
from reportgen.studies.fleet.drivers import causes_of, worst_group
from reportgen.studies.fleet.reserve import reported_reserve
from reportgen.studies.fleet.results import spend_results
from reportgen.text import counted, listed, quoted, those_that_apply
from reportgen.text.dates import long_date
from reportgen.text.numbers import as_given
from reportgen.text.words import Words
from reportgen.wording.decisions import units_in_a_forecast
from reportgen.wording.narrator import Narrator

_COST_HEADER = re.compile(r"cost|amount|paid", re.IGNORECASE)


@dataclass(frozen=True)
class FleetNarrator(Narrator):
    """The writer of page one for a fleet, whose life data come from joining shipments to warranty claims.

    A month of shipment, or a value of a factor, has an alarm if it has significantly more claims than the others. The
    job acknowledges an alarm by giving its known cause. Paragraphs are pairs of a topic and a text.
    """

    source: Source
    usage: Usage | None

    @property
    def _bad_months(self) -> list[Cohort]:
        drivers = specifics_of(self.analysis).drivers
        return drivers.cohorts.alarms if drivers else []

    @property
    def _bad_values(self) -> list[Factor]:
        drivers = specifics_of(self.analysis).drivers
        return drivers.factor_alarms if drivers else []

    @property
    def _record(self) -> FleetRecord | None:
        """Return the record of the join, unless this is the narrator of a group."""
        return None if self.analysis.questions.in_group else self.source.fleet

    @cached_property
    def _spend(self) -> Spend | None:
        return spend_results(self._record, self.analysis) if self._record else None

    @cached_property
    def _causes(self) -> list[Cause]:
        """Return the causes for page one. Without costs, a life analysis has its own sentences on the failure modes."""
        return causes_of(specifics_of(self.analysis).claims) if self._spend or not self.analysis.modes else []

    def expected(self, row: Forecast) -> str:
        """Return the phrase for the units that the forecast claims come from, and for the claims that it counts."""
        units = units_in_a_forecast(row, self.analysis)
        text = "from the units shipped so far" + (f" and {units[-1]}" if row.new_units else "") if units else ""
        scope = money.scope_of(self.analysis, self.source.fleet)
        return text if scope in self.alarm() else (text + scope).lstrip(", ")

    def alarm(self) -> str:
        """Return the sentences that lead the headline: the reserve, the worst group, and any unacknowledged alarms."""
        return self._alarm

    @cached_property
    def _alarm(self) -> str:
        record = self._record
        sentences = [
            money.reserve_in_the_headline(self.analysis, self.words, record) if record and record.spend else "",
            self._on_the_groups(),
            alarms.factors_in_the_headline(drivers) if (drivers := specifics_of(self.analysis).drivers) else "",
            alarms.alarm_in_the_headline(self._bad_months),
        ]
        return " ".join(filter(None, sentences))

    def _on_the_groups(self) -> str:
        """Return the sentence on the group with the highest claim rate, if the groups differ."""
        worst = worst_group(specifics_of(self.analysis).claims) if self.analysis.evidence.by_group else None
        if worst is None:
            return ""
        others = [group.labels[0] for group in self.analysis.groups if group.labels[0] != worst.value]
        return alarms.group_in_the_headline(worst, others)

    def alerts(self) -> list[str]:
        """Return the sentence on the main cause of the claims."""
        return [money.cause_in_the_headline(self._causes)]

    def own_rows(self) -> list[tuple[str, ...]]:
        """Return the rows on the reserve and the costs."""
        return money.money_rows(self.analysis, self.key_results(), self._spend, self.words)

    def data(self, by_group: bool = False) -> list[tuple[str, str]]:
        """Return the paragraphs on the two tables, on what the analysis allows for, and on the spend and its causes.

        A group has no record of the join, and gets the usual counts of units and failures. `by_group` says that the
        results are given by group, so that the headline has not named the main cause.
        """
        record, specifics, spend = self._record, specifics_of(self.analysis), self._spend
        if record is None or specifics.drivers is None:
            return super().data(by_group)
        causes = [*(self.alerts() if by_group else ()), money.causes_in_words(self._causes)]
        paragraphs = [
            ("Data", _about_the_join(record, self.source, has_a_usage_limit=bool(self.usage))),
            ("Claims", " ".join([self._cover(record), *_terms(record, self.words)])),
            ("Cost", money.spend_in_words(spend, self.analysis, self.words) if spend else ""),
            ("Other causes", " ".join(filter(None, causes))),
            ("Other factors" if self._bad_values else "Factors", alarms.factors_in_words(specifics.drivers)),
        ]
        return [(topic, text) for topic, text in paragraphs if text]

    def _cover(self, record: FleetRecord) -> str:
        """Return the sentences on the limits of the warranty, and on how repeat claims are counted."""
        claims = specifics_of(self.analysis).claims
        text = "No warranty is given, so a failure at any age is assumed to produce a claim."
        if record.warranty:
            second = f" or {as_given(self.usage.limit)} {self.usage.unit}" if self.usage else ""
            text = f"Failures are recorded only within {self.words.warranty(record.warranty)}{second}."
        if claims.repeats == "repair" and claims.earlier is not None and claims.earlier.any():
            repeats = int(claims.count[claims.earlier > 0].sum())
            text += (
                f" The data have {counted(repeats, 'repeat claim')}, and reliability refers to a unit’s first failure."
            )
        return text

    def basis(self) -> Iterator[tuple[str, str]]:
        """Yield the paragraphs on the life distribution, and on the model of claims if a forecast follows one."""
        yield from super().basis()
        model = specifics_of(self.analysis).model
        if model and self.own_rows() + list(self.analysis.answers.forecast):
            yield "Forecast", forecast_model_in_words(model)

    def checks(self) -> list[tuple[str, str]]:
        """Return the comparison of the months of shipment, where none has an alarm."""
        drivers = specifics_of(self.analysis).drivers
        return [("Months of shipment", alarms.months_in_words(drivers.cohorts))] if drivers else []

    def cause_of_a_poor_fit(self) -> str:
        """Return the sentence that the units with an alarm may explain a poor Weibull fit, or "" if there is none."""
        which = "units" if self._bad_values else "months" if self._bad_months else ""
        return which and f"The excess claims from the {which} with an alarm may explain the poor fit."

    def first_step(self) -> str:
        """Return the advice to find what was different about the units with an alarm."""
        steps = alarms.about_the_factors(self._bad_values), alarms.about_the_alarms(self._bad_months)
        return " ".join(filter(None, steps))

    def advice(self) -> list[str]:
        """Return the advice on the size of the reserve, where the claims have costs."""
        reserve = reported_reserve(self.analysis) if self._spend else None
        if not (reserve and reserve.cost and reserve.cost.value):
            return []
        expected, most = (self.words.money(amount, 3) for amount in (reserve.cost.value, reserve.cost.upper))
        return [f"Reserve {expected} at past prices, or {most} to cover the top of the prediction interval."]

    def advice_on_the_job(self) -> list[str]:
        """Return the advice to read a column of the claims that seems to hold their costs."""
        reading = self.source.claims.reading if self.source.claims else None
        found = next(filter(_COST_HEADER.search, reading.unused_columns), None) if reading else None
        if found is None or self._spend:
            return []
        return [f"The claims have a column {quoted(found)}. Name it as `cost` under `columns` to get a reserve."]


def forecast_model_in_words(model: ClaimsModel) -> str:
    """Return the sentences that describe the model of claims from which a forecast comes."""
    repeats, hazard = model.likelihood.claims.repeats, model.hazard
    name = "power-law NHPP" if repeats == "repair" else "Weibull"
    own = "further failure mode" if hazard.has_own_modes else "rate"
    sentences = {
        f"The forecast comes from a {'piecewise ' if hazard.knots else ''}{name}"
        + (f", in which the units that the warnings name have their own {own}." if hazard.strata > 1 else "."): True,
        "The causes that come later have a curve of their own.": hazard.has_later_causes,
        "Every claim counts, and a repaired unit is taken to be as bad as old.": repeats == "repair",
        "A replacement is as good as new, and can fail again under the rest of the warranty.": repeats == "renewal",
    }
    return those_that_apply(sentences)


def _about_the_join(record: FleetRecord, source: Source, has_a_usage_limit: bool) -> str:
    """Return the paragraph on how the shipments and the claims were joined, which rows were left out, and why."""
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
        is_filtered = source.claims and source.claims.is_extract
        text += f" All the {'selected ' if is_filtered else ''}records are used."
    if record.usage_column and not has_a_usage_limit:
        text += (
            f" Ages are in calendar time, because the usage (“{record.usage_column}”) is known only for the units "
            "with a claim."
        )
    return text


def _terms(record: FleetRecord, words: Words) -> list[str]:
    """Return the sentences on what the analysis allows for: any sales lag, and the reporting delay."""
    terms = [f"Ages are counted from {words.given(record.sales_lag)} after shipment."] if record.sales_lag else []
    if not record.delay:
        return [
            *terms,
            "Claims are assumed to be reported without delay. Any delay would make the newest units look too good.",
        ]
    delay = Delay({point.percent: point.days for point in record.delay})
    half, most = (counted(round(delay.within(share)), "day") for share in (0.5, 0.9))
    if most == counted(0, "day"):
        return [*terms, "Claims are reported within a day."]
    if half == most:
        return [*terms, f"The analysis allows for a reporting delay of about {half}."]
    return [*terms, f"The analysis allows for late claims: half are reported within {half}, and 90% within {most}."]
