"""This module puts a digest into a few lines: what needs attention, and why."""

import datetime
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reportgen.errors import Problem
from reportgen.text import abridged, counted, listed, some_of
from reportgen.text.dates import long_date

_MOST_FAULTS = 5
_MOST_REASONS = 10
_LONGEST_LABEL = 80
_LONGEST_LINE = 500
_MENTION = re.compile(r"(?<!\w)@")
"""Some chat services alert a whole team for @everyone, unless a character of no width follows the @."""
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass(frozen=True)
class Summary:
    """What one run has to say. `faults` are about what failed, and `reasons` say why reports need attention.

    `headline` counts both, and holds no text of the user's. Each line is one item, whatever the user's text contains.
    """

    date: str
    headline: str
    faults: Sequence[str]
    reasons: Sequence[str]
    has_an_alarm: bool = False

    @property
    def needs_attention(self) -> bool:
        """Return whether anything failed or needs attention."""
        return bool(self.faults or self.reasons)

    @property
    def lines(self) -> list[str]:
        """Return the most urgent of the faults and the reasons, with a count of any others."""
        return [*_first(self.faults, _MOST_FAULTS, "fault"), *_first(self.reasons, _MOST_REASONS, "report")]

    @property
    def day(self) -> str:
        """Return the date of the run in words."""
        return long_date(datetime.date.fromisoformat(self.date))


def summary_of(digest: dict[str, Any], faults: Sequence[Problem]) -> Summary:
    """Return the summary of a digest, as its page has it. `faults` are those that arose after it was put together."""
    jobs, missing = digest["jobs"], digest["missing"]
    problems = list(dict.fromkeys([*digest["problems"], *map(str, faults)]))
    failed = [job for job in jobs if job["error"]]
    urgent = [job for job in jobs if job["reasons"]]
    reasons = [f"{_label(job)}: {' '.join(_reasons_of(job))}" for job in urgent]
    if missing:
        reasons.insert(0, f"The last digest included {some_of(missing, 5)}, but this run did not.")
    counts = {
        f"the run had {counted(len(problems), 'problem')}": problems,
        f"{counted(len(failed), 'build')} failed": failed,
        f"{counted(len(urgent), 'report needs', 'reports need')} attention": urgent,
        f"{counted(len(missing), 'report is', 'reports are')} no longer built": missing,
    }
    quiet = f"nothing needs attention ({counted(len(jobs), 'report')})"
    return Summary(
        digest["date"],
        listed([words for words, items in counts.items() if items] or [quiet]),
        [_one_line(line) for line in (*problems, *_failures(failed))],
        [_one_line(line) for line in reasons],
        any(alarm["attention"] for job in jobs for alarm in job["alarms"]),
    )


def _label(job: dict[str, Any]) -> str:
    label = abridged(job["label"], _LONGEST_LABEL)
    return f"{label} ({job['context']})" if job["context"] else label


def _reasons_of(job: dict[str, Any]) -> list[str]:
    """Return the reasons why a report needs attention. An alarm is marked if the last digest did not have it."""
    new_alarms = {change["text"] for change in job["changes"] if change["kind"] == "cohort"}
    return [f"New alarm. {reason}" if reason in new_alarms else reason for reason in job["reasons"]]


def _failures(failed: list[dict[str, Any]]) -> list[str]:
    """Return a line for each different error, with the jobs that it stopped."""
    by_error = defaultdict[str, list[str]](list)
    for job in failed:
        first, *more = job["error"].splitlines()
        by_error[first + (" There are more errors." if more else "")].append(_label(job))
    return [f"{some_of(labels, 3)} failed to build. {error}" for error, labels in by_error.items()]


def _one_line(text: str) -> str:
    line = " ".join(_CONTROL.sub(" ", text).split())
    return line if len(line) <= _LONGEST_LINE else line[: _LONGEST_LINE - 1] + "…"


def _first(lines: Sequence[str], most: int, noun: str) -> list[str]:
    rest = lines[most:]
    return [*lines[:most], f"The digest lists {counted(len(rest), f'more {noun}')}."] if rest else list(lines)


@dataclass(frozen=True)
class Message:
    """A notification in plain text. `is_urgent` is false if it only says that all is well."""

    subject: str
    body: str
    is_urgent: bool


def message_of(tonight: Summary, unsent: Sequence[Summary], index_page: str | None) -> Message:
    """Return the notification for a run, followed by what the `unsent` notifications of earlier runs would have said.

    A line that a later run repeats is given only once. `index_page` is the digest's path, if it was written. Lines are
    separated by empty ones, because chat services join lines that are not.
    """
    paragraphs = [f"• {line}" for line in tonight.lines] or [f"In this run, {tonight.headline}."]
    if tonight.has_an_alarm:
        paragraphs.append("An alarm is repeated while it lasts, unless the job lists it under “acknowledged”.")
    said = set(tonight.lines)
    for earlier in reversed(unsent):
        further = [line for line in earlier.lines if line not in said]
        has_repeats = len(further) < len(earlier.lines)
        repeats = f" {'Some of its' if further else 'Its'} details are above." if has_repeats else ""
        paragraphs.append(f"The message of {earlier.day} could not be sent. It said that {earlier.headline}.{repeats}")
        paragraphs += [f"• {line}" for line in further]
        said.update(further)
    if index_page:
        paragraphs.append(f"The whole digest is in {_one_line(index_page)}")
    missed = sum(earlier.needs_attention for earlier in unsent)
    news = [tonight.headline] if tonight.needs_attention or not missed else []
    if missed:
        news.append(f"{counted(missed, 'earlier message needs', 'earlier messages need')} attention")
    body = _MENTION.sub("@\u200b", "\n\n".join(paragraphs))
    subject = f"Reliability digest, {tonight.day}: {'; '.join(news)}"
    return Message(subject, body, tonight.needs_attention or missed > 0)
