"""This module writes an accelerated test's labels, and its results without the stress level that is in doubt."""

from dataclasses import dataclass

from reportgen.analysis.acceleration import StressEffect
from reportgen.analysis.key_results import KeyResult, key_results, lead_result
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate
from reportgen.stats.stress.study import MOST_TO_SIMULATE
from reportgen.studies.accelerated.checks import odd_level
from reportgen.studies.accelerated.levels import acceleration_of
from reportgen.text import capitalised
from reportgen.text.names import lowered
from reportgen.text.numbers import MISSING, number
from reportgen.text.words import Words, between, with_unit
from reportgen.wording.acceleration import in_brief, relations
from reportgen.wording.key_table import bounds_cell, bounds_label, result_name, show_result
from reportgen.wording.requirements import NO_BOUND, shown
from reportgen.wording.stress_labels import coefficient_name, name_of, unit_of
from reportgen.wording.table import Table


@dataclass(frozen=True)
class StressWords:
    """These are the labels and the table that the pages of an accelerated test print.

    `levels` has a label for each test level. `names` and `axes` have a name and an axis title for each stress.
    `without` is the table of results with and without the level that is in doubt.
    """

    levels: list[str]
    use_in_brief: str
    names: list[str]
    axes: list[str]
    relations: str
    is_simulated: bool
    """This is true if the p-values of the tests between the levels come from simulation."""
    without: Table | None


def stress_words(analysis: Analysis, words: Words) -> StressWords:
    """Return the labels and the table that the pages of an accelerated test print."""
    acceleration = acceleration_of(analysis)
    stresses = acceleration.stresses
    use = "mission profile" if acceleration.shares else in_brief(acceleration, [stress.use for stress in stresses])
    return StressWords(
        levels=[in_brief(acceleration, level.stresses) for level in acceleration.levels],
        use_in_brief=f"Use: {use}",
        names=[name_of(stress.name) for stress in stresses],
        axes=[_axis_title(stress) for stress in stresses],
        relations=relations(acceleration, analysis.questions.confidence),
        is_simulated=analysis.evidence.failures <= MOST_TO_SIMULATE,
        without=_with_and_without(analysis, words),
    )


def _axis_title(stress: StressEffect) -> str:
    """Return the title of a plot's axis for a stress, such as "Temperature (°C)"."""
    name = capitalised(name_of(stress.name))
    unit = unit_of(stress.name, stress.unit)
    return f"{name} ({unit})" if unit else name


def _checks_of_the_rest(without: Analysis) -> str:
    """Return the clause that says whether the other levels pass the checks, given the analysis `without` one level."""
    if without.evidence.specifics.conversion_is_rejected or without.evidence.choice.poor_fit:
        return "the other levels still fail the checks"
    acceleration = acceleration_of(without)
    if acceleration.relation_test:
        return "the other levels pass the checks"
    return "too few levels remain to check the life-stress model"


def answer_without(analysis: Analysis, words: Words) -> str:
    """Return the headline's sentences on the result without the stress level most to blame for a failed check.

    `analysis.alternative` is the analysis without that level, and the text is empty if there is none. The text
    quotes the worst requirement or, if there is no requirement, the main result.
    """
    acceleration = acceleration_of(analysis)
    without = analysis.alternative
    if without is None:
        return ""
    text = f"Without the level at {odd_level(acceleration)}, {_checks_of_the_rest(without)}."
    if worst := min(without.answers.requirements, key=lambda judgement: judgement.standing, default=None):
        printed = shown(worst, words)
        if printed.estimate == MISSING:
            return text
        text += f" The estimate of the {printed.figure} is then {with_unit(printed.estimate, printed.unit)}"
        if printed.bound in (NO_BOUND, MISSING):
            return f"{text}."
        side = "an upper" if printed.is_a_ceiling else "a lower"
        return f"{text}, with {side} confidence bound of {with_unit(printed.bound, printed.unit)}."
    result = lead_result(key_results(without))
    if result is None or result.estimate.value is None:
        return text
    value, lower, upper = show_result(result)
    value = with_unit(value, None if result.is_a_reliability else words.unit)
    bounds = between(lower, upper, bounds_label(without) + " ")
    return f"{text} The estimate of the {lowered(result_name(result, words))} is then {value}{bounds}."


def _with_and_without(analysis: Analysis, words: Words) -> Table | None:
    """Return the table of the fitted coefficients and main results, with and without the level that is in doubt.

    The result is None if no level was left out for comparison.
    """
    acceleration = acceleration_of(analysis)
    without = analysis.alternative
    if without is None:
        return None

    def cell(result: KeyResult) -> str:
        return f"{show_result(result)[0]} ({bounds_cell(result)})"

    rows = []
    for stress, refitted in zip(acceleration.stresses, acceleration_of(without).stresses, strict=True):
        if not stress.assumed:
            label = capitalised(coefficient_name(stress.relation))
            if len(acceleration.stresses) > 1:
                label += f", {name_of(stress.name)}"
            rows.append([label, _coefficient(stress.coefficient), _coefficient(refitted.coefficient)])
    results_without = {(result.kind, result.at): result for result in key_results(without)}
    rows += [
        [result_name(result, words), cell(result), cell(results_without[result.kind, result.at])]
        for result in key_results(analysis)
        if (result.kind, result.at) in results_without
    ]
    unit = f" Times are in {words.unit}." if words.unit and words.ageing else ""
    title = f"Results at use conditions, with and without the level in doubt ({bounds_label(analysis)}).{unit}"
    note = (
        f"Without the level at {odd_level(acceleration)}, {_checks_of_the_rest(without)}. No verdict uses that fit, "
        "because a stress level may be left out only for a physical reason."
    )
    return Table(title, ["", "All levels", "Without the level"], rows, note)


def _coefficient(estimate: Estimate) -> str:
    """Return a coefficient with its confidence interval, to three significant digits."""
    return number(estimate.value, 3) + between(number(estimate.lower, 3), number(estimate.upper, 3))
