"""Columns are judged by their values, so that no header is the only safeguard. In a file's text, | ends a line."""

import itertools

import numpy as np
import pytest

from reportgen import InputError, read_data
from tests.helpers import ROOT, analysed
from tests.readers.helpers import outcome, silently
from tests.readers.kinds import KINDS, as_csv, clean, with_nonsense_headers

LADDER = [{"reliability": 0.7, "at": time, "confidence": 0.6} for time in (100, 400, 800, 1600)]


def requirements_met(tmp_path, columns):
    (path := tmp_path / "data.csv").write_bytes(as_csv(columns))
    try:
        found = analysed(tmp_path, path, requirements=LADDER)["requirements"]
    except InputError:
        return set()
    return {index for index, requirement in enumerate(found) if requirement["verdict"] == "met"}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_nonsense_headers_turn_no_verdict_to_met(tmp_path, kind):
    """A doubt or a question rules out `met`, so only the first table and the silent ones need the slow analysis."""
    for seed in range(25):
        random = np.random.default_rng(seed)
        columns = kind(random)
        disguised = with_nonsense_headers(columns, random)
        is_silent = not set(outcome(as_csv(disguised)).codes) - {"no-suspensions"}
        if (seed == 0 or is_silent) and (met := requirements_met(tmp_path, disguised)):
            assert met <= requirements_met(tmp_path, columns), seed


@pytest.mark.slow
def test_unrelated_labels_are_seldom_doubted():
    doubted = [seed for seed in range(200) if outcome(as_csv(clean(np.random.default_rng(seed)))).text]
    assert len(doubted) <= 6


def table(header, rows):
    return "|".join([header, *(",".join(map(str, row)) for row in rows)])


LOG = [
    (name, 90 * step**2 + 7 * index) for index, name in enumerate(["Ann", "Bo", "Cy", "Dee"]) for step in range(1, 5)
]
ENDED_LOG = [
    (name, 90 * step + index, "FFFS"[step - 1]) for index, name in enumerate("abcdefgh") for step in range(1, 5)
]
READOUTS = [(name, time, "Pass") for name in ("Ann", "Bo", "Cy", "Dee", "Eli") for time in (100, 200, 300)]
REJECTS = [(f"L{lot}", 250 << lot % 3, 77, lot % 3 * 7 + lot // 3) for lot in range(12)]
EXPOSURE = [(f"line {line}", 900 + 37 * line**2, line**2 // 40) for line in (7 * row % 20 for row in range(20))]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (table("Row ID,Zq,Hours", [(f"R{row}", *cells) for row, cells in enumerate(LOG)]), "a repair log"),
        (table("Line,Hours", LOG[::-1]), "a repair log"),
        (
            table("Zq,Hours,Status", sorted(ENDED_LOG, key=lambda row: 7 * row[1] % 11)),
            "a repair log",
        ),
        (table("Zq,Hours,Status", [(*row, "Pass") for row in LOG]), "read-outs"),
        (table("Lot,Hours,Result,Qty", [(*row, 77) for row in READOUTS]), "read-outs"),
        (table("Zq,Hours,Result", [(f"u{unit}", time, "ok") for time in (5, 9) for unit in range(6000)]), "read-outs"),
        (
            table(
                "Lot,Hours", [(name, 10 * 3**lot + 7 * row % 5) for lot, name in enumerate("abc") for row in range(6)]
            ),
            "life data of several groups",
        ),
        (
            table("Zq,Hours", [(volts, 10**6 // volts**2 + row) for volts in (20, 24, 30, 36) for row in range(5)]),
            "life data at several levels of stress",
        ),
        (
            table("Zq,Hours", [(f"z{row // 3000}", 100 + row * 7 % 50 + row // 3000 * 20) for row in range(9000)]),
            "life data of several groups",
        ),
        (table("Hours,Limit (Std)", [(time, time + 50) for time in (50, 100, 100, 150, 50, 200)]), "interval-censored"),
        (table("Hours,A,B,C", [(100 * row, 99 - row, 98 - 2 * row, 97 - 3 * row) for row in range(8)]), "degradation"),
        (
            table("Lot,Qty,Hours,Failures", [("a", 77, 1000, 0), ("b", 77, 1000, 1), ("c", 80, 1000, 0)]),
            "a table of lots",
        ),
        ("Lot,Hours,Result|a,1000,77/77|b,1000,76/77", "a table of lots"),
        ("Engine,Days,Event|a,98,replacement|a,667,end|b,761,end", "a repair log"),
        ("Date,Pump,Downtime (h)|2025-01-06,a,4|2025-02-11,b,6", "a log of stoppages"),
        (table("Lot,Hours,SS,Rej", REJECTS), "a table of lots"),
        (table("Lot,Hours,Passed,Failed", [(lot, time, 77 - bad, bad) for lot, time, _, bad in REJECTS]), "a table of"),
        (table("Zq,Hours,Count", EXPOSURE), "exposure"),
        (table("Fleet hours,Removals", sorted(row[1:] for row in EXPOSURE)), "exposure"),
        ("Sample,0 h,500 h,1000 h|a,100,106.4,112.9|b,100,105.2,|c,100,105.7,111.5", "degradation"),
        ("Sample,Initial,Wk 1,Wk 2,Wk 4|a,20,21,22,24|b,20,22,23,26", "degradation"),
        ("DUT,250h,500h,1000h|a,Pass,Pass,Fail|b,Pass,Pass,Pass|c,Pass,Fail,Fail", "read-outs"),
    ],
    ids=itertools.count(),
)
def test_the_message_says_what_the_file_looks_like(text, kind):
    assert f"he file looks like {kind}" in outcome(text).text


@pytest.mark.parametrize(
    "text",
    [
        table("Zq,Hours,Status", sorted(((*row, "F") for row in LOG), key=lambda row: row[1])),
        table("Lot,Hours,Status", [(*row, "F") for row in LOG]),
        table(
            "Hours,Status,Zq",
            [(10 * row, "F", ["leak", "crack"][row % 2]) if row < 9 else (90, "S", "") for row in range(1, 20)],
        ),
        table("Zq,Hours,Status", [(880_100 + 7 * row % 13, 50 + 3 * row % 11, "F") for row in range(9)]),
        table("Hours,Median rank,ln t", [(100 * row, row / 10, round(np.log(100 * row), 2)) for row in range(1, 9)]),
    ],
    ids=["sorted by time", "sorted within lots", "causes", "identifiers", "a worksheet"],
)
def test_harmless_columns_raise_nothing(text):
    assert not outcome(text).text


def test_a_label_that_only_goes_with_a_known_group_raises_nothing():
    rows = [(f"c{level}", "AB"[level], 100 * 5**level + 7 * row % 30, "F") for level in (0, 1) for row in range(12)]
    assert outcome(table("Chamber,Zq,Hours,Status", rows)).codes == ("unused-column",)
    assert silently(table("Chamber,Zq,Hours,Status", rows), columns={"group": "Zq"})


def test_a_failure_at_a_readout_lies_between_two():
    rows = [*READOUTS[:7], ("Cy", 200, "Fail"), ("Cy", 300, "Fail"), ("Dee", 100, "Fail"), *READOUTS[12:]]
    assert silently(table("Zq,Hours,Result", rows), repeats="first") == "0-100 100-200 300Sx3"


def test_a_failure_between_readouts_keeps_its_time():
    rows = [*READOUTS[:13], ("Eli", 170, "Fail")]
    assert silently(table("Zq,Hours,Result", rows), repeats="first") == "170F 300Sx4"


@pytest.mark.parametrize(
    ("text", "histories"),
    [
        ("id,time,End time|a,1,9|a,4,9|a,6,9|b,2,8|b,7,8", "0-9:1,4,6 0-8:2,7"),
        ("ID,Hours|1,5|2,9|3,20|4,44", "0-44:5,9,20,44"),
        ("Report,Hours,Problem|F-01,5,a leak|F-02,9,a crack|F-03,20,noise|F-04,44,wear", "0-44:5,9,20,44"),
        ("System,Start,End,Failure 1,Failure 2|a,2,9,3,5|b,0,8,4,", "2-9:3,5 0-8:4"),
        ("System,Hours|a,3,5,9|b,4|c,1,2", "0-9:3,5,9 0-4:4 0-2:1,2"),
    ],
)
def test_other_forms_of_a_repair_log(text, histories):
    assert silently(text, repeats="repair") == histories


def test_a_second_end_shows_a_second_system():
    found = outcome("Hours,Event|3,repair|5,repair|8,end|9,end", repeats="repair")
    assert (found.lives, "lives.csv:5: the file looks like the repair log of several" in found.text) == (None, True)


@pytest.mark.parametrize(
    ("text", "lives"),
    [
        ("Hours,Codes|5.5,P1;70|6.5,P2;80", "5.5F 6.5F"),
        ("5.5,F,P1;70|6.5,S,P2;80", "5.5F 6.5S"),
        ("Hours,Status,Note|5,F,a\t70|6,S,b\t80", "5F 6S"),
        ("Hours  Status  Note|5      F       leak, seal|6      S       dry, clean", "5F 6S"),
        ("Pump test, rig 4|5,5;F|6,5;S", "5.5F 6.5S"),
        ("Time, h;Status|5,5;F|6,5;S", "5.5F 6.5S"),
    ],
)
def test_the_separator_is_the_one_that_gives_a_table(text, lives):
    assert silently(text) == lives


@pytest.mark.parametrize(
    ("text", "lives"), [("900\t1 500|2 250\t700", "700F 900F 1500F 2250F"), ("90 15\t7|8", "7F 8F 15F 90F")]
)
def test_a_space_in_a_list_is_judged_by_the_other_values(text, lives):
    assert silently(text, layout="list") == lives


@pytest.mark.parametrize(
    "header",
    [
        "Number in State,State F or S,Time to F or S",
        "Number in Group,State F/S,Time to State",
        "Freq,Censor,Time",
        "Frequencies,Censoring,Time Failed",
    ],
)
def test_the_headers_of_other_programs(header):
    assert silently(f"{header}|2,F,5|9,S,6") == "5Fx2 6Sx9"


def test_a_table_below_prose_and_a_header_of_two_lines():
    text = "Trial of 9 May|Code 1 = failed, 2 = did not fail|MILES TO    CODE|FAILURE|--------|"
    text += "|".join(f"{miles}00       {1 + miles // 9}" for miles in (4, 5, 6, 7, 9, 9))
    assert silently(text, *outcome(text).choices[0][:1], failed=[1]) == "400F 500F 600F 700F 900Sx2"


def test_julian_dates_are_not_ages():
    assert "Julian dates" in outcome("time|2460310.5|2460371.5").text


def test_the_word_interval_shows_that_a_lower_bound_is_no_entry():
    assert silently("Lower,Upper,Event|2,3,Interval|4,,Censored") == "2-3 4S"


def named_once(rows):
    return [(name * (index == 0 or name != rows[index - 1][0]), *rest) for index, (name, *rest) in enumerate(rows)]


ONE_FAILS = [*READOUTS[:7], ("Cy", 200, "Fail"), *READOUTS[9:], *((f"x{name}", *rest) for name, *rest in READOUTS)]


@pytest.mark.parametrize(
    "text",
    [
        table("Zq,Hours,Result", named_once(ONE_FAILS)),
        table("Hours,Result", [row[1:] for row in ONE_FAILS]),
        table("Board,Unit,Hours,Result", [("AB"["x" in name], name[-2:], *rest) for name, *rest in ONE_FAILS]),
    ],
    ids=["a name in its first row alone", "no names", "names in two columns"],
)
def test_readouts_need_no_column_of_names(text):
    assert silently(text, outcome(text).choices[0][0]) == "100-200 300Sx9"


def test_a_log_may_name_a_system_in_its_first_row_alone():
    text = table("Serial,Hours", named_once(LOG))
    assert silently(text, outcome(text).choices[0][0]) == silently(table("Serial,Hours", LOG), repeats="repair")


def test_a_log_that_is_sorted_by_fault():
    rows = [
        (name, 900 * step + 7 * fault + index, f"fault {fault}")
        for fault in range(4)
        for index, name in enumerate("abc")
        for step in (1, 2, 3)
    ]
    assert outcome(table("Zq,Hours,Work", rows)).choices[0][0] == "columns: {serial: 'Zq'}\nrepeats: repair"


@pytest.mark.parametrize(("last", "life"), [(310, "205-310"), (230, "230F")])
def test_a_failure_at_an_irregular_readout_ends_a_full_step(last, life):
    rows = "a,98,ok|a,203,ok|a,301,ok|b,104,ok|b,199,ok|b,307,ok|c,101,ok|c,205,ok"
    assert silently(f"Unit,Hours,Result|{rows}|c,{last},fail", repeats="first").startswith(life)


def test_the_least_of_a_units_gaps_is_not_its_first():
    text = "Pump,Hours|a,90|a,20|a,60|b,50|b,70|b,10"
    assert silently(text, outcome(text, repeats="first").choices[0][0], repeats="first") == "50F 90F"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Unit,Last OK,First NOK|a,800,1200|b,1600,2000", "columns: {start: 'Last OK', end: 3}"),
        ("Hours,Etat,Notes|5,panne,ok|6,marche,photo|7,panne,|8,marche,vu|9,panne,a", "columns: {status: 'Etat'}"),
        (table("Zq,Hours,Befund", [(row % 3 + 1, 9 + row, ["aus", "an"][row % 2]) for row in range(9)]), "Befund"),
        (table("Failure no,Hours", [(row, 7 * row**2) for row in range(1, 9)]), "ignore: ['Failure no']"),
        (table("Machine,Cycles", [(f"M{row % 2}", 7 * row % 11 + 1) for row in range(10)]), "repeats: separate"),
        (table("Zq,Hours", [(f"{85 + row % 2 * 40} °C", 9 + row) for row in range(6)]), "arrhenius, unit: C"),
        (table("Hours,Tested,Failed", [(time, 77, 1) for time in (9, 5, 5, 9, 9, 7)]), "cumulative: false"),
    ],
    ids=itertools.count(),
)
def test_the_likeliest_advice_comes_first(text, advice):
    assert advice in outcome(text).choices[0][0]


def test_lots_with_names_of_their_own_are_not_the_same_units():
    assert silently("Lot,Hours,Tested,Failed|a,168,77,0|b,500,77,1") == "0-500 168Sx77 500Sx76"


@pytest.mark.parametrize(("header", "is_doubted"), [("Minutes", True), ("Minutes to failure", False), ("Days", False)])
def test_short_spells_on_scattered_dates_may_be_downtimes(header, is_doubted):
    text = table(f"Date,{header}", [(f"2025-{month:02}-11", 20 + 7 * month % 9) for month in range(1, 13)])
    assert ("a log of stoppages" in outcome(text).text) == is_doubted


def test_a_condition_in_percent_is_a_stress():
    text = table("Hours,Humidity percent", [(100 + row, 40 + 40 * (row > 3)) for row in range(8)])
    assert outcome(text).codes == ("unused-column",)


def test_a_range_is_pointed_to_intervals():
    assert "'0-400' is a range. Give the limits" in outcome("Hours,Qty|0-400,2|400-800,5").text


def test_a_job_is_not_read_as_data():
    with pytest.raises(InputError, match="this is a job file, not a data file"):
        read_data(ROOT / "configs/suspended-test.yaml")


def test_stoppages_between_a_spreadsheets_day_numbers():
    text = table("Zq,Zr", [(45_000 + 30 * row, 45_000.25 + 30 * row) for row in range(8)])
    assert "a log of the stoppages" in outcome(text).text


def test_a_turned_chart_that_holds_no_data_is_refused():
    assert outcome(",May,June|Shipped,40,50|1,2,3,Hours").lives is None


def test_a_time_below_both_bounds_may_be_the_entry():
    text = "L,U,T|20,30,5|40,inf,12|30,50,9|60,70,21"
    assert silently(text, outcome(text).choices[0][0]) == "20-30@5 30-50@9 40S@12 60-70@21"


def test_batch_numbers_beside_dates_are_doubted_as_lives():
    text = table("Zq,Zr", [(f"2025-{month:02}-11", month % 3 + 1) for month in range(1, 13)])
    assert "may be labels" in outcome(text).text
