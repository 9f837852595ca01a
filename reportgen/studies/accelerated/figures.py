"""An accelerated test: probability paper with a line for each level, and life against stress."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reportgen.figures import paper
from reportgen.figures.canvas import finish, floats, new_axes, padded, plot_dots, set_log_y
from reportgen.figures.labels import life_label, tick_label
from reportgen.figures.legends import Entry, add_legend_in_columns, add_legend_in_rows
from reportgen.figures.marks import draw_marks, in_view, label_marks
from reportgen.figures.style import ACCENT, DASHED, GREY, INK, RED, SOLID, TEXT_SIZE, Data
from reportgen.installation.metrics import text_width

_B10_HEIGHT = -2.3
"""The height on the paper of about 10% failed, which is always in sight."""

_STRESS_AXIS_LENGTH = 190
"""The usual length of the stress axis, in points."""


def levels_plot(dataset: Data) -> Figure:
    """Return probability paper with each stress level's points and line, and the line at use with its confidence band.

    A level that is in doubt has a heavier line, in red.
    """
    plots = dataset["stress_plots"]
    words = dataset["stress_words"]
    lives_at_use = floats(plots["life"])

    axes = new_axes(166, top=12)
    _set_up_paper(axes, dataset)
    paper.plot_hazard_band(axes, plots["band"])
    line_at_use = paper.plot_hazard(axes, lives_at_use, plots["hazard"], color=ACCENT, linewidth=1.6)
    entries: list[Entry] = [(line_at_use, words["use_in_brief"])]
    for index, level in enumerate(plots["lines"]):
        is_in_doubt = level["level"] == dataset["acceleration"]["odd_level"]
        color = RED if is_in_doubt else (INK, GREY)[index % 2]
        lives = lives_at_use / level["factor"]
        width = 1.4 if is_in_doubt else 0.6
        line = paper.plot_hazard(axes, lives, plots["hazard"], color=color, linestyle=DASHED, linewidth=width)
        markers = paper.member_markers(index)
        markers["color"] = color
        (points,) = axes.plot(*paper.plotting_positions(level["points"]), **markers)
        entries.append(((line, points), words["levels"][level["level"]]))
    entries += draw_marks(axes, [dataset])
    add_legend_in_columns(axes, entries)
    figure = finish(axes)
    label_marks(axes, [dataset])
    return figure


def _set_up_paper(axes: Axes, dataset: Data) -> None:
    """Set up paper that takes in every level's points, the line at use beside them, and what the job asks about."""
    plots = dataset["stress_plots"]
    times, percents = np.concatenate([paper.plotting_positions(level["points"]) for level in plots["lines"]], axis=1)
    marked_times, marked_heights = in_view([dataset])
    heights = np.concatenate([paper.height_of(percents), marked_heights, [_B10_HEIGHT]])

    log_lives = np.log(floats(plots["life"]))
    is_known = np.isfinite(log_lives)
    ends_at_use = np.interp([heights.min(), heights.max()], np.log(plots["hazard"])[is_known], log_lives[is_known])
    log_times = np.append(np.log(np.concatenate([times, marked_times])), ends_at_use)
    margin = 0.04 * np.ptp(log_times) or 0.5
    limits = np.exp([log_times.min() - margin, log_times.max() + margin])
    paper.set_up_paper(axes, limits, heights, dataset, dataset["plots"]["paper_name"])


def life_against_stress(subject: Data) -> Figure:
    """Return the B10 and B50 lives against one stress, with the data and the confidence interval of B10 at use.

    The subject is a data set, with the index of the stress under `stress`. The x values are the stress as the
    life-stress model transforms it, with the use level at 0, and the ticks are labelled with the stress itself.
    """
    plots = subject["stress_plots"]
    stress = plots["against"][subject["stress"]]
    b10 = plots["b10"]
    lives_at_use = {"B50": plots["b50"]["value"], "B10": b10["value"]}
    curves = {name: life * floats(stress["share"]) for name, life in lives_at_use.items() if life}
    bounds = [b10[end] for end in ("lower", "upper") if b10[end]]
    failure_stresses, failure_times = stress["failed"]
    suspension_stresses, suspension_times = stress["suspended"]
    low, high = np.exp(padded(np.log(np.concatenate([failure_times, suspension_times, bounds, *curves.values()]))))

    axes = new_axes(116)
    set_log_y(axes, low, high, life_label(subject), most_ticks=6)
    _set_stress_axis(axes, stress, subject["stress_words"]["axes"][subject["stress"]])
    axes.grid()
    lines: list[Entry] = []
    for name, lives in curves.items():
        (line,) = axes.plot(stress["path"], lives, color=ACCENT, linestyle=DASHED if name == "B50" else SOLID)
        lines.append((line, name))
    label = f"{subject['words']['failure'].capitalize()}s"
    points: list[Entry] = [(plot_dots(axes, failure_stresses, failure_times, size=2.4), label)]
    if suspension_stresses:
        (triangles,) = axes.plot(
            suspension_stresses,
            suspension_times,
            "^",
            color=INK,
            markersize=4,
            markeredgewidth=0.6,
            markerfacecolor="white",
            zorder=3,
        )
        points.append((triangles, "Suspensions"))
    if b10["value"]:
        axes.plot(np.zeros(len(bounds)), bounds, color=ACCENT, linewidth=0.9, marker="_", markersize=5)
        (square,) = axes.plot(0, b10["value"], "s", color=ACCENT, markersize=4, markeredgewidth=0.6, zorder=3)
        lines.append((square, "B10 at use, with its CI"))
    add_legend_in_rows(axes, [lines, points])
    return finish(axes)


def _set_stress_axis(axes: Axes, stress: Data, label: str) -> None:
    """Set up the x axis, with a tick at the use level and at each round level whose label has room."""
    margin = 0.06 * np.ptp(stress["path"]) or 1.0
    low = min(stress["path"]) - margin
    high = max(stress["path"]) + margin
    labels: dict[float, str] = {}
    for position, level in stress["ticks"]:
        room = (text_width(tick_label(level), TEXT_SIZE) + 8) / _STRESS_AXIS_LENGTH * (high - low)
        if all(abs(position - other) > room for other in labels):
            labels[position] = tick_label(level)
    ticks = sorted(labels)
    axes.set_xticks(ticks, [labels[tick] for tick in ticks])
    axes.set_xlim(low, high)
    axes.set_xlabel(label)
