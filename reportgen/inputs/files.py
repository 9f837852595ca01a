"""A build reads all its inputs through this module, so that it knows exactly what a report depends on."""

import hashlib
import stat
from collections.abc import Mapping
from pathlib import Path

from reportgen.errors import refuse
from reportgen.inputs.database import run_query
from reportgen.inputs.database.outcome import DatabaseFault, QueryRow

MEGABYTE = 1_000_000
LARGEST_JOB = 1 * MEGABYTE
LARGEST_DATA = 500 * MEGABYTE


def sha256(content: bytes) -> str:
    """Return the SHA-256 hash of the content, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def _check_size(path: Path, size: int, limit: int) -> None:
    if size > limit:
        cause = f"the file is {size / MEGABYTE:,.1f} MB, and the limit is {limit // MEGABYTE} MB"
        raise refuse(path, None, cause, "Split the file, or combine identical rows and add a count column")


class Files:
    """A reader of files that keeps the hash of each in `seen`. A file that was looked for and not found has None.

    A build reads every input through one such object, so `seen` lists all the files on which its report depends.
    `query_seconds` limits the time of each database query, and None sets no limit.
    """

    def __init__(self, query_seconds: float | None = None) -> None:
        self.seen: dict[Path, str | None] = {}
        self.query_seconds = query_seconds
        self.rows: dict[tuple[str, str, Path], list[QueryRow]] = {}

    def query(self, database: str, query: str, folder: Path) -> list[QueryRow]:
        """Return a query's column names and then its rows, or raise `DatabaseFault`. Each query runs only once."""
        if (database, query, folder) not in self.rows:
            self.rows[database, query, folder] = run_query(database, query, folder, LARGEST_DATA, self.query_seconds)
        return self.rows[database, query, folder]

    def read(self, path: Path, limit: int = LARGEST_DATA) -> bytes | None:
        """Return a file's content, or None if there is no such file, and record that in `seen`.

        Refuse a file that cannot be read, or that has more than `limit` bytes.
        """
        content = self._load(path, limit)
        self.seen[path] = None if content is None else sha256(content)
        return content

    def read_inside(self, folder: Path, name: str) -> bytes | None:
        """Read the file `name` in `folder` as `read` does, but return None if `..` or a link leads outside."""
        return self.read(folder / name) if self.contains(folder, name) else None

    def is_folder(self, path: Path) -> bool:
        """Return whether the path is a folder. A path that cannot be examined is not."""
        try:
            return path.is_dir()
        except OSError:
            return False

    def note_folder(self, path: Path) -> bool:
        """Return whether the path is a folder, and record it in `seen` if it is not.

        Use this in place of `is_folder` where a folder that appears later would change the report.
        """
        if not (found := self.is_folder(path)):
            self.seen.setdefault(path, None)
        return found

    def contains(self, folder: Path, name: str) -> bool:
        """Return whether the path `name` stays inside `folder`, even after `..` and links are followed."""
        try:
            return (folder / name).resolve().is_relative_to(folder.resolve())
        except (OSError, RuntimeError, ValueError):
            return False

    def _load(self, path: Path, limit: int) -> bytes | None:
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                raise refuse(path, None, "this is not an ordinary file", "Name a file, not a folder or a device")
            _check_size(path, status.st_size, limit)
            return path.read_bytes()
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return None
        except OSError as error:
            raise refuse(
                path, None, f"the file cannot be read ({error.strerror})", "Check the file's name and permissions"
            ) from None


class FilesInMemory(Files):
    """A reader that has only the given files, whatever is on the disk."""

    def __init__(self, contents: Mapping[Path, bytes]) -> None:
        super().__init__()
        self.contents = contents

    def query(self, database: str, query: str, folder: Path) -> list[QueryRow]:
        """Refuse every query, because a job that is attached to a dossier may not use a database."""
        raise DatabaseFault(
            "database", "an attached job may not use a database", "Ask for an unmodified copy of the dossier"
        )

    def _load(self, path: Path, limit: int) -> bytes | None:
        content = self.contents.get(path)
        _check_size(path, len(content or b""), limit)
        return content
