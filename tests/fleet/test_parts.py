"""One job, and a report for each part."""

import os
import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.parts.names import file_names
from scripts.simulated_fleet import write_csv
from tests.dossier.test_verify import attachments
from tests.fleet.tables import AS_OF, TWO_PARTS, stored, write_job
from tests.forked import run_forked
from tests.helpers import ROOT, analysed, run

pytestmark = pytest.mark.slow


def built(*options):
    done = run("build", "fleet.yaml", "--format", "json", *options)
    return done.returncode, sorted(re.findall(r"fleet-(.*)\.json", done.stdout))


@given(st.sets(st.text(min_size=1) | st.sampled_from(["a", "A", "a/b", "a_b", "a b", "../a", "a.", "é", "x" * 300])))
def test_values_become_safe_and_distinct_names(values):
    names = file_names(values)
    assert len({name.lower() for name in names.values()}) == len(values)
    assert all(re.fullmatch(r"[\w.-]{1,60}", name, re.ASCII) and ".." not in name for name in names.values())


def test_only_the_part_that_changed_is_built_and_a_bad_one_stops_no_other(here):
    tables = TWO_PARTS.tables(AS_OF)
    write_csv(here, tables)
    write_job(here, for_each="Part")
    assert (built(), built()) == ((0, ["A", "B"]), (0, []))
    assert [(own["value"], own["files"]) for own in stored("fleet.parts")["parts"]] == [
        ("A", ["fleet-A.json"]),
        ("B", ["fleet-B.json"]),
    ]
    tables["shipments"].insert(1, ["B", "2026-06-01", 9])
    write_csv(here, tables)
    assert built() == (0, ["B"])
    write_job(here, for_each="Part", acknowledged={"A": {"2025-01": "Known"}})
    assert built() == (0, ["A"])

    good = stored("fleet-B")
    tables["shipments"][1:1] = [["B", "2026-06-01", "some"], ["A", "2026-06-01", 9]]
    write_csv(here, tables)
    assert (built(), stored("fleet-B")) == ((1, ["A"]), good)
    assert "shipments.csv:2: " in stored("fleet.parts")["parts"][1]["error"]
    checked = run("check", "fleet.yaml")
    assert (checked.returncode, "shipments.csv:2: " in checked.stderr) == (1, True)


def test_any_table_of_lives_can_be_cut_into_parts(here, write):
    write("lives.csv", "Model,Hours,Status\n../x,5,F\nP 1,7,F\n../x,9,F\nP 1,20,S\n../x,11,S\n")
    write("fleet.yaml", "for_each: Model\ndatasets: [{file: lives.csv}]")
    assert built()[0] == 0
    parts = {own["value"]: stored(own["name"])["datasets"][0] for own in stored("fleet.parts")["parts"]}
    assert (parts["P 1"]["units"], parts["../x"]["units"]) == (2, 3)
    assert parts["../x"]["fit"] == analysed(here, failures=[5, 9], suspensions=[11])["fit"]


def test_claims_find_their_part_by_serial_number(here):
    tables = TWO_PARTS.tables(AS_OF, serial=True)
    write_csv(here, tables | {"claims": [row[1:] for row in tables["claims"]]})
    write_job(here, for_each="Part", requirements=[{"reliability": 0.9, "at": 12}])
    assert built("--gate")[0] == 3
    assert [(stored(name)["verdict"], stored(name)["datasets"][0]["failures"]) for name in ("fleet-A", "fleet-B")] == [
        ("met", len(tables["claims"]) - 1),
        ("not-shown", 0),
    ]


def test_a_parts_dossier_holds_its_own_rows_and_verifies_alone(here):
    write_csv(here, TWO_PARTS.tables(AS_OF))
    write_job(here, for_each="Part", template="dossier", forecast={"horizons": [3]})
    assert run_forked("build", "fleet.yaml").returncode == 0
    for name in "shipments.csv", "claims.csv", "fleet.yaml":
        (here / name).unlink()
    for part, other in "AB", "BA":
        tables = [content for name, content in attachments(f"build/fleet-{part}.pdf").items() if name.endswith(".csv")]
        assert (len(tables), any(f"\n{other},".encode() in content for content in tables)) == (2, False)
        assert run_forked("verify", f"build/fleet-{part}.pdf").returncode == 0


def test_the_make_rule_in_the_docs(here, write):
    write("Makefile", (ROOT / "docs/make.md").read_text("utf-8").split("```make\n")[2].split("```")[0].encode())
    write("lives.csv", "Model,Hours,Status\nA,5,S\nB,7,S\n")
    write("fleet.yaml", "for_each: Model\ntemplate: brief\ndatasets: [{file: lives.csv}]")
    environment = os.environ | {"PATH": f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}", "MAKEFLAGS": ""}  # noqa: PTH120

    def made():
        done = subprocess.run(["make"], env=environment, capture_output=True, text=True, check=True)
        return "reportgen build" in done.stdout, re.findall(r"fleet-(.*)\.pdf", done.stdout)

    assert (made()[0], made()) == (True, (False, []))
    write("lives.csv", "Model,Hours,Status\nA,5,S\nB,8,S\n")
    assert (made(), made()) == ((True, ["B"]), (False, []))
    (here / "build/fleet-A.pdf").unlink()
    assert made() == (True, ["A"])
