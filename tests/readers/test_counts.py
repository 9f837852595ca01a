"""The columns of tables that count failures."""

import pytest

from reportgen import InputError
from tests.readers.helpers import studies

EXPOSURE = {"exposure": "Hours", "failures": "Failures"}


def totals(text, **settings):
    """The failures, the units tested or else the exposure, and the codes of the doubts."""
    (study,) = studies({"lives.csv": text}, datasets={"file": "lives.csv", **settings})
    lots = study.counts.lots
    size = lots.time if lots.tested is None else lots.tested
    return lots.failures.sum(), size.sum(), [doubt.code for doubt in study.source.reading.doubts]


def test_a_serial_number_does_not_cap_the_failures_in_a_time_in_service():
    text = "Unit,Hours,Failures|A,10000,4|B,12000,5|C,9000,3|A,8000,2"
    assert totals(text, columns=EXPOSURE | {"serial": "Unit"}) == totals(text, columns=EXPOSURE) == (14, 39000, [])


def test_a_serial_number_names_the_lots_of_a_trial():
    settings = {"layout": "trials", "columns": {"serial": "Board"}}
    assert totals("Board,Tested,Failed|A,77,4|B,77,5", **settings) == (9, 154, [])
    assert totals("Supplier,Board,Tested,Failed|X,A,77,4|X,B,77,5", **settings) == (9, 154, [])
    with pytest.raises(InputError, match="the lot 'A' has several rows"):
        totals("Board,Tested,Failed|A,77,4|A,77,5", **settings)


def test_results_with_a_count_are_merged_only_if_each_is_one_unit():
    settings = {"layout": "trials", "columns": {"serial": "Board", "count": "Qty"}}
    assert totals("Board,Result,Qty|A,pass,74|A,fail,3|B,pass,77", **settings) == (3, 154, [])
    assert totals("Board,Result,Qty|A,fail,0|A,pass,1|A,fail,1|B,pass,1|,fail,5", **settings) == (6, 7, [])


@pytest.mark.parametrize("blank", ["", "n/a"])
def test_each_result_with_no_serial_number_is_a_unit_and_brings_a_doubt(blank):
    text = "Serial,Result|" + "".join(f"S{unit},pass|" for unit in range(30)) + f"{blank},fail|" * 3 + "s1,fail"
    assert totals(text, layout="trials") == (4, 33, ["missing-value"])


def test_results_that_may_count_survivors_are_not_read_as_failures():
    with pytest.raises(InputError, match=r"it is not clear that .*'Survived'"):
        totals("Lot,Survived|A,3/20|B,5/20", layout="trials")
    assert totals("Lot,Result|A,3/20|B,5/20", layout="trials") == (8, 40, [])


def test_one_column_cannot_be_both_the_exposure_and_the_failures():
    with pytest.raises(InputError, match="two meanings"):
        totals("Unit,Hours,Failures|A,100,4|B,120,5", columns={"exposure": "Hours", "failures": "Hours"})
