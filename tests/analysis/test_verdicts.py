"""Jobs that invite a wrong verdict, and the gate that keeps a doubt from `met`. The data are simulated."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen import LifeData
from tests.helpers import analysed, codes, page_of, results_of, weibull_sample

JOBS = Path(__file__).parent / "verdicts"
NINETY = {"reliability": 0.9, "at": 100, "confidence": 0.9}


@pytest.fixture
def built(tmp_path):
    shutil.copytree(JOBS, tmp_path, dirs_exist_ok=True)
    return lambda name: results_of(tmp_path / f"{name}.yaml")["datasets"][0]


def outcome(dataset, index=0):
    """Every doubt that is named must be one of the warnings."""
    requirement = dataset["requirements"][index]
    assert set(requirement["doubts"]) <= codes(dataset)
    return requirement["verdict"], *requirement["doubts"]


def table(write, header, rows):
    return write("lives.csv", "\n".join([header, *(",".join(map(str, row)) for row in rows)]))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["assumed-shape-one-inspection", "exponential-rounded"])
def test_one_failure_takes_38_units(built, tmp_path, name):
    found = built(name)
    assert (outcome(found), found["requirements"][0]["bound"] < 0.88) == (("not-shown",), True)
    for survivors, verdict in (36, "not-shown"), (37, "met"):
        (tmp_path / f"{name}.csv").write_text((JOBS / f"{name}.csv").read_text().replace(",27", f",{survivors}"))
        assert outcome(built(name)) == (verdict,)


def test_an_unfailed_group_does_not_hide_a_bad_one(built):
    found = built("unfailed-group-hides-a-bad-one")
    assert (outcome(found), found["group_comparison"]["differ"]) == (("not-met",), True)
    assert "South" in found["requirements"][0]["reason"]


def test_a_mode_that_is_only_dead_on_arrival_leaves_the_product_of_the_others(built, tmp_path):
    found, path = built("mode-dead-on-arrival"), tmp_path / "mode-dead-on-arrival.csv"
    path.write_text(path.read_text().replace("0,failed,Shipping damage\n", ""))
    without = built("mode-dead-on-arrival")
    assert (found["model"], without["model"]) == ("modes", "modes")
    assert found["missions"][0]["reliability"]["value"] == approx(
        without["missions"][0]["reliability"]["value"] * 150 / 152
    )


def test_failures_of_late_entrants_count(built):
    found = built("late-entrants-fail")
    assert (outcome(found), found["requirements"][0]["estimate"]) == (("not-shown",), approx(26 / 30))


def test_a_row_of_zeros_watches_nobody(built):
    found = built("nobody-watched-young")
    assert (outcome(found), found["requirements"][0]["estimate"]) == (("not-shown", "none-from-new"), None)


def test_a_complete_requirement_replaces_the_shared_one_and_a_part_merges(built, tmp_path):
    found = built("requirement-from-shared-file")
    assert (found["requirements"][0]["confidence"], outcome(found), codes(found)) == (0.95, ("not-shown",), set())
    job = tmp_path / "requirement-from-shared-file.yaml"
    job.write_text(job.read_text().replace("reliability: 0.9, ", ""))
    found = built(job.stem)
    assert (found["requirements"][0]["confidence"], outcome(found), codes(found)) == (
        0.6,
        ("met",),
        {"requirement-merged"},
    )


def test_a_requirement_in_another_unit_is_not_judged(built):
    assert outcome(built("requirement-in-another-unit")) == ("not-shown", "unit-differs")


@pytest.mark.parametrize(("unit", "expected"), [("cycles", ("not-shown", "unit-differs")), ("h", ("met",))])
def test_a_shared_requirement_keeps_its_unit(write, unit, expected):
    write("_site.yaml", json.dumps({"unit": "hours", "requirements": [NINETY]}))
    job = write(
        "job.yaml", json.dumps({"extends": "_site.yaml", "unit": unit, "datasets": {"suspensions": [100] * 22}})
    )
    assert outcome(results_of(job)["datasets"][0]) == expected


def test_a_fleet_of_staggered_age_is_met_with_no_model(built):
    found = built("fleet-of-staggered-age")
    assert (outcome(found), found["requirements"][0]["method"]) == (("met",), "distribution-free")


@pytest.mark.slow
def test_a_threshold_with_a_shape_below_one(built, tmp_path):
    found = built("threshold-shape-below-one")
    assert (found["model"], found["b10"]["value"]) == ("weibull-3p", approx(484, rel=0.03))
    assert (found["assessment"]["verdict"], found["threshold_assessment"]["verdict"]) == ("rejected", "consistent")
    text = page_of(tmp_path / "threshold-shape-below-one.yaml")
    assert ["failure-free period" in text, "product of spacings" in text, "to two populations" in text] == [
        True,
        True,
        False,
    ]


def test_monthly_inspections_get_the_properties(built):
    assessment = built("inspected-monthly")["assessment"]
    assert assessment["verdict"] == "rejected"
    assert [part["verdict"] for part in assessment["properties"]] == ["not-applicable", *["fails"] * 6]


def test_property_2_sees_an_s(built):
    second = built("s-shaped-plot")["assessment"]["properties"][1]
    p_values = {check["name"]: check["p_value"] for check in second["checks"]}
    assert (second["verdict"], p_values["bend"] > 0.2, p_values["s_shape"] < 0.01) == ("fails", True, True)


def test_harmless_warnings_do_not_stand_in_the_way(tmp_path):
    data = LifeData([0, *weibull_sample(1, 8, 6, 1000).start], [1] * 100)
    found = analysed(tmp_path, data, requirements=NINETY, mission_times=[1e4])
    assert (outcome(found), {"few-failures", "dead-on-arrival", "extrapolation"} <= codes(found)) == (("met",), True)


def test_a_doubt_about_reading_reaches_each_group_until_the_job_settles_it(tmp_path, write):
    rows = [
        (t, "Wear", lot) for lot, scale in (("A", 1000), ("B", 3000)) for t in weibull_sample(1, 12, 4, scale).start
    ]
    path = table(write, "time,mode,group", [*rows, (20, "", "A")])
    found = analysed(tmp_path, path, requirements=NINETY)
    assert (found["group_comparison"]["differ"], outcome(found)) == (True, ("not-shown", "blank-mode"))
    assert outcome(analysed(tmp_path, path, requirements=NINETY, suspended=[""])) == ("met",)


def test_pooled_groups_must_each_allow_the_target(tmp_path, write):
    failures = [
        (time, "F", group, 1) for time, group in ((31.7, "A"), (55.2, "A"), (80.9, "A"), (61.3, "B"), (42.6, "B"))
    ]
    path = table(write, "time,status,group,count", [*failures, (100, "S", "A", 100), (100, "S", "B", 10)])
    found = analysed(tmp_path, path, requirements=NINETY)
    assert (found["group_comparison"]["differ"], outcome(found)) == (False, ("not-shown", "group-falls-short"))
    assert outcome(analysed(tmp_path, path, requirements=NINETY, ignore=["group"])) == ("met",)


def test_groups_with_no_failure_at_all_are_pooled_unless_they_are_too_many(tmp_path, write):
    for groups, expected in (2, ("met",)), (31, ("not-shown", "too-many-groups")):
        path = table(write, "time,status,group,count", [(100, "S", f"Lot {at}", 11) for at in range(groups)])
        assert outcome(analysed(tmp_path, path, requirements=NINETY)) == expected


def test_suspensions_on_the_rounding_grid_may_have_been_rounded_too(tmp_path):
    data, rule = LifeData([], [50] * 5 + [100] * 22), {"step": 50, "direction": "up"}
    for said, expected in (
        (None, ("not-shown", "rounded-suspensions")),
        ("exact", ("met",)),
        ("rounded", ("not-shown",)),
    ):
        found = analysed(tmp_path, data, requirements=NINETY, rounding=rule | {"suspensions": said})
        assert (outcome(found), "rounded-suspensions" in codes(found)) == (expected, said is None)


def test_tied_failures_may_have_been_found_at_an_inspection(tmp_path):
    found = analysed(tmp_path, LifeData([168] * 8, [168] * 30), requirements=NINETY)
    assert outcome(found) == ("not-shown", "heavy-ties")
    on_a_grid = LifeData([24, 24] + [168] * 7 + [504] * 3, [504] * 50)
    assert outcome(analysed(tmp_path, on_a_grid, requirements=NINETY))[-1] == "heavy-ties"


def test_a_model_says_nothing_by_itself_long_before_the_first_inspection(tmp_path, write):
    path = table(
        write, "start,end,count", [(0, 500, 44), (500, 700, 45), (700, 900, 46), (900, 1200, 45), (1200, "", 20)]
    )
    assert outcome(analysed(tmp_path, path, requirements=NINETY)) == ("not-shown", "before-first-inspection")
    assert outcome(analysed(tmp_path, path, requirements=NINETY, accept_model="Known")) == ("met",)


def test_one_unit_watched_from_new_does_not_vouch_for_the_young(tmp_path, write):
    rows = [(time, 500) for time in weibull_sample(1, 80, 4, 1000).start if time > 500]
    found = analysed(tmp_path, table(write, "time,entry", [*rows, (900, 0)]), requirements=NINETY)
    assert outcome(found) == ("not-shown", "few-watched-young")


def test_an_assumed_shape_that_the_data_belie_does_not_carry_a_verdict(tmp_path):
    data, asked = weibull_sample(1, 60, 1.5, 1000, limit=600), NINETY | {"reliability": 0.99}
    assert outcome(analysed(tmp_path, data, requirements=asked, assumed_shape=4))[1] == "assumed-shape"


def test_not_even_an_accepted_model_outvotes_the_units(tmp_path):
    data = LifeData(np.linspace(1, 50, 20), [5000] * 60)
    found = analysed(tmp_path, data, requirements=NINETY, model="exponential", accept_model="Electronics")
    assert outcome(found) == ("not-met", "observed-falls-short")


def test_the_warning_about_coarse_lives_quotes_the_model_in_use(tmp_path):
    months = LifeData(np.ceil(weibull_sample(1, 40, 2, 12).start))
    for keys in {"model": "exponential"}, {"assumed_shape": 3}, {"method": "rry"}:
        found = analysed(tmp_path, months, **keys)
        (message,) = (warning["message"] for warning in found["warnings"] if warning["code"] == "coarse-times")
        assert (
            message.partition("B10 would be")[2].partition("instead of ")[2].startswith(f"{found['b10']['value']:.2f}")
        )


def test_lives_that_drift_must_allow_the_target_in_each_half(tmp_path):
    lives = np.r_[weibull_sample(1, 40, 3, 900).start, weibull_sample(2, 40, 1.5, 450).start]
    asked = {"reliability": 0.72, "at": 280, "confidence": 0.9}
    assert outcome(analysed(tmp_path, LifeData(lives), requirements=asked)) == ("not-shown", "row-order-trend")
    assert outcome(analysed(tmp_path, LifeData(np.sort(lives)), requirements=asked)) == ("met",)


def test_with_no_failure_in_service_the_mean_allows_for_both_bounds(tmp_path):
    found = analysed(tmp_path, LifeData([0], [100] * 19), assumed_shape=1, confidence=0.9)["mean_life"]
    assert found == {"value": None, "lower": approx(stats.beta.ppf(0.1, 19, 2) * 1900 / np.log(10)), "upper": None}


def test_a_b_life_with_no_lower_bound_because_of_units_dead_on_arrival_is_explained(tmp_path):
    lives = [0, 0, *weibull_sample(1, 22).start.tolist()]
    found = analysed(tmp_path, failures=lives, requirements={"b_life": 10, "at_least": 5, "confidence": 0.9})
    assert (found["requirements"][0]["verdict"], found["requirements"][0]["bound"]) == ("not-shown", 0)
    assert "because the fraction that is dead on arrival may alone exceed" in page_of(tmp_path / "job.yaml")
