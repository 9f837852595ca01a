"""The histogram, and the curves of the fitted distribution."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from reportgen.figures.canvas import (
    Floats,
    finish,
    floats,
    new_axes,
    plot_band,
    set_linear_x,
    set_linear_y,
    set_log_x,
)
from reportgen.figures.labels import life_label, tick_label
from reportgen.figures.legends import Entry, add_short_legend
from reportgen.figures.style import ACCENT, DASHED, DOTTED, GREY, GRID, GRID_WIDTH, TINT, TYPEFACES, Data
from reportgen.stats.numerics.round_numbers import round_numbers

_BATHTUB_PHASES = {
    "early-failures": ("Early failures", "β < 1"),
    "random": ("Random failures", "β = 1"),
    "wear-out": ("Wear-out", "β > 1"),
}


def histogram(dataset: Data) -> Figure:
    """Return a histogram with the failures above the axis, and the suspensions below it as negative counts.

    Where the suspensions outnumber the failures, their half of the axis has a smaller scale.
    """
    bins = dataset["plots"]["histogram"]
    edges = floats(bins["edges"])
    failures = floats(bins["failures"])
    suspensions = floats(bins["suspensions"])
    expected = floats(bins["expected"] or [0])
    top = 1.08 * max(failures.max(), min(np.nanmax(expected), 1.5 * failures.max()), 1)

    axes = new_axes(128 if suspensions.any() else 110, top=14)
    set_x = set_log_x if bins["logarithmic"] else set_linear_x
    set_x(axes, edges[0], edges[-1], life_label(dataset))
    entries: list[Entry] = [(_plot_bars(axes, edges, failures, TINT, ACCENT), "Failures")]
    if suspensions.any():
        depth = max(1.08 * suspensions.max(), top)
        _shrink_below_zero(axes, top / depth)
        entries.append((_plot_bars(axes, edges, -suspensions, "white", GREY), "Suspensions"))
        ticks = sorted({*_whole_ticks(top, 4), *(-tick for tick in _whole_ticks(depth, 4))})
    else:
        depth = 0
        ticks = _whole_ticks(top, 6)
    axes.set_yticks(ticks, [tick_label(abs(tick)) for tick in ticks])
    axes.set_ylim(-depth, top)
    axes.set_ylabel("Number of units")
    if bins["expected"]:
        (density,) = axes.plot(floats(bins["time"]), expected, color=ACCENT)
        entries.append((density, "Fitted Weibull density"))
    add_short_legend(axes, entries)
    return finish(axes)


def _plot_bars(axes: Axes, edges: Floats, counts: Floats, face: str, edge: str) -> Polygon:
    """Draw all bars as one outline, which is quicker than a rectangle for each, and return it."""
    x = np.repeat(edges, 3)[1:-1]
    y = np.append(np.column_stack([np.zeros(counts.size), counts, counts]), 0)
    (bars,) = axes.fill(x, y, facecolor=face, edgecolor=edge, linewidth=0.5)
    return bars


def _shrink_below_zero(axes: Axes, factor: float) -> None:
    axes.set_yscale(
        "function",
        functions=(lambda y: np.where(y < 0, y * factor, y), lambda y: np.where(y < 0, y / factor, y)),
    )


def _whole_ticks(top: float, most: int) -> list[float]:
    return [tick for tick in round_numbers(0, top, most) if tick.is_integer()]


def densities(dataset: Data) -> Figure:
    """Return the Weibull's probability density beside the exponential's."""
    shapes = dataset["plots"]["shapes"]
    return _beside_exponential(dataset, floats(shapes["density"]), floats(shapes["constant_density"]), "Density")


def failure_rate(dataset: Data) -> Figure:
    """Return the Weibull's failure rate beside the exponential's constant rate."""
    shapes = dataset["plots"]["shapes"]
    constant = np.full(len(shapes["time"]), shapes["constant_rate"])
    return _beside_exponential(dataset, floats(shapes["rate"]), constant, "Rate")


def _beside_exponential(dataset: Data, weibull: Floats, exponential: Floats, quantity: str) -> Figure:
    times = floats(dataset["plots"]["shapes"]["time"])
    is_clear_of_zero = times > times[0] + 0.03 * (times[-1] - times[0])  # With a shape below 1, it is infinite at zero.
    top = 1.1 * max(np.nanmax(weibull[is_clear_of_zero], initial=0), np.nanmax(exponential), 1e-300)
    factor, per_unit = _per_unit(dataset["words"], top)

    axes = new_axes(116, top=14)
    set_linear_x(axes, 0 if times[0] < 0.1 * times[-1] else times[0], times[-1], life_label(dataset))
    set_linear_y(axes, 0, factor * top, quantity + per_unit, most_ticks=5)
    (weibull_line,) = axes.plot(times, factor * np.minimum(weibull, 5 * top), color=ACCENT)
    (exponential_line,) = axes.plot(times, factor * exponential, color=GREY, linestyle=DASHED)
    add_short_legend(axes, [(weibull_line, "Weibull"), (exponential_line, "Exponential (constant rate)")])
    return finish(axes)


def _per_unit(words: Data, top: float) -> tuple[float, str]:
    """Return a factor that makes small rates easy to read, and the words for it, such as " per 1,000 hours"."""
    unit = words["unit"]
    if not unit or len(unit) > 7:
        return 1, ""
    if 1e-8 < top < 1e-2:
        return (1e3, f" per 1,000 {unit}") if top > 1e-5 else (1e6, f" per million {unit}")
    return 1, f" per {words['one_unit']}"


def reliability(dataset: Data) -> Figure:
    """Return reliability against time, with its confidence band and a dotted line at the longest observed time.

    The curve is stored as cumulative hazard, so its upper bound gives the lower bound on reliability. A Weibull that
    the job gives, with no data behind it, has no band.
    """
    curve = dataset["plots"]["curve"]
    times = floats(curve["time"])
    estimate, lower, upper = (np.nan_to_num(np.exp(-floats(curve[key]))) for key in ("hazard", "upper", "lower"))
    has_bounds = dataset["study"]["has_data"]
    drop = max(1 - (lower if has_bounds else estimate).min(), 1e-9)
    bottom = 0 if drop > 0.6 else 1 - 1.05 * drop

    axes = new_axes(110)
    set_linear_x(axes, times[0], times[-1], life_label(dataset))
    set_linear_y(axes, bottom, 1 + 0.02 * (1 - bottom), "Reliability", most_ticks=6)
    axes.grid(axis="y")
    if has_bounds:
        plot_band(axes, times, lower, upper)
    axes.plot(times, estimate, color=ACCENT)
    if dataset["oldest"] and dataset["oldest"] < 0.97 * times[-1]:
        axes.axvline(dataset["oldest"], color=GREY, linewidth=0.7, linestyle=DOTTED, zorder=1.6)
    return finish(axes)


def bathtub(dataset: Data) -> Figure:
    """Return a sketch of the bathtub curve, with the phase that the fitted shape points to shaded."""
    axes = new_axes(72, bottom=14)
    axes.set(xlim=(0, 3), ylim=(0, 1), xticks=[], yticks=[], xlabel="Age", ylabel="Failure rate")
    ages = np.linspace(0, 3, 61)
    axes.plot(ages, 0.16 + 0.7 * np.maximum(np.abs(ages - 1.5) - 0.5, 0) ** 3, color=ACCENT)
    axes.vlines([1, 2], 0, 1, colors=GRID, linewidth=GRID_WIDTH, zorder=1.5)
    for index, (regime, (name, shapes)) in enumerate(_BATHTUB_PHASES.items()):
        is_chosen = regime == dataset["distribution"]["regime"]
        centre = 1.5 + 0.92 * (index - 1)  # The outer labels lean inwards, away from the curve.
        for height, text in (0.8, name), (0.6, shapes):
            # Only one family is named, because matplotlib logs a warning for a fallback font with no bold face.
            axes.text(centre, height, text, ha="center", family=TYPEFACES[0], weight="bold" if is_chosen else "normal")
        if is_chosen:
            axes.axvspan(index, index + 1, facecolor=TINT, linewidth=0)
    return finish(axes)
