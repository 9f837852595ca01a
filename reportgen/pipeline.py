"""One job, end to end: job → lives → results → documents. It reads only through `files`, and writes nothing."""

from collections.abc import Collection
from importlib import import_module
from pathlib import Path

from reportgen.analysis.job import analyse
from reportgen.analysis.results import Results
from reportgen.clock import today
from reportgen.dossier import RESULTS
from reportgen.dossier.attachments import gather
from reportgen.errors import InputError
from reportgen.files import Files
from reportgen.job.load import load_job
from reportgen.job.model import Job
from reportgen.outputs import Product
from reportgen.readers import Loaded, read_dataset


def read_inputs(job: Job, files: Files) -> list[Loaded]:
    """Every data set's lives. What is wrong with any of them is reported together."""
    loaded, problems, more = [], [], 0
    if job.own_templates and not files.is_folder(job.own_templates):
        key = "template_folder" if job.template_folder else "template"
        problems.append(
            job.problem(
                (key,),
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


def reading_doubts(job: Job, loaded: list[Loaded]) -> list[str]:
    """Where the job has several data sets, each doubt names its own."""
    return [
        f"{spec.name}: {message}" if len(loaded) > 1 else message
        for spec, data in zip(job.datasets, loaded, strict=True)
        if data.source.reading
        for _, message in data.source.reading.doubts
    ]


def analyse_job(job: Job, files: Files) -> Results:
    return analyse(job, read_inputs(job, files))


def produce(path: Path, formats: Collection[str], files: Files) -> Product:
    date, job = today(), load_job(path, files)
    loaded = read_inputs(job, files)
    attachments, loaded = gather(job, loaded, files) if job.is_dossier else ({}, loaded)
    results = analyse(job, loaded)
    ages_daily = any(dataset.as_of == "today" for dataset in job.datasets)
    product = Product(
        results.to_json().encode("utf-8", "replace"), results.verdict, files.seen, date if ages_daily else None
    )
    product.doubts = reading_doubts(job, loaded)
    if job.is_dossier:
        attachments[RESULTS] = product.results
    if {"pdf", "html"} & set(formats):
        from reportgen.render.report import render_report  # Only now are matplotlib and WeasyPrint needed.

        product.content, product.notes = render_report(results, job, files, formats, attachments)
    if "json" in formats:
        product.content["json"] = product.results
    return product


def preload(formats: Collection[str]) -> None:
    """Import what `produce` will need, so that workers forked afterwards share it."""
    if {"pdf", "html"} & set(formats):
        import_module("reportgen.render.report").preload("pdf" in formats)
