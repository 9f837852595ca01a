"""The files inside a dossier: its data, its results, and a job that needs nothing else."""

import copy
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import yaml

from reportgen.dossier import JOB, RESULTS
from reportgen.dossier.data_files import data_file, unused_columns, unused_text_columns
from reportgen.dossier.rereading import as_files
from reportgen.errors import InputError
from reportgen.inputs.files import Files, sha256
from reportgen.job.dataset import Dataset
from reportgen.job.document import Key
from reportgen.job.model import Job
from reportgen.readers.fetching import Extracts, Fetched, fetch
from reportgen.readers.reading import Attached, Reading, Source
from reportgen.studies.base import Study
from reportgen.studies.kinds import read_dataset
from reportgen.text import quoted, some_of

_FOR_THE_PAGES = {"template_folder", "logo", "sections"}
"""These keys name files that no result depends on, and that are not attached."""
_MOST_COLUMNS_TRIED = 20


@dataclass(frozen=True)
class Gathered:
    """The `files` to attach by name, the `studies` with their sources pointing at them, and `notes` for the user."""

    files: dict[str, bytes]
    studies: list[Study]
    notes: list[str]


@dataclass(frozen=True)
class _Table:
    """One table of a data set. Its `key` is empty, except for a fleet's shipments and claims."""

    key: Key
    spec: Dataset
    fetched: Fetched
    source: Source

    @property
    def reading(self) -> Reading:
        assert self.source.reading is not None
        return self.source.reading


def gather(job: Job, studies: list[Study], files: Files, cut: Extracts) -> Gathered:
    """Return what a dossier attaches. A dossier is a PDF from whose attachments its results can be recomputed.

    The files are the data and a job that needs nothing else. That job has its shared settings merged and its dates
    fixed, and it reads only the attachments. `studies` are the data sets as they were read. `cut` holds the rows that
    were already taken from a query, or for one value of `for_each`.
    """
    resolved = job.model_dump(mode="json", exclude_unset=True, exclude=_FOR_THE_PAGES)
    resolved |= {"date": job.date.isoformat(), "template": "dossier"}
    if job.is_shared("requirements") and all("requirements" in dataset.model_fields_set for dataset in job.datasets):
        resolved.pop("requirements", None)  # They were only a default, and in this job would be its own.
    attached: dict[str, bytes] = {}
    attached_studies = []
    notes = []
    for index, (spec, study, keys) in enumerate(zip(job.datasets, studies, resolved["datasets"], strict=True)):
        keys["name"] = spec.name
        if spec.as_of == "today":
            keys["as_of"] = ((study.source.reading and study.source.reading.as_of) or job.date).isoformat()
        tables = _tables_of(job, index, study, files, cut)
        may_lose_it = any(table.reading.asides or job.attach == "used-columns" for table in tables)
        if study.unit and not spec.unit and may_lose_it:  # A title that is left out may have named it.
            keys["unit"] = study.unit
        kept = None
        if job.attach == "used-columns" and tables:
            kept = _unused_but_needed(job, index, study, tables, resolved)
            notes += [
                f"{spec.name}: the column {quoted(name)} is attached, because the reading depends on it"
                for name in kept
            ]
        elif "attach" not in job.model_fields_set:
            notes += filter(None, (_on_unused_text(table) for table in tables))
        attached_studies.append(replace(study, source=_attach(tables, study.source, keys, kept, attached)))
    text = yaml.safe_dump(resolved, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)
    return Gathered({JOB: text.encode(), **attached}, attached_studies, list(dict.fromkeys(notes)))


def _tables_of(job: Job, index: int, study: Study, files: Files, cut: Extracts) -> list[_Table]:
    tables = []
    for key, spec in job.datasets[index].tables().items():
        fetched = fetch(job, ("datasets", index, *key), spec, files, cut)
        if key:
            name = str(key[0])
            tables.append(_Table(key, spec.model_copy(update={"name": name}), fetched, getattr(study.source, name)))
        else:
            tables.append(_Table(key, spec, fetched, study.source))
    return tables


def _attach(
    tables: list[_Table], source: Source, keys: dict[str, Any], kept: Collection[str] | None, attached: dict[str, bytes]
) -> Source:
    """Add a data set's tables to `attached` under free names, point its `keys` at them, and return its new source.

    `kept` is None to attach every column, and otherwise names the only unused columns to attach.
    """
    for table in tables:
        its_keys = keys[str(table.key[0])] if table.key else keys
        left_out = None if kept is None else set(unused_columns(table.fetched, table.spec, table.reading)) - set(kept)
        content, name = data_file(table.fetched, table.spec, table.source, its_keys, left_out)
        while attached.get(name, content) != content or name in (JOB, RESULTS):
            name = f"{len(attached) + 1}-{name}"
        attached[name], its_keys["file"] = content, name
        updated = replace(table.source, attached=Attached(name, sha256(content)))
        if not table.key:
            return updated
        source = replace(source, shipments=updated) if table.key == ("shipments",) else replace(source, claims=updated)
    return source


def _unused_but_needed(job: Job, index: int, study: Study, tables: list[_Table], resolved: dict[str, Any]) -> list[str]:
    """Return the unused columns without which the data would be read differently. Usually there are none.

    A column of lots, for example, may be all that shows the rows to be different units. InputError is raised if no
    single column restores the reading, because the dossier could then not be verified.
    """
    unused = [name for table in tables for name in unused_columns(table.fetched, table.spec, table.reading)]

    def read_with(kept: list[str]) -> Study | None:
        keys = copy.deepcopy(resolved["datasets"][index])
        attached = dict[str, bytes]()
        _attach(tables, study.source, keys, kept, attached)
        alone = {key: value for key, value in resolved.items() if key != "system"} | {"datasets": [keys]}
        try:
            return read_dataset(Job.model_validate(alone), 0, as_files(attached))
        except InputError:
            return None

    for kept in [], *([name] for name in unused[:_MOST_COLUMNS_TRIED]):
        if (again := read_with(kept)) is None or _essence(again) != _essence(study):
            continue
        # The selection of rows can raise a doubt by itself, whichever columns are attached.
        if not (new := _doubts(again) - _doubts(study)) or new <= _doubts(read_with(unused) or study):
            return kept
    name = quoted(job.datasets[index].name)
    cause = f"the data of {name} would be read differently without their unused columns and notes"
    fix = "Name its columns under `columns`, or remove the private parts from the file and set `attach: all`"
    raise InputError([job.problem(("attach",), cause, fix)])


def _essence(study: Study) -> object:
    """Return what two readings must share to give the same results: the rows, the groups and the failure modes."""
    lives = study.lives
    labels = [each and each.names for each in (lives.group, lives.mode)] if lives else []
    return study.rows(), labels


def _doubts(study: Study) -> set[str]:
    return {doubt.code for doubt in study.source.reading.doubts} if study.source.reading else set()


def _on_unused_text(table: _Table) -> str:
    """Return the note that names a table's unused text columns, which may be private, or "" if it has none."""
    names = unused_text_columns(table.fetched, table.spec, table.reading)
    if not names:
        return ""
    columns = f"column{'s' if names[1:] else ''} {some_of([quoted(name) for name in names], 20)}"
    return (
        f"the dossier attaches the unused text {columns} of {quoted(table.fetched.name, 100)}. "
        "Set `attach: used-columns` to leave out what the analysis does not use, or `attach: all` to confirm"
    )
