"""Pseudo-failure times, against published data, against NumPy's and SciPy's own fits, and by identities."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from reportgen.stats.degradation.checks import curvature, greatest_bend
from reportgen.stats.degradation.paths import PATHS, PathFit
from reportgen.stats.degradation.readings import Readings
from tests.degradation.helpers import LIVES, TIMES, degraded, lives_in, rows_of, straight
from tests.helpers import SHARED, analysed, codes, needs_shared

PUBLISHED = SHARED / "data" / "degradation"


def same(values):
    return values


BY_HAND = {
    "linear": (straight, same, same, same),
    "exponential": (lambda times, life: 2 * 5 ** (times / life), same, np.log, same),
    "power": (lambda times, life: 10 * (times / life) ** 0.6, np.log, np.log, np.exp),
    "logarithmic": (lambda times, life: 10 * np.log1p(times) / np.log(life), np.log, same, np.exp),
    "square-root": (lambda times, life: 2 + 8 * np.sqrt(times / life), np.sqrt, same, np.square),
}
"""Each path has a truth, its scale of time, its scale of values, and the inverse of its scale of time."""


def readings_of(values, times=TIMES, limit=10.0, direction=1):
    units = len(values)
    return Readings(
        serials=tuple(map(str, range(units))),
        unit=np.repeat(np.arange(units), times.size),
        time=np.tile(times, units),
        value=np.ravel(values),
        limit=limit,
        direction=direction,
        failed_by=np.full(units, np.inf),
    )


@needs_shared
@pytest.mark.parametrize("name", ["gaas-lasers", "metal-wear", "resistors"])
def test_the_published_data_match_their_reference(tmp_path, name):
    reference = json.loads((PUBLISHED / "reference.json").read_text())[name]
    found = analysed(
        tmp_path,
        PUBLISHED / reference["file"],
        columns={role: reference[role] for role in ("serial", "time")},
        degradation={key: reference[key] for key in ("measurement", "limit", "path")},
        stresses=reference.get("stress", []),
    )
    units = found["degradation"]["units"]
    assert {unit["serial"]: unit["life"] for unit in units} == approx(reference["lives"], rel=1e-4)
    fitted = {key: found["fit"][key]["value"] for key in ("shape", "scale")} | {"b10": found["b10"]["value"]}
    if found["acceleration"]:
        fitted["coefficient"] = found["acceleration"]["stresses"][0]["coefficient"]["value"]
    assert fitted == approx(reference["weibull"], rel=1e-4)
    if name == "gaas-lasers":
        assert ([unit["serial"] for unit in units if unit["crossed"]], codes(found)) == (["101", "106", "110"], set())


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("path", [None, "linear", "logarithmic"])
def test_paths_that_level_off_fit_none_of_the_five(tmp_path, path):
    settings = {"measurement": "Power Drop (dB)", "limit": -0.5, "path": path}
    stress = {"column": "DegreesC", "relation": "arrhenius", "unit": "C", "use": 80}
    assert "path-misfit" in codes(analysed(tmp_path, PUBLISHED / "device-b.csv", degradation=settings, stresses=stress))


@pytest.mark.parametrize("path", BY_HAND)
def test_each_path_matches_numpy_and_scipy_and_is_chosen_for_its_own_data(tmp_path, path):
    truth, of_time, of_value, to_time = BY_HAND[path]
    times = TIMES[1:] if of_time is np.log else TIMES
    rows = rows_of(truth, times=times, noise=0.005)
    values = np.reshape([row[2] for row in rows], (LIVES.size, -1))
    slopes, intercepts = np.polyfit(of_time(times), of_value(values.T), 1)
    lives = to_time((of_value(10) - intercepts) / slopes)
    shape, _, scale = stats.weibull_min.fit(lives, 4, floc=0, scale=3000)
    found = degraded(tmp_path, rows)
    assert (found["degradation"]["path"], lives_in(found)) == (path, approx(lives, rel=1e-9))
    assert (found["fit"]["shape"]["value"], found["fit"]["scale"]["value"]) == approx((shape, scale), rel=1e-4)


def test_the_test_for_curvature_is_a_t_test_of_each_units_score():
    values = straight(TIMES, LIVES[:, None]) + np.random.default_rng(0).normal(0, 0.1, (LIVES.size, TIMES.size))

    def residuals(y):
        return y - np.polyval(np.polyfit(TIMES, y, 1), TIMES)

    bending, about = residuals(TIMES**1.01), np.array([residuals(row) for row in values])
    squares = (about**2).sum(axis=1)
    expected = stats.ttest_1samp(about @ bending / np.sqrt(squares + np.median(squares)), 0)
    test = curvature(PathFit(readings_of(values), PATHS["linear"]))
    assert (test.pooled.statistic, test.p_value) == approx((expected.statistic, expected.pvalue))


def test_the_bound_on_the_bend_holds_the_true_bend_as_often_as_it_says():
    random = np.random.default_rng(0)
    truth = 2 + 8 * (TIMES / LIVES[:, None]) ** 1.2
    fits = [PathFit(readings_of(truth + random.normal(0, 0.1, truth.shape)), PATHS["linear"]) for _ in range(300)]
    holds = [greatest_bend(fit, curvature(fit).pooled, 0.9, speeds_up=True) >= 0.2 for fit in fits]
    assert np.mean(holds) == approx(0.9, abs=0.05)


@given(st.sampled_from(list(PATHS)), st.floats(1e-6, 1e6), st.floats(1e-6, 1e6), st.integers(0, 1000))
def test_a_change_of_units_changes_no_life(name, per_hour, per_volt, seed):
    values = straight(TIMES, LIVES[:, None]) + np.random.default_rng(seed).normal(0, 0.1, (LIVES.size, TIMES.size))
    fit = PathFit(readings_of(values), PATHS[name])
    other = PathFit(readings_of(values * per_volt, TIMES * per_hour, 10 * per_volt), PATHS[name])
    assert other.lives.end == approx(fit.lives.end * per_hour, rel=1e-6)
    assert curvature(other).pooled.statistic == approx(curvature(fit).pooled.statistic, abs=1e-5)


def test_a_falling_path_is_a_rising_path_turned_over(tmp_path):
    rows = rows_of(noise=0.05)
    rising = degraded(tmp_path, rows, settings={"path": "linear"})
    turned = [[serial, time, -value] for serial, time, value in rows]
    falling = degraded(tmp_path, turned, settings={"path": "linear", "limit": -10})
    assert (falling["degradation"]["direction"], lives_in(falling)) == ("falling", approx(lives_in(rising)))


def test_a_relative_limit_is_a_fraction_of_each_units_first_reading(tmp_path):
    rows = rows_of(lambda times, life: life * 0.7 ** (times / life))
    found = degraded(tmp_path, rows, settings={"relative": True, "limit": 0.7})
    assert (found["degradation"]["path"], lives_in(found), codes(found)) == ("exponential", approx(LIVES), set())


def test_a_path_that_never_reaches_the_limit_is_a_suspension_at_its_last_reading(tmp_path):
    found = degraded(tmp_path, rows_of(lives=[*LIVES, -9000, np.inf]), settings={"path": "linear"})
    plain = analysed(tmp_path, failures=LIVES.tolist(), suspensions=[1000, 1000])
    assert (lives_in(found)[-2:], found["suspensions"]) == ([None, None], 2)
    assert found["b10"]["value"] == approx(plain["b10"]["value"])


@pytest.mark.parametrize("row", [1, 5, 10])
def test_a_unit_that_jumps_across_the_limit_fails_where_it_was_seen_to_even_if_it_recovers(tmp_path, row):
    rows = rows_of(noise=0.02)
    rows[row][2] = 11
    unit = degraded(tmp_path, rows, settings={"path": "linear"})["degradation"]["units"][0]
    assert (unit["life"], unit["crossed"], unit["from_its_path"]) == (TIMES[row], True, False)
