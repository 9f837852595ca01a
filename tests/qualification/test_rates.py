"""Constant failure rates from trials, exposure and life data. The chi-square values are from printed tables."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reportgen
from reportgen.analysis.description import describe
from reportgen.stats.data.lifedata import Labels, LifeData
from reportgen.stats.data.sample import Sample
from tests.forked import run_forked
from tests.helpers import analysed, codes, page_of, results_of, weibull_sample
from tests.qualification.helpers import HEAT, job_in, lots, refusal

FACTOR = math.exp(0.7 / 8.617333e-5 * (1 / 328.15 - 1 / 398.15))
CHI_SQUARE_AT_60 = {0: 1.83258, 1: 4.04463, 2: 6.21076}
"""For r rejects, the 60% point with 2r + 2 degrees of freedom."""
FIT = {"failure_rate": "120 FIT", "confidence": 0.6}


@pytest.mark.parametrize(
    ("rejects", "fit", "verdict"), [(0, 51.09, "met"), (1, 112.75, "met"), (2, 173.14, "not-shown")]
)
def test_the_fit_bound_of_an_operating_life_test(tmp_path, rejects, fit, verdict):
    found = analysed(tmp_path, trials=lots(0, rejects, 0), unit="hours", stresses=HEAT, requirements=FIT)
    (requirement,) = found["requirements"]
    by_hand = CHI_SQUARE_AT_60[rejects] / (2 * 231_000 * FACTOR) * 1e9
    assert (requirement["bound"], by_hand) == (approx(by_hand, rel=1e-5), approx(fit, abs=0.01))
    assert (requirement["verdict"], requirement["measure"], requirement["unit"]) == (verdict, "failure_rate", "FIT")
    assert requirement["margin"] == approx(120 - by_hand, abs=0.01)
    assert found["constant_rate"]["exposure"] == approx(231_000 * FACTOR, rel=1e-6)


@pytest.mark.parametrize("rejects", [0, 1, 2])
def test_life_data_give_the_same_bound_with_no_accepted_model(tmp_path, rejects):
    lives = {"failures": [317.3, 742.9][:rejects], "suspensions": [1000] * 229}
    found = analysed(tmp_path, unit="hours", stresses=HEAT, requirements=FIT, **lives)
    hours = (229_000 + sum(lives["failures"])) * FACTOR
    assert found["requirements"][0]["bound"] == approx(CHI_SQUARE_AT_60[rejects] / (2 * hours) * 1e9, rel=1e-5)
    assert found["constant_rate"]["exposure"] == approx(hours, rel=1e-6)


def test_with_no_failures_the_one_bound_is_one_sided(tmp_path):
    rate = analysed(tmp_path, trials=lots(0, tested=100), unit="hours", confidence=0.9)["constant_rate"]
    upper = math.log(10) / 1e5
    assert rate["rate"] == {"value": None, "lower": None, "upper": approx(upper)}
    assert rate["mtbf"] == {"value": None, "lower": approx(1 / upper), "upper": None}
    assert (rate["fit"]["upper"], rate["annual"]["upper"]) == approx((upper * 1e9, upper * 8760))


def test_every_way_of_writing_one_rate_gets_one_verdict(tmp_path):
    targets = ["20000 FIT", "17.52% per year", "20 per million hours", "2% per 1000 hours", "0.048 %/day"]
    asked = [*({"failure_rate": target} for target in targets), {"mtbf": 50_000}]
    found = analysed(tmp_path, trials=lots(1, 0, 0), unit="hours", requirements=asked, confidence=0.9)["requirements"]
    *rates, mtbf = found
    assert [each["target"] for each in rates] == [20000, 17.52, 20, 2, 0.048]
    assert [each["bound"] / each["target"] for each in rates] == approx([50_000 / mtbf["bound"]] * 5)
    assert (mtbf["measure"], mtbf["bound"]) == ("life", approx(2 * 231_000 / 7.77944))


def test_a_rate_is_not_met_if_even_its_lower_bound_is_too_high(tmp_path):
    (requirement,) = analysed(tmp_path, trials=lots(5), unit="hours", requirements=FIT)["requirements"]
    assert (requirement["verdict"], requirement["margin"] < 0) == ("not-met", True)
    assert 120 < requirement["upper"] < requirement["estimate"] < requirement["bound"]


def test_a_duty_sets_the_length_of_a_year(tmp_path):
    keys = {"trials": lots(1, tested=100), "unit": "cycles", "duty": "2 per day"}
    asked = [{"failure_rate": "5% per year"}, {"b_life": 10, "at_least": 1, "unit": "years"}]
    found = analysed(tmp_path, requirements=asked, assumed_shape=1, **keys)
    assert (found["constant_rate"]["annual"]["value"], found["constant_rate"]["fit"]) == (approx(730 / 1e5), None)
    assert [each["estimate"] for each in found["requirements"]] == approx([0.73, -math.log(0.9) * 1e5 / 730])


def test_a_requirement_in_years_is_that_in_hours_at_the_duty(tmp_path):
    data = weibull_sample(3, 30, scale=20_000)
    asked = [{"reliability": 0.8, "at": 2, "unit": "years"}, {"reliability": 0.8, "at": 3000}]
    in_years, in_hours = analysed(tmp_path, data, unit="hours", duty="1500 per year", requirements=asked)[
        "requirements"
    ]
    assert (in_years["bound"], in_years["verdict"]) == (in_hours["bound"], in_hours["verdict"])
    assert "a time of 2 years is 3,000 hours" in in_years["reason"]
    assert analysed(tmp_path, data, unit="hours", requirements=asked[0])["requirements"][0]["doubts"] == [
        "unit-differs"
    ]


@pytest.mark.parametrize(("shape", "verdict", "code"), [(3, "not-shown", "rate-rises"), (0.5, "met", "rate-falls")])
def test_only_wear_out_keeps_a_rate_from_being_met(tmp_path, shape, verdict, code):
    data = weibull_sample(1, 60, shape, limit=90)
    found = analysed(tmp_path, data, requirements={"mtbf": 10}, accept_model="It is the usual basis")
    assert (found["requirements"][0]["verdict"], code in codes(found)) == (verdict, True)


def test_an_assumed_wear_out_shape_keeps_a_rate_from_being_met(tmp_path):
    (requirement,) = analysed(tmp_path, trials=lots(0), assumed_shape=2, requirements={"mtbf": 10})["requirements"]
    assert (requirement["verdict"], requirement["doubts"]) == ("not-shown", ["rate-rises"])


def test_a_rate_allows_for_a_fitted_life_stress_model(tmp_path, write):
    random = np.random.default_rng(3)
    rows = [f"{volts},{life:.6g}" for volts in (2, 4, 8) for life in random.exponential(1e4 / volts**2, 15)]
    keys = {"stresses": {"column": "Volts", "relation": "power", "use": 1}, "all_failed": True}
    file = write("volts.csv", "\n".join(["Volts,Hours", *rows]))
    (as_a_rate,) = analysed(tmp_path, file, requirements={"mtbf": 2000}, **keys)["requirements"]
    named = {"model": "exponential", "accept_model": "Known", "requirements": {"mean_life": 2000}}
    (as_a_mean,) = analysed(tmp_path, file, **named, **keys)["requirements"]
    assert (as_a_rate["verdict"], as_a_rate["bound"]) == ("met", approx(as_a_mean["bound"], rel=1e-4))


def test_a_lot_that_mostly_failed_is_not_credited_with_its_whole_duration(tmp_path):
    rate = analysed(tmp_path, trials=lots(50))["constant_rate"]["rate"]
    assert rate["value"] == approx(-math.log(27 / 77) / 1000)


def test_trials_reach_beyond_their_duration_only_with_an_assumed_shape(tmp_path):
    keys = {"trials": lots(0, tested=200), "confidence": 0.9}
    asked = [{"reliability": 0.9, "at": 1000}, {"reliability": 0.9, "at": 5000}]
    within, beyond = analysed(tmp_path, requirements=asked, **keys)["requirements"]
    assert (within["verdict"], within["bound"]) == ("met", approx(0.1 ** (1 / 200)))
    assert (beyond["verdict"], beyond["doubts"]) == ("not-shown", ["rate-not-assumed"])
    for shape, verdict in (1, "met"), (2, "not-shown"):
        (found,) = analysed(tmp_path, requirements=asked[1], assumed_shape=shape, **keys)["requirements"]
        assert (found["verdict"], found["bound"]) == (verdict, approx(0.1 ** (5**shape / 200)))


def test_the_advised_exposure_is_just_enough(tmp_path):
    keys = {"unit": "hours", "requirements": {"mtbf": 50_000, "confidence": 0.9}}
    (requirement,) = analysed(tmp_path, trials=lots(1, tested=100), **keys)["requirements"]
    assert "Accumulate 94,500 device-hours more" in requirement["to_settle"]
    for more, verdict in (94_500, "met"), (94_400, "not-shown"):
        trials = [*lots(1, tested=100), {"tested": 1, "failed": 0, "time": more}]
        assert analysed(tmp_path, trials=trials, **keys)["requirements"][0]["verdict"] == verdict


@pytest.mark.parametrize(("failed", "verdict"), [(0, "met"), (1, "not-shown"), (8, "not-met")])
def test_a_pass_or_fail_test_has_the_exact_binomial_bound(tmp_path, failed, verdict):
    keys = {"trials": {"tested": 22, "failed": failed}, "requirements": {"reliability": 0.9, "confidence": 0.9}}
    (requirement,) = analysed(tmp_path, **keys)["requirements"]
    exact = stats.binomtest(22 - failed, 22, alternative="greater").proportion_ci(0.9).low
    assert (requirement["verdict"], requirement["bound"]) == (verdict, approx(exact))


def per_unit(results):
    return "Serial,Result,Comments\n" + "".join(f"S{n},{result},as found\n" for n, result in enumerate(results))


@pytest.mark.parametrize(
    "text",
    [
        per_unit(["Fail"] + ["Pass"] * 21),
        per_unit(["Pass"] * 21 + ["Fail"]).replace("Result", "Verdict"),
        "Drop test of the housing\n\n" + per_unit(["Pass"] * 21 + ["FAILED"]),
        "Sample,Result\n"
        + "".join(f"{n},{'Fail' if (n, face) == (3, 2) else 'Pass'}\n" for n in range(22) for face in range(6)),
        "Serial;Failed\n" + "".join(f"S{n};{int(n == 4)}\n" for n in range(22)),
        "Result,Qty\nPass,21\nFail,1\n",
        "Lot,Tested,Failed\nA,11,0\nB,11,1\nTotal,22,1\n",
        "Lot,Result\nA,0/11\nB,1/11\n",
    ],
    ids=["units", "unknown header", "title", "six drops each", "flags", "tally", "lots", "fractions"],
)
def test_a_pass_or_fail_test_is_read_from_a_file(tmp_path, write, text):
    found = analysed(tmp_path, write("drop.csv", text), requirements={"reliability": 0.8})
    assert (found["units"], found["failures"], codes(found)) == (22, 1, set())


@pytest.mark.parametrize("failing", [0, 5])
@pytest.mark.parametrize("columns", [{}, {"status": 2}])
def test_a_first_result_is_not_lost_as_a_header(tmp_path, write, failing, columns):
    file = write("drop.csv", "".join(f"S{n},{'Fail' if n == failing else 'Pass'}\n" for n in range(22)))
    found = analysed(tmp_path, file, requirements={"reliability": 0.8}, columns=columns)
    assert (found["units"], found["failures"]) == (22, 1)


def test_an_unused_condition_keeps_a_pass_or_fail_test_from_being_met(tmp_path, write):
    file = write("esd.csv", "Serial,Level (kV),Result\n" + "".join(f"S{n},{2 + 6 * (n % 2)},Pass\n" for n in range(40)))
    asked = {"requirements": {"reliability": 0.8}}
    assert analysed(tmp_path, file, **asked)["requirements"][0]["doubts"] == ["unused-column"]
    at_one_level = analysed(tmp_path, file, where={"Level (kV)": 8}, **asked)
    assert (at_one_level["units"], at_one_level["requirements"][0]["verdict"]) == (20, "met")


def test_lots_in_a_file_equal_those_in_the_job(tmp_path, write):
    file = write("htol.csv", "Lot,Sample size,Duration (h),Rejects\nL1,77,1000,0\nL2,77,1000,1\nL3,77,1000,0\n")
    from_a_file = analysed(tmp_path, file, layout="trials", stresses=HEAT)
    written = analysed(tmp_path, trials=lots(0, 1, 0), unit="hours", stresses=HEAT)
    assert from_a_file["constant_rate"] == written["constant_rate"]
    assert "L2 77 1 1,000 77,000 77.65 5,979,000" in page_of(tmp_path / "job.yaml")


def test_each_lot_is_converted_from_its_own_stress(tmp_path, write):
    file = write("htol.csv", "Lot,Tj (C),Tested,Hours,Failed\nA,125,77,1000,0\nA,55,77,1000,0\n")
    stress = {key: value for key, value in HEAT.items() if key != "tested"} | {"column": "Tj (C)"}
    found = analysed(tmp_path, file, layout="trials", stresses=stress)
    assert found["constant_rate"]["exposure"] == approx(77_000 * (FACTOR + 1), rel=1e-6)


DRIVES = "Model,Drive days,Failures\nA,1000000,30\nB,600000,45\nC,3000,1\nB,600000,50\nD,40000,0\n"
EXPOSURE = {"exposure": "Drive days", "failures": "Failures"}


def test_exposure_by_model_is_ranked_by_rate_and_not_by_count(tmp_path, write):
    found = analysed(tmp_path, write("drives.csv", DRIVES), columns=EXPOSURE)
    assert [(group["name"], group["failures"]) for group in found["groups"]] == [
        ("C", 1),
        ("B", 95),
        ("A", 30),
        ("D", 0),
    ]
    assert found["constant_rate"]["annual"]["value"] == approx(126 / 2_243_000 * 365)
    assert "The rate of 2.89% per year for B is significantly above" in page_of(tmp_path / "job.yaml")


def test_one_bad_group_keeps_the_average_from_being_met(tmp_path, write):
    keys = {"columns": EXPOSURE, "requirements": [{"failure_rate": "2.4% per year"}, {"failure_rate": "4% per year"}]}
    found = analysed(tmp_path, write("drives.csv", DRIVES), **keys)["requirements"]
    assert [(each["verdict"], each["doubts"]) for each in found] == [("not-shown", ["group-falls-short"]), ("met", [])]


@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        ({"trials": {"tested": 5, "failed": 6}}, "6 units failed, but only 5 were tested"),
        ({"trials": [*lots(0), {"tested": 5, "failed": 0}]}, "only some of the trials have a `time`"),
        ({"trials": lots(0) + lots(0, time=500)}, "the lot 'L1' is listed twice"),
        ({"trials": lots(77)}, "every unit failed"),
        ({"trials": lots(0), "requirements": FIT}, "have no unit"),
        ({"trials": lots(0), "unit": "cycles", "requirements": FIT}, "Give the data set a `duty`"),
        ({"trials": lots(0), "requirements": {"failure_rate": 400}}, "'400' is not a failure rate"),
        ({"trials": lots(0), "requirements": {"reliability": 0.9}}, "this requirement has none"),
        ({"trials": {"tested": 5, "failed": 0}, "requirements": {"mtbf": 5}}, "pass-or-fail test with no time"),
        ({"trials": {"tested": 5, "failed": 0}, "acceleration_factor": 3}, "no time to accelerate"),
        ({"failures": [1, 2], "requirements": {"reliability": 0.9}}, "only a pass-or-fail test needs no time"),
        ({"trials": lots(0), "unit": "hours", "duty": "87600 per year"}, "is more than the whole year"),
        ({"trials": lots(0), "unit": "hours", "duty": "5 cycles per day"}, "the duty is in cycles"),
        ({"file": "readouts.csv", "layout": "trials"}, "readouts.csv:3: the lot 'A' has several rows"),
        ({"file": "too-many.csv", "layout": "trials"}, "too-many.csv:2: column 3 ('Failed'): the number of failures"),
        ({"file": "drop.csv"}, "`layout: trials`"),
    ],
)
def test_bad_counts_get_their_own_message(tmp_path, write, dataset, message):
    write("readouts.csv", "Lot,Hours,Tested,Failed\nA,168,77,0\nA,1000,77,0\n")
    write("too-many.csv", "Lot,Tested,Failed\nA,5,6\n")
    write("drop.csv", per_unit(["Pass"] * 9))
    assert message in refusal(tmp_path, datasets=[dataset])


def test_a_question_that_counts_cannot_answer_is_not_dropped_silently(tmp_path):
    job = job_in(tmp_path, datasets=[{"trials": lots(0), "forecast": {"horizons": 5}, "b_lives": 5}])
    (warning,) = results_of(job)["datasets"][0]["warnings"]
    assert warning["message"].startswith("`b_lives` and `forecast` have no effect")


def test_plans_for_an_mtbf_and_for_a_fit():
    assert "975.6" in run_forked("plan", "--mtbf", 228, "--confidence", 0.8, "--failures", 2).stdout
    options = "--fit", 100, "--confidence", 0.6, "--acceleration-factor", 77.6, "--test-time", 1000, "--json"
    plan = json.loads(run_forked("plan", *options).stdout)
    assert (plan["total_test_time"], plan["units"]) == (approx(1.83258 / 2 * 1e7 / 77.6, rel=1e-5), 119)
    assert [
        run_forked("plan", *bad).returncode for bad in ([], ["--mtbf", 5, "--fit", 5], ["--fit", 5, "--at", 1])
    ] == [2] * 3


def log_of_units(folder):
    rows = [f"{lot}{unit},{lot},1000,Pass," for lot in "AB" for unit in range(50)]
    rows[60] = "B10,B,504,Fail,Gate oxide"
    (folder / "log.csv").write_text("\n".join(["Serial,Lot,Hours,Result,Failure mode", *rows]))
    return {"file": "log.csv", "unit": "hours", "stopped": "at-time", "requirements": {"mtbf": 10_000}}


def test_a_log_of_units_gets_the_table_of_lots_and_no_weibull(tmp_path):
    dataset = log_of_units(tmp_path) | {"columns": {"group": "Lot"}}
    page = page_of(job_in(tmp_path, datasets=[dataset]))
    for text in "A 50 0 50,000", "B 50 1 49,500", "All units 100 1 99,500", "The only failure mode is “Gate oxide”":
        assert text in page
    assert "B10" not in page


def test_a_log_of_units_is_not_a_table_of_trials(tmp_path):
    message = refusal(tmp_path, datasets=[log_of_units(tmp_path) | {"layout": "trials"}])
    assert "Remove `layout: trials`" in message


def test_a_time_with_its_unit_points_to_the_key_for_the_unit(tmp_path):
    dataset = {"unit": "hours", "trials": lots(0), "requirements": {"mtbf": "137 years"}}
    assert "`unit: years`" in refusal(tmp_path, datasets=[dataset])


def test_lots_of_different_durations_are_not_all_credited_with_the_longest(tmp_path):
    trials = [{"tested": 77, "failed": 0, "time": time} for time in (500, 1000)]
    page = page_of(job_in(tmp_path, datasets=[{"unit": "hours", "trials": trials, "acceleration_factor": 10}]))
    assert "equivalent to up to 10,000 hours for each unit" in page


def test_a_notebook_does_not_call_the_bound_on_a_rate_a_lower_one():
    dataset = {"unit": "hours", "trials": lots(0), "requirements": {"failure_rate": "90000 FIT"}}
    html = reportgen.analyse({"datasets": [dataset]})._repr_html_()
    assert ("Unfavourable bound" in html, "Lower confidence bound" in html) == (True, False)


def test_failures_that_all_lack_a_mode_have_no_sole_mode():
    modes = Labels(("(not given)", "Leak"), np.array([0, 0]))
    lives = LifeData.from_rows([10, 20], [10, 20], mode=modes)
    assert describe(Sample(lives)).sole_mode is None
