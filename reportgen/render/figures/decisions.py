"""The forecast chart and the cost curve."""

from matplotlib.axes import Axes

from reportgen.render.figures import canvas
from reportgen.render.figures.canvas import ACCENT, DASHES, GREY, TINT, Data, floats


def _in_unit(label: str, found: Data) -> str:
    return f"{label} ({found['unit']})" if found["unit"] else label


def forecast(found: Data) -> Axes:
    axes, rows = canvas.new_axes(1.9), found["forecast_curve"]
    time = [0, *(row["horizon"] for row in rows)]
    value, lower, upper = ([0, *(row["failures"][key] for row in rows)] for key in ("value", "lower", "upper"))
    canvas.linear_axis(axes, "x", 0, 1.02 * time[-1], _in_unit("Time from now", found))
    canvas.linear_axis(axes, "y", 0, 1.05 * max(*upper, 1), "Further failures", most=min(6, int(max(*upper, 1)) + 1))
    canvas.rules(axes, ys=list(axes.get_yticks()))
    axes.fill_between(time, lower, upper, color=TINT, linewidth=0, zorder=1)
    axes.plot(time, value, color=ACCENT)
    asked = found["forecast"]
    canvas.dots(axes, [row["horizon"] for row in asked], [row["failures"]["value"] for row in asked], ACCENT, 4)
    return axes


def replacement(found: Data) -> Axes:
    axes, policy = canvas.new_axes(1.8, top=0.2), found["replacement"]
    share = 100 * floats(policy["cost_rates"]) / policy["run_to_failure_cost_rate"]
    canvas.linear_axis(axes, "x", 0, policy["ages"][-1], _in_unit("Replacement age", found))
    canvas.linear_axis(axes, "y", 0, 150, "Cost (%)", most=4)
    lines = axes.plot(policy["ages"], share, color=ACCENT)
    lines += axes.plot([0, policy["ages"][-1]], [100, 100], color=GREY, linestyle=DASHES[1])
    canvas.dots(axes, [policy["age"]], [100 * (1 - policy["saving"])], ACCENT, 4.5)
    canvas.legend_above(axes, lines, ["Planned replacement", "Running to failure"])
    return axes
