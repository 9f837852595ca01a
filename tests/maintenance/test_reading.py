"""Downtimes, kinds of work, costs and end rows, wherever they stand in a file."""

import datetime

import pytest
from pytest import approx

from reportgen import InputError
from reportgen.compat.reading import reading_uncorrected
from reportgen.job.dataset import Dataset
from reportgen.readers.extract import extracts
from reportgen.readers.table.body import Body
from tests.readers.books import book
from tests.readers.helpers import histories_in_short, studies

DAYS = [datetime.date(2024, 1, 1) + datetime.timedelta(days) for days in (3, 40, 71, 150, 166, 230)]
ASSETS = "Asset,Installed|M0,2023-12-01|M1,2023-12-01"
REGISTER = {"assets": {"file": "assets"}, "repeats": "repair", "as_of": "2024-09-01"}


def log(content, **settings):
    (study,) = studies({"log": content}, datasets={"file": "log", "repeats": "repair", **settings})
    return study


def codes(study):
    return [doubt.code for doubt in study.source.reading.doubts]


def dated(header, cells, days=DAYS):
    rows = ([f"M{row % 2}", day, cell] for row, (day, cell) in enumerate(zip(days, cells, strict=False)))
    return [["Asset", "Failure date", header], *rows]


def as_text(rows):
    return "|".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    ("header", "cells", "hours"),
    [
        ("Downtime", ["30 min", "45 min", "90 min"], [0.5, 0.75, 1.5]),
        ("Downtime", ["30 min", "2 h", "1 day", "2:30", "0"], [0.5, 2, 24, 2.5, 0]),
        ("Downtime", ["3", "2 h", "1.5"], [3, 2, 1.5]),
        ("Downtime (min)", ["30", "2 h", "0:01:30"], [0.5, 2, 0.025]),
        ("Downtime (hh:mm)", ["0:30", "2:00", "1:15"], [0.5, 2, 1.25]),
    ],
)
def test_a_downtime_is_in_its_own_unit_which_is_not_that_of_the_ages(header, cells, hours):
    study = log(as_text(dated(header, cells)), columns={"downtime": header})
    assert study.histories.outages.hours == approx(hours)
    assert study.unit == "days"


def test_a_workbooks_duration_is_not_in_the_unit_of_its_header():
    content = book("xlsx", dated("Downtime (min)", [datetime.timedelta(minutes=90)] * 4))
    assert log(content).histories.outages.hours == approx([1.5] * 4)


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Downtime", ["30 min", "2", "45 min"], "log:3: .*'2' has no unit"),
        ("Downtime", ["30 km", "2 h", "4 h"], "log:2: .*'30 km' is not a length of time"),
        ("Downtime (min)", ["2:30", "4", "5"], "log:2: .*'2:30' may be hours and minutes"),
        ("Downtime (mm:ss)", ["2:30", "4:10", "5:00"], "log:2: .*'2:30' may be hours and minutes"),
    ],
)
def test_a_downtime_whose_unit_is_not_clear_is_refused(header, cells, cause):
    with pytest.raises(InputError, match=cause):
        log(as_text(dated(header, cells)), columns={"downtime": header})


def test_planned_work_is_found_on_any_sheet():
    sheets = {"Y1": dated("Work type", ["CM"] * 3), "Y2": dated("Work type", ["PM", "PM", "CM"], DAYS[3:])}
    content, names = book("xlsx", sheets), list(sheets)
    with pytest.raises(InputError, match="holds 'PM', so some rows may not be failures"):
        log(content, sheet=names)
    assert log(content, sheet=names, where={"Work type": "CM"}).histories.events == 4
    files, orders = {"assets": ASSETS, "orders": content}, {"file": "orders", "sheet": names}
    with pytest.raises(InputError, match="holds 'PM', so some rows may not be failures"):
        studies(files, datasets=REGISTER | {"work_orders": orders})
    (fleet,) = studies(files, datasets={"assets": {"file": "assets"}, "claims": orders, "as_of": "2024-09-01"})
    assert "unused-column" in codes(fleet)


def test_the_end_rows_of_a_dated_log_are_found_on_any_sheet_and_far_down():
    sheets = {"Y1": dated("Event", ["repair"] * 4), "Y2": dated("Event", ["end"] * 2, DAYS[4:])}
    assert log(book("xlsx", sheets), sheet=list(sheets)).histories.events == 4
    days = [DAYS[0] + datetime.timedelta(day) for day in range(402)]
    assert log(as_text(dated("Event", ["repair"] * 400 + ["end"] * 2, days))).histories.events == 400


def test_more_columns_of_text_take_no_more_passes_over_the_rows(monkeypatch):
    passes = []
    columns = Body.columns
    monkeypatch.setattr(Body, "columns", lambda *arguments: passes.append(1) or columns(*arguments))

    def passes_with(extra):
        passes.clear()
        header, *rows = dated("Colour", ["red", "blue"] * 3)
        log(as_text([header + [f"Tint {letter}" for letter in extra], *(row + row[2:] * len(extra) for row in rows)]))
        return len(passes)

    assert passes_with("") == passes_with("ABCDEF")


@pytest.mark.parametrize("keys", [{}, {"for_each": "Site"}])
def test_a_register_refuses_costs_in_another_currency(keys):
    def costs(second):
        orders = f"Site,Asset,Failure date,Cost,Currency|N,M0,2024-02-01,100,USD|N,M1,2024-03-01,150,{second}"
        dataset = REGISTER | {"work_orders": {"file": "orders", "columns": {"cost": "Cost"}}}
        (study,) = studies({"assets": ASSETS, "orders": orders}, currency="USD", datasets=dataset, **keys)
        return study.histories.costs.tolist()

    assert costs("USD") == [100, 150]
    with pytest.raises(InputError, match=r"orders:3: .*'JPY' is not in 'USD'"):
        costs("JPY")


@pytest.mark.parametrize("keys", [{}, {"for_each": "Site"}])
def test_the_faults_that_are_not_listed_are_counted(keys):
    orders = "Site,Asset,Failure date,Downtime" + ("|N,M0,2024-02-01,1,beyond" if keys else "|N,M0,2024-02-01,x") * 500
    orders = orders.replace("|", "|N,M0,2024-02-01,1" * 400 + "|", 1)
    with pytest.raises(InputError) as raised:
        studies({"assets": ASSETS, "orders": orders}, datasets=REGISTER | {"work_orders": {"file": "orders"}}, **keys)
    assert (len(raised.value.problems), raised.value.more) == (20, 480)


BY_SITE = (
    "Site,System,Failure 1,Failure 2,Failure 3,End|North,1,100,300,,900|North,2,200,,,800|South,3,150,400,700,1000"
)


@pytest.mark.parametrize("layout", [{}, {"layout": "row-per-system"}])
@pytest.mark.parametrize("settings", [{"columns": {"serial": "System"}}, {"ignore": "Site"}])
def test_the_job_says_which_column_names_the_rows_of_systems(layout, settings):
    histories = log(BY_SITE, **layout, **settings).histories
    assert list(histories.names) == ["1", "2", "3"]
    assert histories_in_short(histories) == "0-900:100,300 0-800:200 0-1000:150,400,700"


def test_the_numbers_of_systems_are_not_read_as_ages_and_no_role_is_dropped():
    with pytest.raises(InputError, match=r"'System'\) would be read as ages.*columns: \{serial: 'System'\}"):
        log(BY_SITE, layout="row-per-system")
    with pytest.raises(InputError, match="has no `group` column"):
        log(BY_SITE, layout="row-per-system", columns={"serial": "System", "group": "Site"})
    with pytest.raises(InputError, match=r"'Built'\) holds numbers, but it stands before the names"):
        log(
            "Built,System,A,B,End|2019,P,100,300,900|2021,Q,200,,800",
            layout="row-per-system",
            columns={"serial": "System"},
        )
    text = "System,Reached,A,B|P,900,100,300|Q,800,200,"
    assert histories_in_short(log(text, layout="row-per-system", columns={"end": "Reached"}).histories) == (
        "0-900:100,300 0-800:200"
    )


@pytest.mark.parametrize("settings", [{}, {"columns": {"status": "Event"}}])
def test_the_end_row_of_a_growth_test_is_no_failure(settings):
    text = "Hours,Event,Count|100,failure,3|230,failure,2|400,failure,2|710,failure,1|1000,end,1"
    histories = log(text, growth=True, **settings).histories
    assert histories_in_short(histories) == "0-1000:100x3,230x2,400x2,710"


def test_a_note_of_the_end_beside_a_count_brings_a_question():
    text = "Hours,Count,Notes|100,3,|200,4,|300,2,|400,2,end of test"
    with pytest.raises(InputError, match=r"log:5: .*marks the end of the test.*ignore: \['Notes'\]"):
        log(text, growth=True)
    assert log(text, growth=True, ignore="Notes").histories.events == 11


def test_an_end_row_with_no_count_and_a_phase_called_c_leave_the_counts_by_period():
    text = "Hours,Phase,Event,Count|250,A,failure,3|500,B,failure,2|750,C,failure,2|1000,C,end,0"
    assert log(text, growth=True).histories.since.tolist() == [0, 250, 500]


@pytest.mark.parametrize(
    "header", ["Cumulative failures", "Failures to date", "Accumulated failures", "Total failures"]
)
def test_running_totals_of_a_growth_test_are_taken_apart(header):
    study = log(f"Thousand hours,{header}|1,5|2,8|3,10|4,11", growth=True)
    assert (study.histories.count.tolist(), study.unit) == ([5, 3, 2, 1], "thousand hours")


def test_a_running_total_that_falls_is_refused():
    with pytest.raises(InputError, match=r"log:4: .*the running total decreases to '7'"):
        log("Hours,Cumulative failures|100,5|200,8|300,7|400,11", growth=True)


def test_where_does_not_lose_an_end_row_that_is_marked_as_censored():
    text = "Serial,Hours,Status,Mode,Shift|A,100,F,Seal,A|A,300,F,{},C|A,500,censored,{},B"
    settings = {"where": {"Mode": "Seal"}, "ignore": "Shift"}
    with pytest.raises(InputError, match="log:4: this row ends a system's observation period"):
        log(text.format("Seal", ""), **settings)
    with reading_uncorrected():
        assert histories_in_short(log(text.format("Seal", ""), **settings).histories) == "0-300:100,300"
    assert histories_in_short(log(text.format("", "Seal"), **settings).histories) == "0-500:100"


def test_the_day_numbers_of_a_dated_log_leave_the_1904_system_in_every_extract():
    rows = [["Site", "Asset", "Stopped", "Restored"], *(["N", "M", day, day + 0.5] for day in (44000, 44100, 44250))]
    content = book("xlsx", rows, from_1904=True)
    whole = log(content, as_of="2025-06-01")
    dataset = {"file": "log", "repeats": "repair", "as_of": "2025-06-01"}
    (part,) = studies({"log": content}, for_each="Site", datasets=dataset)
    assert histories_in_short(part.histories) == histories_in_short(whole.histories)
    assert part.histories.outages.hours == approx([12] * 3)
    (extract,) = extracts(content, "log", Dataset.model_validate(dataset), whole.source.reading)
    assert list(extract.rows[1][2:]) == ["45462", "45462.5"]
