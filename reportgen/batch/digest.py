"""The digest: what needs someone today, and then what broke and what changed since the last one."""

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from pathlib import Path
from typing import Any

from reportgen.batch.attention import Night, alarms_in, reasons_for_attention, strongest_alarm_limit, surges
from reportgen.batch.changes import KINDS, changes_between, lines_of, verdict_of
from reportgen.batch.folder import OutputFolder
from reportgen.batch.history import Digested, Entry
from reportgen.batch.manifest import listed_parts
from reportgen.batch.outlook import outlook
from reportgen.batch.planning import SplitJob
from reportgen.batch.run import DIGEST_FILES, Outcome
from reportgen.errors import InputError, Problem, refuse, system_fault
from reportgen.inputs.clock import today
from reportgen.outputs.writing import write_all
from reportgen.render.digest import digest_as_html, digest_as_pdf
from reportgen.results.reported import b10_to_print
from reportgen.studies.monitor import Change
from reportgen.version import __version__

FORMAT = 1
TREND_POINTS = 30

_STATUSES = ("failed", "changed", "new", "unchanged")


@dataclass
class _Row:
    """One job or one part in the digest.

    A row with no `outcome` is a part whose job failed as a whole, and it keeps its last report.
    """

    name: str
    outcome: Outcome | None
    part_of: str | None
    earlier: Digested | None
    latest: Entry | None = None
    night: Night | None = None
    """The comparison with the last digest. It is None unless the row's results are up to date."""
    lines: list[dict[str, Any]] = field(default_factory=list)
    printed_lines: list[dict[str, Any]] = field(default_factory=list)

    @property
    def failed(self) -> bool:
        """Return whether this job or part was built in this run, and failed."""
        return self.outcome is not None and self.outcome.error is not None


def write_digest(
    outcomes: list[Outcome],
    folder: OutputFolder,
    fleets: Sequence[SplitJob],
    problems: Sequence[Problem],
    is_whole: bool,
) -> list[Problem]:
    """Write the digest of a run into `folder`, and return the problems that kept the stored results from being read.

    The digest says which jobs need attention, and what failed or changed since the last digest. `outcomes` says what
    became of each report. `fleets` are the jobs that `for_each` split into several reports, and `problems` are faults
    outside any job, such as a folder with no job. `is_whole` says that the run was not interrupted.

    The history records the digest only after it is written, and only if the run `is_whole`, so that no change is lost
    between two digests. If the history cannot be read, the digest lists only the problems and the failed jobs.
    """
    digest_files = {os.path.realpath(folder.path / name) for name in DIGEST_FILES}
    for job in {outcome.task.job for outcome in outcomes}:
        if os.path.realpath(job) in digest_files:
            raise refuse(
                job, None, "the digest would overwrite this job", "Rename the job, or choose another folder with --out"
            )
    with folder.locked():
        folder.history.catch_up()
        unread: list[Problem] = []
        try:
            before = folder.history.digested()
            number = max((state.digest for state in before.values()), default=0) + 1
            last_time = [name for name, state in before.items() if state.digest == number - 1]
            rows = {row.name: _with_results(row, folder) for row in _rows(outcomes, before, last_time, folder)}
        except InputError as error:  # Last night's digest must not be left to stand for this one's.
            unread = error.problems
            last_time = []
            rows = {row.name: row for row in _rows(outcomes, {}, [], folder) if row.failed}
        every = dict.fromkeys([*problems, *folder.history.faults, *unread, folder.history.delay()])
        document = _document(rows, fleets, last_time, list(filter(None, every)), folder.path, is_compared=not unread)
        _write(document, rows, folder.path)
        if is_whole and not unread:
            folder.history.mark({name: _mark(row, number) for name, row in rows.items()})
    return unread


def _document(
    rows: dict[str, _Row],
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
    jobs = [_job(row, limit, out) for row in rows.values()]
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


def _write(document: dict[str, Any], rows: dict[str, _Row], out: Path) -> None:
    """Write the digest into the folder `out` as JSON, HTML and PDF.

    The PDF is written last and by itself, because it can fail alone. It needs Pango, and on Windows a viewer that has
    the file open keeps it from being replaced.
    """
    pdf, data, page = (out / name for name in DIGEST_FILES)
    jobs = [job | _on_the_page(rows.get(job["name"])) for job in document["jobs"]]
    printed = json.loads(_encoded(document | {"jobs": jobs}))
    write_all({data: _encoded(document), page: digest_as_html(printed)})
    try:
        write_all({pdf: digest_as_pdf(printed, today())})
    except OSError as error:
        raise system_fault(pdf, error) from None


def _rows(
    outcomes: list[Outcome], before: dict[str, Digested], last_time: list[str], folder: OutputFolder
) -> list[_Row]:
    """Return a row for each outcome, and for each earlier part of a job that failed as a whole.

    A job that fails does not say what its parts are, so they are those of the last digest that its list of parts
    in `folder` names. A name alone cannot tell, because pump-old may be a job of its own and not a part of pump.
    """
    rows = {}
    for outcome in sorted(outcomes, key=lambda outcome: outcome.task.name):  # Sums must not depend on finishing order.
        task = outcome.task
        rows[task.name] = _Row(task.name, outcome, task.value and task.job.stem, before.get(task.name))
    for job in [row.name for row in rows.values() if row.failed and not row.part_of]:
        parts = listed_parts(job, folder)
        kept = (name for name in last_time if name in parts and name not in rows)
        rows |= {name: _Row(name, None, job, before[name]) for name in kept}
    return list(rows.values())


def _with_results(row: _Row, folder: OutputFolder) -> _Row:
    """Fill in a row from the history, and return it: its latest results, its B10 trends and its changes.

    The changes are those since the results that the last digest showed. A row that was not built gets none.
    """
    earlier = row.earlier
    entries = folder.history.recent(row.name, TREND_POINTS, earlier.result if earlier else None)
    row.lines = _lines(entries, itemgetter("b10"))
    row.printed_lines = _lines(entries, b10_to_print)
    row.latest = entries[-1] if entries else None
    if row.latest and row.outcome and not row.failed:
        baseline = next((entry.document for entry in entries if earlier and entry.id == earlier.result), None)
        changes = changes_between(baseline, row.latest.document)
        if earlier and earlier.failed:
            changes.append(Change("job", "The job was built successfully after an earlier failure."))
        row.night = Night(baseline, row.latest.document, changes)
    return row


def _mark(row: _Row, number: int) -> Digested:
    """Return what the history must remember of a row after the digest with this number.

    That is which results were shown, and whether the job failed. A row that has nothing newer keeps its earlier state.
    """
    shown = row.latest.id if row.night and row.latest else row.earlier.result if row.earlier else None
    return Digested(number, shown, row.failed if row.outcome else bool(row.earlier and row.earlier.failed))


def _on_the_page(row: _Row | None) -> dict[str, Any]:
    """Return the values of a job that the HTML and the PDF show in addition to, or in place of, the JSON's."""
    return {
        "doubts": row.outcome.doubts if row and row.outcome else [],
        "datasets": row.printed_lines if row else [],
        "has_earlier_figures": bool(row and row.latest and not row.night),
    }


def _encoded(document: dict[str, Any]) -> bytes:
    """Return a document as strict, indented JSON in UTF-8."""
    return (json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode("utf-8", "replace")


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


def _job(row: _Row, limit: float, out: Path) -> dict[str, Any]:
    """Return the digest's entry for one job or part. `limit` is the p-value up to which an alarm needs attention."""
    outcome = row.outcome
    night = row.night
    results = row.latest.document if row.latest else {}
    changes = sorted(night.changes, key=lambda change: KINDS.index(change.kind)) if night else []
    alarms = alarms_in(night.after, limit) if night else []
    reasons = reasons_for_attention(night, alarms) if night else []
    is_new = night is not None and night.before is None and not any(change.kind == "job" for change in changes)
    # A file of a format that this run does not build may be old, so only a report that is marked stale links to one.
    kinds = [kind for kind in ("pdf", "html", "json") if not (night and outcome) or kind in outcome.task.formats]
    report = next((name for kind in kinds if (out / (name := f"{row.name}.{kind}")).is_file()), None)
    return {
        "name": row.name,
        "title": results.get("title"),
        "part_of": row.part_of,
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
        "datasets": row.lines,
    }


def _of_the_whole(fleet: SplitJob) -> dict[str, Any]:
    """Return the digest's entry for a whole job with `for_each`, which has one only if its tables raise alerts."""
    changes = [{"kind": "tables", "text": alert} for alert in fleet.alerts]
    empty = _job(_Row(fleet.task.name, None, None, None), 0, Path(os.devnull))
    return empty | {"status": "changed", "attention": True, "reasons": fleet.alerts, "changes": changes}


def _fleets(rows: list[_Row], fleets: Sequence[SplitJob]) -> list[dict[str, Any]]:
    """Return the totals and the ranked parts of each job with `for_each`, and name the parts with no results."""
    notes = {fleet.task.name: fleet.notes for fleet in fleets}
    return [
        {"name": job, "notes": notes.get(job, [])}
        | outlook({row.name: row.latest.document for row in rows if row.part_of == job and row.latest})
        | {"left_out": [row.name for row in rows if row.part_of == job and not row.latest]}
        for job in sorted({row.part_of for row in rows if row.part_of})
    ]


def _lines(entries: list[Entry], b10_of: Callable[[dict[str, Any]], Any]) -> list[dict[str, Any]]:
    """Return a line for each data set of the latest entry, with the trend of its B10 life over the recent entries.

    `b10_of` picks the B10 life from a data set's results. An entry in another unit of time is left out of the trend.
    """
    past = [(entry.date, lines_of(entry.document)) for entry in entries[-TREND_POINTS:]]
    return [
        {
            "name": name,
            **{key: dataset[key] for key in ("unit", "units", "failures")},
            "b10": b10_of(dataset),
            "weibull": verdict_of(dataset),
            "trend": [
                {"date": date, "b10": b10["value"]}
                for date, lines in past
                if name in lines and lines[name]["unit"] == dataset["unit"]
                if (b10 := b10_of(lines[name])) and b10["value"]
            ],
        }
        for name, dataset in (past[-1][1] if past else {}).items()
    ]
