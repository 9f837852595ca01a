"""This module builds the table of the main results on page one, and formats each result."""

from collections.abc import Iterable, Sequence

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.key_results import KeyResult, lead_result, model_beside
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate
from reportgen.text import capitalised, those_that_apply
from reportgen.text.names import SHORT_NAMES
from reportgen.text.numbers import (
    MISSING,
    as_given,
    count_of_failures,
    number,
    number_and_interval,
    observed_share,
    percent,
    probability,
    probability_and_interval,
)
from reportgen.text.words import Words
from reportgen.wording.answer_rows import answer_rows, mode_rows
from reportgen.wording.table import Table

_MOST_TIMES = 6
"""Page one gives the reliability at no more than this many times."""


def result_name(result: KeyResult, words: Words) -> str:
    """Return the name of a result, such as "B10 life" or "Reliability at 500 hours"."""
    return {
        "b-life": f"B{as_given(result.at)} {words.life}",
        "mtbf": "Instantaneous MTBF",
        "mean": f"Mean {words.life}",
        "forecast": f"{words.event.capitalize()}s in {words.ahead(result.at)}",
    }.get(result.kind) or f"Reliability at {words.at(result.at)}"


def result_label(result: KeyResult, words: Words) -> str:
    """Return the name of a result for a table, with its unit, and with a dagger if it is an extrapolation."""
    unit = words.in_brackets if result.kind in ("b-life", "mean", "mtbf") else ""
    return result_name(result, words) + unit + ("†" if result.extrapolated else "")


def show_result(result: KeyResult) -> tuple[str, str, str]:
    """Return a result's estimate, lower limit and upper limit as text, with a dash for any that is missing.

    A lower bound of zero with no estimate says nothing, so it counts as missing.
    """
    estimate = result.estimate
    if result.kind == "forecast":
        return count_of_failures(estimate.value), count_of_failures(estimate.lower), count_of_failures(estimate.upper)
    if estimate.value is None:
        estimate = Estimate(None, estimate.lower or None, estimate.upper)
    return probability_and_interval(estimate) if result.is_a_reliability else number_and_interval(estimate)


def bounds_label(analysis: Analysis) -> str:
    """Return the name of the analysis's confidence bounds, such as "95% confidence interval"."""
    level = percent(analysis.questions.confidence, 4)
    if analysis.reported.evidence.has_only_lower_bounds:
        return f"one-sided {level} confidence bound"
    return f"{level} confidence interval"


def nonparametric_name(evidence: Evidence) -> str:
    """Return the name of the nonparametric estimator that suits the data."""
    if evidence.sample and evidence.sample.has_pseudo_times:
        return "Turnbull"  # A unit is seen to fail only between two readings.
    return "Turnbull" if evidence.description and evidence.description.has_intervals else "Kaplan-Meier"


def has_modelled_forecasts(analysis: Analysis) -> bool:
    """Return whether a forecast or the reserve has a model of its own, and so stands if the life model is rejected."""
    answers = analysis.reported.answers
    return any(row.has_its_own_model for row in (*answers.forecast, answers.reserve) if row)


def nonparametric_subject(analysis: Analysis) -> str:
    """Return the subject of a sentence that says which results are nonparametric, because the model is rejected."""
    return "The results on reliability" if has_modelled_forecasts(analysis) else "The results"


def bounds_cell(result: KeyResult) -> str:
    """Return a result's bounds for a table's cell: "3 to 7", "at least 3", "at most 7", or a dash."""
    _, lower, upper = show_result(result)
    if MISSING not in (lower, upper):
        return lower if lower == upper else f"{lower} to {upper}"
    if lower != MISSING:
        return f"at least {lower}"
    return f"at most {upper}" if upper != MISSING else MISSING


def key_table(
    analysis: Analysis,
    key_results: Sequence[KeyResult],
    words: Words,
    whole: bool,
    alternative: str,
    own_rows: Sequence[Sequence[str]] = (),
) -> Table | None:
    """Return the table of page one's results, or None where it would add nothing to the headline.

    `whole` is for a document with no later sections. Otherwise the reliability is given at six times at most. The last
    column may compare another model, or the fit without a doubtful stress level (`analysis.alternative`). The text
    `alternative` heads that column, and the model's name does if it is "". A result is `required` if a requirement is
    on that very quantity. `own_rows` are the study's own, which follow the results.
    """
    evidence = analysis.reported.evidence
    results = [
        result
        for result in key_results
        if analysis.alternative or _adds_to_the_decision(result, evidence.has_only_lower_bounds)
    ]
    results = list({result_name(result, words): result for result in results}.values())
    left_out = [] if whole else _too_many(results)
    results = [result for result in results if result not in left_out]
    answers = answer_rows(analysis, key_results, words)
    if not (results or answers):
        return None
    if evidence.has_only_lower_bounds and len(results) == 1 and not analysis.questions.requirements:
        return None  # The decision already gives this one result.
    is_rejected = _compares_with_a_rejected_model(analysis)
    is_nonparametric = evidence.choice.is_rejected and not has_modelled_forecasts(analysis)
    columns = _columns(analysis, results, words, is_rejected, alternative, is_nonparametric)
    is_rejected = is_rejected and list(columns)[-1].startswith("Rejected")
    width = len(columns)
    every_row = [*answers, *zip(*columns.values(), strict=True), *own_rows, *mode_rows(analysis, words)]
    rows = [(*row, *[""] * width)[:width] for row in every_row]
    notes = {
        f"The estimates of reliability and {words.life} are {nonparametric_name(evidence)} estimates.": (
            evidence.choice.is_rejected and not is_nonparametric
        ),
        "The Turnbull estimate is nonparametric.": "Turnbull" in columns,
        "A verdict uses a one-sided bound, and not this interval.": any(result.required for result in results),
        "The last column is for comparison only.": is_rejected and width > 2,
        f"The intervals for {words.event}s and costs are prediction intervals.": bool(own_rows),
        f"The interval for {words.event}s is a prediction interval.": not own_rows
        and any(result.kind == "forecast" and result.estimate.upper for result in results),
        f"†\u00a0This result depends on extrapolation beyond the {words.longest}, {words.seen(evidence.oldest)}.": any(
            row[0].endswith("†") for row in rows
        ),
        f"A later section has {len(left_out)} more {words.time}s.": bool(left_out),
    }
    return Table(_title(analysis, columns), list(columns), rows, those_that_apply(notes), is_rejected)


def _compares_with_a_rejected_model(analysis: Analysis) -> bool:
    """Return whether the table's last column gives the results of a model that the data reject."""
    if analysis.alternative or model_beside(analysis) is None:
        return False
    choice = analysis.evidence.choice
    return choice.is_rejected or choice.candidate is not None


def _title(analysis: Analysis, headings: Iterable[str]) -> str:
    """Return the table's title, which names the confidence intervals if the columns have any."""
    title = "Further results" if analysis.questions.requirements else "Main results"
    evidence = analysis.reported.evidence
    if not any(heading.endswith((" CI", "bound")) for heading in headings):
        return f"{title}."
    return f"{title}, with {bounds_label(analysis)}s{'' if evidence.has_only_lower_bounds else ' (CI)'}."


def _too_many(results: Sequence[KeyResult]) -> list[KeyResult]:
    """Return the reliabilities that page one has no room for. Those that the headline may quote are always kept."""
    reliabilities = [result for result in results if result.is_a_reliability]
    quoted = [
        lead_result([result for result in reliabilities if result.kind == kind]) for kind in ("mission", "warranty")
    ]
    return sorted(reliabilities, key=lambda result: result not in quoted)[_MOST_TIMES:]


def _columns(
    analysis: Analysis,
    results: Sequence[KeyResult],
    words: Words,
    is_rejected: bool,
    alternative: str,
    is_nonparametric: bool,
) -> dict[str, list[str]]:
    """Return the cells of the table of results, column by column, under their headings.

    The labels come first. Then come, where they exist, the estimates, the confidence bounds, the nonparametric
    estimates, and another model's estimates for comparison. `alternative` heads that last column if it is not empty.
    Otherwise the model's name does, marked as rejected if `is_rejected`. `is_nonparametric` says that all the estimates
    are.
    """
    evidence = analysis.reported.evidence
    beside = model_beside(analysis)
    labels = [result_label(result, words) for result in results]
    if analysis.questions.ages:
        labels = [label.replace("Reliability at", "Reliability of a new unit at") for label in labels]
    columns = {"": labels}
    level = percent(analysis.questions.confidence, 4)
    if evidence.model and not evidence.has_only_lower_bounds:
        if is_nonparametric:
            heading = nonparametric_name(evidence)
        elif beside and not (evidence.choice.is_rejected or has_modelled_forecasts(analysis)):
            heading = capitalised(SHORT_NAMES[evidence.model.name])
        else:
            heading = "Estimate" if evidence.has_data else "Value"
        columns[heading] = [show_result(result)[0] for result in results]
    if evidence.has_data:
        columns["Lower bound" if evidence.has_only_lower_bounds else f"{level} CI"] = [
            bounds_cell(result) for result in results
        ]
    if not evidence.has_only_lower_bounds and any(result.observed is not None for result in results):
        columns[nonparametric_name(evidence)] = [
            _comparison_cell(result, result.observed.value if result.observed else None, observed=True)
            for result in results
        ]
    for heading in list(columns)[1:]:
        if beside and results and set(columns[heading]) == {MISSING}:
            del columns[heading]
    if beside and any(result.beside is not None for result in results):
        name = SHORT_NAMES[beside.name]
        heading = alternative or (
            f"Rejected {name if beside.name != 'modes' else 'model'}" if is_rejected else capitalised(name)
        )
        columns[heading] = [_comparison_cell(result, result.beside) for result in results]
    return columns


def _adds_to_the_decision(result: KeyResult, has_only_lower_bounds: bool) -> bool:
    """Return whether a result deserves a row in the table.

    A result that a requirement covers is in the table of verdicts already, so it stays only to be compared with another
    model's. A result with no estimate needs a bound that says something.
    """
    if result.kind == "forecast":
        return True
    if result.required:
        return result.beside is not None and result.kind != "b-life"
    if result.kind == "b-life" and result.estimate.value is None and not has_only_lower_bounds:
        return result.estimate.upper is not None
    return bool(result.estimate.lower) or not has_only_lower_bounds


def _comparison_cell(result: KeyResult, value: float | None, observed: bool = False) -> str:
    """Return `value` formatted like the estimate of `result`, for a column that has no confidence bounds.

    `observed` marks a nonparametric estimate, for which exactly 0 and 1 are printed as they are.
    """
    if value is None and not result.is_a_reliability:
        return ""
    if result.is_a_reliability:
        return observed_share(value) if observed else probability(value)
    return count_of_failures(value) if result.kind == "forecast" else number(value)
