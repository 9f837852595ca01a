"""Helpers for a figure with one pair of axes: its size, its ticks and its margins. Lengths are in points.

A figure starts with `new_axes` and ends with `finish`. The margins are worked out here, because matplotlib's layout
engines draw each figure twice.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox, offset_copy
from numpy.typing import ArrayLike, NDArray

from reportgen.figures.labels import shorten, tick_labels
from reportgen.figures.pictures import ReportFigure
from reportgen.figures.style import AXIS_LABEL_SIZE, COLUMN_WIDTH, INK, TEXT_SIZE, TINT
from reportgen.installation.metrics import text_width
from reportgen.stats.numerics.round_numbers import round_numbers, round_numbers_by_ratio

Floats = NDArray[np.float64]

_POINTS_PER_INCH = 72
_WIDEST_NAME = 90
_BESIDE_Y_TICK_LABELS = 18
"""The part of the left margin that holds the ticks and the axis label."""

_DOT = MarkerStyle("_", capstyle="round")
"""A very short dash with round ends looks like a filled circle, and WeasyPrint draws it many times faster."""


def floats(values: Any) -> Floats:
    """Return a list from the results as an array, with NaN for each null."""
    return np.array(values, dtype=float)


def padded(values: ArrayLike) -> tuple[float, float]:
    """Return axis limits that take in the values, with 5% to spare at each end."""
    low = float(np.nanmin(floats(values)))
    high = float(np.nanmax(floats(values)))
    margin = 0.05 * (high - low) or 0.5
    return low - margin, high + margin


def new_axes(height: float, width: float = COLUMN_WIDTH, top: float = 4, bottom: float = 26) -> Axes:
    """Return the axes of a new figure, with margins of `top` and `bottom`. All lengths are in points.

    The caller must set both axes' limits, and call `finish` to set the side margins.
    """
    figure = ReportFigure(figsize=(width / _POINTS_PER_INCH, height / _POINTS_PER_INCH))
    return figure.add_axes((0, bottom / height, 1, (height - top - bottom) / height), autoscale_on=False)


def figure_of(axes: Axes) -> Figure:
    """Return the figure that holds the axes."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    return figure


def size_of(axes: Axes) -> tuple[float, float]:
    """Return the width and height, in points, of the figure that holds the axes."""
    width, height = figure_of(axes).get_size_inches() * _POINTS_PER_INCH
    return float(width), float(height)


def add_room_above(axes: Axes, room: float) -> None:
    """Make the figure taller at the top by `room` points, while the axes keep their size."""
    width, height = size_of(axes)
    figure_of(axes).set_size_inches(width / _POINTS_PER_INCH, (height + room) / _POINTS_PER_INCH)
    box = axes.get_position()
    scale = height / (height + room)
    axes.set_position(Bbox.from_extents(box.x0, box.y0 * scale, box.x1, box.y1 * scale))


def finish(axes: Axes) -> Figure:
    """Return the figure, with side margins just wide enough for its tick labels, and axis labels that fit."""
    figure = figure_of(axes)
    width, height = size_of(axes)
    left = _widest(_tick_texts(axes.yaxis)) + _BESIDE_Y_TICK_LABELS
    right = width - max(_widest(_tick_texts(axes.xaxis)) / 2, 3)
    bottom, top = axes.get_position().intervaly * height
    axes.set_position(Bbox.from_extents(left / width, bottom / height, right / width, top / height))

    axes.set_xlabel(shorten(axes.get_xlabel(), right - left, AXIS_LABEL_SIZE), verticalalignment="baseline")
    axes.xaxis.set_label_coords(0.5, 0, offset_copy(axes.transAxes, figure, y=3 - bottom, units="points"))
    room = top - bottom + 2 * min(height - top, bottom)
    axes.set_ylabel(shorten(axes.get_ylabel(), room, AXIS_LABEL_SIZE), verticalalignment="baseline")
    axes.yaxis.set_label_coords(0, 0.5, offset_copy(axes.transAxes, figure, x=8 - left, units="points"))
    return figure


def set_linear_x(axes: Axes, low: float, high: float, label: str, most_ticks: int = 7) -> None:
    """Give the x axis its limits, its label, and round ticks whose labels do not touch."""
    axes.set_xlim(low, high)
    axes.set_xlabel(label)
    _set_spaced_x_ticks(axes, round_numbers, most_ticks)


def set_log_x(axes: Axes, low: float, high: float, label: str) -> None:
    """Give the x axis a log scale, its limits, its label, and round ticks whose labels do not touch."""
    axes.set_xscale("log", nonpositive="mask")
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlim(low, high)
    axes.set_xlabel(label)
    _set_spaced_x_ticks(axes, round_numbers_by_ratio, 9)


def set_linear_y(axes: Axes, low: float, high: float, label: str, most_ticks: int = 7) -> None:
    """Give the y axis its limits, its label and round ticks."""
    ticks = round_numbers(low, high, most_ticks)
    axes.set_yticks(ticks, tick_labels(ticks))
    axes.set_ylim(low, high)
    axes.set_ylabel(label)


def set_log_y(axes: Axes, low: float, high: float, label: str, most_ticks: int) -> None:
    """Give the y axis a log scale, its limits, its label and round ticks."""
    axes.set_yscale("log", nonpositive="mask")
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(low, high)
    axes.set_ylabel(label)
    ticks = round_numbers_by_ratio(low, high, most_ticks)
    axes.set_yticks(ticks, tick_labels(ticks))


def set_named_y(axes: Axes, names: Sequence[str]) -> None:
    """Give the y axis a row for each name, from 0 at the top downwards. A long name is shortened."""
    axes.set_yticks(range(len(names)), [shorten(name, _WIDEST_NAME, TEXT_SIZE) for name in names])
    axes.set_ylim(len(names) - 0.5, -0.5)


def fraction_across(axes: Axes, x: ArrayLike) -> Floats:
    """Return where these x values lie between the left end of the axis, which is 0, and the right end, which is 1."""
    scale = axes.xaxis.get_transform()
    low, high = scale.transform(floats(axes.get_xlim()))
    return floats((scale.transform(floats(x)) - low) / (high - low))


def plot_dots(axes: Axes, x: ArrayLike, y: ArrayLike, color: str = INK, size: float | None = None) -> Line2D:
    """Plot points as filled dots of diameter `size`. By default the dots are smaller when there are many."""
    diameter = size or (3.0 if np.size(x) <= 60 else 2.0)
    (dots,) = axes.plot(
        floats(x),
        floats(y),
        color=color,
        linestyle="none",
        marker=_DOT,
        markersize=0.06,
        markeredgewidth=diameter,
        zorder=3,
    )
    return dots


def plot_band(axes: Axes, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, is_stepped: bool = False) -> None:
    """Shade a confidence band behind the grid, passing over the points at which either bound is missing.

    With `is_stepped`, each pair of bounds holds until the next x, as for a step function.
    """
    is_known = np.isfinite(floats(lower) + floats(upper))
    axes.fill_between(
        floats(x)[is_known],
        floats(lower)[is_known],
        floats(upper)[is_known],
        step="post" if is_stepped else None,
        facecolor=TINT,
        linewidth=0,
    )


def _set_spaced_x_ticks(axes: Axes, choose: Callable[[float, float, int], list[float]], most_ticks: int) -> None:
    """Set as many of the ticks that `choose` offers as have room for their labels."""
    low, high = map(float, axes.get_xlim())
    width, _ = size_of(axes)
    for count in range(most_ticks, 2, -1):
        ticks = choose(low, high, count)
        labels = tick_labels(ticks)
        widest = _widest(labels)
        length = width - 27 - max(widest, 16)  # This is an estimate, since the margins are set last.
        if length * np.diff(fraction_across(axes, ticks)).min(initial=1) >= widest + 4:
            axes.set_xticks(ticks, labels)
            return
    axes.set_xticks(ticks[::2], labels[::2])


def _tick_texts(axis: Axis) -> list[str]:
    return axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))


def _widest(labels: Sequence[str]) -> float:
    return max((text_width(label, TEXT_SIZE) for label in labels), default=0)
