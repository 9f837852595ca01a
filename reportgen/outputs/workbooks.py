"""This module saves Excel workbooks so that every build gives the same bytes, and recognises those of reportgen."""

import io
import zipfile
import zlib
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from openpyxl import Workbook

_PROPERTIES = "docProps/core.xml"
_OPENING = b'<coreProperties xmlns="http://schemas.openxmlformats.org/package/2006/metadata/core-properties"'
NO_AUTHOR = _OPENING + b"/>"
BY_REPORTGEN = _OPENING + b'><creator xmlns="http://purl.org/dc/elements/1.1/">reportgen</creator></coreProperties>'


def without_dates(book: "Workbook", properties: bytes, compression: int = zipfile.ZIP_STORED) -> bytes:
    """Return a workbook as the bytes of an xlsx file, with these document `properties` and no date of writing."""
    dated = io.BytesIO()
    timeless = io.BytesIO()
    book.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(timeless, "w") as copy:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, wherever it is made, so that the bytes are the same.
            copy.writestr(entry, properties if name == _PROPERTIES else source.read(name), compression)
    return timeless.getvalue()


def is_someone_elses(path: Path) -> bool:
    """Return whether this file is a workbook that reportgen did not write. A missing or damaged file is not."""
    try:
        with zipfile.ZipFile(path) as book:
            return _PROPERTIES not in book.namelist() or b">reportgen<" not in book.read(_PROPERTIES)
    except (OSError, zipfile.BadZipFile, zlib.error):
        return False
