"""The colours, lines and type that all figures share. Sizes are in points."""

import contextlib
import threading
from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np

Data = dict[str, Any]
"""A part of the results, as the templates get it."""

INK = "#1a1a1a"
ACCENT = "#1b4a78"
TINT = "#d9e4f0"
GREY = "#6b6b6b"
GRID = "#dcdcdc"
RED = "#b3261e"

SOLID = "solid"
DASHED = (0, (5, 2))
DOTTED = (0, (1, 1.6))
LINE_STYLES: tuple[Any, ...] = (
    SOLID,
    DASHED,
    (0, (1, 1.5)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (2.5, 1.5)),
    (0, (9, 2)),
    (0, (4, 1.2, 1, 1.2, 1, 1.2)),
)
"""Line styles that can be told apart on a page printed in black and white."""

TYPEFACES = ("STIXGeneral", "DejaVu Sans")
LAST_RESORT = "Last Resort High-Efficiency"
COLUMN_WIDTH = 245.0
TEXT_SIZE = 8.0
AXIS_LABEL_SIZE = 8.5
GRID_WIDTH = 0.4

_REPORT_SETTINGS: dict[Any, Any] = {
    # Naming the Last Resort font stops matplotlib's warning about a missing glyph. In an SVG the text stays text, so
    # WeasyPrint or the browser finds a font for it.
    "font.family": [*TYPEFACES, LAST_RESORT],
    "font.size": TEXT_SIZE,
    "text.color": INK,
    "text.parse_math": False,  # Users' names may hold dollar signs.
    "figure.dpi": 200,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.5,
    "axes.labelcolor": INK,
    "axes.labelsize": AXIS_LABEL_SIZE,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": GRID,
    "grid.linewidth": GRID_WIDTH,
    "lines.color": ACCENT,
    "lines.linewidth": 1.1,
    "lines.solid_capstyle": "butt",
    "xtick.color": GREY,
    "xtick.labelcolor": INK,
    "xtick.major.pad": 2,
    "xtick.major.size": 2,
    "xtick.major.width": 0.5,
    "ytick.color": GREY,
    "ytick.labelcolor": INK,
    "ytick.major.pad": 2,
    "ytick.major.size": 2,
    "ytick.major.width": 0.5,
    "legend.frameon": False,
    "legend.borderaxespad": 0,
    "legend.borderpad": 0,
    "legend.columnspacing": 1,
    "legend.handletextpad": 0.5,
}
_DEFAULTS = {name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"}
_SETTINGS_LOCK = threading.RLock()


@contextlib.contextmanager
def report_style() -> Iterator[None]:
    """Replace the user's matplotlib settings with the report's, and put them back afterwards.

    The settings belong to the whole process, so threads take turns. numpy's warnings are off, because curves may hold
    zeros and infinities, which are drawn as gaps.
    """
    with _SETTINGS_LOCK, matplotlib.rc_context(_DEFAULTS | _REPORT_SETTINGS), np.errstate(all="ignore"):
        yield
