"""The digest: one page on what broke and what changed since the last one."""

import json
import os
from collections.abc import Callable
from dataclasses import asdict
from operator import itemgetter
from typing import Any

from reportgen.batch.changes import Change, b10_to_print, changes_between, lines_of, verdict_of
from reportgen.batch.folder import OutputFolder
from reportgen.batch.history import Digested, Entry
from reportgen.batch.run import DIGEST_FILES, Outcome
from reportgen.errors import refuse
from reportgen.inputs.clock import today
from reportgen.outputs.writing import write_all
from reportgen.render.digest import render_digest
from reportgen.version import __version__

FORMAT = 1
TREND_POINTS = 30

_STATUSES = ("failed", "changed", "new", "unchanged")
_WEIGHT = ("requirement", "verdict", "b10", "failures", "job")


def write_digest(outcomes: list[Outcome], folder: OutputFolder) -> None:
    """The history learns of the digest only once it is written, so a change is never lost between the two."""
    own_files = {os.path.realpath(folder.path / name) for name in DIGEST_FILES}
    for outcome in outcomes:
        if os.path.realpath(outcome.task.job) in own_files:
            raise refuse(
                outcome.task.job, None, "the digest would overwrite this job", "Rename it, or use another --out"
            )
    with folder.locked():
        before = folder.history.digested()
        number = max((state.digest for state in before.values()), default=0) + 1
        jobs, marks, on_the_page = [], {}, {}
        for outcome in outcomes:
            name, earlier = outcome.task.name, before.get(outcome.task.name)
            entries = folder.history.recent(name, TREND_POINTS, earlier.result if earlier else None)
            jobs.append(_job(outcome, entries, earlier, folder))
            on_the_page[name] = {"doubts": outcome.doubts, "datasets": _lines(entries, b10_to_print)}
            shown = entries[-1].id if entries and not outcome.error else earlier.result if earlier else None
            marks[name] = Digested(number, shown, outcome.error is not None)
        jobs.sort(key=_place)
        document = {
            "format": FORMAT,
            "version": __version__,
            "date": today().isoformat(),
            "counts": {status: sum(job["status"] == status for job in jobs) for status in _STATUSES},
            "jobs": jobs,
            "missing": sorted(
                name for name, state in before.items() if state.digest == number - 1 and name not in marks
            ),
        }
        as_json = _encoded(document)
        printed = document | {"jobs": [job | on_the_page[job["name"]] for job in jobs]}
        pdf, html = render_digest(json.loads(_encoded(printed)), today())
        write_all(
            {folder.path / name: content for name, content in zip(DIGEST_FILES, (pdf, as_json, html), strict=True)}
        )
        folder.history.mark(marks)


def _encoded(document: dict[str, Any]) -> bytes:
    return (json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode("utf-8", "replace")


def _place(job: dict[str, Any]) -> tuple[int, int, str]:
    weightiest = min((_WEIGHT.index(change["kind"]) for change in job["changes"]), default=len(_WEIGHT))
    return _STATUSES.index(job["status"]), weightiest, job["name"].casefold()


def _job(outcome: Outcome, entries: list[Entry], earlier: Digested | None, folder: OutputFolder) -> dict[str, Any]:
    task, failed = outcome.task, outcome.error is not None
    latest = entries[-1] if entries else None
    baseline = next((entry for entry in entries if earlier and entry.id == earlier.result), None)
    changes = changes_between(baseline.document, latest.document) if baseline and latest and not failed else []
    if earlier and earlier.failed and not failed:
        changes.append(Change("job", "It builds again, after failing."))
    changes.sort(key=lambda change: _WEIGHT.index(change.kind))
    # A file of a format that this run does not build may be old, so only a failed job, marked stale, links to one.
    kinds = [kind for kind in ("pdf", "html", "json") if kind in task.formats or failed]
    report = next((name for kind in kinds if (folder.path / (name := f"{task.name}.{kind}")).is_file()), None)
    return {
        "name": task.name,
        "title": latest.document["title"] if latest else None,
        "status": "failed" if failed else "changed" if changes else "unchanged" if baseline else "new",
        "error": str(outcome.error) if failed else None,
        "report": report,
        "stale": failed and report is not None,
        "result_date": latest.date if latest else None,
        "verdict": latest.document["verdict"] if latest else None,
        "decision": latest.document.get("decision") if latest else None,
        "changes": [asdict(change) for change in changes],
        "datasets": _lines(entries, itemgetter("b10")),
    }


def _lines(entries: list[Entry], b10_of: Callable[[dict[str, Any]], Any]) -> list[dict[str, Any]]:
    """One for each data set of the latest entry."""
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
