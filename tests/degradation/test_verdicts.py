"""When a degradation path may decide a requirement, and what the rest of the program makes of it."""

import json

import numpy as np
import pytest
from pytest import approx

from benchmarks.degradation import HIGH, Plan, trial
from reportgen.batch.changes import changes_between
from reportgen.dossier.opening import open_dossier
from reportgen.dossier.verify import verify
from reportgen.tables.catalogue import tables_of
from tests.degradation.helpers import DRIFT, LIVES, TIMES, b10_of, degraded, rows_of, straight, written
from tests.forked import run_forked
from tests.helpers import analysed, codes, page_of, results_of

LINEAR = {"path": "linear"}


def curved(times, life):
    return 2 + 8 * (times / life) ** 1.5


def verdicts(found):
    return [(requirement["verdict"], requirement["doubts"]) for requirement in found["requirements"]]


def test_pseudo_failure_times_get_the_ordinary_life_analysis(tmp_path):
    required = [b10_of(1000), b10_of(1700), b10_of(4000)]
    found = degraded(tmp_path, rows_of(), requirements=required)
    plain = analysed(tmp_path, failures=LIVES.tolist(), requirements=required)
    assert verdicts(found) == verdicts(plain) == [("met", []), ("not-shown", []), ("not-met", [])]
    assert found["b10"] == approx(plain["b10"])
    assert found["assessment"]["p_value"] == approx(plain["assessment"]["p_value"], abs=0.05)


def test_a_path_that_does_not_fit_decides_nothing_unless_it_is_accepted(tmp_path):
    rows, required = rows_of(curved, noise=0.02), [b10_of(1200), b10_of(5900)]
    found = degraded(tmp_path, rows, settings=LINEAR, requirements=required)
    assert verdicts(found) == [("not-shown", ["path-misfit"]), ("not-shown", [])]
    assert "The linear path does not fit the readings, so the estimates are not" in page_of(tmp_path / "job.yaml")
    other = degraded(tmp_path, rows, settings=LINEAR, requirements=required[0], accept_model={"distribution": "Yes"})
    assert verdicts(other) == [("not-shown", ["path-misfit"])]
    found = degraded(tmp_path, rows, settings=LINEAR, requirements=required[0], accept_model={"path": "Known wear"})
    (requirement,) = found["requirements"]
    assert (requirement["verdict"], requirement["overridden"]) == ("met", ["path-misfit"])
    assert "The degradation path is accepted with this engineering justification: “Known wear”" in requirement["reason"]


def test_groups_that_curve_in_opposite_ways_do_not_cancel(tmp_path):
    rows = [
        [f"{sign}{serial}", time, value + sign * (time - 500) ** 2 / 1e6, sign]
        for sign in (-1, 1)
        for serial, time, value in rows_of(noise=0.02, seed=sign + 1)
    ]
    assert "path-misfit" in codes(degraded(tmp_path, rows, "Serial,Hours,Drift,Group", LINEAR))


def test_a_verdict_that_another_path_would_change_is_not_demonstrated(tmp_path):
    rows = rows_of(lambda times, life: 5 + 5 * times / (3 * life), noise=0.03)
    found = degraded(tmp_path, rows, settings=LINEAR, requirements=[b10_of(3700), b10_of(1200)])
    assert verdicts(found) == [("not-shown", ["path-matters"]), ("met", [])]
    assert "The exponential path fits the readings about as well" in found["warnings"][-1]["message"]


def test_a_path_is_trusted_to_six_times_the_test(tmp_path):
    found = degraded(tmp_path, rows_of(lives=10 * LIVES), requirements=[b10_of(6000), b10_of(6001)])
    assert verdicts(found) == [("met", []), ("not-shown", ["path-too-far"])]
    rows = rows_of(lives=10 * LIVES)
    found = degraded(tmp_path, rows, requirements=[b10_of(30_000), b10_of(30_010)], acceleration_factor=5)
    assert verdicts(found) == [("met", []), ("not-shown", ["path-too-far"])]


@pytest.mark.slow
def test_sudden_failures_are_taken_to_go_on_after_the_test(tmp_path):
    rows = rows_of(lives=np.concatenate([LIVES, 1.01 * LIVES, 1.02 * LIVES]))
    rows[2 * TIMES.size - 1][2] = "failed"
    required = {"reliability": 0.5, "at": 2000, "confidence": 0.9}
    found = degraded(tmp_path, rows, requirements=required)
    bound, further = found["requirements"][0]["bound"], np.exp(-1 / 36)
    for target, expected in (further - 0.001, ("met", [])), (further + 0.001, ("not-shown", ["outright-failures"])):
        assert verdicts(degraded(tmp_path, rows, requirements=required | {"reliability": bound * target})) == [expected]
    assert "Find out why the unit U1 failed suddenly" in page_of(tmp_path / "job.yaml")


def test_two_readings_of_each_unit_cannot_test_a_path(tmp_path):
    found = degraded(tmp_path, rows_of(times=TIMES[[0, -1]]), requirements=b10_of(1100))
    assert (found["degradation"]["path"], verdicts(found)) == ("linear", [("not-shown", ["path-untested"])])


@pytest.mark.parametrize("factor", [None, 10])
def test_only_the_readings_give_a_nonparametric_bound(tmp_path, factor):
    end = 1000 * (factor or 1)
    required = [{"reliability": 0.5, "at": time, "confidence": 0.9} for time in (end, 1.01 * end)]
    rows, keys = rows_of(curved, noise=0.02), {"mission_times": [end, 1.01 * end], "acceleration_factor": factor}
    found = degraded(tmp_path, rows, settings=LINEAR, requirements=required, **keys)
    within, beyond = found["requirements"]
    assert (within["verdict"], within["method"], within["bound"]) == (
        "met",
        "distribution-free",
        approx(0.1 ** (1 / 12)),
    )
    assert (beyond["verdict"], beyond["bound"], found["oldest"]) == ("not-shown", 0, approx(end))
    assert [(row["observed"] is None, row["extrapolated"]) for row in found["missions"]] == [
        (False, False),
        (True, True),
    ]


@pytest.mark.slow
def test_a_curved_product_on_its_requirement_seldom_passes_as_a_straight_one():
    results = np.array([trial(Plan("t^1.3", "linear", HIGH), np.random.default_rng(seed)) for seed in range(20)])
    met, bound_alone = results[:, :2].sum(axis=0)
    assert (met, bound_alone > 2) == (0, True)


@pytest.mark.slow
@pytest.mark.parametrize(("path", "verdict"), [(straight, "met"), (curved, "not-shown")])
def test_a_system_takes_over_the_doubts_about_a_path(tmp_path, write, path, verdict):
    file = written(tmp_path, rows_of(path, noise=0.02))
    job = {
        "unit": "hours",
        "datasets": [{"name": "Seal", "file": file.name, "degradation": DRIFT | LINEAR}],
        "system": {
            "unit": "hours",
            "requirements": {"reliability": 0.7, "at": 1200, "confidence": 0.9},
            "components": [{"dataset": "Seal", "quantity": 2}],
        },
    }
    assert results_of(write("job.yaml", json.dumps(job)))["verdict"] == verdict
    page = page_of(tmp_path / "job.yaml")
    assert ("0 of 12" in page, "12 of 12" in page, "none crossed the limit" in page) == (True, False, True)


@pytest.mark.slow
@pytest.mark.parametrize("template", ["sheet", "brief", "dossier"])
@pytest.mark.parametrize("ratio", [1.02, 3])
def test_no_page_says_that_the_extrapolated_units_failed(tmp_path, write, template, ratio):
    rows = [
        [f"{group}{serial}", time, value, group]
        for group, lives in (("A", LIVES / 1.8), ("B", LIVES / 1.8 * ratio))
        for serial, time, value in rows_of(lives=lives, noise=0.01)
    ]
    file = written(tmp_path, rows, "Serial,Hours,Drift,Group")
    job = {"template": template, "datasets": [{"file": file.name, "degradation": DRIFT}]}
    page = page_of(write("job.yaml", json.dumps(job)))
    assert f"Of the 24 units, {2 if ratio < 2 else 1} crossed the limit during the test" in page
    assert "extrapolated along the linear path" in page
    assert "path fits less well, and would give" in page
    for claim in "units failed", "12 of 12", "24 of 24", "12 failures", "24 failures":
        assert claim not in page


def test_the_tables_and_the_digest_know_a_degradation_test(tmp_path):
    degraded(tmp_path, rows_of(lives=[*LIVES[:-1], -9000]))
    before = results_of(tmp_path / "job.yaml")
    degraded(tmp_path, rows_of())
    results = results_of(tmp_path / "job.yaml")
    tables = {table.name: table for table in tables_of({"job": results})}
    assert [len(tables[name].rows) for name in ("degradation", "degradation_paths", "degradation_units")] == [1, 5, 12]
    assert not [change for change in changes_between(before, results) if "failure" in change.text]


@pytest.mark.slow
def test_a_dossier_of_a_wide_table_verifies_without_its_comments(tmp_path, write):
    rows = [[time, *straight(time, LIVES), "Secret"] for time in TIMES]
    file = written(tmp_path, rows, ",".join(["Hours", *map(str, range(101, 113)), "Comment"]))
    dataset = {"file": file.name, "layout": "wide", "degradation": DRIFT}
    job = write("job.yaml", json.dumps({"template": "dossier", "attach": "used-columns", "datasets": [dataset]}))
    assert run_forked("build", job, "--out", tmp_path).returncode == 0
    assert verify(tmp_path / "job.pdf").status == 0
    assert b"Secret" not in b"".join(open_dossier(tmp_path / "job.pdf").attached.values())


@pytest.mark.slow
def test_groups_of_an_accelerated_test_each_get_their_paths_and_levels(tmp_path):
    rows = [
        [serial, time, value, volts, group]
        for group, ratio in (("A", 1), ("B", 3))
        for volts in (2, 3)
        for serial, time, value in rows_of(lives=ratio * LIVES / volts, noise=0.01, seed=volts)
    ]
    stress = {"column": "Volts", "relation": "power", "use": 1}
    found = degraded(tmp_path, rows, "Serial,Hours,Drift,Volts,Group", stresses=stress)
    exponents = [group["acceleration"]["stresses"][0]["coefficient"]["value"] for group in found["groups"]]
    assert (exponents, [len(group["degradation"]["units"]) for group in found["groups"]]) == (
        approx([1, 1], abs=0.05),
        [24, 24],
    )
    page = page_of(tmp_path / "job.yaml")
    assert (page.count("this group’s readings and paths"), page.count("this group’s stress levels")) == (2, 2)
