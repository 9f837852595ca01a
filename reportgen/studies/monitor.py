"""How the digest monitors a kind of study from night to night. It works on results as the history holds them."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from reportgen.text.names import VERDICTS

STOPPED_FEED = "claims-stopped"
"""This is the code of the warning that a data set's records have stopped arriving."""
CLAIMS_HAVE_STOPPED = "Claims have stopped arriving"
"""Every alert about that starts with these words."""

Stored = dict[str, Any]
"""The results of one data set or group, from this release or an earlier one."""


@dataclass(frozen=True)
class Change:
    """Something that differs from the last results. An urgent one needs someone today, among however many jobs."""

    kind: str
    text: str
    is_urgent: bool = False


@dataclass(frozen=True)
class Expectation:
    """The failures that were expected since the last results, and the squared relative error of that number."""

    failures: float
    relative_variance: float


class Monitor:
    """The rules by which the digest, a batch's summary of what changed, compares a data set with its previous run.

    The methods take one data set's stored JSON results: `old` from the previous run, and `new` from this one. The
    defaults are for life data, and another kind of study replaces some of them in a subclass.
    """

    event = "failure"
    """The study's word for a failure, such as claim or repair."""
    counts = "{:,} of {:,}"
    """How the failures and the units stand together in a cell."""
    nouns = "unit", "failure"
    headings = "Units", "Failed"
    has_bounds = True
    """Whether B10 has confidence bounds, within which a change is no news."""
    model_changes_are_urgent = True
    """Whether someone must look today when the Weibull is newly rejected, or B10 falls below its earlier bound."""

    def recognises(self, results: Stored) -> bool:
        """Return whether these are results of this monitor's kind of study.

        The default monitor claims none, because it is used wherever no other monitor does.
        """
        return False

    def sizes(self, results: Stored) -> dict[str, int]:
        """Return the counts, by their nouns, that should never fall from one night to the next."""
        return {self.nouns[0]: results["units"] or 0, self.event: results["failures"] or 0}

    def failures(self, results: Stored) -> int:
        """Return the number of failures that were observed."""
        return int(results["failures"] or 0)

    def changes(self, old: Stored, new: Stored) -> Iterable[Change]:
        """Return the changes in the results that only this kind of study has. Life data have none."""
        return ()

    def alarms(self, results: Stored) -> Iterable[tuple[str, dict[str, Any]]]:
        """Return a sentence and the entry for each month of shipment with too many claims. Life data have none."""
        return ()

    def last_arrival(self, results: Stored) -> datetime.date | None:
        """Return the date of the latest failure record that had arrived, if the records come from a feed."""
        return None

    def expected_in(self, days: int, old: Stored, silent_days: int) -> Expectation | None:
        """Return the failures to expect in so many `days`, by the `old` results, or None if the study cannot say.

        The digest asks this where those results have no forecast, to tell whether the new failures are a surge. No
        record had arrived in the last `silent_days` before those results.
        """
        return None


def has_stopped(results: Stored) -> bool:
    """Return whether a data set's results warn that its records have stopped arriving."""
    return any(warning["code"] == STOPPED_FEED for warning in results["warnings"])


def in_words(verdict: str) -> str:
    """Return a verdict or an outcome as the digest prints it."""
    return VERDICTS.get(verdict) or verdict.replace("-", " ")
