"""This module checks the author's pictures, and turns them into `data:` URLs that need no file."""

import base64
import contextlib
import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageFile, ImageOps

from reportgen.errors import InputError
from reportgen.inputs.files import MEGABYTE, Files
from reportgen.job.values import BadValue
from reportgen.text import quoted

LARGEST_PICTURE = 10 * MEGABYTE
MOST_PIXELS = 50_000_000
_LONGEST_SIDE = 2000
"""A larger picture is reduced to this many pixels, which is 280 dots per inch across the page."""
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP")
_SVG = re.compile(rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*|<!--.*?-->\s*|<!DOCTYPE[^>\[]*>\s*)*+<svg\b", re.DOTALL)
_REFERENCE = re.compile(
    rb"""(?:\bhref\s*=\s*["']|url\(\s*+["']?+|@import\s*+["']?+)\s*+(?!#|data:image/(?:png|jpeg))"""
)
_TO_REDUCE = "Save a smaller copy, because 2,000 pixels are enough for the width of a page"


def read_inside(folder: Path, name: str, what: str, files: Files, limit: int) -> bytes:
    """Return a file from this folder or below it, or raise `BadValue`. `what` is the noun for it, such as "picture"."""
    if not files.contains(folder, name):
        cause = f"the {what} {quoted(name, 100)} is outside the job's folder"
        raise BadValue(cause, "Copy it into that folder, because a report loads nothing from elsewhere")
    try:
        content = files.read(folder / name, limit)
    except InputError as error:
        problem = error.problems[0]
        fix = _TO_REDUCE if what == "picture" and "limit" in problem.cause else "Name another file"
        raise BadValue(f"the {what} {quoted(name, 100)} cannot be used, because {problem.cause}", fix) from None
    if content is None:
        raise BadValue(f"there is no {what} {quoted(folder / name, 200)}", "Check the path and the file's name")
    return content


def picture_url(folder: Path, name: str, files: Files) -> str:
    """Return the picture `name` in `folder` as a `data:` URL, or raise `BadValue` if it cannot be printed."""
    content = read_inside(folder, name, "picture", files, LARGEST_PICTURE)
    if _SVG.match(content):
        if _REFERENCE.search(content):
            raise BadValue(f"the picture {quoted(name, 100)} refers to another file or address", "Save it as PNG")
        kind = "svg+xml"
    else:
        content, kind = _for_printing(content, name)
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _for_printing(content: bytes, name: str) -> tuple[bytes, str]:
    """Return a raster picture upright, in RGB and at no more than printing size, with its format.

    It is always saved anew, which leaves behind what a camera records beside the picture, such as its location.
    """
    too_large = BadValue(f"the picture {quoted(name, 100)} has more than {MOST_PIXELS:,} pixels", _TO_REDUCE)
    try:
        with _strictly(), Image.open(io.BytesIO(content), formats=_FORMATS) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise too_large
            is_a_photograph = opened.format in ("JPEG", "MPO")
            picture = in_rgb(ImageOps.exif_transpose(opened))
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, EOFError):
        cause = f"{quoted(name, 100)} is damaged, or is not a picture in a supported format"
        raise BadValue(cause, "Save it as PNG, JPEG or SVG") from None
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    picture.info.clear()
    saved = io.BytesIO()
    picture.save(saved, "JPEG" if is_a_photograph else "PNG", quality=90)
    return saved.getvalue(), "jpeg" if is_a_photograph else "png"


@contextlib.contextmanager
def _strictly() -> Iterator[None]:
    """Make Pillow refuse a picture that is cut short, which it pads with grey once WeasyPrint has been imported."""
    earlier, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = earlier


def in_rgb(picture: Image.Image) -> Image.Image:
    """Return the picture in RGB, converted by its colour profile if it has a valid one. Transparency is kept."""
    mode = "RGBA" if picture.has_transparency_data else "RGB"
    if picture.mode.startswith("I"):  # Sixteen bits of grey would be clipped, and not scaled.
        picture = picture.point(lambda grey: grey / 257).convert("L")
    if profile := picture.info.get("icc_profile"):
        from PIL import ImageCms

        with contextlib.suppress(ImageCms.PyCMSError):
            rgb = ImageCms.profileToProfile(
                picture, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode=mode
            )
            return rgb or picture.convert(mode)
    return picture.convert(mode)
