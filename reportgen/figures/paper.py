"""Probability paper: percent failed against time, on scales that make the model in use a straight line.

The y axis holds percentages. A point's *height* is ln(−ln(1 − F)), the log of the cumulative hazard. Limits and margins
are worked out in heights, whatever the paper.
"""

import itertools
import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from reportgen.figures.canvas import (
    Floats,
    finish,
    floats,
    new_axes,
    plot_band,
    plot_dots,
    set_linear_x,
    set_log_x,
)
from reportgen.figures.labels import life_label, shorten, tick_label
from reportgen.figures.legends import Entry, add_legend_in_columns, add_legend_in_rows
from reportgen.figures.marks import draw_marks, in_view, label_marks
from reportgen.figures.style import ACCENT, DASHED, GREY, GRID, GRID_WIDTH, INK, LINE_STYLES, SOLID, Data
from reportgen.stats.likelihood.families import LOGLOGISTIC, LOGNORMAL, WEIBULL
from reportgen.stats.plotting import MOST_MEMBERS, keep_tails, shared_paper
from reportgen.text import capitalised, counted
from reportgen.text.names import MODELS, part_name

_PERCENTS = (10, 50, 90, 1, 99, 0.1, 5, 30, 2, 20, 99.9, *(10.0**-k for k in range(2, 15)), 0.5, 0.2, 0.05, 0.02, 70)
"""Candidates for the ticks, with those that matter most first."""

_FAMILIES = {"Weibull": WEIBULL, "lognormal": LOGNORMAL, "loglogistic": LOGLOGISTIC, "normal": LOGNORMAL}
"""Each paper spaces its percentages by a standard distribution. Normal paper has a linear time axis."""

_CHARACTERISTIC_PERCENT = -100 * math.expm1(-1)
_LOWEST = -700.0
_HIGHEST = 3.4
"""Above this height, a percentage is too close to 100 for a float to tell them apart."""

_MARKERS = ("o", "s", "^", "v", "<", ">", "p", "h", "*", "P", "X", "1")
"""There is one for each of `MOST_MEMBERS` populations."""

_IN_A_LEGEND = {"limited-failure": "defective subpop."}
_MODEL_STYLES: tuple[dict[str, Any], ...] = (
    {"color": ACCENT, "linestyle": SOLID, "linewidth": 1.4},
    {"color": GREY, "linestyle": DASHED, "linewidth": 0.9},
    {"color": INK, "linestyle": (0, (1, 1.5)), "linewidth": 0.9},
    {"color": GREY, "linestyle": (0, (7, 1.5, 1, 1.5)), "linewidth": 0.7},
)
"""The plot of the fitted models has a line for each of these styles, because more cannot be told apart."""
_MODE_LINE_STYLES = (*LINE_STYLES[1:], (0, (9, 1.5, 2.5, 1.5)))
_ROOM_FOR_A_MODE = 82.0
_FIGURE_HEIGHT = 184


def height_of(percent: ArrayLike) -> Floats:
    """Return the heights, ln(−ln(1 − F)), of these percentages failed, kept finite at 0 and 100."""
    fraction = np.clip(floats(percent), percent_at(_LOWEST), percent_at(_HIGHEST)) / 100
    return floats(np.log(-np.log1p(-fraction)))


def percent_at(height: ArrayLike) -> Floats:
    """Return the percentages failed at these heights, where a height is ln(−ln(1 − F))."""
    return floats(-100 * np.expm1(-np.exp(np.clip(floats(height), _LOWEST, _HIGHEST))))


def plotting_positions(points: Data | None) -> tuple[Floats, Floats]:
    """Return the times and the percentages failed of a population's points, which are empty if it has none."""
    if not points:
        return floats([]), floats([])
    return floats(points["time"]), 100 * floats(points["failed"])


def set_up_paper(axes: Axes, times: ArrayLike, heights: ArrayLike, dataset: Data, paper: str = "Weibull") -> None:
    """Give the axes the scales and grid of the named paper, with limits that take in these times and heights.

    A height is ln(−ln(1 − F)). `dataset` supplies the label of the time axis.
    """
    _set_percent_axis(axes, float(np.nanmin(floats(heights))), float(np.nanmax(floats(heights))), paper)
    first = float(np.min(floats(times)))
    last = float(np.max(floats(times)))
    set_x = set_linear_x if paper == "normal" else set_log_x
    set_x(axes, first, last, life_label(dataset))
    axes.grid(axis="y")
    if paper != "normal" and 6 < last / first < 1e5:
        decades = range(math.floor(math.log10(first)), math.ceil(math.log10(last)))
        grid_times = [digit * 10.0**power for power in decades for digit in range(1, 10)]
        # One collection of lines takes far less time than as many minor ticks.
        axes.vlines(grid_times, *axes.get_ylim(), colors=GRID, linewidth=GRID_WIDTH, zorder=1.4)
    else:
        axes.grid(axis="x")
    if paper == "Weibull":
        axes.axhline(_CHARACTERISTIC_PERCENT, color=GREY, linewidth=0.6, linestyle=(0, (4, 2)), zorder=1.6)


def _set_percent_axis(axes: Axes, lowest: float, highest: float, paper: str) -> None:
    """Set up the y axis of the named paper for data between these heights.

    The axis goes past 63.2% if the data come near that, and Weibull paper has a tick there.
    """
    family = _FAMILIES[paper]

    def to_paper(percent: ArrayLike) -> Floats:
        return floats(family.z_at(np.exp(height_of(percent))))

    def from_paper(z: ArrayLike) -> Floats:
        return floats(100 * np.exp(family.log_cdf(floats(z))))

    margin = max(0.08 * (highest - lowest), 1.2 - (highest - lowest) / 2, 0.3)
    top = min(highest + margin, max(highest + 0.2, 2.0))
    limits = percent_at([lowest - margin, max(top, 0.35) if top > -2.5 else top])
    bottom, top = to_paper(limits)
    labels = {_CHARACTERISTIC_PERCENT: "63.2"} if paper == "Weibull" and bottom < 0 < top else {}
    taken = [0.0] if labels else []
    for percent, z in zip(_PERCENTS, to_paper(_PERCENTS), strict=True):
        if bottom < z < top and all(abs(z - other) > (top - bottom) / 17 for other in taken):
            labels[percent] = tick_label(percent)
            taken.append(z)
    ticks = sorted(labels)
    axes.set_yscale("function", functions=(to_paper, from_paper))
    axes.set_yticks(ticks, [labels[tick] for tick in ticks])
    axes.set_ylim(*limits)
    axes.set_ylabel("Cumulative percent failed")


def _curves_in_percent(axes: Axes, times: ArrayLike, *hazards: ArrayLike) -> list[Floats]:
    """Return the times, and then each curve of cumulative hazard as percent failed.

    A percentage cannot follow a curve far above the paper. So a point is added wherever a curve passes the greatest
    height, which keeps the slope of a steep line right.
    """
    bottom, top = height_of(axes.get_ylim())
    log_times = np.log(floats(times))
    curves = np.array([np.clip(np.log(floats(hazard)), bottom - 50, top + 50) for hazard in hazards])
    points = np.vstack([log_times, curves])
    for row in range(1, len(points)):
        excess = points[row] - _HIGHEST
        (before,) = np.nonzero(excess[:-1] * excess[1:] < 0)
        fraction = excess[before] / (excess[before] - excess[before + 1])
        crossings = points[:, before] + fraction * (points[:, before + 1] - points[:, before])
        points = np.insert(points, before + 1, crossings, axis=1)
    return [np.exp(points[0]), *percent_at(points[1:])]


def plot_hazard(axes: Axes, times: ArrayLike, hazard: ArrayLike, **style: Any) -> Line2D:
    """Plot a distribution on the paper from its cumulative hazard, and return the line."""
    (line,) = axes.plot(*_curves_in_percent(axes, times, hazard), **style)
    return line


def plot_hazard_band(axes: Axes, band: Data) -> None:
    """Shade the confidence band of a cumulative hazard. Where it has no upper bound, the band runs off the paper."""
    upper = np.nan_to_num(floats(band["upper"]), nan=np.inf)
    times, lower_percent, upper_percent = _curves_in_percent(axes, band["time"], band["lower"], upper)
    plot_band(axes, times, lower_percent, upper_percent)


def member_line(index: int) -> dict[str, Any]:
    """Return the line properties of one of several populations, which are the same in every figure."""
    return {"color": _member_color(index), "linewidth": 0.9, "linestyle": LINE_STYLES[index % len(LINE_STYLES)]}


def member_markers(index: int) -> dict[str, Any]:
    """Return the marker properties of one of several populations, which are the same in every figure."""
    return {
        "color": _member_color(index),
        "linestyle": "none",
        "marker": _MARKERS[index],
        "markersize": 3.2,
        "markeredgewidth": 0.6,
        "fillstyle": "none" if index % 2 else "full",
    }


def _member_color(index: int) -> str:
    return (ACCENT, INK, GREY)[index % 3]


def _plot_failures(axes: Axes, dataset: Data) -> Line2D:
    """Set up paper for one population, plot its failures, and return their dots.

    The paper takes in the points and what the job asks about. With fewer than two points it takes in the whole line.
    """
    plots = dataset["plots"]
    times, percents = plotting_positions(plots["points"])
    heights = [height_of(percents), in_view([dataset])[1]]
    if times.size < 2:
        heights.append(np.clip(np.log(floats(plots["basis"])), -14, 1.6))
    set_up_paper(axes, plots["fine_times"], np.concatenate(heights), dataset, plots["paper_name"])
    return plot_dots(axes, times, percents)


def probability_plot(dataset: Data) -> Figure:
    """Return the probability plot of a data set's failures, with its model and that model's confidence band.

    There is no band for a Weibull that the job gives, which also has no points, or for a model that the data reject
    (`disowned`). `basis` is the model's cumulative hazard at `fine_times`, and `paper` is its band.
    """
    axes = new_axes(_FIGURE_HEIGHT, top=12)
    plots = dataset["plots"]
    failures = _plot_failures(axes, dataset)
    if dataset["study"]["has_data"] and not dataset["disowned"]:
        plot_hazard_band(axes, plots["paper"])
    fitted = plot_hazard(axes, plots["fine_times"], plots["basis"], color=ACCENT)
    others = _plot_modes(axes, plots) or _plot_other_model(axes, dataset)
    rows_of_others = [others[index : index + 2] for index in range(0, len(others), 2)]
    points: list[Entry] = []
    if dataset["units"] is not None:
        plotted = dataset["failures"] - dataset["dead_on_arrival"]
        points.append((failures, counted(plotted, dataset["words"]["failure"])))
        points += _mark_suspensions(axes, dataset)
    marks = draw_marks(axes, [dataset])
    add_legend_in_rows(axes, [[(fitted, dataset["legend"])], *rows_of_others, points, marks[:2], marks[2:]])
    figure = finish(axes)
    label_marks(axes, [dataset])
    return figure


def _plot_modes(axes: Axes, plots: Data) -> list[Entry]:
    """Plot the Weibull of each failure mode of a competing-risks model, and return the legend's entries."""
    entries: list[Entry] = []
    for (labels, hazard), style in zip(plots["modes"], itertools.cycle(_MODE_LINE_STYLES)):
        line = plot_hazard(axes, plots["fine_times"], hazard, color=INK, linestyle=style, linewidth=0.7)
        entries.append((line, shorten(part_name(labels), _ROOM_FOR_A_MODE)))
    return entries


def _plot_other_model(axes: Axes, dataset: Data) -> list[Entry]:
    """Plot the Weibull beside any other model, or a better model beside the Weibull. Return the legend's entries."""
    if dataset["model"] != "weibull":
        name = "weibull"
        label = "two-parameter Weibull (not used)"
    elif dataset["better"]:
        name = dataset["better"][0]
        label = f"{MODELS[name]}, which fits better"
    else:
        return []
    model = next((model for model in dataset["models"] if model["name"] == name), None)
    if model is None:
        return []
    times = dataset["plots"]["fine_times"]
    line = plot_hazard(axes, times, model["hazard"], color=GREY, linestyle=DASHED, linewidth=0.9)
    return [(line, capitalised(label))]


def _mark_suspensions(axes: Axes, dataset: Data) -> list[Entry]:
    """Draw the suspensions as ticks along the time axis, and return the legend's entries."""
    if not dataset["suspensions"]:
        return []
    times = floats(dataset["plots"]["suspensions"])
    (ticks,) = axes.plot(
        times,
        np.full(times.size, 0.022),
        "|",
        transform=axes.get_xaxis_transform(),
        color=INK,
        markersize=6,
        markeredgewidth=0.8,
        zorder=3,
    )
    return [(ticks, counted(dataset["suspensions"], "suspension"))]


def models_plot(dataset: Data) -> Figure:
    """Return a few fitted models over the points: the model in use (solid), the Weibull, and the best others."""
    axes = new_axes(180)
    _plot_failures(axes, dataset)
    in_order = sorted(
        dataset["models"], key=lambda model: (model["name"] != dataset["model"], model["name"] != "weibull")
    )
    entries = []
    for model, style in zip(in_order, _MODEL_STYLES, strict=False):
        line = plot_hazard(axes, dataset["plots"]["fine_times"], model["hazard"], **style)
        entries.append((line, capitalised(_IN_A_LEGEND.get(model["name"]) or MODELS[model["name"]])))
    add_legend_in_columns(axes, entries)
    return finish(axes)


def comparison_plot(subject: Data) -> Figure:
    """Return one probability plot of several populations, each with its points and its fitted curve.

    `subject["members"]` lists the data sets or groups, and each must have a fitted curve. Only the first `MOST_MEMBERS`
    are drawn.
    """
    members = subject["members"][:MOST_MEMBERS]
    extents = [in_view(members), *(_extent_of(member["plots"]) for member in members)]
    times, heights = (np.concatenate(values) for values in zip(*extents, strict=True))
    margin = max((times.max() / times.min()) ** 0.05, 1.001 if np.ptp(times) else 2)

    axes = new_axes(_FIGURE_HEIGHT, top=12)
    set_up_paper(axes, [times.min() / margin, times.max() * margin], heights, members[0], shared_paper(members))
    entries: list[Entry] = []
    for index, member in enumerate(members):
        plots = member["plots"]
        artists = [plot_hazard(axes, plots["fine_times"], plots["basis"], **member_line(index))]
        if plots["points"]:
            failure_times, percents = plotting_positions(plots["points"])
            shown = keep_tails(failure_times.size, 48)
            artists += axes.plot(failure_times[shown], percents[shown], **member_markers(index))
        entries.append((tuple(artists), member["name"]))
    entries += draw_marks(axes, members, [member_markers(index) for index in range(len(members))])
    add_legend_in_columns(axes, entries)
    figure = finish(axes)
    label_marks(axes, members)
    return figure


def _extent_of(plots: Data) -> tuple[Floats, Floats]:
    """Return the times and heights that the paper must take in: a population's points, or else its line."""
    if plots["points"]:
        times, percents = plotting_positions(plots["points"])
        return times, height_of(percents)
    return floats(plots["fine_times"]), np.clip(np.log(floats(plots["basis"])), -6, 1.6)
