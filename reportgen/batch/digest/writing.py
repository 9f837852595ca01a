"""This module compares a run with the last digest, and writes the new digest in all its formats."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reportgen.batch.digest.document import document_of
from reportgen.batch.digest.page import for_the_page
from reportgen.batch.digest.rows import Row, mark_of, rows_of, with_results
from reportgen.batch.digest.tables import tables_of_the_night
from reportgen.batch.folder import OutputFolder
from reportgen.batch.planning import SplitJob
from reportgen.batch.run import DIGEST_FILES, Outcome
from reportgen.errors import InputError, Problem, collecting, refuse, system_fault
from reportgen.inputs.clock import today
from reportgen.outputs.writing import refuse_to_overwrite_data, write_all
from reportgen.render.digest import digest_as_html, digest_as_pdf
from reportgen.tables.files import table_files


@dataclass
class Digest:
    """The digest of a run, and what became of its files.

    `page` is its content, as `for_the_page` gives it. `faults` kept the history from being read, or a file from being
    written. `pdf` is the content of digest.pdf, or None if it could not be made.
    """

    page: dict[str, Any]
    faults: list[Problem]
    written: list[Path] = field(default_factory=list)
    pdf: bytes | None = None


def write_digest(
    outcomes: list[Outcome],
    folder: OutputFolder,
    fleets: Sequence[SplitJob],
    problems: Sequence[Problem],
    is_whole: bool,
) -> Digest:
    """Write the digest of a run into `folder`, and return it, even if it could not be written.

    `outcomes` says what became of each report. `fleets` are the jobs that `for_each` split into several reports, and
    `problems` are faults outside any job, such as a folder with no job. `is_whole` says that the run was not
    interrupted.

    The history records the digest only after it is written, and only if the run `is_whole`, so that no change is lost
    between two digests. If the history cannot be read, the digest lists only the problems and the failed jobs.
    """
    digest = None
    try:
        _refuse_to_overwrite_a_job(outcomes, folder.path)
        with folder.locked():
            folder.history.catch_up()
            unread: list[Problem] = []
            try:
                before = folder.history.digested()
                number = max((state.digest for state in before.values()), default=0) + 1
                last_time = [name for name, state in before.items() if state.digest == number - 1]
                rows = {row.name: with_results(row, folder) for row in rows_of(outcomes, before, last_time, folder)}
            except InputError as error:  # Last night's digest must not be left to stand for this one's.
                unread = error.problems
                last_time = []
                rows = _failed_rows(outcomes, folder)
            every = filter(None, dict.fromkeys([*problems, *folder.history.faults, *unread, folder.history.delay()]))
            document = document_of(rows, fleets, last_time, list(every), folder.path, is_compared=not unread)
            digest = Digest(for_the_page(document, rows), list(unread))
            _write(digest, document, rows, folder.path)
            if is_whole and not digest.faults:
                folder.history.mark({name: mark_of(row, number) for name, row in rows.items()})
    except InputError as error:
        if digest is None:
            rows = _failed_rows(outcomes, folder)
            document = document_of(rows, fleets, [], list(problems), folder.path, is_compared=False)
            digest = Digest(for_the_page(document, rows), [])
        digest.faults += error.problems
    return digest


def _refuse_to_overwrite_a_job(outcomes: list[Outcome], out: Path) -> None:
    digest_files = {os.path.realpath(out / name) for name in DIGEST_FILES}
    for job in {outcome.task.job for outcome in outcomes}:
        if os.path.realpath(job) in digest_files:
            raise refuse(
                job, None, "the digest would overwrite this job", "Rename the job, or choose another folder with --out"
            )


def _failed_rows(outcomes: list[Outcome], folder: OutputFolder) -> dict[str, Row]:
    """Return the rows of the jobs that failed, which are all that is known without the history."""
    return {row.name: row for row in rows_of(outcomes, {}, [], folder) if row.failed}


def _write(digest: Digest, document: dict[str, Any], rows: dict[str, Row], out: Path) -> None:
    """Write the digest's files into the folder `out`, and record in `digest` what was written and what failed.

    The PDF, the workbook and the CSV files can each fail alone. The PDF needs Pango, and on Windows a program that has
    a file open keeps it from being replaced.
    """
    pdf, data, page, workbook, csv_folder = (out / name for name in DIGEST_FILES)

    def write(contents: dict[Path, bytes], *folders: Path) -> None:
        refuse_to_overwrite_data(contents)
        write_all(contents, folders)
        digest.written += contents

    text = json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
    with collecting(digest.faults):
        try:
            digest.pdf = digest_as_pdf(digest.page, today())
        except OSError as error:
            raise system_fault(pdf, error) from None
        write({pdf: digest.pdf})
    with collecting(digest.faults):
        write({data: text.encode("utf-8", "replace"), page: digest_as_html(digest.page)})
    tables = tables_of_the_night(document, rows)
    with collecting(digest.faults):
        write({workbook: table_files(tables, ["xlsx"])["xlsx"]})
    with collecting(digest.faults):
        write({out / f"digest.{name}": content for name, content in table_files(tables, ["csv"]).items()}, csv_folder)
