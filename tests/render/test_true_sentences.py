"""Page one claims only what the job and the data support."""

import numpy as np
import pytest
from typer.testing import CliRunner

import reportgen
from reportgen.cli import app
from reportgen.wording.decisions import overdue_in_words

COSTS = {"planned_cost": 400, "unplanned_cost": 2500}
ANALYSE = "Analyse the failed units"


def quantiles(units, shape, scale):
    return (scale * (-np.log(1 - (np.arange(units) + 0.7) / (units + 0.4))) ** (1 / shape)).round(1).tolist()


def report_on(*datasets, **keys):
    return reportgen.analyse({"unit": "hours", "datasets": list(datasets), **keys})._analysed.report


def text_of(report):
    summary = report.summary
    findings = *summary.basis, *summary.model, *summary.advice
    return " ".join([summary.decision, summary.further, *(finding.text for finding in findings)])


@pytest.mark.parametrize(
    ("scales", "topic"),
    [
        ((300, 320, 9000, 9500), "A and B"),
        ((300, 320, 340), "Every data set"),
        ((300, 9000, 1100), "A and C (reliability at 600 hours)"),
    ],
)
def test_advice_names_only_the_data_sets_that_need_it(scales, topic):
    datasets = [
        {"name": name, "failures": quantiles(30, 2, scale)} for name, scale in zip("ABCD", scales, strict=False)
    ]
    report = report_on(*datasets, requirements=[{"reliability": 0.9, "at": at} for at in (200, 600)])
    assert [finding.topic for finding in report.summary.advice if finding.text.startswith(ANALYSE)] == [topic]


def test_a_failure_rate_without_the_odd_level_has_an_upper_bound():
    scales = {80: 8000, 100: 3000, 120: 1200, 140: 60}
    data = {
        "Hours": [life for scale in scales.values() for life in quantiles(20, 1, scale)],
        "Temperature": np.repeat(list(scales), 20).tolist(),
    }
    stress = {"column": "Temperature", "relation": "arrhenius", "unit": "C", "use": 40}
    dataset = {"data": data, "all_failed": True, "stresses": [stress]}
    text = text_of(report_on(dataset, requirements=[{"failure_rate": "100000 FIT"}]))
    assert "The estimate of the failure rate is then 12,010 FIT, with an upper confidence bound of" in text


@pytest.mark.parametrize(
    ("requirements", "side"),
    [
        ("{failure_rate: 2000000 FIT}", "Upper"),
        ("{mtbf: 500}", "Lower"),
        ("{failure_rate: 2000000 FIT}, {mtbf: 500}", "Unfavourable"),
    ],
)
def test_fit_names_the_side_of_the_bound(tmp_path, requirements, side):
    data = tmp_path / "lives.csv"
    data.write_text("Hours,Status\n" + "".join(f"{life},F\n" for life in quantiles(20, 1, 1000)))
    done = CliRunner().invoke(app, ["fit", str(data), "--set", f"requirements=[{requirements}]"])
    assert f"{side} confidence bound" in next(line for line in done.output.splitlines() if "Target" in line)


@pytest.mark.parametrize(
    ("failures", "fit"),
    [([9, 1, 0], "whose fit could not be tested"), ([20, 15, 17], "which is consistent with the failures")],
)
def test_a_brief_claims_only_a_fit_that_was_tested(failures, fit):
    dataset = {"data": {"Hours": [100, 300, 700], "Failures": failures}, "growth": True}
    assert f"(Crow-AMSAA), {fit}." in text_of(report_on(dataset, template="brief"))


def test_read_data_refuses_counts_as_another_kind_of_study():
    with pytest.raises(reportgen.InputError, match="only plain life data"):
        reportgen.read_data(
            {"Hours": [1000, 2000], "Failures": [1, 2]}, columns={"exposure": "Hours", "failures": "Failures"}
        )


def worn_out(suspensions, **keys):
    return report_on({"failures": quantiles(20, 3, 1000), "suspensions": suspensions}, replacement=COSTS, **keys)


def test_the_suspensions_of_a_test_are_not_said_to_be_in_service():
    report = worn_out([900] * 3)
    assert "already past" not in report.summary.decision + report.summary.further
    assert report.summary.advice[0].text.endswith(
        "If any units in service are already past that age, start with those."
    )
    assert (
        overdue_in_words(report.datasets[0].analysis, "it") == "All 3 unfailed units in the data are already past it."
    )


@pytest.mark.parametrize(
    ("suspensions", "count", "action"),
    [
        ([900] * 3, "All 3 units in service are already past that age.", "so start with the oldest."),
        ([900] * 2, "Both units in service are already past that age.", "so start with the oldest."),
        ([900, 50, 60], "Of the 3 units in service, 1 is already past that age.", "the 1 unit already past that age."),
        ([50, 60], "Neither unit in service has reached that age.", "hours."),
    ],
)
def test_a_forecast_says_that_the_suspensions_are_in_service(suspensions, count, action):
    summary = worn_out(suspensions, forecast={"horizons": [100]}).summary
    assert count in summary.further
    assert summary.advice[0].text.endswith(action)


@pytest.mark.parametrize("keys", [{}, {"forecast": {"horizons": [100]}}])
def test_advice_to_wait_states_its_assumption_unless_the_units_are_in_service(keys):
    dataset = {"suspensions": list(range(100, 900, 20))}
    text = text_of(report_on(dataset, requirements=[{"reliability": 0.9, "at": 1000}], **keys))
    assert "more in service" in text
    assert ("That assumes that the suspended units are still running." in text) == (not keys)


def test_retired_units_say_that_the_other_suspensions_are_in_service():
    data = {
        "Hours": [*quantiles(20, 3, 1000), 900, 900, 900],
        "Status": ["failed"] * 20 + ["running", "running", "retired"],
    }
    summary = report_on({"data": data, "retired": ["retired"]}, replacement=COSTS).summary
    assert "Both units in service are already past that age." in summary.further


def test_a_repair_log_that_calls_for_no_action_is_not_advised_as_a_test_with_no_failures():
    ages = [[2, 4, 7, 12, 20, 30, 50, 90], *(np.linspace(140 + day, 950 + day, 8).tolist() for day in range(1, 8))]
    data = {
        "System": [f"S{system}" for system in range(8) for _ in range(9)],
        "Hours": [age for system in ages for age in (*system, 1000)],
        "Status": (["F"] * 8 + ["S"]) * 8,
    }
    (advice,) = report_on({"data": data, "repeats": "repair"}).summary.advice
    assert advice.text == "Continue to monitor the repair rate."
