"""Turning a job into the jobs that are really built: one for each part, and none that needs a database."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from reportgen.errors import InputError
from reportgen.inputs.database.outcome import QueryRow
from reportgen.inputs.files import Files, sha256
from reportgen.job.dataset import Dataset
from reportgen.job.document import Key
from reportgen.job.model import Job
from reportgen.parts.cutting import Cutter
from reportgen.parts.dividing import Division, Share, notes_on_skipped_rows
from reportgen.parts.names import file_names
from reportgen.readers.data_file import context_of
from reportgen.readers.fetching import Extracts, Fetched, fetch
from reportgen.studies.kinds import kind_of
from reportgen.text import folded, quoted, some_of

MOST_PARTS = 10_000


@dataclass(frozen=True, eq=False)
class Prepared:
    """A job that is ready to build, with the rows that were fetched for it beforehand.

    `extracts` has those rows as CSV, by each table's key in the job, and is empty if the build is to read the files
    itself. A job with `for_each` gives a prepared job, called a part, for each value of that column. For a part,
    `value` is that value, and `suffix` ends the names of its files.
    """

    job: Job
    extracts: Extracts = field(default_factory=dict)
    value: str | None = None
    suffix: str = ""

    def fingerprint(self) -> str:
        """Return a SHA-256 of all that the report takes from the job and from its extracted rows.

        It tells whether the report must be rebuilt. Beside the settings and rows, it covers what the settings do not
        show: the kind of document, whether a requirement was merged with a shared file's, and the warnings about text
        that a # cut short.
        """
        job = self.job
        rows = [
            [
                sha256(extract.content),
                extract.name,
                extract.query,
                repr(extract.doubts),
                extract.sheets,
                [aside.text for aside in extract.asides],
            ]
            for extract in self.extracts.values()
        ]
        about = [job.kind, job.has_merged_requirement, [(cut.line, cut.cause) for cut in job.cut_texts]]
        return sha256(json.dumps([job.model_dump(mode="json", exclude_unset=True), about, rows]).encode())


@dataclass(frozen=True)
class Preparation:
    """The prepared jobs that one job file gives.

    `notes` and `alerts` are about the whole job and not about one part. The alerts need someone's attention today.
    """

    each: list[Prepared]
    notes: list[str] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)


def prepare(job: Job, files: Files, frames: Mapping[Key, list[QueryRow]] | None = None) -> Preparation:
    """Return the jobs to build: one for each value of `for_each`, or else just one, with its queries run.

    Each source is read only once. InputError is raised for what is wrong with a whole table, such as a `for_each`
    column that describes only the failures or has too many values.

    `for_each` names a column, each of whose values gets a report of its own (a part). A job with neither that key nor a
    database is returned as it is. `files` reads the tables. A cutter holds one table, and a share is one part's rows of
    a data set. The key () stands for a data set's only table, as opposed to shipments and claims. `frames` has the rows
    of the tables that were given in Python, by their keys in the job.
    """
    if not (job.needs_preparing or frames):
        return Preparation([Prepared(job)])
    given = {
        key: Fetched(b"", "a data frame", job.problem((*key, "data"), "", "").place, rows=rows, is_a_file=False)
        for key, rows in (frames or {}).items()
    }
    cutters = _cutters(job, files, given)
    if job.for_each is None:
        shares = {
            index: Share({key: np.arange(tables[key].lines.size) for key in tables})
            for index, tables in cutters.items()
        }
        return Preparation([_prepared(job, cutters, shares)])
    for tables in cutters.values():
        if () in tables and tables[()].cuts_by_failure():
            cause = (
                f"the column {quoted(job.for_each)} describes only the failures, "
                "so each report would omit the other units"
            )
            fix = (
                "Remove `for_each`, because a single report already analyses each failure mode with the other units "
                "as suspensions"
            )
            raise InputError([job.problem(("for_each",), cause, fix)])
    divisions = {index: _divide(job.datasets[index], tables) for index, tables in cutters.items()}
    values = sorted({value for division in divisions.values() for value in division.shares})
    if not 0 < len(values) <= MOST_PARTS:
        found = f"{len(values):,} values" if values else "no value in the rows up to `as_of`"
        cause = f"the column {quoted(job.for_each)} has {found}"
        raise InputError(
            [
                job.problem(
                    ("for_each",),
                    cause,
                    f"Set `for_each` to a column that has from 1 to {MOST_PARTS:,} different values",
                )
            ]
        )
    parts = []
    notes = [note for division in divisions.values() for note in division.notes]
    for value, name in file_names(values).items():
        shares = {index: division.shares[value] for index, division in divisions.items() if value in division.shares}
        parts.append(_prepared(job, cutters, shares, value, f"-{name}"))
    notes += _notes_on_the_parts(job, divisions, values)
    return Preparation(parts, notes, [alert for division in divisions.values() for alert in division.alerts])


def _notes_on_the_parts(job: Job, divisions: dict[int, Division], values: list[str]) -> list[str]:
    """Return notes on parts that a data set lacks, that are spelt nearly alike, or that only `acknowledged` names."""
    notes = []
    for index, division in divisions.items():
        if lacking := [value for value in values if value not in division.shares]:
            notes.append(
                f"{job.datasets[index].name} has no rows for {_some(lacking)}, "
                "so it is left out of the report on each such part."
            )
    spellings = Counter(map(folded, values))
    if alike := [value for value in values if spellings[folded(value)] > 1]:
        notes.append(
            f"The names {_some(alike)} differ only in case or spacing, but they are reported as different parts."
        )
    if unknown := sorted({key for spec in job.datasets for key in spec.acknowledged} - set(values)):
        notes.append(f"`acknowledged` lists {_some(unknown)}, but the data have no such part.")
    return notes


def _divide(spec: Dataset, cutters: dict[Key, Cutter]) -> Division:
    """Return the rows of a data set that belong to each part, with notes on those that belong to none."""
    division = kind_of(spec).divide(spec, cutters)
    return replace(division, notes=division.notes + notes_on_skipped_rows(cutters.values()))


def _some(values: list[str]) -> str:
    """Return a list of values in quotes for a message, shortened if there are more than five."""
    return some_of([quoted(value) for value in values], 5)


def _cutters(job: Job, files: Files, given: Extracts) -> dict[int, dict[Key, Cutter]]:
    """Fetch the tables that must be cut, and return a cutter for each, by data set index and table key.

    Without `for_each`, only queries and the `given` rows are cut, and a file is left for the build to read. The
    problems of all the tables are raised together.
    """
    cutters = dict[int, dict[Key, Cutter]]()
    errors = []
    for index, spec in enumerate(job.datasets):
        for key, table in spec.tables().items():
            try:
                place = ("datasets", index, *key)
                if job.for_each or table.database or place in given:
                    fetched = fetch(job, place, table, files, given)
                    kind = str(key[0]) if key else None
                    context = context_of(job, spec, spec)
                    cutter = Cutter(fetched, table, kind, job.for_each, spec.may_be_empty(key), context)
                    cutters.setdefault(index, {})[key] = cutter
            except InputError as error:
                errors.append(error)
    if errors:
        raise InputError.joined(errors)
    for index, tables in cutters.items():
        kind_of(job.datasets[index]).check_tables(job, index, tables)
    return cutters


def _prepared(
    job: Job,
    cutters: dict[int, dict[Key, Cutter]],
    shares: dict[int, Share],
    value: str | None = None,
    suffix: str = "",
) -> Prepared:
    """Return the job for one part, or for the whole if `value` is None, with the rows that `shares` gives it.

    A data set that has no row for the part is dropped. The new job reads its extracts as files, so that a dossier can
    attach the job as it is.
    """
    settings = job.model_dump(exclude_unset=True, exclude={"for_each", "acknowledged"} if value else set())
    kept = [index for index in range(len(job.datasets)) if index in shares or index not in cutters]
    lacking = {spec.name for spec in job.datasets} - {job.datasets[index].name for index in kept}
    for number, component in enumerate(job.system.components if job.system else ()):
        if component.dataset in lacking:
            cause = (
                f"{quoted(component.dataset)} has no rows for {quoted(value)}, so that system would lack a component"
            )
            fix = "Add the rows, or leave that value out with `where`"
            raise InputError([job.problem(("system", "components", number), cause, fix)])
    extracts = {}
    settings["datasets"] = [settings["datasets"][index] for index in kept]
    for place, (index, keys) in enumerate(zip(kept, settings["datasets"], strict=True)):
        keys["name"] = job.datasets[index].name
        if value:
            keys |= _of_a_part(job.datasets[index], keys, value) | (shares[index].settings if index in shares else {})
        for key, cutter in cutters.get(index, {}).items():
            extracts["datasets", place, *key] = cutter.extract(shares[index].rows[key], shares[index].doubts.get(key))
            table = keys[key[0]] if key else keys
            name = key[0] if key else Path(cutter.spec.file or "rows").stem
            table |= cutter.settings(value) | {"file": f"{name}.csv", "database": None, "query": None}
    if value:
        settings |= {"title": f"{job.title}: {value}"}
    return Prepared(job.with_settings(settings, kept), extracts, value, suffix)


def _of_a_part(spec: Dataset, keys: dict[str, Any], value: str) -> dict[str, Any]:
    """Return the keys of a data set that change for the part with this value."""
    months = spec.acknowledged.get(value)
    return {"acknowledged": months if isinstance(months, dict) else None, **kind_of(spec).keys_of_a_part(keys)}
