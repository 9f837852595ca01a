"""This module gives each figure of a report a stable, readable name, for its files and for `Results.figure`.

A name such as `pump-group-north-forecast` says whose figure it is, and then which figure. The name of the data set is
left out if the job has only one.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from reportgen.text import unaccented

Values = dict[str, Any]

_LONGEST_OWNER = 30
_MAIN_PLOT = "probability-plot"
_READABLE = {
    "probability": _MAIN_PLOT,
    "levels": _MAIN_PLOT,
    "comparison": _MAIN_PLOT,
    "models": "model-comparison",
    "contours": "likelihood-contours",
    "replacement": "replacement-cost",
    "transformed": "transformed-data",
    "exponential": "exponential-plot",
    "ranks": "rank-plot",
    "scores": "score-plot",
    "mean-function": "mean-cumulative-function",
    "events": "event-plot",
    "growth": "reliability-growth",
    "difference": "mcf-difference",
}
"""Any other figure keeps the name by which the templates draw it."""


@dataclass(frozen=True)
class Drawing:
    """A figure that a report shows: the `figure` that its template asked for, and the `subject` to draw."""

    figure: str
    subject: Values


@dataclass
class Drawings:
    """The figures that a report's templates have asked for, by their readable names, in the order of the report."""

    by_name: dict[str, Drawing] = field(default_factory=dict)
    _seen: set[object] = field(default_factory=set)

    def add(self, figure: str, subject: Values) -> None:
        """Record a figure, unless the report has shown it already. The subject comes from `with_prefixes`."""
        members = subject.get("members", [])
        owners = tuple(owner.get("figure_prefix") for owner in members or [subject])
        if (identity := (figure, owners, subject.get("stress"))) in self._seen:
            return
        self._seen.add(identity)
        shared = {member.get("shared_figure_prefix", "") for member in members}
        prefix = shared.pop() if len(shared) == 1 else subject.get("figure_prefix", "")
        self.by_name[_unused(prefix + _READABLE.get(figure, figure), self.by_name)] = Drawing(figure, subject)


def with_prefixes(report: Values) -> Values:
    """Return the templates' `report`, after telling each data set, group and mode how its figures' names start.

    Each gets a `figure_prefix` for its own figures, and a `shared_figure_prefix` for a figure that compares it with its
    siblings.
    """
    _add_prefixes(report["datasets"], "", "", is_named=len(report["datasets"]) > 1)
    return report


def _add_prefixes(siblings: list[Values], start: str, shared: str, is_named: bool = True) -> None:
    taken = set[str]()
    for sibling in siblings:
        words = re.sub(r"[\W_]+", "-", unaccented(sibling["name"]).lower()).encode()[:_LONGEST_OWNER]
        taken.add(name := _unused(words.decode(errors="ignore").strip("-") or "unnamed", taken))
        prefix = f"{start}{name}-" if is_named else ""
        for values in filter(None, (sibling, sibling.get("front"))):
            values |= {"figure_prefix": prefix, "shared_figure_prefix": shared}
        # Where the groups differ, their plot is the data set's main plot.
        _add_prefixes(sibling["groups"], f"{prefix}group-", prefix if sibling.get("by_group") else f"{prefix}groups-")
        _add_prefixes(sibling["modes"], f"{prefix}mode-", f"{prefix}modes-")


def _unused(name: str, taken: Collection[str]) -> str:
    """Return the name, or if it is taken, the first of NAME-2, NAME-3 and so on that is not."""
    numbered = (f"{name}-{number}" for number in count(2))
    return name if name not in taken else next(other for other in numbered if other not in taken)
