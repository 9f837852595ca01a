"""What all figures share: their size, type and colours, their axes, and their way into a page."""

import base64
import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedFormatter, FixedLocator

from reportgen.formatting import SUPERSCRIPTS, number, round_numbers, round_numbers_by_ratio

Data = dict[str, Any]
"""A part of the results, as the templates get it."""

ACCENT, TINT, INK, GREY, GRID = "#1b4a78", "#d9e4f0", "#1a1a1a", "#6b6b6b", "#dcdcdc"
DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 2)),
    (0, (1, 1.5)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (2.5, 1.5)),
    (0, (9, 2)),
    (0, (4, 1.2, 1, 1.2, 1, 1.2)),
)
WIDTH = 3.4

_STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 8.5,
    "mathtext.fontset": "stix",
    "axes.linewidth": 0.5,
    "axes.edgecolor": GREY,
    "axes.labelpad": 3,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.1,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.borderaxespad": 0.3,
    "legend.labelspacing": 0.25,
    "legend.handletextpad": 0.5,
    "svg.fonttype": "path",
    "svg.hashsalt": "reportgen",
} | {
    f"{axis}tick.{key}": value
    for axis in "xy"
    for key, value in {
        "labelsize": 8,
        "major.size": 2,
        "major.width": 0.5,
        "major.pad": 2,
        "color": GREY,
        "labelcolor": INK,
    }.items()
}
_LOWERED = str.maketrans(SUPERSCRIPTS, "0123456789-")


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save inside this, and a user's matplotlibrc changes nothing. The PDF stage reports missing glyphs."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_axes(height: float, width: float = WIDTH, top: float = 0.06, bottom: float = 0.36) -> Axes:
    """A figure with one plot. Sizes are in inches; `data_url` sets the left margin."""
    figure = Figure(figsize=(width, height))
    figure.patch.set_visible(False)
    axes = figure.add_axes((0.1, bottom / height, 0.8, (height - bottom - top) / height))
    axes.patch.set_visible(False)
    return axes


def data_url(axes: Axes) -> str:
    """The figure as SVG, with margins just wide enough for its tick labels."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    width, box = figure.get_figwidth(), axes.get_position()
    left, right = (max(map(_width, axis.major.formatter.seq), default=0) for axis in (axes.yaxis, axes.xaxis))  # type: ignore[union-attr]
    left, right = left + 0.27, max(right / 2, 0.04)
    axes.set_position((left / width, box.y0, 1 - (left + right) / width, box.height))
    axes.yaxis.set_label_coords(0.15 / width, box.y0 + box.height / 2, figure.transFigure)
    axes.xaxis.set_label_coords((left + width - right) / 2 / width, 0.15 / figure.get_figheight(), figure.transFigure)
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()


def _width(label: str) -> float:
    """Of a tick label, in inches."""
    return 0.056 * len(re.sub(r"[$^{}]", "", label)) - 0.028 * len(re.findall(r"[.,]", label))


def tick_label(value: float) -> str:
    """The typeface has no superscript digits, so a power of ten is set as a formula."""
    if 1e-7 < value < 1e-4:
        return f"{value:.12f}".rstrip("0")
    text = number(value, 10, trim=True).removeprefix("1×")
    return re.sub(f"[{SUPERSCRIPTS}]+", lambda raised: "$^{" + raised[0].translate(_LOWERED) + "}$", text)


def set_ticks(axes: Axes, which: str, limits: tuple[float, float], at: Sequence[float], labels: Sequence[str]) -> None:
    axis = axes.xaxis if which == "x" else axes.yaxis
    (axes.set_xlim if which == "x" else axes.set_ylim)(*limits)
    axis.set_major_locator(FixedLocator(at))
    axis.set_major_formatter(FixedFormatter(labels))


def set_label(axes: Axes, which: str, label: str) -> None:
    assert isinstance(axes.figure, Figure)
    room = axes.figure.get_figwidth() - 0.6 if which == "x" else axes.figure.get_figheight() - 0.35
    (axes.set_xlabel if which == "x" else axes.set_ylabel)(shorten(label, int(room * 19)), parse_math=False)


def _fitting(axes: Axes, which: str, choose: Any, most: int) -> list[float]:
    """As many ticks as have room for their labels."""
    assert isinstance(axes.figure, Figure)
    room = axes.figure.get_figwidth() - 0.6
    while True:
        ticks: list[float] = choose(most)
        widest = max((_width(tick_label(tick)) for tick in ticks), default=0)
        if which == "y" or most <= 3 or len(ticks) * (widest + 0.1) <= room:
            return ticks
        most -= 1


def linear_axis(axes: Axes, which: str, low: float, high: float, label: str, most: int = 7) -> None:
    ticks = _fitting(axes, which, lambda count: round_numbers(low, high, count), most)
    set_ticks(axes, which, (low, high), ticks, [tick_label(tick) for tick in ticks])
    set_label(axes, which, label)


def log_axis(axes: Axes, low: float, high: float, label: str) -> list[float]:
    """An x axis on which the caller draws logarithms. Returns the places of its ticks."""
    ticks = _fitting(axes, "x", lambda count: round_numbers_by_ratio(low, high, count), 9)
    places = [math.log(tick) for tick in ticks]
    set_ticks(axes, "x", (math.log(low), math.log(high)), places, [tick_label(tick) for tick in ticks])
    set_label(axes, "x", label)
    return places


def padded(values: Any) -> tuple[float, float]:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = 0.05 * (high - low) or 0.5
    return low - margin, high + margin


def dots(axes: Axes, x: Any, y: Any, colour: str = INK, size: float | None = None) -> None:
    """Points as one path of tiny round strokes, which a page draws far faster than markers."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    nudge, gap = np.diff(axes.get_xlim())[0] * 1e-4, np.full(x.shape, np.nan)
    line = Line2D(
        np.column_stack([x, x + nudge, gap]).ravel(),
        np.column_stack([y, y, gap]).ravel(),
        color=colour,
        linewidth=size or (3.0 if x.size <= 60 else 2.0),
        solid_capstyle="round",
        snap=False,
        zorder=3,
    )
    line.get_path().should_simplify = False
    axes.add_line(line)


def rules(axes: Axes, xs: Sequence[float] = (), ys: Sequence[float] = (), **style: Any) -> None:
    """Lines right across the plot, as one path."""
    (left, right), (bottom, top), gap = axes.get_xlim(), axes.get_ylim(), math.nan
    x = [v for at in xs for v in (at, at, gap)] + [v for _ in ys for v in (left, right, gap)]
    y = [v for _ in xs for v in (bottom, top, gap)] + [v for at in ys for v in (at, at, gap)]
    line = Line2D(x, y, color=GRID, linewidth=0.4, zorder=1.5)
    line.set(**style)
    axes.add_line(line)


def legend(axes: Axes, handles: Sequence[Any], labels: Sequence[str], **options: Any) -> None:
    """Labels are set afterwards, because matplotlib would drop one that starts with an underscore."""
    for text, label in zip(axes.legend(handles, ["-"] * len(labels), **options).get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)


def legend_above(axes: Axes, handles: Sequence[Any], labels: Sequence[str], columns: int = 3) -> None:
    """Above the plot, where no data can lie under it. Leave room with `top`."""
    legend(
        axes, handles, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderpad=0, columnspacing=1.2
    )


def shorten(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def life_label(words: Data, capital: bool = True) -> str:
    name = words["life"][:1].upper() + words["life"][1:] if capital else words["life"]
    return f"{shorten(name, 28)} ({shorten(words['unit'], 22)})" if words["unit"] else name


def floats(values: Any) -> Any:
    """A list from the results as an array, with NaN for each null."""
    return np.array(values, dtype=float)
