"""These sentences describe the checks of a life-stress model."""

from reportgen.analysis.acceleration import Acceleration
from reportgen.stats.acceleration.checks import MOST_TESTED
from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.comparison import RatioTest
from reportgen.text.numbers import p_equals
from reportgen.wording.acceleration import conditions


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
