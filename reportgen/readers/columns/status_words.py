"""This module knows the words and flags that say whether a unit has failed."""

import re

from reportgen.compat.reading import is_uncorrected
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.numbers import NOTHING
from reportgen.text import folded

_FAILED = re.compile(r"f|fail(ed|ure|s)?|broken?|dead|died|fractured?|event|exact|uncensored")
_SUSPENDED = re.compile(
    r"s|c|rc|sus(p|pend|pended|pension)?|(right[- _]?)?cens(or|ored)?|surviv(ed|or|ing)"
    r"|(still[- _])?(running|working|operating)"
    r"|in[- _]?service|(no|not|non|un)[- _]?fail(ed|ure)?|did not fail|run[- _]?out|ok|pass(ed)?|alive|intact"
)
_SUSPENDED_IN_WORDS = re.compile(
    r"\b(censored|suspended|survived|end of test|still (running|working|operating|in (service|use))"
    r"|(not|not yet|never) failed|no failures?|without failure|did not fail)\b|^test (ended|stopped|completed?)$"
)
NO_FAILURE = re.compile(
    r"\b(prevent(at)?ive|scheduled|planned|no (fault|defect|trouble|problem)s?|nff|ntf)\b|^upgraded?$"
)
YES, NO = {"1", "yes", "y", "true", "t", "x"}, {"0", "no", "n", "false"}


def key_of(value: str) -> str:
    """Return a cell in the form in which statuses are compared, so that "1.0" gives "1", and "Susp." gives "susp"."""
    return re.sub(r"(?<=\d)[.,]0*$|(?<=[a-z])\.$", "", folded(value))


def word_meaning(key: str) -> bool | None:
    """Return True for a word that means failed, False for a word that means suspended, and None for any other.

    `key` is a cell as `key_of` normalises it, in lower case. The whole of it must match, as "f" or "censored" does.
    """
    return True if _FAILED.fullmatch(key) else False if _SUSPENDED.fullmatch(key) else None


def says_suspended(key: str) -> bool:
    """Return whether free text describes a suspension, as "Suspension (test ended)" or "still in service" does."""
    words = words_of(key)
    return False in (word_meaning(key), word_meaning(words)) or bool(_SUSPENDED_IN_WORDS.search(words))


def is_no_failure(key: str) -> bool:
    """Return whether a reason for removal, such as "Scheduled" or "no fault found", says that nothing failed."""
    return bool(NO_FAILURE.search(words_of(key)))


def names_no_failure(key: str) -> bool:
    """Return whether a cell of a failure-mode column says that the unit did not fail.

    Such a cell is a blank, a zero, or words such as "censored" or "no fault found". `key` is the cell as `key_of`
    normalises it.
    """
    return key in NOTHING | {"0"} or says_suspended(key) or is_no_failure(key)


def says_a_status(key: str) -> bool:
    """Return whether a cell says failed or suspended in words. A single letter is not enough."""
    return len(key) > 1 and bool(word_meaning(key) or says_suspended(key))


def title_meaning(title: str) -> bool | None:
    """Return True if the title of a sheet or block says that its units failed, False if they survived, or else None.

    Examples are "Failed units" and "Survivors (2026)".
    """
    words = re.sub(r"\b(units?|items?|parts?|data|list|times?|all|\d+)\b", "", words_of(title)).strip()
    if len(words) < 3 or words == "suspension":  # A sheet called C, or one about a car's suspension.
        return None
    if says_suspended(words) or words in ("suspensions", "survivors", "active", "run outs", "runouts", "in use"):
        return False
    if words == "failures" and not is_uncorrected():
        return True
    return True if words in ("returns", "returned", "claims") else word_meaning(words)


def is_flag(keys: set[str]) -> bool:
    """Return whether a column's distinct cells are only yes-or-no values, such as 0 and 1, or blanks beside those."""
    return bool(keys - {""}) and (keys <= YES | NO | {""} or keys == {"t", "f"})
