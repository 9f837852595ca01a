"""What a file says outside its rows, which `for_each` must heed as `where` does."""

from pathlib import Path

import pytest

from reportgen import InputError
from reportgen.dossier import JOB
from reportgen.dossier.attachments import gather
from reportgen.inputs.files import FilesInMemory
from reportgen.job.load import load_job
from reportgen.pipeline import read_inputs
from reportgen.prepare import prepare
from reportgen.readers.sources import xlsx
from tests.helpers import analysed
from tests.readers.books import book
from tests.readers.helpers import studies

TIMES = [410, 980, 1500, 730, 2210, 1890, 350, 2640, 1220, 3100]
ROWS = [["Part", "Hours"], *map(list, zip("AB" * 5, TIMES, strict=True))]
TEXT = "|".join(f"{part},{time}" for part, time in ROWS)
BOTH = ["Failures", "Survivors"]


def marked(status):
    return [[*ROWS[0], "Status"], *([*row, status] for row in ROWS[1:])]


def seen(study):
    lives = study.sample.lives
    return lives.failures, lives.suspensions, study.unit, [doubt.code for doubt in study.source.reading.doubts]


def of_part_a(content, **settings):
    """What is read of part A, which must be the same with `for_each` as with `where`."""
    files, dataset = {"lives": content}, {"file": "lives", **settings}
    part = studies(files, for_each="Part", datasets=dataset)[0]
    (picked,) = studies(files, datasets=dataset | {"where": {"Part": "A"}})
    assert seen(part) == seen(picked)
    return seen(part)


def test_sheets_named_failures_and_survivors_need_no_status_and_bring_no_doubt():
    files = {"lives": book("xlsx", dict.fromkeys(BOTH, ROWS))}
    (study,) = studies(files, datasets={"file": "lives", "sheet": BOTH, "ignore": "Part"})
    assert seen(study) == (10, 10, "hours", [])


@pytest.mark.parametrize("survivors", [ROWS, [*ROWS, ["B", "12x"], ["B", 500]]])
def test_survivors_that_only_a_sheet_name_marks_are_not_cut_into_parts(survivors):
    files = {"lives": book("xlsx", {"Failures": ROWS, "Survivors": survivors})}
    with pytest.raises(InputError, match=r"lives:1: only the name of the sheet 'Survivors'.*a status column"):
        studies(files, for_each="Part", datasets={"file": "lives", "sheet": BOTH})


def test_sheets_whose_rows_have_a_status_are_cut_into_parts():
    content = book("xlsx", {"Failures": marked("F"), "Survivors": marked("S")})
    assert of_part_a(content, sheet=BOTH) == (5, 5, "hours", [])
    with_a_plus = [ROWS[0], *([part, f"{time}+"] for part, time in ROWS[1:])]
    assert of_part_a(book("xlsx", {"Failures": ROWS, "Survivors": with_a_plus}), sheet=BOTH) == (5, 5, "hours", [])


def test_every_part_doubts_an_unread_sheet_of_survivors():
    content = book("xlsx", dict.fromkeys(BOTH, ROWS))
    assert of_part_a(content, sheet="Failures") == (5, 0, "hours", ["unread-sheet"])
    assert of_part_a(content, sheet="Failures", as_read="unread-sheet") == (5, 0, "hours", [])
    datasets = [{"file": "lives", "sheet": sheet} for sheet in BOTH]
    assert seen(studies({"lives": content}, for_each="Part", datasets=datasets)[0])[3] == []
    complete = book("xlsx", {"Data": marked("F") + marked("S")[1:], "Survivors": ROWS})
    assert of_part_a(complete, sheet="Data") == (5, 5, "hours", [])


def test_every_part_doubts_a_sheet_of_returns_alone():
    assert of_part_a(book("xlsx", {"Warranty returns": ROWS}))[3] == ["returns-only"]


def test_every_part_takes_the_unit_in_a_title():
    text = f"Lives in thousands of hours|{TEXT}"
    assert of_part_a(text) == (5, 0, "thousand hours", [])
    assert of_part_a(text, unit="hours") == (5, 0, "hours", ["unit-multiplier"])


def test_every_part_doubts_a_note_of_more_units():
    assert of_part_a(f"{TEXT}||Another 40 units were still running at 6000")[3] == ["unread-numbers"]


def test_a_part_is_rebuilt_when_a_note_changes_but_not_when_it_moves():
    def fingerprint(text):
        contents = {"job.yaml": "for_each: Part|datasets: {file: lives}", "lives": text}
        files = FilesInMemory({Path(name): each.replace("|", "\n").encode() for name, each in contents.items()})
        return prepare(load_job(Path("job.yaml"), files), files).each[0].fingerprint()

    note = "||Another 40 units were still running"
    assert fingerprint(TEXT) != fingerprint(TEXT + note) == fingerprint(f"{TEXT}|B,77{note}")


def test_only_empty_claims_are_told_of_may_be_empty():
    with pytest.raises(InputError, match=r"the table has no rows\. Check the export or the query\.$"):
        studies({"lives": "Part,Hours"}, for_each="Part", datasets={"file": "lives"})
    files = {"a": "Part,Serial,Ship date|A,S1,2024-01-01", "b": "Part,Serial,Failure date"}
    fleet = {"shipments": {"file": "a"}, "claims": {"file": "b"}, "as_of": "2025-01-01"}
    for keys in {}, {"for_each": "Part"}:
        with pytest.raises(InputError, match="may_be_empty"):
            studies(files, datasets=fleet, **keys)


def test_data_sets_share_an_open_workbook(monkeypatch):
    opened = []
    open_xlsx = xlsx.open_xlsx
    monkeypatch.setattr(xlsx, "open_xlsx", lambda content, file: opened.append(file) or open_xlsx(content, file))
    files = {"one": book("xlsx", {"X": ROWS, "Y": ROWS[:5]}), "two": book("xlsx", {"X": ROWS[:7]})}
    datasets = [{"file": file, "sheet": sheet} for file, sheet in (("one", "X"), ("one", "Y"), ("two", "X"))]
    assert [seen(study)[0] for study in studies(files, datasets=datasets)] == [10, 4, 6]
    assert opened == ["one", "two"]


@pytest.mark.parametrize(
    "keys", ["for_each: Part|datasets: {file: lives}", "datasets: {file: lives, where: {Part: A}}"]
)
def test_a_dossier_keeps_the_unit_of_a_title_that_it_does_not_attach(keys):
    contents = {"job.yaml": keys, "lives": f"Lives in thousands of hours|{TEXT}"}
    files = FilesInMemory({Path(name): each.replace("|", "\n").encode() for name, each in contents.items()})
    part = prepare(load_job(Path("job.yaml"), files), files).each[0]
    attached = gather(part.job, read_inputs(part.job, files, part.extracts), files, part.extracts).files
    assert b"unit: thousand hours" in attached[JOB]


def test_a_nevada_chart_warns_of_the_columns_that_the_job_names(tmp_path):
    chart = tmp_path / "chart.csv"
    chart.write_text("Plant,Month,Shipped,2025-02,2025-03\nE,2025-01,1000,3,2\nW,2025-02,1000,,5\n")
    found = analysed(tmp_path, chart, layout="nevada", columns={"group": "Plant"})
    (warning,) = (warning for warning in found["warnings"] if warning["code"] == "setting-unused")
    assert "group" in warning["message"]
