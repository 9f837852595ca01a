"""The kinds of study, and the table of doubts, as a new kind would meet them."""

import json
from dataclasses import dataclass, replace

import pytest

from reportgen.doubts.rule import Blocks, Rule
from reportgen.doubts.table import DOUBTS
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.load import load_job
from reportgen.report.report import Report
from reportgen.report.results import results_as_data
from reportgen.stats.codes import Doubt
from reportgen.studies.kinds import kind_of
from reportgen.studies.life.study import LifeStudy
from tests.helpers import page_of, weibull_sample

LIVES = weibull_sample(3, 12, shape=3, scale=1000).start.tolist()
TABLES = {"shipments": {"file": "s.csv"}, "claims": {"file": "c.csv"}, "as_of": "2026-01-01"}


@pytest.mark.parametrize(
    ("keys", "kind"),
    [
        ({"file": "a.csv"}, "LifeStudy"),
        ({"file": "a.csv", "repeats": "renewal"}, "LifeStudy"),
        ({"file": "a.csv", "repeats": "repair"}, "RepairStudy"),
        ({"file": "a.csv", "returns_only": True}, "ReturnsStudy"),
        ({"file": "a.csv", "acceleration_factor": 3}, "AcceleratedStudy"),
        ({"weibull": {"shape": 2, "scale": 9}}, "GivenStudy"),
        (TABLES, "FleetStudy"),
    ],
)
def test_the_keys_choose_the_study(keys, kind):
    assert kind_of(Dataset.model_validate(keys)).__name__ == kind


@dataclass(frozen=True, kw_only=True)
class Doubting(LifeStudy):
    def analyse(self, spec, questions, doubts):
        return super().analyse(spec, questions, [*doubts, Doubt.of("new-doubt", message="Take care.")])


@dataclass(frozen=True, kw_only=True)
class Forgetful(LifeStudy):
    def analyse(self, spec, questions, doubts):
        return super().analyse(spec, replace(questions, requirements=()), doubts)


def report_by(kind, write, **keys):
    """Twelve lives, which meet the requirement by the Weibull, and are too few to meet it without a model."""
    dataset = {"failures": LIVES, "requirements": [{"reliability": 0.9, "at": 200, "confidence": 0.9}], **keys}
    job = load_job(write("job.yaml", json.dumps({"datasets": [dataset]})), Files())
    return Report.of(job, [kind.read(job, 0, Files(), None)])


@pytest.mark.parametrize(
    ("rule", "keys", "verdict"),
    [
        (Rule(), {}, "met"),
        (Rule(blocks=Blocks.MET), {}, "not-shown"),
        (Rule(blocks=Blocks.MET), {"accept_model": "Known"}, "not-shown"),
        (Rule(blocks=Blocks.THE_MODEL, answered_by=("relation",), because="so"), {}, "not-shown"),
        (Rule(blocks=Blocks.THE_MODEL, answered_by=("relation",), because="so"), {"accept_model": "Known"}, "met"),
        (Rule(blocks=Blocks.THE_MODEL, because="so"), {"accept_model": "Known"}, "not-shown"),
    ],
)
def test_a_row_in_the_table_is_all_that_a_doubt_needs_to_block_a_verdict(write, monkeypatch, rule, keys, verdict):
    monkeypatch.setitem(DOUBTS, "new-doubt", rule)
    (dataset,) = results_as_data(report_by(Doubting, write, **keys))["datasets"]
    (requirement,) = dataset["requirements"]
    assert (requirement["verdict"], requirement["doubts"]) == (verdict, [] if verdict == "met" else ["new-doubt"])
    assert {"code": "new-doubt", "message": "Take care."} in dataset["warnings"]


def test_a_study_cannot_drop_a_requirement(write):
    with pytest.raises(AssertionError, match="every requirement"):
        report_by(Forgetful, write)


def test_each_group_of_an_accelerated_test_gets_its_own_levels_and_figures(write):
    rows = [
        f"{life * stretch * 12 / volts:.2f},{volts},{design}"
        for seed, (design, stretch, volts) in enumerate([("A", 1, 12), ("A", 1, 24), ("B", 6, 12), ("B", 6, 24)])
        for life in weibull_sample(seed, 8, shape=3).start
    ]
    write("test.csv", "\n".join(["Hours,Volts,Design", *rows]))
    stress = {"column": "Volts", "relation": "power", "use": 6, "coefficient": 1}
    dataset = {"file": "test.csv", "columns": {"group": "Design"}, "stresses": [stress]}
    page = page_of(write("job.yaml", json.dumps({"datasets": [dataset]})))
    assert page.count("lists this group’s stress levels") == page.count("probability plot of each stress level") == 2
