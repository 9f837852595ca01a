"""What PDF/A asks of a dossier, and WeasyPrint leaves undone."""

import contextlib
import io
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from PIL import Image, ImageOps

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
    """A PDF's tree of names must be sorted, by their bytes."""
    return sorted(attachments.items(), key=lambda attachment: attachment[0].encode())


def without_cmyk(content: bytes) -> bytes:
    """A CMYK JPEG as an RGB one, since the file declares sRGB. Anything else comes back as it is."""
    if not content.startswith(b"\xff\xd8"):
        return content
    with Image.open(io.BytesIO(content)) as picture:
        if picture.mode != "CMYK":
            return content
        converted = io.BytesIO()
        _in_rgb(ImageOps.exif_transpose(picture)).save(converted, "JPEG", quality=95, subsampling=0, icc_profile=None)
    return converted.getvalue()


def _in_rgb(picture: Image.Image) -> Image.Image:
    """By its own colour profile, where it has a sound one."""
    if profile := picture.info.get("icc_profile"):
        from PIL import ImageCms

        with contextlib.suppress(ImageCms.PyCMSError):
            rgb = ImageCms.profileToProfile(
                picture, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
            )
            return rgb or picture.convert("RGB")
    return picture.convert("RGB")


def finish(document: Any, pdf: Any) -> None:
    """WeasyPrint's `finisher`. No picture may ask to be smoothed, and each attachment is listed once."""
    pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])
    for own in pdf.objects:
        if "Interpolate" in getattr(own, "extra", ()):
            own.extra["Interpolate"] = "false"
        if isinstance(own, dict) and own.get("Type") == "/Filespec":
            kind = _MEDIA_TYPES.get(PurePath(own["UF"].string).suffix.lower(), "application/octet-stream")
            pdf.objects[int(own["EF"]["F"].split()[0])].extra["Subtype"] = "/" + kind.replace("/", "#2f")
