import datetime
import pickle

import pytest

from reportgen import InputError
from reportgen.inputs.files import Files
from reportgen.job.load import load_job

DATA = "datasets: [{failures: [16, 34, 53]}]\n"


@pytest.fixture
def load(write):
    return lambda text: load_job(write("job.yaml", text), Files())


def test_values_are_read_as_typed(load):
    job = load(DATA + "product: {part: 0123, revision: 1.10}\ntitle: no\nmission_times: [1e4, 1.5E+3]\nunit: 12:30")
    assert (job.product.part, job.product.revision, job.title, job.unit) == ("0123", "1.10", "no", "12:30")
    assert job.mission_times == [10_000, 1500]


@pytest.mark.parametrize("written", ["0.9", "90", "90%", "90 %"])
def test_confidence_in_any_spelling(load, written):
    assert load(f"{DATA}confidence: {written}").confidence == 0.9


def test_a_data_set_inherits_what_it_does_not_say(load):
    job = load("method: RRY\nmission_times: 5\ndatasets: [{failures: 1}, {failures: 2, mission_times: [7]}]")
    assert [(d.method, d.mission_times, d.name) for d in job.datasets] == [
        ("rry", [5], "Data set 1"),
        ("rry", [7], "Data set 2"),
    ]


def test_anchors_and_merges(load):
    job = load("datasets:\n- &a {name: A, failures: [1, 2], method: rry}\n- {<<: *a, name: B}")
    assert (job.datasets[1].name, job.datasets[1].method) == ("B", "rry")


def test_the_date_defaults_to_source_date_epoch(load, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert load(DATA).date == datetime.date(1970, 1, 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("mision_times: [1]", "Write 'mission_times'"),
        ("datasets: []", "repeated from line 1"),
        ("mission_times: [1,000, 2,500]", "'1,000' as separate numbers"),
        ("mission_times: [1,500]", "'1,500' as separate numbers"),
        ("mission_times: [1,5, 2,5]", "'1,5' as separate numbers"),
        ("mission_times: 1,500", "not a number"),
        ("mission_times: [-5]", "above zero"),
        ("mission_times: [.inf]", "not a number"),
        ("title: Pump #3", "'Pump #3'"),
        ("title: Pump: B", "not valid YAML"),
        ("title: [unclosed", "Close the bracket"),
        ("title: !!python/object:os.system x", "no meaning"),
        ("date: 2026-02-30", "not a date"),
        ("confidence: 100", "out of range"),
        ("method: least", "'mle'"),
        ("b_lives: [100]", "between 0 and 100"),
        ("file: a.csv", "Move it into a data set"),
        ("product: {prat: 1}", "Write 'part'"),
    ],
)
def test_an_error_has_its_line_cause_and_fix(load, text, words):
    with pytest.raises(InputError) as caught:
        load(DATA + text)
    assert "job.yaml:2: " in str(caught.value)
    assert words in str(caught.value)


@pytest.mark.parametrize("text", ["[100,500]", "[16,34,53,75,93,120]", "[100, 500] # two"])
def test_plain_lists_are_not_refused(load, text):
    assert len(load(f"{DATA}mission_times: {text}").mission_times) >= 2


def test_all_errors_come_together_and_survive_pickling(load):
    with pytest.raises(InputError) as caught:
        load("papr: a4\nconfidence: x\ndatasets:\n- name: A\n- failures: [1, -2]")
    assert [problem.line for problem in caught.value.problems] == [1, 2, 4, 5]
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


BOMB = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 10}]\n" for i in range(9)
)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (BOMB, "100,000 values"),
        ("a: " + "[" * 5000, "32 levels"),
        ("a: &a [*a]", "32 levels"),
        ("#" * 1_000_001, "1 MB"),
    ],
    ids=["aliases", "nesting", "cycle", "size"],
)
def test_limits_are_named(load, text, limit):
    with pytest.raises(InputError, match=limit):
        load(text)


@pytest.mark.parametrize(
    "title", ["Двигатель".encode("cp1251"), "水泵试验".encode("gbk"), "Pömp ".encode() + "é".encode("cp1252")]
)
def test_a_job_in_another_code_page_is_refused_and_not_garbled(load, title):
    with pytest.raises(InputError, match=r"job.yaml:2: .*Save it as UTF-8"):
        load(DATA.encode() + b"title: " + title)


def test_a_job_saved_by_western_windows_is_read(load):
    assert load((DATA + "title: Größe „Maß“ 90 °C").encode("cp1252")).title == "Größe „Maß“ 90 °C"
