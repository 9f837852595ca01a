"""This module loads a job, and puts everything that is wrong with it into words."""

import re
import typing
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from reportgen.errors import InputError, Problem, refuse
from reportgen.inputs.files import LARGEST_JOB, Files
from reportgen.job.dataset import Dataset
from reportgen.job.document import Document, Key
from reportgen.job.extends import read_document
from reportgen.job.model import Job
from reportgen.job.sources import OTHER_NAMES, Columns
from reportgen.job.spelling import advice_for_unknown
from reportgen.job.values import BadValue
from reportgen.text import quoted


def load_job(path: Path, files: Files) -> Job:
    """Read and validate the job file at `path`, with any files that it extends.

    Raise an `InputError` that lists the problems found, each with its line.
    """
    content = files.read(path, LARGEST_JOB)
    if content is None:
        raise refuse(path, None, "there is no such job file", "Check the file name")
    return validate(read_document(path, content, files), path.parent, files)


def job_for_data(path: Path, settings: Mapping[str, object]) -> Job:
    """Return a job for a single data file, from settings that were given on the command line or in Python.

    Each setting may be a key of a job or of a data set.
    """
    if path.suffix.lower() in (".yaml", ".yml"):
        raise refuse(
            str(path),
            None,
            "this is a job file, not a data file",
            "Run `reportgen build` on it, or name the data file instead",
        )
    value = {"title": path.name or str(path)} | with_one_data_set({**settings, "file": str(path)})
    return validate(Document(str(path), value), Path(), Files())


def with_one_data_set(settings: Mapping[str, object]) -> dict[str, object]:
    """Return the settings of a job, from a mixture of its own keys and those of its only data set."""
    shared = {key: item for key, item in settings.items() if key in Job.model_fields}
    return shared | {"datasets": [{key: item for key, item in settings.items() if key not in shared}]}


def validate(document: Document, folder: Path, files: Files) -> Job:
    """Return the job in a parsed document, whose relative paths start at `folder`, or raise an `InputError`."""
    if not isinstance(document.value, dict):
        example = "Start the file with `datasets:`, and put `- file: data.csv` on the next line"
        raise InputError([document.problem((), "this file does not contain a job", example)])
    problems = list(document.problems)
    document.places |= {
        (*key[:2], OTHER_NAMES[str(key[2])], *key[3:]): place
        for key, place in document.places.items()
        if key[:1] == ("datasets",) and len(key) > 2 and key[2] in OTHER_NAMES
    }
    try:
        job = Job.model_validate(document.value)
    except ValidationError as error:
        problems += [_in_words(detail, document) for detail in error.errors()]
    if problems:
        raise InputError(sorted(problems, key=lambda problem: (problem.file, problem.line or 0)))
    return job.placed(folder, document, files)


def _in_words(detail: Any, document: Document) -> Problem:
    """Return one of pydantic's validation errors as a `Problem`, with its line, a plain cause and a fix."""
    key: Key = tuple(detail["loc"])
    name = next((f"`{part}`" for part in reversed(key) if isinstance(part, str)), "the job")
    context = detail.get("ctx", {})
    bad = context.get("error")
    if isinstance(bad, BadValue):
        return document.problem(key + bad.key, f"{name}: {bad.cause}" if key else bad.cause, bad.fix)
    match detail["type"]:
        case "extra_forbidden":
            cause, fix = f"the key {quoted(key[-1])} is unknown", _advice_for_key(key)
        case "missing":
            cause, fix = f"{name} is missing", "Add it"
        case "literal_error":
            values = re.findall(r"'([^']+)'", context["expected"])
            cause = f"{name} cannot be {quoted(detail['input'])}"
            fix = advice_for_unknown(str(detail["input"]), values, "values")
        case "too_short":
            cause, fix = f"{name} is empty", "Give at least one value"
        case "too_long":
            cause, fix = f"{name} has more than {context['max_length']} values", "Shorten the list"
        case "model_type" | "dict_type":
            example = "file" if key[0] == "datasets" and len(key) == 2 else next(iter(_keys_at(key)), "key")
            cause, fix = (
                f"{name} needs keys with values",
                f"Write it like {{{example}: ...}}, with a space after each colon",
            )
        case _:
            cause, fix = f"{name}: {detail['msg']}", "Correct the value"
    return document.problem(key, cause, fix)


def _advice_for_key(key: Key) -> str:
    """Return the fix for an unknown key: the level at which it belongs, or else the key that was probably meant."""
    word = str(key[-1])
    if word == "data":
        return (
            "Under `datasets`, name a data file with `file`. Only in Python can a data set have a DataFrame as `data`"
        )
    if len(key) == 1 and word in Dataset.model_fields:
        return "Move it into a data set, under `datasets`"
    if len(key) == 3 and key[0] == "datasets" and word in Job.model_fields:
        return "Move it to the top level of the job"
    if len(key) == 4 and key[2] in OTHER_NAMES.values() and word in Dataset.model_fields:
        return "Move it up, beside the two tables"
    if len(key) == 3 and key[0] == "datasets" and word in Columns.model_fields:
        return f"If it names a column, write it as `columns: {{{word}: ...}}`"
    otherwise = "Remove it, or look up the right key in the manual's reference for job files"
    return advice_for_unknown(word, _keys_at(key[:-1]), "keys", otherwise)


def _keys_at(key: Key) -> list[str]:
    """Return the keys that the mapping at this place in a job may have."""
    sections: list[type[BaseModel]] = [Job]
    for part in (part for part in key if isinstance(part, str)):
        fields = [section.model_fields[part] for section in sections if part in section.model_fields]
        sections = [section for field in fields for section in _sections_in(field.annotation)]
    return [name for section in sections for name in section.model_fields]


def _sections_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [section for argument in typing.get_args(annotation) for section in _sections_in(argument)]
