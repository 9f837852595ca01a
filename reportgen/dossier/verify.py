"""Recomputing a dossier from its attachments. The PDF is untrusted: nothing else is read, and no template is run."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from reportgen.compat.dossiers import notes_on_unevaluated, under_the_corrected_readers
from reportgen.compat.reading import FIRST_CORRECTED_REVISION, reading_uncorrected
from reportgen.dossier import JOB
from reportgen.dossier.comparing import Verification, compare_results
from reportgen.dossier.opening import Dossier, open_dossier
from reportgen.dossier.rereading import as_files, read_as_recorded
from reportgen.errors import InputError, refuse
from reportgen.inputs.files import sha256
from reportgen.job.load import load_job
from reportgen.job.model import Job
from reportgen.report.report import Report
from reportgen.report.results import results_as_data
from reportgen.results.revisions import FIRST, current_revision, revisions_since
from reportgen.studies.base import Study
from reportgen.text import counted, quoted
from reportgen.version import __version__


def verify(path: Path) -> Verification:
    """Recompute a dossier's results from its attachments, and return how they compare with the stored results.

    A dossier is a PDF that carries its own job, data and results. The hashes of those attachments are checked too.
    Revision 6 of the methods corrected faults in reading data, so an earlier dossier is read both as its release read
    it and as it is read today. A verdict has lapsed if it is stored as met, and is met no longer. InputError is raised
    only if the file cannot be opened as a dossier.
    """
    dossier = open_dossier(path)
    stored = dossier.results
    differences = list(dossier.untied)
    methods = stored.get("methods", FIRST)
    if type(methods) is not int or not FIRST <= methods <= current_revision():
        cause = (
            f"results.methods: revision {quoted(methods)} is not known to this reportgen, "
            f"which has revision {current_revision()}"
        )
        return Verification(
            [*differences, f"{cause}. If a later version made the dossier, verify it with that version"]
        )
    try:
        job = load_job(Path(JOB), as_files(dossier.attached))
        differences += _changed_data(job, dossier)
        studies, notes = _read_as_then(job, dossier, methods)
        fresh = results_as_data(Report.of(job, studies))
    except InputError as error:
        unread = (f"the attachments cannot be read: {problem.place}: {problem.cause}" for problem in error.problems)
        return Verification([*differences, *unread])
    comparison = compare_results(stored, fresh, revisions_since(methods))
    lapsed = comparison.lapsed
    if methods < FIRST_CORRECTED_REVISION:
        lapsed, corrections = under_the_corrected_readers(job, dossier, studies, lapsed)
        notes += [*corrections, *notes_on_unevaluated(fresh)]
    if stored.get("version") != __version__:
        notes.append(f"The dossier was made by another version of reportgen. This version is {__version__}.")
    return replace(
        comparison,
        lapsed=lapsed,
        differences=[*differences, *comparison.differences],
        notes=notes,
        data_files=len({table.file for table in job.tables().values()}),
    )


def _changed_data(job: Job, dossier: Dossier) -> Iterator[str]:
    """Yield a sentence for each data file that is missing, or whose name or SHA-256 is not what the results record."""
    for spec, stored in zip(job.datasets, dossier.results["datasets"], strict=False):
        for place, table in (spec.tables() or {(): spec}).items():
            source = (stored["source"].get(place[0]) or {}) if place else stored["source"]
            name, digest = ((source.get("attached") or {}).get(key) for key in ("file", "sha256"))
            if name != table.file:
                reads, recorded = quoted(table.file, 100), quoted(name, 100)
                yield f"{spec.name}: the job reads {reads}, but the results record {recorded}"
            elif name and name not in dossier.attached:
                yield f"{name}: this file is missing from the dossier"
            elif name and sha256(dossier.attached[name]) != digest:
                yield f"{name}: its SHA-256 is {sha256(dossier.attached[name])}, but the results record {digest}"


def _read_as_then(job: Job, dossier: Dossier, methods: int) -> tuple[list[Study], list[str]]:
    """Return the data sets as the dossier's release read them, and notes on how today's reading differs."""
    stored = dossier.results["datasets"]
    studies = []
    notes = []
    if len(job.datasets) != len(stored):
        cause = f"the job has {counted(len(job.datasets), 'data set')}, but the results have {len(stored)}"
        raise refuse(JOB, None, cause, "Ask for an unmodified copy of the dossier")
    with reading_uncorrected() if methods < FIRST_CORRECTED_REVISION else contextlib.nullcontext():
        for index, spec in enumerate(job.datasets):
            study, reading_notes = read_as_recorded(job, index, dossier.attached, stored[index], methods == FIRST)
            studies.append(study)
            notes += [f"{spec.name}: {note}" for note in reading_notes]
    return studies, notes
