"""Revisions of the methods. Results record theirs as `methods`, so that `verify` knows what may since have moved.

A change that moves a figure, a verdict or a warning, or that adds a key, adds a revision here. New wording needs none.
"""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Revision:
    """`moves` has the keys that it may change, and `adds` those that it is the first to write.

    A key starts at a data set, group or mode, or else at the top of the results, and covers all that is below it:
    `b10.lower`, `assessment`, `verdict`. A warning is `warnings.CODE`, and a model is `models.NAME`.
    """

    number: int
    summary: str
    moves: tuple[str, ...]
    adds: tuple[str, ...] = ()


FIRST = 1
"""Results that name no revision have this one."""

REVISIONS: list[Revision] = []
"""Those after the first, in order. One that is released is never edited."""


def current_revision() -> int:
    return REVISIONS[-1].number if REVISIONS else FIRST


def revisions_since(number: int) -> list[Revision]:
    return [revision for revision in REVISIONS if revision.number > number]


def covers(keys: Iterable[str], key: str) -> bool:
    return any(key == own or key.startswith(own + ".") for own in keys)
