"""The START sheet's plots for Properties 2, 5 and 6."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from reportgen.analysis.plots import MOST_POINTS, keep_tails
from reportgen.render.figures import canvas
from reportgen.render.figures.canvas import ACCENT, Data, floats


def _scatter(axes: Axes, x: Any, y: Any, intercept: float, slope: float, size: float | None = None) -> Axes:
    shown = keep_tails(len(x), MOST_POINTS)
    canvas.dots(axes, floats(x)[shown], floats(y)[shown], size=size)
    ends = floats(axes.get_xlim())
    axes.plot(ends, intercept + slope * ends, color=ACCENT)
    return axes


def transformed_plot(found: Data) -> Axes:
    sheet, axes = found["assessment"]["worksheet"], canvas.new_axes(2.0)
    canvas.linear_axis(
        axes, "x", *canvas.padded(sheet["x"]), f"ln x, where x is the {canvas.life_label(found['words'], False)}"
    )
    canvas.linear_axis(axes, "y", *canvas.padded(sheet["y"]), "ln ln(1/(1 − p))")
    x, y = (floats(sheet[key])[sheet["slope_rows"]] for key in "xy")
    axes.plot(x, y, "o", markersize=7, markerfacecolor="none", markeredgecolor=ACCENT, markeredgewidth=0.8)
    return _scatter(axes, sheet["x"], sheet["y"], sheet["line"]["intercept"]["value"], sheet["line"]["slope"]["value"])


def exponential_plot(found: Data) -> Axes:
    sheet, axes = found["assessment"]["worksheet"], canvas.new_axes(1.8)
    score, powered = np.exp(sheet["y"]), sheet["powered"]
    top = max(np.nanmax(floats(sheet["powered_life"])), powered["expected_mean"] * score[-1])
    canvas.linear_axis(axes, "x", 0, 1.05 * score[-1], "Exponential score, ln(1/(1 − p))")
    canvas.linear_axis(axes, "y", 0, 1.05 * top, "Y", most=6)
    if powered["exponent"]:
        axes.set_ylabel(f"Y / 10$^{{{powered['exponent']}}}$", parse_math=True)
    return _scatter(axes, score, sheet["powered_life"], 0, powered["expected_mean"])


def _identity(x: Any, y: Any, x_label: str, y_label: str) -> Axes:
    axes = canvas.new_axes(1.7, width=canvas.WIDTH / 2)
    low, high = canvas.padded(floats(x + y))
    canvas.linear_axis(axes, "x", low, high, x_label, most=4)
    canvas.linear_axis(axes, "y", low, high, y_label, most=4)
    return _scatter(axes, x, y, 0, 1, size=2.0)


def rank_plot(found: Data) -> Axes:
    sheet = found["assessment"]["worksheet"]
    return _identity(sheet["mean_rank"], sheet["probability"], "Rank, i/(n + 1)", "Fitted probability")


def score_plot(found: Data) -> Axes:
    sheet = found["assessment"]["worksheet"]
    return _identity(sheet["life"], sheet["score"], canvas.life_label(found["words"]), "Weibull score")
