"""The delay, the likelihood, the forecast and the months, against direct calculations and known truth."""

import numpy as np
import pytest
from scipy import optimize, stats

from reportgen.stats.data.delay import estimate_delay
from reportgen.stats.warranty.excess import at_least
from scripts.simulated_fleet import MONTH, Fleet, Part
from tests.fleet.tables import AS_OF, from_text, simulated
from tests.helpers import analysed, codes

YOUNG = Part("New", shape=1.3, returned=0.1, monthly=4000, first="2025-11")
DELAY = {50: 21, 90: 21 * np.exp(stats.norm.ppf(0.9))}


def test_the_delay_allows_for_the_slow_claims_that_cannot_have_come():
    random = np.random.default_rng(0)
    delays, longest = np.rint(random.exponential(40, 40_000)), np.rint(300 * random.random(40_000) ** 3)
    seen = delays <= longest
    days = estimate_delay(delays[seen], longest[seen]).days
    assert np.median(delays[seen]) < 20
    assert [days[50], days[90]] == pytest.approx([40 * np.log(2), 40 * np.log(10)], rel=0.06)


def claimed_by(age, parameters, last=24 * MONTH):
    """The chance that a unit's claim has arrived by each age, in days: failure day by day, and then the delay."""
    shape, scale = np.exp(parameters)
    days = np.arange(int(last) + 1)
    failing = np.diff(stats.weibull_min.cdf(days + 0.5, shape, scale=scale * MONTH), prepend=0)
    with np.errstate(divide="ignore"):
        arrived = stats.norm.cdf(np.log(np.maximum(age[:, None] - days + 0.5, 0) / 21))
    return arrived @ failing


@pytest.mark.slow
@pytest.mark.parametrize("part", [YOUNG, Part("Old", shape=2.2, returned=0.3, monthly=60, first="2023-01")])
def test_the_fit_and_the_forecast_agree_with_the_likelihood_written_out(tmp_path, part):
    fleet, now = Fleet([part]), np.datetime64(AS_OF)
    found = simulated(tmp_path, fleet, {"claim_delay_days": DELAY}, forecast={"horizons": [3, 12]})
    days, units = fleet.lots[part.name]
    _, shipped, failed, claimed, _ = (column[fleet.claims[part.name][3] <= now] for column in fleet.claims[part.name])
    ages, lives = (now - days[days <= now]).astype(int), np.maximum((failed - shipped).astype(int), 0.25)
    unclaimed = units[days <= now] - (shipped == days[days <= now, None]).sum(axis=1)

    def cost(parameters):
        shape, scale = np.exp(parameters)
        density = stats.weibull_min.logpdf(lives, shape, scale=scale * MONTH)
        return -density.sum() - unclaimed @ np.log1p(-claimed_by(ages, parameters))

    best = optimize.minimize(cost, np.log([1.5, 80]), method="Nelder-Mead", options={"xatol": 1e-5}).x
    assert (found["units"], found["failures"]) == (units[days <= now].sum(), claimed.size)
    assert found["fit"]["shape"]["value"] == pytest.approx(np.exp(best[0]), rel=0.004)
    assert found["fit"]["scale"]["value"] == pytest.approx(np.exp(best[1]), rel=0.015)
    so_far = claimed_by(ages, best)
    for row in found["forecast"]:
        expected = unclaimed @ ((claimed_by(ages + row["horizon"] * MONTH, best) - so_far) / (1 - so_far))
        assert row["failures"]["value"] == pytest.approx(expected, rel=0.015)


def test_a_new_parts_shape_is_too_low_unless_the_delay_is_allowed_for(tmp_path):
    fleet = Fleet([YOUNG])
    shape = simulated(tmp_path, fleet)["fit"]["shape"]
    assert shape["lower"] < YOUNG.shape < shape["upper"]
    blind = {"claims": {"file": "claims.csv", "columns": {"removed": "Failure date"}}}
    found = simulated(tmp_path, fleet, blind)
    assert (found["fit"]["shape"]["value"] < shape["value"] - 0.08, "unused-column" in codes(found)) == (True, True)


@pytest.mark.slow
def test_a_sales_lag_is_taken_off_every_age(tmp_path):
    part = Part("Stocked", shape=0.9, returned=0.1, monthly=300)
    found = simulated(tmp_path, Fleet([part], lag=3), {"shipments": {"file": "shipments.csv", "sales_lag": 3}})
    assert found["fit"]["shape"]["lower"] < 0.9 < found["fit"]["shape"]["upper"]
    returned = found["warranties"][0]["unreliability"]
    assert returned["lower"] < 0.1 < returned["upper"]
    too_long = simulated(tmp_path, Fleet([part]), {"shipments": {"file": "shipments.csv", "sales_lag": 4}})
    assert "early-claims" in codes(too_long)


@pytest.mark.slow
def test_claims_that_stop_dead_bring_a_doubt_until_the_warranty_is_given(tmp_path):
    fleet, asked = Fleet([Part("Old", first="2021-01")]), {"reliability": 0.9, "at": 24}
    blind = simulated(tmp_path, fleet, {"warranty": None}, requirements=[asked])
    assert ("warranty-edge" in codes(blind), blind["requirements"][0]["verdict"]) == (True, "not-shown")
    told = simulated(tmp_path, fleet, requirements=[asked, {"reliability": 0.5, "at": 60}])
    assert [own["verdict"] for own in told["requirements"]] == ["met", "not-shown"]
    assert "warranty-edge" not in codes(told)


def test_a_nevada_chart_with_a_warranty_is_the_chart_cut_off_there(tmp_path, write):
    months = [f"{2024 + at // 12}-{at % 12 + 1:02}" for at in range(13)]
    returns = [4, 7, 9, 12, *[0] * 8]
    rows = [[month, 1000, *[""] * at, *returns[: 12 - at]] for at, month in enumerate(months[:-1])]
    text = "\n".join(",".join(map(str, row)) for row in [["Ship month", "Shipped", *months[1:]], *rows])
    chart = write("chart.csv", text)
    assert "warranty-edge" in codes(analysed(tmp_path, chart))
    found = analysed(tmp_path, chart, warranty=4, forecast={"horizons": [12]})
    assert (found["oldest"], "warranty-edge" in codes(found)) == (4, False)
    assert found["warranties"][0]["unreliability"]["value"] == pytest.approx(0.032, rel=0.02)
    # The three newest lots have 3, 2 and 1 months of warranty left.
    assert found["forecast"][0]["failures"]["value"] == pytest.approx(28 + 21 + 12, rel=0.05)


@pytest.mark.parametrize("count", [1, 3, 6, 12, 25])
def test_the_saddlepoint_tail_is_near_the_exact_one(count):
    trials, chances, exact = np.array([30, 12, 4]), np.array([0.02, 0.1, 0.3]), np.ones(1)
    for size, chance in zip(trials, chances, strict=True):
        exact = np.convolve(exact, stats.binom.pmf(np.arange(size + 1), size, chance))
    assert at_least(np.array([count]), trials[None], chances[None])[0] == pytest.approx(exact[count:].sum(), rel=0.03)


def test_a_months_expected_claims_come_from_the_others_at_its_ages(tmp_path):
    """January has 2 claims in 1,000 units by February's age, and one later. February has 8 in 500."""
    claims = [f"2026-01-05,2026-{day}" for day in ("01-20", "03-01", "06-25")]
    claims += [f"2026-02-05,2026-03-{day}" for day in range(10, 18)]
    shipments = "Ship date,Qty / 2026-01-05,1000 / 2026-02-05,500"
    january, february = from_text(tmp_path, shipments, " / ".join(["Ship date,Failure date", *claims]))["cohorts"]
    assert (february["period"], february["units"], february["failures"]) == ("2026-02", 500, 8)
    assert february["expected"] == pytest.approx(1)
    assert february["p_value"] == pytest.approx(stats.binom.sf(7, 10, 1 / 3), rel=0.05)
    assert (january["alarm"], february["alarm"]) == (False, True)


def test_a_very_bad_month_neither_hides_nor_makes_others_look_odd(tmp_path):
    found = simulated(tmp_path, Fleet([Part("P", bad_month="2024-03", how_bad=30)]))
    (bad,) = (own for own in found["cohorts"] if own["alarm"])
    assert (bad["period"], bad["expected"]) == ("2024-03", pytest.approx(0.03 * bad["units"], rel=0.2))
    sound = [own for own in found["cohorts"] if not own["alarm"]]
    assert sum(own["expected"] for own in sound) == pytest.approx(sum(own["failures"] for own in sound), rel=0.02)
    assert "bad-month" in codes(found)
