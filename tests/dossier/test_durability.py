"""What `verify` forgives in an old dossier, and what it does not, even from one who can print new hashes."""

import copy
import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from typer.testing import CliRunner

from reportgen import InputError
from reportgen.cli import app
from reportgen.dossier import JOB, rereading
from reportgen.dossier.comparing import compare_results
from reportgen.dossier.opening import open_dossier
from reportgen.dossier.tolerance import SEARCHED_MODELS
from reportgen.dossier.verify import _read_as_then, verify
from reportgen.errors import refuse
from reportgen.inputs.files import Files, sha256
from reportgen.job.load import job_for_data, load_job
from reportgen.report.report import Report
from reportgen.report.results import results_as_data
from reportgen.results.revisions import REVISIONS, Revision, current_revision
from reportgen.stats.codes import Doubt
from reportgen.studies.kinds import read_dataset
from tests.dossier.test_verify import attachments, repacked
from tests.helpers import ROOT, SHARED, needs_shared, results_of
from tests.readers.test_forms import rows

CORPUS = ROOT / "tests/stored/cd287d7"
NEXT = current_revision() + 1
STOPPED, PICKED = CORPUS / "built/stopped.pdf", CORPUS / "built/picked.pdf"
RESULTS = {path.stem: open_dossier(path).results for path in (CORPUS / "built").glob("*.pdf")}


@cache
def today(name):
    """The results that today's methods give for one of those dossiers."""
    dossier = open_dossier(CORPUS / f"built/{name}.pdf")
    job = load_job(Path(JOB), rereading.as_files(dossier.attached))
    results = results_as_data(Report.of(job, _read_as_then(job, dossier, methods=1)[0]))
    for now, then in zip(results["datasets"], dossier.results["datasets"], strict=True):
        now["source"] = then["source"]
    return results


def changed(results, place, change):
    """A copy in which the value at a place such as `datasets.0.b10.lower` is passed through `change`."""
    owner = copied = copy.deepcopy(results)
    *way, last = (int(step) if step.isdigit() else step for step in place.split("."))
    for step in way:
        owner = owner[step]
    owner[last] = change(owner[last])
    return copied


def verified(path):
    done = CliRunner().invoke(app, ["verify", str(path)])
    return done.exit_code, done.output


@pytest.fixture
def revise(monkeypatch):
    """Stands for a later release, whose revision may move these keys."""

    def revise(*keys):
        monkeypatch.setattr("reportgen.results.revisions.REVISIONS", [*REVISIONS, Revision(NEXT, "a correction", keys)])

    return revise


@pytest.fixture
def forge(monkeypatch):
    """Stands for a dossier whose pages were printed again, with the hashes of what was changed."""

    def forge(path, **changes):
        monkeypatch.setattr("reportgen.dossier.verify.open_dossier", lambda _: replace(open_dossier(path), **changes))
        return verify(path)

    return forge


def test_results_record_their_revision(write, revise):
    job = write("job.yaml", "datasets: [{suspensions: [1]}]")
    assert results_of(job)["methods"] == current_revision()
    revise()
    assert results_of(job)["methods"] == NEXT


def test_a_corrected_method_is_listed_only_where_a_revision_owns_up_to_it(monkeypatch, revise, forge):
    results = today("picked")
    monkeypatch.setattr("reportgen.stats.bounds.choose._MOST_TO_CALIBRATE", 0)
    monkeypatch.setattr("reportgen.stats.bounds.choose._has_exact_bounds", lambda _: False)
    assert forge(PICKED, results=results).status == 1
    revise("b10")
    assert forge(PICKED, results=results).status == 1
    revise("*.lower", "*.upper", "*bounds", "requirements", "verdict", "distribution.regime")
    outcome = forge(PICKED, results=results)
    assert (outcome.status, list(outcome.explained)) == (0, [f"the methods changed in revision {NEXT} (a correction)"])


def test_an_old_dossier_says_what_was_revised():
    status, text = verified(STOPPED)
    assert (status, "in revision 2 (calibrated bounds" in text) == (0, True)
    assert "fit.bounds: stored 'likelihood', recomputed 'calibrated'" in text


def test_an_estimate_is_excused_only_where_the_model_itself_has_changed():
    stored = changed(RESULTS["picked"], "datasets.0.b10.value", lambda life: 2 * life)
    assert compare_results(stored, today("picked"), REVISIONS).status == 1
    stored = changed(stored, "datasets.0.model", lambda _: "modes")
    assert compare_results(stored, today("picked"), REVISIONS).status == 0


def test_a_revision_excuses_nothing_in_a_dossier_that_already_has_it(revise, forge):
    results = changed(today("picked"), "datasets.0.b10.lower", lambda life: 2 * life)
    revise("b10")
    assert forge(PICKED, results=results).status == 0
    assert forge(PICKED, results=results | {"methods": NEXT}).status == 1


def test_a_later_revisions_keys_are_neither_asked_of_a_dossier_nor_allowed_in_it():
    later, revisions = RESULTS["stopped"], [Revision(2, "", moves=(), adds=("longest_warranty",))]
    earlier = copy.deepcopy(later)
    del earlier["datasets"][0]["longest_warranty"]
    assert compare_results(earlier, later, revisions).status == 0
    assert compare_results(earlier, later, []).status == 1
    assert "this key did not exist" in compare_results(later, later, revisions).differences[0]


def test_a_new_warning(monkeypatch, revise):
    monkeypatch.setattr("reportgen.analysis.doubts.doubts_of_reach", lambda *_: [Doubt.of("groups-untested")])
    assert verify(PICKED).differences == [
        "results.datasets[0].warnings[groups-untested]: stored nothing, recomputed an entry"
    ]
    revise("warnings.groups-untested")
    assert verify(PICKED).status == 0


def test_a_met_that_no_longer_holds_is_status_3(monkeypatch, revise):
    monkeypatch.setattr(
        "reportgen.analysis.obstacles.Obstacles.against_any_bound", lambda *_: [Doubt.of("too-many-groups", most=30)]
    )
    assert verified(STOPPED)[0] == 1
    revise("warnings.too-many-groups")
    status, text = verified(STOPPED)
    assert (status, "intact" in text, ": verified" in text) == (3, True, False)
    assert "Rig: Reliability at 300 hours of at least 0.85 is now not demonstrated." in text


@pytest.mark.parametrize("methods", [0, NEXT, 99, -1, 1.0, "1", True, None, [1]])
def test_a_forged_revision_fails(forge, methods):
    (difference,) = forge(PICKED, results=RESULTS["picked"] | {"methods": methods}).differences
    assert difference.startswith("results.methods")


def test_a_revision_that_is_forged_downwards_breaks_the_hash(tmp_path, revise):
    revise("b10")
    files = attachments(PICKED)
    files["results.json"] = json.dumps(RESULTS["picked"] | {"methods": 1}).encode()
    (difference,) = verify(repacked(PICKED, files, tmp_path / "forged.pdf")).differences
    assert difference.startswith("results.json: its SHA-256")


def test_a_changed_life_fails_even_with_its_hash_put_right(forge):
    attached = open_dossier(PICKED).attached
    attached["merged.csv"] = attached["merged.csv"].replace(b"310.5", b"310.6")
    results = changed(RESULTS["picked"], "datasets.0.source.attached.sha256", lambda _: sha256(attached["merged.csv"]))
    assert "fit.shape.value" in "".join(forge(PICKED, attached=attached, results=results).differences)


def test_missing_glyphs_do_not_hide_a_changed_result(tmp_path):
    files = attachments(CORPUS / "built/glyph.pdf")
    files["results.json"] += b" "
    (difference,) = verify(repacked(CORPUS / "built/glyph.pdf", files, tmp_path / "forged.pdf")).differences
    assert "but the pages print" in difference


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "place", "forgiven", "refused"),
    [
        ("stopped", "0.fit.shape.value", 1 + 1e-7, 1 + 1e-5),
        ("stopped", "0.b10.lower", 1.01, 1.2),
        ("stopped", "0.fit.shape.upper", 1.01, 1.2),
        ("stopped", "0.mean_life.value", 1 + 1e-7, 1 + 1e-5),
        ("stopped", "0.missions.0.observed.lower", 1 + 1e-7, 1 + 1e-5),
        ("stopped", "0.models.0.parameters.shape.se", 1 + 1e-7, 1 + 1e-5),
        ("stopped", "0.assessment.p_value", 1.02, 0.5),
        ("stopped", "0.assessment.properties.1.checks.0.value", 1 + 1e-7, 1.001),
        ("stopped", "0.assessment.properties.1.checks.0.lower", 1.1, 3),
        ("stopped", "0.requirements.1.upper", 1.01, 1.2),
        ("stopped", "0.requirements.1.estimate", 1 + 1e-7, 1.001),
        ("stopped", "0.requirements.1.margin", 1, 1.01),
        ("stopped", "0.forecast.1.failures.upper", 1.05, 2),
        ("stopped", "0.forecast.1.failures.value", 1 + 1e-7, 1.001),
        ("stopped", "0.units", 1, 1 + 1e-7),
        ("models", "1.models.1.parameters.shape_1.se", 1.05, 1.5),
        ("models", "1.models.1.parameters.shape_1.value", 1.0001, 1.01),
        ("models", "2.b10.lower", 1.005, 1.05),
        ("modes", "0.missions.0.reliability.lower", 1.002, 1.1),
        ("unfitted", "0.requirements.0.bound", 1 + 1e-8, 1.0001),
    ],
)
def test_each_figure_has_the_tolerance_of_its_kind(name, place, forgiven, refused):
    for factor, status in (forgiven, 0), (refused, 1):
        stored = changed(today(name), f"datasets.{place}", lambda value, factor=factor: value * factor)
        outcome = compare_results(stored, today(name), [])
        assert (outcome.status, outcome.explained) == (status, {})


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("verdict", "met"),
        ("datasets.0.requirements.1.verdict", "met"),
        ("datasets.0.requirements.1.verdict", "not-shown"),
        ("datasets.0.assessment.verdict", "rejected"),
        ("datasets.0.assessment.properties.0.verdict", "fails"),
        ("datasets.0.assessment.p_value", "high"),
        ("datasets.0.assessment", None),
        ("datasets.0.assessment", {}),
        ("datasets.0.requirements.0.bound", None),
        ("datasets.0.missions.0.extrapolated", 0),
        ("datasets.0.warnings", []),
        ("datasets.0.models", [1, 2]),
        ("datasets.0.forecast", []),
        ("datasets.0.forecast.0", 7),
    ],
)
def test_a_changed_verdict_or_shape_fails(place, value):
    assert compare_results(changed(RESULTS["stopped"], place, lambda _: value), RESULTS["stopped"], []).status == 1


def test_no_revision_excuses_a_met_that_its_own_bound_misses():
    stored = changed(RESULTS["stopped"], "datasets.0.requirements.1.verdict", lambda _: "met")
    assert compare_results(stored, RESULTS["stopped"], [Revision(2, "", ("requirements", "verdict"))]).status == 1


def test_a_test_that_turns_within_its_simulation_error_explains_what_follows_from_it():
    stored = changed(RESULTS["stopped"], "datasets.0.assessment.p_value", lambda _: 0.052)
    fresh = changed(stored, "datasets.0.assessment", lambda test: test | {"p_value": 0.047, "verdict": "rejected"})
    fresh = changed(fresh, "datasets.0.warnings", lambda warnings: [*warnings, {"code": "poor-fit"}])
    outcome = compare_results(stored, fresh, [])
    assert (outcome.status, sum(map(len, outcome.explained.values()))) == (0, 1)
    fresh = changed(fresh, "datasets.0.requirements.0", lambda met: met | {"bound": 0.5, "verdict": "not-shown"})
    assert compare_results(stored, fresh, []).status == 3


def test_only_a_revision_explains_another_better_model():
    stored, fresh = (
        changed(today("stopped"), "datasets.0.better_model", lambda _, model=model: {"model": model})
        for model in ("lognormal", "weibull-3p")
    )
    assert compare_results(stored, fresh, []).status == 1
    assert compare_results(stored, fresh, [Revision(NEXT, "", ("better_model",))]).status == 0


@pytest.fixture
def later_reader(monkeypatch):
    """Passes what the reader returns, and the data set's settings, through a function."""

    def install(change):
        def read(job, index, *rest):
            return change(read_dataset(job, index, *rest), job.datasets[index])

        monkeypatch.setattr(rereading, "read_dataset", read)

    return install


def test_a_new_doubt_about_reading_is_listed(later_reader):
    def doubting(loaded, spec):
        loaded.source.reading.doubt("no-suspensions", "Did every unit fail?")
        return loaded

    later_reader(doubting)
    status, text = verified(PICKED)
    assert (status, "does not record. Did every unit fail?" in text) == (0, True)


def test_a_reader_that_now_asks_is_answered_from_the_record(later_reader):
    def asking(loaded, spec):
        if spec.columns.time is None:
            raise refuse(spec.file, 1, "which column has the lives", "Set `columns`")
        return loaded

    later_reader(asking)
    outcome = verify(PICKED)
    assert (outcome.status, "read as the dossier records" in outcome.notes[0]) == (0, True)


def test_a_reader_that_now_decides_otherwise_is_overruled_by_the_record(monkeypatch):
    monkeypatch.setattr("reportgen.readers.layouts.records.decimal_mark", lambda *_: ",")
    assert verify(PICKED).status == 0


def check_pinned(job):
    for index, spec in enumerate(job.datasets):
        if spec.file:
            loaded = read_dataset(job, index, Files())
            again = read_dataset(rereading.pinned_job(job, index, loaded.source.reading, True), index, Files())
            assert (rows(again.lives), again.unit) == (rows(loaded.lives), loaded.unit), spec.file
            assert again.source.reading.columns == loaded.source.reading.columns


def test_a_record_reads_its_file_as_it_was_read():
    for path in (CORPUS / "jobs").glob("[!_]*.yaml"):
        check_pinned(load_job(path, Files()))


@pytest.mark.slow
@needs_shared
def test_a_record_reads_every_form_of_file_as_it_was_read():
    checked = 0
    for path in (path for folder in ("forms", "exports", "data", "cases") for path in (SHARED / folder).glob("*.*")):
        job = job_for_data(path, {"as_of": "today"})
        try:
            read_dataset(job, 0, Files())
        except InputError:
            continue
        check_pinned(job)
        checked += 1
    assert checked > 50


def test_every_model_that_is_fitted_by_a_search_has_a_searchs_tolerance():
    catalogue = (ROOT / "reportgen/stats/models/catalogue").glob("*.py")
    searched = {path.stem.replace("_", "-") for path in catalogue if "(Extension)" in path.read_text("utf-8")}
    assert searched | {"modes"} == SEARCHED_MODELS
