"""Weibull probability paper: percent failed against a log time axis."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from reportgen.formatting import as_given
from reportgen.render.figures import canvas
from reportgen.render.figures.canvas import ACCENT, GREY, TINT, Data, floats

_PERCENTS = (10, 50, 90, 1, 99, 0.1, 5, 30, 2, 20, 99.9, *(10.0**-k for k in range(2, 15)), 0.5, 0.2, 0.05, 0.02, 70)
"""Candidates for the ticks, with those that matter most first."""


def height_of(failed: Any) -> Any:
    return np.log(-np.log1p(-floats(failed)))


def lay_out(axes: Axes, times: Any, heights: Any, words: Data) -> None:
    """Axes and grid that take in these times and heights, with the 63.2% line where it is in sight."""
    low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
    margin = max(0.08 * (high - low), 1.2 - (high - low) / 2, 0.3)
    low, high = low - margin, min(high + margin, max(high + 0.2, 2.0))
    high = max(high, 0.35) if high > -2.5 else high
    ticks = {0.0: "63.2"} if low < 0 < high else {}
    for percent in _PERCENTS:
        height = float(height_of(percent / 100))
        if low < height < high and all(abs(height - other) > (high - low) / 19 for other in ticks):
            ticks[height] = canvas.tick_label(percent)
    canvas.set_ticks(axes, "y", (low, high), list(ticks), list(ticks.values()))
    canvas.set_label(axes, "y", "Percent failed")
    first, last = float(np.min(times)), float(np.max(times))
    places = canvas.log_axis(axes, first, last, canvas.life_label(words))
    if 6 < last / first < 1e5:
        decades = range(math.floor(math.log10(first)), math.ceil(math.log10(last)))
        places = [math.log(size * 10.0**power) for power in decades for size in range(1, 10)]
    canvas.rules(axes, places, list(ticks))
    canvas.rules(axes, ys=[0.0], color=GREY, linewidth=0.6, linestyle=(0, (4, 2)))


def clipped(axes: Axes, hazard: Any) -> Any:
    """Heights for a curve, kept finite where it leaves the paper."""
    return np.clip(np.log(floats(hazard)), axes.get_ylim()[0] - 50, axes.get_ylim()[1] + 50)


def mark_times(axes: Axes, found: Data) -> None:
    """Dotted lines at the mission and warranty times, with labels above the plot where there is room."""
    left, right = axes.get_xlim()
    times = sorted(
        {at["time"] for at in found["missions"] + found["warranties"] if left < math.log(at["time"]) < right}
    )
    canvas.rules(axes, [math.log(time) for time in times], color=ACCENT, linewidth=0.7, linestyle=(0, (1, 1.6)))
    labelled = times[:1]
    for _, time in pairwise(times):
        if math.log(time / labelled[-1]) > (right - left) * 0.017 * (len(as_given(time)) + 1):
            labelled.append(time)
    for time in labelled:
        share = (math.log(time) - left) / (right - left)
        align = "right" if share > 0.93 else "left" if share < 0.03 else "center"
        label = canvas.tick_label(time)
        axes.text(share, 1.012, label, transform=axes.transAxes, ha=align, va="bottom", color=ACCENT, size=7.5)


def probability_plot(found: Data) -> Axes:
    band, points = found["plots"]["paper"], found["plots"]["points"]
    axes = canvas.new_axes(2.95, top=0.17)
    x, line = np.log(band["time"]), np.log(floats(band["hazard"]))
    if points:
        observed = height_of(points["failed"])
        asked = [math.log(at["time"]) for at in found["missions"] + found["warranties"]]
        marked = np.clip(np.interp([at for at in asked if x[0] < at < x[-1]], x, line), observed.min() - 5, 1.9)
        lay_out(axes, band["time"], np.concatenate([observed, marked]), found["words"])
        canvas.dots(axes, np.log(points["time"]), observed)
    else:
        lay_out(axes, band["time"], np.clip(line, -23, 1.6), found["words"])
    if found["fit"]["bounds"]:
        upper = np.nan_to_num(floats(band["upper"]), nan=np.inf)
        axes.fill_between(x, clipped(axes, band["lower"]), clipped(axes, upper), color=TINT, linewidth=0, zorder=1)
    axes.plot(x, line, color=ACCENT)
    mark_times(axes, found)
    return axes
