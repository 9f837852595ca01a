"""What all figures share: their size, type and colours, their axes, and their way into a page."""

import base64
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import IdentityTransform

from reportgen.render.figures.svg import text_width, to_svg
from reportgen.stats.numerics.round_numbers import round_numbers, round_numbers_by_ratio
from reportgen.text import abridged
from reportgen.wording.numbers import number, power_of_ten

Data = dict[str, Any]
"""A part of the results, as the templates get it."""

ACCENT, TINT, INK, GREY, GRID = "#1b4a78", "#d9e4f0", "#1a1a1a", "#6b6b6b", "#dcdcdc"
RED = "#b3261e"
DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 2)),
    (0, (1, 1.5)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (2.5, 1.5)),
    (0, (9, 2)),
    (0, (4, 1.2, 1, 1.2, 1, 1.2)),
)
WIDTH = 245.0
"""Of a column. All sizes are in points."""

_TICK_SIZE, _LABEL_SIZE = 8.0, 8.5
_KEY_INDENT, _KEY_ROW, _SAMPLE = 14.0, 9.9, 17.0
_STYLE: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "font.size": _TICK_SIZE,
    "text.color": INK,
    "text.parse_math": False,
    "lines.linewidth": 1.1,
    "legend.frameon": False,
    "legend.borderaxespad": 0.3,
    "legend.labelspacing": 0.25,
    "legend.handletextpad": 0.5,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw inside this, and a user's matplotlibrc changes nothing. The PDF stage reports missing glyphs."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


@dataclass
class Scale:
    low: float = 0.0
    high: float = 1.0
    ticks: dict[float, str] = field(default_factory=dict)
    label: str = ""

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)

    @property
    def widest(self) -> float:
        return _TICK_SIZE * max(map(text_width, self.ticks.values()), default=0)


class Plot:
    """A figure with one pair of axes. It draws its own ticks, because matplotlib's cost more than all the rest."""

    def __init__(self, height: float, width: float = WIDTH, top: float = 4, bottom: float = 26) -> None:
        self.width, self.height, self.top, self.bottom = width, height, top, bottom
        self.figure = Figure(figsize=(width / 72, height / 72), dpi=72, frameon=False)
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self.axes.set_autoscale_on(False)
        self.x, self.y = Scale(), Scale()

    def _roomy(self, scale_of: Callable[[int], Scale], most: int) -> Scale:
        """As many ticks as have room for their labels along the x axis."""
        while True:
            scale = scale_of(most)
            nearest = np.diff([scale.share(tick) for tick in scale.ticks]).min(initial=1)
            if nearest * (self.width - 27 - max(scale.widest, 16)) >= scale.widest + 4:
                return scale
            if most <= 3:
                return replace(scale, ticks=dict(list(scale.ticks.items())[::2]))
            most -= 1

    def linear_x(self, low: float, high: float, label: str, most: int = 7) -> None:
        self.x = self._roomy(lambda count: Scale(low, high, labelled(round_numbers(low, high, count)), label), most)

    def log_x(self, low: float, high: float, label: str) -> None:
        """An axis on which the caller draws logarithms."""

        def scale_of(count: int) -> Scale:
            ticks = labelled(round_numbers_by_ratio(low, high, count))
            return Scale(math.log(low), math.log(high), {math.log(tick): text for tick, text in ticks.items()}, label)

        self.x = self._roomy(scale_of, 9)

    def linear_y(self, low: float, high: float, label: str, most: int = 7) -> None:
        self.y = Scale(low, high, labelled(round_numbers(low, high, most)), label)

    def line(self, x: Any, y: Any, color: str = ACCENT, **style: Any) -> Line2D:
        line = Line2D(floats(x), floats(y), color=color, **style)
        self.axes.add_artist(line)
        return line

    def band(self, x: Any, lower: Any, upper: Any) -> None:
        known = np.isfinite(floats(lower) + floats(upper))
        x, lower, upper = (floats(values)[known] for values in (x, lower, upper))
        self.axes.fill(np.append(x, x[::-1]), np.append(lower, upper[::-1]), color=TINT, linewidth=0, zorder=1)

    def dots(self, x: Any, y: Any, color: str = INK, size: float | None = None) -> None:
        """Points as tiny round strokes, which a page draws far faster than markers."""
        x, y = floats(x), floats(y)
        nudge, gap = (self.x.high - self.x.low) * 3e-4, np.full(x.shape, np.nan)
        strokes = np.column_stack([x, x + nudge, gap]).ravel(), np.column_stack([y, y, gap]).ravel()
        line = self.line(
            *strokes, color, linewidth=size or (3.0 if x.size <= 60 else 2.0), solid_capstyle="round", zorder=3
        )
        line.get_path().should_simplify = False

    def rules(self, xs: Sequence[float] = (), ys: Sequence[float] = (), color: str = GRID, **style: Any) -> None:
        """Lines right across the plot."""
        x, y = self.x, self.y
        strokes = [(at, y.low, at, y.high) for at in xs if x.low < at < x.high] + [
            (x.low, at, x.high, at) for at in ys if y.low < at <= y.high
        ]
        self._strokes(strokes, color, **({"linewidth": 0.4, "zorder": 1.5} | style))

    def _strokes(self, strokes: list[tuple[float, float, float, float]], color: str, **style: Any) -> Line2D:
        points = floats([(x0, y0, x1, y1, None, None) for x0, y0, x1, y1 in strokes]).reshape(-1, 2)
        return self.line(points[:, 0], points[:, 1], color, **style)

    def legend(self, entries: Sequence[tuple[Any, str]], columns: int = 3) -> None:
        """Above the plot, where no data can lie under it. Leave room with `top`."""
        handles, labels = zip(*entries, strict=True)
        legend = self.axes.legend(
            handles,
            ["-"] * len(labels),
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            borderpad=0,
            columnspacing=1.2,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)  # Given above, one that starts with an underscore would be dropped.

    def key(self, rows: Sequence[Sequence[tuple[Line2D, str]]]) -> None:
        """A legend above the plot, which grows to hold it. An entry that is alone in its row may wrap."""
        placed, line = [], 0
        for row in filter(None, rows):
            x, lines = _KEY_INDENT, [""]
            for sample, label in row:
                width = _SAMPLE if sample.get_linestyle() != "None" else 6
                room = (self.width - _KEY_INDENT) / (len(row) if len(row) < 3 else 1) - width - 10
                lines = wrapped(label, room) if len(row) == 1 else [shorten(label, room)]
                placed.append((x, line, width, sample, lines))
                x += (
                    width
                    + 4
                    + (room + 6 if len(row) == 2 and width == _SAMPLE else _TICK_SIZE * text_width(lines[0]) + 7)
                )
            line += len(lines)
        self.height, self.top = self.height + line * _KEY_ROW, self.top + line * _KEY_ROW
        self.figure.set_size_inches(self.width / 72, self.height / 72)
        for x, line, width, sample, lines in placed:
            y = self.height - 7.5 - line * _KEY_ROW
            mark = Line2D([x, x + width / 2, x + width], [y + 2.6] * 3)
            mark.update_from(sample)
            mark.set(transform=IdentityTransform(), clip_on=False, markevery=[1])
            self.figure.add_artist(mark)
            for at, text in enumerate(lines):
                self.figure.text(x + width + 4, y - at * _KEY_ROW, text, transform=IdentityTransform())

    def key_in_columns(self, entries: Sequence[tuple[Line2D, str]]) -> None:
        room = (self.width - _KEY_INDENT) / 2 - _SAMPLE - 10
        short = [(sample, shorten(label, room)) for sample, label in entries]
        self.key([short[at : at + 2] for at in range(0, len(short), 2)])

    def data_url(self) -> str:
        """The finished figure as SVG, with margins just wide enough for its tick labels."""
        left, right = self.y.widest + 18, self.width - max(self.x.widest / 2, 3)
        bottom, top = self.bottom, self.height - self.top
        self.axes.set_position(
            (left / self.width, bottom / self.height, (right - left) / self.width, (top - bottom) / self.height)
        )
        self.axes.set_xlim(self.x.low, self.x.high)
        self.axes.set_ylim(self.y.low, self.y.high)

        def write(x: float, y: float, text: str, **style: Any) -> None:
            self.figure.text(x, y, text, transform=IdentityTransform(), **style)

        strokes = [(left, top, left, bottom), (left, bottom, right, bottom)]
        for tick, text in self.x.ticks.items():
            at = left + (right - left) * self.x.share(tick)
            strokes.append((at, bottom, at, bottom - 2))
            write(at, bottom - 10, text, ha="center")
        for tick, text in self.y.ticks.items():
            at = bottom + (top - bottom) * self.y.share(tick)
            strokes.append((left, at, left - 2, at))
            write(left - 4, at - 2.6, text, ha="right")
        self._strokes(strokes, GREY, linewidth=0.5, transform=IdentityTransform()).set_clip_on(False)
        write((left + right) / 2, 3, shorten(self.x.label, right - left, _LABEL_SIZE), ha="center", size=_LABEL_SIZE)
        upright = shorten(self.y.label, top - bottom + 2 * self.top, _LABEL_SIZE)
        write(8, (bottom + top) / 2, upright, ha="center", size=_LABEL_SIZE, rotation=90, rotation_mode="anchor")
        return "data:image/svg+xml;base64," + base64.b64encode(to_svg(self.figure).encode()).decode()


def tick_label(value: float) -> str:
    return f"{value:.12f}".rstrip("0") if 1e-7 < value < 1e-4 else number(value, 10, trim=True).removeprefix("1×")


def labelled(ticks: Sequence[float]) -> dict[float, str]:
    """Powers of ten that pass ten million are all written as such."""
    if min(ticks, default=0) > 0 and max(ticks) > 1e7 and np.allclose(np.log10(ticks), np.rint(np.log10(ticks))):
        return {tick: power_of_ten(round(math.log10(tick))) for tick in ticks}
    return {tick: tick_label(tick) for tick in ticks}


def padded(values: Any) -> tuple[float, float]:
    low, high = float(np.nanmin(floats(values))), float(np.nanmax(floats(values)))
    margin = 0.05 * (high - low) or 0.5
    return low - margin, high + margin


def shorten(text: str, room: float, size: float = _TICK_SIZE) -> str:
    text = " ".join(text.split())
    cuts = (abridged(text, most) for most in range(min(len(text), 200), 1, -1))
    return next((cut for cut in cuts if size * text_width(cut) <= room), abridged(text, 2))


def wrapped(text: str, room: float) -> list[str]:
    lines: list[str] = []
    for word in text.split(" "):
        if lines and _TICK_SIZE * text_width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(shorten(word, room))
    return lines


def in_unit(label: str, dataset: Data) -> str:
    return f"{label} ({shorten(dataset['unit'], 90)})" if dataset["unit"] else label


def life_label(dataset: Data) -> str:
    life = dataset["words"]["life"]
    return in_unit(shorten(life[:1].upper() + life[1:], 100), dataset)


def floats(values: Any) -> Any:
    """A list from the results as an array, with NaN for each null."""
    return np.array(values, dtype=float)
