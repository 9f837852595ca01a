"""The history: every changed result of every job, in a SQLite file in the output folder."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.errors import refuse
from reportgen.inputs.clock import today
from reportgen.inputs.files import sha256

FORMAT = 1
FILE = "history.sqlite"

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
    id: int
    date: str
    document: dict[str, Any]


@dataclass(frozen=True)
class Digested:
    """How a job stood at the last digest that covered it."""

    digest: int
    result: int | None
    failed: bool


def result_hash(results: bytes) -> str:
    """The same for two results that differ only in the report's date, or in the version and revision that made them."""
    document = json.loads(results) | {"date": None, "version": None}
    document.pop("methods", None)
    return sha256(json.dumps(document).encode())


def _key(job: str) -> str:
    """A file's name need not be valid text, and SQLite takes only that."""
    return job.encode("utf-8", "backslashreplace").decode()


class History:
    def __init__(self, out: Path) -> None:
        self.path = out / FILE

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        """One transaction. A file that is damaged, or of a later format, is left as it is."""
        try:
            with closing(sqlite3.connect(self.path, timeout=60)) as database:
                (version,) = database.execute("PRAGMA user_version").fetchone()
                if version > FORMAT:
                    raise refuse(
                        self.path,
                        None,
                        f"the history has format {version}, which a later reportgen wrote",
                        "Upgrade reportgen",
                    )
                if version == 0:
                    database.executescript(_SCHEMA)
                with database:
                    yield database
        except sqlite3.Error as error:
            fix = "Check the free space. If the file is damaged, restore it, or move it away to start a new one"
            raise refuse(self.path, None, f"the history cannot be used ({error})", fix) from None

    def is_latest(self, results: dict[str, str]) -> dict[str, bool]:
        """For each job, whether this hash is that of its last entry."""
        if not (results and self.path.exists()):
            return dict.fromkeys(results, False)
        with self._open() as database:
            return {job: self._last_hash(database, job) == result for job, result in results.items()}

    @staticmethod
    def _last_hash(database: sqlite3.Connection, job: str) -> str | None:
        row = database.execute(
            "SELECT sha256 FROM results WHERE job = ? ORDER BY id DESC LIMIT 1", [_key(job)]
        ).fetchone()
        return row[0] if row else None

    def record(self, job: str, results: bytes) -> str:
        """Adds the results unless they are the job's last. Returns their hash."""
        result = result_hash(results)
        with self._open() as database:
            if self._last_hash(database, job) != result:
                row = [_key(job), today().isoformat(), result, json.dumps(json.loads(results), separators=(",", ":"))]
                database.execute("INSERT INTO results (job, date, sha256, document) VALUES (?, ?, ?, ?)", row)
        return result

    def recent(self, job: str, most: int, also: int | None) -> list[Entry]:
        """A job's last entries, oldest first, and the one whose id is `also`."""
        query = """SELECT id, date, document FROM results
                   WHERE id = ? OR id IN (SELECT id FROM results WHERE job = ? ORDER BY id DESC LIMIT ?) ORDER BY id"""
        with self._open() as database:
            return [
                Entry(id, date, json.loads(text)) for id, date, text in database.execute(query, [also, _key(job), most])
            ]

    def digested(self) -> dict[str, Digested]:
        with self._open() as database:
            rows = database.execute("SELECT job, digest, result, failed FROM digested")
            return {job: Digested(digest, result, bool(failed)) for job, digest, result, failed in rows}

    def mark(self, jobs: dict[str, Digested]) -> None:
        with self._open() as database:
            rows = [(_key(job), state.digest, state.result, state.failed) for job, state in jobs.items()]
            database.executemany("INSERT OR REPLACE INTO digested VALUES (?, ?, ?, ?)", rows)
