"""One job, end to end: job → studies → analysis → report → documents.

It reads only through `files`, and writes nothing.
"""

from collections.abc import Collection
from importlib import import_module
from pathlib import Path

from reportgen.dossier import RESULTS
from reportgen.dossier.attachments import gather
from reportgen.errors import InputError, Problem, refuse
from reportgen.inputs.clock import today
from reportgen.inputs.files import Files
from reportgen.job.load import load_job
from reportgen.job.model import Job
from reportgen.job.spelling import advice_for_unknown
from reportgen.job.templates import TEMPLATES
from reportgen.outputs.product import Product
from reportgen.prepare import Prepared
from reportgen.readers.fetching import Extracts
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
    problems = []
    more = 0
    if job.own_templates and not files.is_folder(job.own_templates):
        problems.append(_missing_templates(job))
    for index in range(len(job.datasets)):
        try:
            studies.append(read_dataset(job, index, files, extracts))
        except InputError as error:
            problems += error.problems
            more += error.more
    if problems:
        raise InputError(problems, more)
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
    return Report.of(job, studies)


def produce(path: Path, formats: Collection[str], files: Files, prepared: Prepared | None = None) -> Product:
    """Return the documents of the job at `path` in these formats, with its results and the record of its inputs.

    Nothing is written to disk. A job with `for_each` or a database must come `prepared`, and any other job is loaded
    here. InputError is raised for bad input.

    `prepared` comes from `prepare`, and holds the job with its rows already fetched. `formats` are among "pdf", "json"
    and "html". `files` reads every input and records its hash. A dossier is the kind of report that attaches its job,
    data and results.
    """
    date = today()
    prepared = prepared or Prepared(load_job(path, files))
    job, extracts = prepared.job, prepared.extracts
    if job.needs_preparing:
        raise refuse(path, None, "the job changed while it was being built", "Run the build again")
    studies = read_inputs(job, files, extracts)
    attachments, studies = gather(job, studies, files, extracts) if job.is_dossier else ({}, studies)
    report = Report.of(job, studies)
    results = to_json(report).encode("utf-8", "replace")
    content = dict[str, bytes]()
    notes = list[str]()
    if {"pdf", "html"} & set(formats):
        from reportgen.render.report import render_report  # Only now are Jinja and WeasyPrint needed.

        attached = attachments | {RESULTS: results} if job.is_dossier else {}
        content, notes = render_report(report, files, formats, attached)
    return Product(
        results=results,
        verdict=report.analysis.verdict,
        inputs=files.seen,
        today=date if any(dataset.as_of == "today" for dataset in job.datasets) else None,
        content=content | ({"json": results} if "json" in formats else {}),
        notes=notes,
        doubts=reading_doubts(job, studies),
        advice=report.advice,
        decision=report.decision,
    )


def preload(formats: Collection[str]) -> None:
    """Load what `produce` will need, so that workers forked afterwards share it."""
    if {"pdf", "html"} & set(formats):
        import_module("reportgen.render.report").preload(formats)
