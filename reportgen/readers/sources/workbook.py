"""This module opens a workbook of any kind. Each kind's library is loaded only when it is needed."""

import contextlib
import io
import zipfile
from collections.abc import Hashable, Iterator
from contextvars import ContextVar

from reportgen.compat.reading import is_literal, is_uncorrected
from reportgen.errors import refuse
from reportgen.inputs.files import LARGEST_DATA, MEGABYTE
from reportgen.readers.sources.formats import OLE
from reportgen.readers.sources.sheet import Sheet, guarded

_SAVE = "Save it as xlsx or CSV"
_OTHER_ARCHIVES = {
    "xl/workbook.bin": ("a binary workbook (xlsb)", _SAVE),
    "Index/Document.iwa": ("a Numbers document", _SAVE),
    "word/document.xml": (
        "a Word document",
        "Paste its table into a spreadsheet program, and save the table as xlsx or CSV",
    ),
}
_LAST_OPENED = ContextVar[dict[Hashable, list[Sheet]] | None]("last_opened", default=None)


@contextlib.contextmanager
def reusing_workbooks() -> Iterator[None]:
    """Keep the workbook that was opened last, until the outermost such block ends, so that it is not opened again."""
    kept = _LAST_OPENED.get()
    token = _LAST_OPENED.set({} if kept is None else kept)
    try:
        yield
    finally:
        _LAST_OPENED.reset(token)


def open_workbook(content: bytes, file: str) -> list[Sheet]:
    """Return all sheets of an xls, xlsx or ods workbook, including the hidden ones. Refuse any other archive."""
    kept = _LAST_OPENED.get()
    if kept is None:
        return _open(content, file)
    key = content, file, is_literal(), is_uncorrected()
    if key not in kept:
        kept.clear()
        kept[key] = _open(content, file)
    return kept[key]


def _open(content: bytes, file: str) -> list[Sheet]:
    with guarded(file):
        if content.startswith(OLE):
            from reportgen.readers.sources.xls import open_xls

            return open_xls(content, file)
        names = _names_of_parts(content, file)
        for name in names & _OTHER_ARCHIVES.keys():
            raise refuse(file, None, f"this is {_OTHER_ARCHIVES[name][0]}", _OTHER_ARCHIVES[name][1])
        if "[Content_Types].xml" in names:
            from reportgen.readers.sources.xlsx import open_xlsx

            return open_xlsx(content, file)
        if "content.xml" in names:
            from reportgen.readers.sources.ods import open_ods

            return open_ods(content, file)
    raise refuse(
        file,
        None,
        "this is a zip archive, not a workbook",
        "Unpack the archive, and name the data file that it contains",
    )


def _names_of_parts(content: bytes, file: str) -> set[str]:
    """Return the names of the files in a zip archive, or refuse the archive if it is too large when unpacked.

    The size comes from the archive's own index. That is safe, because zipfile will not read past the size given there.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > LARGEST_DATA:
            cause = f"the unpacked workbook exceeds the limit of {LARGEST_DATA // MEGABYTE} MB"
            raise refuse(file, None, cause, "Save the sheet that holds the data as CSV")
        return set(archive.namelist())
