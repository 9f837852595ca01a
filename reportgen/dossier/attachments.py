"""The files inside a dossier: its data, its results, and a job that needs nothing else."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from reportgen.dossier import JOB, RESULTS
from reportgen.dossier.workbook import as_workbook
from reportgen.errors import refuse
from reportgen.inputs.files import Files, sha256
from reportgen.inputs.tabular import csv_lines, safe_cells
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.extract import extracts, has_other_sheets
from reportgen.readers.fetching import Extracts, Fetched, fetch
from reportgen.readers.reading import Attached, Reading, Source
from reportgen.readers.sources.cells import Stored
from reportgen.studies.base import Study
from reportgen.text import in_ascii


def gather(job: Job, studies: list[Study], files: Files, cut: Extracts) -> tuple[dict[str, bytes], list[Study]]:
    """Return the files that a dossier attaches, by name, and the studies with their sources pointing at them.

    A dossier is a PDF from whose attachments its results can be recomputed. The files are the data and a job that needs
    nothing else. That job has its shared settings merged and its dates fixed, and it reads only the attachments.
    `studies` are the data sets as they were read. `cut` holds the rows that were already taken from a query, or for one
    value of `for_each`. A table's key is empty except for a fleet's shipments and claims.
    """
    resolved = job.model_dump(mode="json", exclude_unset=True, exclude={"template_folder"})
    resolved |= {"date": job.date.isoformat(), "template": "dossier"}
    if job.is_shared("requirements") and all("requirements" in dataset.model_fields_set for dataset in job.datasets):
        resolved.pop("requirements", None)  # They were only a default, and in this job would be its own.
    attached: dict[str, bytes] = {}

    def attach(fetched: Fetched, table: Dataset, source: Source, keys: dict[str, Any]) -> Source:
        """Attach one table under a name that is free, point its `keys` at it, and return its updated source."""
        content, name = _data_file(fetched, table, source, keys)
        while attached.get(name, content) != content or name in (JOB, RESULTS):
            name = f"{len(attached) + 1}-{name}"
        attached[name], keys["file"] = content, name
        return replace(source, attached=Attached(name, sha256(content)))

    attached_studies = []
    for index, (spec, study, keys) in enumerate(zip(job.datasets, studies, resolved["datasets"], strict=True)):
        keys["name"] = spec.name
        source = study.source
        if spec.as_of == "today":
            keys["as_of"] = ((source.reading and source.reading.as_of) or job.date).isoformat()
        for key, table in spec.tables().items():
            fetched = fetch(job, ("datasets", index, *key), table, files, cut)
            if key:
                name = str(key[0])
                named = table.model_copy(update={"name": name})
                updated = attach(fetched, named, getattr(source, name), keys[name])
                source = replace(source, shipments=updated) if name == "shipments" else replace(source, claims=updated)
            else:
                source = attach(fetched, table, source, keys)
        attached_studies.append(replace(study, source=source))
    text = yaml.safe_dump(resolved, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)
    return {JOB: text.encode(), **attached}, attached_studies


def _data_file(fetched: Fetched, spec: Dataset, source: Source, keys: dict[str, Any]) -> tuple[bytes, str]:
    """Return the content and the name of the attachment for one table.

    That is the file itself, or only the rows in use where the rest may belong to another product. In the second case,
    the table's `keys` in the attached job are changed to read the extract. InputError is raised if the file has changed
    since it was analysed.
    """
    content = fetched.content
    path = Path(spec.file or "")
    reading = source.reading
    assert reading is not None
    if sha256(content) != source.sha256:
        raise refuse(fetched.place, None, "the file changed while it was being read", "Run the build again")
    if source.is_extract or not (spec.where or spec.sheet or has_other_sheets(content, str(path), spec)):
        return content, _file_name(path.stem, path.suffix)
    tables = list(extracts(content, str(path), spec, reading))
    mark = reading.decimal or "."
    if len(tables) > 1:
        keys["sheet"] = reading.sheet
        return as_workbook(tables), _file_name(spec.name or "", ".xlsx")
    labels = tables[0].labels
    rows = (
        [
            cell.replace(".", mark) if isinstance(cell, Stored) and index not in labels else cell
            for index, cell in enumerate(row)
        ]
        for row in _with_gap(tables[0].rows, reading)
    )
    text = "".join(csv_lines(map(safe_cells, rows), ";" if mark == "," or spec.layout == "list" else ","))
    for key in "sheet", "encoding":
        keys.pop(key, None)
    keys["decimal"] = mark
    return text.encode(), _file_name(spec.name or "", ".csv")


def _with_gap(rows: list[Sequence[str]], reading: Reading) -> list[Sequence[str]]:
    """Return the rows with one empty row put back, if an empty line in the file raised a warning.

    Without that row the extract would raise no warning, and so would give other results than the file.
    """
    left_out = [line for skipped in reading.skipped for line in skipped.lines]
    empty = [line for skipped in reading.skipped if skipped.reason == "empty" for line in skipped.lines]
    if not empty or "missing-value" not in [doubt.code for doubt in reading.doubts]:
        return rows
    first = 2 if reading.header_line else 1
    places = (line - 1 - sum(other < line for other in left_out) for line in empty)
    gap = min(next((place for place in places if place >= first), first), len(rows) - 1)
    return [*rows[:gap], [], *rows[gap:]]


def _file_name(stem: str, suffix: str) -> str:
    """Return a short ASCII name for an attachment, which is "data" if nothing is left of the stem."""
    stem, suffix = in_ascii(stem)[-70:].strip("._-") or "data", in_ascii(suffix)[:10].strip("._-")
    return f"{stem}.{suffix}" if suffix else stem
