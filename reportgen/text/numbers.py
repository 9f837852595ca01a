"""These functions format numbers for a reader, with the digits that they deserve and never a false 0 or 1.

A value of None is printed as a dash.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # Importing it would load numpy, which `--help` and an idle build must not wait for.
    from reportgen.stats.base import Estimate

MISSING = "–"
ALL_BUT_CERTAIN = "≈\u00a01"
_COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_RAISED = str.maketrans("0123456789-", _SUPERSCRIPTS)
_LOWERED = str.maketrans(_SUPERSCRIPTS, "0123456789−")

POWER = re.compile(f"(?<=10)[{_SUPERSCRIPTS}]+")
"""This finds the superscript exponent of a power of ten.

The report's typeface has no superscript digits, so pages and figures replace them with plain digits that are raised.
"""


def from_superscript(exponent: str) -> str:
    """Return a superscript exponent in plain digits, so that "⁻⁵" becomes "−5"."""
    return exponent.translate(_LOWERED)


def power_of_ten(exponent: int) -> str:
    """Return a power of ten with a superscript exponent, such as "10⁻⁵"."""
    return "10" + str(exponent).translate(_RAISED)


def number(value: float | None, digits: int = 4, trim: bool = False) -> str:
    """Return a number rounded to `digits` significant digits, such as "1,235" or "1.235×10⁻⁵".

    Very small and very large numbers get a power of ten. A missing or non-finite value is a dash. `trim` drops trailing
    zeros after the decimal point.
    """
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    mantissa, _, power = f"{abs(value):.{digits - 1}e}".partition("e")
    exponent = int(power)
    tail = ""
    if -4 <= exponent < max(7, digits):
        mantissa = f"{float(mantissa + 'e' + power):,.{max(digits - 1 - exponent, 0)}f}"
    else:
        tail = "×" + power_of_ten(exponent)
    if trim and "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return ("−" if value < 0 else "") + mantissa + tail


def as_given(value: float | None) -> str:
    """Return a number that a user wrote or a file holds, with up to ten significant digits and no trailing zeros.

    A round number from ten million upwards is written with a power of ten, such as "2.5×10⁷".
    """
    if value is not None and 1e7 <= value < 1e10 and float(f"{value:.3g}") == value:
        return number(value, 3, trim=True)
    return number(value, 10, trim=True)


def fixed(value: float | None, decimals: int) -> str:
    """Return a number with a fixed count of decimals. From ten million upwards, it has a power of ten instead."""
    if value is None:
        return MISSING
    return f"{value:z,.{decimals}f}".replace("-", "−") if abs(value) < 1e7 else number(value)


def column(values: Sequence[float], digits: int = 6) -> list[str]:
    """Return the values with the same number of decimals, so that they line up in a table's column.

    They get the fewest decimals that show them exactly. The limit is `digits` significant digits for the largest value,
    or two for the smallest if that takes more decimals. If any value is very large or very small, each is formatted by
    itself, to at most four digits.
    """
    largest = max(map(abs, values), default=0)
    smallest = min((abs(value) for value in values if value), default=1)
    if largest >= 1e10 or smallest < 1e-4:
        return [number(value, min(digits, 4)) for value in values]
    most_decimals = max(digits - 1 - math.floor(math.log10(largest or 1)), 1 - math.floor(math.log10(smallest)), 0)
    decimals = next(
        (
            places
            for places in range(most_decimals)
            if all(math.isclose(round(value, places), value) for value in values)
        ),
        most_decimals,
    )
    return [f"{value:,.{decimals}f}" for value in values]


def probability(value: float | None) -> str:
    """Return a reliability with four decimals, or with enough more to show two digits of the unreliability.

    For example, 0.9999877 becomes "0.999988". A value under 0.001 has two significant digits. Within 1e-10 of 0 or 1,
    the text is "≈ 0" or "≈ 1".
    """
    if value is None:
        return MISSING
    if value < 0.001:
        return "≈\u00a00" if 0 < value < 1e-10 else small(value, 2)
    if value > 1 - 1e-10:
        return ALL_BUT_CERTAIN
    return f"{value:.{max(4, 1 - math.floor(math.log10(1 - value)))}f}"


def observed_share(value: float | None) -> str:
    """Return a nonparametric estimate of reliability. Exactly 0 or 1 is a count of units, so it is printed as it is."""
    return as_given(value) if value in (0, 1) else probability(value)


def small(value: float | None, digits: int = 3) -> str:
    """Return an unreliability to `digits` significant digits, without rounding it to 0 or to 1.

    A value above 0.99 gets as many decimals as it needs to differ from 1. One below 1e-99, even exactly 0, is "≈ 0".
    """
    if value is not None and value > 0.99:
        return probability(value)
    return "≈\u00a00" if value is not None and value < 1e-99 else number(value, digits)


def percent(share: float | None, digits: int = 3) -> str:
    """Return a fraction as a percentage, such as "12.5%". Digits are added so that 0.9999 does not become "100%"."""
    if share is None:
        return MISSING
    while 0.99 < share < 1 and digits < 12 and number(100 * share, digits, trim=True) == "100":
        digits += 1
    return number(100 * share, digits, trim=True) + "%"


def p_value(value: float | None) -> str:
    """Return a p-value with three decimals below 0.1 and two above, or as "< 0.001" if it is smaller than that."""
    if value is None:
        return MISSING
    if 0.0495 <= value < 0.05:  # Rounded up, it would contradict its verdict.
        return "0.049"
    if value < 0.001:
        return "< 0.001"
    return f"{value:.3f}" if value < 0.0995 else f"{value:.2f}"


def p_equals(value: float | None) -> str:
    """Return a p-value for a sentence, such as "p = 0.023" or "p < 0.001", with non-breaking spaces."""
    shown = p_value(value)
    return "p\u00a0" + (shown if shown.startswith("<") else "= " + shown).replace(" ", "\u00a0")


def digits_to_tell_apart(lower: float | None, upper: float | None) -> int:
    """Return the significant digits that two bounds need to show two digits of their distance, from four to nine."""
    if not lower or not upper or upper <= lower:
        return 4
    size = math.floor(math.log10(max(upper, -lower)))
    width = math.floor(math.log10(upper - lower))
    return min(max(4, 2 + size - width), 9)


def rounded_towards(value: float, up: bool, digits: int = 3) -> str:
    """Return a positive limit rounded up or down to its significant digits, so that it stays on its safe side."""
    step = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    return number(step * (math.ceil if up else math.floor)(value / step), digits)


def count_of_failures(expected: float | None) -> str:
    """Return a forecast number of failures: a whole number, unless it is under one, as in "0.35" or "< 0.01"."""
    if expected is None or not math.isfinite(expected):
        return MISSING
    if 0 < expected < 0.995:
        return "<\u00a00.01" if expected < 0.01 else number(expected, 2)
    return f"{expected:,.0f}"


def expected_demand(expected: float | None) -> str:
    """Return the mean demand for spares, with one decimal if it is under ten."""
    return f"{expected:.1f}" if expected and 0.995 <= expected < 9.95 else count_of_failures(expected)


def amount_of_money(amount: float | None, digits: int = 4) -> str:
    """Return a cost to `digits` significant digits, with no power of ten. Users' templates call it by this name."""
    return written_out(amount, digits)


def written_out(amount: float | None, digits: int = 4) -> str:
    """Return a number to `digits` significant digits. Millions and billions are written out, with no power of ten."""
    if amount is None or not 1e7 <= amount < 1e13:
        return number(amount, digits, trim=True)
    rounded = float(f"{amount:.{digits}g}")
    return f"{rounded:,.0f}"


def decimals_of(text: str) -> int | None:
    """Return the number of decimals of a formatted number, or None if it is missing or has a power of ten."""
    found = re.fullmatch(r"−?[\d,]+(?:\.(\d+))?", text)
    return len(found[1] or "") if found else None


def number_and_interval(estimate: "Estimate", digits: int = 4) -> tuple[str, str, str]:
    """Return an estimate and its lower and upper confidence limits, all with the same number of decimals.

    The estimate has `digits` significant digits, or more if the interval is narrow. Decimals are added where a limit
    would otherwise show fewer than two significant digits.
    """
    digits += digits_to_tell_apart(estimate.lower, estimate.upper) - 4
    value, lower, upper = (number(x, digits) for x in (estimate.value, estimate.lower, estimate.upper))
    wanted = [decimals_of(value), decimals_of(number(estimate.lower, 2)), decimals_of(number(estimate.upper, 2))]
    if None in wanted or decimals_of(upper) is None:
        return value, lower, upper
    if decimals := max(places or 0 for places in wanted):
        return value, fixed(estimate.lower, decimals), fixed(estimate.upper, decimals)
    return (
        value,
        fixed(estimate.lower, 0) if "." in lower else lower,
        fixed(estimate.upper, 0) if "." in upper else upper,
    )


def probability_and_interval(estimate: "Estimate") -> tuple[str, str, str]:
    """Return a reliability and its lower and upper confidence limits, with the same decimals in both limits."""
    value, lower, upper = (probability(x) for x in (estimate.value, estimate.lower, estimate.upper))
    of_lower, of_upper = decimals_of(lower), decimals_of(upper)
    if of_lower is None or of_upper is None:
        return value, lower, upper
    decimals = max(of_lower, of_upper)
    return value, fixed(estimate.lower, decimals), fixed(estimate.upper, decimals)


def percent_and_interval(fraction: "Estimate", digits: int = 3) -> tuple[str, str, str]:
    """Return a fraction and its lower and upper confidence limits as percentages, with the same decimals."""
    values = {"value": fraction.value, "lower": fraction.lower, "upper": fraction.upper}
    in_percent = replace(fraction, **{name: None if x is None else 100 * x for name, x in values.items()})
    value, lower, upper = (text if text == MISSING else f"{text}%" for text in number_and_interval(in_percent, digits))
    return value, lower, upper


def short_of(value: float | None, target: float, show: Callable[[float], str]) -> str:
    """Return a value as `show` formats it, but with more digits if it would then look equal to its target.

    A bound that narrowly misses its target must not seem to reach it.
    """
    if value is None:
        return MISSING
    if show(value) != show(target) or value == target:
        return show(value)
    return next(
        (text for digits in range(5, 17) if (text := number(value, digits)) != number(target, digits)), show(value)
    )


def beside_target(value: float | None, target: float, is_a_life: bool) -> str:
    """Return a life or a reliability with enough digits to tell it from its target.

    `is_a_life` chooses the usual format: significant digits for a life, and decimals for a reliability.
    """
    return as_given(value) if value == 0 else short_of(value, target, number if is_a_life else probability)


def in_letters(count: int) -> str:
    """Return a count below ten as a word, such as "three" or "no", and a larger count in digits."""
    return _COUNTS[count] if count < len(_COUNTS) else f"{count:,}"


def expected_count(events: float) -> str:
    """Return an expected number of claims or repairs: whole from ten upwards, and with decimals below."""
    if events >= 10:
        return f"{events:,.0f}"
    return count_of_failures(events) if events < 1 else f"{events:.1f}"
