"""Reading degradation measurements: the layouts, what is missing, outright failures, and bad input."""

import numpy as np
import pytest
from pytest import approx

from tests.degradation.helpers import LIVES, TIMES, b10_of, degraded, lives_in, refusal, rows_of, straight, written
from tests.forked import run_forked
from tests.helpers import codes, results_of

SERIALS = [f"U{unit}" for unit in range(LIVES.size)]
BY_TIME = [[time, *straight(time, LIVES)] for time in TIMES]
BY_UNIT = [[serial, *straight(TIMES, life)] for serial, life in zip(SERIALS, LIVES, strict=True)]
UNIT_HEADER = ",".join(["Hours", *SERIALS])
TIME_HEADER = ",".join(["Sample", "Initial", *(f"{time:g} h" for time in TIMES[1:])])


def with_cell(row, value, column=2):
    rows = rows_of()
    rows[row][column] = value
    return rows


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (UNIT_HEADER, BY_TIME),
        (",".join(["Hours", *map(str, range(101, 113))]), BY_TIME),
        ("Drift of the second lot\n" + ",".join(["", *SERIALS]), BY_TIME),
        (",".join([*SERIALS, "Hours"]), [[*row[1:], row[0]] for row in BY_TIME]),
        (TIME_HEADER, BY_UNIT),
        (",".join(["Serial", *map(str, TIMES)]), BY_UNIT),
    ],
)
def test_a_wide_table_gives_the_lives_of_the_long_one(tmp_path, header, rows):
    found = degraded(tmp_path, rows, header, layout="wide")
    assert (lives_in(found), codes(found)) == (approx(LIVES), set())


def test_readings_may_carry_their_unit_if_it_is_always_the_same(tmp_path):
    rows = [[serial, time, f"{value}%"] for serial, time, value in rows_of()]
    assert lives_in(degraded(tmp_path, rows)) == approx(LIVES)
    rows[3][2] = "36 ppm"
    assert "is not a number" in refusal(tmp_path, rows)


def test_the_order_of_the_rows_changes_no_life(tmp_path):
    rows = rows_of(lambda times, life: life * 0.7 ** (times / life))
    np.random.default_rng(0).shuffle(rows)
    units = degraded(tmp_path, rows, settings={"relative": True, "limit": 0.7})["degradation"]["units"]
    assert {unit["serial"]: unit["life"] for unit in units} == approx(dict(zip(SERIALS, LIVES, strict=True)))


@pytest.mark.parametrize("blank", ["", "n/a", "NaN"])
def test_a_missing_reading_is_skipped_and_counted(tmp_path, blank):
    found = degraded(tmp_path, with_cell(3, blank))
    assert (lives_in(found), found["degradation"]["missing_readings"], codes(found)) == (approx(LIVES), 1, set())
    assert found["source"]["reading"]["skipped"] == [{"reason": "the reading is missing", "rows": 1, "lines": [5]}]


@pytest.mark.parametrize("row", [0, 1, 6])
def test_a_unit_that_failed_outright_fails_between_two_read_outs(tmp_path, row):
    found = degraded(tmp_path, with_cell(row, "failed"))
    first, *others = found["degradation"]["units"]
    assert (first["life"], first["failed_outright"], first["crossed"]) == (TIMES[row], True, False)
    assert ([unit["life"] for unit in others], found["units"]) == (approx(LIVES[1:]), 12)


@pytest.mark.parametrize("reading", ["", 0, 3.3])
def test_a_status_marks_an_outright_failure(tmp_path, reading):
    rows = [[*row, ""] for row in rows_of() if row[0] != "U11" or row[1] < 500] + [["U11", 500, reading, "Failed"]]
    found = degraded(tmp_path, rows, "Serial,Hours,Drift,Status")
    assert lives_in(found) == approx([*LIVES[:-1], 500])


def test_a_status_that_only_repeats_the_limit_changes_nothing(tmp_path):
    rows = [[*row, "Fail" if row[2] >= 10 else "Pass"] for row in rows_of(lives=LIVES / 3)]
    assert lives_in(degraded(tmp_path, rows, "Serial,Hours,Drift,Result")) == approx(LIVES / 3)


@pytest.mark.parametrize("status", ["", "OK"])
def test_readings_that_stop_early_block_a_pass_until_they_are_confirmed(tmp_path, status):
    rows, header = [[*row, status] for row in rows_of()[:-4]], "Serial,Hours,Drift,Status"
    found = degraded(tmp_path, rows, header, requirements=b10_of(500))
    assert found["requirements"][0]["doubts"] == ["readings-end-early"]
    assert "'U11'" in found["warnings"][0]["message"]
    found = degraded(tmp_path, rows, header, requirements=b10_of(500), as_read=["readings-end-early"])
    assert found["requirements"][0]["verdict"] == "met"
    found = degraded(tmp_path, [*rows, ["U11", 700, "", "Suspended"]], header, requirements=b10_of(500))
    assert found["requirements"][0]["verdict"] == "met"


@pytest.mark.parametrize(
    ("header", "cell", "is_doubted"),
    [
        ("Comment", lambda unit, time: "dead after a surge" * (unit == 7 and time == 1000), True),
        ("Comment", lambda unit, time: "seal burst" * (unit == 7 and time == 1000), True),
        ("Comment", lambda unit, time: "no failure" * (unit == 7), False),
        ("Temperature", lambda unit, time: 85 + 20 * (unit % 2), True),
        ("Design", lambda unit, time: "AB"[unit % 2], None),
        ("Coating", lambda unit, time: "AB"[unit % 2], True),
        ("Capacitance", lambda unit, time: 47 + unit - time / 999, False),
    ],
)
def test_an_unused_column_that_may_matter_gets_a_warning(tmp_path, header, cell, is_doubted):
    rows = [[*row, cell(int(row[0][1:]), float(row[1]))] for row in rows_of()]
    found = degraded(tmp_path, rows, f"Serial,Hours,Drift,{header}")
    assert ("unused-column" in codes(found), bool(found["groups"])) == (bool(is_doubted), is_doubted is None)


def test_serial_numbers_may_start_again_at_each_stress_level_but_a_unit_may_not_change_its_level(tmp_path):
    stress = {"column": "Volts", "relation": "power", "use": 1, "coefficient": 1}
    rows = [[*row, volts] for volts in (2, 4) for row in rows_of(lives=LIVES / volts)]
    found = degraded(tmp_path, rows, "Serial,Hours,Drift,Volts", stresses=stress)
    assert (found["degradation"]["units"][12]["serial"], found["units"]) == ("U0 (4)", 24)
    stepped = [[*row, 2 if row[1] < 500 else 4] for row in rows_of()]
    assert ":7: the unit 'U0' changes its stress" in refusal(
        tmp_path, stepped, "Serial,Hours,Drift,Volts", stresses=stress
    )


def test_two_readings_at_one_time_are_queried(tmp_path):
    assert "repeated-readings" in codes(degraded(tmp_path, rows_of() + rows_of(noise=0.01)))


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        ([*rows_of(), ["Late", 0, 2]], {}, ":134: the unit 'Late' has too few readings"),
        (rows_of(times=TIMES[:2]), {"path": "power"}, "a power path needs two after time zero"),
        ([*rows_of(), ["Late", 0, ""]], {}, ":134: the unit 'Late' has no reading"),
        (rows_of(), {"limit": 1}, "wrong side of the first readings: it lies below them, but the readings rise"),
        (rows_of(), {"limit": 2}, ":2: the limit of 2 is on the wrong side of the first reading of the unit 'U0'"),
        (with_cell(11, 12), {}, ":13: the limit of 10 is on the wrong side of the first reading of the unit 'U1'"),
        (rows_of(lives=-10 * LIVES), {"limit": 70, "relative": True}, "a fraction of the first reading"),
        (
            with_cell(4, -1),
            {"path": "power"},
            ":6: the unit 'U0' has a reading of -1, but the power path takes the log",
        ),
        (rows_of(lives=-10 * LIVES), {"limit": 0, "path": "exponential"}, "takes the logarithm of the limit"),
        (with_cell(0, 0), {"relative": True}, ":2: the first reading of the unit 'U0' is zero"),
        (with_cell(0, ""), {"relative": True}, "'U0' has no reading at time zero"),
        ([[number, *row[1:]] for number, row in enumerate(rows_of())], {}, "as in a destructive test"),
        (with_cell(4, "high"), {}, ":6: column 3 ('Drift'): 'high' is not a number"),
        (with_cell(4, "", column=1), {}, ":6: column 2 ('Hours'): the time of the reading is missing"),
        (with_cell(4, "", column=0), {}, ":6: column 1 ('Serial'): the unit is not named"),
        (rows_of(), {"measurement": "Drif"}, "`measurement` names the column 'Drif'"),
    ],
)
def test_bad_readings_get_their_own_message(tmp_path, rows, settings, message):
    assert message in refusal(tmp_path, rows, settings=settings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"forecast": {"horizons": [100]}}, "`forecast` does not apply to degradation"),
        ({"requirements": {"mtbf": 1000}}, "it has no constant failure rate"),
        ({"columns": {"count": "Hours"}}, "have no `count` column"),
        ({"columns": {"time": "Drift"}}, "two meanings"),
    ],
)
def test_settings_that_cannot_apply_are_refused(tmp_path, keys, message):
    assert message in refusal(tmp_path, rows_of(), **keys)


@pytest.mark.parametrize("name", ["Mean", "Lot 2 avg", "Pressure (bar)", "Chamber"])
def test_a_summary_in_a_wide_table_is_not_taken_for_a_unit(tmp_path, name):
    rows = [[*row, np.mean(row[1:])] for row in BY_TIME]
    assert f"`ignore: ['{name}']`" in refusal(tmp_path, rows, f"{UNIT_HEADER},{name}", layout="wide")


@pytest.mark.parametrize(
    ("last", "more", "message"),
    [
        ("1000 h (final)", [], "column 12 ('1000 h (final)') may hold readings"),
        ("Final", [], "column 12 ('Final') may hold readings"),
        ("6 weeks", [], "column 12: '6 weeks' is not in hours"),
        ("1000 h", [["Spec limit", *[10] * 11]], "'Spec limit' does not look like the name of a unit"),
    ],
)
def test_no_read_out_of_a_wide_table_is_lost_or_invented(tmp_path, last, more, message):
    assert message in refusal(tmp_path, BY_UNIT + more, TIME_HEADER.replace("1000 h", last), layout="wide")


@pytest.mark.parametrize("last", [-999, 0])
def test_a_dead_channel_does_not_make_a_survivor(tmp_path, last):
    found = degraded(tmp_path, with_cell(2 * TIMES.size - 1, last), requirements=b10_of(100))
    assert "readings-fall-back" in found["requirements"][0]["doubts"]
    assert "'U1' move far away from the limit, first on line 23" in found["warnings"][0]["message"]


def test_a_final_result_on_every_row_does_not_say_when_a_unit_failed(tmp_path):
    rows = [[*row, "Fail" if row[0] == "U1" else "Pass"] for row in rows_of()]
    assert ":13: every row of the unit 'U1' is marked" in refusal(tmp_path, rows, "Serial,Hours,Drift,Result")


def test_a_comment_on_a_marked_failure_needs_no_warning(tmp_path):
    rows = [[*row, "seal burst" * isinstance(row[2], str)] for row in with_cell(10, "failed")]
    assert "unused-column" not in codes(degraded(tmp_path, rows, "Serial,Hours,Drift,Comment"))


def test_units_that_have_not_begun_to_degrade_need_a_direction(tmp_path):
    found = degraded(tmp_path, rows_of(lives=-10 * LIVES), settings={"direction": "rising"})
    assert (found["suspensions"], found["outcome"]) == (12, "no-failures")


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Serial,Hours,Drift", rows_of(noise=0.01)),
        ("Serial,Hours,Leak rate (ml/h)", rows_of(noise=0.01)),
        ("Serial,Hours,Drift,Status", [[*row, ""] for row in rows_of(noise=0.01)] + [["U0", 1600, "", "failed"]]),
        (UNIT_HEADER, BY_TIME),
        (TIME_HEADER, BY_UNIT),
    ],
)
def test_init_offers_settings_that_need_only_the_limit(tmp_path, header, rows):
    job = tmp_path / "job.yaml"
    run_forked("init", written(tmp_path, rows, header), "--out", job)
    text, _, choice = job.read_text("utf-8").partition("the choice that is true:\n")
    job.write_text(text + "\n" + choice.replace("    # ", "    ").replace("LIMIT", "10"), "utf-8")
    assert lives_in(results_of(job)["datasets"][0]) == approx(LIVES, rel=0.03)
