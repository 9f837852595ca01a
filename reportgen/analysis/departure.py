"""The verdict on the Weibull in words: what the test found, and, for a rejection, how the data depart and why."""

from reportgen.analysis.results import Population
from reportgen.formatting import listed, number, p_equals, percent
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.base import SIGNIFICANCE

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven")
_SMALL_GAP = 0.02


def verdict(found: Population) -> str:
    assessment = found.assessment
    assert assessment is not None
    if assessment.verdict == "inconclusive":
        return f"The model cannot be checked: {assessment.reason}."
    if assessment.verdict == "rejected":
        return f"The data reject the Weibull ({p_equals(assessment.p_value)}).{_failing(assessment)} {_gap(found)}"
    text = f"The data give no evidence against the Weibull ({p_equals(assessment.p_value)})"
    if _failing(assessment):
        return (
            f"{text}.{_failing(assessment)} That is no contradiction: among so many checks, true Weibull data often "
            "fail one, and the overall p-value allows for it."
        )
    held = sum(found.verdict == "holds" for found in assessment.properties)
    if held > 1:
        text += (
            ", and all seven properties hold" if held == 7 else f", and the {_NUMBERS[held]} properties that apply hold"
        )
    return text + ". That supports the model, but does not prove it."


def _failing(assessment: Assessment) -> str:
    failing = [str(found.number) for found in assessment.properties if found.verdict == "fails"]
    if not failing:
        return ""
    return f" Property {failing[0]} fails." if len(failing) == 1 else f" Properties {listed(failing)} fail."


def _gap(found: Population) -> str:
    gap = found.gap
    assert gap is not None
    where = found.words.moment(number(gap.time, 6, trim=True))
    text = (
        f"The fit is furthest out at {where}, where it has {percent(gap.fitted)} failed and the "
        f"data have {percent(gap.observed)}."
    )
    if abs(gap.fitted - gap.observed) < _SMALL_GAP * min(1.0, 5 * gap.observed):
        text += " So many failures can expose a departure that is too small to matter."
    return text


def bend(assessment: Assessment) -> int:
    """−1 where the probability plot flattens as lives grow, 1 where it steepens, and 0 where neither is shown."""
    checks = assessment.properties[1].checks
    if not checks or checks[0].p_value >= 2 * SIGNIFICANCE:
        return 0
    return -1 if checks[0].value < ((checks[0].lower or 0) + (checks[0].upper or 0)) / 2 else 1


def cause(found: Population) -> str:
    assert found.assessment is not None
    match bend(found.assessment):
        case -1:
            return (
                "The probability plot starts steep and then flattens. The usual causes are a failure-free period, "
                f"lognormal {found.words.lives} as in fatigue, or a weak fraction that fails early and runs out."
            )
        case 1:
            return (
                "The probability plot starts shallow and then steepens. The usual cause is mixed failure modes: one "
                "takes a few units early, and another then overtakes it. Sort the failures by mode."
            )
    return (
        "The points step or weave about the line, with no single bend. The usual causes are two populations, such as "
        "batches or duty cycles, or a few stray values."
    )
