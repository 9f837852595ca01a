"""Asset registers with their work orders, and logs of stoppages."""

import json
import re
import sqlite3
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reportgen
from reportgen.batch.changes import changes_between
from reportgen.cli.starter import starter_job_for_a_register
from reportgen.dossier.verify import verify
from tests.helpers import ROOT, analysed, codes, page_of, results_of
from tests.readers.helpers import outcome

ASSETS = (
    "Asset ID,Installed,Status,Retired on|A,2025-01-01,Active,|B,2025-01-11,Retired,2025-02-10|C,2025-03-02,Active,"
)
ORDERS = "Work order,Asset ID,Date|W1,A,2025-01-11|W2,B,2025-01-31|W3,A,2025-02-20|W4,a,2025-03-22"
DATA = ROOT / "configs/data"
PLANT = {
    "assets": {"file": str(DATA / "assets.csv")},
    "work_orders": {"file": str(DATA / "work-orders.csv"), "where": {"Work type": "Corrective"}},
    "repeats": "repair",
    "as_of": "2026-06-30",
    "records_began": "2021-01-01",
    "spares": {"lead_time": 90},
}


@pytest.fixture
def register(write, tmp_path):
    def register(assets=ASSETS, orders=ORDERS, of_assets=None, of_orders=None, **keys):
        tables = {
            "assets": {"file": write("assets.csv", assets.replace("|", "\n")).name, **(of_assets or {})},
            "work_orders": {"file": write("orders.csv", orders.replace("|", "\n")).name, **(of_orders or {})},
        }
        return analysed(tmp_path, **{"repeats": "repair", "as_of": "2025-04-01"} | tables | keys)

    return register


def left_out(found, table="claims"):
    return {entry["kind"]: entry["rows"] for entry in found["fleet"][table]["left_out"]}


def test_two_tables_give_the_results_of_a_log_with_end_rows(register, write, tmp_path):
    ahead = {"forecast": {"horizons": [30]}, "spares": {"lead_time": 30}, "unit": "days"}
    found = register(**ahead)
    log = "System,Days,Event|A,10,repair|A,50,repair|A,80,repair|A,90,end|B,20,repair|B,30,retired|C,30,end"
    by_hand = analysed(tmp_path, write("log.csv", log.replace("|", "\n")), repeats="repair", **ahead)
    assert [found[key] for key in ("repairs", "forecast", "spares")] == [
        by_hand[key] for key in ("repairs", "forecast", "spares")
    ]
    assert (found["forecast"][0]["running_units"], codes(found)) == (2, set())


def test_the_other_names_change_nothing(register, tmp_path):
    found = register()
    tables = {"shipments": {"file": "assets.csv"}, "claims": {"file": "orders.csv"}}
    assert analysed(tmp_path, repeats="repair", as_of="2025-04-01", **tables) == found


def test_each_faulty_work_order_is_counted_and_reported(register, tmp_path):
    faults = "|W5,Z,2025-02-01|W6,C,2025-02-01|W7,A,2025-01-02|W8,B,2025-03-01|W9,A,|W10,A,2025-05-01|W1,A,2025-01-11"
    found = register(orders=ORDERS + faults, records_began="2025-01-05", requirements=[{"mtbf": 1}])
    kinds = (
        "no-shipment",
        "before-shipment",
        "before-records",
        "after-retirement",
        "no-date",
        "after-as-of",
        "duplicate",
    )
    assert (left_out(found), found["repairs"]["events"]) == (dict.fromkeys(kinds, 1), 4)
    assert (found["requirements"][0]["verdict"], found["requirements"][0]["doubts"]) == (
        "not-shown",
        ["unmatched-rows"],
    )
    page = page_of(tmp_path / "job.yaml")
    assert "1 work order for an unknown asset (order W5, Z, dated 2025-02-01)" in page
    assert "Left out: rows dated before the asset’s installation" in page


def test_faulty_assets_are_counted(register):
    found = register(ASSETS + "|,2025-01-01,Active,|D,,Active,|A,2025-02-01,Active,|E,2025-06-01,Active,")
    assert left_out(found, "shipments") == dict.fromkeys(("no-name", "no-date", "duplicate", "after-as-of"), 1)


def test_several_work_orders_on_one_day_each_count(register):
    found = register(orders=ORDERS + "|W5,A,2025-02-20|W6,A,2025-02-20", forecast={"horizons": [30]})
    assert (found["repairs"]["events"], left_out(found), bool(found["forecast"])) == (6, {}, True)


def test_headers_that_run_together_and_leading_zeros(register):
    assets = "ASSETNUM,INSTALLDATE,DECOMDATE|0007,2025-01-01,|0008,2025-01-01,2025-03-01"
    found = register(assets, "WONUM,ASSETNUM,ITEMNUM,REPORTDATE|1,7,X,2025-02-01|2,8,X,2025-02-02")["repairs"]
    assert (found["events"], found["retired"]) == (2, 1)


def with_column(header, *values):
    return "|".join(f"{row},{value}" for row, value in zip(ORDERS.split("|"), [header, *values], strict=True))


@pytest.mark.parametrize(
    ("orders", "offer"),
    [
        (with_column("Type", "CM", "PM", "CM", "EM"), "where: {'Type': ['CM', 'EM']}"),
        (with_column("WORKTYPE", "CM", "XYZ", "CM", "INSP"), "where: {'WORKTYPE': ['CM']}"),
        (with_column("Order Type", "PM01", "PM02", "PM01", "PM01"), "where: {'Order Type': [VALUE]}"),
        (with_column("State", "COMP", "CAN", "COMP", "COMP"), "where: {'State': ['COMP']}"),
        (with_column("Qty", 2, 2, 1, 2), "columns: {quantity: 'Qty'}"),
    ],
)
def test_a_column_that_changes_what_counts_is_asked_about(register, orders, offer):
    with pytest.raises(reportgen.InputError, match=re.escape(offer) + ".*under `work_orders`"):
        register(orders=orders, spares={"lead_time": 30})


def test_the_stock_allows_for_the_parts_in_each_repair(register):
    one = register(spares={"lead_time": 60})
    two = register(
        ASSETS, with_column("Qty", 2, 2, 2, 2), {}, {"columns": {"quantity": "Qty"}}, spares={"lead_time": 60}
    )
    assert two["repairs"] == one["repairs"]
    assert (two["spares"]["expected"], two["spares"]["stock"]) == approx(
        (2 * one["spares"]["expected"], 2 * one["spares"]["stock"]), rel=0.11
    )


@pytest.mark.parametrize(("status", "retired"), [("Inactive", 0), ("Scrapped", 1)])
def test_a_status_without_a_date_is_doubted(register, status, retired):
    found = register(f"Asset,Installed,Status|A,2025-01-01,Active|B,2025-01-01,{status}|C,2025-01-01,Active")
    assert (found["repairs"]["retired"], "maybe-retired" in codes(found)) == (retired, True)


def test_an_empty_column_is_not_the_date_of_failure(register):
    assert register(orders=with_column("Downtime", "", "", "", ""))["repairs"]["events"] == 4


def test_tables_that_share_no_name_are_refused(register):
    with pytest.raises(reportgen.InputError, match="compare 'X' with 'A'"):
        register(orders="Asset,Date|X,2025-02-01")


def test_a_renewal_analysis_of_two_tables_ends_at_retirement(register):
    found = register(repeats="renewal", assumed_shape=1, forecast={"horizons": [30]})
    assert found["constant_rate"]["exposure"] == approx(90 + 30 + 30, rel=0.03)
    assert found["forecast"][0]["running_units"] == 2


def test_one_machines_wear_is_not_hidden_by_the_others_growth(write, tmp_path):
    def results(shape_of_the_first):
        shares = (np.arange(20) + 0.5) / 20
        shapes = [shape_of_the_first, *[0.8] * 5]
        rows = [f"M{at},{age:.1f},repair" for at, shape in enumerate(shapes) for age in 1000 * shares ** (1 / shape)]
        write("log.csv", "\n".join(["System,Hours,Event", *rows, *(f"M{at},1000,end" for at in range(6))]))
        return results_of(
            write("job.yaml", "forecast: {horizons: [100]}\ndatasets: [{file: log.csv, repeats: repair}]")
        )

    steady, worn = results(0.8), results(3)
    repairs = worn["datasets"][0]["repairs"]
    first, *others = repairs["trends"]
    assert (repairs["trend"]["verdict"], first["system"], first["verdict"]) == ("none-shown", "M0", "worsening")
    assert first["statistic"] == approx((3 / 4 - 1 / 2) * np.sqrt(12 * 20), rel=0.01)
    assert first["p_value"] == approx(6 * 2 * stats.norm.sf(first["statistic"]))
    assert {trend["verdict"] for trend in others} == {"none-shown"}
    truth = 20 * (1.1**3 - 1) + 100 * (1.1**0.8 - 1)
    assert worn["datasets"][0]["forecast"][0]["failures"]["value"] == approx(truth, rel=0.04)
    assert repairs["mtbf"]["value"] == approx(6 * 1000 / (20 * 3 + 100 * 0.8), rel=0.04)
    assert "Even so, system M0 is deteriorating" in page_of(tmp_path / "job.yaml")
    assert "The repair rate is now rising for M0." in [change.text for change in changes_between(steady, worn)]


def test_an_export_that_begins_late_is_doubted(tmp_path):
    found = analysed(tmp_path, **PLANT | {"records_began": None})
    assert [each["code"] for each in found["warnings"] if "`records_began: 2021-01-01`" in each["message"]] == [
        "records-begin"
    ]


def test_a_query_and_a_data_frame_give_the_results_of_the_files(tmp_path):
    frames = {key: pd.read_csv(PLANT[key]["file"]) for key in ("assets", "work_orders")}
    database = sqlite3.connect(tmp_path / "plant.sqlite")
    for key, frame in frames.items():
        frame.to_sql(key, database, index=False)
    database.close()
    where = {"assets": {}, "work_orders": {"where": PLANT["work_orders"]["where"]}}
    queries = {key: {"database": "plant.sqlite", "query": f"SELECT * FROM {key}", **where[key]} for key in frames}
    from_files = analysed(tmp_path, **PLANT)["spares"]
    in_python = reportgen.analyse({"datasets": [PLANT | {key: {"data": frames[key], **where[key]} for key in frames}]})
    assert analysed(tmp_path, **PLANT | queries)["spares"] == approx(from_files)
    assert in_python.datasets[0].spares.stock == from_files["stock"]


def test_each_part_gets_its_own_report(register, tmp_path):
    register(orders=with_column("Part", "Seal", "Seal", "Valve", "Seal"))
    job = json.loads((tmp_path / "job.yaml").read_text()) | {"for_each": "Part"}
    (tmp_path / "job.yaml").write_text(json.dumps(job))
    paths = reportgen.build(tmp_path / "job.yaml", tmp_path / "parts", ["json"])
    repairs = [json.loads(path.read_text())["datasets"][0]["repairs"] for path in sorted(paths) if "job-" in path.name]
    assert [(each["systems"], each["events"]) for each in repairs] == [(3, 3), (3, 1)]


@pytest.mark.slow
@pytest.mark.parametrize("attach", ["all", "used-columns"])
def test_a_dossier_of_a_register_and_a_growth_test_verifies(write, tmp_path, attach):
    growth = {"file": str(DATA / "growth-test.csv"), "growth": True, "requirements": [{"mtbf": 150}]}
    stoppages = {"file": str(STOPPAGES), "repeats": "repair"}
    datasets = [PLANT | {"requirements": [{"mtbf": 100}]}, growth, stoppages]
    job = write("job.yaml", json.dumps({"template": "dossier", "attach": attach, "datasets": datasets}))
    pdf, _ = reportgen.build(job, tmp_path)
    assert (verify(pdf).differences, verify(pdf).notes) == ([], [])


@pytest.mark.parametrize("attach", ["all", "used-columns"])
def test_a_dossier_of_a_register_with_no_work_orders_verifies(write, tmp_path, attach):
    write("assets.csv", ASSETS.replace("|", "\n"))
    write("orders.csv", "Work order,Asset ID,Date,Cost,Remarks\n")
    tables = {"assets": {"file": "assets.csv"}, "work_orders": {"file": "orders.csv", "may_be_empty": True}}
    dataset = {**tables, "repeats": "repair", "as_of": "2025-06-30"}
    job = write("job.yaml", json.dumps({"template": "dossier", "attach": attach, "datasets": [dataset]}))
    pdf, _ = reportgen.build(job, tmp_path)
    assert verify(pdf).differences == []


def test_init_puts_each_question_under_its_table(write, tmp_path):
    text, (question,) = starter_job_for_a_register(
        DATA / "assets.csv", DATA / "work-orders.csv", tmp_path, {"as_of": "2026-06-30"}
    )
    assert "'Preventive'" in question.cause
    answered = text.replace("# where:", "where:").replace("# records_began: YYYY-MM-DD", "records_began: 2021-01-01")
    found = results_of(write("job.yaml", answered.replace("# spares:", "spares:")))["datasets"][0]
    assert (found["repairs"]["worst"][0]["system"], found["spares"]["stock"]) == ("P-107", 27)


STOPPAGES = Path(__file__).parent.parent / "readers/faults/stoppage-log-downtime/data.csv"


@pytest.mark.parametrize("columns", [{}, {"installed": "Parada", "removed": "Retorno"}])
def test_a_log_of_stoppages_is_offered_its_analysis(columns):
    asked = outcome(STOPPAGES.read_bytes(), columns=columns)
    ((choice,),) = asked.choices
    histories = outcome(STOPPAGES.read_bytes(), choice, columns=columns).loaded.histories
    assert (histories.systems, histories.exposure / histories.events) == (3, approx(37, rel=0.05))


@pytest.mark.parametrize(
    "text",
    [
        "Machine,Stopped,Restarted|a,2025-01-02 08:00,2025-01-02 10:00|b,2025-01-04 08:00,2025-01-04 09:00"
        "|a,2025-01-07 08:00,2025-01-07 14:00",
        "Machine,Stopped,Restarted|a,45659.25,45659.333333333|b,45661.5,45661.541666667|a,45664.25,45664.5",
        "Machine,Date,Downtime (min)|a,2025-01-02,120|b,2025-01-04,60|a,2025-01-07,360",
        "Machine,Date,Downtime|a,2025-01-02,2:00|b,2025-01-04,1:00|a,2025-01-07,6:00",
    ],
)
def test_the_time_to_repair_by_hand(write, tmp_path, text):
    period = {"records_began": "2025-01-01", "as_of": "2025-01-11"}
    found = analysed(tmp_path, write("log.csv", text.replace("|", "\n")), repeats="repair", **period)["repairs"]
    downtime = found["downtime"]
    assert (found["average_mtbf"], downtime["mttr_hours"]["value"], downtime["median_hours"]) == approx((20 / 3, 3, 2))
    assert downtime["availability"] == approx(1 - 9 / (2 * 240))
    assert [system["downtime_hours"] for system in found["worst"]] == approx([8, 1])


def test_durations_beside_dates_are_not_taken_for_times_between_failures():
    rows = [
        f"2025-{month:02}-{day},L{day % 2},{30 + 17 * (day * month % 5)}" for month in range(1, 9) for day in (11, 22)
    ]
    text = "|".join(["Date,Machine,Duration (min)", *rows])
    assert outcome(text, repeats="repair").choices[0][0] == "columns: {downtime: 'Duration (min)'}"
    assert outcome(text, repeats="repair", cumulative=False).codes == ("unused-column",)


def test_work_orders_alone_are_recognised():
    assert outcome(ORDERS).choices[0] == ("repeats: repair",)


FOLLOWED_UP = "Order,Notification,Asset ID,Date,Downtime (h),Cost|" + "|".join(
    f"{day}{order},9{day}{order},A,2025-02-{day} {time},{hours},10"
    for day in range(10, 28, 2)
    for order, time, hours in [(1, "08:00", 0), (2, "09:30", 4), (2, "09:30", 4)]
)


def test_follow_up_orders_raise_a_doubt_and_can_count_as_one_repair(register):
    priced = {"orders": FOLLOWED_UP, "of_orders": {"columns": {"cost": "Cost"}}, "as_of": "2025-12-31"}
    each, joined = register(**priced), register(**priced, one_repair_a_day=True)
    assert ["same-day-orders" in codes(found) for found in (each, joined)] == [True, False]
    assert left_out(joined) == {"duplicate": 9, "same-repair": 9}
    for found, repairs in (each, 18), (joined, 9):
        (worst,) = found["repairs"]["worst"]
        assert (worst["repairs"], worst["cost"], found["repairs"]["downtime"]["mttr_hours"]["value"]) == (
            repairs,
            180,
            4,
        )


@pytest.mark.parametrize("repeats", ["repair", None])
def test_one_repair_a_day_is_refused_where_it_would_do_nothing(write, tmp_path, repeats):
    log = write("log.csv", "System,Hours,Event\na,2,repair\na,6,repair\na,7,end\n")
    with pytest.raises(reportgen.InputError, match="one_repair_a_day"):
        analysed(tmp_path, log, repeats=repeats, one_repair_a_day=True)


def test_an_old_export_gets_no_advice_on_the_stock_and_no_trend(write):
    job = write("job.yaml", json.dumps({"datasets": [PLANT | {"as_of": "2027-09-30"}]}))
    page = page_of(job)
    assert "The trend, MTBF and stock cannot be relied on" in page
    assert ("in stock or on order" in page, "showing reliability growth" in page) == (False, False)


def test_a_padded_number_is_shown_without_its_zeros_and_with_its_description(register, tmp_path):
    assets = "Equipment,Description|" + "|".join(f"{1000 + each:018},Pump {each}" for each in range(4))
    found = register(assets, "Equipment,Date|1000,2025-01-11|1000,2025-02-11|1002,2025-03-01")
    assert [worst["system"] for worst in found["repairs"]["worst"]] == ["1000", "1002"]
    assert "1000 (Pump 0) has 2 and 1002 (Pump 2) has 1" in page_of(tmp_path / "job.yaml")


def test_a_dossier_of_used_columns_allows_a_selected_value_that_another_selection_removes(write, tmp_path):
    write("assets.csv", ASSETS.replace("|", "\n"))
    write("orders.csv", "Asset ID,Date,Kind,Crew,Remarks\nA,2025-01-11,CM,North,Private\nA,2025-02-11,PM,South,Note\n")
    orders = {"file": "orders.csv", "where": {"Kind": "CM", "Crew": ["North", "South"]}}
    dataset = {"assets": {"file": "assets.csv"}, "work_orders": orders, "repeats": "repair", "as_of": "2025-06-30"}
    job = write("job.yaml", json.dumps({"template": "dossier", "attach": "used-columns", "datasets": [dataset]}))
    assert verify(reportgen.build(job, tmp_path)[0]).status == 0
