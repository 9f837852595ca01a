"""This module has the words that depend on what was measured, and writes values with their units and bounds."""

import re
from dataclasses import dataclass

from reportgen.stats.base import Estimate
from reportgen.text.numbers import MISSING, amount_of_money, as_given, number, number_and_interval
from reportgen.text.units import known_unit

_COUNTABLE = r"(second|minute|hour|day|week|month|year|cycle|mile|kilomet(re|er)|revolution|operation|start)s"


def _singular(unit: str) -> str:
    """Return the singular of a common unit such as "hours" or "cycles". Any other unit is returned as it is."""
    return unit[:-1] if re.fullmatch(_COUNTABLE, unit, re.IGNORECASE) else unit


def with_unit(text: str, unit: str | None) -> str:
    """Return a formatted number followed by its unit, such as "500 hours" or "1 hour". A dash gets no unit."""
    if not unit or text == MISSING:
        return text
    if unit.startswith("% per"):
        return text + unit
    if unit[0].isdigit():  # Such as "100 hours", whose multiplier would run into the number.
        return f"{text} × {unit}"
    return f"{text} {_singular(unit) if text == '1' else unit}"


@dataclass(frozen=True)
class Words:
    """These are the words for one data set's quantity and unit, with methods that write values in that unit.

    `one_unit` is the singular of `unit`. `life` and `lives` name the quantity, and `time` names a point on its scale.
    `ageing` is false for a quantity such as strength, of which "wear-out" and "oldest" would be nonsense.
    """

    unit: str | None
    one_unit: str | None
    life: str
    lives: str
    time: str
    ageing: bool
    event: str = "failure"
    """This is the noun for what a forecast counts."""
    digits: int = 6
    """An age from the data is printed with this many significant digits."""
    currency: str | None = None
    is_converted: bool = False
    """This is true if the times were converted from an accelerated test to use conditions."""
    is_pseudo: bool = False
    """This is true if the times to failure were read off fitted degradation paths, and were not observed."""
    failure: str = "failure"
    """This is the noun for one of the failures that a life distribution is fitted to."""

    @classmethod
    def of(cls, quantity: str, unit: str | None, ageing: bool, currency: str | None = None) -> "Words":
        """Return the words for a quantity, such as life or strength, in a unit."""
        plural = f"{quantity} values"
        if quantity.endswith("life"):
            plural = "times to failure"
        elif quantity.endswith("strength"):
            plural = f"{quantity}s"
        time = "time" if ageing else "level"
        return cls(unit, unit and _singular(unit), quantity, plural, time, ageing, currency=currency)

    @property
    def longest(self) -> str:
        """Return the name for the greatest value in the data, such as "longest observed time"."""
        if self.is_converted:
            return "longest equivalent test time"
        if self.is_pseudo:
            return "test duration"
        return "longest observed time" if self.ageing else "highest observed value"

    @property
    def in_brackets(self) -> str:
        """Return the unit in brackets after a space, such as " (hours)", to follow a label. It is "" with no unit."""
        return f" ({self.unit})" if self.unit else ""

    @property
    def exposure(self) -> str:
        """Return the unit of a total time over all units, such as "device-hours" or "unit-cycles"."""
        if not self.unit or not self.unit.isalpha():
            return f"{self.unit or 'units of time'} in total"
        return f"{'device' if known_unit(self.unit) == 'hours' else 'unit'}-{known_unit(self.unit) or self.unit}"

    def money(self, amount: float | None, digits: int = 4) -> str:
        """Return a cost, rounded to `digits` significant digits, with its currency if the job states one."""
        return f"{amount_of_money(amount, digits)}\u00a0{self.currency or ''}".strip()

    def price(self, amount: float) -> str:
        """Return a cost that the job states, unrounded. Without a currency, it is said to be in currency units."""
        return f"{as_given(amount)}\u00a0{self.currency or 'currency units'}"

    def moment(self, text: str) -> str:
        """Return a formatted age as a phrase to follow "at" or "by": "500 hours", or "time 500" with no unit."""
        return with_unit(text, self.unit) if self.unit else f"{self.time}\u00a0{text}"

    def at(self, value: float) -> str:
        """Return an unrounded age, such as a mission time, as a phrase to follow "at" or "by"."""
        return self.moment(as_given(value))

    def given(self, value: float | None) -> str:
        """Return a value that the job states, unrounded and with its unit."""
        return with_unit(as_given(value), self.unit)

    def warranty(self, time: float) -> str:
        """Return the phrase for a warranty, such as "the warranty of 24 months"."""
        return f"the warranty {'' if self.unit else 'time '}of {self.given(time)}"

    def ahead(self, horizon: float) -> str:
        """Return the phrase for a forecast's horizon, such as "the next 12 months"."""
        if not self.unit:
            return f"a further time of {as_given(horizon)}"
        return f"the next {self.one_unit if horizon == 1 and self.one_unit != self.unit else self.given(horizon)}"

    def amount(self, value: float | None, digits: int = 4) -> str:
        """Return a computed value, rounded to `digits` significant digits and with its unit."""
        return with_unit(number(value, digits), self.unit)

    def seen(self, value: float | None) -> str:
        """Return an age that was observed in the data, with its unit and without trailing zeros."""
        return with_unit(number(value, self.digits, trim=True), self.unit)

    def estimate(self, estimate: Estimate, label: str = "", unit: bool = True) -> str:
        """Return an estimate with its confidence interval, such as "1,200 hours (950 to 1,500)".

        `label` comes before the bounds in the brackets. Set `unit` to false for a pure number, such as a shape.
        """
        value, lower, upper = number_and_interval(estimate)
        return with_unit(value, self.unit if unit else None) + between(lower, upper, label)


def between(lower: str, upper: str, label: str = "") -> str:
    """Return formatted bounds in brackets, with a leading space, such as " (950 to 1,500)", to follow a value.

    `label`, such as "95% CI ", comes first. If one bound is missing, the text says so. If both are, the text is empty.
    """
    if lower == upper == MISSING:
        return ""
    if upper == MISSING:
        return f" ({label}from {lower}, with no upper limit)"
    if lower == MISSING:
        return f" ({label}up to {upper}, with no lower limit)"
    return f" ({label}{lower} to {upper})"
