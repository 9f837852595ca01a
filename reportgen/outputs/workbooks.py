"""This module tells the workbooks that reportgen wrote from those of its users."""

import zipfile
import zlib
from pathlib import Path

AUTHOR = "reportgen"
_PROPERTIES = "docProps/core.xml"


def is_someone_elses(path: Path) -> bool:
    """Return whether this file is a workbook whose author is not reportgen. A missing or damaged file is not."""
    try:
        with zipfile.ZipFile(path) as book:
            return _PROPERTIES not in book.namelist() or f">{AUTHOR}<".encode() not in book.read(_PROPERTIES)
    except (OSError, zipfile.BadZipFile, zlib.error):
        return False
