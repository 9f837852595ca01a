"""This module implements `extends`, by which many jobs share settings that are written once."""

import os
import re
from pathlib import Path
from typing import Any

from reportgen.errors import InputError
from reportgen.inputs.decoding import decode_job
from reportgen.inputs.files import LARGEST_JOB, Files
from reportgen.job.decisions import REQUIREMENT_KINDS
from reportgen.job.document import Document, Key, parse
from reportgen.job.sources import TABLE_NAMES
from reportgen.job.templates import names_a_folder
from reportgen.text import quoted

_LONGEST_CHAIN = 10


def read_document(path: Path, content: bytes, files: Files, chain: tuple[str, ...] = ()) -> Document:
    """Parse a job file, and return its settings laid over those of any file that it extends.

    That file may extend another. `chain` has the files that led to this one, so that a circle is refused.

    `content` is the bytes of the file at `path`, and `files` reads the file of shared settings that its key `extends`
    names. Mappings merge key by key, and other values are replaced. Paths in the shared file are rewritten to start at
    this file's folder. Only the recursive call passes `chain`.
    """
    return with_shared_settings(parse(decode_job(content, path), str(path)), path, files, chain)


def with_shared_settings(document: Document, path: Path, files: Files, chain: tuple[str, ...] = ()) -> Document:
    """Return the parsed job at `path`, with its settings laid over those of any file that it extends."""
    name = document.value.pop("extends", None) if isinstance(document.value, dict) else None
    if name is None:
        return document

    def fault(cause: str, fix: str) -> InputError:
        return InputError([*document.problems, document.problem(("extends",), cause, fix)])

    if not isinstance(name, str):
        raise fault(
            "`extends` must be the name of one file", "To use several shared files, make each file extend the next"
        )
    shared_path = path.parent / name
    chain = (*chain, os.path.normpath(path))
    if os.path.normpath(shared_path) in chain or len(chain) > _LONGEST_CHAIN:
        raise fault(
            f"extending {quoted(name)} makes a loop, or a chain of more than {_LONGEST_CHAIN} files",
            "Remove one `extends`",
        )
    if (shared_content := files.read(shared_path, LARGEST_JOB)) is None:
        raise fault(
            f"there is no file {quoted(shared_path, 200)} to extend",
            "Check the path, which is relative to the folder of this file",
        )
    shared = read_document(shared_path, shared_content, files, chain)
    if not isinstance(shared.value, dict | None):
        raise InputError(
            [shared.problem((), "this file contains no settings", "Write keys with values, as in a job file")]
        )
    settings = shared.value or {}
    merged: list[Key] = []
    template_is_a_folder = names_a_folder(str(settings.get("template")), shared_path.parent, files)
    settings = _with_units(_rebased(settings, Path(name).parent, template_is_a_folder), document.value)
    value = _merged(settings, document.value, (), merged)
    places = shared.places | document.places
    problems = shared.problems + document.problems
    inherits_merged = shared.merged_requirement and "requirements" not in document.value
    cut_texts = shared.cut_texts + document.cut_texts
    return Document(document.file, value, places, problems, bool(merged) or inherits_merged, cut_texts)


def _merged(shared: Any, override: Any, key: Key, merged_requirements: list[Key]) -> Any:
    """Return a shared value with the job's `override` laid over it.

    Mappings merge key by key. Anything else is replaced, such as a list, or a requirement that is complete by itself.
    The key of each requirement that is merged is appended to `merged_requirements`.
    """
    if not (isinstance(shared, dict) and isinstance(override, dict)):
        return override
    if key[-1:] == ("requirements",):
        if any(all(override.get(name) is not None for name in kind) for kind in REQUIREMENT_KINDS):
            return override
        merged_requirements.append(key)
    return shared | {
        name: _merged(shared.get(name), value, (*key, name), merged_requirements) for name, value in override.items()
    }


def _with_units(shared: dict[str, Any], overrides: dict[str, Any]) -> dict[str, Any]:
    """Return the shared settings, with their unit written into each requirement if the job sets another unit.

    A shared requirement does not keep its unit if the job overrides its time too.
    """
    unit = shared.get("unit")
    requirements = shared.get("requirements")
    changes = overrides.get("requirements")
    overrides_the_time = isinstance(changes, dict) and changes.keys() & {"at", "at_least", "mean_life", "mtbf"}
    if isinstance(unit, str) and overrides.get("unit", unit) != unit and not overrides_the_time:
        for requirement in requirements if isinstance(requirements, list) else [requirements]:
            if isinstance(requirement, dict) and "failure_rate" not in requirement:
                requirement.setdefault("unit", unit)
    return shared


def _rebased(settings: dict[str, Any], folder: Path, template_is_a_folder: bool) -> dict[str, Any]:
    """Return a shared file's settings with `folder` put before each path, since its paths start at its own folder."""
    datasets = settings.get("datasets")
    tables = [
        dataset for dataset in (datasets if isinstance(datasets, list) else [datasets]) if isinstance(dataset, dict)
    ]
    tables += [dataset[key] for dataset in tables for key in TABLE_NAMES if isinstance(dataset.get(key), dict)]
    sections = settings.get("sections")
    sections = [each for each in (sections if isinstance(sections, list) else [sections]) if isinstance(each, dict)]
    places = [(settings, "template_folder"), (settings, "logo"), *((each, "file") for each in (*tables, *sections))]
    places += [(table, "database") for table in tables if not re.search(r"://|^\$\{", str(table.get("database")))]
    if template_is_a_folder:
        places.append((settings, "template"))
    for mapping, key in places:
        if isinstance(mapping.get(key), str) and folder != Path():
            mapping[key] = (folder / mapping[key]).as_posix()
    return settings
