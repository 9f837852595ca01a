"""This module writes NAME.parts.json, which lists the parts of a job with `for_each`. That file is make's target."""

import json
from collections.abc import Mapping
from pathlib import Path

from reportgen.batch import depfile
from reportgen.batch.folder import OutputFolder
from reportgen.batch.planning import SplitJob
from reportgen.batch.task import Task
from reportgen.errors import InputError
from reportgen.outputs.writing import write_all

FORMAT = 1


def _manifest_path(job_name: str, folder: OutputFolder) -> Path:
    return folder.path / f"{job_name}.parts.json"


def listed_parts(job_name: str, folder: OutputFolder) -> dict[str, str]:
    """Return the value of each part in a job's last list of parts, if it can be read, by its report's name."""
    try:
        parts = json.loads(_manifest_path(job_name, folder).read_bytes())["parts"]
        return {part["name"]: part["value"] for part in parts}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def write_manifest(fleet: SplitJob, errors: Mapping[Task, InputError], folder: OutputFolder, for_make: bool) -> Path:
    """Write the list of a job's parts, with each part's files and any error, and return its path.

    Call this after the parts are built. Make's rules for the list are renewed if `for_make`, and are otherwise removed.

    `fleet` is a job with `for_each`, and a part is its report on one value of that column. `errors` has the tasks that
    failed. If any part did, the rules have make build the job again on every run.
    """
    path = _manifest_path(fleet.task.name, folder)
    rules_path = folder.rules_path(fleet.task)
    files = {part: folder.files(part) for part in fleet.parts}
    parts = [
        {
            "value": part.value,
            "name": part.name,
            "files": [output.relative_to(folder.path).as_posix() for output in files[part]],
            "error": str(errors[part]) if part in errors else None,
        }
        for part in fleet.parts
    ]
    document = {"format": FORMAT, "for_each": fleet.column, "parts": parts, "warnings": fleet.warnings}
    content = (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode("utf-8", "replace")
    with folder.locked():
        rules_path.unlink(missing_ok=True)
        write_all({path: content})
        if for_make:
            records = [record for part in fleet.parts if (record := folder.record(part))]
            built = [output for part in fleet.parts for output in files[part]]
            must_retry = any(part in errors for part in fleet.parts)
            write_all({rules_path: depfile.rules_for([path], fleet.task, records, built, must_retry)})
    return path
