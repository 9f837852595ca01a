"""The product as a whole: its bound by hand, its doubts, and its risk."""

import copy
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from benchmarks.qualification import SYSTEMS, system_trial
from reportgen.batch.changes import changes_between
from reportgen.dossier.comparing import compare_results
from reportgen.stats.bounds.system import Hazard, block_hazard, contributions, in_series
from reportgen.tables.catalogue import tables_of
from tests.forked import run_forked
from tests.helpers import page_of, results_of, weibull_sample
from tests.qualification.helpers import job_in, lots, refusal

CHIP = {"name": "Chip", "unit": "hours", "duty": "8760 per year", "trials": lots(1, tested=500, time=40_000)}
LATCH = {
    "name": "Latch",
    "unit": "cycles",
    "duty": "2 per day",
    "trials": lots(0, tested=20, time=7300),
    "assumed_shape": 2,
}
DROP = {"name": "Drop", "trials": {"tested": 200, "failed": 0}}
SUPPLY = {"name": "Supply", "failure_rate": "250 FIT", "duty": "8760 per year", "source": "Data sheet"}
FIVE_YEARS = {"reliability": 0.9, "at": 5, "confidence": 0.9}
LN_10 = math.log(10)


def product(folder, datasets, components, requirements=FIVE_YEARS, unit="years", **keys):
    system = {"unit": unit, "requirements": requirements, "components": components}
    return results_of(job_in(folder, datasets=datasets, system=system, **keys))


def lives(name, data):
    return {
        "name": name,
        "failures": data.start[data.failed].tolist(),
        "suspensions": data.start[~data.failed].tolist(),
    }


def test_the_bound_by_hand(tmp_path):
    components = [
        {"dataset": "Chip", "quantity": 2},
        {"dataset": "Latch", "quantity": 3, "needed": 2},
        {"dataset": "Drop"},
        SUPPLY,
    ]
    results = product(tmp_path, [CHIP, LATCH, DROP], components)
    chip, chip_bound = (2 * 43_800 / 2e7 * failures for failures in (1, 7.77944 / 2))
    latch = math.exp(-LN_10 * 0.5**2 / 20)
    latches = -math.log(3 * latch**2 - 2 * latch**3)
    supply = 250e-9 * 43_800
    bound = chip + supply + math.hypot(chip_bound - chip, latches, LN_10 / 200)
    system = results["system"]
    (requirement,) = system["requirements"]
    assert (requirement["estimate"], requirement["bound"]) == approx((math.exp(-chip - supply), math.exp(-bound)))
    assert [each["share"] for each in system["components"]] == approx(
        [chip / (chip + supply), 0, 0, supply / (chip + supply)]
    )
    assert (results["verdict"], system["limited_by"], results["comparison"]) == ("met", "Chip", None)
    assert system["missions"][0]["reliability"]["value"] == approx(requirement["estimate"])
    assert system["b10"]["value"] == approx(-math.log(0.9) / (chip + supply) * 5)
    chip_repeated = math.hypot(chip * 10.64464 / 4 - chip, latches, LN_10 / 200)  # Two failures in twice the time.
    assert chip_repeated < math.hypot(chip_bound - chip, latches, LN_10 / 400)
    page = page_of(tmp_path / "job.yaml")
    for sentence in (
        "The limiting component is Chip",
        "More units in the test “Chip” would improve the bound most.",
        "For more margin on the whole product, the further test that would help most is Chip",
        f"to about {math.exp(-chip - supply - chip_repeated):.4f}.",
        "A constant failure rate is assumed for Chip",
        "The failure rate of Supply is assumed",
        "(Drop) counts as one demand",
    ):
        assert sentence in page


def test_four_good_parts_do_not_make_a_good_product(tmp_path):
    parts = [{"name": name, "trials": {"tested": 1000, "failed": 70}} for name in "ABCD"]
    apart = results_of(job_in(tmp_path, datasets=parts, requirements={"reliability": 0.9}))
    assert (apart["verdict"], "judged separately" in page_of(tmp_path / "job.yaml")) == ("met", True)
    together = product(tmp_path, parts, [{"dataset": name} for name in "ABCD"], requirements=FIVE_YEARS)
    assert (together["verdict"], together["system"]["requirements"][0]["estimate"]) == ("not-met", approx(0.93**4))
    assert "no single component dominates" in page_of(tmp_path / "job.yaml")
    assert run_forked("build", "job.yaml", "--format", "json", "--gate", cwd=tmp_path).returncode == 3


def test_a_system_of_one_component_has_that_components_verdicts(tmp_path):
    asked = [{"reliability": 0.7, "at": 30}, {"b_life": 10, "at_least": 10}]
    dataset = lives("Pump", weibull_sample(4, 30)) | {"requirements": asked}
    results = product(tmp_path, [dataset], [{"dataset": "Pump"}], asked, unit=None)
    for own, whole in zip(results["datasets"][0]["requirements"], results["system"]["requirements"], strict=True):
        assert (whole["verdict"], whole["bound"]) == (own["verdict"], approx(own["bound"], rel=1e-3))


def test_components_that_share_a_test_share_its_error(tmp_path):
    def bound(datasets, components):
        return product(tmp_path, datasets, components)["system"]["requirements"][0]["bound"]

    twice = bound([CHIP], [{"dataset": "Chip", "name": name} for name in "AB"])
    assert twice == approx(bound([CHIP], [{"dataset": "Chip", "quantity": 2}]))
    assert twice < bound([CHIP, CHIP | {"name": "Other"}], [{"dataset": "Chip"}, {"dataset": "Other"}])


def test_with_no_failures_the_product_has_only_a_lower_bound(tmp_path):
    system = product(tmp_path, [DROP], [{"dataset": "Drop"}], confidence=0.9)["system"]
    assert system["missions"][0]["reliability"] == {"value": None, "lower": approx(0.1 ** (1 / 200)), "upper": None}
    assert system["components"][0]["share"] is None


def test_the_rates_of_a_series_system_add_up(tmp_path):
    asked = {"failure_rate": "1000 FIT", "confidence": 0.9}
    results = product(tmp_path, [CHIP], [{"dataset": "Chip", "quantity": 2}, SUPPLY], asked)
    (requirement,) = results["system"]["requirements"]
    assert (requirement["estimate"], requirement["bound"]) == approx((350, 250 + 100 * 7.77944 / 2))


@pytest.mark.parametrize(
    ("supplier", "hazard"),
    [
        ({"failure_rate": "1% per year"}, 0.05),
        ({"failure_rate": "1% per year", "duty": "12 hours per day"}, 0.025),
        ({"mtbf": 1e6, "duty": "2000 per year"}, 0.01),
        ({"failure_rate": "2 per million cycles", "duty": "100 per month"}, 0.012),
    ],
)
def test_a_suppliers_rate_in_its_own_unit(tmp_path, supplier, hazard):
    results = product(tmp_path, [DROP], [{"name": "Bought", **supplier}])
    assert results["system"]["requirements"][0]["bound"] == approx(math.exp(-hazard))
    assert "reliability does not include Drop" in page_of(tmp_path / "job.yaml")


@pytest.mark.parametrize(
    ("dataset", "code"),
    [
        ({"file": "esd.csv", "layout": "trials"}, "unused-column"),
        ({"weibull": {"shape": 2, "scale": 1e4}}, "given-model"),
        (
            {"failures": [0.11, 0.23, 0.37, 0.41, 0.53, 0.67, 0.79, 0.93], "suspensions": [1] * 3000},
            "requirement-beyond-data",
        ),
        ({"trials": lots(20, 0, 0, 0, 0, 0, time=5)}, "group-falls-short"),
    ],
    ids=["reading", "given", "extrapolation", "bad lot"],
)
def test_a_doubt_about_a_component_blocks_the_system(tmp_path, write, dataset, code):
    write("esd.csv", "Serial,Level (kV),Result\n" + "".join(f"S{n},{2 + 6 * (n % 2)},Pass\n" for n in range(99)))
    results = product(tmp_path, [dataset | {"name": "Part", "unit": "years"}], [{"dataset": "Part"}])
    (requirement,) = results["system"]["requirements"]
    assert (results["verdict"], requirement["doubts"]) == ("not-shown", [code])


def test_page_one_states_a_shape_that_only_the_product_uses(tmp_path):
    product(tmp_path, [LATCH], [{"dataset": "Latch"}])
    before_the_chapters = page_of(tmp_path / "job.yaml").split("gives each component’s reliability")[0]
    assert "A Weibull shape of 2 is assumed for Latch." in before_the_chapters


@pytest.mark.parametrize(("unit", "is_queried"), [({}, True), ({"unit": "years"}, False)])
def test_a_requirement_whose_unit_was_forgotten_is_queried(tmp_path, unit, is_queried):
    product(tmp_path, [LATCH | {"requirements": {"reliability": 0.9, "at": 5, **unit}}], [{"dataset": "Latch"}])
    warning = "Its own requirement applies at only 5 cycles, although the product needs 3,650 cycles."
    assert (warning in page_of(tmp_path / "job.yaml")) == is_queried


def test_a_test_that_fails_comes_before_a_product_that_passes(tmp_path):
    failing = DROP | {"name": "ESD", "trials": {"tested": 20, "failed": 9}, "requirements": {"reliability": 0.9}}
    results = product(tmp_path, [DROP, failing], [{"dataset": "Drop"}])
    assert (results["verdict"], results["system"]["requirements"][0]["verdict"]) == ("not-met", "met")
    assert results["decision"].startswith("The overall verdict is “not met”. For ESD")
    assert "No corrective action" not in page_of(tmp_path / "job.yaml")


def test_the_promised_gain_of_a_further_test_is_real(tmp_path):
    components = [{"dataset": "Drop"}, SUPPLY]
    product(tmp_path, [DROP], components)
    page = page_of(tmp_path / "job.yaml")
    doubled = product(tmp_path, [DROP | {"trials": {"tested": 400, "failed": 0}}], components)
    assert "With 200 more units" in page
    assert f"to about {doubled['system']['requirements'][0]['bound']:.4f}" in page


@pytest.mark.parametrize(
    ("components", "keys", "message"),
    [
        ([{"dataset": "Chop"}], {}, "names the data set 'Chop', but the job has no such data set. Write 'Chip'"),
        ([{"name": "Fan"}], {}, "the component 'Fan' has no data set"),
        ([{"name": "Fan", "failure_rate": "5 FIT"}], {}, "'Fan' has no `duty`"),
        ([{"dataset": "Chip", "duty": "2 per flight"}], {}, "the duty of 'Chip' is per flight"),
        ([{"dataset": "Latch"}], {"unit": "hours"}, "the duty of 'Latch' is per day"),
        ([{"dataset": "Chip"}], {"unit": None}, "the system has no `unit`"),
        ([{"dataset": "Chip", "quantity": 2, "needed": 3}], {}, "needs 3 of this component"),
        ([{"dataset": "Latch"}], {"requirements": {"mtbf": 5}}, "no single failure rate"),
        ([{"dataset": "Chip"}], {"requirements": FIVE_YEARS | {"unit": "hours"}}, "refers to hours"),
    ],
)
def test_a_bad_system_gets_its_own_message(tmp_path, components, keys, message):
    system = {"unit": "years", "requirements": FIVE_YEARS, "components": components} | keys
    assert message in refusal(tmp_path, datasets=[CHIP, LATCH], system=system)


def test_a_part_that_lacks_a_component_is_refused(tmp_path, write):
    write("a.csv", "Part,Tested,Failed\nP1,9,0\nP2,9,0\n")
    write("b.csv", "Part,Tested,Failed\nP1,9,0\n")
    datasets = [{"file": f"{name}.csv", "layout": "trials"} for name in "ab"]
    system = {"mission_times": 1, "components": [{"dataset": "a"}, {"dataset": "b"}]}
    assert "'b' has no rows for 'P2'" in refusal(tmp_path, for_each="Part", datasets=datasets, system=system)


def test_the_tables_the_digest_and_verify_all_see_the_system(tmp_path):
    met = product(tmp_path, [CHIP], [{"dataset": "Chip"}])
    tables = {table.name: table for table in tables_of({"job": met})}
    assert {"system", "system_reliability", "components", "constant_rates"} <= tables.keys()
    assert len(tables["requirements"].rows) == 1
    worse = product(tmp_path, [CHIP], [{"dataset": "Chip", "quantity": 20}])
    assert [change.text[:44] for change in changes_between(met, worse)] == [
        "Whole product: Reliability at 5 years of at "
    ]
    assert compare_results(json.loads(json.dumps(worse)), worse, []).differences == []
    for key, value in ("verdict", "met"), ("bound", worse["system"]["requirements"][0]["bound"] + 1e-4):
        forged = copy.deepcopy(worse)
        forged["system"]["requirements"][0][key] = value
        assert compare_results(forged, worse, []).status == 1


@given(st.floats(1e-6, 5), st.integers(1, 12), st.data())
def test_a_block_is_binomial(hazard, quantity, data):
    needed = data.draw(st.integers(1, quantity))
    expected = stats.binom.sf(needed - 1, quantity, math.exp(-hazard))
    assert math.exp(-block_hazard(hazard, quantity, needed)) == approx(expected, abs=1e-12)


@given(st.lists(st.tuples(st.floats(0, 2), st.floats(0, 2)), min_size=1, max_size=8))
def test_the_bound_lies_between_the_worst_components_and_the_product_of_all(pairs):
    terms = [Hazard(value, value / 2, value + distance) for value, distance in pairs]
    whole, uppers = in_series(terms), [term.upper for term in terms]
    assert max(uppers) - 1e-12 <= whole.upper <= sum(uppers) + 1e-12
    assert sum(contributions(terms, terms)) == approx(whole.upper)


def test_a_system_on_its_requirement_seldom_passes():
    parts = SYSTEMS["A 1-out-of-2 block of Weibayes trials, and a pass-or-fail test"]
    met, _, _, worse = np.mean([system_trial(parts, np.random.default_rng(seed)) for seed in range(150)], axis=0)
    assert (0 < met <= 0.12, worse) == (True, 0)


def test_the_break_even_factor_of_a_suppliers_rate_by_hand(tmp_path):
    """With the drop test's bound fixed, the supply may take all the rest of the allowed hazard."""
    results = product(tmp_path, [DROP], [{"dataset": "Drop"}, SUPPLY])
    assert (-math.log(0.9) - LN_10 / 200) / (250e-9 * 43_800) == approx(8.57, abs=0.001)
    assert "would change at 8.57 times that failure rate" in results["system"]["requirements"][0]["reason"]
    verdicts = [
        product(tmp_path, [DROP], [{"dataset": "Drop"}, SUPPLY | {"failure_rate": f"{250 * factor} FIT"}])["verdict"]
        for factor in (8.57, 8.58)
    ]
    assert verdicts == ["met", "not-shown"]


def test_a_log_of_units_with_a_requirement_on_a_rate_enters_as_its_lots_would(tmp_path):
    log = {"name": "Chip", "unit": "hours", "duty": "8760 per year", "stopped": "at-time"}
    log |= {"failures": [20_000], "suspensions": [40_000] * 499, "requirements": {"failure_rate": "400 FIT"}}
    results = product(tmp_path, [log], [{"dataset": "Chip"}], {"failure_rate": "300 FIT", "confidence": 0.9})
    (requirement,) = results["system"]["requirements"]
    assert (results["verdict"], requirement["bound"]) == ("met", approx(7.77944 / 2 / 19_980_000 * 1e9))
    page = page_of(tmp_path / "job.yaml")
    assert "A constant failure rate is assumed for Chip" in page
    assert "two-parameter Weibull" not in page


@pytest.mark.slow
def test_a_component_that_wears_out_long_before_the_mission_ends_is_named(tmp_path):
    times = [1000 * (-math.log(1 - (rank - 0.3) / 24.4)) ** (1 / 3) for rank in range(1, 18)]
    pump = {"name": "Pump", "unit": "hours", "duty": "1000 per year", "failures": times, "suspensions": [1100] * 7}
    results = product(tmp_path, [pump, DROP], [{"dataset": "Pump"}, {"dataset": "Drop"}], template="dossier")
    assert results["verdict"] == "not-met"
    page = page_of(tmp_path / "job.yaml")
    assert "The limiting component is Pump" in page
    assert "Start with the cause of the failures in Pump" in page
    assert f"{results['system']['requirements'][0]['upper']:.4f}*" in page
    assert "accept_model" not in run_forked("build", tmp_path / "job.yaml", "--format", "json").stderr


def test_a_test_far_shorter_than_the_mission_asks_for_a_longer_one(tmp_path):
    chip = CHIP | {"trials": lots(0, tested=5000, time=1000)}
    results = product(tmp_path, [chip], [{"dataset": "Chip"}, SUPPLY])
    warning = "44 times the"
    assert results["verdict"] == "met"
    assert warning in results["system"]["requirements"][0]["reason"]
    assert warning in run_forked("build", tmp_path / "job.yaml", "--format", "json").stderr
    page = page_of(tmp_path / "job.yaml")
    assert "That takes a longer test or other evidence" in page
    assert "No corrective action" not in page


def test_a_dossier_lists_each_duty_with_its_source(tmp_path):
    components = [{"dataset": "Chip"}, {"dataset": "Latch", "name": "Spare", "duty": "1 per day"}]
    product(tmp_path, [CHIP | {"use_source": "Specification S-7"}, LATCH], components, template="dossier")
    page = page_of(tmp_path / "job.yaml")
    assert "Chip Use 8,760 hours per year Specification S-7" in page
    assert "Latch Use 2 cycles per day Not stated" in page
    assert "Spare Use 1 cycle per day Not stated" in page


def test_a_wrong_duty_is_reported_once(tmp_path):
    system = {"unit": "years", "requirements": FIVE_YEARS, "components": [{"dataset": "Chip"}]}
    message = refusal(tmp_path, datasets=[CHIP | {"duty": "30 per day"}], system=system)
    assert message.count("more than the whole day") == 1


def test_page_one_keeps_the_open_action_of_a_test_that_has_passed(tmp_path):
    chip = CHIP | {"requirements": {"failure_rate": "400 FIT"}}
    assert product(tmp_path, [chip, DROP], [{"dataset": "Chip"}, SUPPLY], template="dossier")["verdict"] == "met"
    page_one = page_of(tmp_path / "job.yaml").partition("Contents")[0]
    assert "Chip. Establish by failure analysis why the unit failed." in page_one
    assert "No corrective action" not in page_one
    assert "The test of Chip covers 91% of its use in the mission." in page_one
    assert "The failure rate of Supply is assumed (250 FIT)" in page_one


def test_no_further_test_is_advised_of_a_design_that_misses_its_own_target(tmp_path):
    drop = {"name": "Drop", "trials": {"tested": 60, "failed": 5}, "requirements": {"reliability": 0.99}}
    results = product(tmp_path, [drop], [{"dataset": "Drop"}], conclusion="Released.")
    (requirement,) = results["system"]["requirements"]
    assert requirement["verdict"] == "not-shown"
    assert requirement["to_settle"] == "Start with the cause of the failures in Drop, which misses its own target."
    assert "your `conclusion`" in run_forked("build", tmp_path / "job.yaml", "--format", "json").stderr


def test_a_warning_of_the_products_requirement_names_its_time_and_the_interval_of_the_first_failure(tmp_path):
    rows = ["Start,End,Count", "500,750,2", "750,1000,5", "1000,1250,8", "1250,1500,7", "1500,1750,3", "1750,2000,1"]
    (tmp_path / "board.csv").write_text("\n".join(rows))
    board = {"name": "Board", "file": "board.csv", "unit": "cycles", "duty": "50 per year", "all_failed": True}
    assert product(tmp_path, [board], [{"dataset": "Board"}], FIVE_YEARS | {"reliability": 0.98})["verdict"] == "met"
    assert (
        "Board, at the 250 cycles that the whole product needs: A requirement may lie below the first failure, "
        "which came between 500 cycles and 750 cycles."
    ) in page_of(tmp_path / "job.yaml")


def test_a_narrow_pass_is_named_apart_from_the_advice_on_the_product(tmp_path):
    chip = CHIP | {"requirements": {"failure_rate": "200 FIT", "confidence": 0.9}, "test": {"observations": "A void."}}
    assert product(tmp_path, [chip, DROP], [{"dataset": "Chip"}, {"dataset": "Drop"}])["verdict"] == "met"
    assert "The margin is small for Chip, so" in page_of(tmp_path / "job.yaml")


def test_the_headline_names_the_largest_estimated_risk_where_uncertainty_matches_it(tmp_path):
    product(tmp_path, [DROP], [{"dataset": "Drop"}, SUPPLY])
    page = page_of(tmp_path / "job.yaml")
    assert "no single component dominates" in page
    assert "Of the estimated risk alone, Supply has 100%." in page
