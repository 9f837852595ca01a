"""The findings of page one, in plain sentences."""

from collections.abc import Iterator

from reportgen.analysis import departure
from reportgen.analysis.results import AtTime, Finding, Population
from reportgen.analysis.words import BOUNDS, METHODS, between, reliability
from reportgen.formatting import as_given, counted, number, percent, probability

MOST_IN_SENTENCES = 3
"""With more mission or warranty times than this, page one has a table of them."""

_CLOSE_TO_CONSTANT = (0.8, 1.25)


def headline(found: Population) -> str:
    lives = found.words.lives
    if found.no_fit_reason:
        return (
            "No unit has failed, so no Weibull can be fitted."
            if not found.failures
            else ("These data do not fix a Weibull distribution.")
        )
    shows = ""
    if found.words.ageing and found.distribution:
        meanings = {"wear-out": "wear-out", "early-failures": "early failures", "random": "random failures"}
        shows = meanings.get(found.distribution.regime, "")
    if found.assessment is None:
        return f"The given Weibull model describes {shows}." if shows else "These figures follow from a given model."
    if found.rejected:
        return f"A Weibull distribution does not fit these {lives}."
    if found.assessment.verdict == "inconclusive":
        return "A Weibull is fitted, but the data are too few to test it."
    return f"A Weibull distribution is a fair model for these {lives}" + (f", and it shows {shows}." if shows else ".")


def findings(found: Population, confidence: float) -> list[Finding]:
    return [Finding(topic, text) for topic, text in _findings(found, confidence) if text]


def _findings(found: Population, confidence: float) -> Iterator[tuple[str, str]]:
    yield "Data", _data(found)
    if found.fit is None:
        return
    if found.assessment:
        yield "Model", departure.verdict(found)
    if found.rejected:
        yield "Likely cause", departure.cause(found)
    poor = " (poor fit)" if found.rejected else ""
    yield ("Estimates" if found.assessment else "Model") + poor, _estimates(found, confidence)
    yield "Failure rate", _meaning(found)
    yield "B-life" + poor, _b_life(found)
    if len(found.missions) <= MOST_IN_SENTENCES:
        yield "Mission" + poor, " ".join(_mission(found, at) for at in found.missions)
    if len(found.warranties) <= MOST_IN_SENTENCES:
        yield "Warranty" + poor, " ".join(_warranty(found, at) for at in found.warranties)


def _data(found: Population) -> str:
    words, summary = found.words, found.summary
    if found.units is None or found.failures is None:
        return ""
    units = counted(found.units, "unit")
    if summary and not found.suspensions:
        if summary.min == summary.max:
            return f"{units}, {'which' if found.units == 1 else 'all of which'} failed at {words.seen(summary.max)}."
        span = f"from {number(summary.min, 6, trim=True)} to {words.seen(summary.max)}"
        return f"{units}, {'both' if found.units == 2 else 'all'} failed, with {words.lives} {span}."
    reach = f"The data reach {words.seen(found.oldest)}."
    if not found.failures:
        return f"{units}, with no failure. {reach}"
    if not found.suspensions:
        return f"{units}, all failed. {reach}"
    suspended = f"{found.suspensions:,} {'was' if found.suspensions == 1 else 'were'} suspended"
    return f"{units}: {found.failures:,} failed and {suspended} (not failed when last seen). {reach}"


def _estimates(found: Population, confidence: float) -> str:
    fit, words = found.fit, found.words
    assert fit is not None
    if fit.bounds is None:
        return f"The given shape β is {as_given(fit.shape.value)} and the scale α is {words.given(fit.scale.value)}."
    bounds = BOUNDS[fit.bounds].removeprefix("exact " if found.rejected else "")
    return (
        f"The shape β is {words.estimate(fit.shape, unit=False)} and the scale α is {words.estimate(fit.scale)}, "
        f"by {METHODS[fit.method]}. Brackets hold two-sided {percent(confidence, 4)} {bounds}."
    )


def _meaning(found: Population) -> str:
    assert found.fit is not None
    assert found.distribution is not None
    if not found.words.ageing:
        return ""
    if found.rejected:
        return "With so poor a fit, the shape is no safe guide to how the failure rate changes with age."
    shape = found.fit.shape
    subject = "The shape is" if shape.lower is None else "Both bounds on the shape are"
    match found.distribution.regime:
        case "wear-out":
            return f"{subject} above 1, so the failure rate rises with age: wear-out."
        case "early-failures":
            return f"{subject} below 1, so the failure rate falls with age: early failures."
        case "random":
            return "The shape is 1, so the failure rate is constant: random failures."
    if _CLOSE_TO_CONSTANT[0] < (shape.lower or 0) and shape.upper and shape.upper < _CLOSE_TO_CONSTANT[1]:
        return "The shape's bounds cover 1, so the data cannot tell the rate from a constant one. Any trend is slight."
    return "The shape's bounds cover 1, so the data cannot tell early failures, random failures and wear-out apart."


def _b_life(found: Population) -> str:
    if not found.b_lives:
        return ""
    chosen = min(found.b_lives, key=lambda b: abs(b.percent - 10))
    beyond = ", which lies beyond the data" if chosen.extrapolated else ""
    share = as_given(chosen.percent)
    if chosen.life.value == 0:
        return f"B{share} is zero, because more than {share}% of units are dead on arrival."
    return f"{share}% of units fail by B{share} = {found.words.estimate(chosen.life)}{beyond}."


def _mission(found: Population, at: AtTime) -> str:
    beyond = ", by extrapolation" if at.extrapolated else ""
    return f"Reliability at {found.words.at(at.time)} is {reliability(at.reliability)}{beyond}."


def _warranty(found: Population, at: AtTime) -> str:
    failed = at.unreliability
    value, lower, upper = (
        number(None if x is None else 1000 * x, 3) for x in (failed.value, failed.lower, failed.upper)
    )
    return f"{_mission(found, at)[:-1]}: {value} returns per 1,000 units{between(lower, upper)}."


def conclusion(found: Population, confidence: float) -> str:
    """The closing summary: the verdict, the one figure most likely to be quoted, and what to do next."""
    fit, words = found.fit, found.words
    if fit is None:
        return f"{found.headline} More failures, at different {words.time}s, are needed for a fit."
    if found.rejected:
        return (
            f"{found.headline} Its estimates are given for comparison, and should not carry a decision. "
            "Look for the cause in the failed parts and their records before choosing another model."
        )
    text = f"{found.headline} Its shape is {number(fit.shape.value)} and its scale is {words.amount(fit.scale.value)}."
    if at := max(found.missions or found.warranties, key=lambda at: at.time, default=None):
        text += f" Reliability at {words.at(at.time)} is {probability(at.reliability.value)}"
        if at.reliability.lower is not None:
            level = percent(fit.curve.upper_level(confidence), 5)
            text += f", and at least {probability(at.reliability.lower)} with {level} one-sided confidence"
        text += ", if the model holds beyond the data." if at.extrapolated else "."
    if found.warnings and found.assessment:
        text += f" Read this with the warning{'s' if len(found.warnings) > 1 else ''} in the findings."
    return text
