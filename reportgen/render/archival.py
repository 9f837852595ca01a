"""What PDF/A asks of a dossier, and WeasyPrint leaves undone."""

import io
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from PIL import Image, ImageOps

from reportgen.authored.pictures import in_rgb

# Not the machine's table, or the same dossier would have different bytes on different machines.
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".json": "application/json",
    ".ods": "application/vnd.oasis.opendocument.spreadsheet",
    ".tsv": "text/tab-separated-values",
    ".txt": "text/plain",
    ".xls": "application/vnd.ms-excel",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".yaml": "application/yaml",
}


def in_name_order(attachments: Mapping[str, bytes]) -> list[tuple[str, bytes]]:
    """Return the attachments sorted by the bytes of their names, as a PDF's name tree requires."""
    return sorted(attachments.items(), key=lambda attachment: attachment[0].encode())


def without_cmyk(content: bytes) -> bytes:
    """Return a CMYK JPEG converted to RGB, because the PDF declares sRGB. Any other content is returned unchanged."""
    if not content.startswith(b"\xff\xd8"):
        return content
    with Image.open(io.BytesIO(content)) as picture:
        if picture.mode != "CMYK":
            return content
        converted = io.BytesIO()
        in_rgb(ImageOps.exif_transpose(picture)).save(converted, "JPEG", quality=95, subsampling=0, icc_profile=None)
    return converted.getvalue()


def finish(document: Any, pdf: Any) -> None:
    """Correct the PDF so that it conforms to PDF/A. WeasyPrint calls this function as its `finisher`.

    No picture may ask to be smoothed. Each attachment is listed once, and gets the same media type on every machine.

    `pdf` is the pydyf document, which is changed in place. `document` is unused.
    """
    pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])
    for item in pdf.objects:
        if "Interpolate" in getattr(item, "extra", ()):
            item.extra["Interpolate"] = "false"
        if isinstance(item, dict) and item.get("Type") == "/Filespec":
            kind = _MEDIA_TYPES.get(PurePath(item["UF"].string).suffix.lower(), "application/octet-stream")
            stream_number = int(item["EF"]["F"].split()[0])
            pdf.objects[stream_number].extra["Subtype"] = "/" + kind.replace("/", "#2f")
