"""The histogram, and the curves of the fitted distribution."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from reportgen.formatting import round_numbers
from reportgen.render.figures import canvas
from reportgen.render.figures.canvas import ACCENT, DASHES, GREY, TINT, Data, floats


def _bars(axes: Axes, edges: Any, heights: Any, **style: Any) -> Patch:
    """All bars as one outline."""
    x = np.repeat(edges, 3)[1:-1]
    y = np.append(np.column_stack([0 * heights, heights, heights]).ravel(), 0)
    return axes.fill(x[: y.size], y, linewidth=0.5, **style)[0]


def histogram(found: Data) -> Axes:
    """Failures above the axis and, on a scale of their own, suspensions below it."""
    bins = found["plots"]["histogram"]
    failures, suspensions, edges = (floats(bins[key]) for key in ("failures", "suspensions", "edges"))
    place: Any = np.log if bins["logarithmic"] else floats
    axes = canvas.new_axes(2.0 if suspensions.any() else 1.7, top=0.2)
    if bins["logarithmic"]:
        canvas.log_axis(axes, edges[0], edges[-1], canvas.life_label(found["words"]))
    else:
        canvas.linear_axis(axes, "x", edges[0], edges[-1], canvas.life_label(found["words"]))
    expected = floats(bins["expected"] or [0])
    top = 1.08 * max(failures.max(), min(np.nanmax(expected), 1.5 * failures.max()), 1)
    shown: dict[str, Any] = {"Failures": _bars(axes, place(edges), failures, facecolor=TINT, edgecolor=ACCENT)}
    ticks = {tick: tick for tick in _whole_numbers(top, 4 if suspensions.any() else 6)}
    if suspensions.any():
        depth = max(1.08 * suspensions.max(), top)
        shrink = top / depth
        shown["Suspensions"] = _bars(axes, place(edges), -shrink * suspensions, facecolor="#efefef", edgecolor=GREY)
        ticks |= {-shrink * tick: tick for tick in _whole_numbers(depth, 4)}
    if bins["expected"]:
        shown["Fitted Weibull density"] = axes.plot(place(bins["time"]), expected, color=ACCENT)[0]
    limits = (-top if suspensions.any() else 0, top)
    canvas.set_ticks(axes, "y", limits, list(ticks), [canvas.tick_label(tick) for tick in ticks.values()])
    canvas.set_label(axes, "y", "Units")
    canvas.legend_above(axes, list(shown.values()), list(shown))
    return axes


def _whole_numbers(top: float, most: int) -> list[float]:
    return [tick for tick in round_numbers(0, top, most) if tick.is_integer()]


def _against_constant(found: Data, fitted: Any, constant: Any, name: str) -> Axes:
    time, words = floats(found["plots"]["shapes"]["time"]), found["words"]
    axes = canvas.new_axes(1.8, top=0.2)
    canvas.linear_axis(axes, "x", 0 if time[0] < 0.1 * time[-1] else time[0], time[-1], canvas.life_label(words))
    settled = time > time[0] + 0.03 * (time[-1] - time[0])  # A shape below 1 has no top at zero.
    top = 1.1 * max(np.nanmax(fitted[settled], initial=0), np.nanmax(constant), 1e-300)
    factor, per = _per_unit(words, top)
    canvas.linear_axis(axes, "y", 0, factor * top, name + per, most=5)
    lines = axes.plot(time, factor * np.minimum(fitted, 5 * top), color=ACCENT)
    lines += axes.plot(time, factor * constant, color=GREY, linestyle=DASHES[1])
    canvas.legend_above(axes, lines, ["Weibull", "Exponential (constant rate)"])
    return axes


def _per_unit(words: Data, top: float) -> tuple[float, str]:
    """A factor that brings small rates into easy numbers, and the words for it."""
    unit = words["unit"]
    if not unit or len(unit) > 7:
        return 1, ""
    if 1e-8 < top < 1e-2:
        return (1e3, f" per 1,000 {unit}") if top > 1e-5 else (1e6, f" per million {unit}")
    return 1, f" per {words['one_unit']}"


def densities(found: Data) -> Axes:
    shapes = found["plots"]["shapes"]
    return _against_constant(found, floats(shapes["density"]), floats(shapes["constant_density"]), "Density")


def failure_rate(found: Data) -> Axes:
    shapes = found["plots"]["shapes"]
    return _against_constant(
        found, floats(shapes["rate"]), np.full(len(shapes["time"]), shapes["constant_rate"]), "Rate"
    )


def reliability(found: Data) -> Axes:
    band, axes = found["plots"]["curve"], canvas.new_axes(1.7)
    time = floats(band["time"])
    value, upper = (np.exp(-floats(band[key])) for key in ("hazard", "lower"))
    lower = np.nan_to_num(np.exp(-floats(band["upper"])))
    bounded = not np.isnan(upper).all()
    drop = max(1 - (lower if bounded else np.nan_to_num(value)).min(), 1e-9)
    bottom = 0 if drop > 0.6 else 1 - 1.05 * drop
    canvas.linear_axis(axes, "x", time[0], time[-1], canvas.life_label(found["words"]))
    canvas.linear_axis(axes, "y", bottom, 1 + 0.02 * (1 - bottom), "Reliability", most=6)
    canvas.rules(axes, ys=list(axes.get_yticks()))
    if bounded:
        axes.fill_between(time, lower, upper, color=TINT, linewidth=0, zorder=1)
    axes.plot(time, value, color=ACCENT)
    if found["oldest"] and found["oldest"] < 0.97 * time[-1]:
        canvas.rules(axes, [found["oldest"]], color=GREY, linewidth=0.7, linestyle=(0, (1, 1.6)))
    return axes


def bathtub(found: Data) -> Axes:
    """A sketch, with the part that the shape points to picked out."""
    axes = canvas.new_axes(1.0, bottom=0.2)
    canvas.set_ticks(axes, "x", (0, 3), [], [])
    canvas.set_ticks(axes, "y", (0, 1), [], [])
    canvas.set_label(axes, "x", "Age")
    canvas.set_label(axes, "y", "Failure rate")
    age = np.linspace(0, 3, 61)
    axes.plot(age, 0.16 + 0.7 * np.maximum(np.abs(age - 1.5) - 0.5, 0) ** 3, color=ACCENT)
    parts = {"early-failures": "Early failures\nβ < 1", "random": "Random\nβ = 1", "wear-out": "Wear-out\nβ > 1"}
    for place, (regime, label) in enumerate(parts.items()):
        chosen = regime == found["distribution"]["regime"]
        axes.text(
            1.5 + 0.92 * (place - 1), 0.95, label, ha="center", va="top", size=8, weight="bold" if chosen else "normal"
        )
        if chosen:
            axes.axvspan(place, place + 1, color=TINT, linewidth=0)
    canvas.rules(axes, [1, 2])
    return axes
