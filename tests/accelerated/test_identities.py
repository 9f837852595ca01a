"""Accelerated tests that are worked by hand, or whose answer another route gives."""

import copy
import functools
import json
import math
import operator

import numpy as np
import pytest
from scipy import stats

from reportgen.analysis.break_even import BreakEvenValue
from reportgen.dossier.comparing import compare_results
from reportgen.dossier.verify import verify
from reportgen.text.numbers import number
from reportgen.wording.break_even import break_even_values_in_words
from tests.forked import run_forked
from tests.helpers import analysed, codes, page_of, results_of

HEAT = {"column": "Temp", "relation": "arrhenius", "unit": "C", "use": 40}
K = 8.617333262e-5


def factor_at(celsius, energy=0.7):
    return np.exp(energy / K * (1 / 313.15 - 1 / (np.asarray(celsius) + 273.15)))


def lives(seed=0, scale=1e5, energy=0.7, levels=(80, 100, 120), units=10):
    celsius = np.repeat(levels, units)
    return scale * np.random.default_rng(seed).weibull(2, celsius.size) / factor_at(celsius, energy), celsius


def table(write, *columns, header="Hours,Temp", name="test.csv"):
    return write(name, "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]))


def coefficient(found):
    return found["acceleration"]["stresses"][0]["coefficient"]


def test_a_complete_lognormal_test_has_the_bounds_of_students_t(tmp_path, write):
    hours, celsius = lives(units=4)
    found = analysed(tmp_path, table(write, hours, celsius), stresses=[HEAT], model="lognormal", b_lives=[50])
    line, t = stats.linregress((1 / (celsius + 273.15) - 1 / 313.15) / K, np.log(hours)), stats.t.ppf(0.975, 10)
    for estimate, convert, centre, error in (
        (coefficient(found), float, line.slope, line.stderr),
        (found["b_lives"][0]["life"], math.log, line.intercept, line.intercept_stderr),
    ):
        errors = [(convert(estimate[key]) - centre) / error for key in ("lower", "value", "upper")]
        assert errors == pytest.approx([-t, 0, t], rel=0.06, abs=1e-6)


def test_the_answer_does_not_depend_on_the_scale_of_temperature_or_the_order_of_rows(tmp_path, write):
    hours, celsius = lives()
    first = analysed(tmp_path, table(write, hours, celsius), stresses=[HEAT])
    cells = [f"{1.8 * own + 32} °F" for own in celsius[::-1]]
    second = analysed(tmp_path, table(write, hours[::-1], cells), stresses=[HEAT | {"unit": "°F", "use": 104}])
    assert second["b10"] == pytest.approx(first["b10"], rel=1e-6)
    assert second["assessment"]["p_value"] == pytest.approx(first["assessment"]["p_value"], abs=0.002)


def test_eyring_and_the_exponential_relation_are_the_others_in_disguise(tmp_path, write):
    hours, celsius = lives()

    def fitted(hours, levels, **stress):
        found = analysed(tmp_path, table(write, hours, levels), stresses=[HEAT | stress], bounds="likelihood")
        return {**found["b10"], "coefficient": coefficient(found)["upper"]}

    eyring = fitted(hours * 313.15 / (celsius + 273.15), celsius, relation="eyring")
    assert eyring == pytest.approx(fitted(hours, celsius), rel=1e-6)
    exponential = fitted(hours, np.log(celsius), relation="exponential", unit=None, use=math.log(40))
    assert exponential == pytest.approx(fitted(hours, celsius, relation="power", unit=None), rel=1e-6)


def test_an_assumed_coefficient_is_the_plain_analysis_of_the_converted_lives(tmp_path, write):
    hours, celsius = lives()
    found = analysed(
        tmp_path, table(write, hours, celsius), stresses=[HEAT | {"coefficient": 0.7}], mission_times=[3e4]
    )
    plain = analysed(tmp_path, failures=(hours * factor_at(celsius)).tolist(), mission_times=[3e4])
    assert found["b10"] == pytest.approx(plain["b10"], rel=1e-6)
    assert found["missions"][0]["observed"] == pytest.approx(plain["missions"][0]["observed"])
    assert found["acceleration"]["loglik"] == pytest.approx(plain["fit"]["loglik"] + np.log(factor_at(celsius)).sum())


def test_a_burn_in_with_no_failure_is_judged_by_counting(tmp_path):
    stress = {"tested": 125, "relation": "arrhenius", "unit": "C", "use": 40, "coefficient": 0.7}
    asked = [{"reliability": 0.9, "at": time, "confidence": 0.9} for time in (1e5, 3e5)]
    found = analysed(tmp_path, suspensions=[1000] * 22, stresses=[stress], requirements=asked)
    assert found["oldest"] == pytest.approx(1000 * factor_at(125))
    assert [own["verdict"] for own in found["requirements"]] == ["met", "not-shown"]
    turning = [own["turning_acceleration"][0]["value"] for own in found["requirements"]]
    assert factor_at(125, np.array(turning)) == pytest.approx([100, 300])


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{}, {"assumed_shape": 2}])
@pytest.mark.parametrize("kind", ["factor", "coefficient"])
def test_the_verdict_turns_where_the_report_says(tmp_path, write, kind, keys):
    hours, celsius = lives(levels=(80, 120) if kind == "coefficient" else (120,))
    file, asked = table(write, hours, celsius), [{"reliability": 0.9, "at": 12000, "confidence": 0.9}]

    def judged(value):
        own = {"acceleration_factor": value} if kind == "factor" else {"stresses": [HEAT | {"coefficient": value}]}
        return analysed(tmp_path, file, requirements=asked, accept_model="Why", **own, **keys)["requirements"][0]

    turning = judged(200 if kind == "factor" else 0.7)["turning_acceleration"][0]["value"]
    assert [judged(turning * share)["verdict"] for share in (0.995, 1.005)] == ["not-shown", "met"]


def test_a_wrong_assumed_coefficient_is_rejected_even_for_counting(tmp_path, write):
    asked = [{"reliability": 0.5, "at": 1000}]
    found = analysed(tmp_path, table(write, *lives()), stresses=[HEAT | {"coefficient": 1.4}], requirements=asked)
    assert (found["requirements"][0]["verdict"], found["requirements"][0]["doubts"][0]) == (
        "not-shown",
        "relation-rejected",
    )


def test_life_that_grows_with_stress_meets_nothing(tmp_path, write):
    asked = {"requirements": [{"reliability": 0.5, "at": 1}], "accept_model": "Why"}
    found = analysed(tmp_path, table(write, *lives(energy=-0.3)), stresses=[HEAT], **asked)
    assert (found["requirements"][0]["verdict"], found["requirements"][0]["doubts"]) == (
        "not-shown",
        ["life-grows-with-stress"],
    )


def test_the_limit_on_reach_is_in_converted_ages(tmp_path, write):
    hours, celsius = lives()
    file = table(write, hours, celsius)
    oldest = analysed(tmp_path, file, stresses=[HEAT])["oldest"]
    asked = [{"reliability": 0.5, "at": 50 * hours.max() / 20}, {"reliability": 0.5, "at": 2.1 * oldest}]
    near, far = analysed(tmp_path, file, stresses=[HEAT], requirements=asked)["requirements"]
    assert (near["verdict"], far["verdict"], "more than twice" in far["reason"]) == ("met", "not-shown", True)


@pytest.mark.slow
def test_a_check_that_only_narrowly_passes_gives_the_answer_without_the_level_to_blame(tmp_path, write):
    hours, celsius = lives()
    hours[celsius == 120] *= 0.4
    file = table(write, hours, celsius)
    found = analysed(tmp_path, file, stresses=[HEAT])
    assert (found["acceleration"]["relation_test"]["p_value"] < 0.05, found["acceleration"]["rejected"]) == (True, [])
    (message,) = (warning["message"] for warning in found["warnings"] if warning["code"] == "levels-in-doubt")
    assert "all levels have the same mechanism" in page_of(tmp_path / "job.yaml")
    without = analysed(tmp_path, file, stresses=[HEAT], where={"Temp": [80, 100]})
    assert f"Without the level at 120\u00a0°C, the B10 life would be {number(without['b10']['value'])} hours" in message


def test_a_level_with_another_shape_is_named(tmp_path, write):
    hours, celsius = lives(levels=(80, 95, 110, 125), units=15)
    hours[15:30] = np.median(hours[15:30]) * (hours[15:30] / np.median(hours[15:30])) ** 0.1
    found = analysed(tmp_path, table(write, hours, celsius), stresses=[HEAT])
    assert ("shapes-differ" in codes(found), found["acceleration"]["odd_level"]) == (True, 1)


@pytest.mark.slow
@pytest.mark.parametrize(("scale", "differ"), [(1e5, False), (2e4, True)])
def test_suppliers_are_compared_by_their_own_fits(tmp_path, write, scale, differ):
    north, south = lives(1), lives(2, scale)
    file = table(write, *np.hstack([north, south]), "N" * 30 + "S" * 30, header="Hours,Temp,Supplier")
    found = analysed(tmp_path, file, stresses=[HEAT])
    apart = sum(group["acceleration"]["loglik"] for group in found["groups"])
    test = found["group_comparison"]["common_distribution"]
    assert (test["statistic"], test["df"]) == (
        pytest.approx(2 * (apart - found["acceleration"]["loglik"]), abs=1e-6),
        3,
    )
    assert found["group_comparison"]["differ"] == differ
    alone = analysed(tmp_path, table(write, *south), stresses=[HEAT])
    assert found["groups"][1]["b10"] == pytest.approx(alone["b10"], rel=1e-6)


def test_a_test_is_compared_with_field_lives_allowing_for_the_error_of_its_coefficient(write):
    table(write, *lives(3))
    field = {"failures": (1e5 * np.random.default_rng(1).weibull(2, 300)).tolist()}

    def differ(stress):
        job = {"unit": "hours", "datasets": [{"file": "test.csv", "stresses": [stress]}, field]}
        results = results_of(write("job.yaml", json.dumps(job)))
        return results["comparison"]["common_distribution"]["statistic"], coefficient(results["datasets"][0])["value"]

    fitted, energy = differ(HEAT)
    assert fitted < 5.99 < differ(HEAT | {"coefficient": energy})[0]


def test_a_data_set_with_no_fit_is_given_as_the_reason_for_no_comparison(write):
    table(write, *lives(3))
    job = {"unit": "hours", "datasets": [{"file": "test.csv", "stresses": [HEAT]}, {"suspensions": [900] * 20}]}
    text = page_of(write("job.yaml", json.dumps(job)))
    assert ("each needs its own Weibull fit" in text, "the bound is one-sided" in text) == (True, False)


@pytest.mark.slow
def test_the_example_dossier_verifies(example):
    pdf, results = example("accelerated-test")
    assert (verify(pdf).differences, json.loads(results.read_text("utf-8"))["verdict"]) == ([], "met")


def test_verify_allows_for_the_simulation_and_no_more(tmp_path, write):
    hours, celsius = lives(levels=(80, 95, 110, 125))
    analysed(tmp_path, table(write, hours * np.where(celsius == 125, 0.05, 1), celsius), stresses=[HEAT])
    fresh = results_of(tmp_path / "job.yaml")

    def differences(*path, times):
        stored = copy.deepcopy(fresh)
        functools.reduce(operator.getitem, path[:-1], stored["datasets"][0]["acceleration"])[path[-1]] *= times
        return len(compare_results(stored, fresh, []).differences)

    assert [differences("common_shape", "p_value", times=times) for times in (0.98, 0.1)] == [0, 1]
    assert [differences("without", "b10", "lower", times=times) for times in (1.01, 3)] == [0, 1]
    assert differences("without", "assessment", "p_value", times=0.99) == 0
    assert differences("stresses", 0, "coefficient", "value", times=1.001) == 1


def test_a_plan_with_a_relation_and_its_chance_of_passing():
    stress = "--relation arrhenius --coefficient 0.7 --tested 125 --use 40 --unit C"
    plan = json.loads(
        run_forked(*f"plan --reliability 0.9 --at 50000 {stress} --true-reliability 0.98 --json".split()).stdout
    )
    assert (plan["units"], plan["test_time"]) == (22, pytest.approx(50000 / factor_at(125)))
    assert plan["chance_of_passing"] == pytest.approx(0.98**22)
    longer = "plan --reliability 0.9 --at 1000 --shape 2 --acceleration-factor 10 --test-time 200 --failures 1"
    plan = json.loads(run_forked(*f"{longer} --true-reliability 0.97 --json".split()).stdout)
    assert plan["chance_of_passing"] == pytest.approx(stats.binom.cdf(1, plan["units"], 1 - 0.97**4))
    assert stats.binom.cdf(1, plan["units"], 1 - 0.9**4) <= 0.1 < stats.binom.cdf(1, plan["units"] - 1, 1 - 0.9**4)
    assert "--unit" in run_forked(*f"plan --reliability 0.9 --at 5 {stress.removesuffix('--unit C')}".split()).stderr


@pytest.mark.parametrize(("factor", "is_milder"), [(0.5, True), (2, False)])
def test_a_test_that_is_milder_than_use_is_pointed_out(write, factor, is_milder):
    job = write("job.yaml", f"datasets: [{{suspensions: [5], assumed_shape: 1, acceleration_factor: {factor}}}]")
    plan = run_forked("plan", "--reliability", 0.9, "--at", 5, "--acceleration-factor", factor).stdout
    assert ("milder than the use conditions" in page_of(job), "milder than use" in plan) == (is_milder, is_milder)


def test_a_break_even_value_does_not_read_as_the_assumed_one():
    point = BreakEvenValue("Temp", 0.69962, "arrhenius", 0.7, True)
    assert "0.6997" in break_even_values_in_words([point], False)[0]
