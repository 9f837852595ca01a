"""These sentences describe an accelerated test: its conditions, its life-stress model, and that model's checks."""

from collections.abc import Sequence

from reportgen.stats.acceleration.checks import MOST_TESTED
from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.comparison import RatioTest
from reportgen.studies.accelerated.levels import Acceleration, Level, StressEffect
from reportgen.text import listed
from reportgen.text.numbers import as_given, number, number_and_interval, p_equals, percent
from reportgen.text.words import between
from reportgen.wording.stress_labels import coefficient_name, name_of, unit_of, with_coefficient_unit

_MOST_LISTED = 4
RELATIONS = {
    "arrhenius": "Arrhenius model",
    "eyring": "Eyring model",
    "power": "inverse power law",
    "exponential": "exponential life-stress model",
}


def _stress_level(stress: StressEffect, level: str) -> str:
    """Return a formatted level of a stress with its unit, such as "85 °C", or with its name, such as "load = 12"."""
    unit = unit_of(stress.name, stress.unit)
    if not unit:
        return f"{name_of(stress.name)}\u00a0=\u00a0{level}"
    return level + unit if unit.startswith("%") else f"{level}\u00a0{unit}"


def conditions(acceleration: Acceleration, levels: Sequence[float] | None = None) -> str:
    """Return one level of each stress as a phrase, such as "85 °C and 12 V". The default is the use conditions.

    The text is empty if the job gives only an acceleration factor, and so names no stress.
    """
    stresses = acceleration.stresses
    if not stresses:
        return ""
    levels = levels or [stress.use for stress in stresses]
    return listed([_stress_level(stress, as_given(level)) for stress, level in zip(stresses, levels, strict=True)])


def in_brief(acceleration: Acceleration, levels: Sequence[float]) -> str:
    """Return one level of each stress without the stresses' names, such as "85 °C, 12", for a legend or a heading."""
    pairs = zip(acceleration.stresses, map(as_given, levels), strict=True)
    return ", ".join(
        _stress_level(stress, level) if unit_of(stress.name, stress.unit) else level for stress, level in pairs
    )


def at_use(acceleration: Acceleration) -> str:
    """Return the phrase that opens the headline, such as "At use conditions (40 °C)"."""
    return f"At use conditions ({conditions(acceleration)})" if acceleration.stresses else "At use conditions"


def _span(low: str, high: str) -> str:
    """Return a range such as "85 to 125", or a single value if both ends print the same."""
    return low if low == high else f"{low} to {high}"


def tested_range(acceleration: Acceleration, levels: Sequence[Level]) -> str:
    """Return the range of each stress over these test levels, such as "85 to 125 °C and 12 V".

    A few levels of a single stress are listed one by one.
    """
    by_stress = zip(acceleration.stresses, zip(*(level.stresses for level in levels), strict=True), strict=True)
    if len(acceleration.stresses) == 1 and len(levels) <= _MOST_LISTED:
        values = sorted(level.stresses[0] for level in levels)
        return _stress_level(acceleration.stresses[0], listed([as_given(value) for value in values]))
    return listed(
        [_stress_level(stress, _span(as_given(min(values)), as_given(max(values)))) for stress, values in by_stress]
    )


def assumption(acceleration: Acceleration) -> str:
    """Return the sentences for page one on how an accelerated test was converted to use, and what that assumes."""
    return f"{conversion(acceleration)} {taken_on_trust(acceleration)}".strip()


def conversion(acceleration: Acceleration) -> str:
    """Return the sentence that gives the tested stresses and their acceleration factors, or the assumed factor.

    For a fitted life-stress model, only the levels with failures count. If every factor is below 1, a second sentence
    asks whether the test was meant to be milder than use.
    """
    levels = [level for level in acceleration.levels if level.failures or not acceleration.is_fitted]
    factors = [level.factor.value or 0 for level in levels]
    is_milder = max(factors) < 1 and all((stress.coefficient.value or 0) >= 0 for stress in acceleration.stresses)
    milder = " The test conditions were therefore milder than the use conditions." if is_milder else ""
    if not acceleration.stresses:
        factor = as_given(factors[0])
        return f"The result assumes an acceleration factor of {factor}, which the test cannot confirm.{milder}"
    factor = _span(number(min(factors), 3, trim=True), number(max(factors), 3, trim=True))
    factors_of = "acceleration factors of" if " to " in factor else "an acceleration factor of"
    tests = f"{'tests' if len(levels) > 1 else 'a test'} at {tested_range(acceleration, levels)}"
    return f"The result is extrapolated to use conditions from {tests}, with {factors_of} {factor}.{milder}"


def taken_on_trust(acceleration: Acceleration) -> str:
    """Return the sentences on what the conversion to use assumes and the test cannot check.

    It assumes the stated coefficients, or else the form of the life-stress model, and also that the failure mechanism
    is the same in use. The text is empty if the job names no stress.
    """
    if not acceleration.stresses:
        return ""
    assumed = [
        f"{'a' if stress.relation == 'exponential' else 'an'} {coefficient_name(stress.relation)} of "
        + with_coefficient_unit(stress.relation, as_given(stress.coefficient.value))
        for stress in acceleration.stresses
        if stress.assumed
    ]
    basis = listed(assumed or ["that the life-stress model holds down to use conditions"])
    return f"The extrapolation assumes {basis}, and that the failure mechanism is the same in use as on test."


def relations(acceleration: Acceleration, confidence: float) -> str:
    """Return a sentence for each stress that names its life-stress model, with any fitted coefficient and its CI.

    An assumed coefficient is not given here, because `assumption` gives it.
    """
    sentences = []
    for stress in acceleration.stresses:
        estimate = stress.coefficient
        text = f"The effect of {name_of(stress.name)} is described by the {RELATIONS[stress.relation]}"
        if not stress.assumed:
            value, lower, upper = number_and_interval(estimate, 3)
            name = coefficient_name(stress.relation)
            value = with_coefficient_unit(stress.relation, value)
            text += f", with a fitted {name} of {value}{between(lower, upper, f'{percent(confidence, 4)} CI ')}"
            is_unsure = (estimate.lower is None or estimate.lower < 0) and (estimate.value or 0) > 0
            if is_unsure:
                text += ". That interval includes zero, so the data do not show an effect"
        sentences.append(text + ".")
    return " ".join(sentences)


def _passed_check(test: RatioTest, passes: str, doubted: str) -> str:
    """Return the sentence on a check of the levels that the data pass when all checks are taken together.

    The sentence starts with `passes`, or with `doubted` if this check alone would be significant.
    """
    if test.p_value >= SIGNIFICANCE:
        return f"{passes} ({p_equals(test.p_value)})."
    return f"{doubted} ({p_equals(test.p_value)}), but that could be chance, given the number of checks."


def checks_passed(acceleration: Acceleration) -> str:
    """Return the paragraph on the checks that the stress levels pass: a common shape, and the life-stress model.

    A check that fails has a warning of its own, so the paragraph at most points to that warning.

    A test is None if it could not be made. The exponential has no shape to compare, and more than `MOST_TESTED` levels
    are not tested.
    """
    shape, relation = acceleration.common_shape, acceleration.relation_test
    sentences = []
    if shape and "shape" not in acceleration.rejected:
        sentences.append(
            _passed_check(
                shape, "The shape does not differ significantly between the levels", "The shapes seem to differ"
            )
        )
    if relation and "relation" not in acceleration.rejected:
        sentences.append(
            _passed_check(
                relation,
                "The life-stress model passes its lack-of-fit test",
                "The levels seem to depart from the life-stress model",
            )
        )
    if not shape and acceleration.family != "exponential" and 1 < len(acceleration.levels) <= MOST_TESTED:
        sentences.append("Too few levels have enough failures to compare their shapes.")
    if acceleration.rejected and not sentences:
        return "The levels do not follow one life-stress model, as the warning explains."
    return " ".join(sentences)


def odd_level(acceleration: Acceleration) -> str:
    """Return the conditions of the level that is most to blame for a failed check, or "" if there is no such level."""
    index = acceleration.odd_level
    return "" if index is None else conditions(acceleration, acceleration.levels[index].stresses)
