"""Repaired systems: the mean cumulative function, each system's events, and the difference between groups."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reportgen.figures.canvas import finish, floats, new_axes, padded, plot_band, set_linear_x, set_linear_y
from reportgen.figures.labels import in_unit, shorten
from reportgen.figures.legends import add_legend_in_columns, add_legend_in_rows
from reportgen.figures.style import ACCENT, DASHED, GREY, INK, LINE_STYLES, RED, Data

_GROUP_LINE_STYLES = (LINE_STYLES[2], LINE_STYLES[3], LINE_STYLES[0], *LINE_STYLES[4:])
"""These differ from the lines of all systems and of the power law, even when printed in grey."""
_ROOM_FOR_A_NAME = 75
"""A system's name is shortened to this many points."""
_MOST_NAMED_SYSTEMS = 16


def mean_function(dataset: Data) -> Figure:
    """Return the mean cumulative function with its confidence band, the fitted power law, and each group's function."""
    plots = dataset["repair_plots"]
    groups = dataset["groups"][: len(_GROUP_LINE_STYLES)]
    final_values = [plots["band"]["estimates"][-1]["upper"], *(group["repair_plots"]["mean"][-1] for group in groups)]
    if plots["law"]:
        final_values.append(plots["law"][-1])

    axes = _age_axes(dataset, 150, dataset["oldest"])
    label = "MCF (repairs per system)" if dataset["units"] > 1 else "Cumulative repairs"
    set_linear_y(axes, 0, 1.04 * max(final_values), label, most_ticks=6)
    axes.grid(axis="y")
    _plot_stepped_band(axes, plots["band"])
    observed = _plot_steps(axes, plots["age"], plots["mean"], color=INK, zorder=3)
    entries = [(observed, "MCF, all systems" if groups else "MCF (nonparametric)")]
    if plots["law"]:
        (law,) = axes.plot(floats(plots["law_time"]), floats(plots["law"]), color=ACCENT, linestyle=DASHED, zorder=4)
        entries.append((law, "Power-law NHPP"))
    for index, group in enumerate(groups):
        line = _plot_steps(
            axes,
            group["repair_plots"]["age"],
            group["repair_plots"]["mean"],
            color=ACCENT if index % 2 else GREY,
            linewidth=0.8,
            linestyle=_GROUP_LINE_STYLES[index],
        )
        entries.append((line, group["name"]))
    add_legend_in_columns(axes, entries)
    return finish(axes)


def events(dataset: Data) -> Figure:
    """Return the event plot: a line for each system's observation period, with a tick at each repair."""
    systems = dataset["repair_plots"]["watches"]
    axes = _age_axes(dataset, 44 + min(9 * len(systems), 130), dataset["oldest"])
    axes.set_ylim(-1, len(systems))
    axes.set_ylabel("System" if len(systems) > 1 else "")
    if 1 < len(systems) <= _MOST_NAMED_SYSTEMS:
        axes.set_yticks(range(len(systems)), [shorten(system["name"], _ROOM_FOR_A_NAME) for system in systems])
        tick_length = 5.0
    else:
        flagged = {row: system["name"] for row, system in enumerate(systems) if system["frequent"]}
        apart = {row: name for row, name in flagged.items() if not {row - 1, row - 2} & flagged.keys()}
        axes.set_yticks(list(apart), [shorten(name, _ROOM_FOR_A_NAME) for name in apart.values()])
        tick_length = 7.0 if len(systems) == 1 else 2.8

    usual = {row: system for row, system in enumerate(systems) if not system["frequent"]}
    frequent = {row: system for row, system in enumerate(systems) if system["frequent"]}
    _plot_systems(axes, usual, GREY, INK, tick_length, line_width=0.4)
    if frequent:
        _plot_systems(axes, frequent, RED, RED, tick_length + 2, line_width=1.8)
        handle = Line2D([], [], color=RED, linewidth=1.8, marker="|")
        add_legend_in_rows(axes, [[(handle, "Repaired much more often than the other systems")]])
    return finish(axes)


def difference(dataset: Data) -> Figure:
    """Return the difference between two groups' mean cumulative functions, with its confidence band."""
    (curve,) = dataset["repair_plots"]["differences"]
    bounds = [estimate[end] for estimate in curve["estimates"] for end in ("lower", "upper")]

    axes = _age_axes(dataset, 120, curve["time"][-1])
    set_linear_y(axes, *padded([0, *bounds]), "Difference in MCF (repairs)", most_ticks=6)
    axes.grid(axis="y")
    axes.axhline(0, color=GREY, linewidth=0.7, zorder=1.6)
    _plot_stepped_band(axes, curve)
    _plot_steps(axes, curve["time"], [estimate["value"] for estimate in curve["estimates"]], color=INK, zorder=3)
    return finish(axes)


def _age_axes(dataset: Data, height: float, oldest: float) -> Axes:
    axes = new_axes(height)
    set_linear_x(axes, 0, 1.02 * (oldest or 1), in_unit("Age", dataset))
    return axes


def _plot_steps(axes: Axes, ages: list[float], values: list[float], **style: Any) -> Line2D:
    (line,) = axes.step(floats(ages), floats(values), where="post", **style)
    return line


def _plot_stepped_band(axes: Axes, band: Data) -> None:
    lower = [estimate["lower"] for estimate in band["estimates"]]
    upper = [estimate["upper"] for estimate in band["estimates"]]
    plot_band(axes, band["time"], lower, upper, is_stepped=True)


def _plot_systems(
    axes: Axes, systems: dict[int, Data], line_color: str, tick_color: str, tick_length: float, line_width: float
) -> None:
    """Draw the observation periods and the repairs of these systems, each in the row that is its key."""
    starts = [system["entry"] for system in systems.values()]
    ends = [system["end"] for system in systems.values()]
    axes.hlines(list(systems), starts, ends, colors=line_color, linewidth=line_width, zorder=1.9)
    repairs = [(age, row) for row, system in systems.items() for age in system["repairs"]]
    ages, rows = floats(repairs).reshape(-1, 2).T
    axes.plot(ages, rows, "|", color=tick_color, markersize=tick_length, markeredgewidth=0.8)
