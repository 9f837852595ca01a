"""This module makes the content of digest.json: what needs someone today, and what broke and what changed."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from reportgen.batch.attention import alarms_in, reasons_for_attention, strongest_alarm_limit, surges
from reportgen.batch.changes import KINDS
from reportgen.batch.digest.rows import Row
from reportgen.batch.outlook import outlook
from reportgen.batch.planning import SplitJob
from reportgen.errors import Problem
from reportgen.inputs.clock import today
from reportgen.studies.monitor import Change
from reportgen.version import __version__

FORMAT = 1

_STATUSES = ("failed", "changed", "new", "unchanged")


def document_of(
    rows: dict[str, Row],
    fleets: Sequence[SplitJob],
    last_time: list[str],
    problems: list[Problem],
    out: Path,
    is_compared: bool,
) -> dict[str, Any]:
    """Return the digest as the data of its JSON file, with the jobs that matter most first.

    Surges are judged across all the jobs, so they are added to the rows' changes here. `last_time` names the jobs of
    the last digest, and `is_compared` is false if the history could not be read.
    """
    nights = {name: row.night for name, row in rows.items() if row.night}
    for name, surge in surges(nights).items():
        nights[name].changes.append(Change("forecast", surge.text, is_urgent=True))
    limit = strongest_alarm_limit(nights)
    alerts = {fleet.task.name: fleet.alerts for fleet in fleets}
    jobs = [_job(row, limit, alerts.get(row.part_of or "", ()), out) for row in rows.values()]
    jobs = sorted([*jobs, *(_of_the_whole(fleet) for fleet in fleets if fleet.alerts)], key=_sort_key)
    return {
        "format": FORMAT,
        "version": __version__,
        "date": today().isoformat(),
        "compared": is_compared,
        "counts": {status: sum(job["status"] == status for job in jobs) for status in _STATUSES},
        "problems": [str(problem) for problem in problems],
        "jobs": jobs,
        "fleets": _fleets(list(rows.values()), fleets) if is_compared else [],
        "missing": sorted(set(last_time) - rows.keys() - {fleet.task.name for fleet in fleets}),
    }


def _sort_key(job: dict[str, Any]) -> tuple[Any, ...]:
    """Return the key that orders the digest's jobs: those that failed first, and then those that need attention.

    Ties go by status, the weightiest change, whole jobs before parts, the excess failures in alarms, and the name.
    """
    weightiest = min((KINDS.index(change["kind"]) for change in job["changes"]), default=len(KINDS))
    status = _STATUSES.index(job["status"])
    alarms = (alarm for alarm in job["alarms"] if alarm["attention"])
    excess = sum(alarm["failures"] - alarm["expected"] for alarm in alarms)
    is_a_part = job["part_of"] is not None
    return status > 0, not job["attention"], status, weightiest, is_a_part, -excess, job["name"].casefold()


def _job(row: Row, limit: float, alerts: Sequence[str], out: Path) -> dict[str, Any]:
    """Return the digest's entry for one job or part.

    `limit` is the p-value up to which an alarm needs attention. For a part, `alerts` are those about its whole job.
    """
    outcome = row.outcome
    night = row.night
    results = row.latest.document if row.latest else {}
    changes = sorted(night.changes, key=lambda change: KINDS.index(change.kind)) if night else []
    alarms = alarms_in(night.after, limit) if night else []
    reasons = reasons_for_attention(night, alarms, alerts) if night else []
    is_new = night is not None and night.before is None and not any(change.kind == "job" for change in changes)
    # A file of a format that this run does not build may be old, so only a report that is marked stale links to one.
    kinds = [kind for kind in ("pdf", "html", "json") if not (night and outcome) or kind in outcome.task.formats]
    report = next((name for kind in kinds if (out / (name := f"{row.name}.{kind}")).is_file()), None)
    return {
        "name": row.name,
        "title": results.get("title"),
        "part_of": row.part_of,
        "part": row.part,
        "status": "failed" if row.failed else "new" if is_new else "changed" if changes else "unchanged",
        "attention": row.failed or bool(reasons),
        "reasons": reasons,
        "error": str(outcome.error) if outcome and row.failed else None,
        "report": report,
        "stale": night is None and report is not None,
        "result_date": row.latest.date if row.latest else None,
        "verdict": results.get("verdict"),
        "decision": results.get("decision"),
        "changes": [{"kind": change.kind, "text": change.text} for change in changes],
        "alarms": alarms,
        "datasets": row.trends.lines,
    }


def _of_the_whole(fleet: SplitJob) -> dict[str, Any]:
    """Return the digest's entry for a whole job with `for_each`, which has one only if its tables raise alerts."""
    changes = [{"kind": "tables", "text": alert} for alert in fleet.alerts]
    # The whole job has no report of its own. No file lies under the null device, so its entry links to none.
    empty = _job(Row(fleet.task.name, None, None, None, None), 0, (), Path(os.devnull))
    return empty | {"status": "changed", "attention": True, "reasons": fleet.alerts, "changes": changes}


def _fleets(rows: list[Row], fleets: Sequence[SplitJob]) -> list[dict[str, Any]]:
    """Return the totals and the ranked parts of each job with `for_each`, and name the parts with no results."""
    notes = {fleet.task.name: fleet.notes for fleet in fleets}
    return [
        {"name": job, "notes": notes.get(job, [])}
        | outlook({row.name: row.latest.document for row in rows if row.part_of == job and row.latest})
        | {"left_out": [row.name for row in rows if row.part_of == job and not row.latest]}
        for job in sorted({row.part_of for row in rows if row.part_of})
    ]
