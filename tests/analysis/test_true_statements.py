"""What a report says of its results is true of them, and does not depend on how the data were written."""

import csv
import json

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from reportgen import InputError, LifeData
from reportgen.job.quantity import is_an_age
from tests.forked import run_forked
from tests.helpers import ROOT, analysed, codes, page_of, results_of, weibull_sample

FAULTS = ROOT / "tests/analysis/faults"


def test_a_coefficient_is_fitted_with_the_exponential(tmp_path):
    """Against the likelihood written out: a rate of exp(a − E x), where x is 1/kT less its mean."""
    hours, celsius = np.loadtxt(FAULTS / "three-temperatures.csv", delimiter=",", skiprows=1).T
    x = 1 / (8.617333262e-5 * (celsius + 273.15))

    def profile(energy):
        rates = np.exp(-energy * (x - x.mean()))
        rates *= hours.size / (rates @ hours)
        return np.sum(np.log(rates) - rates * hours)

    energy = optimize.minimize_scalar(lambda energy: -profile(energy), (0, 1), tol=1e-10).x
    stresses = [{"column": "Temperature (C)", "relation": "arrhenius", "unit": "C", "use": 40}]
    keys = {"stresses": stresses, "model": "exponential", "bounds": "likelihood"}
    found = analysed(tmp_path, FAULTS / "three-temperatures.csv", **keys)
    coefficient = found["acceleration"]["stresses"][0]["coefficient"]
    assert (coefficient["value"], energy) == (approx(energy), approx(0.603, abs=5e-4))
    assert [2 * (profile(energy) - profile(coefficient[end])) for end in ("lower", "upper")] == approx([3.841459] * 2)
    (model,) = (own for own in found["models"] if own["name"] == "exponential")
    assert (found["model"], model["aic"]) == ("exponential", approx(4 - 2 * profile(energy)))


def test_the_exponential_needs_only_one_failure_at_each_of_two_levels(write, tmp_path):
    lives = write("lives.csv", "Hours,Status,Qty,Load\n1000,F,1,2\n1000,S,39,2\n500,F,1,4\n500,S,19,4")
    found = analysed(tmp_path, lives, model="exponential", stresses=[{"column": "Load", "relation": "power", "use": 1}])
    assert (found["mean_life"]["value"], "an exponential" in page_of(tmp_path / "job.yaml")) == (approx(160_000), True)


def test_the_pages_of_an_exponential_speak_of_no_check_that_was_not_made(write):
    stresses = [{"column": "Temperature (C)", "relation": "arrhenius", "unit": "C", "use": 40}]
    fitted = {"file": str(FAULTS / "three-temperatures.csv"), "stresses": stresses}
    page = page_of(write("fitted.yaml", json.dumps({"model": "exponential", "datasets": [fitted]})))
    assert (
        "a separate scale for each level" in page,
        "the shape should be the same" in page,
        "their shapes" in page,
    ) == (True, False, False)
    page = page_of(write("none.yaml", "model: exponential\ndatasets: [{suspensions: [1000, 1000]}]"))
    assert "The results in this report do not use the two-parameter Weibull. " in page


def test_the_end_of_an_accelerated_test_is_no_extrapolation(tmp_path):
    keys = {"suspensions": [1000] * 5, "assumed_shape": 1, "acceleration_factor": 60, "mission_times": [60000, 60001]}
    assert [mission["extrapolated"] for mission in analysed(tmp_path, **keys)["missions"]] == [False, True]


def test_advice_names_the_real_obstacle(tmp_path):
    asked = {"model": "exponential", "requirements": {"mean_life": 520, "confidence": 0.9}}
    (requirement,) = analysed(tmp_path, FAULTS / "sixteen-units.csv", **asked)["requirements"]
    assert requirement["estimate"] == approx(1141, abs=1)
    assert "close to the target" not in requirement["to_settle"]
    assert "no engineering justification was given for the exponential" in requirement["to_settle"]


def test_a_verdict_far_into_the_lower_tail_is_marked(tmp_path):
    asked = [{"b_life": 10, "at_least": 500}, {"reliability": 0.9999, "at": 200}]
    found = analysed(tmp_path, FAULTS / "strengths.csv", quantity="strength", confidence=0.9, requirements=asked)
    assert [own["verdict"] for own in found["requirements"]] == ["met", "met"]
    assert ["below the first failure" in judged["reason"] for judged in found["requirements"]] == [False, True]
    assert "lower-tail" in codes(found)
    assert "The bound for Requirement 2 is extrapolated below the first failure." in page_of(tmp_path / "job.yaml")


def test_warnings_describe_the_model_of_the_headline():
    text = " ".join(run_forked("fit", FAULTS / "whole-days.csv").stdout.split())
    assert text.startswith("The B10 life, by which 10% of units fail, is 10.18 days")
    assert ("instead of 10.2" in text, "5.60" in text, "does not fit the data, and the confidence" in text) == (
        True,
        False,
        False,
    )


def rewritten(write, name, change):
    with (FAULTS / name).open() as file:
        rows = [changed for row in csv.DictReader(file) for changed in change(row)]
    return write(name, "\n".join([",".join(rows[0]), *(",".join(row.values()) for row in rows)]))


@pytest.mark.slow
def test_counts_at_several_levels_give_what_repeated_rows_give(write, tmp_path):
    rows = rewritten(write, "counted-levels.csv", lambda row: [row | {"count": "1"}] * int(row["count"]))
    keys = {
        "rounding": {"step": 0.09, "direction": "up", "suspensions": "exact"},
        "stresses": [{"column": "Temperature", "relation": "arrhenius", "unit": "C", "use": 40}],
        "requirements": {"b_life": 50, "at_least": 4.443, "confidence": 0.8},
    }
    counted, repeated = (analysed(tmp_path, file, **keys) for file in (FAULTS / "counted-levels.csv", rows))
    assert counted["requirements"][0]["bound"] == approx(repeated["requirements"][0]["bound"])
    assert counted["assessment"]["p_value"] == repeated["assessment"]["p_value"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "step", "time", "keys"),
    [
        ("rounded-groups.csv", 3000, 20_000, {}),
        (
            "rounded-levels.csv",
            0.1,
            20,
            {
                "stresses": [
                    {"column": "Temperature", "relation": "arrhenius", "unit": "C", "use": 40, "coefficient": 0.6}
                ]
            },
        ),
    ],
)
def test_hours_and_seconds_give_the_same_results(write, tmp_path, name, step, time, keys):
    seconds = rewritten(write, name, lambda row: [row | {"time": f"{float(row['time']) * 3600:.10g}"}])
    each = []
    for file, scale in (FAULTS / name, 1), (seconds, 3600):
        rounding = {"step": step * scale, "direction": "up", "suspensions": "exact"}
        found = analysed(tmp_path, file, rounding=rounding, mission_times=[time * scale], **keys)
        missions = [part["missions"][0] for part in (found, *found["groups"])]
        each.append([value for own in missions for key in ("reliability", "observed") for value in own[key].values()])
    assert each[1] == approx(each[0], rel=1e-6)


@pytest.mark.parametrize(
    "arguments",
    [
        ([16, 34, 53], [True, False, True]),
        ([16, 34, 53], np.array([True, True, True], dtype=object)),
        ([16, 34, 53], [1, 0, 1]),
        (np.array([[16, 1], [34, 0], [53, 1]]),),
    ],
)
def test_flags_and_tables_are_not_taken_for_times(arguments):
    with pytest.raises(ValueError, match=r"write LifeData\("):
        LifeData(*arguments)


def test_times_that_only_resemble_flags_are_times():
    assert [LifeData([16, 34], ages).suspensions for ages in ([1, 1], [0, 1, 1], [0, 2])] == [2, 3, 2]
    assert LifeData(np.array([[16], [34]])).failures == 2


def test_flags_in_a_job_are_refused_with_their_line(tmp_path):
    with pytest.raises(InputError, match=r"job.yaml:1: `suspensions` has a 0 or a 1 for each"):
        analysed(tmp_path, failures=[16, 34, 53], suspensions=[1, 0, 1])


@pytest.mark.parametrize("quantity", ["miles to failure", "revolutions"])
def test_an_amount_of_use_has_a_replacement_age(tmp_path, quantity):
    costs = {"planned_cost": 1, "unplanned_cost": 10}
    assert analysed(tmp_path, weibull_sample(1, 30, shape=3), quantity=quantity, replacement=costs)["replacement"]


@pytest.mark.parametrize(
    ("quantity", "unit", "is_age"),
    [
        ("door slams", None, True),
        ("km", None, True),
        ("wear-through", "hours", True),
        ("load at failure", "newtons", False),
        ("breakdown voltage", "volts", False),
        ("thickness", "microns", False),
        ("burst", "revolutions per minute", False),
        ("modulus", None, False),
    ],
)
def test_which_quantities_are_ages(quantity, unit, is_age):
    assert is_an_age(quantity, [unit] if unit else []) == is_age


def test_page_one_of_a_mixed_job_does_not_add_repairs_to_failures(write):
    write("log.csv", "System,Hours,Event\nA,5,Repair\nA,9,Repair\nA,12,End\nB,7,Repair\nB,12,End")
    log = {"file": "log.csv", "columns": {"serial": "System"}, "repeats": "repair"}
    job = write("job.yaml", json.dumps({"datasets": [{"failures": [3, 8], "suspensions": [9, 9]}, log]}))
    assert results_of(job)["datasets"][1]["failures"] == 3
    overview = page_of(job).partition("Model and goodness of fit")[0]
    assert "Of 4 units, 2 failed" in overview
    assert "2 systems with 3 repairs" in overview
