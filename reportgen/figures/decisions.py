"""The forecast chart and the cost curve."""

from matplotlib.figure import Figure

from reportgen.figures.canvas import finish, floats, new_axes, plot_band, plot_dots, set_linear_x, set_linear_y
from reportgen.figures.labels import in_unit
from reportgen.figures.legends import add_short_legend
from reportgen.figures.style import ACCENT, DASHED, GREY, Data


def forecast(dataset: Data) -> Figure:
    """Return the expected further failures with their prediction band, and a dot at each horizon asked for."""
    curve = dataset["forecast_curve"]
    horizons = [0, *(row["horizon"] for row in curve)]
    expected, lower, upper = ([0, *(row["failures"][key] for row in curve)] for key in ("value", "lower", "upper"))
    highest = max(*upper, 1)

    axes = new_axes(120)
    set_linear_x(axes, 0, 1.02 * horizons[-1], in_unit("Time after the end of the data", dataset))
    set_linear_y(
        axes, 0, 1.05 * highest, f"Cumulative {dataset['words']['event']}s", most_ticks=min(6, int(highest) + 1)
    )
    axes.grid(axis="y")
    plot_band(axes, horizons, lower, upper)
    axes.plot(horizons, floats(expected), color=ACCENT)
    asked = dataset["forecast"]
    plot_dots(axes, [row["horizon"] for row in asked], [row["failures"]["value"] for row in asked], ACCENT, size=4)
    return finish(axes)


def replacement(dataset: Data) -> Figure:
    """Return the cost of planned replacement at each age, as a percentage of the cost of running to failure."""
    policy = dataset["replacement"]
    costs = 100 * floats(policy["cost_rates"]) / policy["run_to_failure_cost_rate"]

    axes = new_axes(116, top=14)
    set_linear_x(axes, 0, policy["ages"][-1], in_unit("Replacement age", dataset))
    set_linear_y(axes, 0, 150, "Relative cost (%)", most_ticks=4)
    (planned,) = axes.plot(floats(policy["ages"]), costs, color=ACCENT)
    unplanned = axes.axhline(100, color=GREY, linestyle=DASHED)
    plot_dots(axes, [policy["age"]], [100 * (1 - policy["saving"])], ACCENT, size=4.5)
    add_short_legend(axes, [(planned, "Planned replacement"), (unplanned, "Run to failure")])
    return finish(axes)
