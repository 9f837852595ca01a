"""The chart of the failure rates of the groups in service."""

from matplotlib.figure import Figure

from reportgen.figures.canvas import finish, floats, new_axes, plot_dots, set_linear_x, set_named_y
from reportgen.figures.style import ACCENT, DASHED, GREY, Data

_ROW_HEIGHT = 11


def ranked_rates(dataset: Data) -> Figure:
    """Return each group's failure rate with its confidence interval, the highest on top, beside the overall rate."""
    chart = dataset["rate_chart"]
    values, lowers, uppers = (floats([rate[key] for rate in chart["rates"]]) for key in ("value", "lower", "upper"))
    rows = range(len(values))
    # A group with little exposure has a very wide interval, which would squeeze all the others.
    highest = min(max(uppers), 3 * max(rate["value"] or chart["overall"] for rate in chart["rates"]))

    axes = new_axes(34 + _ROW_HEIGHT * len(values))
    set_linear_x(axes, 0, 1.03 * highest, chart["label"], most_ticks=5)
    set_named_y(axes, chart["names"])
    axes.grid(axis="x")
    axes.axvline(chart["overall"], color=GREY, linestyle=DASHED, linewidth=0.8)
    for row, lower, upper in zip(rows, lowers, uppers, strict=True):
        axes.plot([lower if lower > 0 else 0, upper], [row, row], color=ACCENT)
    plot_dots(axes, values, list(rows), ACCENT, size=4)
    return finish(axes)
