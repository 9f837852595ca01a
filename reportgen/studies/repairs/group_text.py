"""These sentences compare the repair rates of groups of systems."""

from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate
from reportgen.studies.repairs.estimates import Difference, Repairs, repairs_of
from reportgen.text.numbers import (
    number,
    number_and_interval,
    p_equals,
)
from reportgen.text.words import Words, between
from reportgen.wording.estimates import level_of
from reportgen.wording.members import short_name


def groups_differ(repairs: Repairs) -> str:
    """Return the sentence that the groups differ in repair rate, or "" if no difference is significant."""
    if any(difference.is_clear for difference in repairs.differences):
        return "The groups differ significantly in repair rate."
    return ""


def difference_in_words(difference: Difference, analysis: Analysis, words: Words) -> str:
    """Return the sentences that compare the mean cumulative functions (MCF) of two groups.

    They give the difference, with its confidence interval, at the greatest age that both groups reached. The p-value is
    that of a test over all ages, so it can be significant although that interval includes zero.
    """
    first, second = short_name(difference.group), short_name(difference.against)
    if difference.p_value is None or difference.repairs.value is None:
        return f"{first} and {second} have no repairs at an age that both reached, so they cannot be compared."
    if repairs_of(analysis).function.histories.entry.any():  # The sum over all ages would be that of no real system.
        extent = "fewer" if difference.repairs.value < 0 else "more"
        outcome = f"has significantly {extent} repairs than" if difference.is_clear else "does not differ clearly from"
        return f"At the same ages, {first} {outcome} {second} ({p_equals(difference.p_value)})."
    sign = -1 if difference.repairs.value < 0 else 1
    lower, upper = sorted(sign * (end or 0) for end in (difference.repairs.lower, difference.repairs.upper))
    value, *limits = number_and_interval(Estimate(abs(difference.repairs.value), lower, upper), 2)
    amount = f"{value} {'fewer' if sign < 0 else 'more'} repairs"
    interval = between(limits[0], limits[1], f"{level_of(analysis)} CI ")
    verdict = "the difference is significant" if difference.is_clear else "the difference is not significant"
    age = words.moment(number(difference.time, words.digits, trim=True))
    text = f"By {age}, a system in {first} has on average {amount} than a system in {second}{interval}."
    if difference.is_clear and lower < 0:
        return (
            f"{text} The groups differ significantly at earlier ages ({p_equals(difference.p_value)}, over all ages)."
        )
    return f"{text} Over all ages, {verdict} ({p_equals(difference.p_value)})."
