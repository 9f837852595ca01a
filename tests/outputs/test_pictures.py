"""The figures as files, and their names."""

import re
from xml.etree import ElementTree

import pytest
from PIL import Image

import reportgen
from tests.helpers import ROOT, weibull_sample


@pytest.mark.slow
def test_every_figure_of_the_report_is_written_in_both_formats(tmp_path):
    paths = reportgen.build(ROOT / "configs/suspended-test.yaml", tmp_path, ["html", "png", "svg"])
    shown = set(re.findall(r'src="(data:image/svg[^"]*)', paths[0].read_text("utf-8")))
    assert len(paths) - 1 == 2 * len(shown) > 10
    folder = tmp_path / "suspended-test.figures"
    with Image.open(folder / "probability-plot.png") as picture:
        assert (picture.width > 1500, picture.getpixel((0, 0))) == (True, (255, 255, 255, 255))
    assert "Cumulative percent failed" in ElementTree.parse(folder / "probability-plot.svg").getroot().itertext()


@pytest.mark.parametrize(
    ("job", "names"),
    [
        ("accelerated-test", {"probability-plot", "life-stress", "life-stress-2"}),
        ("repaired-systems", {"mean-cumulative-function", "event-plot"}),
        ("two-suppliers", {"probability-plot", "supplier-north-probability-plot", "supplier-south-reliability"}),
    ],
)
def test_the_names_are_readable(job, names):
    assert names <= set(reportgen.analyse(ROOT / f"configs/{job}.yaml").figure_names)


@pytest.mark.parametrize(("scale", "plots"), [(100, {"", "groups-"}), (10, {""})])
def test_a_data_sets_main_plot_has_one_name_whether_or_not_its_groups_differ(scale, plots):
    data = {
        "time": [*weibull_sample(1, 20).start, *weibull_sample(1, 20, scale=scale).start],
        "group": [*"A" * 20, *"B" * 20],
    }
    names = reportgen.analyse({"datasets": [{"data": data}]}).figure_names
    whole = [name for name in names if name.endswith("probability-plot") and not name.startswith("group-")]
    assert {name.removesuffix("probability-plot") for name in whole} == plots


def test_any_name_of_a_data_set_gives_safe_and_distinct_names_of_figures():
    names = ["../a b", "A/B", "???", "Überdruck" * 40]
    datasets = [{"name": name, "failures": [1, 2, 4]} for name in names]
    found = reportgen.analyse({"template": "brief", "datasets": datasets}).figure_names
    assert [name.removesuffix("-probability-plot") for name in found] == [
        *("a-b", "a-b-2", "unnamed", "uberdruckuberdruckuberdruckube")
    ]


def test_a_report_without_figures_and_a_letter_without_a_font_are_reported(write, tmp_path):
    with pytest.warns(UserWarning, match="the report has no figure"):
        assert reportgen.build(write("a.yaml", "datasets: [{suspensions: [5]}]"), tmp_path, ["png"]) == []
    job = write("b.yaml", "template: brief\nunit: \U000e0f00\ndatasets: [{failures: [1, 2, 4]}]")
    with pytest.warns(UserWarning, match="the PNG files show boxes"):
        reportgen.build(job, tmp_path, ["png"])
