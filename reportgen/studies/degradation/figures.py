"""A degradation test: each unit's readings and path against the limit, and the residuals about the paths."""

import numpy as np
from matplotlib.figure import Figure

from reportgen.figures.canvas import (
    Floats,
    finish,
    floats,
    new_axes,
    padded,
    plot_dots,
    set_linear_x,
    set_linear_y,
    set_log_x,
)
from reportgen.figures.labels import in_unit, shorten
from reportgen.figures.legends import Entry, add_legend_in_rows
from reportgen.figures.style import ACCENT, DASHED, GREY, INK, RED, Data

_COLOURS = (ACCENT, "#b86e00", "#2e8b57", INK)
_SHORT_NAME = 10


def _joined(units: list[Data], part: str) -> tuple[Floats, Floats]:
    """Return the times and the values of one part of these units' plots, with a gap after each unit."""
    times, values = ([each for unit in units for each in (*unit[part][key], None)] for key in ("time", "value"))
    return floats(times), floats(values)


def _time_label(dataset: Data) -> str:
    return in_unit("Time on test", dataset)


def paths_plot(dataset: Data) -> Figure:
    """Return each unit's readings and fitted path against the limit. The extrapolated part of a path is dashed."""
    plots = dataset["path_plots"]
    units = plots["units"]
    axes = new_axes(150)
    if plots["is_logarithmic"]:
        set_log_x(axes, plots["start"] / 1.3, plots["end"] * 1.3, _time_label(dataset))
    else:
        set_linear_x(axes, 0, plots["end"] * 1.03, _time_label(dataset))
    values = np.concatenate([_joined(units, "readings")[1], _joined(units, "fitted")[1], [plots["limit"]]])
    set_linear_y(axes, *padded(values), shorten(plots["label"], 140))
    axes.grid()

    names = plots["conditions"]
    conditions: list[Entry] = []
    for condition, colour in enumerate(_COLOURS[: len(names) or 1]):
        its_units = [unit for unit in units if unit["condition"] == condition]
        (line,) = axes.plot(*_joined(its_units, "fitted"), color=colour, linewidth=0.5)
        axes.plot(*_joined(its_units, "extrapolated"), color=colour, linewidth=0.5, linestyle=DASHED)
        dots = plot_dots(axes, *_joined(its_units, "readings"), color=colour, size=1.6)
        conditions += [((line, dots), shorten(name, 85)) for name in names[condition : condition + 1]]

    colour = GREY if names else ACCENT
    (fitted,) = axes.plot([], [], color=colour, linewidth=0.7)
    (extrapolated,) = axes.plot([], [], color=colour, linewidth=0.7, linestyle=DASHED)
    limit = axes.axhline(plots["limit"], color=RED, linewidth=1.1, zorder=4)
    entries: list[Entry] = [((fitted, plot_dots(axes, [], [], colour, 2)), "Readings and path")]
    if any(unit["extrapolated"]["time"] for unit in units):
        entries.append((extrapolated, "Extrapolated"))
    rows = [[*entries, (limit, "Limit")]]
    if any(unit["failure"]["time"] for unit in units):
        (crosses,) = axes.plot(*_joined(units, "failure"), "x", color=RED, markersize=4.5, markeredgewidth=1, zorder=5)
        rows.append([(crosses, "Failed outright")])
    across = 3 if all(len(name) <= _SHORT_NAME for name in names) else 2
    rows += [conditions[start : start + across] for start in range(0, len(conditions), across)]
    add_legend_in_rows(axes, rows)
    return finish(axes)


def residual_plot(dataset: Data) -> Figure:
    """Return the residuals about the paths against time, with their mean."""
    plots = dataset["path_plots"]
    residuals, means = plots["residuals"], plots["mean_residuals"]
    axes = new_axes(100)
    set_linear_x(axes, 0, max(*residuals["time"], *means["time"]) * 1.03, _time_label(dataset))
    set_linear_y(axes, *padded([*residuals["value"], *means["value"]]), "Residual", most_ticks=5)
    axes.axhline(0, color=INK, linewidth=0.5)
    dots = plot_dots(axes, residuals["time"], residuals["value"], color=GREY, size=1.6)
    (line,) = axes.plot(means["time"], means["value"], color=ACCENT, linewidth=1.4, zorder=4)
    add_legend_in_rows(axes, [[(dots, "Reading less its path"), (line, "Mean")]])
    return finish(axes)
