"""The probability plot is on the paper of the model in use, and shows what the job asks about."""

import json

import numpy as np
import pytest
from pytest import approx

from reportgen.render import drawing
from tests.helpers import ROOT, weibull_sample
from tests.render.test_figures import assert_legible, subjects_of

FAILURES = weibull_sample(1, 12, 6, 1000).start.round(1).tolist()


@pytest.fixture
def plot(write):
    """Return a function that gives the data and the axes of the named figure in a brief with these keys."""

    def draw(name="probability", **job):
        subject = subjects_of(write("job.yaml", json.dumps({"template": "brief"} | job)))[name][0]
        figure = drawing.make_figure(name, subject)
        assert_legible(figure)
        return subject, figure.axes[0]

    return draw


def is_in_view(axes, time: float, percent: float) -> bool:
    """Return whether a point lies inside the axes."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    return left < time < right and bottom < percent < top


def rings(axes) -> list[tuple[float, float]]:
    """Return the time and the percentage of each ring that marks a confidence bound."""
    return [tuple(line.get_xydata()[0]) for line in axes.lines if line.get_markerfacecolor() == "white"]


@pytest.mark.parametrize("model", ["weibull", "lognormal", "loglogistic", "normal"])
def test_the_model_in_use_is_straight_on_its_paper(plot, model):
    subject, axes = plot(datasets=[{"failures": FAILURES, "model": model}])
    plots = subject["plots"]
    x, y = axes.transData.transform(
        np.column_stack([plots["fine_times"], -100 * np.expm1(-np.array(plots["basis"]))])
    ).T
    assert y == approx(np.polyval(np.polyfit(x, y, 1), x), abs=0.01)


def test_each_requirement_is_labelled_and_has_the_bound_that_its_verdict_uses(plot):
    requirements = [{"b_life": 1, "at_least": 20}, {"reliability": 0.999, "at": 1500}, {"mean_life": 300}]
    subject, axes = plot(requirements=requirements, datasets=[{"failures": FAILURES}])
    b1, reliability, mean = subject["requirements"]
    assert [b1["verdict"], reliability["verdict"]] == ["met", "not-met"]
    first, second, third = rings(axes)
    assert first == approx((b1["bound"], 1))
    assert second == approx((1500, 100 * (1 - reliability["upper"])))
    assert third[0] == approx(mean["bound"])
    assert all(is_in_view(axes, *point) for point in [(20, 1), (1500, 0.1), (300, third[1]), first, second, third])
    assert {"B1 ≥ 20", "R(1,500) ≥ 0.999", "Mean ≥ 300"} <= {text.get_text() for text in axes.texts}


def test_the_axes_reach_a_mission_and_a_limit_on_returns_far_below_the_data(plot):
    subject, axes = plot(mission_times=[250], max_return_rate=0.00001, datasets=[{"failures": FAILURES}])
    assert is_in_view(axes, 250, 100 * subject["missions"][0]["unreliability"]["value"])
    assert is_in_view(axes, subject["longest_warranty"]["time"], 0.001)


def test_the_axes_reach_the_b_life_where_nothing_else_is_asked(plot):
    subject, axes = plot(datasets=[{"failures": FAILURES[:3], "suspensions": [900] * 400}])
    assert is_in_view(axes, subject["b10"]["value"], 10)


def test_a_plot_of_several_data_sets_has_the_bound_of_each(plot):
    datasets = [{"failures": FAILURES[:6]}, {"failures": FAILURES[6:]}]
    requirements = [{"b_life": 1, "at_least": 20}]
    subject, axes = plot("comparison", template="sheet", requirements=requirements, datasets=datasets)
    assert rings(axes) == [approx((member["requirements"][0]["bound"], 1)) for member in subject["members"]]
    assert all(is_in_view(axes, *point) for point in [(20, 1), *rings(axes)])


def test_the_plot_of_stress_levels_reaches_the_answer_at_use(plot):
    stresses = [
        {"column": "Temperature (°C)", "relation": "arrhenius", "unit": "C", "use": 55},
        {"column": "Voltage (V)", "relation": "power", "use": 400},
    ]
    dataset = {"file": str(ROOT / "configs/data/accelerated-test.csv"), "stresses": stresses}
    subject, axes = plot("levels", mission_times=[5000], datasets=[dataset])
    assert is_in_view(axes, 5000, 100 * subject["missions"][0]["unreliability"]["value"])
