"""This module writes files so that each is always either the whole old file or the whole new one."""

import contextlib
import errno
import os
import time
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from reportgen.errors import InputError, refuse
from reportgen.outputs.formats import FIGURES, TABLES, files_in
from reportgen.outputs.workbooks import is_someone_elses

_DRAFT = ".reportgen-draft-"
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)
"""These are the seconds between tries. Windows cannot replace a file that a viewer, indexer or scanner has open."""


def write_all(contents: Mapping[Path, bytes], folders: Collection[Path] = ()) -> None:
    """Write several files together, creating their folders, or raise an `InputError`.

    Nothing is replaced until every file has been written in full as a draft. If one file then cannot be replaced, the
    earlier versions of the others are put back. `folders` are folders of tables or of figures. They are created even if
    they stay empty, and once all is written, they lose the tables or figures that are not among the `contents`.
    """
    drafts = {path: path.with_name(f"{_DRAFT}{os.getpid()}-{number}") for number, path in enumerate(contents)}
    earlier = {path: draft.with_name(f"{draft.name}-earlier") for path, draft in drafts.items()}
    replaced: list[Path] = []
    path = None
    new = {path for path in contents if not os.path.lexists(path)}
    try:
        for path in folders:
            path.mkdir(parents=True, exist_ok=True)
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.is_dir():  # Found only at the renaming, it would leave the files of two different builds.
                raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
            with draft.open("wb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            with contextlib.suppress(OSError):  # There may be no earlier file, and some disks have no links.
                earlier[path].hardlink_to(path)
            _replace(draft, path)
            replaced.append(path)
        for path in {file for folder in folders for file in files_in(folder)} - contents.keys():
            path.unlink()
    except OSError as error:
        for done in replaced:
            with contextlib.suppress(OSError):
                if done in new:
                    done.unlink()
                else:
                    earlier[done].replace(done)
        raise cannot_write(path, error) from None
    finally:
        for draft in (*drafts.values(), *earlier.values()):
            with contextlib.suppress(OSError):
                draft.unlink()


def refuse_to_overwrite_data(paths: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Raise an `InputError` if writing these paths would destroy one of the `inputs`, or a workbook of the user's.

    Data are often in NAME.xlsx beside NAME.yaml, and that is also the name of the job's own workbook.
    """
    read = set(map(os.path.realpath, inputs))
    fix = "Write the output to another folder or under another name, or move this file"
    for path in paths:
        if os.path.realpath(path) in read:
            raise refuse(path, None, "the job reads this file, and its output would overwrite it", fix)
        if path.suffix.lower() == ".xlsx" and is_someone_elses(path):
            raise refuse(path, None, "this workbook was not written by reportgen, so it is not overwritten", fix)


def _replace(draft: Path, path: Path) -> None:
    """Rename a draft over `path`, and try again for a while if permission is denied."""
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(pause)
    draft.replace(path)


def cannot_write(path: Path | None, error: OSError) -> InputError:
    """Return the `InputError` for a file or folder that cannot be written, with the system's reason."""
    fix = "Check the folder's permissions and free space, and close any program that has the file open"
    return refuse(path, None, f"this path cannot be written ({error.strerror})", fix)


def clear_drafts(folder: Path) -> None:
    """Delete any drafts that an interrupted `write_all` left in this folder, or among its tables and figures."""
    for place in "", f"*.{TABLES}/", f"*.{FIGURES}/":
        for draft in folder.glob(f"{place}{_DRAFT}*"):
            draft.unlink(missing_ok=True)
