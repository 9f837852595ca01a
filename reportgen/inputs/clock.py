"""This module gives today's date, as a build sees it."""

import datetime
import os

from reportgen.errors import refuse
from reportgen.text import quoted

_EPOCH = datetime.date(1970, 1, 1)


def today() -> datetime.date:
    """Return today's date, or the day of SOURCE_DATE_EPOCH if that is set, so that a build can be repeated."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return _EPOCH + datetime.timedelta(seconds=int(epoch)) if epoch else datetime.date.today()
    except (ValueError, OverflowError):
        fix = "Set it to the number of seconds since 1970, or unset it"
        raise refuse("SOURCE_DATE_EPOCH", None, f"{quoted(epoch)} is not a time", fix) from None


def as_epoch(date: datetime.date) -> str:
    """Return the value of SOURCE_DATE_EPOCH that makes `today` give this date."""
    return str((date - _EPOCH).days * 86400)
