"""This module says what the headers and the words in a table of degradation measurements mean."""

import re
from collections import Counter
from collections.abc import Sequence

from reportgen.readers.columns.numbers import looks_numeric
from reportgen.readers.recognition.wide import time_in_header

OF_A_FAILURE = r"fail(s|ed|ures?)?|dead|died|broken?|burn(t|ed)( out)?|open( circuit)?|short(ed)?( circuit)?"
"""These words say that a unit has failed outright."""

HINTS_AT_A_FAILURE = re.compile(
    rf"(?i)(?<!no )(?<!not )\b({OF_A_FAILURE}|burst|bl[eo]wn?|vent(ed|ing)|ruptur\w*|cracked|fractur\w*|swollen|smok\w*"
    r"|fire|explod\w*|seized|stuck|jammed|leak(ed|ing)|melt\w*|flicker\w*|no (output|light|signal))\b"
)
_A_SUMMARY = re.compile(r"(?i)\b(mean|average|avg|median|st(an)?d(ard)? ?dev\w*|limit|threshold)\b")
_INITIAL = re.compile(r"(?i)initial|baseline|start|before|t0")
SPECIMEN = r"(sample|specimen|dut|cell|led)( (id|no|number))?$"
_NO_UNIT = re.compile(
    r"(?i)(mean|average|avg|median|min(imum)?|max(imum)?|range|total|st(an)?d(ard)?\.? ?(dev(iation)?)?|sd|sigma"
    r"|(upper |lower |spec )?limit|[ul]sl|spec|threshold|target|control|ref(erence)?|index|row|no\.?|#"
    r"|(ambient |oven |chamber )?temp(erature)?|humidity|rh|date|time|hours|days|weeks|cycles)( *[(\[].*)?"
)


def readout_time(header: str) -> str | None:
    """Return the time of the read-out that a column's header names, as text, or None if it names no time."""
    return "0" if _INITIAL.fullmatch(header) else header if looks_numeric(header) else time_in_header(header)


def is_a_summary(name: str) -> bool:
    """Return whether a name is that of a statistic, a limit or a test condition."""
    return bool(_NO_UNIT.fullmatch(name) or _A_SUMMARY.search(name))


def are_not_units(names: Sequence[str]) -> list[bool]:
    """Return whether each of these names is that of a summary or of a condition, and not that of a unit.

    Such a name is a word like Mean or Temperature. Or nearly all the others have a number and it has none, or they have
    one unit of measurement in brackets and it has another.
    """
    forms = [(bool(re.search(r"\d", name)), name.partition("(")[2]) for name in names]
    usual, count = Counter(forms).most_common(1)[0] if names else (None, 0)
    is_a_pattern = count >= max(3, 0.75 * len(names))
    return [
        not name or is_a_summary(name) or (is_a_pattern and form != usual)
        for name, form in zip(names, forms, strict=True)
    ]
