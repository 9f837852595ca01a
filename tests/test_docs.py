"""The docs' examples work, and the docs name all that users can write or read."""

import re

import pytest

import reportgen
from reportgen.job.model import Dataset, Job
from reportgen.readers.reading import READING_DOUBTS
from reportgen.wording.doubts import WARNINGS
from tests.helpers import ROOT, results_of

DOCS = {path.stem: path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md")}


@pytest.mark.parametrize(("kind", "text"), re.findall(r"```(csv|text)\n(.*?)```", DOCS["data"], re.DOTALL))
def test_each_layout_reads(write, kind, text):
    data = reportgen.read_data(
        write("lives.csv", text), **({"layout": "list"} if kind == "text" else {"as_of": "today"})
    )
    assert data.failures > 0
    assert data.suspensions > 0


def test_every_job_key_and_warning_code_is_documented():
    everything = "".join(DOCS.values())
    assert [key for key in {*Job.model_fields, *Dataset.model_fields} if f"`{key}" not in everything] == []
    assert [code for code in WARNINGS if f"`{code}`" not in DOCS["results"]] == []
    readers = "".join(path.read_text("utf-8") for path in (ROOT / "reportgen/readers").rglob("*.py"))
    assert set(re.findall(r'doubts(?:\.append\(| \+= \[)\(\s*"([\w-]+)"', readers)) == set(READING_DOUBTS)


def test_every_key_of_a_data_sets_results_is_documented(write):
    results = results_of(write("job.yaml", "datasets: [{failures: [1, 2]}]"))
    assert [
        key for key in {*results, *results["datasets"][0]} if not re.search(rf"`{key}(\[\])?`", DOCS["results"])
    ] == []
