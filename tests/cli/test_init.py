import json
import re

import jsonschema
import pytest
import yaml

from reportgen import InputError
from reportgen.cli.starter import starter_job
from reportgen.inputs.files import Files
from reportgen.job.load import load_job
from reportgen.job.schema import job_schema
from reportgen.studies.kinds import read_dataset
from tests.forked import run_forked
from tests.helpers import ROOT, codes, results_of
from tests.references import FORMS, answers_for, names_in


@pytest.mark.parametrize("name", names_in(FORMS))
def test_a_starter_job_builds_or_marks_its_choices(tmp_path, name):
    expected = answers_for(name, FORMS)
    text, question = starter_job(expected["path"], tmp_path, {})
    job = tmp_path / "job.yaml"
    job.write_text(text, "utf-8")
    assert bool(question) == bool(expected["settings"]) == ("CHOOSE" in text)
    if question:
        with pytest.raises(InputError):
            results_of(job)
        job.write_text(re.sub("(is true:\n +)# ", r"\1", text), "utf-8")
    found = results_of(job)["datasets"][0]
    assert (found["units"], found["failures"]) == (expected["units"], expected["failures"])


@pytest.mark.parametrize("failing", [set(), {"Leak"}, {"Leak", "Seized"}, {"Leak", "Pulled", "Seized"}], ids=len)
def test_each_unknown_status_is_placed_separately(write, tmp_path, failing):
    data = write("lives.csv", "Hours,Outcome\n1,Leak\n2,leak \n3,Pulled\n4,Seized\n5,Run-out\n")
    text, (question,) = starter_job(data, tmp_path, {})
    assert "'Leak', 'Pulled' and 'Seized' are not recognised. Decide for each status separately" in str(question)
    assert text.count("CHOOSE") == 3
    for word in "Leak", "Pulled", "Seized":
        choice = f"{'failed' if word in failing else 'suspended'}: ['{word}']"
        text = text.replace(f"# {choice}", choice)
    lives = read_dataset(load_job(write("job.yaml", text), Files()), 0, Files()).lives
    assert (lives.units, lives.failures) == (5, len(failing) + ("Leak" in failing))


def test_the_choices_of_columns_are_explained(write, tmp_path):
    text, _ = starter_job(write("lives.csv", "Good (h),Found (h)\n1,4\n2,6\n"), tmp_path, {})
    assert "end: 'Found (h)'}  # Each unit failed between these two ages." in text
    assert "time: 'Found (h)'}  # Each unit was observed only from" in text
    assert "{time: 'Good (h)'}  # This column alone" in text


@pytest.mark.parametrize(("header", "unit"), [("Life (kcycles)", "kcycles"), ("km", "km"), ("Life", "hours")])
def test_the_suggested_unit_is_that_of_the_header(write, tmp_path, header, unit):
    text, _ = starter_job(write("lives.csv", f"{header},Status\n5,Leak\n6,S\n"), tmp_path, {})
    assert f"\n# unit: {unit}\n" in text


def test_the_optional_settings_make_a_dossier(write, tmp_path):
    text, _ = starter_job(write("lives.csv", "Hours,Status\n5,F\n6,S\n"), tmp_path, {})
    job = load_job(write("job.yaml", re.sub(r"(?m)^( *)# (?=[a-z_]+:|  -)", r"\1", text)), Files())
    assert (job.is_dossier, len(job.requirements), len(job.notes), job.datasets[0].stopped) == (True, 2, 2, "at-time")


@pytest.mark.parametrize(
    ("table", "settings"),
    [
        ("Lot,Tested,Failed,Hours\nA,77,0,1000\nB,77,1,1000\n", {"layout": "trials"}),
        ("System,Hours,Status\nA,50,F\nA,90,F\nA,200,F\nA,300,S\n", {"repeats": "repair"}),
        ("Hours,Status\n50,F\n90,F\n200,F\n300,S\n", {"acceleration_factor": 10}),
        (
            "Unit,Hours,Wear\n" + "".join(f"U{unit},{t},{t * unit}\n" for unit in (4, 5, 6) for t in (10, 20, 30)),
            {"degradation": {"measurement": "Wear", "limit": 200}},
        ),
    ],
    ids=["trials", "repairs", "accelerated", "degradation"],
)
def test_every_suggested_setting_applies_to_the_kind_of_study(write, tmp_path, table, settings):
    text, questions = starter_job(write("data.csv", table), tmp_path, settings)
    assert not questions
    assert ("growth: true" in text) == ("repeats" in settings)
    (found,) = results_of(write("job.yaml", re.sub(r"(?m)^( *)# (?=[a-z_]+:|  -)", r"\1", text)))["datasets"]
    assert found["requirements"]
    assert "setting-unused" not in codes(found)


def test_init_then_check_and_no_overwriting(write, tmp_path):
    write("my lives: #1.csv", "Hours [h],It's: {state}\n5,F\n9,S\n")
    assert run_forked("init", "my lives: #1.csv", cwd=tmp_path).stdout == "my lives: #1.yaml\n"
    in_brief, in_full = (run_forked("check", path, cwd=tmp_path).stdout for path in (".", "my lives: #1.yaml"))
    assert in_brief.endswith("2 units, 1 failure, 1 suspension (in hours)\n")
    assert in_full.startswith(in_brief + "  How the data were read: ")
    assert run_forked("init", "my lives: #1.csv", cwd=tmp_path).returncode == 1
    write("my lives: #1.csv", "Hours [h],It's: {state}\n-5,F\n")
    assert run_forked("check", ".", cwd=tmp_path).returncode == 1
    assert not (tmp_path / "build").exists()


@pytest.mark.slow
def test_the_published_schema_is_current_and_takes_the_examples():
    assert (ROOT / "docs/job.schema.json").read_text("utf-8") == job_schema()
    schema = json.loads(job_schema())
    for job in (ROOT / "configs").glob("[a-z]*.yaml"):
        jsonschema.validate(json.loads(json.dumps(yaml.safe_load(job.read_text("utf-8")), default=str)), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"datasets": [{"fil": "a.csv"}]}, schema)
