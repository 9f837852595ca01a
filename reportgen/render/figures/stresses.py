"""An accelerated test: probability paper with a line for each level, and life against stress."""

import math
from dataclasses import replace

import numpy as np

from reportgen.render.figures import paper
from reportgen.render.figures.canvas import (
    ACCENT,
    DASHES,
    GREY,
    RED,
    Data,
    Plot,
    Scale,
    floats,
    labelled,
    life_label,
    tick_label,
)
from reportgen.render.figures.svg import INK, Style, text_width
from reportgen.stats.numerics.round_numbers import round_numbers_by_ratio

_FAILED = Style(is_joined=False, marker="circle", marker_size=1.8, marker_edge=0.6, layer=3)
_SUSPENDED = replace(_FAILED, marker="up", marker_size=4, fill="white")
_AT_USE = replace(_FAILED, color=ACCENT, marker="square", marker_size=4)


def levels_plot(dataset: Data) -> Plot:
    own, band, plot = dataset["stress_plots"], dataset["stress_plots"]["band"], Plot(166, top=12)
    life, hazard, required = np.log(floats(own["life"])), np.log(own["hazard"]), paper.required_points(dataset)
    heights = np.concatenate([required[1], *(paper.height_of(line["points"]["failed"]) for line in own["lines"])])
    known = np.isfinite(life)
    at_use = np.interp([heights.min(initial=-2.3), heights.max(initial=-2.3)], hazard[known], life[known])
    times = np.concatenate([np.log(line["points"]["time"]) for line in own["lines"]])
    times = np.concatenate([times, at_use, required[0], np.log(paper.times_asked(dataset))])
    margin = 0.04 * np.ptp(times) or 0.5
    paper.lay_out(plot, np.exp([times.min() - margin, times.max() + margin]), np.append(heights, -2.3), dataset)

    paper.draw_band(plot, band)
    entries = [(plot.line(life, hazard, ACCENT, width=1.6), dataset["stress_words"]["use_in_brief"])]
    for at, line in enumerate(own["lines"]):
        color = RED if line["level"] == dataset["acceleration"]["odd_level"] else (INK, GREY)[at % 2]
        style = replace(paper.member_style(at), color=color, dashes=DASHES[1], width=0.6)
        plot.add(life - math.log(line["factor"]), hazard, style.line)
        points = np.log(line["points"]["time"]), paper.height_of(line["points"]["failed"])
        plot.add(*points, style.markers)
        entries.append((style, dataset["stress_words"]["levels"][line["level"]]))
    paper.mark_times(plot, paper.times_asked(dataset))
    plot.key_in_columns(entries + paper.mark_requirements(plot, *required))
    return plot


def life_against_stress(subject: Data) -> Plot:
    """`subject` is a data set, with the index of one `stress`."""
    plots, plot = subject["stress_plots"], Plot(116)
    own, b10 = plots["against"][subject["stress"]], plots["b10"]
    curves = {name: plots[name.lower()]["value"] for name in ("B50", "B10")}
    curves = {name: np.log(value * floats(own["share"])) for name, value in curves.items() if value}
    bounds = np.log([b10[end] for end in ("lower", "upper") if b10[end]])
    every = np.concatenate([np.log(own["failed"][1] + own["suspended"][1]), bounds, *curves.values()])
    low, high = every.min() - 0.05 * np.ptp(every), every.max() + 0.05 * np.ptp(every)
    marks = round_numbers_by_ratio(math.exp(low), math.exp(high), 6)
    plot.y = Scale(low, high, {math.log(mark): text for mark, text in labelled(marks).items()}, life_label(subject))
    plot.x = _stress_axis(own, subject["stress_words"]["axes"][subject["stress"]])
    plot.rules(list(plot.x.ticks), list(plot.y.ticks))

    lines = [(plot.line(own["path"], curve, dashes=DASHES[name == "B50"]), name) for name, curve in curves.items()]
    points = [(plot.add(own["failed"][0], np.log(own["failed"][1]), _FAILED), "Failed")]
    if own["suspended"][0]:
        places, ages = own["suspended"]
        points.append((plot.add(places, np.log(ages), _SUSPENDED), "Suspended"))
    if b10["value"]:
        plot.line(np.zeros(bounds.size), bounds, width=0.9, marker="dash", marker_size=5)
        lines.append((plot.add([0], [math.log(b10["value"])], _AT_USE), "B10 at use"))
    plot.key([lines, points])
    return plot


def _stress_axis(own: Data, label: str) -> Scale:
    """The use level has a tick, and the round ones do that have room."""
    margin = 0.06 * np.ptp(own["path"]) or 1.0
    scale = Scale(min(own["path"]) - margin, max(own["path"]) + margin, {}, label)
    for place, level in own["ticks"]:
        room = (8 * text_width(tick_label(level)) + 8) / 190
        if all(abs(scale.share(place) - scale.share(other)) > room for other in scale.ticks):
            scale.ticks[place] = tick_label(level)
    return scale
