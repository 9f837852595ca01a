"""These sentences give an estimate in the headline: a reliability, a return rate, a B-life or a remaining life."""

from reportgen.analysis.key_results import KeyResult
from reportgen.analysis.tree import Analysis
from reportgen.analysis.whole_life import Remaining
from reportgen.text import capitalised, counted
from reportgen.text.names import lowered
from reportgen.text.numbers import (
    ALL_BUT_CERTAIN,
    as_given,
    percent,
    percent_and_interval,
    probability,
    probability_and_interval,
)
from reportgen.text.words import Words, between, with_unit
from reportgen.wording.answer_rows import NEGLIGIBLE_RETURNS, fraction_failed
from reportgen.wording.departure import misfit_in_words
from reportgen.wording.key_table import bounds_label, nonparametric_name, result_name, show_result

_FAR_BELOW_ONE = 1e-4
"""A sample cannot measure an unreliability at which it would have fewer failures than this."""


def level_of(analysis: Analysis) -> str:
    """Return the job's confidence level as a percentage, such as "95%"."""
    return percent(analysis.questions.confidence, 4)


def _extrapolated(is_extrapolated: bool) -> str:
    return ", by extrapolation" if is_extrapolated else ""


def on_a_result(result: KeyResult, analysis: Analysis, words: Words) -> list[str]:
    """Return the sentences that give a reliability or a B-life, with its confidence interval and any caveat.

    If the result has no estimate, they give its lower confidence bound, or say why the data give none.
    """
    name = f"The {lowered(result_name(result, words))}"
    if result.kind == "b-life":
        name += f", {'by' if words.ageing else 'at'} which {as_given(result.at)}% of units fail,"
    value, lower, upper = show_result(result)
    unit = words.unit if result.kind == "b-life" else None
    how = _extrapolated(result.extrapolated)
    if result.estimate.value is None:
        if result.estimate.lower:
            return [f"{name} is at least {with_unit(lower, unit)}, with {level_of(analysis)} confidence{how}."]
        if result.kind == "b-life" and analysis.evidence.trusted_model:
            never = f"the percent failed never reaches {as_given(result.at)}%"
            return [f"There is no {result_name(result, words)}, because {never}."]
        return [f"These data cannot give the {lowered(result_name(result, words))}, because {_why_not(analysis)}."]
    caveat = _caveat_on_a_result(result, analysis, words)
    if _is_beyond_the_sample(result, analysis):
        return [
            f"{name} is too near to 1 for these data to measure, and the model’s lower {level_of(analysis)} "
            f"confidence limit is {lower}.",
            caveat,
            "Use the nonparametric limit, unless the model is known to hold so far into its lower tail.",
        ]
    if value == ALL_BUT_CERTAIN:
        return [f"{name} is practically 1{how}.", caveat]
    return [f"{name} is {with_unit(value, unit)}{between(lower, upper, bounds_label(analysis) + ' ')}{how}.", caveat]


def _is_beyond_the_sample(result: KeyResult, analysis: Analysis) -> bool:
    """Return whether a reliability lies below the first failure, and is so high that only its limit is quoted."""
    sample, estimate = analysis.evidence.sample, result.estimate
    if not (result.is_a_reliability and sample and sample.lives.failures and result.observed and estimate.value):
        return False
    has_a_limit = probability(estimate.lower) != ALL_BUT_CERTAIN
    return result.observed.value == 1 and has_a_limit and sample.lives.units * (1 - estimate.value) < _FAR_BELOW_ONE


def _caveat_on_a_result(result: KeyResult, analysis: Analysis, words: Words) -> str:
    """Return the caveat on a result that the data alone do not fix, or "".

    Interval-censored failures may lie on either side of its time. Or the time may come before the first failure, where
    only the model can put reliability so near to 1, so the caveat adds the nonparametric interval.
    """
    if result.straddling:
        return (
            f"{counted(result.straddling, 'interval-censored failure')} may lie on either side of that {words.time}, "
            "and the confidence interval allows for both."
        )
    sample = analysis.evidence.sample
    if result.kind == "b-life" and sample and sample.lives.units * result.at < 100:
        first = float(sample.lives.end.min())
        is_below = (result.estimate.value or 0) < first
        return f"That value is extrapolated below the first {words.failure}." if is_below else ""
    observed = result.observed
    if result.is_a_reliability and observed and observed.value == 1 and analysis.reported.evidence.failures:
        return (
            f"That {words.time} lies below the first failure, and the nonparametric confidence interval there is "
            f"{probability(observed.lower)} to 1."
        )
    return ""


def _why_not(analysis: Analysis) -> str:
    """Return the clause that says why the data give neither an estimate of a result nor a lower bound on it."""
    no_model = misfit_in_words(analysis) if analysis.evidence.choice.poor_fit else "no model can be fitted"
    return f"{no_model}, and the data are too few or too short for a nonparametric bound"


def returns_in_words(warranty: KeyResult, analysis: Analysis, words: Words) -> str:
    """Return the clause that gives the percentage of units that fail within a warranty, or "" if that is unknown."""
    reliability = warranty.estimate
    failed = fraction_failed(reliability)
    within = f"within {words.warranty(warranty.at)}"
    how = _extrapolated(warranty.extrapolated)
    if failed.value is None:
        if not reliability.lower:
            return ""
        return f"at most {percent(failed.upper)} of units fail {within}, with {level_of(analysis)} confidence{how}"
    if failed.value < NEGLIGIBLE_RETURNS:
        at_most = (
            f" (upper confidence limit {percent(failed.upper)})" if (failed.upper or 0) > NEGLIGIBLE_RETURNS else ""
        )
        return f"almost no units are expected to fail {within}{at_most}{how}"
    value, lower, upper = percent_and_interval(failed)
    interval = between(lower, upper, bounds_label(analysis) + " ")
    return f"an estimated {value} of units fail {within}{interval}{how}"


def on_returns(warranty: KeyResult, analysis: Analysis, words: Words, is_essential: bool) -> list[str]:
    """Return the sentences on the percentage of units that fail within a warranty.

    If the data give no such result, there are none, unless it `is_essential` because the job asks nothing else.
    """
    if returns := returns_in_words(warranty, analysis, words):
        return [f"{capitalised(returns)}.", _caveat_on_a_result(warranty, analysis, words) if is_essential else ""]
    return on_a_result(warranty, analysis, words) if is_essential else []


def on_remaining_life(analysis: Analysis, words: Words) -> list[str]:
    """Return a sentence on the remaining life at each of the job's ages, or none if no model can give it."""
    rows = analysis.reported.answers.remaining if analysis.evidence.trusted_model else ()
    return [_remaining_life(row, analysis, words) for row in rows]


def _remaining_life(row: Remaining, analysis: Analysis, words: Words) -> str:
    """Return the sentences on a unit that has reached an age: its median remaining life, and its next mission."""
    if row.median.value is None:
        return f"By this model, more than half of the units that have survived to {words.at(row.age)} never fail."
    median = words.estimate(row.median, f"{level_of(analysis)} CI ")
    text = (
        f"A unit that has survived to {words.at(row.age)} has a median remaining {words.life} of {median}"
        f"{_extrapolated(row.extrapolated)}."
    )
    if mission := max(row.missions, key=lambda further: further.time, default=None):
        value, lower, upper = probability_and_interval(mission.reliability)
        text += (
            f" Its conditional reliability for a further {words.given(mission.time)} is {value}{between(lower, upper)}"
            f"{_extrapolated(mission.extrapolated)}."
        )
    return text


def failed_so_far(analysis: Analysis, words: Words) -> str:
    """Return the nonparametric percent failed at the last failure, for a report that has no other estimate, or ""."""
    sample = analysis.evidence.sample
    if sample is None or not sample.lives.failures:
        return ""
    age = float(sample.lives.end[sample.lives.failed].max())
    reliability = sample.observed.estimate(age, (1 + analysis.questions.confidence) / 2)
    if reliability is None or reliability.value is None:
        return ""
    value, lower, upper = percent_and_interval(fraction_failed(reliability))
    return (
        f"By the {nonparametric_name(analysis.evidence)} estimate, {value} of units fail by {words.amount(age)}"
        f"{between(lower, upper, bounds_label(analysis) + ' ')}."
    )


def without_a_result(analysis: Analysis) -> str:
    """Return the decision where there is no result to quote, because no model could be fitted."""
    if analysis.evidence.failures:
        return "No Weibull distribution can be fitted to these data, so they give only lower bounds on reliability."
    return "No unit has failed, so no distribution can be fitted, and the data give only lower bounds on reliability."
