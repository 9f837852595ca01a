"""These are the values of a job that relate two units: a failure rate such as 400 FIT, and a duty."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import PlainSerializer, PlainValidator

from reportgen.job.values import LARGEST, SMALLEST, BadValue, parse_text, schema
from reportgen.text import quoted
from reportgen.text.numbers import as_given
from reportgen.text.units import CALENDAR_UNITS, HOURS_OF_A_FIT, hours_in, is_the_same_unit, known_unit

_NUMBER = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_WORD = r"[^\W\d][\w -]{0,30}?"
_PER = r"(?:\bper\s|/)\s*"
_IN_FIT = re.compile(rf"({_NUMBER})\s*FITs?", re.IGNORECASE)
_RATE = re.compile(rf"({_NUMBER})\s*(%)?\s*{_PER}(?:({_NUMBER}|million)\s*)?({_WORD})", re.IGNORECASE)
_DUTY = re.compile(rf"({_NUMBER})\s*({_WORD})??\s*{_PER}({_WORD})", re.IGNORECASE)
_LEAP_YEAR = 366 / 365


def _positive(text: str) -> float:
    number = 1e6 if text.lower() == "million" else float(text.replace(",", ""))
    if not SMALLEST <= number <= LARGEST:
        raise BadValue(f"{quoted(text)} is out of range", "Write a number above zero")
    return number


@dataclass(frozen=True)
class Duty:
    """How much the product uses a component: an `amount` of the component's unit `per` one of the product's."""

    amount: float
    per: str
    unit: str | None = None
    """The unit of the amount, if the job spells it out."""

    @classmethod
    def parse(cls, value: Any) -> Self:
        """Return the duty that a text such as "8760 per year" states, or raise `BadValue`."""
        if not (found := _DUTY.fullmatch(parse_text(value))):
            raise BadValue(f"{quoted(value)} is not a duty", "Write it like 8760 per year, or 20 cycles per day")
        return cls(_positive(found[1]), found[3], found[2])

    def __str__(self) -> str:
        return " ".join(filter(None, [f"{self.amount:.15g}", self.unit, "per", self.per]))

    def in_one(self, unit: str | None) -> float | None:
        """Return the amount that is used in one of the product's `unit`, or None if the duty does not tell.

        A duty per day or per year does not give one per hour, since hours may count only the time in operation.
        """
        if is_the_same_unit(unit, self.per):
            return self.amount
        wanted, stated = hours_in(unit), hours_in(self.per)
        is_ambiguous = known_unit(self.per) in CALENDAR_UNITS and known_unit(unit or "") not in CALENDAR_UNITS
        return self.amount * wanted / stated if wanted and stated and not is_ambiguous else None

    def share_of_the_time(self, unit: str | None) -> float | None:
        """Return the fraction of the time in operation, if the amount is in this `unit` of time, and otherwise None."""
        used, period = hours_in(unit), hours_in(self.per)
        return self.amount * used / period if used and period else None

    def check(self, unit: str | None) -> None:
        """Raise `BadValue` if the duty cannot be that of a component whose life is measured in `unit`."""
        if unit and self.unit and not is_the_same_unit(unit, self.unit):
            raise BadValue(f"the duty is in {self.unit}, but the data are in {unit}", f"Give the duty in {unit}")
        if (self.share_of_the_time(unit) or 0) > _LEAP_YEAR:
            cause = f"the duty of {as_given(self.amount)} {unit} per {self.per} is more than the whole {self.per}"
            raise BadValue(cause, "Give the duty of a single unit")


def amount_in_one(period: str, unit: str | None, duty: Duty | None) -> float | None:
    """Return how much of a component's `unit` goes into one `period`, such as a year, or None if that is unknown.

    The duty decides if it can. Otherwise units of time are converted as for continuous operation.
    """
    if is_the_same_unit(period, unit):
        return 1.0
    if duty and (amount := duty.in_one(period)):
        return amount
    wanted, stated = hours_in(period), hours_in(unit)
    return wanted / stated if wanted and stated else None


@dataclass(frozen=True)
class FailureRate:
    """A failure rate as the job writes it: a `value` in a `unit` such as FIT or % per year."""

    value: float
    unit: str
    period: str
    """The unit of time or use that the rate refers to, such as hours."""
    per_period: float
    """The failures of one unit in one `period`."""

    @classmethod
    def parse(cls, value: Any) -> Self:
        """Return the rate that a text such as "400 FIT" or "1.5% per year" states, or raise `BadValue`."""
        text = parse_text(value)
        if found := _IN_FIT.fullmatch(text):
            return cls(_positive(found[1]), "FIT", "hours", _positive(found[1]) / HOURS_OF_A_FIT)
        if not (found := _RATE.fullmatch(text)):
            fix = "Write it with its unit, like 400 FIT, 1.5% per year or 2 per million cycles"
            raise BadValue(f"{quoted(value)} is not a failure rate", fix)
        number, percent, periods, period = _positive(found[1]), found[2], found[3], found[4]
        unit = " ".join(filter(None, [percent, "per", periods, period]))
        return cls(number, unit, period, number / (100 if percent else 1) / _positive(periods or "1"))

    def __str__(self) -> str:
        return f"{self.value:.15g} {self.unit}"


DutySetting = Annotated[Duty, PlainValidator(Duty.parse), PlainSerializer(str), schema("string")]
RateSetting = Annotated[FailureRate, PlainValidator(FailureRate.parse), PlainSerializer(str), schema("string")]
