"""Columns of stress, and the tests that cannot lead to use conditions."""

import pytest

from reportgen.cli.starter import starter_job
from tests.readers.helpers import outcome

HEAT = {"column": "T", "relation": "arrhenius", "unit": "C", "use": 40}
VOLTS = {"column": "V", "relation": "power", "use": 10}
TWO_LEVELS = "Hours,Status,T|90,F,80|120,F,80|9,F,120|14,F,120"
REFUSED = [
    (TWO_LEVELS, [HEAT | {"unit": None}], "the temperature has no unit"),
    (TWO_LEVELS, [HEAT | {"unit": "R"}], "not a unit of temperature"),
    (TWO_LEVELS, [HEAT | {"use": -300}], "absolute zero"),
    (TWO_LEVELS + "|5,F,-280", [HEAT], "lives.csv:6: column 3 ('T'): '-280' is not above absolute zero"),
    (TWO_LEVELS + "|5,F,", [HEAT], "lives.csv:6: column 3 ('T'): the stress level is missing"),
    (TWO_LEVELS + "|5,F,400 K", [HEAT], "is not in C"),
    (TWO_LEVELS + "|5,F,hot", [HEAT], "is not a number"),
    (TWO_LEVELS.replace("T|", "T (K)|"), [HEAT | {"column": "T (K)"}], "is in K"),
    (TWO_LEVELS, [VOLTS], "has no such column"),
    ("Hours,V|5,0|6,20", [VOLTS], "not above zero"),
    ("Hours,V|5,900 V|6,2 kV", [VOLTS], "is not in V"),
    ("Hours,T|5,80|6,80", [HEAT], "has only the one level 80"),
    ("Hours|5|6", [HEAT | {"column": None, "tested": 80}], "a test at one stress level"),
    ("Hours,T,V|9,80,20|8,80,20|2,120,30|3,120,30", [HEAT, VOLTS], "always change together"),
    ("Hours,Status,T|90,S,80|9,F,120|14,F,120", [HEAT], "failed at only one level of 'T' (120)"),
    ("Hours,Status,T|90,S,80|9,S,120", [HEAT], "no unit has failed"),
    ("Hours,T|90,80|9,120", [HEAT], "too few"),
    ("Hours,T,Supplier|90,80,A|120,80,A|9,120,B|14,120,B", [HEAT], "in the group 'A'"),
    (TWO_LEVELS, [HEAT | {"coefficient": 8000}], "implausibl"),
    (TWO_LEVELS, [HEAT | {"coefficient": 7}], "7 eV is implausible"),
    ("Hours,V|9,20|8,30", [VOLTS | {"coefficient": 8000}], "factor would be implausibly"),
]


@pytest.mark.parametrize(("content", "stresses", "words"), REFUSED)
def test_each_fault_has_its_own_message(content, stresses, words):
    found = outcome(content, stresses=stresses)
    assert (found.lives, words in found.text) == (None, True), found.text


@pytest.mark.parametrize(
    "keys", [{"acceleration_factor": 3}, {"warranty": 5}, {"assumed_shape": 2}, {"model": "normal"}, {"layout": "list"}]
)
def test_settings_that_a_fitted_relation_cannot_go_with(keys):
    assert outcome(TWO_LEVELS, stresses=[HEAT], **keys).lives is None


def test_levels_keep_their_rows_through_counts_decimal_commas_and_rounding():
    stress = VOLTS | {"coefficient": 1}
    assert (
        outcome("Hours;Failed;Suspended;V|2;1;0;22,5|4;0;3;30|4;2;1;20", stresses=[stress]).lives
        == "4.5F 8Fx2 8S 12Sx3"
    )
    rounded = outcome("Hours,V|2,20|2,30", stresses=[stress], rounding={"step": 1, "direction": "up"})
    assert rounded.lives == "2-4 3-6"


def test_the_settings_for_two_columns_add_up():
    content = "Hours,Temp,Voltage|" + "5,80,20|6,80,30|7,120,20|" * 2
    offered = [
        choices[0].replace("UNIT", "C").replace("USE", "10, coefficient: 0") for choices in outcome(content).choices
    ]
    assert outcome(content, *offered).loaded.sample.levels.values.tolist() == [[80, 20], [80, 30], [120, 20]]


@pytest.mark.parametrize("header", ["Temperature (C)", "Voltage", "field_kv_per_mm", "Temp"])
def test_a_column_that_looks_like_a_stress_is_a_doubt_and_init_offers_the_setting(write, tmp_path, header):
    content = f"Hours,Status,{header}|" + "5,F,-40|6,S,120|7,F,85|" * 3
    assert outcome(content).codes == ("unused-column",)
    job, _ = starter_job(write("lives.csv", content.replace("|", "\n")), tmp_path, {})
    assert f"# stresses: [{{column: '{header}', relation: {'arrhenius' if 'Temp' in header else 'power'}" in job
