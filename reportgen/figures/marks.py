"""The marks on a probability plot that show what the job asks: its times, its requirements and its limit on returns."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from reportgen.figures.canvas import Floats, floats, fraction_across, size_of
from reportgen.figures.labels import tick_label
from reportgen.figures.legends import Entry
from reportgen.figures.style import ACCENT, DOTTED, INK, Data
from reportgen.installation.metrics import text_width
from reportgen.text.numbers import as_given, percent

_LABEL_SIZE = 7.5
_LABEL_GAP = 5.5
_BACKING = {"facecolor": "white", "linewidth": 0, "pad": 0.6}
_RING: dict[str, Any] = {"marker": "o", "markersize": 7, "markeredgewidth": 0.9, "markerfacecolor": "white"}
_CROSS: dict[str, Any] = {"marker": "+", "markersize": 7, "color": INK}
_IN_A_RING: dict[str, Any] = {"linestyle": "none", "markeredgewidth": 0.7, "zorder": 4.5}
"""An edge width of its own keeps the SVG from merging this marker with the points that lie under the ring."""


def marks_of(dataset: Data) -> Data:
    """Return the marks of a data set that has a probability plot."""
    marks: Data = dataset["plots"]["marks"]
    return marks


def in_view(datasets: Sequence[Data]) -> tuple[Floats, Floats]:
    """Return the times and the heights, ln(−ln(1 − F)), that the paper must take in to show these data sets' marks."""
    points = [point for dataset in datasets for point in marks_of(dataset)["in_view"]]
    times, hazards = floats(points).reshape(-1, 2).T
    return np.append(times, _times(datasets)), np.log(hazards)


def draw_marks(axes: Axes, datasets: Sequence[Data], markers: Sequence[dict[str, Any]] = ()) -> list[Entry]:
    """Draw the marks of these data sets on their paper, and return the legend's entries.

    With several data sets, `markers` has the style of each one's points, which then also fills the rings of its bounds.
    """
    _draw_times(axes, _times(datasets))
    if len(datasets) == 1 and (b_life := marks_of(datasets[0])["b_life"]):
        time, failed = _place(b_life[1])
        x = [axes.get_xlim()[0], time, time]
        y = [failed, failed, axes.get_ylim()[0]]
        axes.plot(x, y, color=ACCENT, linewidth=0.9, linestyle=DOTTED)
    return [*_draw_targets(axes, datasets), *_draw_bounds(axes, datasets, markers), *_draw_limits(axes, datasets)]


def label_marks(axes: Axes, datasets: Sequence[Data]) -> None:
    """Name each requirement and B-life beside its mark, where the label hides least. The figure must be finished.

    A place that is also beside another mark comes last.
    A label is left out if every place beside its mark is outside the axes or taken by another label.
    """
    labels = {_name(target): target["point"] for target in _targets(datasets)}
    if len(datasets) == 1 and (b_life := marks_of(datasets[0])["b_life"]):
        labels[f"B{as_given(b_life[0])}"] = b_life[1]
    if not labels:
        return
    size = floats(size_of(axes)) * axes.get_position().size
    frame = Bbox.from_bounds(0, 0, *size)
    ink = _ink(axes) * size
    taken: list[Bbox] = []
    marks = (axes.transData - axes.transAxes).transform([_place(point) for point in labels.values()]) * size
    for text, (x, y) in zip(labels, marks, strict=True):
        free = [
            box
            for box in _places_beside(x, y, text_width(text, _LABEL_SIZE))
            if frame.count_contains(box.corners()) == 4 and not box.padded(1).count_overlaps(taken)
        ]
        if free:
            others = marks[(marks != (x, y)).any(axis=1)]
            box = min(free, key=lambda box: (box.padded(2 * _LABEL_GAP).count_contains(others), _hidden(box, ink)))
            taken.append(box)
            left, baseline = (box.p0 + np.array([0, 1.5])) / size
            axes.text(left, baseline, text, transform=axes.transAxes, size=_LABEL_SIZE, bbox=_BACKING, zorder=3.2)


def _hidden(box: Bbox, ink: Floats) -> int:
    return int(box.padded(2).count_contains(ink))


def _times(datasets: Sequence[Data]) -> list[float]:
    return sorted({time for dataset in datasets for time in marks_of(dataset)["times"]})


def _targets(datasets: Sequence[Data]) -> list[Data]:
    return [target for dataset in datasets for target in marks_of(dataset)["targets"]]


def _place(point: Sequence[float]) -> tuple[float, float]:
    """Return the time and the percentage failed of a point that is given by its time and cumulative hazard."""
    return point[0], _percent_failed(point[1])


def _percent_failed(hazard: float) -> float:
    return float(-100 * np.expm1(-hazard))


def _name(target: Data) -> str:
    """Return a requirement in a few characters, such as "B10 ≥ 1,800"."""
    time = as_given(target["point"][0])
    if target["reliability"]:
        return f"R({time}) ≥ {as_given(target['reliability'])}"
    return f"B{as_given(target['b_life'])} ≥ {time}" if target["b_life"] else f"Mean ≥ {time}"


def _draw_times(axes: Axes, times: list[float]) -> None:
    """Draw a dotted line at each time, and label it above the axes if there is room."""
    labelled_up_to = -1.0
    for time, fraction in zip(times, fraction_across(axes, times), strict=True):
        axes.axvline(time, color=ACCENT, linewidth=0.7, linestyle=DOTTED, zorder=1.6)
        label = tick_label(time)
        half_width = 0.009 * len(label)
        centre = min(max(fraction, half_width), 1.01 - half_width)
        if centre - half_width > labelled_up_to:
            axes.text(centre, 1.018, label, transform=axes.transAxes, ha="center", size=_LABEL_SIZE, color=ACCENT)
            labelled_up_to = centre + half_width + 0.012


def _draw_targets(axes: Axes, datasets: Sequence[Data]) -> list[Entry]:
    """Draw a diamond at each requirement, and return the legend's entries."""
    places = sorted({_place(target["point"]) for target in _targets(datasets)})
    if not places:
        return []
    (diamonds,) = axes.plot(*floats(places).T, "D", color=INK, markersize=4.6, markeredgewidth=0.5, zorder=5)
    return [(diamonds, "Requirements" if len(places) > 1 else "Requirement")]


def _draw_bounds(axes: Axes, datasets: Sequence[Data], markers: Sequence[dict[str, Any]]) -> list[Entry]:
    """Draw a ring at each verdict's confidence bound, joined to its requirement. Return the legend's entries."""
    entries: list[Entry] = []
    levels = {target["confidence"] for target in _targets(datasets) if target["bound"]}
    for dataset, marker in zip(datasets, markers or itertools.repeat(_CROSS), strict=False):
        for target in marks_of(dataset)["targets"]:
            if not target["bound"]:
                continue
            bound = _place(target["bound"])
            axes.plot(*floats([_place(target["point"]), bound]).T, color=INK, linewidth=0.5, zorder=3.5)
            (ring,) = axes.plot(*bound, color=INK, linestyle="none", zorder=4, **_RING)
            (centre,) = axes.plot(*bound, **marker | _IN_A_RING)
            level = f" {percent(min(levels), 4)}" if len(levels) == 1 else ""
            entries = [(ring if markers else (ring, centre), f"One-sided{level} bound")]
    return entries


def _draw_limits(axes: Axes, datasets: Sequence[Data]) -> list[Entry]:
    """Draw a line across the paper at each limit on returns, and return the legend's entries."""
    limited = [dataset for dataset in datasets if marks_of(dataset)["return_limit"]]
    if not limited:
        return []
    for hazard in sorted({marks_of(dataset)["return_limit"] for dataset in limited}):
        line = axes.axhline(_percent_failed(hazard), color=INK, linewidth=0.9, linestyle=(0, (7, 1.5, 1, 1.5)))
    rates = {dataset["longest_warranty"]["max_return_rate"] for dataset in limited}
    return [(line, f"Limit on returns, {percent(min(rates), 4)}" if len(rates) == 1 else "Limits on returns")]


def _places_beside(x: float, y: float, width: float) -> list[Bbox]:
    """Return the boxes, in points, that a label of this width could take around a mark, with the best first."""
    lefts = x + _LABEL_GAP, x - _LABEL_GAP - width, x - width / 2, x - 3, x - 8, x + 3 - width
    bottoms = y + _LABEL_GAP, y - _LABEL_GAP - _LABEL_SIZE, y + 2 * _LABEL_GAP
    corners = [(left, y - _LABEL_SIZE / 2) for left in lefts[:2]]
    corners += [(left, bottom) for bottom in bottoms for left in lefts]
    return [Bbox.from_bounds(left, bottom, width, _LABEL_SIZE) for left, bottom in corners]


def _ink(axes: Axes) -> Floats:
    """Return closely spaced points along all the lines and markers, as fractions of the axes."""
    return np.concatenate([_along(line, axes) for line in axes.lines])


def _along(line: Line2D, axes: Axes) -> Floats:
    """Return points along one line, as fractions of the axes. A marker counts as several, to keep labels off it."""
    corners = floats((line.get_transform() - axes.transAxes).transform(line.get_xydata()))
    if line.get_linestyle() == "None":
        return np.repeat(corners, 20, axis=0)
    steps = np.linspace(0, len(corners) - 1, 150 + 3 * len(corners))
    return np.column_stack([np.interp(steps, np.arange(len(corners)), values) for values in corners.T])
