"""How far `verify` lets the limits of a reserve move, since they come from random draws."""

import datetime
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import reportgen
from reportgen.dossier.comparing import compare_results
from reportgen.dossier.pairs import Pair, leaves
from reportgen.dossier.tolerance import agrees, is_number
from tests.dossier.test_durability import changed
from tests.helpers import ROOT

UNITS = 600
END = datetime.date(2025, 12, 31)


@cache
def fleet():
    """The results of a fleet of two models that differ, in which every claim costs 100."""
    random = np.random.default_rng(1)
    ages, models = random.integers(1, 900, UNITS).tolist(), ["A", "B"] * (UNITS // 2)
    lives = (np.tile([900, 2500], UNITS // 2) * random.weibull(1.5, UNITS) + 1).astype(int).tolist()
    shipped = [END - datetime.timedelta(age) for age in ages]
    failed = [unit for unit in range(UNITS) if lives[unit] < min(ages[unit], 730)]
    shipments = {"Serial": [f"S{unit}" for unit in range(UNITS)], "Ship date": shipped, "Model": models}
    claims = {
        "Serial": [f"S{unit}" for unit in failed],
        "Failure date": [shipped[unit] + datetime.timedelta(lives[unit]) for unit in failed],
        "Cost": [100.0] * len(failed),
    }
    dataset = {
        "shipments": {"data": shipments, "columns": {"serial": "Serial", "installed": "Ship date", "group": "Model"}},
        "claims": {"data": claims, "columns": {"serial": "Serial", "removed": "Failure date", "cost": "Cost"}},
        "as_of": END.isoformat(),
        "warranty": 730,
    }
    return reportgen.analyse({"unit": "days", "forecast": {"horizons": [365]}, "datasets": [dataset]}).to_dict()


@cache
def vehicles():
    """The results of a fleet with two limits, which has a reserve for each driver of the failures."""
    return reportgen.analyse(ROOT / "configs/vehicle-warranty.yaml", part="Harness").to_dict()


@pytest.mark.parametrize(
    ("place", "one_claim"),
    [
        ("reserve.failures", 1),
        ("reserve.cost", 100),
        ("groups.0.reserve.failures", 1),
        ("groups.1.forecast.0.cost", 100),
        ("spend.per_unit", 100 / UNITS),
    ],
)
def test_a_limit_may_move_by_one_claim_and_a_fifth_of_its_interval(place, one_claim):
    def differences(claims):
        def moved(interval):
            allowed = claims * one_claim + 0.2 * (interval["upper"] - interval["lower"])
            return interval | {"upper": interval["upper"] + allowed}

        return compare_results(changed(fleet(), f"datasets.0.{place}", moved), fleet(), []).differences

    assert (len(differences(0.99)), len(differences(1.01))) == (0, 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("results", "key"), [(fleet, "spend.per_unit.upper"), (vehicles, "usage.other.reserve.cost.upper")]
)
def test_every_value_with_an_allowance_can_be_compared(results, key):
    pairs = [pair for pair in leaves(Pair.of_results(results(), results())) if pair.declared.allowance]
    assert key in {pair.key for pair in pairs}
    for pair in pairs:
        assert not agrees(replace(pair, stored="other"))
        if is_number(pair.fresh):
            assert agrees(replace(pair, stored=1.01 * pair.fresh + 0.001)) in (True, False)
