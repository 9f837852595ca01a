"""This module records what a job's outputs were built from, so that a later run can tell whether they are stale."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from reportgen.batch.task import Task
from reportgen.inputs.clock import today
from reportgen.inputs.files import sha256
from reportgen.installation.layout import fingerprint
from reportgen.outputs.formats import files_in, folders, format_of
from reportgen.outputs.product import Product


class Hashes(dict[Path, str | None]):
    """A cache of files' hashes by path, since many jobs may read one large file. A missing file has None."""

    def __missing__(self, path: Path) -> str | None:
        self[path] = None
        try:
            if path.is_file():
                with path.open("rb") as file:
                    self[path] = hashlib.file_digest(file, "sha256").hexdigest()
            elif path.is_dir():
                self[path] = "folder"
        except (OSError, ValueError):
            self[path] = "unreadable"
        return self[path]


@dataclass(frozen=True)
class Record:
    """The hashes of the inputs and outputs of one job's last build, with its verdict and messages.

    Paths start at the job's folder, so a tree can be moved. A record is only a cache: without it, the job is built.

    `program` is the fingerprint of reportgen, and `job` the job file's name. `inputs` is keyed by path, and `outputs`
    as in a `Product`. `today` is the date of the build if the results depend on it. `result` is the hash of the results
    in the history. `rows` is the hash of any rows that were fetched beforehand, from a database or for one value of
    `for_each`. `decision` is the report's headline.
    """

    program: str
    job: str
    inputs: dict[str, str | None]
    today: str | None
    outputs: dict[str, str]
    result: str
    verdict: str | None
    notes: list[str]
    doubts: list[str]
    advice: list[str]
    rows: str | None
    decision: str = ""
    formats: Sequence[str] = ()

    @classmethod
    def of(cls, task: Task, product: Product, result: str) -> "Record":
        """Return the record of a build that has just finished. `result` is the hash of its results in the history."""
        folder = task.job.parent
        inputs = {
            str(path.relative_to(folder) if path.is_relative_to(folder) else path): digest
            for path, digest in product.inputs.items()
        }
        outputs = {output: sha256(content) for output, content in product.content.items()}
        date = product.today.isoformat() if product.today else None
        messages = product.notes, product.doubts, product.advice
        return cls(
            fingerprint(),
            task.job.name,
            inputs,
            date,
            outputs,
            result,
            product.verdict,
            *messages,
            task.rows,
            product.decision,
            task.formats,
        )

    @classmethod
    def load(cls, path: Path) -> "Record | None":
        """Return the record in this file, or None if the file is missing or damaged."""
        try:
            record = cls(**json.loads(path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None
        return record if isinstance(record.inputs, dict) and isinstance(record.outputs, dict) else None

    def to_bytes(self) -> bytes:
        """Return the record as the JSON that `load` reads."""
        return json.dumps(asdict(self)).encode()

    def is_current(self, task: Task, out: Path, hashes: Hashes) -> bool:
        """Return whether the task's outputs in the folder `out` need no rebuilding.

        The program, the job, its inputs and the outputs must all be unchanged, and so must the date if the results
        depend on it.
        """
        return (
            (self.program, self.job, self.rows) == (fingerprint(), task.job.name, task.rows)
            and self.today in (None, today().isoformat())
            and all(hashes[task.job.parent / name] == digest for name, digest in self.inputs.items())
            and set(task.formats) <= set(self.formats)
            and all(hashes[path] == digest for path, digest in self.files(task, out).items())
            and all(self._has_no_stray_file(folder, task) for folder in folders(out, task.name, task.formats))
        )

    def files(self, task: Task, out: Path) -> dict[Path, str]:
        """Return the hash of each file that was built in one of the task's formats, by its path in the folder `out`."""
        return {
            out / f"{task.name}.{output}": digest
            for output, digest in self.outputs.items()
            if format_of(output) in task.formats
        }

    def _has_no_stray_file(self, folder: Path, task: Task) -> bool:
        """Return whether a folder of tables or of figures exists, and holds none that this build did not write."""
        built = {folder.parent / f"{task.name}.{output}" for output in self.outputs}
        return folder.is_dir() and files_in(folder) <= built
