"""Legends. They go above the axes, where they cannot hide any data. Lengths are in points."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from reportgen.figures.canvas import add_room_above, figure_of, size_of
from reportgen.figures.labels import shorten, wrap
from reportgen.figures.style import TEXT_SIZE

Entry = tuple[Any, str]
"""A legend's handle and its label. The handle is an artist, or a tuple of artists to draw over each other."""

_INDENT = 14.0
_LINE_HEIGHT = 9.9
_ROW_HEIGHT = 10.2
"""Separate legends stand a little further apart than lines, because a descender lowers a label's box."""

_LINE_HANDLE = 17.0
_MARKER_HANDLE = 6.0
_PADDING = 10.0
_SLACK = 4.0
"""matplotlib draws a full line of text this much wider than its letters measure."""


def add_short_legend(axes: Axes, entries: Sequence[Entry]) -> None:
    """Add one row of short entries in the top margin, which must be 14 points high."""
    handles, labels = zip(*entries, strict=True)
    axes.legend(
        handles,
        labels,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        bbox_transform=offset_copy(axes.transAxes, figure_of(axes), x=2, y=2.4, units="points"),
        ncols=len(entries),
        handlelength=_LINE_HANDLE / TEXT_SIZE,
    )


def add_legend_in_columns(axes: Axes, entries: Sequence[Entry]) -> None:
    """Add a legend of two columns that reads across, and make the figure taller to hold it."""
    room = _label_room(axes, 2, _LINE_HANDLE)
    by_column = [*entries[::2], *entries[1::2]]  # matplotlib fills the first column before the second.
    _add_legend(axes, [(handle, shorten(label, room)) for handle, label in by_column], columns=2)
    add_room_above(axes, math.ceil(len(entries) / 2) * _LINE_HEIGHT)


def add_legend_in_rows(axes: Axes, rows: Sequence[Sequence[Entry]]) -> None:
    """Add a legend for each row of entries, and make the figure taller to hold them.

    An entry that is alone in its row may run to several lines.
    """
    lines = 0
    for row in filter(None, rows):
        has_only_markers = all(_is_a_marker(handle) for handle, _ in row)
        handle_length = _MARKER_HANDLE if has_only_markers else _LINE_HANDLE
        room = _label_room(axes, 1, handle_length) - _SLACK
        entries = [(handle, wrap(label, room)) for handle, label in row]
        legend = _add_legend(axes, entries, len(row), lines, handle_length)
        lines += max(len(text.get_text().split("\n")) for text in legend.get_texts())
    add_room_above(axes, lines * _ROW_HEIGHT)


def _is_a_marker(handle: Any) -> bool:
    """Return whether a legend's handle has no line, and so needs little room."""
    artists = handle if isinstance(handle, tuple) else (handle,)
    return all(isinstance(artist, Line2D) and artist.get_linestyle() == "None" for artist in artists)


def _label_room(axes: Axes, columns: int, handle_length: float) -> float:
    width, _ = size_of(axes)
    return (width - _INDENT) / columns - handle_length - _PADDING


def _add_legend(
    axes: Axes, entries: Sequence[Entry], columns: int, lines_above: int = 0, handle_length: float = _LINE_HANDLE
) -> Legend:
    """Add a legend to the figure, so many lines below its top, and return it."""
    figure = figure_of(axes)
    handles, labels = zip(*entries, strict=True)
    drop = 0.5 + lines_above * _ROW_HEIGHT
    legend = figure.legend(
        handles,
        labels,
        loc="upper left",
        bbox_to_anchor=(0, 1),
        bbox_transform=offset_copy(figure.transFigure, figure, x=_INDENT, y=-drop, units="points"),
        ncols=columns,
        handlelength=handle_length / TEXT_SIZE,
        labelspacing=0,
    )
    for text in legend.get_texts():
        # A fixed spacing keeps the rows even, whatever font a user's name falls back on.
        text.set_linespacing(_LINE_HEIGHT / TEXT_SIZE)
    return legend
