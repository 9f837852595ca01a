"""An unknown name gets a suggestion only when that is close, and never a long list."""

import pytest

from reportgen import InputError
from reportgen.job.spelling import close_spelling
from tests.helpers import results_of
from tests.readers.books import book

KEYS = ["mission_times", "warranty", "warranty_times", "organisation", "part", "rry", "rrx", "Sheet1", "title", "unit"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("mision_times", "mission_times"),
        ("Mission Time", "mission_times"),
        ("mission", "mission_times"),
        ("organization", "organisation"),
        ("waranty", "warranty"),
        ("prat", "part"),
        ("rrz", None),
        ("Sheet3", None),
        ("limit", None),
        ("failure_times", None),
        ("?", None),
    ],
)
def test_only_a_close_spelling_is_suggested(typed, meant):
    assert close_spelling(typed, KEYS) == meant


@pytest.mark.parametrize(
    ("setting", "fix"),
    [
        ("colour: red", "Remove it, or look up the right key in the manual's reference for job files"),
        ("product: {colour: red}", "Use 'name', 'part' or 'revision'"),
        ("model: weibul", "Write 'weibull' if that is what you meant"),
        ("method: least", "Use 'mle', 'rry' or 'rrx'"),
        ("template: dosier", "Write 'dossier' if that is what you meant, or correct the path"),
        ("template: poster", "Use 'sheet', 'brief' or 'dossier', or correct the path"),
    ],
)
def test_unknown_keys_values_and_templates(write, setting, fix):
    with pytest.raises(InputError) as caught:
        results_of(write("job.yaml", f"datasets: [{{failures: [1, 2]}}]\n{setting}"))
    (problem,) = caught.value.problems
    assert problem.line == 2
    assert problem.fix.startswith(fix)


@pytest.mark.parametrize(
    ("setting", "fix"),
    [
        ("columns: {time: Huors}", "Write 'Hours' if that is what you meant"),
        ("columns: {time: Age}", "Use one of the 41 columns, such as 'C0', 'C1', 'C2', 'C3' or 'C4'"),
        ("time: Hours", "If it names a column, write it as `columns: {time: ...}`"),
    ],
)
def test_unknown_columns_of_a_wide_table(write, setting, fix):
    write("wide.csv", "".join(f"C{number}," for number in range(40)) + "Hours\n" + ("x," * 40 + "5\n") * 3)
    with pytest.raises(InputError) as caught:
        results_of(write("job.yaml", f"datasets: [{{file: wide.csv, {setting}}}]"))
    assert [problem.fix for problem in caught.value.problems] == [fix]


@pytest.mark.parametrize(
    ("sheet", "fix"), [("Pmups", "Write 'Pumps' if that is what you meant"), ("Fans", "Use 'Pumps' or 'Valves'")]
)
def test_unknown_sheets(write, sheet, fix):
    write("book.xlsx", book("xlsx", {name: [["Hours"], [5], [9]] for name in ("Pumps", "Valves")}))
    with pytest.raises(InputError) as caught:
        results_of(write("job.yaml", f"datasets: [{{file: book.xlsx, sheet: {sheet}}}]"))
    assert [problem.fix for problem in caught.value.problems] == [fix]
