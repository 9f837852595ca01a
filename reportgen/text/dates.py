"""This module writes dates in English words, whatever the locale."""

import datetime

_MONTHS = "January February March April May June July August September October November December"


def month_name(period: str) -> str:
    """Return a month such as "2024-03" in words, as "March 2024"."""
    return f"{_MONTHS.split()[int(period[-2:]) - 1]} {period[:-3]}"


def long_date(day: datetime.date) -> str:
    """Return a date in words, such as "31 March 2024"."""
    return f"{day.day} {month_name(day.isoformat()[:7])}"
