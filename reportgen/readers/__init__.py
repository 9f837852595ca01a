"""Files to LifeData."""

import csv
import math
from dataclasses import dataclass

from reportgen.decoding import decode
from reportgen.errors import InputError, Problem, quoted, refuse
from reportgen.files import Files
from reportgen.job.model import Job
from reportgen.stats.lifedata import LifeData


@dataclass(frozen=True)
class Source:
    file: str | None = None
    sha256: str | None = None


@dataclass(frozen=True)
class Loaded:
    """A data set as it was read. A given model has no lives."""

    lives: LifeData | None
    source: Source


def read_dataset(job: Job, index: int, files: Files) -> Loaded:
    spec = job.datasets[index]
    if spec.file is None:
        return Loaded(None if spec.weibull else LifeData(spec.failures or (), spec.suspensions or ()), Source())
    path = job.folder / spec.file
    content = files.read(path)
    if content is None:
        fix = "Check its name; a path starts at the job file's folder"
        raise InputError([job.problem(("datasets", index, "file"), f"there is no file {quoted(path, 200)}", fix)])
    rows, problems = [], []
    for line, row in enumerate(csv.DictReader(decode(content, path).text.splitlines()), start=2):
        try:
            time, failed = float(row["time"]), {"failed": True, "suspended": False}[row.get("status", "failed")]
            rows.append((time, time if failed else math.inf, float(row.get("count", 1))))
        except (KeyError, TypeError, ValueError):
            problems.append(Problem(str(path), line, "this is not a row of time, status and count", "Correct it"))
    if problems or not rows:
        raise InputError(problems) if problems else refuse(path, 1, "the file holds no lives", "Add them")
    start, end, count = zip(*rows, strict=True)
    return Loaded(LifeData.from_rows(start, end, count), Source(spec.file, files.seen[path]))
