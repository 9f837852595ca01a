"""This module knows the usual spellings of the units of time and use, and how long the units of time are."""

import re

from reportgen.text import folded

SPELLINGS = {
    "seconds": r"s|secs?|seconds?",
    "minutes": r"mins?|minutes?",
    "hours": r"h|hrs?|hours?|stunden|heures|horas",
    "days": r"d|days?|tage|jours",
    "weeks": r"wks?|weeks?",
    "months": r"mo|mos|mths?|months?|monate|mois",
    "years": r"y|yrs?|years?|jahre",
    "cycles": r"cyc|cycles?|zyklen",
    "km": r"kms?|kilomet(?:er|re)s?",
    "miles": r"mi|miles?",
    "revolutions": r"revs?|revolutions?",
}
HOURS_IN = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1, "days": 24, "weeks": 168, "months": 730, "years": 8760}
"""A year has 365 days, and a month is a twelfth of that."""
CALENDAR_UNITS = ("days", "weeks", "months", "years")
"""These units count calendar time. Shorter ones may count only the time in operation."""
HOURS_OF_A_FIT = 1e9
"""A failure rate of 1 FIT is one failure in this many hours."""


def known_unit(text: str) -> str | None:
    """Return the standard name of a unit of time or use, such as "hours" for "hrs", or None if the text is not one."""
    return next((unit for unit, pattern in SPELLINGS.items() if re.fullmatch(pattern, folded(text).rstrip("."))), None)


def plain_unit(unit: str | None) -> str | None:
    """Return a unit's standard spelling, so that h, Hours and hours compare as equal."""
    return unit and (known_unit(unit) or unit.casefold())


def hours_in(unit: str | None) -> float | None:
    """Return the number of hours in one of this unit, or None if it is not a known unit of time."""
    return HOURS_IN.get(known_unit(unit or "") or "")


def is_the_same_unit(unit: str | None, other: str | None) -> bool:
    """Return whether two units are both stated, and differ at most in spelling or in being singular and plural."""
    first, second = sorted((plain_unit(unit) or "", plain_unit(other) or ""), key=len)
    return bool(first) and second in (first, f"{first}s", f"{first}es")
