"""Faults of whole tables that make a product look better than it is. None may give a `met`."""

from collections import Counter

import numpy as np
import pytest

import reportgen
from reportgen.dossier.verify import verify
from reportgen.parts.strays import doubts_of_strays
from scripts.simulated_fleet import Fleet, Part, write_csv
from tests.fleet.tables import AS_OF, from_text, stored, write_job
from tests.helpers import codes, pdf_text

FLEET = Fleet([Part("A", monthly=200), Part("B", monthly=200)])
EASY = [{"reliability": 0.5, "at": 12}]
DAYS = [str(np.datetime64("2025-01-06") + np.timedelta64(week, "W")) for week in range(40)]
SIZES = np.random.default_rng(1).integers(20, 200, 2 * len(DAYS)).tolist()
VARIED, EVEN = list(zip(DAYS, SIZES, strict=False)), [(day, 50) for day in DAYS]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lots", "is_doubted"),
    [
        (VARIED * 2, True),
        (EVEN * 3, True),
        (VARIED + VARIED[-12:], True),
        (VARIED + VARIED[:1], False),
        (list(zip(DAYS * 2, SIZES, strict=True)), False),
        ([lot for at, lot in enumerate(EVEN) for _ in range(1 + at % 5)], False),
    ],
    ids=["twice", "of one size, thrice", "exports that overlap", "one like pair", "two a day", "pallets"],
)
def test_shipments_that_are_repeated_in_bulk(tmp_path, lots, is_doubted):
    shipments = " / ".join(["Ship date,Qty", *(f"{day},{size}" for day, size in lots)])
    found = from_text(tmp_path, shipments, "Ship date,Failure date / 2025-01-06,2025-03-01")
    assert (found["units"], "unmatched-rows" in codes(found)) == (sum(size for _, size in lots), is_doubted)


@pytest.mark.parametrize(("warranty", "is_doubted"), [(12, True), (365, False)])
def test_a_warranty_that_most_claims_are_past(tmp_path, warranty, is_doubted):
    claims = " / ".join(["Ship date,Failure date", *(f"2025-01-01,{day}" for day in DAYS[:9])])
    found = from_text(tmp_path, "Ship date,Qty / 2025-01-01,500", claims, warranty=warranty)
    assert ("unmatched-rows" in codes(found)) == is_doubted


def verdicts(here, renamed, every=3, **keys):
    tables = FLEET.tables(AS_OF)
    for row in tables["claims"][1::every]:
        row[0] = renamed(row[0])
    write_csv(here, tables)
    with pytest.warns(UserWarning, match="The reports leave out"):
        reportgen.build(write_job(here, for_each="Part", requirements=EASY, **keys), "build", ["json"])
    return stored("fleet-A")["verdict"], stored("fleet-B")["verdict"]


@pytest.mark.slow
def test_claims_in_no_part_reach_the_parts_that_they_could_belong_to(here):
    assert verdicts(here, lambda part: "") == ("not-shown", "not-shown")
    assert verdicts(here, lambda part: part.replace("A", "a rev. 2")) == ("not-shown", "met")
    assert verdicts(here, lambda part: "", every=200) == ("met", "met")
    assert verdicts(here, lambda part: "", dataset={"as_read": ["unmatched-rows"]}) == ("met", "met")


@pytest.mark.slow
def test_the_signer_is_told_and_the_dossier_verifies(here):
    tables = FLEET.tables(AS_OF)
    tables["shipments"] = [row for row in tables["shipments"] if row[0] != "B"]
    write_csv(here, tables)
    with pytest.warns(UserWarning, match="The reports leave out"):
        pdf, *_ = reportgen.build(write_job(here, for_each="Part", requirements=EASY, template="dossier"), "build")
    text = pdf_text(pdf)
    assert ("could belong to this part" in text, "Every row is used" in text, "'B'" in text) == (True, False, False)
    assert verify(pdf).differences == []


def test_one_misspelt_part_among_hundreds_is_found_by_its_name():
    claims = {f"P-{number:03}": 50 * (number != 7) for number in range(200)}
    doubts = doubts_of_strays(Counter({"p7": 50}), claims, dict.fromkeys(claims, 1 / 200))
    assert list(doubts) == ["P-007"]


def test_lives_that_name_no_part(here, write):
    write("lives.csv", "Model,Hours,Status\n" + "A,90,S\n" * 30 + ",5,F\n" * 9)
    job = write("fleet.yaml", f"for_each: Model\nrequirements: {EASY}\ndatasets: [{{file: lives.csv}}]")
    with pytest.warns(UserWarning, match="The reports leave out"):
        reportgen.build(job, "build", ["json"])
    assert stored("fleet-A")["datasets"][0]["requirements"][0]["doubts"] == ["unmatched-rows"]
