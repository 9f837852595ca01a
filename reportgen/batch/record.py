"""What a job's outputs were built from, so that a later run can tell by content whether they are still right."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from reportgen.batch.task import Task
from reportgen.inputs.clock import today
from reportgen.inputs.files import sha256
from reportgen.installation.layout import fingerprint
from reportgen.outputs.product import Product


class Hashes(dict[Path, str | None]):
    """Files' hashes, each worked out once: many jobs may read one fleet's file. None where there is no file."""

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
    """Paths start at the job's folder, so a tree can be moved. A record is only a cache: without it, the job is
    built."""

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

    @classmethod
    def of(cls, task: Task, product: Product, result: str) -> "Record":
        folder = task.job.parent
        inputs = {
            str(path.relative_to(folder) if path.is_relative_to(folder) else path): digest
            for path, digest in product.inputs.items()
        }
        outputs = {kind: sha256(content) for kind, content in product.content.items()}
        date = product.today.isoformat() if product.today else None
        messages = product.notes, product.doubts, product.advice
        return cls(fingerprint(), task.job.name, inputs, date, outputs, result, product.verdict, *messages, task.rows)

    @classmethod
    def load(cls, path: Path) -> "Record | None":
        try:
            record = cls(**json.loads(path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None
        return record if isinstance(record.inputs, dict) and isinstance(record.outputs, dict) else None

    def to_bytes(self) -> bytes:
        return json.dumps(asdict(self)).encode()

    def is_current(self, task: Task, out: Path, hashes: Hashes) -> bool:
        return (
            (self.program, self.job, self.rows) == (fingerprint(), task.job.name, task.rows)
            and self.today in (None, today().isoformat())
            and all(hashes[task.job.parent / name] == digest for name, digest in self.inputs.items())
            and all(
                hashes[out / f"{task.name}.{kind}"] == self.outputs.get(kind, "never built") for kind in task.formats
            )
        )
