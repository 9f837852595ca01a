"""Titles, comments and notes are skipped. One that seems to speak of more units brings a doubt."""

import re

from reportgen.readers.columns.status import title_meaning
from reportgen.readers.reading import Reading
from reportgen.text import quoted

_DATE_OR_CLOCK = re.compile(r"\d+([-/.])\d+\1\d+|\d+(:\d\d)+")
_NUMBER = r"(?<![\w.-])\d+(?:[.,]\d+)*\+?(?![\w-])"
_LIST_OF_NUMBERS = re.compile(rf"{_NUMBER}(?:(?:[,;]? +|,? and ){_NUMBER}){{2}}|(?<![\d,])\d+(,\d+){{3}}")
_SURVIVORS = re.compile(
    r"\b(still|surviv|suspended|suspensions|censored|unfailed|run[- ]?outs?|withdrawn|(not|never)( yet)? fail"
    r"|(no|without( a| any)?) failure)|\b(running|in service|suspension) *:"
)
_MORE_UNITS = re.compile(
    rf"{_NUMBER} (more|other|further|additional)\b|\b(another|plus) {_NUMBER} (units|items|parts|fail)"
    rf"|\b(excluded|omitted|left out|not (shown|listed|included))\b"
    rf"|\bfail\w*( at| after|:) {_NUMBER}.*(,|and) {_NUMBER}"
)


def doubt_asides(reading: Reading, all_failed: bool) -> None:
    """`all_failed` says that no suspension was read, and that the job does not vouch for that."""
    for line, text in reading.asides:
        words = _DATE_OR_CLOCK.sub("", text[:1000].lower())
        has_number = re.search(_NUMBER, words)
        of_survivors = (has_number and _SURVIVORS.search(words)) or title_meaning(words) is False
        listing = reading.layout != "nevada" and _LIST_OF_NUMBERS.search(words)
        if listing or (all_failed and of_survivors) or (has_number and _MORE_UNITS.search(words)):
            cause = (
                f"Line {line} ({quoted(text, 60)}) is skipped, but may speak of units. "
                "If so, give each a row with its status."
            )
            reading.doubt("unread-numbers", cause, "as_read: [unread-numbers]")
            return
