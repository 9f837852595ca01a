"""Each kind of question leads the headline, which claims only what was computed. All is read from the PDF."""

import json
import re
from pathlib import Path

import numpy as np
import pypdf
import pytest

import reportgen
from tests.helpers import EXAMPLES, SHARED, needs_shared, page_of, results_of, weibull_sample
from tests.render.pages import Built, verdict_rows

DIALECT = (
    *("counting survivors", "with no model", "Brackets hold", "the watch", "the data reach", "plain Weibull"),
    *("What it rests on", "MTBF now", "In the worst case"),
)


def dialect_in(text):
    return [phrase for phrase in DIALECT if phrase.lower() in text.lower()]


def quantiles(units, shape, scale):
    """Return a sample that follows a Weibull as closely as a sample can."""
    return (scale * (-np.log1p(-(np.arange(units) + 0.5) / units)) ** (1 / shape)).round(2).tolist()


def stopped(units, shape, scale, stop):
    times = quantiles(units, shape, scale)
    return {
        "failures": [time for time in times if time <= stop],
        "suspensions": [stop] * sum(time > stop for time in times),
    }


WEAR_OUT = stopped(60, 3, 1000, 1100)
FORECAST = {"forecast": {"horizons": [100], "cost_per_failure": 40}, "currency": "EUR"}
COSTS = {"replacement": {"planned_cost": 10, "unplanned_cost": 200}}
QUESTIONS = {
    "requirement": (
        {"requirements": [{"b_life": 10, "at_least": 200}], **FORECAST},
        r"The requirement is met: the B10 life is at least [\d.]+ hours with 95% confidence, against a required "
        "200 hours",
    ),
    "one of several requirements": (
        {"requirements": [{"b_life": 10, "at_least": 200}, {"mean_life": 885}]},
        r"Requirement 2 \(mean life of at least 885 hours\) is not demonstrated: the 95% lower confidence bound",
    ),
    "limit on returns": (
        {"warranty_times": [600], "max_return_rate": "3%", **FORECAST},
        r"The return rate exceeds the limit of 3%: an estimated 19\.\d% of units fail within the warranty "
        "of 600",
    ),
    "a no before a yes": (
        {"requirements": [{"b_life": 10, "at_least": 200}], "warranty_times": [600], "max_return_rate": "3%"},
        r"The return rate exceeds the limit of 3%.* The requirement is met",
    ),
    "longest warranty": (
        {"max_return_rate": "3%"},
        r"The longest warranty that keeps returns under 3% is [\d.]+ hours",
    ),
    "replacement": (
        {"mission_times": [300], **COSTS},
        r"The most economical age for preventive replacement is \d+ hours",
    ),
    "no replacement": (
        {**COSTS, "datasets": [stopped(60, 0.8, 1000, 1100)]},
        r"Preventive replacement is not recommended, because the data do not show wear-out",
    ),
    "forecast": (
        {"mission_times": [300], **FORECAST},
        r"About 5 failures are expected in the next 100 hours among the 16 units .* At 40 EUR per failure.* at "
        r"most one",
    ),
    "mission": ({"mission_times": [300]}, r"The reliability at 300 hours is 0\.97\d\d \(95% confidence interval"),
    "warranty": ({"warranty_times": [300]}, r"An estimated 2\.\d\d% of units fail within the warranty of 300 hours"),
    "B-life": ({"b_lives": [1]}, r"The B1 life, by which 1% of units fail, is 2\d\d\.\d hours"),
    "remaining life": ({"ages": [500]}, r"A unit that has survived to 500 hours has a median remaining life of"),
    "narrow pass": (
        {"requirements": [{"b_life": 10, "at_least": 370}]},
        r"The requirement is met, but only narrowly",
    ),
    "zero-failure plan": (
        {"requirements": [{"reliability": 0.9, "at": 50, "confidence": 0.9}], "datasets": [{"suspensions": [50] * 22}]},
        r"The requirement is met: with no failures in 22 units.* The narrow margin reflects the size",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("question", QUESTIONS)
def test_the_question_leads_the_headline_of_a_one_page_brief(question, write, tmp_path):
    keys, headline = QUESTIONS[question]
    job = {"template": "brief", "unit": "hours", "datasets": [WEAR_OUT]} | keys
    (page,) = Built.of(write("job.yaml", json.dumps(job)), tmp_path).pages
    assert re.match(headline, page.partition("Findings ")[2])
    assert "Recommended action" in page
    assert dialect_in(page) == []
    assert [words for words in ("AIC", "properties") if words in page] == []


def compared(write, first, second, time):
    datasets = [{"name": "Old", "failures": first}, {"name": "New", "failures": second}]
    return write("job.yaml", json.dumps({"unit": "hours", "mission_times": [time], "datasets": datasets}))


def test_distributions_that_differ_are_not_said_to_differ_where_they_cross(write):
    results = results_of(compared(write, quantiles(40, 1, 1000), quantiles(40, 4, 1000), 1000))
    (mission,) = results["comparison"]["missions"]
    assert (results["comparison"]["differ"], mission["time"], mission["p_value"] > 0.8) == (True, 1000, True)
    assert results["decision"].startswith("The data do not show a difference in reliability at 1,000")


@pytest.mark.slow
def test_a_comparison_leads_the_headline_and_follows_page_one(write, tmp_path):
    built = Built.of(compared(write, quantiles(30, 2, 1000), quantiles(30, 2, 2500), 800), tmp_path)
    assert "Findings The reliability at 800 hours is significantly higher for New" in built.pages[0]
    assert "Prefer New" in built.pages[0]
    assert "Same reliability at 800 hours" in " ".join(built.pages[:2])


@pytest.mark.slow
def test_groups_of_different_size_are_ranked_by_reliability_and_not_by_their_forecasts(write):
    rows = [
        f"{min(time, 500)},{'failed' if time < 500 else 'running'},{name}"
        for name, units, scale in (("Large", 600, 2000), ("Small", 40, 600))
        for time in weibull_sample(units, units, 2, scale).start.round(2)
    ]
    write("lots.csv", "\n".join(["time,status,group", *rows]))
    job = "template: brief\nmission_times: [300]\nforecast: {horizons: [200]}\ndatasets: [{file: lots.csv}]"
    text = page_of(write("job.yaml", job))
    assert "for all groups together" in text
    assert "Investigate Small first" in text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("warranty", "verdict"), [([100, 150], "met"), ([150, 310], "not-shown"), ([100, 600], "not-met"), ([], None)]
)
def test_the_verdict_on_returns_is_at_the_longest_warranty_and_is_not_the_jobs(warranty, verdict, write):
    job = {"warranty_times": warranty, "max_return_rate": "3%", "datasets": [WEAR_OUT]}
    results = results_of(write("job.yaml", json.dumps(job)))
    assert (results["datasets"][0]["longest_warranty"]["verdict"], results["verdict"]) == (verdict, None)


@pytest.mark.slow
@pytest.mark.parametrize(("rate", "verdict"), [("60%", "not-shown"), ("4%", "not-met")])
def test_a_long_extrapolation_can_exceed_the_limit_on_returns_but_cannot_meet_it(rate, verdict, write):
    job = {"warranty_times": [250], "max_return_rate": rate, "datasets": [stopped(3000, 1.2, 2000, 100)]}
    assert results_of(write("job.yaml", json.dumps(job)))["datasets"][0]["longest_warranty"]["verdict"] == verdict


def test_a_limit_on_returns_is_answered_when_nothing_has_failed(write):
    job = {"warranty_times": [12], "max_return_rate": "2%", "datasets": [{"suspensions": [12] * 400}]}
    assert results_of(write("job.yaml", json.dumps(job)))["decision"].startswith("Returns stay under the limit of 2%")


@pytest.mark.slow
def test_the_chief_failure_mode_is_named_with_its_share(write):
    """At constant rates of 3 and 1, the first mode causes three quarters of the failures by any age."""
    times = quantiles(200, 1, 1000)
    rows = [f"{time},{'Seal' if index % 4 else 'Fuse'}" for index, time in enumerate(times)]
    write("modes.csv", "\n".join(["time,mode", *np.random.default_rng(1).permutation(rows)]))
    text = page_of(write("job.yaml", "template: brief\nwarranty_times: [900]\ndatasets: [{file: modes.csv}]"))
    assert re.search("“Seal” causes an estimated 7[3-6]% of the failures within the warranty", text)


@pytest.mark.slow
@pytest.mark.parametrize("job", EXAMPLES, ids=lambda job: job.stem)
def test_the_examples_use_the_terms_of_the_field(job, example):
    assert dialect_in(" ".join(Built.read(*example(job.stem)).pages)) == []


SENT_BACK = {
    "old-and-new": (["do not show a difference in reliability at 1,000 hours"], ["differ clearly"]),
    "chart": (["Findings Returns are predicted to exceed the limit of 3%: an estimated 7.43%"], []),
    "fans": (["estimated mean life, 25,720 hours, is more than twice", "1,400 hours more"], ["420 hours"]),
    "mileage": (["Findings Requirement 2 (mean life of at least 30,000 miles) is not demonstrated"], []),
    "whole-product": (["judged separately"], ["61 units", "one-sided one, at 90%"]),
    "steel": (["Lognormal probability plot"], ["inspection", "failure-free", "wear-out", "39.77 39.77"]),
    "weak-lot": (["11.7% of the units form a weak subpopulation", "against the Weibull mixture"], ["inspections"]),
    "glass": (["150 °C and 150 V"], ["volts 150"]),
    "two-causes": (["do not reject the Weibull, but", "all five fitted models agree"], ["can be trusted"]),
    "valves": (["across all 41 systems", "The repair rate increases with age"], []),
    "htol": (["at 125 °C for up to 1,000 hours"], ["Keep the evidence"]),
    "gearbox": (["only narrowly", "nonparametric method is 0.7023"], []),
    "modes": (["“Board fault” causes an estimated 84%"], []),
    "replacement": (["Findings The most economical age for preventive replacement is 5,320 hours"], []),
    "plants": (["Investigate Linz first", "ranked"], []),
    "solder": (["B1 life"], ["does not apply"]),
}
"""What each report that was sent back must now say, and must not."""


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("name", SENT_BACK)
def test_the_reports_that_were_sent_back(name):
    text = page_of(SHARED / "pages" / f"{name}.yaml")
    wanted, unwanted = SENT_BACK[name]
    assert [words for words in wanted if words not in text] == []
    assert [words for words in unwanted if words in text] + dialect_in(text) == []


@pytest.mark.slow
def test_a_crowded_brief_is_reduced_to_one_page_of_the_same_paper(write, tmp_path):
    requirements = [{"b_life": percent, "at_least": 150 + 40 * percent} for percent in (0.5, 1, 2, 5, 10, 20)]
    job = {"template": "brief", "requirements": requirements, "mission_times": [100, 300, 900, 2000, 5000]}
    job |= {"ages": [500], "notes": ["The test ran at full load, in an ambient temperature of 40 °C. " * 8]}
    built = Built.of(write("job.yaml", json.dumps(job | FORECAST | COSTS | {"datasets": [WEAR_OUT]})), tmp_path)
    (page,) = pypdf.PdfReader(tmp_path / "job.pdf").pages
    assert (page.mediabox.width, page.mediabox.height) == (pytest.approx(612), pytest.approx(792))
    assert len(verdict_rows(built.pages[0])) == 6


def brief_of(write, dataset, **keys):
    return page_of(write("job.yaml", json.dumps({"template": "brief", "unit": "hours", "datasets": [dataset]} | keys)))


def test_a_pass_still_points_to_the_few_units_that_fell_short(write):
    failures = quantiles(60, 3, 1000)
    assert sum(time <= 300 for time in failures) == 2
    text = brief_of(write, {"failures": failures}, requirements=[{"b_life": 10, "at_least": 300}])
    assert "The requirement is met" in text
    assert "examine the 2 units that failed by 300 hours" in text


@pytest.mark.parametrize(("horizon", "share"), [(100, None), (800, "About 35%")])
def test_a_forecast_of_repairs_says_how_much_of_it_lies_beyond_the_data(horizon, share, write):
    # At a steady rate, the young systems stay within the data, and the two old ones leave it at once: 2 of 6, or of 12.
    ends = {f"Conveyor-{number}": 200 if number > 1 else 1000 for number in range(6 if share else 12)}
    rows = [f"{name},{age},repair" for name, end in ends.items() for age in range(50, end, 100)]
    write("log.csv", "\n".join(["system,age,event", *rows, *(f"{name},{end},end" for name, end in ends.items())]))
    text = brief_of(write, {"file": "log.csv", "repeats": "repair"}, forecast={"horizons": [horizon]})
    assert re.findall(r"(About \d+%) of the forecast", text) == ([share] if share else [])


def test_a_return_rate_over_the_limit_is_squared_with_the_few_returns_so_far(write):
    dataset = WEAR_OUT | {"suspensions": WEAR_OUT["suspensions"] + [20] * 2140}
    text = brief_of(write, dataset, warranty_times=[600], max_return_rate="3%")
    assert "The return rate exceeds the limit of 3%" in text
    assert "Only 2% of all units failed, because many were suspended before" in text.replace("2.00%", "2%")


def test_failure_modes_with_similar_shares_are_addressed_together(write):
    rows = [f"{time},failed,{'Seal' if row % 2 else 'Bearing'}" for row, time in enumerate(quantiles(41, 2, 1000))]
    write("modes.csv", "\n".join(["time,status,mode", *rows]))
    text = brief_of(write, {"file": "modes.csv"}, mission_times=[800])
    assert "Address “Bearing” and “Seal” together" in text


def test_a_rejection_that_no_property_explains_is_put_down_to_the_anderson_darling_test(write):
    simulated = Path(__file__).with_name("wavy.csv")
    text = page_of(write("job.yaml", json.dumps({"datasets": [{"file": str(simulated)}]})))
    assert "The rejection comes from the Anderson-Darling test, as none of the seven properties fails." in text
    assert re.search(r"holds Anderson-Darling test 0\.00\d rejected", text)


@pytest.mark.slow
def test_a_total_forecast_does_not_pass_over_a_group_that_has_none():
    data = {
        "time": [*range(10, 30), *[40] * 5, *[900] * 10],
        "status": [*"F" * 20, *"S" * 15],
        "group": [*"A" * 25, *"B" * 10],
    }
    results = reportgen.analyse({"forecast": {"horizons": [5]}, "datasets": [{"data": data}]})
    text = results._repr_html_()
    assert ("for all groups together" in text, "No forecast can be made for B" in text) == (False, True)
