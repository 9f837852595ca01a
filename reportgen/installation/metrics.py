"""The width of text in the report's typeface."""

import re
from functools import cache

from reportgen.installation.fonts import FACES, folder
from reportgen.text.numbers import POWER, from_superscript

EXPONENT_SCALE = 0.72
"""The size of an exponent's digits, as a fraction of the text's size."""


def split_exponents(text: str) -> list[tuple[str, bool]]:
    """Return the text in runs, each with whether it is the exponent of a power of ten. Exponents get plain digits."""
    runs = re.split(f"({POWER.pattern})", text)
    return [(from_superscript(run), True) if index % 2 else (run, False) for index, run in enumerate(runs) if run]


def text_width(text: str, size: float) -> float:
    """Return the width of one line of text in the regular face, in the unit of its `size`.

    A letter that the typeface lacks counts as one em.
    """
    ems = 0.0
    for run, is_exponent in split_exponents(text):
        ems += sum(_advances().get(ord(letter), 1.0) for letter in run) * (EXPONENT_SCALE if is_exponent else 1)
    return size * ems


@cache
def _advances() -> dict[int, float]:
    """Return the width in ems of each character in the regular face, by its code point."""
    from fontTools.ttLib import TTFont

    with TTFont(folder() / FACES[0][3], lazy=True) as font:
        metrics = font["hmtx"].metrics
        em = font["head"].unitsPerEm
        return {code: metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}
