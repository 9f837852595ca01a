"""What a job produces, and writing it so that each file is always either the whole old one or the whole new one."""

import contextlib
import datetime
import errno
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from reportgen.errors import InputError, refuse

FORMATS = ("pdf", "json", "html")

_DRAFT = ".reportgen-draft-"


@dataclass
class Product:
    """`inputs` has the hash of each file that was read, and `today` is set where the results depend on the day."""

    results: bytes
    verdict: str | None
    inputs: dict[Path, str | None]
    today: datetime.date | None
    content: dict[str, bytes] = field(default_factory=dict)
    """By format."""
    notes: list[str] = field(default_factory=list)
    """What the user should be told about the documents."""
    doubts: list[str] = field(default_factory=list)
    """What in the data was read one way and could have been meant another."""


def check_formats(formats: Collection[str]) -> tuple[str, ...]:
    """From a list, or from text such as "pdf,json"."""
    names = {name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)}
    if not names or not names <= set(FORMATS):
        raise ValueError(f"choose from {', '.join(FORMATS)}, with commas between them")
    return tuple(name for name in FORMATS if name in names)


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Nothing is replaced until every file has been written in full."""
    drafts = {path: path.with_name(f"{_DRAFT}{os.getpid()}-{number}") for number, path in enumerate(contents)}
    path = None
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.is_dir():  # Found only at the renaming, it would leave the files of two different builds.
                raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
            with draft.open("wb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def cannot_write(path: Path | None, error: OSError) -> InputError:
    return refuse(path, None, f"it cannot be written ({error.strerror})", "Check the folder's rights and free space")


def clear_drafts(folder: Path) -> None:
    for draft in folder.glob(f"{_DRAFT}*"):
        draft.unlink(missing_ok=True)
