"""The history keeps every changed result of every job, in a SQLite file in the output folder.

A reader of that file keeps a writer out, and write-ahead mode does not work on network disks. So while another program
holds the file, or it cannot be used, additions wait in a second file of the same format. Writes are made under the
output folder's lock.
"""

import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.errors import InputError, Problem, refuse
from reportgen.inputs.clock import today
from reportgen.inputs.files import sha256

FORMAT = 1
FILE = "history.sqlite"
WAITING_FILE = "history-waiting.sqlite"

_FIRST_WAITING_ID = 2**48
"""Entries that wait come after all others, and get their lasting ids when they are moved."""
_SECONDS_TO_READ = 5
_SECONDS_TO_WRITE = 0.05

_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS results (
    id INTEGER PRIMARY KEY, job TEXT NOT NULL, date TEXT NOT NULL, sha256 TEXT NOT NULL, document TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS results_by_job ON results (job, id, sha256);
CREATE TABLE IF NOT EXISTS digested (
    job TEXT PRIMARY KEY, digest INTEGER NOT NULL, result INTEGER REFERENCES results, failed INTEGER NOT NULL
);
PRAGMA user_version = {FORMAT};
COMMIT;
"""


@dataclass(frozen=True)
class Entry:
    """One stored result of a job. `date` is the day on which it was recorded, and `document` is its parsed JSON."""

    id: int
    date: str
    document: dict[str, Any]


@dataclass(frozen=True)
class Digested:
    """How a job stood at the last digest that covered it.

    A digest is the summary of a run over many jobs, and `digest` is its running number. `result` is the id of the
    history's entry that it showed, or None. `failed` says that the job's build had failed.
    """

    digest: int
    result: int | None
    failed: bool


def result_hash(results: bytes) -> str:
    """Return a hash of a JSON results document that ignores its date, and the version and revision that made it."""
    document = json.loads(results) | {"date": None, "version": None}
    document.pop("methods", None)
    return sha256(json.dumps(document).encode())


def _key(job: str) -> str:
    """Return a job's name as valid text. A file's name need not be valid text, and SQLite accepts nothing else."""
    return job.encode("utf-8", "backslashreplace").decode()


class _Held(Exception):
    """Another program holds a lock on the file."""


@contextmanager
def _opened(path: Path, seconds: float) -> Iterator[sqlite3.Connection]:
    """Open a history file for one transaction, and create its tables if it is new.

    Raise `_Held` if it stays locked for `seconds`. A file that is damaged, or of a later format, is refused and left as
    it is.
    """
    try:
        with closing(sqlite3.connect(path, timeout=seconds)) as database:
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                cause = f"the history has format {version}, which was written by a later version of reportgen"
                raise refuse(path, None, cause, "Upgrade reportgen")
            if version == 0:
                database.executescript(_SCHEMA)
            with database:
                yield database
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
            raise _Held from None
        raise _unusable(path, error) from None


def _unusable(path: Path, why: object) -> InputError:
    fix = "Check the free disk space, and if the file is damaged, restore it or move it away to start a new history"
    return refuse(path, None, f"the history cannot be used ({why})", fix)


def _add(database: sqlite3.Connection, job: str, date: str, result: str, document: str, first_id: int = 1) -> int:
    """Add a result unless it is the job's last entry already, and return the entry's id."""
    last = database.execute(
        "SELECT id, sha256 FROM main.results WHERE job = ? ORDER BY id DESC LIMIT 1", [job]
    ).fetchone()
    if last and last[1] == result:
        return int(last[0])
    (id,) = database.execute("SELECT max(coalesce(max(id), 0) + 1, ?) FROM main.results", [first_id]).fetchone()
    database.execute("INSERT INTO main.results VALUES (?, ?, ?, ?, ?)", [id, job, date, result, document])
    return int(id)


def _mark(database: sqlite3.Connection, rows: Iterable[Sequence[Any]], ids: dict[int, int]) -> None:
    """Store how each job stood at a digest. `ids` maps the ids of entries that waited to their lasting ids."""
    renumbered = [(job, digest, ids.get(result, result), failed) for job, digest, result, failed in rows]
    database.executemany("INSERT OR REPLACE INTO main.digested VALUES (?, ?, ?, ?)", renumbered)


class History:
    """The stored results of the jobs in the output folder `out`, in a SQLite file.

    A job gets an entry whenever its JSON results change. While another program has locked that file, or it cannot be
    used, new entries wait in a second file (`waiting`), and a later write moves them in. Reads cover both files.
    `faults` says why the last write could not use the history, and a lock is not a fault.

    The history also keeps how each job stood at the last digest, the summary of a run that says what has changed.
    """

    def __init__(self, out: Path) -> None:
        self.path = out / FILE
        self.waiting = out / WAITING_FILE
        self.faults: list[Problem] = []
        """These say why the last write could not use the history. Another program's lock on it is not a fault."""

    @contextmanager
    def _insisting(self, path: Path, seconds: float = _SECONDS_TO_READ) -> Iterator[sqlite3.Connection]:
        """Open a file as `_opened` does, but raise an `InputError` if another program holds it."""
        try:
            with _opened(path, seconds) as database:
                yield database
        except _Held:
            raise refuse(
                path, None, "another program has locked the history", "Close that program, and run the build again"
            ) from None

    def _rows(self, query: str, *parameter_lists: Sequence[Any], seconds: float = _SECONDS_TO_READ) -> list[Any]:
        """Run a query with each list of parameters, and return the history's rows and then the waiting file's."""
        rows: list[Any] = []
        for path in filter(Path.exists, (self.path, self.waiting)):
            with self._insisting(path, seconds) as database:
                rows += [row for parameters in parameter_lists for row in database.execute(query, parameters)]
        return rows

    def _write(self, change: Callable[[sqlite3.Connection, dict[int, int]], object]) -> bool:
        """Move the waiting entries into the history, and call `change` in the same transaction.

        Return whether that worked. `change` receives the database, and the new id of each entry that was moved.
        """
        self.faults = []
        try:
            with _opened(self.path, _SECONDS_TO_WRITE) as database:
                if has_waiting := self._has_sound_waiting_file():
                    database.execute("ATTACH ? AS waiting", [str(self.waiting)])
                database.execute("BEGIN EXCLUSIVE")
                change(database, _move_in(database) if has_waiting else {})
        except _Held:
            return False
        except InputError as error:
            self.faults = error.problems
            return False
        if has_waiting:
            with suppress(OSError):  # It is empty by now.
                self.waiting.unlink()
        return True

    def _has_sound_waiting_file(self) -> bool:
        """Return whether there is a waiting file, and it is undamaged.

        It is checked by itself, or its damage would be blamed on the history and would keep entries out of the history.
        """
        if not self.waiting.exists():
            return False
        try:
            with _opened(self.waiting, _SECONDS_TO_WRITE) as database:
                if database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                    raise _unusable(self.waiting, "database disk image is malformed")  # As SQLite puts it.
        except InputError as error:
            self.faults = error.problems
        return not self.faults

    def catch_up(self) -> None:
        """Move any waiting entries into the history, if the history can be written now."""
        if self.waiting.exists():
            self._write(lambda database, ids: None)

    def delay(self) -> Problem | None:
        """Return a warning for the user if entries still wait to be moved into the history, and otherwise None.

        There is no such warning if the waiting file itself is damaged, because `faults` reports that.
        """
        if not self.waiting.exists() or any(fault.file == str(self.waiting) for fault in self.faults):
            return None
        why, fix = (
            ("this file cannot be updated", "Repair the file")
            if self.faults
            else ("another program has the history open", "Close that program")
        )
        cause = f"{why}, so the newest entries are kept in {WAITING_FILE}"
        return Problem(str(self.path), None, cause, f"{fix}, and the next build will move them into the history")

    def is_latest(self, results: dict[str, str], seconds: float = 1) -> dict[str, bool]:
        """Return, for each job in `results`, whether the hash given for it is that of its last entry.

        `results` maps a job's name to a hash from `result_hash`. Raise InputError if a file stays locked for `seconds`.
        """
        query = "SELECT job, sha256 FROM results WHERE job = ? ORDER BY id DESC LIMIT 1"
        last = dict(self._rows(query, *([_key(job)] for job in results), seconds=seconds)) if results else {}
        return {job: last.get(_key(job)) == result for job, result in results.items()}

    def record(self, job: str, results: bytes) -> str:
        """Add a job's results unless they equal its last entry, and return their hash.

        If the history cannot be written now, the entry goes to the waiting file.
        """
        result = result_hash(results)
        row = _key(job), today().isoformat(), result, json.dumps(json.loads(results), separators=(",", ":"))
        if self._write(lambda database, ids: _add(database, *row)):
            return result
        with suppress(InputError):
            if self.is_latest({job: result}, seconds=0)[job]:
                return result
        with self._insisting(self.waiting) as database:
            _add(database, *row, _FIRST_WAITING_ID)
        return result

    def recent(self, job: str, most: int, also: int | None) -> list[Entry]:
        """Return a job's last `most` entries, oldest first, together with the entry whose id is `also`.

        There may be more, because the history and the waiting file each give up to `most`.

        `also` keeps an older entry within reach, such as the one that the last digest showed. None adds no entry.
        """
        query = """SELECT id, date, document FROM results WHERE job = ?
                   AND (id = ? OR id IN (SELECT id FROM results WHERE job = ? ORDER BY id DESC LIMIT ?)) ORDER BY id"""
        rows = self._rows(query, [_key(job), also, _key(job), most])
        return [Entry(id, date, self._document(id, text)) for id, date, text in rows]

    def _document(self, id: int, text: str) -> Any:
        """Parse an entry's JSON, and refuse it if it is damaged. SQLite does not notice damage within a value."""
        try:
            return json.loads(text)
        except (ValueError, TypeError):
            raise _unusable(self.waiting if id >= _FIRST_WAITING_ID else self.path, "an entry is damaged") from None

    def digested(self) -> dict[str, Digested]:
        """Return how each job stood at the last digest that covered it, by the job's name."""
        rows = self._rows("SELECT job, digest, result, failed FROM digested", [])
        return {job: Digested(digest, result, bool(failed)) for job, digest, result, failed in rows}

    def mark(self, jobs: dict[str, Digested]) -> None:
        """Record how these jobs stand at a digest, in the waiting file if the history cannot be written now."""
        rows = [(_key(job), state.digest, state.result, state.failed) for job, state in jobs.items()]
        if not self._write(lambda database, ids: _mark(database, rows, ids)):
            with self._insisting(self.waiting) as database:
                _mark(database, rows, {})


def _move_in(database: sqlite3.Connection) -> dict[int, int]:
    """Move everything from the attached waiting file into the history, and return each entry's new id by its old id.

    One transaction spans both files, so a kill can neither lose an entry nor double it. The history may have been
    restored or begun again meanwhile, so a digest's mark on an entry that it lacks is dropped.
    """
    marks = database.execute(
        """SELECT job, digest, result, failed FROM waiting.digested AS mark WHERE result IS NULL OR result >= ?
           OR EXISTS (SELECT 1 FROM main.results WHERE id = mark.result AND job = mark.job)""",
        [_FIRST_WAITING_ID],
    ).fetchall()
    entries = database.execute("SELECT id, job, date, sha256, document FROM waiting.results ORDER BY id")
    ids = {id: _add(database, *row) for id, *row in entries}
    _mark(database, marks, ids)
    database.execute("DELETE FROM waiting.digested")
    database.execute("DELETE FROM waiting.results")
    return ids
