"""A member is one of the data sets or groups that a page describes together. These helpers name members."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, Self

from reportgen.analysis.judgement import Judgement
from reportgen.analysis.tree import Analysis
from reportgen.text import abridged, listed, some_of
from reportgen.text.names import part_name
from reportgen.text.words import Words

_MOST_NAMED = 6
_LONGEST_NAME = 40


@dataclass(frozen=True)
class Member:
    """One of the data sets or groups that a page describes side by side, with its name and its analysis.

    `words` has the nouns and the unit of the measured quantity.
    """

    name: str
    analysis: Analysis
    words: Words

    @property
    def short_name(self) -> str:
        """Return the member's name, abridged to fit in a sentence."""
        return short_name(self.name)

    @property
    def judgements(self) -> Sequence[Judgement]:
        """Return the verdict on each of the member's requirements."""
        return self.analysis.answers.requirements

    def split(self, prefix: str = "") -> list[Self]:
        """Return a member for each group if the groups differ, and otherwise this member alone.

        Each group's name starts with `prefix`.
        """
        if not self.analysis.evidence.by_group:
            return [self]
        return [replace(self, name=prefix + part_name(group.labels), analysis=group) for group in self.analysis.groups]


class HasVerdicts(Protocol):
    """Anything with verdicts that a table can list: a member, or a whole system."""

    @property
    def name(self) -> str:
        """Return its name."""

    @property
    def words(self) -> Words:
        """Return its nouns and its unit."""

    @property
    def judgements(self) -> Sequence[Judgement]:
        """Return the verdict on each of its requirements."""


def short_name(name: str) -> str:
    """Return a name abridged to fit in a sentence. A long name loses its middle."""
    return abridged(name, _LONGEST_NAME)


def named(names: Sequence[str]) -> str:
    """Return the distinct names as an English list that stays short, such as "A, B and 7 more".

    The list gives six names, or two if they are long, and counts the rest. A single further name is given too, because
    "1 more" would be no shorter.
    """
    names = list(dict.fromkeys(names))
    most = _MOST_NAMED if sum(map(len, names[:_MOST_NAMED])) <= 2 * _LONGEST_NAME else 2
    return listed(names) if len(names) <= most + 1 else some_of(names, most)


def by_text(named_texts: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """Return each distinct text with the names that share it, from pairs of a name and a text.

    A page can then print a shared text once. Empty texts are dropped, and the order of first appearance is kept.
    """
    names: dict[str, list[str]] = {}
    for name, text in named_texts:
        if text and name not in names.setdefault(text, []):
            names[text].append(name)
    return names
