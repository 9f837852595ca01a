"""This module reads the files that a job names for its pages alone: its logo and its own sections."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.errors import InputError, Problem, collecting, refuse
from reportgen.inputs.decoding import decode
from reportgen.inputs.files import LARGEST_JOB, Files
from reportgen.job.model import Job
from reportgen.job.values import BadValue

if TYPE_CHECKING:  # Most jobs have no section, and need not wait for the Markdown parser and Pillow to load.
    from reportgen.authored.markdown import Piece


@dataclass(frozen=True)
class AuthoredSection:
    """One of the author's sections, as text and figures."""

    title: str
    pieces: "list[Piece]"


@dataclass(frozen=True)
class FrontMatter:
    """The logo as a `data:` URL, and the author's sections."""

    logo: str | None = None
    sections: tuple[AuthoredSection, ...] = ()


def read_front_matter(job: Job, files: Files) -> FrontMatter:
    """Return the job's logo and sections, read through `files`. All their faults are raised in one InputError."""
    problems = list[Problem]()
    logo = None
    sections = []
    if job.logo:
        with collecting(problems):
            logo = _logo(job, job.logo, files)
    for index in range(len(job.sections)):
        with collecting(problems):
            sections.append(_section(job, index, files))
    if problems:
        raise InputError(problems)
    return FrontMatter(logo, tuple(sections))


def _place(job: Job, key: str, name: str) -> tuple[Path, str]:
    """Return the folder that a file and its pictures must lie in, and the file's path within that folder.

    That is the job's folder. A file that the shared settings name is theirs, so it has its own folder instead.
    """
    path = job.folder / name
    return (path.parent, path.name) if job.is_shared(key) else (job.folder, name)


def _logo(job: Job, name: str, files: Files) -> str:
    from reportgen.authored.pictures import picture_url

    try:
        return picture_url(*_place(job, "logo", name), files)
    except BadValue as bad:
        raise InputError([job.problem(("logo",), f"`logo`: {bad.cause}", bad.fix)]) from None


def _section(job: Job, index: int, files: Files) -> AuthoredSection:
    """Return one of the job's sections. The paths of its pictures start at the folder of its file."""
    from reportgen.authored.markdown import BadLine, pieces_of
    from reportgen.authored.pictures import picture_url, read_inside

    section = job.sections[index]
    folder, name = _place(job, "sections", section.file) if section.file else (job.folder, "")

    def load(picture: str) -> str:
        return picture_url(folder, os.path.normpath(Path(name).parent / picture), files)

    try:
        text = section.text or decode(read_inside(folder, name, "file", files, LARGEST_JOB), folder / name).text
        return AuthoredSection(section.title, pieces_of(text, section.title, load))
    except BadValue as bad:
        if section.file and isinstance(bad, BadLine):
            raise refuse(folder / name, bad.line, bad.cause, bad.fix) from None
        key = ("sections", index, "file" if section.file else "text")
        raise InputError([job.problem(key, bad.cause, bad.fix)]) from None
