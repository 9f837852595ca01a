"""What each kind of document holds after its findings, and what its tables say."""

import json
import re

import numpy as np
import pytest
from scipy import stats

from reportgen.render.filters import tests_at_times as times_tested
from reportgen.render.intervals import interval_cells, reliability_cells
from tests.helpers import page_of, weibull_sample

FAILURES = weibull_sample(1, 12, 2).start.round(1).tolist()
LOGNORMAL = stats.lognorm.ppf((np.arange(80) + 0.5) / 80, 0.5, scale=100).round(3).tolist()
AUTHORS = "Kalbfleisch", "Lawless", "Luko", "Meeker", "Nelson", "Romeu"


@pytest.fixture
def page(write):
    """Return a function that gives the text of the report on a job with these keys."""
    return lambda **job: page_of(write("job.yaml", json.dumps(job)))


@pytest.mark.parametrize("factor", [9.5, 3, 11])
def test_the_survival_table_counts_the_failures_at_a_converted_time(page, write, factor):
    write("joints.csv", "start,end,count\n500,750,2\n750,1000,5\n1000,,25")
    times = [750 * factor, 1000 * factor]
    text = page(mission_times=times, datasets=[{"file": "joints.csv", "acceleration_factor": factor}])
    table = text.partition("Failed Survived")[2]
    counts = [re.search(rf" {time:,g} (\d+) (\d+) ", table).groups() for time in times]
    assert counts == [("2", "30"), ("7", "25")]


def test_the_scorecard_lists_only_the_properties_that_apply(page, write):
    write("joints.csv", "start,end,count\n500,750,2\n750,1000,5\n1000,,25")
    text = page(datasets=[{"file": "joints.csv"}])
    assert re.search(r"Property p Result 2 Weibull plot is straight \S+ holds Two-parameter Weibull", text)
    assert text.count("not apply") == text.count("Properties 1, 3, 4, 5, 6 and 7 do not apply, because") == 1


def test_the_scorecard_is_that_of_the_model_in_use(page):
    findings = page(datasets=[{"failures": LOGNORMAL, "model": "lognormal"}]).partition("The data were entered")[0]
    assert re.search(r"Model p Result Lognormal \S+ not rejected Two-parameter Weibull \(not used\)", findings)
    assert "Lognormal probability plot" in findings
    assert "Property p Result" not in findings


def test_the_three_documents(page, write):
    write("pumps.csv", "\n".join(map(str, ["time", *FAILURES])))
    sheet, dossier, brief = (
        page(template=template, datasets=[{"file": "pumps.csv", "all_failed": True}])
        for template in ("sheet", "dossier", "brief")
    )
    worksheets = [f"Property {number}:" for number in range(1, 8)]
    teaching = ["Why the model matters", "weakest link", "B10 is the life", "Summary"]
    assert [words for words in worksheets + teaching if words not in sheet] == []

    body, _, appendix = dossier.rpartition("Appendix: seven-property worksheets")
    assert [words for words in worksheets + teaching if words in body] == []
    assert [words for words in worksheets if words not in appendix] == []
    assert body.count("Data and analysis") == 2
    assert [text.count("Property p Result") for text in (sheet, body, brief)] == [1, 1, 0]


@pytest.mark.parametrize("template", ["sheet", "dossier"])
@pytest.mark.parametrize(
    "dataset",
    [{"failures": FAILURES}, {"suspensions": [9, 9]}, {"weibull": {"shape": 2, "scale": 9}}],
    ids=["fitted", "no-failure", "given"],
)
def test_the_bibliography_lists_what_the_text_cites(page, template, dataset):
    before, _, after = page(template=template, datasets=[dataset]).rpartition("Bibliography")
    bibliography, _, appendices = after.partition("Made by reportgen")
    cited = [author for author in AUTHORS if author in before + appendices]
    assert cited == [author for author in AUTHORS if author in bibliography] != []


@pytest.mark.slow
@pytest.mark.parametrize("template", ["sheet", "dossier"])
def test_the_comparison_comes_first_and_only_for_like_units(page, template):
    datasets = [
        {"name": "Motor", "failures": FAILURES[:4], "unit": "hours"},
        {"name": "Latch", "failures": FAILURES[4:8], "unit": "hours"},
    ]
    text = page(template=template, datasets=datasets)
    assert text.index("compares the data sets") < text.index("The data were entered")
    datasets[1]["unit"] = "cycles"
    assert "Comparison" not in page(template=template, datasets=datasets)


def test_a_time_that_is_both_a_mission_and_a_warranty_has_one_test():
    tested, untested = {"time": 5, "p_value": 0.4}, {"time": 2, "p_value": None}
    assert times_tested({"missions": [tested, untested], "warranties": [tested]}) == [tested]


def test_the_sections_on_a_strength_say_nothing_of_age(page):
    dataset = {"failures": weibull_sample(1, 12, 8, 500).start.tolist()}
    text = page(quantity="strength", unit="MPa", mission_times=[300], ages=[200], datasets=[dataset])
    sections = text.partition("The data were entered")[2].partition("Summary")[0]
    assert re.findall(r"(?i)mission|wear-out|bathtub|inspection|failure rate|\bage\b|\blife\b|B-lives", sections) == []


def test_both_ends_of_an_interval_have_the_same_decimals():
    assert interval_cells({"value": 805.66, "lower": 168.71, "upper": 1469.3}) == ["805.7", "168.7 to 1,469.3"]
    assert interval_cells({"value": None, "lower": 30600.0, "upper": None}) == ["–", "at least 30,600"]
    assert reliability_cells({"value": 0.9973, "lower": 0.975, "upper": 0.99979}) == ["0.9973", "0.97500 to 0.99979"]
    observed = {"value": 1, "lower": 0.86, "upper": 1}
    assert reliability_cells(observed, is_observed=True) == ["1.0000", "0.8600 to 1.0000"]


@pytest.mark.slow
def test_a_threshold_lies_inside_its_interval(page):
    strengths = (40 + weibull_sample(3, 150, 2.6, 7).start).round(2).tolist()
    text = page(datasets=[{"failures": strengths, "model": "weibull-3p"}])
    value, lower, upper = map(float, re.search(r"Threshold γ (\S+) (\S+) to (\S+)", text).groups())
    assert lower + 0.1 < value < upper
