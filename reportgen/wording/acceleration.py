"""These sentences describe an accelerated test: its conditions, its life-stress model, and what that assumes."""

from collections.abc import Sequence

from reportgen.analysis.acceleration import Acceleration, Level, StressEffect
from reportgen.text import listed
from reportgen.text.numbers import as_given, number, number_and_interval, percent
from reportgen.text.words import Words, between
from reportgen.wording.stress_labels import coefficient_name, name_of, unit_of, with_coefficient_unit

_MOST_LISTED = 4
_MOST_PHASES_IN_A_HEADLINE = 3
RELATIONS = {
    "arrhenius": "Arrhenius model",
    "eyring": "Eyring model",
    "power": "inverse power law",
    "exponential": "exponential life-stress model",
    "coffin-manson": "Coffin-Manson model",
    "peck": "Peck model",
    "norris-landzberg": "Norris-Landzberg model",
}


def _stress_level(stress: StressEffect, level: str) -> str:
    """Return a formatted level of a stress with its unit, such as "85 °C", or with its name, such as "load = 12"."""
    unit = unit_of(stress.name, stress.unit)
    if not unit:
        return f"{name_of(stress.name)}\u00a0=\u00a0{level}"
    text = level + unit.replace(" ", "\u00a0") if unit.startswith("%") else f"{level}\u00a0{unit}"
    if stress.relation == "cycle-frequency" and level == "1":
        return "1\u00a0cycle per day"
    if stress.relation == "coffin-manson":
        return f"a swing of {text}"
    return f"a peak of {text}" if stress.part_of and stress.relation == "arrhenius" else text


def conditions(acceleration: Acceleration, levels: Sequence[float]) -> str:
    """Return one level of each stress as a phrase, such as "85 °C and 12 V".

    The text is empty if the job gives only an acceleration factor, and so names no stress.
    """
    stresses = acceleration.stresses
    if not stresses:
        return ""
    return listed([_stress_level(stress, as_given(level)) for stress, level in zip(stresses, levels, strict=True)])


def in_brief(acceleration: Acceleration, levels: Sequence[float]) -> str:
    """Return one level of each stress without the stresses' names, such as "85 °C, 12", for a legend or a heading."""
    pairs = zip(acceleration.stresses, map(as_given, levels), strict=True)
    return ", ".join(
        _stress_level(stress, level) if unit_of(stress.name, stress.unit) else level for stress, level in pairs
    )


def phases(acceleration: Acceleration) -> list[tuple[str, str]]:
    """Return the share and the conditions of each phase of the mission profile, such as ("70%", "55 °C")."""
    stresses = acceleration.stresses
    return [
        (
            percent(share, 4),
            conditions(acceleration, [stress.profile[phase] if stress.profile else stress.use for stress in stresses]),
        )
        for phase, share in enumerate(acceleration.shares)
    ]


def use_conditions(acceleration: Acceleration) -> str:
    """Return the use conditions as a phrase, such as "40 °C", or "70% at 55 °C; 30% at 85 °C" for a mission profile."""
    if acceleration.shares:
        return "; ".join(f"{share} at {levels}" for share, levels in phases(acceleration))
    return conditions(acceleration, [stress.use for stress in acceleration.stresses])


def at_use(acceleration: Acceleration) -> str:
    """Return the phrase that opens the headline, such as "At use conditions (40 °C)"."""
    if not acceleration.shares:
        return f"At use conditions ({use_conditions(acceleration)})" if acceleration.stresses else "At use conditions"
    is_short = len(acceleration.shares) * len(acceleration.stresses) <= _MOST_PHASES_IN_A_HEADLINE
    return f"Under the mission profile ({use_conditions(acceleration)})" if is_short else "Under the mission profile"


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
    levels = _levels_that_count(acceleration)
    factors = [level.factor.value or 0 for level in levels]
    is_milder = max(factors) < 1 and all((stress.coefficient.value or 0) >= 0 for stress in acceleration.stresses)
    milder = " The test conditions were therefore milder than the use conditions." if is_milder else ""
    if not acceleration.stresses:
        factor = as_given(factors[0])
        return f"The result assumes an acceleration factor of {factor}, which the test cannot confirm.{milder}"
    factor = _factors(levels)
    factors_of = "acceleration factors of" if " to " in factor else "an acceleration factor of"
    tests = f"{'tests' if len(levels) > 1 else 'a test'} at {tested_range(acceleration, levels)}"
    return f"The result is extrapolated to use conditions from {tests}, with {factors_of} {factor}.{milder}"


def _levels_that_count(acceleration: Acceleration) -> list[Level]:
    return [level for level in acceleration.levels if level.failures or not acceleration.is_fitted]


def _factors(levels: Sequence[Level]) -> str:
    factors = [level.factor.value or 0 for level in levels]
    return _span(number(min(factors), 3, trim=True), number(max(factors), 3, trim=True))


def conversion_in_brief(acceleration: Acceleration) -> str:
    """Return one sentence with the use conditions and the acceleration factor, beside a table that has the test's."""
    factor = _factors(_levels_that_count(acceleration))
    where = f" ({use_conditions(acceleration)})" if acceleration.stresses else ""
    value = f"ranges from {factor} over the test levels" if " to " in factor else f"is {factor}"
    return f"The {'fitted ' * acceleration.is_fitted}acceleration factor to use conditions{where} {value}."


def taken_on_trust(acceleration: Acceleration) -> str:
    """Return the sentences on what the conversion to use assumes and the test cannot check.

    It assumes the stated coefficients, or else the form of the life-stress model, and also that the failure mechanism
    is the same in use. The text is empty if the job names no stress.
    """
    if not acceleration.stresses:
        return ""
    assumed = [assumed_value(each.relation, each.coefficient.value) for each in acceleration.stresses if each.assumed]
    basis = listed(assumed or ["that the life-stress model holds down to use conditions"])
    return f"The extrapolation assumes {basis}, and that the failure mechanism is the same in use as on test."


def assumed_value(relation: str | None, coefficient: float | None) -> str:
    """Return a phrase such as "an activation energy of 0.7 eV". With no `relation`, it is an acceleration factor."""
    name = coefficient_name(relation) if relation else "acceleration factor"
    value = with_coefficient_unit(relation, as_given(coefficient))
    return f"{'an' if name[0] in 'ae' else 'a'} {name} of {value}"


def relations(acceleration: Acceleration, confidence: float) -> str:
    """Return a sentence for each stress that names its life-stress model, with any fitted coefficient and its CI.

    An assumed coefficient is not given here, because `assumption` gives it. A last sentence describes any mission
    profile.
    """
    sentences = []
    for stress in acceleration.stresses:
        estimate = stress.coefficient
        model = RELATIONS["norris-landzberg" if stress.part_of else stress.relation]
        text = f"The effect of {name_of(stress.part_of or stress.name)} is described by the {model}"
        if not stress.assumed:
            value, lower, upper = number_and_interval(estimate, 3)
            name = coefficient_name(stress.relation)
            value = with_coefficient_unit(stress.relation, value)
            text += f", with a fitted {name} of {value}{between(lower, upper, f'{percent(confidence, 4)} CI ')}"
            is_unsure = (estimate.lower is None or estimate.lower < 0) and (estimate.value or 0) > 0
            if is_unsure:
                text += ". That interval includes zero, so the data do not show an effect"
        sentences.append(text + ".")
    if acceleration.shares:
        sentences.append(
            f"The mission profile ({use_conditions(acceleration)}) is applied by cumulative exposure, in which the "
            "damage of its phases adds up."
        )
    return " ".join(dict.fromkeys(sentences))


def to_confirm(acceleration: Acceleration) -> str:
    """Return the action on the assumed coefficients or the assumed factor, or "" if every coefficient is fitted."""
    if not acceleration.stresses:
        return "Before relying on this result, confirm the acceleration factor for the product’s conditions of use."
    assumed = list(dict.fromkeys(coefficient_name(each.relation) for each in acceleration.stresses if each.assumed))
    if not assumed:
        return ""
    return (
        f"Before relying on this result, confirm that the assumed {listed(assumed)} "
        f"{'applies' if len(assumed) == 1 else 'apply'} to the product’s failure mechanisms, and that the product is "
        "used within these conditions."
    )


def equivalent_test(acceleration: Acceleration, time: float, words: Words) -> str:
    """Return the sentence that converts a time in use to one at the harshest level of the test."""
    harshest = max(acceleration.levels, key=lambda level: level.factor.value or 0)
    where = f"at {conditions(acceleration, harshest.stresses)}" if harshest.stresses else "at the same conditions"
    duration = words.amount(time / (harshest.factor.value or 1))
    return f"A test of {duration} {where} is equivalent to {words.at(time)} of use."
