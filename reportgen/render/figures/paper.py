"""Weibull probability paper: percent failed against a log time axis."""

import itertools
import math
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from reportgen.analysis.plots import keep_tails
from reportgen.render.figures.canvas import (
    ACCENT,
    DASHES,
    GREY,
    INK,
    Data,
    Plot,
    Scale,
    floats,
    life_label,
    shorten,
    tick_label,
)
from reportgen.wording.models import MODELS

_PERCENTS = (10, 50, 90, 1, 99, 0.1, 5, 30, 2, 20, 99.9, *(10.0**-k for k in range(2, 15)), 0.5, 0.2, 0.05, 0.02, 70)
"""Candidates for the ticks, with those that matter most first."""

_MARKERS = "os^Dv<>ph*PX"
_MODEL_DASHES = (*DASHES[1:], (0, (9, 1.5, 2.5, 1.5)))
_LEGEND_ROW = 9.7


def _height_of(failed: Any) -> Any:
    return np.log(-np.log1p(-floats(failed)))


def _lay_out(plot: Plot, times: Any, heights: Any, dataset: Data) -> None:
    """Axes and grid that take in these times and heights, with the 63.2% line where it is in sight."""
    low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
    margin = max(0.08 * (high - low), 1.2 - (high - low) / 2, 0.3)
    low, high = low - margin, min(high + margin, max(high + 0.2, 2.0))
    high = max(high, 0.35) if high > -2.5 else high
    ticks = {0.0: "63.2"} if low < 0 < high else {}
    for percent in _PERCENTS:
        height = float(_height_of(percent / 100))
        if low < height < high and all(abs(height - other) > (high - low) / 19 for other in ticks):
            ticks[height] = tick_label(percent)
    plot.y = Scale(low, high, ticks, "Percent failed")
    first, last = float(np.min(times)), float(np.max(times))
    plot.log_x(first, last, life_label(dataset))
    places = list(plot.x.ticks)
    if 6 < last / first < 1e5:
        decades = range(math.floor(math.log10(first)), math.ceil(math.log10(last)))
        places = [math.log(size * 10.0**power) for power in decades for size in range(1, 10)]
    plot.rules(places, list(ticks))
    plot.rules(ys=[0.0], color=GREY, linewidth=0.6, linestyle=(0, (4, 2)))


def _on_paper(plot: Plot, hazard: Any) -> Any:
    """Heights for a curve, kept finite where it leaves the paper."""
    return np.clip(np.log(floats(hazard)), plot.y.low - 50, plot.y.high + 50)


def _curve(plot: Plot, dataset: Data, hazard: Any, color: str = ACCENT, **style: Any) -> Line2D:
    return plot.line(np.log(dataset["plots"]["fine_times"]), _on_paper(plot, hazard), color, **style)


def _asked(dataset: Data) -> list[float]:
    """The mission and warranty times that lie on the paper."""
    first, *_, last = dataset["plots"]["fine_times"]
    return sorted({at["time"] for at in dataset["missions"] + dataset["warranties"] if first < at["time"] < last})


def _frame(dataset: Data, height: float, top: float) -> Plot:
    """Paper that takes in a population's points, or else its line, and the line at the marked times."""
    plots, plot = dataset["plots"], Plot(height, top=top)
    line, points = np.log(floats(plots["basis"])), plots["points"] or {"time": [], "failed": []}
    observed = _height_of(points["failed"])
    if observed.size > 1:
        marked = np.interp(np.log(_asked(dataset)), np.log(plots["fine_times"]), np.nan_to_num(line))
        heights = np.append(observed, np.clip(marked, observed.min() - 5, 1.9))
    else:
        heights = np.append(observed, np.clip(line, -23, 1.6))
    _lay_out(plot, plots["fine_times"], heights, dataset)
    plot.dots(np.log(points["time"]), observed)
    return plot


def probability_plot(dataset: Data) -> Plot:
    plot, band = _frame(dataset, 212, 12), dataset["plots"]["paper"]
    if dataset["outcome"] != "given":
        plot.band(
            np.log(band["time"]),
            _on_paper(plot, band["lower"]),
            _on_paper(plot, np.nan_to_num(floats(band["upper"]), nan=np.inf)),
        )
    _curve(plot, dataset, dataset["plots"]["basis"])
    for model in dataset["models"]:
        if model["name"] == "weibull" != dataset["model"]:
            _curve(plot, dataset, model["hazard"], GREY, linestyle=DASHES[1], linewidth=0.9)
    plot.rules(np.log(_asked(dataset)).tolist(), color=ACCENT, linewidth=0.7, linestyle=(0, (1, 1.6)))
    taken = -1.0
    for time in _asked(dataset):  # Labels go above the plot, where there is room.
        label = tick_label(time)
        half = 0.009 * len(label)
        share = min(plot.x.share(math.log(time)), 1.01 - half)
        if share - half > taken:
            plot.axes.text(share, 1.018, label, transform=plot.axes.transAxes, ha="center", color=ACCENT, size=7.5)
            taken = share + half + 0.012
    return plot


def models_plot(dataset: Data) -> Plot:
    """Every fitted model over the points. The Weibull is solid, and the better models are bold."""
    plot, dashes, entries = (
        _frame(dataset, 216, 4 + _LEGEND_ROW * math.ceil(len(dataset["models"]) / 2)),
        itertools.cycle(_MODEL_DASHES),
        [],
    )
    for model in dataset["models"]:
        name, bold = MODELS[model["name"]], model["better"] or model["name"] == dataset["model"]
        style = "-" if model["name"] == "weibull" else next(dashes)
        line = _curve(
            plot, dataset, model["hazard"], ACCENT if bold else GREY, linestyle=style, linewidth=1.3 if bold else 0.7
        )
        entries.append((line, name[0].upper() + name[1:]))
    plot.legend(entries, columns=2)
    return plot


def comparison_plot(subject: Data) -> Plot:
    """Several populations, each with its own marker and dashes. `members` must all have a curve."""
    members = subject["members"][: len(_MARKERS)]
    legend = _LEGEND_ROW * math.ceil(len(members) / 2)
    plot, times, heights, entries = Plot(198 + legend, top=4 + legend), [], [], []
    for plots in (member["plots"] for member in members):
        times += plots["points"]["time"] if plots["points"] else plots["fine_times"]
        heights.append(
            _height_of(plots["points"]["failed"])
            if plots["points"]
            else np.clip(np.log(floats(plots["basis"])), -6, 1.6)
        )
    margin = max((max(times) / min(times)) ** 0.05, 1.001 if len(set(times)) > 1 else 2)
    _lay_out(plot, [min(times) / margin, max(times) * margin], np.concatenate(heights), members[0])
    for at, (member, marker) in enumerate(zip(members, _MARKERS, strict=False)):
        color, points = (ACCENT, INK, GREY)[at % 3], member["plots"]["points"]
        line: dict[str, Any] = {"color": color, "linestyle": DASHES[at % len(DASHES)], "linewidth": 0.9}
        _curve(plot, member, member["plots"]["basis"], **line)
        if points:
            line |= {
                "marker": marker,
                "markersize": 3.2,
                "markeredgewidth": 0.6,
                "markerfacecolor": "none" if at % 2 else color,
            }
            shown = keep_tails(len(points["time"]), 48)
            plot.line(
                np.log(points["time"])[shown], _height_of(points["failed"])[shown], **(line | {"linestyle": "none"})
            )
        entries.append((Line2D([], [], **line), shorten(member["name"], 74)))
    plot.legend(entries, columns=2)
    return plot
