"""One job, end to end: job → lives → results → documents."""

import os
import warnings
from collections.abc import Collection
from pathlib import Path

from reportgen.analysis.job import analyse
from reportgen.analysis.results import Results
from reportgen.dossier import RESULTS
from reportgen.dossier.attachments import gather
from reportgen.errors import InputError
from reportgen.files import Files
from reportgen.job.load import load_job
from reportgen.job.model import Job
from reportgen.outputs import DEFAULT_FORMATS, Documents, check_formats, write_all
from reportgen.readers import Loaded, read_dataset


def read_inputs(job: Job, files: Files) -> list[Loaded]:
    """Every data set's lives. What is wrong with any of them is reported together."""
    loaded, problems, more = [], [], 0
    if job.own_templates and not files.is_folder(job.own_templates):
        problems.append(
            job.problem(
                ("template_folder" if job.template_folder else "template",),
                f"there is no folder {job.own_templates}",
                "Name a folder, or set `template` to sheet or dossier",
            )
        )
    for index in range(len(job.datasets)):
        try:
            loaded.append(read_dataset(job, index, files))
        except InputError as error:
            problems, more = problems + error.problems, more + error.more
    if problems:
        raise InputError(problems, more)
    return loaded


def analyse_job(job: Job, files: Files) -> Results:
    return analyse(job, read_inputs(job, files))


def produce(job: Job, files: Files, formats: Collection[str]) -> Documents:
    loaded = read_inputs(job, files)
    attachments: dict[str, bytes] = {}
    if job.is_dossier:
        attachments, loaded = gather(job, loaded, files)
    results = analyse(job, loaded)
    as_json = results.to_json().encode()
    if job.is_dossier:
        attachments[RESULTS] = as_json
    documents = Documents()
    if {"pdf", "html"} & set(formats):
        from reportgen.render.report import render_report  # Only now are matplotlib and WeasyPrint needed.

        documents = render_report(results, job, files, formats, attachments)
    if "json" in formats:
        documents.content["json"] = as_json
    return documents


def build(
    job: str | os.PathLike[str], out: str | os.PathLike[str] = "build", formats: Collection[str] = DEFAULT_FORMATS
) -> list[Path]:
    """Build the report of one job file, and return the files written. Raises InputError, and then writes nothing."""
    files, path = Files(), Path(job)
    documents = produce(load_job(path, files), files, check_formats(formats))
    for note in documents.notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    contents = {Path(out) / f"{path.stem}.{kind}": content for kind, content in documents.content.items()}
    write_all(contents)
    return list(contents)
