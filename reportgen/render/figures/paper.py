"""Weibull probability paper: percent failed against a log time axis."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reportgen.analysis.plots import keep_tails
from reportgen.analysis.words import MODELS
from reportgen.formatting import as_given
from reportgen.render.figures import canvas
from reportgen.render.figures.canvas import ACCENT, DASHES, GREY, INK, TINT, Data, floats

_PERCENTS = (10, 50, 90, 1, 99, 0.1, 5, 30, 2, 20, 99.9, *(10.0**-k for k in range(2, 15)), 0.5, 0.2, 0.05, 0.02, 70)
"""Candidates for the ticks, with those that matter most first."""

_MARKERS = "os^Dv<>ph*PX"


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
        align = "right" if share > 1 - 0.008 * len(as_given(time)) else "left" if share < 0.03 else "center"
        label = canvas.tick_label(time)
        axes.text(share, 1.012, label, transform=axes.transAxes, ha=align, va="bottom", color=ACCENT, size=7.5)


def _frame(found: Data, height: float, top: float) -> Axes:
    """Paper that takes in a population's points, or else its line, and the line at the marked times."""
    plots, axes = found["plots"], canvas.new_axes(height, top=top)
    x, line = np.log(plots["fine_times"]), np.log(floats(plots["basis"]))
    if plots["points"] and len(plots["points"]["time"]) > 1:
        observed = height_of(plots["points"]["failed"])
        asked = [math.log(at["time"]) for at in found["missions"] + found["warranties"]]
        marked = np.interp([at for at in asked if x[0] < at < x[-1]], x, np.nan_to_num(line))
        heights = np.concatenate([observed, np.clip(marked, observed.min() - 5, 1.9)])
    else:
        heights = np.clip(np.append(line, height_of(plots["points"]["failed"] if plots["points"] else [])), -23, 1.6)
    lay_out(axes, plots["fine_times"], heights, found["words"])
    if plots["points"]:
        canvas.dots(axes, np.log(plots["points"]["time"]), height_of(plots["points"]["failed"]))
    return axes


def probability_plot(found: Data) -> Axes:
    axes, band = _frame(found, 2.95, 0.17), found["plots"]["paper"]
    if found["outcome"] != "given":
        upper = np.nan_to_num(floats(band["upper"]), nan=np.inf)
        axes.fill_between(
            np.log(band["time"]), clipped(axes, band["lower"]), clipped(axes, upper), color=TINT, linewidth=0, zorder=1
        )
    x = np.log(found["plots"]["fine_times"])
    axes.plot(x, clipped(axes, found["plots"]["basis"]), color=ACCENT)
    for model in found["models"]:
        if model["name"] == "weibull" != found["model"]:
            axes.plot(x, clipped(axes, model["hazard"]), color=GREY, linestyle=DASHES[1], linewidth=0.9)
    mark_times(axes, found)
    return axes


def models_plot(found: Data) -> Axes:
    """Every fitted model over the points. The Weibull is solid, and the better models are bold."""
    axes = _frame(found, 3.0, 0.06 + 0.135 * math.ceil(len(found["models"]) / 2))
    dashes = iter(DASHES[1:])
    lines = [
        axes.plot(
            np.log(found["plots"]["fine_times"]),
            clipped(axes, model["hazard"]),
            linestyle="-" if model["name"] == "weibull" else next(dashes),
            color=ACCENT if (marked := model["better"] or model["name"] == found["model"]) else GREY,
            linewidth=1.3 if marked else 0.7,
        )[0]
        for model in found["models"]
    ]
    names = [MODELS[model["name"]] for model in found["models"]]
    canvas.legend_above(axes, lines, [name[0].upper() + name[1:] for name in names], columns=2)
    return axes


def comparison_plot(subject: Data) -> Axes:
    """Several populations, each with its own marker and dashes. `members` must all have a curve."""
    members = subject["members"][: len(_MARKERS)]
    axes = canvas.new_axes(2.75 + 0.135 * (rows := math.ceil(len(members) / 2)), top=0.06 + 0.135 * rows)
    points = [member["plots"]["points"] for member in members if member["plots"]["points"]]
    bare = [member["plots"] for member in members if not member["plots"]["points"]]
    times = [time for own in points for time in own["time"]] + [time for own in bare for time in own["fine_times"]]
    heights = [height_of(own["failed"]) for own in points] + [
        np.clip(np.log(floats(own["basis"])), -6, 1.6) for own in bare
    ]
    margin = max((max(times) / min(times)) ** 0.05, 1.001 if len(set(times)) > 1 else 2)
    lay_out(axes, [min(times) / margin, max(times) * margin], np.concatenate(heights), members[0]["words"])
    handles = []
    for at, (member, marker) in enumerate(zip(members, _MARKERS, strict=False)):
        plots, colour = member["plots"], (ACCENT, INK, GREY)[at % 3]
        look: dict[str, Any] = {
            "marker": marker,
            "markersize": 3.2,
            "markeredgewidth": 0.6,
            "color": colour,
            "markerfacecolor": "none" if at % 2 else colour,
        }
        if own := plots["points"]:
            shown = keep_tails(len(own["time"]), 48)
            axes.plot(np.log(own["time"])[shown], height_of(own["failed"])[shown], linestyle="none", **look)
        dashes = DASHES[at % len(DASHES)]
        axes.plot(
            np.log(plots["fine_times"]), clipped(axes, plots["basis"]), color=colour, linestyle=dashes, linewidth=0.9
        )
        handles.append(Line2D([], [], linestyle=dashes, linewidth=0.9, **(look if own else {"color": colour})))
    canvas.legend_above(axes, handles, [canvas.shorten(member["name"], 22) for member in members], columns=2)
    return axes
