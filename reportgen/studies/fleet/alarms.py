"""These sentences report the alarms for months of shipment that have significantly more claims than the rest."""

from collections.abc import Sequence

from reportgen.studies.fleet.cohorts import Cohort, Cohorts
from reportgen.text import counted, listed
from reportgen.text.dates import month_name
from reportgen.text.numbers import expected_count, number, p_equals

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
    text += f" ({p_equals(month.adjusted_p_value)}, adjusted for the number of months)."
    return text + (f" The known cause is: “{month.acknowledged}”." if month.acknowledged else "")


def bad_months(alarms: Sequence[Cohort]) -> str:
    """Return the warning about the months with an alarm, and about what they do to the pooled results.

    The three months with the smallest p-values are described, and the others are only named.

    An alarm is a month of shipment with significantly more claims than the other months.
    """
    worst = sorted(alarms, key=lambda month: month.p_value or 0)
    rest = worst[_MOST_DESCRIBED:]
    text = " ".join(map(_described, worst[:_MOST_DESCRIBED]))
    if rest:
        text += f" {_named(rest)} also {'have' if len(rest) > 1 else 'has'} an alarm."
    theirs = "that month" if len(alarms) == 1 else "those months"
    return f"{text} The results pool all months, so they are optimistic for {theirs} and pessimistic for the rest."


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
