"""This module loads a job that was written in Python, as a dict whose data sets may have their tables under `data`."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from reportgen.errors import InputError, refuse
from reportgen.inputs.database.outcome import QueryRow
from reportgen.inputs.files import Files
from reportgen.job.document import DEEPEST, Document, Key
from reportgen.job.extends import with_shared_settings
from reportgen.job.frames import rows_of
from reportgen.job.load import validate
from reportgen.job.model import Job
from reportgen.job.sources import OTHER_NAMES, TABLE_NAMES
from reportgen.job.values import BadValue

_NAME = "job"
_OTHER_SOURCES = ("file", "database", "failures", "suspensions", "weibull", "shipments", "assets", "sheet", "encoding")


def job_from_dict(settings: Mapping[str, Any], files: Files) -> tuple[Job, dict[Key, list[QueryRow]]]:
    """Return the job that has these settings, and the rows of each `data` by its table's key in the job.

    The settings are read as those of a job file are, and they are not changed. Relative paths start at the current
    folder. In the job, each table that was given as `data` names a file that does not exist, and only its rows count.
    """
    document = Document(_NAME)
    document.value = _as_parsed(settings, (), document)
    frames = {}
    stand_ins = dict[int, str]()
    for key, table in _tables(document.value):
        if (frame := table.pop("data", None)) is None:
            continue
        try:
            if other := next((name for name in _OTHER_SOURCES if table.get(name) is not None), None):
                raise BadValue(f"both `data` and `{other}` are given", "Remove one of them")
            frames[key] = rows_of(frame)
        except BadValue as bad:
            raise InputError([document.problem((*key, "data"), bad.cause, bad.fix)]) from None
        # Data sets that name one file are known to share its columns, so one frame has one name.
        table["file"] = stand_ins.setdefault(id(frame), f"data-{len(stand_ins) + 1}")
        if len(key) == 2:
            table["name"] = table.get("name") or f"Data set {int(key[1]) + 1}"
    return validate(with_shared_settings(document, Path(_NAME), files), Path(), files), frames


def _as_parsed(value: Any, key: Key, document: Document) -> Any:
    """Return a value as YAML would have given it: as lists, mappings and text. Record its place in the document."""
    document.places[key] = (_NAME, None)
    if len(key) > DEEPEST:
        raise refuse(_NAME, None, f"the job exceeds the limit of {DEEPEST} levels of nesting", "Simplify the job")
    if value is None or (key[:1] == ("datasets",) and key[-1] == "data" and key[-2] != "where"):
        return value
    if isinstance(value, Mapping):
        return {str(name): _as_parsed(item, (*key, str(name)), document) for name, item in value.items()}
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0:
        return [_as_parsed(item, (*key, index), document) for index, item in enumerate(value)]
    return str(value).encode("utf-8", "replace").decode()


def _tables(job: dict[str, Any]) -> Iterator[tuple[Key, dict[str, Any]]]:
    """Yield each mapping of a job that may have `data`, with its key."""
    datasets = job.get("datasets")
    for index, dataset in enumerate(datasets if isinstance(datasets, list) else [datasets]):
        if isinstance(dataset, dict):
            yield ("datasets", index), dataset
            for name in TABLE_NAMES:
                if isinstance(dataset.get(name), dict):
                    yield ("datasets", index, OTHER_NAMES.get(name, name)), dataset[name]
