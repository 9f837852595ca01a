from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from reportgen.render.figures.canvas import Plot


@given(st.floats(0.01, 1e5), st.floats(1.5, 1e4))
def test_labels_on_a_log_axis_do_not_touch(low, ratio):
    plot = Plot(100)
    plot.log_x(low, low * ratio, "Life")
    places = [plot.x.share(tick) * (plot.width - 43) for tick in plot.x.ticks]
    assert all(right - left > plot.x.widest for left, right in pairwise(places))


def test_a_narrow_plot_drops_labels_that_would_touch():
    plot = Plot(100, width=115)
    plot.linear_x(0, 490_000, "Life", 3)
    assert list(plot.x.ticks) == [0, 400_000]
