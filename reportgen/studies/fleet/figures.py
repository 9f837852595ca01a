"""Returns against time in service, by month of shipment."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reportgen.figures.canvas import finish, floats, new_axes, set_linear_x, set_linear_y
from reportgen.figures.labels import in_unit
from reportgen.figures.legends import add_legend_in_columns
from reportgen.figures.style import ACCENT, DASHED, LINE_STYLES, RED, Data

_LIGHT_GREY = "#b3b3b3"
_MOST_NAMED_ALARMS = 4


def returns(dataset: Data) -> Figure:
    """Return the plot of the percentage returned against time in service, for each month or quarter of shipment.

    A month with an alarm, which has significantly more claims than the others, has a broken red line. The last of
    the data set's `lines` pools the months without an alarm.
    """
    *cohorts, pooled = dataset["returns"]["lines"]
    observed = [cohort for cohort in (*cohorts, pooled) if cohort["age"]]
    oldest = max((cohort["age"][-1] for cohort in observed), default=0)
    highest = max((cohort["share"][-1] for cohort in observed), default=0)
    alarms = [cohort for cohort in cohorts if cohort["alarm"]]

    axes = new_axes(128)
    set_linear_x(axes, 0, 1.02 * (oldest or 1), in_unit("Time in service", dataset))
    set_linear_y(axes, 0, 105 * (highest or 0.01), "Cumulative returns (%)", most_ticks=6)
    axes.grid(axis="y")
    usual_lines = [_plot(axes, cohort, color=_LIGHT_GREY, linewidth=0.6) for cohort in cohorts if not cohort["alarm"]]
    pooled_line = _plot(axes, pooled, color=ACCENT, linewidth=1.5)
    entries = [
        (usual_lines[0], "Each quarter" if dataset["returns"]["by_quarter"] else "Each month"),
        (pooled_line, "All months with no alarm" if alarms else "All shipments"),
    ]
    if len(alarms) <= _MOST_NAMED_ALARMS:
        for cohort, line_style in zip(alarms, LINE_STYLES[1:], strict=False):
            line = _plot(axes, cohort, color=RED, linewidth=1.5, linestyle=line_style)
            entries.append((line, f"Alarm: {cohort['period']}"))
    else:
        alarm_lines = [_plot(axes, cohort, color=RED, linewidth=1.5, linestyle=DASHED) for cohort in alarms]
        entries.append((alarm_lines[0], "Months with an alarm"))
    add_legend_in_columns(axes, entries)
    return finish(axes)


def _plot(axes: Axes, cohort: Data, **style: Any) -> Line2D:
    (line,) = axes.plot(floats(cohort["age"]), 100 * floats(cohort["share"]), **style)
    return line
