"""These sentences recommend what to do about the product, apart from any further testing of a requirement.

They name no setting of a job. Advice on settings is in the table of doubts.
"""

from collections.abc import Iterator, Sequence

from reportgen.analysis.doubts import FEW_FAILURES
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.key_results import KeyResult, chief_result, lead_result
from reportgen.analysis.outliers import early_failure
from reportgen.analysis.tree import Analysis
from reportgen.text import counted, listed
from reportgen.text.names import lowered, part_name
from reportgen.text.numbers import count_of_failures, percent
from reportgen.text.words import Words, with_unit
from reportgen.wording.decisions import has_units_in_service
from reportgen.wording.departure import is_approximate
from reportgen.wording.key_table import result_name, show_result
from reportgen.wording.members import named
from reportgen.wording.modes import on_the_chief_mode
from reportgen.wording.shape import what_it_shows
from reportgen.wording.warnings import LEVELS_DISAGREE, doubts_for_the_reader
from reportgen.wording.weak_units import on_weak_units, weak_units


def actions_on_the_product(analysis: Analysis, words: Words) -> list[str]:
    """Return the actions that follow from the job's questions and from the pattern of the failures."""
    actions = [
        _on_the_return_limit(analysis),
        _on_replacement(analysis, words),
        on_the_stock(analysis),
        on_the_chief_mode(analysis, words),
        on_weak_units(analysis, words),
        _on_an_early_failure(analysis, words) or _on_failures_short_of_a_target(analysis, words),
        _on_an_assumed_shape(analysis),
        *_on_the_fit(analysis, words),
    ]
    return list(filter(None, actions))


def _on_the_return_limit(analysis: Analysis) -> str:
    """Return the action on a limit on returns if the job has one, or else ""."""
    limit = analysis.reported.answers.return_limit
    if limit is None:
        return ""
    if limit.verdict == "met":
        return "Returns are within the limit, so no corrective action is needed. Continue to monitor the returns."
    if limit.verdict == "not-met":
        return "Find and remove the main cause of the returns. Until then, budget for returns above the limit."
    return "Do not rely on the limit on returns yet. Repeat the analysis when more units have more time in service."


def _on_replacement(analysis: Analysis, words: Words) -> str:
    """Return the action on preventive replacement, or "" if the job does not ask about it or the data cannot say."""
    answers = analysis.reported.answers
    if policy := answers.replacement:
        text = f"Schedule preventive replacement at an age of {words.amount(policy.age, 3)}."
        if policy.overdue_units and not has_units_in_service(analysis):
            text += " If any units in service are already past that age, start with those."
        elif policy.overdue_units == policy.running_units > 1:
            text += " All the units are already past that age, so start with the oldest."
        elif policy.overdue_units:
            text += f" Start with the {counted(policy.overdue_units, 'unit')} already past that age."
        if 0 < analysis.evidence.failures < FEW_FAILURES:
            text += " That age is a rough guide, so review it when more failures have been recorded."
        return text
    causes = {doubt.figures["cause"] for doubt in answers.doubts if doubt.code == "no-replacement-age"}
    return "Continue to replace units only when they fail." if causes & {"no-wear-out", "no-saving"} else ""


def on_the_stock(analysis: Analysis) -> str:
    """Return the action on the stock of spares, or "" if none is asked for or needed."""
    answers = analysis.reported.answers
    if not (answers.spares and answers.spares.stock):
        return ""
    text = f"Keep {counted(answers.spares.stock, 'spare')} in stock or on order, and reorder each one as it is used."
    return f"{text} Order the parts for preventive replacements separately." if answers.replacement else text


def _on_an_early_failure(analysis: Analysis, words: Words) -> str:
    """Return the action on a first failure that comes much earlier than the model expects, or ""."""
    if (first := early_failure(analysis.reported.evidence)) is None:
        return ""
    if words.is_converted:
        which = "with the shortest life" if words.is_pseudo else "that failed first"
        return (
            f"Examine the unit {which} for a defect. Its life, which is equivalent to {words.seen(first)} at use "
            "conditions, is unusually short for the fitted model."
        )
    if words.is_pseudo:
        return f"Examine the unit with the shortest life, {words.seen(first)}, for a defect. It drifts unusually fast."
    return (
        f"Examine the unit that failed at {words.seen(first)} for a defect. That failure is unusually "
        f"{'early' if words.ageing else 'low'} for the fitted model."
    )


def _on_failures_short_of_a_target(analysis: Analysis, words: Words) -> str:
    """Return the action on the failures that came before a requirement's time, where more testing is advised, or ""."""
    undecided = [
        judgement
        for judgement in analysis.answers.requirements
        if judgement.further_testing and judgement.further_testing.code == "would-show"
    ]
    count, time = _short_of_a_target(analysis, undecided)
    failures = "failure" if count == 1 else f"{count:,} failures"
    return f"Find the cause of the {failures} that occurred by {words.at(time)}." if count else ""


def _short_of_a_target(analysis: Analysis, judgements: Sequence[Judgement]) -> tuple[int, float]:
    """Return how many units failed by the longest time in these requirements, and that time.

    The count is 0 for a group, and where the times were converted from an accelerated test.
    """
    sample = analysis.evidence.sample
    times = [judgement.requirement.time for judgement in judgements if not judgement.requirement.mean_life]
    if not times or sample is None or sample.as_tested is not sample or analysis.questions.in_group:
        return 0, 0
    return sample.observed.failed(max(times)), max(times)


def _on_an_assumed_shape(analysis: Analysis) -> str:
    """Return the action on an assumed Weibull shape without which a requirement would not be met, or ""."""
    judgements = () if "shape" in analysis.questions.documented else analysis.answers.requirements
    if not any(judgement.grounds == "assumed" and judgement.needs_model for judgement in judgements):
        return ""
    return "Before relying on this result, confirm from earlier tests that the assumed shape applies to this design."


def _on_the_fit(analysis: Analysis, words: Words) -> Iterator[str]:
    """Yield the action that would explain why the failures depart from a single Weibull, if that is still unexplained.

    An alarm, a rejected life-stress model and a weak subpopulation are explanations, with actions of their own.
    """
    evidence, choice = analysis.evidence, analysis.reported.evidence.choice
    inherited = {doubt.code for doubt in analysis.doubts if doubt.inherited}
    if inherited & LEVELS_DISAGREE and not evidence.specifics.conversion_is_rejected:
        yield "Examine the failures at each stress level. Exclude any level that has a different failure mechanism."
    if evidence.specifics.alarms or evidence.specifics.conversion_is_rejected or weak_units(analysis):
        return
    suggested = choice.candidate or (choice.beaten_by[0] if choice.beaten_by else None)
    name = suggested.name if suggested and not analysis.questions.named_model else ""
    has_ties = any(doubt.code == "heavy-ties" for doubt in doubts_for_the_reader(analysis))
    if has_ties and choice.poor_fit and words.ageing:
        yield "Find out whether the failures were found at inspections, which could explain the poor fit."
    elif misfits := [f"“{part_name(mode.labels)}”" for mode in analysis.modes if mode.evidence.weibull_is_rejected]:
        yield f"Check whether the failures that are classed as {listed(misfits)} include more than one mechanism."
    elif name == "weibull-3p":
        threshold = "failure-free period" if words.ageing else f"minimum {words.life}"
        yield f"Confirm that there is a physical reason for a {threshold} before relying on it."
    elif words.is_pseudo and (choice.poor_fit or name in ("weibull-mixture", "limited-failure")):
        yield "Compare the units that drift fastest and slowest, by lot and by position on test."
    elif choice.poor_fit or name in ("weibull-mixture", "limited-failure"):
        yield (
            f"Classify the failures by {'' if analysis.modes else 'failure mode, '}lot and conditions of use. There "
            "may be more than one cause, and "
            "each cause needs its own corrective action."
        )


def on_the_budget(analysis: Analysis, results: Sequence[KeyResult], words: Words) -> str:
    """Return the action that follows from a forecast, which is to provide for the top of its interval, or ""."""
    forecast = chief_result([result for result in results if result.kind == "forecast"])
    if forecast is None or not forecast.estimate.upper:
        return ""
    advice = provision(forecast.estimate.upper, forecast.at, words)
    if analysis.reported.answers.replacement:
        advice = f"If units go on running to failure, {lowered(advice)}"
    return f"{advice} {_on_early_failures(analysis, words)}".strip()


def provision(most: float, horizon: float, words: Words) -> str:
    """Return the advice to provide for the `most` failures, claims or repairs that a prediction interval allows."""
    events = f"{count_of_failures(most)} {words.event}{'' if most == 1 else 's'}"
    return f"Provide for up to {events} in {words.ahead(horizon)}, which is the top of the prediction interval."


def after_a_pass(judgements: Sequence[Judgement], narrow_passes: str = "") -> str:
    """Return the action where there are requirements and all are met, or else "".

    Among several data sets or groups, `narrow_passes` names those that pass only narrowly.
    """
    if not judgements or any(judgement.verdict != "met" for judgement in judgements):
        return ""
    text = "No corrective action is needed."
    if any(judgement.is_marginal for judgement in judgements):
        text = (
            f"The margin is small{narrow_passes and f' for {narrow_passes}'}, so even a slight loss of quality could "
            "reverse the verdict."
        )
    return f"{text} Repeat the assessment if the design, the manufacturing process or the conditions of use change."


def after_named_passes(judged: Sequence[tuple[str, Judgement]]) -> str:
    """Return the action after a pass for several verdicts, each with the name of what it is on."""
    narrow = [name for name, judgement in judged if judgement.is_marginal]
    return after_a_pass([judgement for _, judgement in judged], named(narrow) if narrow else "")


def on_failures_despite_a_pass(analysis: Analysis, words: Words) -> str:
    """Return the action on the few units that failed short of a requirement that is met all the same, or ""."""
    count, time = _short_of_a_target(analysis, analysis.answers.requirements)
    if not 0 < count < FEW_FAILURES or "failures" in analysis.questions.documented:
        return ""
    units = "unit" if count == 1 else f"{count} units"
    return (
        f"The requirement allows some failures. Even so, examine the {units} that failed "
        f"{'by' if words.ageing else 'at or below'} {words.at(time)}, in case a defect or a second failure mode is the "
        "cause."
    )


def routine_action(analysis: Analysis, results: Sequence[KeyResult], words: Words) -> str:
    """Return the action for a job that needs no other: the value to plan with, and what the failure rate suggests."""
    evidence = analysis.reported.evidence
    if not evidence.has_data:
        return "Confirm the given model against test or field data before relying on these results."
    if evidence.has_only_lower_bounds:
        return "Plan with the confidence bounds. More units, or more time with no failures, would improve them."
    planning_value = _planning_value(analysis, results, words)
    sentences = planning_value, _on_early_failures(analysis, words), _on_wear_out(analysis, words)
    return " ".join(filter(None, sentences)) or "Collect more failure data before relying on these results."


def _planning_value(analysis: Analysis, results: Sequence[KeyResult], words: Words) -> str:
    """Return the advice to plan with the unfavourable confidence limit of the result that the headline gives, or ""."""
    remaining = analysis.reported.answers.remaining if analysis.evidence.trusted_model else ()
    if remaining and remaining[0].median.lower:
        return (
            f"Plan for half of the units that have reached {words.at(remaining[0].age)} to fail within a further "
            f"{words.amount(remaining[0].median.lower)}, which is the lower confidence limit."
        )
    results = [result for result in results if result.kind != "forecast"]
    result = lead_result(results)
    if result and result.kind == "b-life":
        result = min((result for result in results if result.kind == "b-life"), key=lambda result: result.at)
    if result is None or not result.estimate.lower:
        return ""
    if result.kind == "warranty":
        most = percent(1 - result.estimate.lower)
        return f"Budget for up to {most} of units to fail within the warranty, which is the upper confidence limit."
    lower = with_unit(show_result(result)[1], words.unit)
    text = f"For planning, take the {lowered(result_name(result, words))} as {lower}, the lower confidence limit."
    if result.is_a_reliability:
        most = percent(1 - result.estimate.lower)
        text = f"Check that the application can tolerate up to {most} of units failing by {words.at(result.at)}."
    evidence = analysis.reported.evidence
    if evidence.model_name == "weibull" and evidence.assessment and is_approximate(evidence.assessment):
        text += (
            " Treat that value as provisional, and examine the failures for a second cause, as the fit is approximate."
        )
    return text


def _regime(analysis: Analysis, words: Words) -> str | None:
    """Return what the shape shows, such as "wear-out", if the results are those of a sound, fitted Weibull."""
    evidence = analysis.reported.evidence
    weibull = evidence.weibull
    is_sound = evidence.model is weibull.model and not (evidence.weibull_is_rejected or weibull.assumed)
    return what_it_shows(weibull, words) if is_sound and not evidence.better else None


def _on_early_failures(analysis: Analysis, words: Words) -> str:
    """Return the action on a failure rate that clearly falls with age, or ""."""
    if _regime(analysis, words) != "early failures":
        return ""
    return "The failure rate falls with age, so look for manufacturing defects, and consider burn-in."


def _on_wear_out(analysis: Analysis, words: Words) -> str:
    """Return the action on a failure rate that rises steeply with age, or "" if the job is about a warranty."""
    if _regime(analysis, words) != "wear-out" or analysis.questions.replacement or analysis.questions.warranty_times:
        return ""
    return "The units wear out, so consider a limit on their service life."
