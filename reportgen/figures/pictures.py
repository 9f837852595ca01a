"""This module saves a figure as a picture that stands alone, such as on a slide."""

import contextlib
import io
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from reportgen.figures.style import LAST_RESORT, TYPEFACES, report_style

SLIDE_DPI = 480
"""At this resolution a figure of one column's width has about 1,700 pixels across, which is sharp on a slide."""
_NOTEBOOK_DPI = 170
_MARGIN_INCHES = 0.08


class ReportFigure(Figure):
    """A matplotlib figure that a notebook displays even if pyplot has not been imported."""

    def _repr_png_(self) -> bytes:
        return to_png(self, _NOTEBOOK_DPI)


def with_margin(figure: Figure) -> Bbox:
    """Return the area to save, in inches. It includes a margin, because a figure's labels reach its edges."""
    return Bbox.from_bounds(0, 0, *figure.get_size_inches()).padded(_MARGIN_INCHES)


def to_png(figure: Figure, dpi: int = SLIDE_DPI) -> bytes:
    """Return a figure as a PNG file with a white background."""
    saved = io.BytesIO()
    with report_style():
        figure.savefig(saved, format="png", dpi=dpi, metadata={"Software": None}, bbox_inches=with_margin(figure))
    return saved.getvalue()


def add_fonts(figure: Figure) -> str:
    """Give a figure's text a font of this machine for each letter that the built-in fonts lack.

    Return the letters that no font has, which a PNG file shows as boxes.
    """
    missing = ""
    for text in figure.findobj(Text):
        families = {letter: _family_with(letter) for letter in text.get_text() if not letter.isascii()}
        missing += "".join(letter for letter, family in families.items() if family is None)
        if added := [family for family in families.values() if family and family not in TYPEFACES]:
            text.set_fontfamily([*TYPEFACES, *dict.fromkeys(added), LAST_RESORT])
    return missing


@cache
def _family_with(letter: str) -> str | None:
    """Return the first font family that has this letter, with the built-in ones first, or None if there is none."""
    upright = (font for font in font_manager.fontManager.ttflist if (font.style, font.weight) == ("normal", 400))
    for font in sorted(upright, key=lambda font: (font.name not in TYPEFACES, font.name)):
        with contextlib.suppress(OSError, RuntimeError):  # A font may have been removed since it was listed.
            if font.name != LAST_RESORT and font_manager.get_font(font.fname).get_char_index(ord(letter)):
                return str(font.name)
    return None
