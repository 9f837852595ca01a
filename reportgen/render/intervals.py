"""An estimate and its confidence interval as two cells of a table, with the same decimals at both ends."""

from typing import Any

from reportgen.stats.base import Estimate
from reportgen.text.numbers import MISSING, decimals_of, fixed, number_and_interval, probability_and_interval, small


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
    decimals = max(4, *(decimals_of(text) or 0 for text in texts[1:]))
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
