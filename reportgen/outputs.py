"""What a job produces, and writing it so that each file is always either the whole old one or the whole new one."""

import contextlib
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from reportgen.errors import refuse

FORMATS = ("pdf", "json", "html")
DEFAULT_FORMATS = ("pdf", "json")


@dataclass
class Documents:
    """Content by format, and what the user should be told about it."""

    content: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def check_formats(formats: Collection[str]) -> tuple[str, ...]:
    """From a list, or from text such as "pdf,json"."""
    names = {name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)}
    if not names or not names <= set(FORMATS):
        raise ValueError(f"choose from {', '.join(FORMATS)}, with commas between them")
    return tuple(name for name in FORMATS if name in names)


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Nothing is replaced until every file has been written in full."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in contents}
    path = None
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        fix = "Check the folder's rights and free space"
        raise refuse(path, None, f"the file cannot be written ({error.strerror})", fix) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
