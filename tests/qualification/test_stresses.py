"""The named life-stress models and mission profiles, against hand calculations."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.helpers import analysed, page_of
from tests.qualification.helpers import HEAT, lots, refusal

K = 8.617333e-5
CYCLING = {
    "relation": "norris-landzberg",
    "unit": "C",
    "tested": {"swing": 165, "peak": 125, "cycles_per_day": 24},
    "use": {"swing": 50, "peak": 75, "cycles_per_day": 1},
    "coefficient": {"swing": 1.9, "frequency": 0.33, "energy": 0.122},
}
PROFILE = [{"level": 55, "share": "70%"}, {"level": 85, "share": "30%"}]


def arrhenius(energy, use, tested):
    return math.exp(energy / K * (1 / (use + 273.15) - 1 / (tested + 273.15)))


def cycling(swing, peak, frequency):
    return (165 / swing) ** 1.9 * (frequency / 24) ** 0.33 * arrhenius(0.122, peak, 125)


BY_HAND = {
    "Coffin-Manson": ([{"relation": "coffin-manson", "unit": "C", "tested": 165, "use": 55, "coefficient": 2}], 9),
    "Peck": ([{"relation": "peck", "tested": 85, "use": 42.5, "coefficient": 3}, HEAT], 8 * arrhenius(0.7, 55, 125)),
    "Norris-Landzberg": ([CYCLING], cycling(50, 75, 1)),
    "a profile": ([HEAT | {"use": PROFILE}], 1 / (0.7 / arrhenius(0.7, 55, 125) + 0.3 / arrhenius(0.7, 85, 125))),
    "a profile of two stresses": (
        [
            HEAT | {"use": PROFILE},
            {
                "relation": "power",
                "tested": 12,
                "coefficient": 2,
                "use": [{"level": 6, "share": 0.7}, {"level": 4, "share": 0.3}],
            },
        ],
        1 / (0.7 / (4 * arrhenius(0.7, 55, 125)) + 0.3 / (9 * arrhenius(0.7, 85, 125))),
    ),
    "a profile of cycles": (
        [
            CYCLING
            | {
                "use": [
                    {"level": CYCLING["use"], "share": 90},
                    {"level": {"swing": 90, "peak": 85, "cycles_per_day": 2}, "share": 10},
                ]
            }
        ],
        1 / (0.9 / cycling(50, 75, 1) + 0.1 / cycling(90, 85, 2)),
    ),
}


@pytest.mark.parametrize("data", [{"trials": lots(0)}, {"suspensions": [1000] * 77}], ids=["trials", "lives"])
@pytest.mark.parametrize("name", BY_HAND)
def test_the_acceleration_factor(tmp_path, name, data):
    stresses, factor = BY_HAND[name]
    keys = {"assumed_shape": 2, "requirements": {"reliability": 0.9, "at": 5000, "confidence": 0.9}}
    found = analysed(tmp_path, stresses=stresses, **keys, **data)
    assert found["acceleration"]["levels"][0]["factor"]["value"] == approx(factor, rel=1e-6)
    assert found["requirements"][0]["bound"] == approx(0.1 ** ((5 / factor) ** 2 / 77))
    assert (f"{name} model" if name[0].isupper() else "cumulative exposure") in page_of(tmp_path / "job.yaml")


def test_the_results_keep_the_jobs_stresses(tmp_path):
    stresses = [HEAT | {"use": PROFILE, "name": "junction temperature"}, CYCLING]
    heat, cycles = analysed(tmp_path, trials=lots(0), stresses=stresses)["acceleration"]["stresses"]
    assert (heat["name"], heat["use"]) == ("junction temperature", None)
    assert heat["profile"] == [{"level": 55, "share": 0.7}, {"level": 85, "share": 0.3}]
    assert (cycles["relation"], cycles["use"], cycles["coefficient"]) == ("norris-landzberg", None, None)
    terms = [(term["term"], term["tested"], term["use"], term["coefficient"]) for term in cycles["terms"]]
    assert terms == [("swing", 165, 50, 1.9), ("peak", 125, 75, 0.122), ("cycles_per_day", 24, 1, 0.33)]


@pytest.mark.parametrize("data", [{"trials": lots(0)}, {"suspensions": [1000] * 77}], ids=["trials", "lives"])
def test_at_the_break_even_energy_of_a_profile_the_bound_is_on_its_target(tmp_path, data):
    keys = {"unit": "hours", "requirements": {"failure_rate": "900 FIT", "confidence": 0.6}, **data}
    (requirement,) = analysed(tmp_path, stresses=HEAT | {"use": PROFILE}, **keys)["requirements"]
    energy = requirement["turning_acceleration"][0]["value"]
    (turned,) = analysed(tmp_path, stresses=HEAT | {"use": PROFILE, "coefficient": energy}, **keys)["requirements"]
    assert turned["bound"] == approx(900, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["weibull", "lognormal"])
def test_a_fitted_profile_adds_up_its_phases_and_keeps_the_error_of_the_fit(tmp_path, write, model):
    random = np.random.default_rng(5)
    rows = [f"{t},{life:.6g}" for t in (100, 125, 150) for life in 1e6 / arrhenius(0.7, 55, t) * random.weibull(2, 12)]
    file = write("test.csv", "\n".join(["Temperature,Hours", *rows]))

    def b10(use):
        stress = {"column": "Temperature", "relation": "arrhenius", "unit": "C", "use": use}
        return analysed(tmp_path, file, stresses=stress, model=model, bounds="likelihood", all_failed=True)["b10"]

    cool, hot, mixed = b10(55), b10(85), b10(PROFILE)
    assert mixed["value"] == approx(1 / (0.7 / cool["value"] + 0.3 / hot["value"]), rel=1e-6)
    assert hot["upper"] / hot["lower"] < mixed["upper"] / mixed["lower"] < cool["upper"] / cool["lower"]
    assert "drawn at the constant level that gives the same life" in page_of(tmp_path / "job.yaml")


@pytest.mark.parametrize(
    ("stresses", "message"),
    [
        (HEAT | {"use": [PROFILE[0], PROFILE[0]]}, "add up to 140%, and not to 100%"),
        ([HEAT | {"use": PROFILE}, HEAT | {"use": PROFILE[::-1]}], "have different shares"),
        (HEAT | {"use": [{"level": -300, "share": 1}]}, "not above absolute zero"),
        (CYCLING | {"coefficient": 2}, "needs three values"),
        (CYCLING | {"relation": "power"}, "`use` must be a number"),
        ({"relation": "peck", "tested": 0.85, "use": 40, "coefficient": 3}, "not a plausible relative humidity"),
    ],
)
def test_a_bad_stress_gets_its_own_message(tmp_path, stresses, message):
    assert message in refusal(tmp_path, datasets=[{"trials": lots(0), "stresses": stresses}])
