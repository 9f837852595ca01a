"""An estimate and its confidence interval as two cells of a table, with the same decimals at both ends."""

import re
from typing import Any

from reportgen.stats.base import Estimate
from reportgen.text.numbers import MISSING, digits_to_tell_apart, fixed, number, probability, small


def interval_cells(estimate: dict[str, Any] | None, digits: int = 4) -> list[str]:
    """Return an estimate with `digits` significant digits, and its interval, such as ["5.262", "1.929 to 10.831"]."""
    return _cells(*number_and_interval(_as_estimate(estimate), digits))


def reliability_cells(estimate: dict[str, Any], is_observed: bool = False) -> list[str]:
    """Return a reliability and its interval, such as ["0.9988", "0.99010 to 0.99987"].

    A model's reliability is never printed as 0 or 1, but a nonparametric (`is_observed`) one can be exactly that.
    """
    reliability = _as_estimate(estimate)
    texts = probability_and_interval(reliability)
    if not is_observed:
        return _cells(*texts)
    decimals = max(4, *(_decimals(text) or 0 for text in texts[1:]))
    values = reliability.value, reliability.lower, reliability.upper
    return _cells(*(fixed(x, decimals) if x in (0, 1) else text for x, text in zip(values, texts, strict=True)))


def per_thousand_cells(fraction: dict[str, Any]) -> list[str]:
    """Return a fraction of units and its interval as numbers per 1,000 units. A vanishing number is "≈ 0"."""
    values = [fraction[end] for end in ("value", "lower", "upper")]
    texts = number_and_interval(Estimate(*(x and 1000 * x for x in values)), 3)
    return _cells(*(small(x) if x is not None and x < 1e-99 else text for x, text in zip(values, texts, strict=True)))


def _as_estimate(estimate: dict[str, Any] | None) -> Estimate:
    return Estimate(estimate["value"], estimate["lower"], estimate["upper"]) if estimate else Estimate(None)


def _cells(value: str, lower: str, upper: str) -> list[str]:
    """Return the estimate's cell, and the interval's, in which either end may be missing."""
    if upper == MISSING:
        return [value, MISSING if lower == MISSING else f"at least {lower}"]
    return [value, f"at most {upper}" if lower == MISSING else f"{lower} to {upper}"]


def _decimals(text: str) -> int | None:
    """Return the number of decimals of a formatted number, or None if it is missing or has a power of ten."""
    found = re.fullmatch(r"−?[\d,]+(?:\.(\d+))?", text)
    return len(found[1] or "") if found else None


def number_and_interval(estimate: Estimate, digits: int = 4) -> tuple[str, str, str]:
    """Return an estimate and its lower and upper confidence limits, all with the same number of decimals."""
    digits += digits_to_tell_apart(estimate.lower, estimate.upper) - 4
    value, lower, upper = (number(x, digits) for x in (estimate.value, estimate.lower, estimate.upper))
    wanted = [_decimals(value), _decimals(number(estimate.lower, 2)), _decimals(number(estimate.upper, 2))]
    if None in wanted or _decimals(upper) is None:
        return value, lower, upper
    if decimals := max(places or 0 for places in wanted):
        return value, fixed(estimate.lower, decimals), fixed(estimate.upper, decimals)
    return (
        value,
        fixed(estimate.lower, 0) if "." in lower else lower,
        fixed(estimate.upper, 0) if "." in upper else upper,
    )


def probability_and_interval(estimate: Estimate) -> tuple[str, str, str]:
    """Return a reliability and its lower and upper confidence limits, with the same decimals in both limits."""
    value, lower, upper = (probability(x) for x in (estimate.value, estimate.lower, estimate.upper))
    of_lower, of_upper = _decimals(lower), _decimals(upper)
    if of_lower is None or of_upper is None:
        return value, lower, upper
    decimals = max(of_lower, of_upper)
    return value, fixed(estimate.lower, decimals), fixed(estimate.upper, decimals)
