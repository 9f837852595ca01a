"""These sentences report the months of shipment, and the values of factors, that have excess claims."""

import math
from collections.abc import Sequence

from reportgen.results.declared.warranty import Factor
from reportgen.stats.codes import Doubt
from reportgen.stats.warranty.scan import MONTH, Step
from reportgen.studies.fleet.cohorts import Cohort, Cohorts
from reportgen.studies.fleet.drivers import Drivers
from reportgen.text import counted, listed, some_of
from reportgen.text.dates import month_name
from reportgen.text.numbers import expected_count, number, p_equals
from reportgen.wording.members import short_name

_MOST_DESCRIBED = 3


def alarm_in_brief(period: str, failures: int, expected: float) -> str:
    """Return the sentence that compares the claims on one month's shipments with the number expected."""
    claims = f"{counted(failures, 'claim')}, against {expected_count(expected)} expected"
    return f"Units shipped in {month_name(period)} have {claims}."


def alarm_in_the_headline(alarms: Sequence[Cohort]) -> str:
    """Return the headline's sentence on the alarms that the job has not acknowledged, or "" if there is none.

    An alarm is a month of shipment with significantly more claims than the other months. The job acknowledges one by
    giving its known cause.
    """
    open_months = [month for month in alarms if not month.acknowledged]
    if len(open_months) == 1:
        month = open_months[0]
        text = alarm_in_brief(month.period, month.failures, month.expected or 0)
        return f"Alarm: {text[0].lower()}{text[1:]}"
    return (
        f"Alarm: units shipped in {_named(open_months)} have significantly more claims than the rest."
        if open_months
        else ""
    )


def _named(months: Sequence[Cohort]) -> str:
    """Return the months' names as an English list. Of more than five months, it names four and counts the rest."""
    names = [month_name(month.period) for month in months]
    return listed(names if len(names) <= 5 else [*names[:4], f"{len(names) - 4} other months"])


def _described(month: Cohort) -> str:
    """Return the sentences on one month with an alarm: its excess of claims, its p-value, and any acknowledgement."""
    text = f"{month_name(month.period)} has {counted(month.failures, 'claim')} in {counted(month.units, 'unit')}"
    if month.expected:
        text += f", {number(month.failures / month.expected, 2)} times the number expected from the other months"
    else:
        text += ", where the other months have none at those ages"
    text += f" ({p_equals(month.adjusted_p_value)}, adjusted for the number of comparisons)."
    return text + (f" The known cause is: “{month.acknowledged}”." if month.acknowledged else "")


def _bad_months(alarms: Sequence[Cohort]) -> str:
    """Return the sentences on the months with an alarm.

    The three months with the smallest p-values are described, and the others are only named.

    An alarm is a month of shipment with significantly more claims than the other months.
    """
    worst = sorted(alarms, key=lambda month: month.p_value or 0)
    rest = worst[_MOST_DESCRIBED:]
    text = " ".join(map(_described, worst[:_MOST_DESCRIBED]))
    if rest:
        text += f" {_named(rest)} also {'have' if len(rest) > 1 else 'has'} an alarm."
    return text


def doubts_of_the_alarms(drivers: Drivers, are_in_the_forecast: bool) -> tuple[Doubt, ...]:
    """Return the warnings about the months and the factors with an alarm. The last says what they do to the results."""
    months, values = drivers.cohorts.alarms, drivers.factor_alarms
    texts = {"bad-month": _bad_months(months), "bad-factor": _bad_values(values)}
    texts = {code: text for code, text in texts.items() if text}
    pooled, theirs = "all months", "that month" if len(months) == 1 else "those months"
    if values:
        pooled, theirs = "all units", "those with an alarm"
    effect = f"The results pool {pooled}, so they are optimistic for {theirs} and pessimistic for the rest."
    if are_in_the_forecast:
        effect = (
            f"Any forecast gives those units their own rate. The reliability pools {pooled}, so "
            f"it is optimistic for {theirs}."
        )
    if texts:
        last = list(texts)[-1]
        texts[last] = " ".join(filter(None, [texts[last], _explained(drivers), effect]))
    if step := drivers.scan.step:
        texts["rate-changed"] = _lasting_change(step, are_in_the_forecast)
    return tuple(Doubt.of(code, message=text) for code, text in texts.items())


def _lasting_change(step: Step, is_in_the_forecast: bool) -> str:
    """Return the warning that the units shipped since some month claim at another rate than the earlier units."""
    rate = f"{number(step.ratio, 2)} times the claim rate of" if step.ratio < math.inf else "far more claims than"
    effect = "Any forecast allows for that, but the reliability pools all units."
    if not (is_in_the_forecast and 0 < step.ratio < math.inf):
        effect = f"The results pool all units, so any forecast is too {'high' if step.ratio < 1 else 'low'}."
    return (
        f"The units shipped since about {month_name(step.period)} have {rate} the earlier units at the same ages "
        f"({p_equals(step.p_value)}). Either the product changed, or the records did. {effect}"
    )


def value_name(column: str, value: str) -> str:
    """Return the name of one value of a factor for a sentence, such as Plant “East”."""
    return f"{short_name(column)} “{short_name(value)}”"


def _times_the_rate(value: Factor, others: str = "the other units") -> str:
    """Return the phrase that compares a value's claim rate with that of the `others` at the same ages."""
    if not value.ratio:
        return f"{counted(value.failures, 'claim')}, against none at those ages for {others}"
    return f"{number(value.ratio, 2)} times the claim rate of {others}"


def _bad_values(alarms: Sequence[Factor]) -> str:
    """Return the sentences on the three values of factors with the greatest excess. Any others are only named."""
    sentences = []
    for value in alarms[:_MOST_DESCRIBED]:
        sentences.append(
            f"{value_name(value.column, value.value)} has {counted(value.failures, 'claim')} in "
            f"{counted(value.units, 'unit')}, against {expected_count(value.expected or 0)} expected at the same ages "
            f"({p_equals(value.adjusted_p_value)}, adjusted for the number of comparisons)."
        )
        sentences += [f"The known cause is: “{value.acknowledged}”."] if value.acknowledged else []
    if rest := alarms[_MOST_DESCRIBED:]:
        sentences.append(f"{_named_values(rest)} also {'have' if rest[1:] else 'has'} an alarm.")
    return " ".join(sentences)


def _named_values(values: Sequence[Factor]) -> str:
    return some_of([value_name(value.column, value.value) for value in values], 4)


def _explained(drivers: Drivers) -> str:
    """Return the sentence on the values whose excess of claims vanishes once the alarms are allowed for, or ""."""
    scan = drivers.scan
    names = [
        f"shipments in {month_name(name)}" if factor == MONTH else value_name(scan.factors[factor].column, name)
        for factor, name in scan.explained
    ]
    if not names:
        return ""
    return (
        f"There is also an excess for {some_of(names, 4)}, but on the same units or largely so. It raises no separate "
        "alarm, and may still be the true cause."
    )


def factors_in_the_headline(drivers: Drivers) -> str:
    """Return the headline's sentence on the factors' alarms that the job has not acknowledged, or ""."""
    if not (values := [value for value in drivers.factor_alarms if not value.acknowledged]):
        return ""
    first, *rest = values
    others = f" {_named_values(rest)} also {'have' if rest[1:] else 'has'} an alarm." if rest else ""
    if rivals := [value_name(*value) for value in drivers.explained]:
        others += f" The units with an alarm overlap with {some_of(rivals, 2)}."
    return f"Alarm: units with {value_name(first.column, first.value)} have {_times_the_rate(first)}.{others}"


def group_in_the_headline(worst: Factor, others: Sequence[str]) -> str:
    """Return the sentence that compares the worst group with the `others`, by their claims for each unit."""
    rest = "the other groups" if others[1:] else short_name(others[0])
    return f"At the same ages, {short_name(worst.value)} has {_times_the_rate(worst, rest)}."


def factors_in_words(drivers: Drivers) -> str:
    """Return the sentence that names the factors in which no value stands out, or "" if there is none."""
    overlapping = {column for column, _ in drivers.explained}
    compared = [each for each in drivers.scan.factors[MONTH + 1 :] if each.column not in overlapping]
    quiet = [
        short_name(each.column) for each in compared if each.failures.any() and each.names[1:] and not each.alarm.any()
    ]
    return f"No value of {listed(quiet, 'or')} raises an alarm." if quiet else ""


def about_the_factors(alarms: Sequence[Factor]) -> str:
    """Return the advice to investigate the values whose alarms are not acknowledged, or "" if there is none."""
    if not (values := [value for value in alarms if not value.acknowledged]):
        return ""
    return (
        f"Investigate the units with {_named_values(values)}: find out how they differ in build or in use, and decide "
        "whether they need a field action."
    )


def months_in_words(cohorts: Cohorts) -> str:
    """Return the sentence that no month of shipment stands out, or that there is only one month to look at.

    The text is empty if there are several months and either one has an alarm or none has a claim.

    A month has an alarm if it has significantly more claims than the others, which a warning reports instead.
    """
    if len(cohorts.each) == 1:
        return "All units were shipped in one month, so months cannot be compared."
    has_claims = any(month.failures for month in cohorts.each)
    if not has_claims or any(month.alarm for month in cohorts.each):
        return ""
    return f"Of the {len(cohorts.each)} months, none has a significantly higher claim rate than the others."


def about_the_alarms(alarms: Sequence[Cohort]) -> str:
    """Return the advice to investigate the months whose alarms are not acknowledged, or "" if there is none.

    An alarm is a month of shipment with significantly more claims than the other months. The job acknowledges one by
    giving its known cause.
    """
    open_months = [month for month in alarms if not month.acknowledged]
    if not open_months:
        return ""
    return (
        f"Investigate the units shipped in {_named(open_months)}: look for a change of material, supplier or process, "
        "and decide whether those units need a field action."
    )
