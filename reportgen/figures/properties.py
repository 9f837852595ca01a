"""The START sheet's plots for Properties 2, 5 and 6."""

import math

import numpy as np
from matplotlib.axes import Axes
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
)
from reportgen.figures.labels import in_unit, life_label, shorten
from reportgen.figures.style import ACCENT, COLUMN_WIDTH, Data
from reportgen.stats.plotting import MOST_POINTS, keep_tails
from reportgen.text.numbers import power_of_ten

_LARGEST_PLAIN_TICK = 1e5


def transformed_plot(dataset: Data) -> Figure:
    """Return the plot of ln ln(1/(1 − p)) against log time, with its regression line. A Weibull sample lies straight.

    Here p is a failure's plotting position. Rings mark the two points from which the report works out a slope by hand.
    """
    sheet = dataset["assessment"]["worksheet"]
    x = floats(sheet["x"])
    y = floats(sheet["y"])
    ringed = sheet["slope_rows"]

    axes = new_axes(132)
    set_linear_x(axes, *padded(x), in_unit(f"ln x, where x is the {dataset['words']['life']}", dataset))
    set_linear_y(axes, *padded(y), "ln ln(1/(1 − p))")
    axes.plot(x[ringed], y[ringed], "o", color=ACCENT, markersize=7, markeredgewidth=0.8, fillstyle="none")
    _plot_points_and_line(axes, x, y, sheet["line"]["intercept"]["value"], sheet["line"]["slope"]["value"])
    return finish(axes)


def exponential_plot(dataset: Data) -> Figure:
    """Return the plot of Y, each time to failure raised to the Weibull shape, against its exponential score.

    For a Weibull sample Y is exponential, so the points follow a line through the origin whose slope is Y's expected
    mean. Y is stored divided by 10 to the power `exponent`.
    """
    sheet = dataset["assessment"]["worksheet"]
    scores = np.exp(floats(sheet["y"]))
    powered_lives = floats(sheet["powered_life"])
    mean = sheet["powered"]["expected_mean"]
    exponent = sheet["powered"]["exponent"]
    top = max(np.nanmax(powered_lives), mean * scores[-1])

    axes = new_axes(118)
    set_linear_x(axes, 0, 1.05 * scores[-1], "Exponential score, ln(1/(1 − p))")
    set_linear_y(axes, 0, 1.05 * top, f"Y / {power_of_ten(exponent)}" if exponent else "Y", most_ticks=6)
    _plot_points_and_line(axes, scores, powered_lives, 0, mean)
    return finish(axes)


def rank_plot(dataset: Data) -> Figure:
    """Return the fitted probability of each failure against its plotting position (a P-P plot)."""
    sheet = dataset["assessment"]["worksheet"]
    x_label = "Mean rank, i/(n + 1)" if sheet["kind"] == "ranks" else "Plotting position, p"
    return _identity_plot(floats(sheet["mean_rank"]), floats(sheet["probability"]), x_label, "Fitted probability")


def score_plot(dataset: Data) -> Figure:
    """Return the Weibull score of each failure against its time (a Q-Q plot).

    A Weibull score is the fitted Weibull's quantile at the failure's plotting position.
    """
    sheet = dataset["assessment"]["worksheet"]
    lives = floats(sheet["life"])
    scores = floats(sheet["score"])
    label_without_unit = life_label(dataset | {"unit": None})
    if lives.max() < _LARGEST_PLAIN_TICK:
        label = life_label(dataset)
        has_room_for_unit = shorten(label, COLUMN_WIDTH / 3.3) == label
        return _identity_plot(lives, scores, label if has_room_for_unit else label_without_unit, "Weibull score")
    exponent = 3 * math.floor(math.log10(lives.max()) / 3)
    divisor = 10.0**exponent
    power = power_of_ten(exponent)
    return _identity_plot(
        lives / divisor, scores / divisor, f"{label_without_unit} / {power}", f"Weibull score / {power}"
    )


def _identity_plot(x: Floats, y: Floats, x_label: str, y_label: str) -> Figure:
    """Return a figure half a column wide, with the points beside the line y = x."""
    limits = padded(np.concatenate([x, y]))
    axes = new_axes(122, width=COLUMN_WIDTH / 2)
    set_linear_x(axes, *limits, x_label, most_ticks=4)
    set_linear_y(axes, *limits, y_label, most_ticks=4)
    _plot_points_and_line(axes, x, y, 0, 1, dot_size=2.0)
    return finish(axes)


def _plot_points_and_line(
    axes: Axes, x: Floats, y: Floats, intercept: float, slope: float, dot_size: float | None = None
) -> None:
    """Plot the points, thinned in the middle if they are many, and a straight line right across the axes."""
    shown = keep_tails(x.size, MOST_POINTS)
    plot_dots(axes, x[shown], y[shown], size=dot_size)
    ends = floats(axes.get_xlim())
    axes.plot(ends, intercept + slope * ends, color=ACCENT)
