"""Reliability growth tests and MTBF requirements, against direct calculations."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from tests.helpers import analysed, codes, page_of
from tests.readers.helpers import outcome

TIMES = [12, 30, 71, 150, 260, 410, 640, 900]


@pytest.fixture
def growth(write, tmp_path):
    def growth(text, **keys):
        return analysed(tmp_path, write("test.csv", text.replace("|", "\n")), **{"growth": True} | keys)

    return growth


def log(times, end):
    return "|".join(["Hours,Event", *(f"{time},failure" for time in times), f"{end},end"])


def test_a_time_terminated_test_has_crows_bounds(growth):
    found = growth(log(TIMES, 1000), confidence=0.9)
    total = np.log(1000 / np.array(TIMES)).sum()

    def at_most(mtbf, failures):
        x, counts = 1000 * total / mtbf, np.arange(1, failures + 1)
        terms = x**counts / special.factorial(counts) / special.factorial(counts - 1)
        return terms.sum() / (np.sqrt(x) * special.iv(1, 2 * np.sqrt(x)))

    lower = optimize.brentq(lambda mtbf: at_most(mtbf, 8) - 0.05, 20, 5000)
    upper = optimize.brentq(lambda mtbf: at_most(mtbf, 7) - 0.95, 20, 5000)
    assert list(found["repairs"]["mtbf"].values()) == approx([1000 * total / 64, lower, upper])
    shapes = np.array(stats.chi2.interval(0.9, 16)) / (2 * total)
    assert list(found["growth"]["growth_rate"].values()) == approx([1 - 8 / total, *(1 - shapes[::-1])])


def test_the_time_to_a_target(growth, tmp_path):
    found = growth(log(TIMES, 1000), requirements=[{"mtbf": mtbf, "confidence": 0.8} for mtbf in (100, 400, 1e6)])
    reached, ahead, never = found["growth"]["targets"]
    shape, scale = (found["repairs"]["power_law"][key]["value"] for key in ("shape", "scale"))
    assert 1 / (shape / scale * (ahead["time"] / scale) ** (shape - 1)) == approx(400)
    assert (reached["time"], ahead["sure_time"] > ahead["time"] > 1000, never["time"]) == (1000, True, None)
    assert [each["verdict"] for each in found["requirements"]] == ["met", "not-shown", "not-met"]
    assert "the MTBF reaches 400 hours at a test time of about" in page_of(tmp_path / "job.yaml")


def test_the_cramer_von_mises_statistic_by_hand(growth):
    fractions = np.array(TIMES) / 1000
    unbiased = 7 / -np.log(fractions).sum()
    by_scipy = stats.cramervonmises(fractions**unbiased, "uniform").statistic
    assert growth(log(TIMES, 1000))["growth"]["fit_test"]["statistic"] == approx(by_scipy)


def test_a_model_that_does_not_fit_cannot_give_met(growth):
    bursts = log([*range(100, 130, 2), *range(700, 730, 2)], 1000)
    doubted, accepted = (
        growth(bursts, requirements=[{"mtbf": 5}], accept_model=reason)["requirements"][0] for reason in (None, "Known")
    )
    assert (doubted["verdict"], doubted["doubts"]) == ("not-shown", ["power-law-misfit"])
    assert (accepted["verdict"], accepted["overridden"]) == ("met", ["power-law-misfit"])


def test_prototypes_side_by_side_are_added_up(growth):
    together = growth("Unit,Hours,Event|a,10,failure|a,80,failure|a,100,end|b,30,failure|b,50,end")
    assert together["repairs"] == growth(log([20, 60, 130], 150))["repairs"]
    assert together["growth"]["prototypes"] == 2


def test_short_periods_give_the_estimates_of_exact_times(growth):
    rows = [f"{end - 1},{end},{TIMES.count(end)}" for end in range(1, 1001)]
    grouped, exact = growth("|".join(["From,To,Count", *rows])), growth(log(np.array(TIMES) - 0.5, 1000))
    assert grouped["repairs"]["mtbf"]["value"] == approx(exact["repairs"]["mtbf"]["value"], rel=1e-3)


def test_pearsons_test_of_grouped_data(growth):
    found = growth("Hours,Failures|500,20|1000,15|1500,4|2000,7|2500,9|3000,10")
    expected = 65 * np.diff(np.linspace(0, 1, 7) ** found["repairs"]["power_law"]["shape"]["value"])
    by_scipy = stats.chisquare([20, 15, 4, 7, 9, 10], expected, ddof=1)
    assert [found["growth"]["fit_test"][key] for key in ("statistic", "p_value")] == approx(list(by_scipy))


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("Hours,Failures|100,5|200,0|300,2|400,0", {}),
        ("Month,Test hours,Failures|1,100,5|2,100,0|3,100,2|4,100,0", {"cumulative": False}),
        ("Hours,Cumulative failures|100,5|200,5|300,7|400,7", {}),
        ("Start,End,Count|200,300,2|0,100,5|100,200,0|300,400,0", {}),
    ],
)
def test_each_form_of_counts_by_period(text, settings):
    found = outcome(text, growth=True, **settings)
    assert (found.lives, found.loaded.histories.since.tolist()) == ("0-400:100x5,300x2", [0, 200]), found.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Month,Test hours,Failures|1,400,14|2,450,8|3,500,6", "may hold the length of each period"),
        ("Hours,Failures|100,5|100,3|100,2", "is not later than the time in the row before"),
        ("From,To,Count|0,100,5|150,200,3", "is not where the previous period ends"),
        ("Unit,Hours|a,10|b,30|a,80|b,200", "the total test time of all"),
    ],
)
def test_a_test_that_could_be_misread_is_refused(text, words):
    found = outcome(text, growth=True)
    assert (found.lives, words in found.text) == (None, True), found.text


def test_even_periods_are_offered_growth():
    assert "growth: true" in outcome("Hours,Failures|500,20|1000,15|1500,4").choices[0]


@pytest.mark.parametrize("times", [[], [400], [400, 700]])
def test_few_failures_are_judged_at_a_constant_rate(growth, tmp_path, times):
    (judged,) = growth(log(times, 1000), requirements=[{"mtbf": 50, "confidence": 0.9}])["requirements"]
    assert (judged["verdict"], judged["bound"]) == ("met", approx(2000 / stats.chi2.ppf(0.9, 2 * len(times) + 2)))
    page = page_of(tmp_path / "job.yaml")
    assert ("assumes a constant failure rate" in page, re.search(r"\b(nan|None|inf)\b", page)) == (True, None)


@pytest.mark.parametrize(
    ("times", "reason", "verdict"),
    [([20, 60], None, "met"), ([900, 950], None, "not-shown"), ([900, 950], "Known", "met")],
)
def test_two_late_failures_do_not_pass_at_a_constant_rate_unless_it_is_accepted(
    growth, tmp_path, times, reason, verdict
):
    (judged,) = growth(log(times, 1000), requirements=[{"mtbf": 150}], accept_model=reason)["requirements"]
    assert (judged["verdict"], "few-repairs" in judged["doubts"]) == (verdict, verdict != "met")
    assert ("“Known" in page_of(tmp_path / "job.yaml")) == bool(reason)


def test_a_deteriorating_system_is_judged_on_its_present_mtbf(growth):
    found = growth(
        log(1000 * (np.arange(1, 31) / 31) ** (1 / 3), 1000),
        growth=False,
        repeats="repair",
        requirements=[{"mtbf": 25}],
    )
    assert (found["repairs"]["average_mtbf"] > 25, found["requirements"][0]["verdict"]) == (True, "not-met")


def test_the_worst_group_decides(growth):
    def system(name, site, repairs):
        ages = (np.arange(repairs) + 0.5) * 1000 / repairs
        return [*(f"{name},{site},{age},repair" for age in ages), f"{name},{site},1000,end"]

    rows = [row for at in range(6) for row in system(f"M{at}", *(("Coast", 40) if at == 0 else ("Inland", 4)))]
    keys = {"growth": False, "repeats": "repair", "columns": {"group": "Site"}, "requirements": [{"mtbf": 50}]}
    found = growth("|".join(["System,Site,Hours,Event", *rows]), **keys)
    assert (found["repairs"]["mtbf"]["lower"] > 50, found["requirements"][0]["verdict"]) == (True, "not-met")
    assert "setting-unused" not in codes(found)
