"""This module knows the usual names of columns and of units."""

import re
from functools import lru_cache

from reportgen.compat.reading import is_uncorrected
from reportgen.text import folded
from reportgen.text.units import SPELLINGS, known_unit

_UNIT = "|".join(f"(?:{pattern})" for pattern in SPELLINGS.values())
_MEASURE = (
    r"times?|life|lives|life ?times?|life ?span|ages?|durations?|distance|mileage|odometer|run ?time|usage|strength"
    r"|hours|hrs|days|weeks|months|years|minutes|seconds|cycles|km|kilomet(?:er|re)s|miles|revolutions"
    r"|operations|starts"
)
_BEFORE = r"failure|fail|operating|running|run|service|survival|test|total|elapsed|flight|engine|fatigue|event|observed"
_AFTER = (
    r"(?:to|at|until|before) (?:failure|fail|event|removal|state|f)(?: or \w+| s)?"
    r"|in service|on test|run|of operation|failed"
)
_COUNT = r"(?:(?:number|no|num|n|count|qty|quantity|units) (?:of )?)?"
_BOUND = rf"(?: bound| limit| end ?point)?(?: (?:{_MEASURE}))?"

TEMPERATURE = r"temp\d*|temp[eé]rat\w*|temp[cfk]|t ?j|celsius|kelvin"
"""This matches the words for temperature. It must not match "tempo", which is Italian and Portuguese for time."""

_NAMES = {
    "time": (
        rf"(?:(?:{_BEFORE}) )?(?:{_MEASURE})(?: (?:{_AFTER}))?|t|x|ttf|tis|(?:state )?end time|exit(?: age)?"
        r"|zeit|laufzeit"
    ),
    "status": (
        r"(?:(?:failure|unit|test|life|end|event|censoring) )?(?:status|state)(?: f (?:or )?s| code| flag)?"
        r"|result|outcome|condition|cens(?:or|oring)?(?: \w+)?|(?:event|failure) (?:flag|indicator|observed)"
        r"|event|observed|f (?:or )?s|s f"
        r"|(?:is|has) (?:failed|censored|suspended)|zustand"
    ),
    "failures": rf"{_COUNT}(?:failures?|failed|fails?|reject(?:s|ed)|defectives?)(?: units| count)?",
    "suspensions": (
        rf"{_COUNT}(?:right )?(?:suspensions?|suspended|censored|survivors|survived|unfailed|not failed|still running"
        r"|run ?outs?)(?: units| times?| count)?"
        rf"|(?:{_MEASURE}) (?:to|at) (?:suspension|censoring)|censoring (?:{_MEASURE})"
    ),
    "count": (
        r"counts?|qty|quantity|freq|frequenc(?:y|ies)|n|num|number|units|number in (?:state|group)"
        r"|pieces|pcs|anzahl|stück(?:zahl)?|(?:number|no|num|qty) (?:of )?(?:units|items|pieces)"
        r"|(?:number|no|num|qty) of (?:parts|samples|specimens|components|devices|machines|pumps|motors|vehicles)"
    ),
    "mode": r"(?:failure |fail )?(?:mode|cause|mechanism)|cause of failure|failure (?:type|reason|code)",
    "group": r"groups?|subset(?: id)?|supplier|vendor|design|treatment|population|cohort",
    "entry": r"entry(?: age| time)?|age at entry|entered|(?:left )?truncat(?:ion|ed)(?: age| time)?",
    "start": (
        r"(?:interval )?(?:start|from|left|lower)(?: time| age| bound)?|last inspect(?:ed|ion)"
        r"|last (?:seen )?(?:good|ok)"
    ),
    "end": r"(?:interval )?(?:end|to|stop|right|upper)(?: time| age| bound)?|found failed|state end time",
    "lower": rf"(?:(?:{_MEASURE}|t) )?(?:lower|left|low|lo|from|l|lb|min){_BOUND}|tl|tmin",
    "upper": rf"(?:(?:{_MEASURE}|t) )?(?:upper|right|high|hi|to|u|r|ub|max){_BOUND}|t[ur]|tmax",
    "inspected": rf"{_COUNT}(?:inspected|tested|examined|checked|at risk)(?: units)?|sample size",
    "installed": (
        r"(?:date (?:of )?)?(?:install(?:ed|ation)?|in service|commission(?:ed|ing)?|sold|sale|ship(?:ped|ment)?"
        r"|start(?:ed)?|deliver(?:ed|y))(?: date| on| at| ts| timestamp)?"
    ),
    "removed": (
        r"(?:date (?:of )?)?(?:remov(?:ed|al)|fail(?:ed|ure)?|return(?:ed)?|end(?:ed)?|stop(?:ped)?"
        r"|claim)(?: date| on| at| ts| timestamp)?"
    ),
    "shipped": (
        rf"{_COUNT}(?:shipped|shipments?|ship(?:ping)?|sold|sales|produced)(?: qty| quantit(?:y|ies)| units)?"
        r"|quantity in service"
    ),
    "identifier": (
        r".*\b(?:serial|id|s n|sn|no|nr|index|row|rank|order|specimen|sample|item|unit|part|lot|batch"
        rf"|{TEMPERATURE}|year)\b.*"
    ),
    "product": r"product(?: \w+)?|model(?: \w+)?|part(?: no| number)?|p n|sku",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _NAMES.items()}
_NO_UNIT = ("-", "–", "—", "--", "1", "#", "/")
"""Engineers write these in a header's brackets for a number that has no unit."""
BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


def words_of(header: str) -> str:
    """Return a header's words without brackets or punctuation: "TimeToFailure_(h)" gives "time to failure"."""
    return folded(re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", BRACKETS.sub(" ", header[:200]))))


@lru_cache(maxsize=4096)
def roles_for(header: str) -> frozenset[str]:
    """Return every role that a column with this header might have, such as "time" or "status".

    A role is what a column means. The whole header must match a usual name for it, apart from case, punctuation and any
    unit. The set is empty for an unknown header.
    """
    words = words_of(header)
    forms = {words, re.sub(rf" (?:in )?(?:{_UNIT})$", "", words), folded(header[:200])}
    return frozenset(role for role, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, forms)))


def names_an_end(header: str) -> bool:
    """Return whether a header could name the age at which a system's observation ends."""
    return bool(re.match(r"(end|stop|current|censor\w*|suspension)\b|total (time|hours)", words_of(header)))


def unit_in(header: str) -> str | None:
    """Return the unit in a header's brackets or among its words, or None.

    "Time (h)" and "Operating hours" both give "hours". A short unknown unit in brackets is returned as it is written.

    Brackets that mean no unit, such as "(-)", are passed over, except when an earlier release's reading is reproduced
    (`is_uncorrected`). Words with a number or a multiplier among them, such as "thousand hours", give None.
    """
    if (bracket := BRACKETS.search(header[:200])) and (bracket[1].strip() not in _NO_UNIT or is_uncorrected()):
        inside = bracket[1].strip().removeprefix("in ")
        return known_unit(inside) or (inside if 0 < len(inside) <= 24 and not re.search("[=+]", inside) else None)
    words = words_of(header).split()
    if any(word.isdigit() or word in ("k", "thousand", "million") for word in words):
        return None
    return next(filter(None, (known_unit(word) for word in words if len(word) > 1 or word == words[-1] == "h")), None)
