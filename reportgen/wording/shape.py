"""These sentences say what a Weibull's shape shows about the failure rate. No claim goes beyond its evidence."""

from reportgen.analysis.doubts import FEW_FAILURES
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.weibull import WeibullEstimate
from reportgen.text.names import REGIMES
from reportgen.text.words import Words

_CLOSE_TO_CONSTANT = (0.8, 1.25)
"""If the shape's confidence interval lies within this range, any trend in the failure rate is called slight."""
_BARELY = (0.9, 1.1)
"""A confidence bound on the shape that excludes 1, but lies within this range, only just excludes it."""
_MILD = 1.5
_INCLUDES_ONE = "The confidence interval of the shape includes 1"
_ON_THE_BATHTUB = {
    "wear-out": ("wear-out part", "the failure rate rises with age"),
    "early-failures": ("early-life part", "the failure rate falls with age"),
    "random": ("flat part", "a used unit is as reliable as a new unit"),
}
"""This maps each regime of failure to its part of the bathtub curve, and to what follows for maintenance."""


def _is_barely_shown(weibull: WeibullEstimate) -> bool:
    """Return whether the shape's confidence interval excludes 1, but comes within 0.1 of it."""
    shape = weibull.fit.shape if weibull.fit else None
    return shape is not None and (1 < (shape.lower or 0) < _BARELY[1] or _BARELY[0] < (shape.upper or 0) < 1)


def what_it_shows(weibull: WeibullEstimate, words: Words) -> str | None:
    """Return the regime of failure that the shape shows, such as "wear-out" or "probably early failures".

    The result is None if the shape cannot tell, or if the measured quantity is not an age.

    "Probably" is added if the shape's confidence interval excludes 1, but comes within 0.1 of it. Wear-out is "mild" if
    the shape is under 1.5.
    """
    regime = REGIMES.get(weibull.distribution.regime) if words.ageing and weibull.distribution else None
    if regime == "wear-out" and weibull.fit and weibull.fit.line.shape < _MILD:
        regime = "mild wear-out"
    return f"probably {regime}" if regime and _is_barely_shown(weibull) else regime


def failure_rate(evidence: Evidence, words: Words) -> str:
    """Return the sentence that says how the failure rate changes with age, judged by the Weibull shape.

    The text is empty if the quantity is not an age, if the shape is assumed, or if the Weibull is rejected or is not
    the model in use.
    """
    weibull = evidence.weibull
    if not (words.ageing and evidence.model is weibull.model and weibull.fit and weibull.distribution):
        return ""
    if weibull.assumed or evidence.weibull_is_rejected:
        return ""
    if evidence.better:
        return "Another model fits better, so the Weibull shape is not a safe guide to the trend in the failure rate."
    shape = weibull.fit.shape
    regime = weibull.distribution.regime
    if regime == "random":
        return "The shape is 1, so the failure rate is constant (random failures)."
    if regime == "cannot-tell":
        if _CLOSE_TO_CONSTANT[0] < (shape.lower or 0) and shape.upper and shape.upper < _CLOSE_TO_CONSTANT[1]:
            return f"{_INCLUDES_ONE} and is narrow, so the failure rate is close to constant."
        return f"{_INCLUDES_ONE}, so the data do not show whether the failure rate rises or falls with age."
    side, trend = ("above", "rises") if regime == "wear-out" else ("below", "falls")
    shows = (what_it_shows(weibull, words) or "").removeprefix("probably ")
    if _is_barely_shown(weibull):
        return f"The confidence interval of the shape lies only just {side} 1, which suggests {shows}."
    subject = "The shape is" if shape.lower is None else "The confidence interval of the shape lies"
    if evidence.sample and evidence.failures < FEW_FAILURES:
        return f"{subject} {side} 1, which suggests {shows}, although there are few failures."
    return f"{subject} {side} 1, so the failure rate {trend} with age ({shows})."


def on_the_bathtub(weibull: WeibullEstimate) -> str:
    """Return the sentence that places the failures on the bathtub curve by their shape, or "" if there is no fit.

    A {} in the sentence stands for the citation of the figure.
    """
    if weibull.distribution is None:
        return ""
    if weibull.distribution.regime not in _ON_THE_BATHTUB:
        return f"{_INCLUDES_ONE}, so the data cannot place these failures on the bathtub curve ({{}})."
    part, consequence = _ON_THE_BATHTUB[weibull.distribution.regime]
    if _is_barely_shown(weibull):
        return f"The shape probably places these failures on the {part} of the bathtub curve ({{}})."
    return f"The shape places these failures on the {part} of the bathtub curve ({{}}), where {consequence}."
