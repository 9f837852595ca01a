"""Groups and modes keep their data set's doubts, and `accept_model` answers only for what it names."""

import numpy as np
import pytest

from reportgen import InputError
from tests.helpers import ROOT, SHARED, analysed, codes, needs_shared, page_of

CELLS = ROOT / "tests/stored/12ad3e4/jobs/data/cells.csv"
ASSUMED = {"stresses": [{"column": "Temperature", "relation": "arrhenius", "unit": "C", "use": 40, "coefficient": 0.9}]}
B10 = {"requirements": {"b_life": 10, "at_least": 120_000, "confidence": 0.9}}
FITTED = {"stresses": [{"column": "Load", "relation": "power", "use": 1}]}


def at_levels(write, levels):
    """Each level is a load with its Weibull's scale and shape, and has 30 units at that Weibull's quantiles."""
    hazards = -np.log1p(-(np.arange(30) + 0.5) / 30)
    rows = [
        f"{min(life, 500):.4f},{'F' if life < 500 else 'S'},{load}"
        for load, scale, shape in levels
        for life in scale * hazards ** (1 / shape)
    ]
    return write("levels.csv", "\n".join(["Hours,Status,Load", *rows]))


@pytest.mark.slow
@pytest.mark.parametrize("ignore", [[], ["Group"]])
def test_groups_do_not_hide_a_rejected_life_stress_model(tmp_path, ignore):
    found = analysed(tmp_path, CELLS, ignore=ignore, **ASSUMED, **B10)
    assert len(found["groups"]) == (0 if ignore else 3)
    for part in found, *found["groups"]:
        (requirement,) = part["requirements"]
        assert (requirement["verdict"], requirement["doubts"]) == ("not-shown", ["relation-rejected"])
        assert (requirement["to_settle"], "relation-rejected" in codes(part)) == (None, True)
    assert page_of(tmp_path / "job.yaml").index("do not follow the assumed life-stress model") < 4000


def test_a_group_too_small_to_show_heavy_ties_is_judged_under_them(write, tmp_path):
    rows = [f"{hours},F,A" for hours in (168, 168, 500, 500)] + [f"{hours},F,B" for hours in (5000, 5000, 9000, 9000)]
    lives = write("lives.csv", "\n".join(["Hours,Status,Group", *rows, "700,S,A", "9500,S,B"]))
    found = analysed(tmp_path, lives, assumed_shape=3, requirements={"b_life": 10, "at_least": 190, "confidence": 0.9})
    assert (found["requirements"][0]["verdict"], found["requirements"][0]["doubts"]) == ("not-shown", ["heavy-ties"])
    assert all("heavy-ties" in codes(group) for group in found["groups"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "accept_model", "doubts", "overridden"),
    [
        ("weibull", {"distribution": "Known"}, ["relation-rejected"], []),
        ("weibull", {"relation": "Known"}, [], ["relation-rejected"]),
        ("lognormal", {"relation": "Known"}, ["model-not-accepted"], ["relation-rejected"]),
        ("lognormal", {"distribution": "Known", "relation": "Known"}, [], ["relation-rejected"]),
        ("lognormal", "Known", [], ["relation-rejected"]),
    ],
)
def test_an_acceptance_answers_only_for_what_it_names(write, tmp_path, model, accept_model, doubts, overridden):
    lives = at_levels(write, [(2, 100, 2), (3, 80, 2), (4, 25, 2)])
    asked = {"requirements": {"b_life": 10, "at_least": 20}, "model": model, "accept_model": accept_model}
    (requirement,) = analysed(tmp_path, lives, **FITTED, **asked)["requirements"]
    assert (requirement["doubts"][:1], requirement["overridden"][:1]) == (doubts, overridden)
    assert (requirement["verdict"] == "met") == (not doubts)
    if not doubts:
        page = page_of(tmp_path / "job.yaml")
        assert ("“Known”" in page, "are not reliable" in page) == (True, False)
        assert "That justification overrides this failed check: the life-stress model is rejected" in page.replace(
            "these failed checks", "this failed check"
        )


@needs_shared
def test_accepting_the_lognormal_leaves_the_laminates_life_stress_model_rejected(tmp_path):
    keys = {"stresses": [{"column": "mpa", "relation": "power", "use": 250}], "model": "lognormal"}
    keys |= {"requirements": {"b_life": 10, "at_least": 10_000}, "accept_model": {"distribution": "Usual"}}
    found = analysed(tmp_path, SHARED / "faults/one-acceptance-waives-all/laminatepanel.csv", **keys)
    assert found["requirements"][0]["doubts"] == ["relation-rejected", "shapes-differ"]


def test_an_unknown_part_of_the_model_is_refused(tmp_path):
    with pytest.raises(InputError, match="'shape' is not a part of the model that can be accepted"):
        analysed(tmp_path, failures=[1, 2], accept_model={"shape": "Known"})


def test_a_level_without_failures_is_not_blamed_for_unequal_shapes(write, tmp_path):
    found = analysed(tmp_path, at_levels(write, [(1.2, 1e6, 4), (3, 100, 1), (4, 10, 4)]), **FITTED)
    (message,) = (warning["message"] for warning in found["warnings"] if warning["code"] == "shapes-differ")
    message = " ".join(message.split())
    assert ("1.02 at load = 3 and 4.09 at load = 4" in message, "load = 1.2" in message) == (True, False)
    assert found["acceleration"]["odd_level"] != 0


@pytest.mark.parametrize(("hours", "is_rejected"), [(1000, True), (20, False)])
def test_a_level_with_no_failure_can_reject_an_assumed_relation(write, tmp_path, hours, is_rejected):
    """At twice the load, 1,000 hours are worth 2,000, by which a fifth of the units should have failed."""
    rows = [*(f"{250 * number - 100},F,1,1" for number in range(1, 9)), "2000,S,32,1", f"{hours},S,77,2"]
    file = write("levels.csv", "\n".join(["Hours,Status,Qty,Load", *rows]))
    found = analysed(tmp_path, file, stresses=[FITTED["stresses"][0] | {"coefficient": 1}])
    test = found["acceleration"]["relation_test"]
    assert ("relation-rejected" in codes(found), test is None) == (is_rejected, not is_rejected)
    if is_rejected:
        assert test["p_value"] == pytest.approx((40 / 117) ** 8, rel=0.7)
        assert "do not follow the assumed life-stress model" in page_of(tmp_path / "job.yaml")


def test_failure_modes_are_no_groups_of_an_accelerated_test(write, tmp_path):
    rows = [f"{900 / load + 37 * at},{load},{['Seal', 'Wear'][at % 2]}" for load in (1, 2, 3) for at in range(8)]
    file = write("levels.csv", "\n".join(["Hours,Load,Failure mode", *rows]))
    with pytest.raises(InputError, match="kinds of failure"):
        analysed(tmp_path, file, columns={"group": "Failure mode"}, **FITTED)
