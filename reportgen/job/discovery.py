"""This module finds the job files among the paths that a user names."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from reportgen.errors import Problem

SUFFIXES = (".yaml", ".yml")


def find_jobs(paths: Iterable[Path]) -> tuple[list[Path], list[Problem]]:
    """Return each job file once, in order, and the problems with paths that lead to no job.

    A folder stands for the jobs in it and below it, except for files and folders whose names start with `_` or `.`. A
    file whose name starts with `_` is no job even when it is named, so `reportgen build *.yaml` passes over shared
    settings too. That is a problem only if no job is left.
    """
    jobs: dict[str, Path] = {}
    problems = []
    shared = []
    for path in paths:
        named = list(_walk(path)) if os.path.isdir(path) else [path]  # noqa: PTH112 (it never raises)
        if not named:
            problems.append(
                Problem(
                    str(path),
                    None,
                    "the folder contains no job file",
                    "Add a job as NAME.yaml, which `reportgen init` can write for you",
                )
            )
        for job in named:
            if job.name.startswith("_"):
                shared.append(job)
            else:
                jobs.setdefault(os.path.abspath(job), job)  # noqa: PTH100 (a link is a job of its own)
    if not jobs:
        fix = "Name a job that uses this file through `extends`"
        problems += [
            Problem(str(path), None, "a file whose name starts with _ holds shared settings and is not a job", fix)
            for path in shared
        ]
    return list(jobs.values()), problems


def _walk(folder: Path) -> Iterable[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith(("_", ".")))
        for name in sorted(names):
            if name.lower().endswith(SUFFIXES) and not name.startswith(("_", ".")):
                yield Path(parent, name)


def names_one_job(paths: Sequence[Path]) -> bool:
    """Return whether the command line names a single job file, rather than several or a folder."""
    return len(paths) == 1 and not os.path.isdir(paths[0])  # noqa: PTH112
