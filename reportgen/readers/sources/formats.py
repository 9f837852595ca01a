"""This module tells the kind of a file by its content, and never by its name."""

import gzip
import io
import re
import zlib

from reportgen.errors import refuse
from reportgen.inputs.files import LARGEST_DATA, MEGABYTE

ZIP, OLE, _GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"

_SAVE = "Open it in a spreadsheet program, and save it as xlsx or CSV"
_UNPACK = "Unpack it, or compress it with gzip"
_EXPORT = "Export the table as CSV"
_OTHER_BYTES = {
    rb"%PDF-": ("a PDF", _EXPORT),
    rb"PAR1": ("a Parquet file", _EXPORT),
    rb"ARROW1": ("an Arrow file", _EXPORT),
    rb"SQLite format 3": ("an SQLite database", "Name it under `database`, with a `query`"),
    rb"\x00\x01\x00\x00Standard (Jet|ACE)": ("an Access database", _EXPORT),
    rb"\x89PNG|\xff\xd8\xff": ("a picture", _EXPORT),
    rb"BZh\d1AY": ("compressed with bzip2", _UNPACK),
    rb"\xfd7zXZ": ("compressed with xz", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("compressed with Zstandard", _UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a": ("an archive", _UNPACK),
    rb"(?s).{257}ustar": ("a tar archive", _UNPACK),
}
_OTHER_TEXT = {
    r"<.*urn:schemas-microsoft-com:office:spreadsheet": ("an XML spreadsheet of Excel 2003", _SAVE),
    r"<(.*<)?(!doctype html|html|body|table)[\s>]|mime-version:": ("an HTML page", _SAVE),
    r"<\?xml": ("XML", _EXPORT),
    r"\{\\rtf": ("an RTF document", _EXPORT),
    r'(\[\s*)?\{\s*"[^"]*"\s*:': ("JSON", _EXPORT),
    r"version https://git-lfs": ("a Git LFS pointer rather than the data", "Fetch the data with `git lfs pull`"),
}


def is_workbook(content: bytes) -> bool:
    """Return whether the content starts as a workbook does: as a zip archive (xlsx, ods) or an OLE file (xls)."""
    return content.startswith((ZIP, OLE))


def unpacked(content: bytes, file: str) -> bytes:
    """Return the content, decompressed if it is gzip.

    Refuse content that is damaged or too large, and name any binary format that cannot be read, such as PDF.
    """
    if content.startswith(_GZIP):
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(content)) as packed:
                content = packed.read(LARGEST_DATA + 1)
        except (OSError, EOFError, zlib.error):
            raise refuse(file, None, "this gzip file is damaged or incomplete", "Copy it again") from None
        if len(content) > LARGEST_DATA:
            cause = f"the unpacked file exceeds the limit of {LARGEST_DATA // MEGABYTE} MB"
            raise refuse(file, None, cause, "Split the file, or combine identical rows and add a count column")
    for mark, (kind, fix) in _OTHER_BYTES.items():
        if re.match(mark, content):
            raise refuse(file, None, f"this is {kind}, which cannot be read as a data file", fix)
    return content


def refuse_markup(text: str, file: str) -> None:
    """Refuse text that is not a table, such as HTML, XML or JSON, and say how to convert it."""
    for mark, (kind, fix) in _OTHER_TEXT.items():
        if re.match(mark, text[:4000].lstrip(), re.IGNORECASE | re.DOTALL):
            raise refuse(file, 1, f"this is {kind}, which cannot be read as a data file", fix)
