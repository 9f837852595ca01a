"""Groups and failure modes in hard cases, where pooling or a short cut would give a believable wrong number."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import reportgen
from reportgen import LifeData
from reportgen.stats.comparison import common_distribution
from reportgen.stats.data.lifedata import Labels
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.modes import CompetingModes, fit_in_series
from tests.helpers import analysed, codes, page_of

REQUIREMENT = [{"reliability": 0.9, "at": 100}]


def lives(count, shape, scale):
    return scale * (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / shape)


def table(write, header, rows):
    return write("lives.csv", "\n".join([header, *(",".join(map(str, row)) for row in rows)]))


def g_test(counts):
    return stats.chi2_contingency(counts, correction=False, lambda_="log-likelihood").statistic


def inspected_modes(units):
    random = np.random.default_rng(1)
    both = np.array([1500 * random.weibull(0.8, units), 1000 * random.weibull(4, units)])
    start = 300 * (both.min(axis=0) // 300)
    return LifeData.from_rows(start, start + 300, mode=Labels(("early", "wear"), both.argmin(axis=0)))


def test_inspected_modes_give_back_the_true_reliability():
    curve, times = fit_in_series(Sample(inspected_modes(20_000))).curve, np.array([300.0, 600.0, 1000.0])
    assert curve.hazard(times) == approx((times / 1500) ** 0.8 + (times / 1000) ** 4, rel=0.03)


def test_the_joint_likelihood_of_modes_is_the_integral_that_defines_it():
    data = inspected_modes(40)
    curve = fit_in_series(Sample(data)).curve
    region, shapes = curve.region, np.exp(curve.region.theta[1::2])
    without = [region.theta - 500 * np.eye(4)[height] for height in (2, 0)]

    def density(time, mode):
        own = region.hazard(without[mode], np.log([time]))[0]
        return shapes[mode] * own / time * np.exp(-curve.hazard(np.array([time]))[0])

    rows = zip(data.start, data.end, data.mode.index, strict=True)
    chances = [integrate.quad(density, start, end, (mode,))[0] for start, end, mode in rows]
    assert region.max_loglik == approx(np.log(chances).sum(), abs=0.01)


@pytest.mark.slow
def test_a_rejected_mode_makes_the_product_a_poor_fit(tmp_path, write):
    early = [*lives(40, 9, 10), *lives(40, 9, 300)]
    rows = [(time, "seal") for time in early] + [(time, "wear") for time in lives(60, 8, 400)]
    costs = {"planned_cost": 1, "unplanned_cost": 3}
    found = analysed(tmp_path, table(write, "time,mode", rows), replacement=costs)
    assert (found["model"], found["replacement"]) == ("modes", None)
    assert "poor-fit" in codes(found)
    assert "a Weibull does not fit the failure mode “seal”" in page_of(tmp_path / "job.yaml")


@pytest.mark.slow
def test_modes_of_one_shape_are_reported_as_one_weibull(tmp_path, write):
    rows = [(time, "ab"[at % 2]) for at, time in enumerate(lives(30, 2, 100))]
    assert analysed(tmp_path, table(write, "time,mode", rows))["model"] == "weibull"
    assert "Modes that have the same shape combine" in page_of(tmp_path / "job.yaml")


@pytest.mark.parametrize("failed", [6, 10])
def test_groups_inspected_once_are_compared_as_two_proportions(failed):
    good = LifeData([], [100] * 300)
    bad = LifeData.from_rows([0] * failed + [100] * (10 - failed), [100] * failed + [np.inf] * (10 - failed))
    assert common_distribution([good, bad]).statistic == approx(g_test([[0, 300], [failed, 10 - failed]]))


def test_a_bad_group_cannot_hide_in_a_pool_that_has_no_fit(tmp_path, write):
    file = table(write, "start,end,count,group", [(100, "", 300, "A"), (0, 100, 6, "B"), (100, "", 4, "B")])
    assert analysed(tmp_path, file, requirements=REQUIREMENT)["requirements"][0]["verdict"] == "not-met"


def test_groups_may_differ_only_in_the_share_that_is_dead_on_arrival():
    working = lives(40, 2, 100)
    test = common_distribution([LifeData(working), LifeData([*working, *[0] * 20])])
    assert (test.statistic, test.df) == (approx(g_test([[0, 40], [20, 40]])), 3)


def test_with_no_unit_watched_from_new_the_model_does_not_carry_a_requirement(tmp_path, write):
    rows = [(time, 500) for time in lives(200, 3, 1000) if time > 500]
    found = analysed(tmp_path, table(write, "time,entry", rows), requirements=REQUIREMENT)
    assert "none-from-new" in codes(found)
    assert found["requirements"][0]["verdict"] == "not-shown"


@pytest.mark.slow
def test_counting_gives_the_kaplan_meier_estimate(tmp_path):
    found = analysed(tmp_path, LifeData([50, 60], [80] * 500 + [120] * 3), requirements=REQUIREMENT)["requirements"][0]
    assert (found["method"], found["estimate"]) == ("distribution-free", approx(503 / 505))


@pytest.mark.slow
def test_a_forecast_does_not_depend_on_the_estimator(tmp_path):
    data = LifeData([30, 200, 210, 230, 260, 270], [300] * 200)
    by_mle, by_ranks = (
        analysed(tmp_path, data, method=method, forecast={"horizons": [100]})["forecast"] for method in ("mle", "rry")
    )
    assert by_ranks[0]["failures"] == approx(by_mle[0]["failures"])


def test_each_inspected_mode_gives_back_its_own_shape():
    shapes = [reportgen.fit(lives).shape.value for lives in CompetingModes(inspected_modes(20_000)).each_alone()]
    assert shapes == approx([0.8, 4], rel=0.03)


@pytest.mark.slow
def test_inspected_modes_are_not_rejected_for_the_ages_that_were_estimated(tmp_path, write):
    data = inspected_modes(1000)
    file = table(write, "start,end,mode", zip(data.start, data.end, np.array(["a", "b"])[data.mode.index], strict=True))
    found = analysed(tmp_path, file)
    assert found["model"] == "modes"
    assert {mode["assessment"]["verdict"] for mode in found["modes"]} == {"inconclusive"}
    assert "modes-approximate" in codes(found)
    assert "before the first inspection" in page_of(tmp_path / "job.yaml")
