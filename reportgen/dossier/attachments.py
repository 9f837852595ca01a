"""The files inside a dossier: its data, its results, and a job that needs nothing else."""

import csv
import io
import re
from dataclasses import replace
from typing import Any

import yaml

from reportgen.dossier import JOB, RESULTS
from reportgen.errors import refuse
from reportgen.files import Files, sha256
from reportgen.job.model import Dataset, Job
from reportgen.readers import Loaded, picked_rows
from reportgen.readers.reading import Attached
from reportgen.readers.table import Stored


def gather(job: Job, loaded: list[Loaded], files: Files) -> tuple[dict[str, bytes], list[Loaded]]:
    """The attachments that the results come from, and the data sets with their sources pointing at them."""
    resolved = job.model_dump(mode="json", exclude_unset=True, exclude={"template_folder"})
    resolved |= {"date": job.date.isoformat(), "template": "dossier"}
    attached: dict[str, bytes] = {}
    sources = []
    for spec, data, keys in zip(job.datasets, loaded, resolved["datasets"], strict=True):
        keys["name"] = spec.name
        if spec.file:
            content, name = _data_file(job, spec, data, keys, files)
            while attached.get(name, content) != content or name in (JOB, RESULTS):
                name = f"{len(attached) + 1}-{name}"
            attached[name], keys["file"] = content, name
            data = replace(data, source=replace(data.source, attached=Attached(name, sha256(content))))
        sources.append(data)
    text = yaml.safe_dump(resolved, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)
    return {JOB: text.encode(), **attached}, sources


def _data_file(job: Job, spec: Dataset, data: Loaded, keys: dict[str, Any], files: Files) -> tuple[bytes, str]:
    """The file itself, or only the rows in use where the rest may be another product's. Brings `keys` into line."""
    path, reading = job.folder / (spec.file or ""), data.source.reading
    assert reading is not None
    content = files.read(path) or b""
    if sha256(content) != data.source.sha256:
        raise refuse(path, None, "the file changed while it was being read", "Build again")
    if spec.as_of == "today":
        keys["as_of"] = (reading.as_of or job.date).isoformat()
    if not (spec.where or spec.sheet):
        return content, _file_name(path.name)
    mark, text = reading.decimal or ".", io.StringIO()
    rows = picked_rows(content, str(path), spec)
    csv.writer(text, delimiter=";" if mark == "," or spec.layout == "list" else ",", lineterminator="\n").writerows(
        [cell.replace(".", mark) if isinstance(cell, Stored) else cell for cell in row] for row in rows
    )
    for key in "sheet", "encoding":
        keys.pop(key, None)
    keys["decimal"] = mark
    return text.getvalue().encode(), _file_name(f"{spec.name}.csv")


def _file_name(name: str) -> str:
    """One that any system can save."""
    return re.sub(r"[^A-Za-z0-9._-]+", "_", name)[-80:].lstrip("._") or "data"
