"""These sentences answer a job's practical questions: the limit on returns, replacement, the forecast and spares."""

import math
from collections.abc import Callable, Sequence

from reportgen.analysis.decisions import Forecast, priced
from reportgen.analysis.key_results import KeyResult, chief_result
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate
from reportgen.text import capitalised, counted
from reportgen.text.numbers import amount_of_money, count_of_failures, expected_demand, percent
from reportgen.text.words import Words
from reportgen.wording.departure import misfit_in_words
from reportgen.wording.estimates import level_of, returns_in_words
from reportgen.wording.key_table import show_result
from reportgen.wording.warnings import warning_on_a_page

Expected = Callable[[Forecast], str]
"""Such a function returns the phrase for the units that a forecast counts, such as "among the 40 units in service"."""

_ALMOST_NONE = 0.2
"""A forecast of fewer failures than this is worded as "almost no failures"."""
_LIMIT = {
    "met": "Returns stay under the limit of {}",
    "not-met": "Returns are predicted to exceed the limit of {}",
    "not-shown": "The data do not demonstrate that returns stay under the limit of {}",
}


def _why_there_is_none(code: str, analysis: Analysis, words: Words) -> list[str]:
    """Return the message of the doubt with this code, which says why a question has no answer, if it was raised."""
    return [warning_on_a_page(doubt, words) for doubt in analysis.reported.answers.doubts if doubt.code == code]


def on_the_return_limit(analysis: Analysis, results: Sequence[KeyResult], words: Words) -> list[str]:
    """Return the verdict on the limit on returns, and then the longest warranty that keeps to that limit."""
    limit = analysis.reported.answers.return_limit
    if limit is None:
        return [_longest_warranty(analysis, words)] if analysis.questions.max_return_rate else []
    warranty = chief_result([result for result in results if result.kind == "warranty"])
    returns = returns_in_words(warranty, analysis, words) if warranty else ""
    verdict = _LIMIT[limit.verdict].format(percent(limit.rate, 6))
    if limit.exceeded:
        age, failed = limit.exceeded
        verdict = f"The return rate exceeds the limit of {percent(limit.rate, 6)}"
        if age < limit.time or not returns:
            so_far = f"{verdict}: an estimated {percent(failed)} of units fail by an age of only {words.seen(age)}."
            in_all = returns and f"{capitalised(returns)}."
            return [so_far, in_all, _failed_to_date(analysis, limit.rate), _longest_warranty(analysis, words)]
    if not returns:
        return [f"{verdict} within {words.warranty(limit.time)}."]
    is_blocked = limit.verdict == "not-shown" and limit.judgement.doubts
    if is_blocked or not analysis.evidence.trusted_model:
        return [f"{verdict}, although {returns}." if is_blocked else f"{verdict}: {returns}."]
    to_date = _failed_to_date(analysis, limit.rate) if limit.exceeded else ""
    return [f"{verdict}: {returns}.", to_date, _longest_warranty(analysis, words)]


def _failed_to_date(analysis: Analysis, limit: float) -> str:
    """Return the sentence on why the fraction failed so far is within a limit that the return rate exceeds, or ""."""
    description = analysis.evidence.description
    if description is None or (failed := description.failures / description.units) > limit:
        return ""
    if not has_units_in_service(analysis):
        return (
            f"Only {percent(failed)} of all units failed, because many were suspended before the end of the warranty."
        )
    return f"So far only {percent(failed)} of all units have failed, because many are still early in their warranty."


def _longest_warranty(analysis: Analysis, words: Words) -> str:
    """Return the sentence on the longest warranty that keeps returns under the job's limit."""
    evidence = analysis.reported.evidence
    longest = analysis.reported.answers.longest_warranty
    confidence = analysis.questions.confidence
    rate = percent(analysis.questions.max_return_rate, 6)
    subject = f"The longest warranty that keeps returns under {rate}"
    if longest is None or evidence.choice.is_rejected:
        return f"{subject} is not known, because no model {'fits' if longest else 'can be fitted to'} the data."
    if longest.time is None:
        return f"By this model, returns never reach {rate}, however long the warranty is."
    if longest.time == 0:
        return f"No warranty, however short, is shown to keep returns under {rate}."
    level = percent(evidence.level_of_bounds(confidence), 5)
    bound = "" if evidence.sample is None else f" (one-sided {level} lower confidence bound)"
    beyond = ", by extrapolation" if longest.extrapolated else ""
    return f"{subject} is {words.amount(longest.time, 3)}{bound}{beyond}."


def on_replacement(analysis: Analysis, words: Words) -> list[str]:
    """Return the sentences that give the replacement age with the lowest cost, or say why there is none."""
    policy = analysis.reported.answers.replacement
    costs = analysis.questions.replacement
    if policy is None or costs is None:
        return _why_there_is_none("no-replacement-age", analysis, words)
    beyond = ", by extrapolation" if analysis.evidence.is_beyond(policy.age) else ""
    planned, unplanned = words.price(costs.planned_cost), words.money(costs.unplanned_cost, 10)
    return [
        f"The most economical age for preventive replacement is {words.amount(policy.age, 3)}{beyond}.",
        f"At {planned} for a planned replacement and {unplanned} for a failure, that costs an estimated "
        f"{percent(policy.saving, 2)} less than running to failure.",
        overdue_in_words(analysis, "that age") if has_units_in_service(analysis) else "",
    ]


def has_units_in_service(analysis: Analysis) -> bool:
    """Return whether the job or the data say that the running units are in service, and were not merely on test.

    Data that mark some suspended units as retired say so of the others.
    """
    description = analysis.evidence.description
    return analysis.questions.in_field or bool(description and description.retired)


def overdue_in_words(analysis: Analysis, age: str) -> str:
    """Return the sentence on the running units that are past the replacement age, which it calls by the phrase `age`.

    It is empty if there is no such age or no such unit, or if the units' ages were converted from a test's.
    """
    policy, sample = analysis.reported.answers.replacement, analysis.evidence.sample
    if not (policy and policy.running_units and sample):
        return ""
    running, overdue = policy.running_units, policy.overdue_units
    if has_units_in_service(analysis):
        unit, units = (f"{noun} {_state(analysis)}" for noun in ("unit", "units"))
    elif analysis.evidence.specifics.is_converted or sample.has_pseudo_times:
        return ""
    else:
        unit, units = "unfailed unit in the data", "unfailed units in the data"
    if running == 1:
        return f"The {unit} is {'already' if overdue else 'not yet'} past {age}."
    if not overdue:
        return f"{f'Neither {unit}' if running == 2 else f'None of the {running:,} {units}'} has reached {age}."
    if overdue == running:
        return f"{'Both' if running == 2 else f'All {running:,}'} {units} are already past {age}."
    return f"Of the {running:,} {units}, {overdue:,} {'is' if overdue == 1 else 'are'} already past {age}."


def _state(analysis: Analysis) -> str:
    """Return the phrase for the running units that are counted. With a warranty, those are the units under it."""
    return "under warranty" if analysis.questions.warranty < math.inf else "in service"


def on_spares(analysis: Analysis, words: Words) -> list[str]:
    """Return the sentences that give the stock of spares and the demand that it covers, or say why there is none."""
    if (spares := analysis.reported.answers.spares) is None:
        return _why_there_is_none("no-spares", analysis, words)
    terms = f"a lead time of {words.given(spares.lead_time)} at a {percent(spares.service_level, 4)} service level"
    stock = f"A stock of {counted(spares.stock, 'spare')} covers" if spares.stock else "No stock is needed for"
    policy = ", if units run to failure" if analysis.reported.answers.replacement else ""
    return [f"{stock} {terms}.", f"The expected demand in that time is {expected_demand(spares.expected)}{policy}."]


def forecast_scope(analysis: Analysis, words: Words) -> str:
    """Return the clause that says whether a forecast counts the later failures of a unit or of its replacements."""
    evidence = analysis.evidence
    if evidence.sample and evidence.sample.is_renewed:
        return "The forecast includes the failures of replacements"
    return evidence.specifics.forecast_scope or f"The forecast counts at most one {words.event} for each unit"


def units_in_a_forecast(row: Forecast, analysis: Analysis) -> list[str]:
    """Return a phrase for each kind of unit that a forecast counts: those in service, and those to be shipped."""
    phrases = []
    if row.running_units:
        phrases.append(f"the {counted(row.running_units, 'unit')} still {_state(analysis)}")
    if row.new_units:
        phrases.append(f"the {counted(round(row.new_units), 'unit')} yet to be shipped")
    return phrases


def on_the_forecast(analysis: Analysis, results: Sequence[KeyResult], words: Words, expected: Expected) -> list[str]:
    """Return the sentences on the failures that are expected within the longest horizon, their cost and their scope."""
    forecast = chief_result([result for result in results if result.kind == "forecast"])
    if forecast is None:
        return _why_there_is_none("no-forecast", analysis, words)
    if forecast.estimate.value is None:
        return [
            f"No reliable forecast can be made for {words.ahead(forecast.at)}, because {misfit_in_words(analysis)}.",
            f"As a rough guide only, the rejected model gives {count_of_failures(forecast.beside)} {words.event}s."
            if forecast.beside
            else "",
        ]
    row = next(row for row in analysis.reported.answers.forecast if row.horizon == forecast.at)
    price = analysis.questions.forecast.cost_per_failure if analysis.questions.forecast else None
    return [
        expected_events(forecast, expected(row), analysis, words),
        _own_cost(forecast, words)
        if analysis.evidence.specifics.costs
        else cost_in_words(forecast.estimate, price, words),
        _on_two_prices(analysis, price),
        _scope_of_the_forecast(forecast, analysis, words),
        f"The forecast {'and its cost are' if forecast.cost else 'is'} for units that run to failure."
        if analysis.reported.answers.replacement
        else "",
    ]


def expected_events(forecast: KeyResult, where: str, analysis: Analysis, words: Words) -> str:
    """Return the sentence that gives a forecast with its prediction interval. `where` names the units."""
    value, lower, upper = show_result(forecast)
    count = forecast.estimate.value or 0
    interval = f"{level_of(analysis)} prediction interval {lower} to {upper}"
    subject = f"About 1 {words.event} is" if value == "1" else f"About {value} {words.event}s are"
    if count < 1 and value != "1":
        subject = f"Almost no {words.event}s are" if count < _ALMOST_NONE else f"Less than one {words.event} is"
        interval = f"{value} on average, {interval}"
    return f"{' '.join(filter(None, [subject, 'expected in', words.ahead(forecast.at), where]))} ({interval})."


def cost_interval(cost: Estimate) -> str:
    """Return the limits of a predicted cost, such as "1,200 to 3,400"."""
    return f"{amount_of_money(cost.lower, 3)} to {amount_of_money(cost.upper, 3)}"


def cost_in_words(count: Estimate, price: float | None, words: Words) -> str:
    """Return the sentence on the cost of a forecast number of failures, or "" if the job gives no price."""
    cost = priced(count, price)
    if cost is None or price is None:
        return ""
    digits = 2 if (count.value or 0) < 10 else 3
    expected = words.money(cost.value, digits)
    text = f"At {words.price(price)} per {words.event}, the expected cost is about {expected} ({cost_interval(cost)})"
    mean = count.value or 0
    is_rounded_far = mean > 1 and abs(round(mean) / mean - 1) > 0.04
    return f"{text}, for an average of {mean:.1f} {words.event}s." if is_rounded_far else f"{text}."


def _on_two_prices(analysis: Analysis, price: float | None) -> str:
    """Return the sentence that says that the forecast and the replacement age price a failure differently, or ""."""
    costs = analysis.questions.replacement
    if not (price and costs and analysis.reported.answers.replacement) or price == costs.unplanned_cost:
        return ""
    return "That price was specified for the forecast alone."


def _own_cost(forecast: KeyResult, words: Words) -> str:
    """Return the sentence on the cost of a forecast, where the costs of the failures so far give it."""
    if (cost := forecast.cost) is None:
        return ""
    return f"Their expected cost is about {words.money(cost.value, 3)} ({cost_interval(cost)})."


def _scope_of_the_forecast(forecast: KeyResult, analysis: Analysis, words: Words) -> str:
    """Return the sentences on what a forecast counts and what it leaves out.

    A job with `warranty_times` but no `warranty` does not end the forecast at the warranty, which needs saying if some
    units will pass that age. A forecast of claims under a warranty says itself that it counts first claims.
    """
    questions = analysis.questions
    sample = analysis.evidence.sample
    counts_repeats = analysis.evidence.specifics.forecast_scope or (sample and sample.is_renewed)
    text = forecast_scope(analysis, words)
    if questions.warranty < math.inf:
        text += f", {'but' if counts_repeats else 'and'} only while the unit is under warranty"
    oldest_at_horizon = (analysis.evidence.oldest or 0) + forecast.at
    if questions.warranty == math.inf and min(questions.warranty_times, default=math.inf) < oldest_at_horizon:
        text += ", whether or not the unit is still under warranty"
    is_limited = analysis.reported.evidence.model_name == "limited-failure" and not analysis.evidence.specifics.counting
    if forecast.extrapolated and is_limited:
        return f"{text}. It assumes that only defective units fail, so it excludes any later wear-out."
    is_said_already = questions.is_near_term and questions.warranty < math.inf and not counts_repeats
    return "" if is_said_already else f"{text}."
