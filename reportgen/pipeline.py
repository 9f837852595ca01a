"""One job, end to end: job → studies → analysis → report → documents.

It reads only through `files`, and writes nothing.
"""

import json
from collections.abc import Collection
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from reportgen.authored.front_matter import read_front_matter
from reportgen.dossier import RESULTS
from reportgen.dossier.attachments import Gathered, gather
from reportgen.errors import InputError, Problem, refuse
from reportgen.inputs.clock import today
from reportgen.inputs.files import Files
from reportgen.job.load import load_job
from reportgen.job.model import Job
from reportgen.job.spelling import advice_for_unknown
from reportgen.job.templates import TEMPLATES
from reportgen.outputs.formats import RENDERED, TABULAR
from reportgen.outputs.product import Product
from reportgen.prepare import Prepared
from reportgen.progress import Map, steps
from reportgen.readers.fetching import Extracts
from reportgen.readers.sources.workbook import reusing_workbooks
from reportgen.report.job_analysis import check_units
from reportgen.report.report import Report
from reportgen.report.results import to_json
from reportgen.studies.base import Study
from reportgen.studies.kinds import read_dataset
from reportgen.text import quoted


def read_inputs(job: Job, files: Files, extracts: Extracts | None = None) -> list[Study]:
    """Read each of a job's data sets, and return a study for each: the data as they were read, ready to be analysed.

    `extracts` has the rows that `prepare` fetched beforehand, by each table's key in the job. A job with a database or
    `for_each` must pass them. With None, each table is read from its file, through `files`. The problems of all the
    data sets, and a missing folder of the user's templates, are raised together in one InputError.
    """
    studies = []
    errors = []
    if job.own_templates and not files.is_folder(job.own_templates):
        errors.append(InputError([_missing_templates(job)]))
    with reusing_workbooks():
        for index in steps("Reading", range(len(job.datasets)), len(job.datasets)):
            try:
                studies.append(read_dataset(job, index, files, extracts))
            except InputError as error:
                errors.append(error)
    if errors:
        raise InputError.joined(errors)
    check_units(job, studies)
    return studies


def _missing_templates(job: Job) -> Problem:
    """Return the problem of a job whose `template` or `template_folder` names a folder that does not exist."""
    missing = f"there is no folder {job.own_templates}"
    if job.template_folder:
        return job.problem(("template_folder",), missing, "Give the folder's path relative to the job file")
    cause = f"{quoted(job.template)} is not a built-in template, and {missing}"
    fix = advice_for_unknown(job.template, TEMPLATES, "templates")
    return job.problem(("template",), cause, f"{fix}, or correct the path of your folder of templates")


def reading_doubts(job: Job, studies: list[Study]) -> list[str]:
    """Return a sentence for each doubt about the reading of the job and of its data files.

    Where the job has several data sets, each sentence about a data file starts with the name of its data set.

    A doubt is a warning that something was read one way and could have been meant another. Those about the job are
    texts that a # may have cut short. `studies` are the data sets as `read_inputs` returned them.
    """
    return [f"line {cut.line} of {cut.file}: {cut.cause}. {cut.fix}." for cut in job.cut_texts] + [
        f"{spec.name}: {doubt.message}" if len(studies) > 1 else doubt.message
        for spec, study in zip(job.datasets, studies, strict=True)
        if study.source.reading
        for doubt in study.source.reading.doubts
    ]


def report_on(job: Job, files: Files) -> Report:
    """Read a job's data sets, analyse them, and return the report. Nothing is rendered."""
    studies = read_inputs(job, files)
    return Report.of(job, studies, read_front_matter(job, files))


@dataclass(frozen=True)
class Analysed:
    """A job that has been read and analysed, from which a document can be made in any format.

    `name` is the name of its files without their extension, and `results` is the JSON results document. `attachments`
    are the files that a dossier embeds, by name. `files` has read the inputs, and goes on to read the templates.
    """

    name: str
    report: Report
    results: bytes
    attachments: dict[str, bytes]
    files: Files
    notes: list[str]
    """What the user should know about the attachments."""

    @classmethod
    def of(cls, name: str, prepared: Prepared, files: Files) -> "Analysed":
        """Read and analyse a job whose rows have been fetched. InputError is raised for bad input."""
        job, extracts = prepared.job, prepared.extracts
        studies = read_inputs(job, files, extracts)
        front_matter = read_front_matter(job, files)
        gathered = gather(job, studies, files, extracts) if job.is_dossier else Gathered({}, studies, [])
        report = Report.of(job, gathered.studies, front_matter)
        results = to_json(report).encode("utf-8", "replace")
        attachments = gathered.files | ({RESULTS: results} if job.is_dossier else {})
        return cls(name + prepared.suffix, report, results, attachments, files, gathered.notes)

    def documents(self, formats: Collection[str], spread: Map = map) -> tuple[dict[str, bytes], list[str]]:
        """Return the files in these formats, keyed as in a `Product`, and the notes about them for the user.

        The libraries for a format are slow to load, so each is imported only if it is needed. `spread` may hand the
        drawing and the printing to other processes.
        """
        content = dict[str, bytes]()
        notes = list[str]()
        if RENDERED.intersection(formats):
            from reportgen.render.report import render_report

            content, notes = render_report(self.report, self.files, formats, self.attachments, spread)
        if "pdf" in formats:
            notes += self.notes
        if TABULAR.intersection(formats):
            from reportgen.tables.catalogue import tables_of
            from reportgen.tables.files import table_files

            content |= table_files(tables_of({self.name: json.loads(self.results)}), formats)
        return content | ({"json": self.results} if "json" in formats else {}), notes


def produce(
    path: Path, formats: Collection[str], files: Files, prepared: Prepared | None = None, spread: Map = map
) -> Product:
    """Return the documents of the job at `path` in these formats, with its results and the record of its inputs.

    Nothing is written to disk. A job with `for_each` or a database must come `prepared`, with its rows already fetched,
    and any other job is loaded here. `files` reads every input and records its hash. InputError is raised for bad
    input.
    """
    date = today()
    prepared = prepared or Prepared(load_job(path, files))
    job = prepared.job
    if job.needs_preparing:
        raise refuse(path, None, "the job changed while it was being built", "Run the build again")
    analysed = Analysed.of(path.stem, prepared, files)
    report = analysed.report
    content, notes = analysed.documents(formats, spread)
    return Product(
        results=analysed.results,
        verdict=report.analysis.verdict,
        inputs=files.seen,
        today=date if any(dataset.as_of == "today" for dataset in job.datasets) else None,
        content=content,
        notes=notes,
        doubts=reading_doubts(job, [chapter.study for chapter in report.datasets]),
        advice=report.advice,
        decision=report.decision,
    )


def preload(formats: Collection[str]) -> None:
    """Load what `produce` will need, so that workers forked afterwards share it."""
    if RENDERED.intersection(formats):
        import_module("reportgen.render.report").preload(formats)
    if TABULAR.intersection(formats):
        import_module("reportgen.tables.files")
        import_module("reportgen.tables.catalogue").layouts()
