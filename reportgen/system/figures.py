"""The figures of a system: the share of each component in its risk, and its reliability against time."""

import numpy as np
from matplotlib.figure import Figure

from reportgen.figures.canvas import finish, floats, new_axes, set_linear_x, set_linear_y, set_named_y
from reportgen.figures.labels import in_unit
from reportgen.figures.legends import Entry, add_short_legend
from reportgen.figures.style import ACCENT, DASHED, INK, TINT, Data
from reportgen.text.numbers import percent

_ROW_HEIGHT = 13


def shares(system: Data) -> Figure:
    """Return a bar for each component's share of the risk at the bound, split into its estimate and its uncertainty."""
    chart = system["chart"]
    bounds, estimates = 100 * floats(chart["bounds"]), 100 * floats(chart["estimates"])
    rows = np.arange(bounds.size)

    axes = new_axes(44 + _ROW_HEIGHT * bounds.size, top=14)
    set_linear_x(axes, 0, 1.05 * bounds.max(), "Share of the product’s risk (%)", most_ticks=6)
    set_named_y(axes, chart["names"])
    axes.grid(axis="x")
    axes.set_axisbelow(True)
    uncertainty = axes.barh(rows, bounds, height=0.62, color=TINT, edgecolor=ACCENT, linewidth=0.5)
    estimate = axes.barh(rows, estimates, height=0.62, color=ACCENT, linewidth=0)
    add_short_legend(axes, [(estimate[0], "Estimate"), (uncertainty[0], "Uncertainty")])
    return finish(axes)


def reliability(system: Data) -> Figure:
    """Return the product's estimated reliability and its lower confidence bound against time, with the requirements."""
    curve = system["curve"]
    times, values, lowers = (floats(curve[key]) for key in ("times", "values", "lowers"))
    required = floats(curve["required"]).reshape(-1, 2)
    lowest = float(np.nanmin(np.concatenate([values, lowers, required[:, 1]])))

    axes = new_axes(140, top=14)
    set_linear_x(axes, 0, times[-1], in_unit("Time", system))
    set_linear_y(axes, max(lowest - max(0.08 * (1 - lowest), 1e-9), 0), 1, "Reliability", most_ticks=6)
    axes.grid()
    entries: list[Entry] = []
    if np.isfinite(values).any():
        entries.append((axes.plot(times, values, color=ACCENT)[0], "Estimate"))
    bound = axes.plot(times, lowers, color=ACCENT, linestyle=DASHED)[0]
    entries.append((bound, f"{percent(system['level'], 4)} lower bound"))
    if required.size:
        entries.append((axes.plot(*required.T, "D", color=INK, markersize=4)[0], "Required"))
    add_short_legend(axes, entries)
    return finish(axes)


FIGURES = {"component-shares": shares, "system-reliability": reliability}
