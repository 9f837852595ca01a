"""Reading the attached data as the dossier's results record, whatever today's reader would make of them."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from reportgen.compat.extracts import with_labels_restored
from reportgen.compat.reading import reading_literally
from reportgen.errors import InputError
from reportgen.inputs.files import Files, FilesInMemory
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.reading import READING_DOUBTS, Reading, ReadingDoubt, as_in_a_job
from reportgen.studies.base import Study
from reportgen.studies.kinds import read_dataset

_DECISIONS = ("layout", "columns", "failed", "suspended", "decimal", "date_format")
_OTHERWISE = "this version would read the file differently, so the file was read as the dossier records."


def read_as_recorded(
    job: Job, index: int, attached: dict[str, bytes], stored: dict[str, Any], literal: bool
) -> tuple[Study, list[str]]:
    """Return the job's data set at `index` as a dossier's release read it, and notes on how today's reading differs.

    A dossier is a PDF whose `attached` files, by name, let its results be recomputed. The study gets the warnings about
    reading that the data set's `stored` results record. That is because the attached rows may no longer raise a doubt
    that the whole file did, and a later reader may raise new ones. `literal` is true for a dossier of the first
    revision of the methods, which ignored such things as cell formats and multipliers in headers.
    """
    with reading_literally(literal):
        study, notes = _read(job, index, attached, stored)
    reading = study.source.reading
    if reading is None:
        return study, notes
    if literal and not notes and _is_read_otherwise_today(job, index, attached, study):
        notes.append(_OTHERWISE)
    recorded = [
        ReadingDoubt(warning["code"], warning["message"])
        for warning in stored["warnings"]
        if warning["code"] in READING_DOUBTS
    ]
    more = Counter(doubt.code for doubt in reading.doubts) - Counter(doubt.code for doubt in recorded)
    notes += [
        f"this version gives a warning about the data that the dossier does not record. {doubt.message}"
        for doubt in reading.doubts
        if doubt.code in more and ReadingDoubt(doubt.code, doubt.message) not in recorded
    ]
    return replace(study, source=replace(study.source, reading=replace(reading, doubts=recorded))), notes


def _is_read_otherwise_today(job: Job, index: int, attached: dict[str, bytes], then: Study) -> bool:
    """Return whether today's reader finds other rows, or another unit, than the study `then` has.

    The result is False if today's reader refuses the data.
    """

    def essence(study: Study) -> object:
        """Return what two readings must share to count as the same: the rows and the unit of time."""
        return study.rows(), study.source.reading and study.source.reading.unit

    try:
        return essence(read_dataset(job, index, as_files(attached))) != essence(then)
    except InputError:
        return False


def _read(job: Job, index: int, attached: dict[str, bytes], stored: dict[str, Any]) -> tuple[Study, list[str]]:
    """Return a data set from the attachments, with a note if it had to be read by the recorded decisions.

    The attached job alone is tried first. If today's reader then asks a question, or decides differently from the
    record, the data are read again with the recorded decisions as settings.
    """
    source = stored["source"]
    if len(job.datasets[index].tables()) > 1:  # The record of one reading cannot pin down two tables.
        return read_dataset(job, index, as_files(attached)), []
    try:
        recorded = TypeAdapter(Reading).validate_python(source.get("reading"))
        pinned = pinned_job(job, index, recorded, _is_whole_file(source))
    except ValidationError:
        return read_dataset(job, index, as_files(attached)), []
    spec = job.datasets[index]
    if spec.file in attached and not _is_whole_file(source):
        attached = attached | {spec.file: with_labels_restored(attached[spec.file], spec, recorded, stored)}
    files = as_files(attached)
    try:
        study = read_dataset(job, index, files)
        if all(getattr(study.source.reading, key, None) == getattr(recorded, key) for key in _DECISIONS):
            return study, []
        note = _OTHERWISE
    except InputError as error:
        study = None
        note = f"this version would refuse the file, so the file was read as the dossier records. {error.problems[0]}"
    try:
        return read_dataset(pinned, index, files), [note]
    except InputError:
        if study is None:
            raise
        return study, []


def as_files(attached: dict[str, bytes]) -> Files:
    """Return the attachments as files in memory, so that nothing is read from the disk."""
    return FilesInMemory({Path(name): content for name, content in attached.items()})


def _is_whole_file(source: dict[str, Any]) -> bool:
    """Return whether a stored source's attachment is the original file, and not an extract of its rows."""
    return bool((source.get("attached") or {}).get("sha256") == source.get("sha256"))


def pinned_job(job: Job, index: int, recorded: Reading, whole_file: bool) -> Job:
    """Return the job with a setting for each decision in the `recorded` reading of one data set.

    The settings that the job gives itself are kept. Unless the `whole_file` is attached, the recorded encoding and a
    single sheet's name are left out, because the extract of one sheet is UTF-8 text.
    """
    settings = {"layout": recorded.layout, "decimal": recorded.decimal, **recorded.as_settings()}
    if recorded.layout == "table":
        settings |= {"failed": recorded.failed, "suspended": recorded.suspended}
    if whole_file:
        settings["encoding"] = recorded.encoding
    elif isinstance(recorded.sheet, str):
        del settings["sheet"]
    spec = job.datasets[index]
    given = spec.model_dump(exclude_unset=True, exclude_none=True)
    if "columns" in settings:
        unused = [as_in_a_job(name) for name in recorded.unused_columns]
        given |= {"columns": settings["columns"] | spec.columns.given(), "ignore": [*spec.ignore, *unused]}
    checked = Dataset.model_validate({key: value for key, value in settings.items() if value} | given)
    datasets = list(job.datasets)
    datasets[index] = spec.model_copy(update={key: getattr(checked, key) for key in (*settings, "ignore")})
    return job.model_copy(update={"datasets": datasets})
