"""This module gathers what the digest knows of each report: how its build went, and its results in the history."""

from dataclasses import dataclass, field

from reportgen.batch.attention import Night
from reportgen.batch.changes import changes_between
from reportgen.batch.digest.trends import TREND_POINTS, Trends, trends_in
from reportgen.batch.folder import OutputFolder
from reportgen.batch.history import Digested, Entry
from reportgen.batch.manifest import listed_parts
from reportgen.batch.run import Outcome
from reportgen.batch.surges import baselines_from
from reportgen.studies.monitor import Change


@dataclass
class Row:
    """One job or one part in the digest.

    A row with no `outcome` is a part whose job failed as a whole, and it keeps its last report. A part has its
    job's name in `part_of`, and its value of the `for_each` column in `part`.
    """

    name: str
    outcome: Outcome | None
    part_of: str | None
    part: str | None
    earlier: Digested | None
    latest: Entry | None = None
    night: Night | None = None
    """The comparison with the last digest. It is None unless the row's results are up to date."""
    trends: Trends = field(default_factory=Trends)

    @property
    def failed(self) -> bool:
        """Return whether this job or part was built in this run, and failed."""
        return self.outcome is not None and self.outcome.error is not None

    @property
    def has_earlier_results(self) -> bool:
        """Return whether the row has results, but only from an earlier run."""
        return self.latest is not None and self.night is None


def rows_of(
    outcomes: list[Outcome], before: dict[str, Digested], last_time: list[str], folder: OutputFolder
) -> list[Row]:
    """Return a row for each outcome, and for each earlier part of a job that failed as a whole.

    A job that fails does not say what its parts are, so they are those of the last digest that its list of parts
    in `folder` names. A name alone cannot tell, because pump-old may be a job of its own and not a part of pump.
    """
    rows = {}
    for outcome in sorted(outcomes, key=lambda outcome: outcome.task.name):  # Sums must not depend on finishing order.
        task = outcome.task
        rows[task.name] = Row(task.name, outcome, task.value and task.job.stem, task.value, before.get(task.name))
    for job in [row.name for row in rows.values() if row.failed and not row.part_of]:
        parts = listed_parts(job, folder)
        kept = (name for name in last_time if name in parts and name not in rows)
        rows |= {name: Row(name, None, job, parts[name], before[name]) for name in kept}
    return list(rows.values())


def with_results(row: Row, folder: OutputFolder) -> Row:
    """Fill in a row from the history, and return it: its latest results, its trends and its changes.

    The changes are those since the results that the last digest showed. A row that was not built gets none.
    """
    earlier = row.earlier
    entries = folder.history.recent(row.name, TREND_POINTS, earlier.result if earlier else None)
    row.trends = trends_in(row.name, entries[-TREND_POINTS:])
    row.latest = entries[-1] if entries else None
    if row.latest and row.outcome and not row.failed:
        shown = next((entry for entry in entries if earlier and entry.id == earlier.result), None)
        before = shown.document if shown else None
        changes = changes_between(before, row.latest.document)
        if earlier and earlier.failed:
            changes.append(Change("job", "The job was built successfully after an earlier failure."))
        baselines = baselines_from([entry.document for entry in entries if entry.id <= shown.id]) if shown else []
        row.night = Night(before, row.latest.document, changes, baselines, row.part_of or row.name)
    return row


def mark_of(row: Row, number: int) -> Digested:
    """Return what the history must remember of a row after the digest with this number.

    That is which results were shown, and whether the job failed. A row that has nothing newer keeps its earlier state.
    """
    shown = row.latest.id if row.night and row.latest else row.earlier.result if row.earlier else None
    return Digested(number, shown, row.failed if row.outcome else bool(row.earlier and row.earlier.failed))
