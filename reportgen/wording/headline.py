"""The headline opens page one with the answers to the job's questions, for one data set or group."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.key_results import KeyResult, chief_result, lead_result
from reportgen.analysis.tree import Analysis
from reportgen.analysis.verdict_bounds import NONPARAMETRIC
from reportgen.text import listed
from reportgen.text.names import a_model
from reportgen.text.numbers import as_given
from reportgen.text.words import Words
from reportgen.wording.decisions import Expected, on_replacement, on_spares, on_the_forecast, on_the_return_limit
from reportgen.wording.departure import misfit_in_words
from reportgen.wording.estimates import failed_so_far, on_a_result, on_remaining_life, on_returns, without_a_result
from reportgen.wording.key_table import nonparametric_name, nonparametric_subject
from reportgen.wording.modes import chief_mode
from reportgen.wording.verdicts import on_requirements
from reportgen.wording.weak_units import weak_units_in_words

_MOST_QUOTED = 2
"""The headline quotes at most this many B-lives, or remaining lives."""


def main_answers(
    analysis: Analysis, results: Sequence[KeyResult], words: Words, expected: Expected, alarm: str
) -> list[str]:
    """Return the sentences that answer the job's questions. The first is the decision.

    The order is: the verdicts, with a "no" first; any `alarm`; the replacement age; the spares; the forecast; the
    estimates; and the main cause of the failures.
    `results` are page one's results. `expected` words what a forecast counts, such as failures or claims.
    """
    judgements, limit = analysis.answers.requirements, analysis.reported.answers.return_limit
    verdicts = [on_requirements(analysis, words), on_the_return_limit(analysis, results, words)]
    if limit and limit.verdict != "met" and all(judgement.verdict == "met" for judgement in judgements):
        verdicts.reverse()
    replacement = on_replacement(analysis, words)
    forecast = [*on_spares(analysis, words), *on_the_forecast(analysis, results, words, expected)]
    estimates = _estimates(analysis, results, words, is_the_only_answer=not any([*verdicts, replacement, forecast]))
    causes = chief_mode(analysis, words), weak_units_in_words(analysis)
    return [*verdicts[0], *verdicts[1], alarm, *replacement, *forecast, *estimates, *causes]


def _estimates(
    analysis: Analysis, results: Sequence[KeyResult], words: Words, is_the_only_answer: bool
) -> Iterator[str]:
    """Yield the estimates that the job asked for, or the B10 life if it asked no question at all.

    Beside a verdict on a requirement, only the return rate is quoted, and the other estimates are left to the table.
    """
    questions = analysis.questions

    def of_kind(kind: str) -> list[KeyResult]:
        return [result for result in results if result.kind == kind]

    mission, warranty = lead_result(of_kind("mission")), chief_result(of_kind("warranty"))
    sentences = []
    if not questions.requirements:
        if questions.ages and is_the_only_answer:
            sentences += on_remaining_life(analysis, words)[:_MOST_QUOTED]
        if mission and not sentences:
            sentences += on_a_result(mission, analysis, words)
    if warranty and not (warranty.required or questions.max_return_rate):
        sentences += on_returns(warranty, analysis, words, is_essential=is_the_only_answer and not sentences)
    if not questions.requirements and (questions.names_its_b_lives or (is_the_only_answer and not sentences)):
        for b_life in of_kind("b-life")[:_MOST_QUOTED]:
            sentences += on_a_result(b_life, analysis, words)
    yield from sentences or ([without_a_result(analysis)] if is_the_only_answer else [])


def closing_caveats(analysis: Analysis, results: Sequence[KeyResult], words: Words) -> list[str]:
    """Return the sentences that close the headline, on what the answers depend on. Each is "" if it does not apply."""
    return [_on_the_model(analysis, results, words), _on_the_lower_tail(analysis, words)]


def _on_the_lower_tail(analysis: Analysis, words: Words) -> str:
    """Return the sentence that names the requirements whose bounds are extrapolated below the first failure, or ""."""
    judgements = analysis.answers.requirements
    first = next((judgement.first_failure for judgement in judgements if judgement.first_failure), None)
    if first is None:
        return ""
    numbers = [
        str(number)
        for number, judgement in enumerate(judgements, 1)
        if judgement.first_failure
        or (judgement.needs_model and not judgement.requirement.mean_life and judgement.requirement.time < first[0])
    ]
    subject = f"The bound for Requirement {numbers[0]} is"
    if len(numbers) > 1:
        subject = f"The bounds for Requirements {listed(numbers)} are"
    return f"{subject if len(judgements) > 1 else 'The bound is'} extrapolated below the first {words.failure}."


def _on_the_model(analysis: Analysis, results: Sequence[KeyResult], words: Words) -> str:
    """Return the sentence that says what the estimates follow, unless that is a fitted Weibull that the data support.

    It is in the headline because a reader who expects a Weibull must not miss that it was replaced. A rejected
    life-stress model has a sentence of its own, and a verdict names its own assumed shape.
    """
    evidence, reported = analysis.evidence, analysis.reported.evidence
    choice = reported.choice
    if evidence.specifics.conversion_is_rejected or reported.model is None:
        return ""
    if not evidence.has_data:
        return "" if analysis.questions.requirements else "The results come from a given model, and not from data."
    if choice.poor_fit:
        misfit = misfit_in_words(analysis)
        if not choice.is_rejected or analysis.questions.requirements:
            return f"Note that {misfit}."
        if all(result.estimate.value is None for result in results):
            return failed_so_far(analysis, words)
        return f"{nonparametric_subject(analysis)} are {nonparametric_name(reported)} estimates, because {misfit}."
    if choice.candidate:
        is_apart = {judgement.bounded.method for judgement in analysis.answers.requirements} == {NONPARAMETRIC}
        subject = "The verdict assumes no distribution, but the other results" if is_apart else "The results"
        is_specified = analysis.questions.named_model and not analysis.fallback
        why = "as specified" if is_specified else "which fits the data better than a two-parameter Weibull"
        if analysis.fallback and evidence.model_name != "weibull":
            why = f"because {misfit_in_words(analysis)}"
        return f"{subject} are based on {a_model(reported.model.name)}, {why}."
    if evidence.weibull.assumed and not analysis.questions.requirements:
        return f"The results assume a Weibull shape of {as_given(analysis.questions.assumed_shape)}."
    if choice.beaten_by:
        return f"The results are based on a Weibull, although {a_model(choice.beaten_by[0].name)} fits clearly better."
    return ""
