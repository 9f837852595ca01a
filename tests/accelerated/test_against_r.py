"""Simulated and published accelerated tests, against R's fits."""

import pytest

from tests.helpers import analysed, codes, page_of
from tests.references import ACCELERATED, answers_for, names_in

VARIANTS = {
    "without-the-highest": ("mylar-polyurethane", "without_361.4"),
    "assumed": ("new-technology-ic", "assumed_0.8_ev"),
}
LOWER_FIELDS = {"field_kv_per_mm": [100.3, 122.4, 157.1, 219]}


def case_of(name):
    base, variant = VARIANTS.get(name, (name, None))
    case = answers_for(base, ACCELERATED)
    return case["variants"][variant] | {"path": case["path"]} if variant else case


def analyse(folder, case, **keys):
    stresses = [
        {"column": name, "relation": relation, "use": case["use"][name], "coefficient": case.get("assumed")}
        | ({"unit": name[-1]} if relation == "arrhenius" else {})
        for name, relation in case["relations"].items()
    ]
    keys |= {"where": LOWER_FIELDS} if "levels_left_out" in case else {}
    return analysed(folder, case["path"], stresses=stresses, **keys)


def ends(estimate):
    return [estimate["lower"], estimate["upper"]]


@pytest.mark.slow
@pytest.mark.parametrize("model", ["weibull", "lognormal"])
@pytest.mark.parametrize("name", [*names_in(ACCELERATED), *VARIANTS])
def test_the_fit_its_bounds_and_its_tests(tmp_path, name, model):
    case = case_of(name)
    wanted = case[model]
    found = analyse(tmp_path, case, model=model, bounds="likelihood", mission_times=[case["reliability_time"]])
    acceleration, reliability = found["acceleration"], found["missions"][0]["reliability"]
    for stress in acceleration["stresses"]:
        key = "activation_energy" if stress["relation"] == "arrhenius" else "exponent"
        assert stress["coefficient"]["value"] == pytest.approx(wanted[key], rel=1e-4)
        bounds = [None, None] if name == "assumed" else pytest.approx(wanted[f"{key}_bounds"], rel=1e-3)
        assert (ends(stress["coefficient"]), stress["assumed"]) == (bounds, name == "assumed")
    figures = [acceleration["loglik"], found["b10"]["value"], reliability["value"]]
    assert figures == pytest.approx([wanted["loglik"], wanted["b10"], wanted["reliability"]], rel=1e-5)
    assert ends(found["b10"]) + ends(reliability) == pytest.approx(
        wanted["b10_bounds"] + wanted["reliability_bounds"], rel=1e-3
    )
    if model == "weibull":
        assert ends(found["fit"]["shape"]) == pytest.approx(wanted["shape_bounds"], rel=1e-3)
        assert found["fit"]["shape"]["se"] == pytest.approx(wanted["shape_se"], rel=1e-4)
    levels = acceleration["levels"]
    assert [[*own["stresses"], own["units"], own["failures"]] for own in levels] == [
        list(own.values()) for own in case["levels"]
    ]
    assert [own["factor"]["value"] for own in levels] == pytest.approx(wanted["acceleration_factors"], rel=1e-4)
    for test, known in (
        (acceleration["common_shape"], wanted["common_shape_test"]),
        (acceleration["relation_test"], wanted["relation_test"]),
    ):
        assert (test and (test["statistic"], test["df"])) == (
            known and pytest.approx((known["statistic"], known["df"]), rel=1e-4)
        )
    assert (found["missions"][0]["observed"] is None) == (name != "assumed")


@pytest.mark.parametrize("name", ["heat-and-voltage", "tantalum-capacitors"])
def test_fisher_bounds_are_the_wald_ones(tmp_path, name):
    case = case_of(name)
    assert ends(analyse(tmp_path, case, bounds="fisher")["b10"]) == pytest.approx(case["weibull"]["b10_wald"], rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["weibull", "lognormal"])
def test_mylar_is_rejected_for_its_highest_field_and_accepted_without_it(tmp_path, model):
    asked = {"model": model, "requirements": [{"b_life": 10, "at_least": 500, "confidence": 0.9}]}
    found = analyse(tmp_path, case_of("mylar-polyurethane"), **asked)
    acceleration, (verdict,) = found["acceleration"], found["requirements"]
    assert (acceleration["rejected"], acceleration["levels"][acceleration["odd_level"]]["stresses"]) == (
        ["relation"],
        [361.4],
    )
    assert (found["assessment"]["verdict"], verdict["verdict"], verdict["bound"]) == ("rejected", "not-shown", None)
    assert "relation-rejected" in verdict["doubts"]
    assert acceleration["without"]["b10"]["value"] == pytest.approx(
        case_of("without-the-highest")[model]["b10"], rel=1e-5
    )
    assert "Without the level at 361.4 kV/mm" in page_of(tmp_path / "job.yaml")

    rest = analyse(tmp_path, case_of("without-the-highest"), **asked)
    assert (rest["assessment"]["verdict"], rest["acceleration"]["rejected"]) == ("consistent", [])
    assert rest["requirements"][0]["doubts"] == ([] if model == "weibull" else ["model-not-accepted"])
    assert (
        analyse(tmp_path, case_of("mylar-polyurethane"), accept_model="Why", **asked)["requirements"][0]["verdict"]
        == "met"
    )


def test_failures_at_two_levels_cannot_test_the_relation(tmp_path):
    assert "relation-untested" in codes(analyse(tmp_path, case_of("new-technology-ic")))
