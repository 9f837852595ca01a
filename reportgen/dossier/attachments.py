"""The files inside a dossier: its data, its results, and a job that needs nothing else."""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import yaml

from reportgen.dossier import JOB, RESULTS
from reportgen.dossier.workbook import as_workbook
from reportgen.errors import refuse
from reportgen.inputs.files import Files, sha256
from reportgen.job.model import Dataset, Job
from reportgen.readers import Loaded
from reportgen.readers.extract import extracts, has_other_sheets
from reportgen.readers.reading import Attached, Reading
from reportgen.readers.sources.cells import Stored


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
    if not (spec.where or spec.sheet or has_other_sheets(content, str(path), spec)):
        return content, _file_name(path.stem, path.suffix)
    tables, mark = list(extracts(content, str(path), spec, reading)), reading.decimal or "."
    if len(tables) > 1:
        keys["sheet"] = reading.sheet
        return as_workbook(tables), _file_name(spec.name or "", ".xlsx")
    text, labels = io.StringIO(), tables[0].labels
    csv.writer(text, delimiter=";" if mark == "," or spec.layout == "list" else ",", lineterminator="\n").writerows(
        [
            cell.replace(".", mark) if isinstance(cell, Stored) and at not in labels else cell
            for at, cell in enumerate(row)
        ]
        for row in _with_gap(tables[0].rows, reading)
    )
    for key in "sheet", "encoding":
        keys.pop(key, None)
    keys["decimal"] = mark
    return text.getvalue().encode(), _file_name(spec.name or "", ".csv")


def _with_gap(rows: list[Sequence[str]], reading: Reading) -> list[Sequence[str]]:
    """An empty line among the lives brings a warning, so the extract keeps one, or it would give other results."""
    left_out = [line for skipped in reading.skipped for line in skipped.lines]
    empty = [line for skipped in reading.skipped if skipped.reason == "empty" for line in skipped.lines]
    if not empty or "missing-value" not in [doubt.code for doubt in reading.doubts]:
        return rows
    first = 2 if reading.header_line else 1
    places = (line - 1 - sum(other < line for other in left_out) for line in empty)
    at = min(next((place for place in places if place >= first), first), len(rows) - 1)
    return [*rows[:at], [], *rows[at:]]


def _file_name(stem: str, suffix: str) -> str:
    """One that any system can save."""
    stem, suffix = _in_ascii(stem)[-70:].strip("._-") or "data", _in_ascii(suffix)[:10].strip("._-")
    return f"{stem}.{suffix}" if suffix else stem


def _in_ascii(text: str) -> str:
    unaccented = "".join(mark for mark in unicodedata.normalize("NFKD", text) if not unicodedata.combining(mark))
    return re.sub(r"[^A-Za-z0-9._-]+", "_", unaccented)
