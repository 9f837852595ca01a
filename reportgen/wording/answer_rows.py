"""These rows give page one's table the answers that are not a reliability, a B-life, a mean life or a forecast."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.key_results import KeyResult, chief_result
from reportgen.analysis.modes import shares_of_the_modes
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate
from reportgen.text.names import part_name
from reportgen.text.numbers import (
    MISSING,
    expected_demand,
    number,
    number_and_interval,
    percent,
    percent_and_interval,
    probability_and_interval,
)
from reportgen.text.words import Words
from reportgen.wording.members import short_name
from reportgen.wording.modes import age_of_interest

NEGLIGIBLE_RETURNS = 1e-6
_SMALLEST_SHARE = 0.001
MOST_AGES = 3
"""Page one gives the remaining life at no more than this many ages."""

AnswerRow = tuple[str, str, str]
"""A row's label, its estimate and its confidence interval."""


def fraction_failed(reliability: Estimate) -> Estimate:
    """Return the unreliability that corresponds to a reliability, with its confidence limits."""
    values = reliability.value, reliability.upper, reliability.lower
    return Estimate(*(None if value is None else 1 - value for value in values))


def answer_rows(analysis: Analysis, results: Sequence[KeyResult], words: Words) -> list[AnswerRow]:
    """Return the rows on the replacement age, the spares, the remaining life and the returns, if they are asked for."""
    if analysis.reported.evidence.has_only_lower_bounds:
        return []
    return [
        *_replacement(analysis, words),
        *spares_rows(analysis, words),
        *_remaining_life(analysis, words),
        *_returns(results, words),
        *_longest_warranty(analysis, words),
    ]


def spares_rows(analysis: Analysis, words: Words) -> list[AnswerRow]:
    """Return the rows on the stock of spares and on the demand that it covers, or none if there is no stock."""
    if (spares := analysis.reported.answers.spares) is None:
        return []
    return [
        (f"Spares for {percent(spares.service_level, 4)} service", f"{spares.stock:,}", MISSING),
        (f"Demand in {words.given(spares.lead_time)}", expected_demand(spares.expected), MISSING),
    ]


def mode_rows(analysis: Analysis, words: Words) -> list[AnswerRow]:
    """Return a row for each failure mode, with its share of the failures over the ages that the job asks about."""
    age, _ = age_of_interest(analysis, words)
    return [
        (
            f"{short_name(part_name(mode.labels))}: share of failures by {words.seen(age)}",
            percent(share, 2) if share >= _SMALLEST_SHARE else f"<\u00a0{percent(_SMALLEST_SHARE)}",
            MISSING,
        )
        for mode, share in (shares_of_the_modes(analysis, age) if age else ())
    ]


def _row(label: str, texts: tuple[str, str, str], is_extrapolated: bool = False) -> AnswerRow:
    """Return a row from a formatted estimate and its confidence limits."""
    value, lower, upper = texts
    return label + ("†" if is_extrapolated else ""), value, MISSING if MISSING in texts else f"{lower} to {upper}"


def _replacement(analysis: Analysis, words: Words) -> Iterator[AnswerRow]:
    """Yield the replacement age, the cost with it and without it, and the Weibull shape that decides the matter."""
    evidence, policy = analysis.reported.evidence, analysis.reported.answers.replacement
    if policy:
        yield f"Replacement age{words.in_brackets}", number(policy.age, 3), MISSING
        if analysis.questions.requirements:
            return  # The verdicts lead, and need the room.
        cost = f"{words.currency or 'Cost'} per {words.one_unit or 'unit of time'}"
        yield f"{cost}, with replacement", number(policy.cost_rate, 3), MISSING
        yield f"{cost}, run to failure", number(policy.run_to_failure_cost_rate, 3), MISSING
    fit = evidence.weibull.fit
    is_fitted = evidence.trusted_model is evidence.weibull.model and not evidence.weibull.assumed
    if analysis.questions.replacement and fit and is_fitted:
        yield _row("Shape β (wear-out if above 1)", number_and_interval(fit.shape))


def _remaining_life(analysis: Analysis, words: Words) -> Iterator[AnswerRow]:
    """Yield the median remaining life at each age, and the conditional reliability for the longest mission."""
    rows = analysis.reported.answers.remaining if analysis.evidence.trusted_model else ()
    for row in rows if len(rows) <= MOST_AGES else ():
        label = f"Median remaining {words.life} at {words.at(row.age)}{words.in_brackets}"
        yield _row(label, number_and_interval(row.median), row.extrapolated)
        if mission := max(row.missions, key=lambda further: further.time, default=None):
            label = f"Reliability for a further {words.given(mission.time)} from {words.at(row.age)}"
            yield _row(label, probability_and_interval(mission.reliability), mission.extrapolated)


def _longest_warranty(analysis: Analysis, words: Words) -> Iterator[AnswerRow]:
    """Yield the age at which the returns reach the job's limit. Its lower limit is the longest warranty."""
    longest = analysis.reported.answers.longest_warranty
    if longest and longest.estimate and longest.time and analysis.evidence.trusted_model:
        label = f"Age at {percent(longest.max_return_rate, 6)} returns{words.in_brackets}"
        label += "†" if analysis.evidence.is_beyond(longest.estimate) else ""
        yield label, number(longest.estimate, 3), f"at least {number(longest.time, 3)}"


def _returns(results: Sequence[KeyResult], words: Words) -> Iterator[AnswerRow]:
    """Yield the percentage of units that fail within the longest warranty, unless it is negligible or is required."""
    warranty = chief_result([result for result in results if result.kind == "warranty"])
    failed = fraction_failed(warranty.estimate) if warranty else Estimate(None)
    if warranty and not warranty.required and (failed.value or 0) > NEGLIGIBLE_RETURNS:
        yield _row(f"Failed by {words.at(warranty.at)}", percent_and_interval(failed), warranty.extrapolated)
