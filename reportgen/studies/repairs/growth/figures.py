"""The plot of a growth test: the MTBF against the test time, on logarithmic axes."""

from matplotlib.figure import Figure

from reportgen.figures.canvas import finish, floats, new_axes, plot_dots, set_log_x, set_log_y
from reportgen.figures.labels import in_unit
from reportgen.figures.legends import add_legend_in_columns
from reportgen.figures.style import ACCENT, DASHED, GREY, RED, Data

_DOTTED = (0, (1, 1.5))


def growth(dataset: Data) -> Figure:
    """Return the observed and the fitted cumulative MTBF, the instantaneous MTBF with its interval, and the targets."""
    plot, mtbf = dataset["growth_plot"], dataset["repairs"]["mtbf"] or {}
    times, instantaneous = floats(plot["law_time"]), floats(plot["instantaneous"])
    interval = [mtbf[end] for end in ("lower", "upper") if mtbf.get(end)]
    heights = [*plot["observed"], *plot["cumulative"][:2], *instantaneous, *plot["targets"], *interval]

    axes = new_axes(175)
    set_log_x(axes, times[0] / 1.3, times[-1] * 1.3, in_unit("Test time", dataset))
    set_log_y(axes, min(heights) / 1.25, max(heights) * 1.25, in_unit("MTBF", dataset), most_ticks=7)
    axes.grid(axis="y")
    (fitted,) = axes.plot(times[:2], floats(plot["cumulative"][:2]), color=GREY)
    (current,) = axes.plot(times[:2], instantaneous[:2], color=ACCENT, linewidth=1.5)
    axes.plot([times[1]] * len(interval), interval, color=ACCENT, marker="_", linewidth=0.9)
    observed = plot_dots(axes, plot["time"], plot["observed"])
    entries = [(observed, "Cumulative, observed"), (fitted, "Cumulative, fitted"), (current, "Instantaneous")]
    if times[2] > times[1]:
        (projected,) = axes.plot(times[1:], instantaneous[1:], color=ACCENT, linestyle=DASHED)
        entries.append((projected, "Projected"))
    targets = [axes.axhline(target, color=RED, linewidth=0.9, linestyle=_DOTTED) for target in plot["targets"]]
    add_legend_in_columns(axes, [*entries, *((line, "Target") for line in targets[:1])])
    return finish(axes)
