"""What the digest says has changed between two results of a job."""

import pytest

import reportgen
from reportgen.batch.changes import changes_between
from reportgen.studies.monitor import Change
from tests.dossier.test_durability import changed
from tests.dossier.test_prediction_limits import fleet
from tests.helpers import START_LIVES

AGES = [40, 90, 200, 310, 480, 600, 790, 900]


def lives_in(unit, scale):
    dataset = {"name": "Pump", "failures": (START_LIVES * scale).tolist()}
    return reportgen.analyse({"unit": unit, "datasets": [dataset]}).to_dict()


def test_the_same_lives_in_another_unit_raise_no_alarm():
    assert changes_between(lives_in("hours", 24), lives_in("days", 1)) == [Change("job", "Unit: days (was hours).")]


def test_a_new_spelling_of_the_unit_hides_no_fall():
    (change,) = changes_between(lives_in("hours", 24), lives_in("h", 1))
    assert (change.kind, change.is_urgent) == ("b10", True)


@pytest.mark.parametrize(("keys", "event"), [({"repeats": "repair"}, "repair"), ({"growth": True}, "failure")])
def test_a_repair_log_has_repairs_and_a_growth_test_has_failures(keys, event):
    def results(ages):
        data = {"System": ["A"] * (len(ages) + 1), "Hours": [*ages, 1000], "Status": ["F"] * len(ages) + ["S"]}
        return reportgen.analyse({"unit": "hours", "datasets": [{"data": data, **keys}]}).to_dict()

    fewer, more = results(AGES[:-1]), results(AGES)
    assert [change.text for change in changes_between(fewer, more)] == [f"The data have 1 new {event}."]
    assert [change.text for change in changes_between(more, fewer)] == [
        f"The data have lost rows, and now have 1 {event} fewer than before.",
        f"The data have 1 {event} fewer than before.",
    ]


def test_a_group_of_a_fleet_has_claims():
    earlier = changed(fleet(), "datasets.0.groups.0.failures", lambda claims: claims - 2)
    (change,) = changes_between(earlier, fleet())
    assert change.text.endswith("A: The data have 2 new claims.")
