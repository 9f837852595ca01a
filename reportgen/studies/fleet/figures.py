"""The charts of a fleet: its returns, the causes of its claims, and its forecast by month."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reportgen.figures.canvas import (
    finish,
    floats,
    new_axes,
    plot_band,
    plot_dots,
    set_linear_x,
    set_linear_y,
    set_named_y,
)
from reportgen.figures.labels import in_unit
from reportgen.figures.legends import add_legend_in_columns
from reportgen.figures.style import ACCENT, DASHED, GREY, LINE_STYLES, RED, Data

_LIGHT_GREY = "#b3b3b3"
_MOST_NAMED_ALARMS = 4
_MOST_CAUSES = 10
_MOST_MONTH_LABELS = 5


def returns(dataset: Data) -> Figure:
    """Return the plot of the percentage returned against time in service, for each month or quarter of shipment.

    A month with an alarm, which has significantly more claims than the others, has a broken red line. The last of
    the data set's `lines` pools the months without an alarm.
    """
    *cohorts, pooled = dataset["returns"]["lines"]
    observed = [cohort for cohort in (*cohorts, pooled) if cohort["age"]]
    oldest = max((cohort["age"][-1] for cohort in observed), default=0)
    highest = max((cohort["share"][-1] for cohort in observed), default=0)
    alarms = [cohort for cohort in cohorts if cohort["alarm"]]

    axes = new_axes(128)
    set_linear_x(axes, 0, 1.02 * (oldest or 1), in_unit("Time in service", dataset))
    set_linear_y(
        axes,
        0,
        105 * (highest or 0.01),
        "Claims per 100 units" if dataset["repeats"] == "repair" else "Cumulative returns (%)",
        most_ticks=6,
    )
    axes.grid(axis="y")
    usual_lines = [_plot(axes, cohort, color=_LIGHT_GREY, linewidth=0.6) for cohort in cohorts if not cohort["alarm"]]
    pooled_line = _plot(axes, pooled, color=ACCENT, linewidth=1.5)
    entries = [
        (usual_lines[0], "Each quarter" if dataset["returns"]["by_quarter"] else "Each month"),
        (pooled_line, "All months with no alarm" if alarms else "All shipments"),
    ]
    if len(alarms) <= _MOST_NAMED_ALARMS:
        for cohort, line_style in zip(alarms, LINE_STYLES[1:], strict=False):
            line = _plot(axes, cohort, color=RED, linewidth=1.5, linestyle=line_style)
            entries.append((line, f"Alarm: {cohort['period']}"))
    else:
        alarm_lines = [_plot(axes, cohort, color=RED, linewidth=1.5, linestyle=DASHED) for cohort in alarms]
        entries.append((alarm_lines[0], "Months with an alarm"))
    add_legend_in_columns(axes, entries)
    return finish(axes)


def _plot(axes: Axes, cohort: Data, **style: Any) -> Line2D:
    (line,) = axes.plot(floats(cohort["age"]), 100 * floats(cohort["share"]), **style)
    return line


def pareto(dataset: Data) -> Figure:
    """Return the Pareto chart of the causes, with each one's share of the claims, and of the cost if that is known."""
    causes = dataset["causes"]
    shown = len(causes) if len(causes) <= _MOST_CAUSES else _MOST_CAUSES - 1
    names = [cause["name"] for cause in causes[:shown]] + (
        [f"{len(causes) - shown:,} others"] if causes[shown:] else []
    )
    shares = {}
    for label, key in ("Cost", "cost"), ("Claims", "failures"):
        amounts = np.array([cause[key] or 0 for cause in causes])
        if amounts.any():
            shares[label] = 100 * np.add.reduceat(amounts, np.arange(len(names))) / amounts.sum()

    axes = new_axes(36 + (4 + 6 * len(shares)) * len(names))
    set_linear_x(axes, 0, 1.05 * max(map(max, shares.values())), "Share of the total (%)", most_ticks=6)
    set_named_y(axes, names)
    axes.grid(axis="x")
    height = 0.76 / len(shares)
    entries = []
    for place, ((label, share), color) in enumerate(zip(shares.items(), (ACCENT, _LIGHT_GREY), strict=False)):
        rows = np.arange(len(names)) + (place - (len(shares) - 1) / 2) * height
        entries.append((axes.barh(rows, share, height, color=color, zorder=2)[0], label))
    add_legend_in_columns(axes, entries)
    return finish(axes)


def forecast_by_month(dataset: Data) -> Figure:
    """Return the bar chart of the claims that are expected in each calendar month."""
    months = dataset["forecast_by_month"]
    claims = floats([month["failures"] for month in months])
    labelled = range(0, len(months), -(-len(months) // _MOST_MONTH_LABELS))

    axes = new_axes(110)
    axes.set_xlim(-1, len(months))
    axes.set_xticks(labelled, [months[index]["period"] for index in labelled])
    axes.set_xlabel("Month in which the claim arrives")
    set_linear_y(axes, 0, 1.08 * (claims.max() or 1), "Expected claims", most_ticks=5)
    axes.grid(axis="y")
    axes.bar(range(len(months)), claims, 0.75, color=ACCENT, zorder=2)
    return finish(axes)


def two_limits(dataset: Data) -> Figure:
    """Return the plot of all failures against age, above the fitted and the observed claims within both limits."""
    plot, band, usage = dataset["two_limits"], dataset["plots"]["curve"], dataset["usage"]
    times = floats(band["time"])
    failed, lower, upper = (-100 * np.expm1(-floats(band[key])) for key in ("hazard", "lower", "upper"))
    ages = floats(plot["age"])

    axes = new_axes(140)
    set_linear_x(axes, 0, 1.02 * times[-1], in_unit("Time in service", dataset))
    set_linear_y(axes, 0, 1.05 * min(np.nanmax(upper), 3 * failed[-1]), "Cumulative percent of units", most_ticks=6)
    axes.grid(axis="y")
    plot_band(axes, times, lower, upper)
    entries = [(axes.plot(times, failed, color=ACCENT)[0], f"Failed, by {usage['driven_by']}")]
    if plot["other"]:
        (other,) = axes.plot(ages, 100 * floats(plot["other"]), color=ACCENT, linestyle=DASHED, linewidth=0.9)
        entries.append((other, f"Failed, if by {usage['other']['driven_by']}"))
    entries.append((axes.plot(ages, 100 * floats(plot["claimed"]), color=GREY)[0], "Claimed, fitted"))
    entries.append(
        (plot_dots(axes, plot["observed_age"], 100 * floats(plot["observed"]), size=2.5), "Claimed, observed")
    )
    add_legend_in_columns(axes, entries)
    return finish(axes)
