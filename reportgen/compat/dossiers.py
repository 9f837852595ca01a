"""What `verify` adds for a dossier that was made before revision 6 of the methods."""

import math
from collections.abc import Iterator
from typing import Any

from reportgen.dossier.comparing import lapsed_verdicts
from reportgen.dossier.opening import Dossier
from reportgen.dossier.rereading import read_as_recorded
from reportgen.errors import InputError
from reportgen.job.model import Job
from reportgen.report.chapter import Chapter
from reportgen.report.report import Report
from reportgen.report.results import results_as_data
from reportgen.results.revisions import FIRST
from reportgen.studies.base import Study


def under_the_corrected_readers(
    job: Job, dossier: Dossier, as_then: list[Study], lapsed: list[str]
) -> tuple[list[str], list[str]]:
    """Return the lapsed verdicts of a dossier whose release may have misread its data, and a note on each misreading.

    A dossier is a PDF that carries its own job, data and results. A verdict has lapsed if it is stored as met, and is
    met no longer. `as_then` holds the data sets as that release read them, and `lapsed` the verdicts that lapse even
    so. No `met` holds for a data set that today's corrected readers refuse. A data set that they read differently is
    judged again. `literal` keeps the first revision's way of taking cells, which ignored their formats.
    """
    stored = dossier.results
    literal = dossier.results.get("methods", FIRST) == FIRST
    studies = list(as_then)
    notes = []
    refused = []
    as_now = list(as_then)
    for index, (spec, recorded) in enumerate(zip(job.datasets, stored["datasets"], strict=True)):
        try:
            corrected, _ = read_as_recorded(job, index, dossier.attached, recorded, literal)
        except InputError as error:
            problem = error.problems[0]
            notes.append(f"{spec.name}: this version refuses these data, because {problem.cause}. {problem.fix}.")
            met = (entry["requirement"] for entry in recorded["requirements"] if entry["verdict"] == "met")
            refused += [f"{spec.name}: {requirement} cannot be judged from these data." for requirement in met]
            continue
        as_now[index] = corrected
        if corrected.rows() != as_then[index].rows():
            studies[index] = corrected
            notes.append(
                f"{spec.name}: the version that made the dossier misread these data. "
                "Build the dossier again to get correct results."
            )
    if any(now is not then for now, then in zip(studies, as_then, strict=True)):
        lapsed = list(lapsed_verdicts(stored, results_as_data(Report.of(job, studies))))
    if not notes and any(spec.forecast for spec in job.datasets):
        notes += _notes_on_forecasts(Report.of(job, as_then), Report.of(job, as_now))
    return [*lapsed, *refused], notes


def _notes_on_forecasts(as_then: Report, as_now: Report) -> Iterator[str]:
    """Yield a note for each data set whose forecast this release would change by over 1%."""

    def total(chapter: Chapter) -> float:
        parts = chapter.analysis.parts_in_use
        return sum(row.failures.value or 0 for part in parts for row in part.reported.answers.forecast)

    for then, now in zip(as_then.datasets, as_now.datasets, strict=True):
        if not math.isclose(total(then), total(now), rel_tol=0.01):
            yield (
                f"{then.name}: the forecast was checked by the method of the version that made the dossier. "
                "This version corrects that method, so build the dossier again."
            )


def notes_on_unevaluated(fresh: dict[str, Any]) -> list[str]:
    """Return a note on any requirements that apply to no data set, from the recomputed (`fresh`) results of a job.

    They are only noted, because in an earlier release they may have been a shared file's defaults. Every data set has
    the same warning about them, so the first is read.
    """
    warnings = fresh["datasets"][0]["warnings"]
    return [
        f"requirement-unused: {warning['message']}" for warning in warnings if warning["code"] == "requirement-unused"
    ]
