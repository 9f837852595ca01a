"""These sentences give the break-even values: the assumed values at which a requirement's verdict would change."""

from reportgen.analysis.break_even import LIKELY_SHAPES, BreakEvenShapes, BreakEvenValue
from reportgen.text import listed
from reportgen.text.numbers import as_given, rounded_towards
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


def break_even_value_in_words(point: BreakEvenValue, is_a_ceiling: bool) -> str:
    """Return the sentence on the assumed coefficient or factor at which the lower bound would cross the target.

    `relation` names the life-stress model, and is None for a plain acceleration factor. `reaches` says whether the
    bound reaches the target at the assumed value. The break-even value is rounded towards the side on which it does.
    `is_a_ceiling` is for a failure rate, whose upper bound must stay under the target.
    """
    bound, misses, reaches = ("upper", "exceed", "meet") if is_a_ceiling else ("lower", "fall short of", "reach")
    name = coefficient_name(point.relation) if point.relation else "acceleration factor"
    if point.relation in ("power", "exponential"):
        name += f" of {name_of(point.stress or '')}"
    if point.value is None:
        holds = ("meets" if is_a_ceiling else "reaches") if point.reaches else "misses"
        return f"The {bound} bound {holds} the target for any plausible {name}."
    is_below = point.value < point.assumed
    value = with_coefficient_unit(point.relation, rounded_towards(point.value, up=is_below == point.reaches))
    return (
        f"The {bound} bound would {misses if point.reaches else reaches} the target if the {name} were "
        f"{'below' if is_below else 'above'} about {value}."
    )
