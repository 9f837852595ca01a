"""These sentences give the break-even values: the assumed values at which a requirement's verdict would change."""

from collections.abc import Sequence

from reportgen.analysis.break_even import LIKELY_SHAPES, BreakEvenShapes, BreakEvenValue
from reportgen.analysis.constant_rate import CONSTANT_RATE
from reportgen.analysis.judgement import Judgement
from reportgen.text import listed
from reportgen.text.numbers import as_given, number, rounded_towards
from reportgen.wording.acceleration import assumed_value
from reportgen.wording.stress_labels import coefficient_name, name_of, with_coefficient_unit


def break_even_shapes_in_words(shapes: BreakEvenShapes) -> str:
    """Return the sentence on the assumed shapes at which the lower bound would cross the target.

    `below` and `above` are the nearest such shapes on each side, and `reaches` says whether the bound reaches the
    target between them. Each is rounded towards the side on which the bound reaches the target.
    """
    sides = [
        f"{side} about {rounded_towards(shape, up=(side == 'below') == shapes.reaches)}"
        for side, shape in (("below", shapes.below), ("above", shapes.above))
        if shape
    ]
    if not sides:
        low, high = map(as_given, LIKELY_SHAPES)
        return (
            f"The lower bound {'reaches' if shapes.reaches else 'misses'} the target for any shape from {low} to "
            f"{high}."
        )
    turn = "fall short of" if shapes.reaches else "reach"
    return f"The lower bound would {turn} the target if the shape were {listed(sides, 'or')}."


def break_even_values_in_words(points: Sequence[BreakEvenValue], is_a_ceiling: bool) -> list[str]:
    """Return the sentences on the assumed coefficients or factor at which the bound would cross the target.

    A point's `reaches` says whether the bound reaches the target at the assumed values. `is_a_ceiling` is for a failure
    rate, whose upper bound must stay under the target.
    """
    if not points:
        return []
    bound, miss, reach = ("upper", "exceed", "meet") if is_a_ceiling else ("lower", "fall short of", "reach")
    reaches = points[0].reaches
    turns = [
        f"the {_name(point)} were {'below' if point.value < point.assumed else 'above'} about {_value(point)}"
        for point in points
        if point.value is not None
    ]
    steady = [_name(point) for point in points if point.value is None]
    sentences = []
    if turns:
        sentences.append(f"The {bound} bound would {miss if reaches else reach} the target if {listed(turns, 'or')}.")
    if steady:
        holds = ("meets" if is_a_ceiling else "reaches") if reaches else "misses"
        sentences.append(f"The {bound} bound {holds} the target for any plausible {listed(steady, 'or')}.")
    return sentences


def _name(point: BreakEvenValue) -> str:
    """Return the name of an assumed value, with that of its stress where several stresses could have such a value."""
    name = coefficient_name(point.relation) if point.relation else "acceleration factor"
    return f"{name} of {name_of(point.stress or '')}" if point.relation in ("power", "exponential") else name


def _value(point: BreakEvenValue) -> str:
    """Return a break-even value, rounded towards the side on which the bound reaches the target.

    It has enough digits to differ from the assumed value.
    """
    assert point.value is not None
    is_below = point.value < point.assumed
    for digits in range(3, 7):
        text = rounded_towards(point.value, is_below == point.reaches, digits)
        if text != number(point.assumed, digits):
            break
    return with_coefficient_unit(point.relation, text)


def assumptions_in_brief(judgement: Judgement, assumed_shape: float | None) -> str:
    """Return one sentence that lists what a verdict assumes, each value with its break-even value, or else ""."""

    def with_its_turn(phrase: str, turns: Sequence[str]) -> str:
        return f"{phrase} (break-even {listed(turns, 'or')})" if turns else phrase

    assumed = ["a constant failure rate"] if judgement.grounds == CONSTANT_RATE else []
    if judgement.grounds == "assumed":
        shapes = judgement.break_even_shapes
        sides = [(shapes.below, shapes.reaches), (shapes.above, not shapes.reaches)] if shapes else []
        turns = [rounded_towards(shape, up) for shape, up in sides if shape]
        assumed.append(with_its_turn(f"a Weibull shape of {as_given(assumed_shape)}", turns))
    assumed += [
        with_its_turn(assumed_value(point.relation, point.assumed), [_value(point)] if point.value else [])
        for point in judgement.break_even_values
    ]
    return f"The verdict assumes {listed(assumed)}." if assumed else ""
