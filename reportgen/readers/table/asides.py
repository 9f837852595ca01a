"""This module checks the titles, comments and notes that were skipped, for more units and for a multiplier."""

import re

from reportgen.readers.columns.multipliers import Unit, unit_of
from reportgen.readers.columns.status_words import title_meaning
from reportgen.readers.reading import Reading
from reportgen.text import quoted

_DATE_OR_CLOCK = re.compile(r"\d+([-/.])\d+\1\d+|\d+(:\d\d)+")
_NUMBER = r"(?<![\w.-])\d+(?:[.,]\d+)*\+?(?![\w-])"
_LIST_OF_NUMBERS = re.compile(
    rf"{_NUMBER}(?:(?:[,;]? +|,? and ){_NUMBER}){{2}}|(?<![\d,])\d+(,\d+){{3}}|: *{_NUMBER}[,;]? +{_NUMBER}"
)
_SIZE_OF_THE_SAMPLE = re.compile(
    r"(?<![\d.,])(\d{1,12}) (?:units|specimens|samples|items|pieces)\b"
    r"|\b(?:n|sample size|number of (?:units|specimens|samples|observations))[ =:]+(\d{1,12})(?![\d.,]\d)"
)
_IN_MULTIPLES = re.compile(r"\bin (hundred|thousand|million)s of \w+")
_SURVIVORS = re.compile(
    r"\b(still|surviv|suspended|suspensions|censored|unfailed|run[- ]?outs?|withdrawn|remain|removed at"
    r"|(not|never)( yet)? fail"
    r"|(no|without( a| any)?) failure)|\b(running|in service|suspension) *:"
)
_MORE_UNITS = re.compile(
    rf"{_NUMBER} (more|other|further|additional)\b|\b(another|plus) {_NUMBER} (units|items|parts|fail)"
    rf"|\b(excluded|omitted|left out|not (shown|listed|included))\b"
    rf"|\bfail\w*( at| after|:) {_NUMBER}.*(,|and) {_NUMBER}"
)


def doubt_asides(reading: Reading, all_failed: bool, units: float) -> None:
    """Add a doubt for the first skipped title, comment or note that seems to speak of units that were not read.

    The signs are a list of numbers, a sample size above `units`, or words such as "12 more". Words for survivors count
    only if `all_failed`, which says that no suspension was read, and that the job does not vouch for that.

    `reading` is the record of how the file was read. Its `asides` have the line and text of those rows, and it receives
    the doubt, a warning for the user to settle. `units` is the number of units read, or infinity to skip that
    comparison. A list of numbers is no sign in a Nevada chart.
    """
    for line, text, _ in reading.asides:
        words = _DATE_OR_CLOCK.sub("", text[:1000].lower())
        has_number = re.search(_NUMBER, words)
        of_survivors = (has_number and _SURVIVORS.search(words)) or title_meaning(words) is False
        listing = reading.layout != "nevada" and _LIST_OF_NUMBERS.search(words)
        more = any(int(before or after) > units for before, after in _SIZE_OF_THE_SAMPLE.findall(words))
        if listing or more or (all_failed and of_survivors) or (has_number and _MORE_UNITS.search(words)):
            cause = (
                f"Line {line} ({quoted(text, 60)}) was skipped, but it may describe further units. Only units that "
                "have a row in the table are analysed."
            )
            reading.doubt("unread-numbers", cause)
            return


def take_multiplier(reading: Reading) -> None:
    """Set the reading's unit from a title such as "Lives in thousands of hours".

    The title is ignored if the header has a multiplier or names another unit, or if the ages come from dates.

    `reading` is the record of how the file was read. Its `asides` have the skipped titles and notes, its `unit` so far
    is the header's, and "installed" among its `columns` means that the ages come from dates.
    """
    header_unit = unit_of(reading.unit or "")
    for phrase in filter(None, (_IN_MULTIPLES.search(text[:1000].lower()) for _, text, _ in reading.asides)):
        named = unit_of(phrase[0])
        if (
            named
            and named.base
            and "installed" not in reading.columns
            and (not reading.unit or header_unit == Unit(0, named.base))
        ):
            reading.unit = str(named)
