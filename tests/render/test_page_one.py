"""The decision comes first, in words for the report's reader. All is read from the PDF."""

import json
import re

import numpy as np
import pypdf
import pytest

import reportgen
from reportgen.render.pdf import load_weasyprint
from tests.forked import run_forked
from tests.helpers import EXAMPLES, ROOT, SHARED, needs_shared, page_of, pdf_text, results_of, weibull_sample
from tests.render.pages import Built, is_printed, settings_in, verdict_rows

SIGNING = {
    "alloy": (["practically 1", "based on a three-parameter Weibull", "0.9501", "Rejected Weibull"], ["0.9999999999"]),
    "alloy-three-parameters": (
        ["against the three-parameter Weibull", "Three-parameter Weibull, all checks"],
        ["not hold"],
    ),
    "assumed-shape": (["assumed Weibull shape of 2", "below about 1.87"], []),
    "bearing-cage": (["3,903", "is unlikely to help"], ["even chance"]),
    "compressor": (
        ["Findings About 68 failures are expected in the next 5 months", "about 20,300", "only just above 1"],
        [],
    ),
    "device-g": (["Findings The requirement is not met", "15.71"], ["21.4"]),
    "integrated-circuits": (
        ["Almost no failures", "nonparametric bound", "Weibull does not fit (p = 0.003)"],
        ["9.476"],
    ),
    "six-suppliers": (["Rowan has had no failures", "8 more units"], ["−100%"]),
    "success-run": (["no failures in 22 units"], ["0.8727", "two-sided"]),
    "transformers": (["0.9935", "Rejected Weibull"], ["more units"]),
    "turbine-wheels": (["six Weibull properties that can be checked"], []),
}
"""What page one of each must say, and must not."""
MOST_PAGES = {"start-sheet": 5, "suspended-test": 6, "product-qualification": 17}
STEPS = "Findings", "Basis", "Model and goodness of fit", "Recommended action"


def check_page_one(built: Built) -> None:
    """Check that page one gives the decision first and every verdict, and that no page names a setting."""
    first = built.pages[0]
    places = [first.index(step) for step in STEPS if step in first]
    assert places == sorted(places)
    assert re.sub(r"\W", "", built.results["decision"]) in re.sub(r"\W", "", first.partition(STEPS[1])[0])
    assert [result["requirement"] for result in built.requirements if not is_printed(result, verdict_rows(first))] == []
    assert settings_in(built.before_the_provenance) == []


def check_fullness(built: Built) -> None:
    """Check that a page ends early only before a part, whose title is the name of its data set."""
    starts = ("Contents", *(dataset["name"] for dataset in built.results["datasets"]))
    pages = zip(built.shares_used, built.pages[1:], strict=False)
    assert [page for page, (used, after) in enumerate(pages, 1) if used < 0.5 and not after.startswith(starts)] == []


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("name", SIGNING)
def test_the_jobs_that_were_not_signed(name, tmp_path):
    built, (wanted, unwanted) = Built.of(SHARED / "signing" / f"{name}.yaml", tmp_path), SIGNING[name]
    check_page_one(built)
    assert [words for words in wanted if words not in built.pages[0]] == []
    assert [words for words in unwanted if words in built.pages[0]] == []
    assert min(built.shares_used[:-1]) > 0.5
    assert name != "success-run" or "0.8727" not in " ".join(built.pages)


@pytest.mark.slow
@pytest.mark.parametrize("job", EXAMPLES, ids=lambda job: job.stem)
def test_the_examples(job, example):
    built = Built.read(*example(job.stem))
    check_page_one(built)
    check_fullness(built)
    assert len(built.pages) <= MOST_PAGES.get(job.stem, 14)


def lives(seed: int, scale: float, units: int = 30) -> list[float]:
    """Return simulated times to failure with a Weibull shape of 2."""
    return weibull_sample(seed, units, 2, scale).start.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("template", ["dossier", "brief"])
def test_too_many_verdicts_give_counts_and_the_worst_and_the_rest_follow_at_once(write, tmp_path, template):
    name = "Clause {} of the specification for endurance under load, at the highest rated speed"
    requirements = [{"name": name.format(n), "b_life": 10, "at_least": n * 4e7} for n in range(1, 21)]
    job = {"template": template, "title": "A long title " * 9, "unit": "cycles", "requirements": requirements}
    built = Built.of(write("job.yaml", json.dumps(job | {"datasets": [{"failures": lives(1, 1e9)}]})), tmp_path)
    verdicts = [result["verdict"] for result in built.requirements]
    assert f"Of 20 requirements, {verdicts.count('met')} are met, {verdicts.count('not-met')} are not" in built.pages[0]
    assert is_printed(built.requirements[-1], verdict_rows(built.pages[0])[:1])
    assert "Basis" in built.pages[0]
    rows = verdict_rows(" ".join(built.pages[:2]))
    assert all(is_printed(result, rows) for result in built.requirements)
    check_fullness(built)


@pytest.mark.slow
def test_a_brief_of_30_groups_drops_no_verdict_and_no_doubt(write, tmp_path):
    rows = (f"{time},Lot {lot}" for lot in range(30) for time in lives(lot, 300 * 1.15**lot, 4))
    write("lots.csv", "time,group\n" + "\n".join(rows))
    job = "template: brief\nrequirements: [{reliability: 0.5, at: 900}]\ndatasets: [{file: lots.csv}]"
    built = Built.of(write("job.yaml", job), tmp_path)
    text = " ".join(built.pages)
    assert len(built.requirements) == len(verdict_rows(text)) == 30
    assert all(is_printed(result, verdict_rows(text)) for result in built.requirements)
    assert "All 30 verdicts are “not demonstrated”" in built.pages[0]
    assert "fewer than 10 failures" in text


def test_a_brief_has_one_page_for_each_data_set(write, tmp_path):
    datasets = [{"name": name, "failures": lives(seed, 100)} for seed, name in enumerate(["North", "South"])]
    job = {"template": "brief", "mission_times": [20], "requirements": [{"b_life": 10, "at_least": 9}]}
    built = Built.of(write("job.yaml", json.dumps(job | {"datasets": datasets})), tmp_path)
    for page, dataset in zip(built.pages, built.results["datasets"], strict=True):
        assert is_printed(dataset["requirements"][0], verdict_rows(page))
        assert f"shape β = {dataset['fit']['shape']['value']:#.4g}" in page
        assert all(words in page for words in (dataset["name"], "30 failures", "Reliability at time 20"))


@pytest.mark.slow
@pytest.mark.parametrize("shared", [False, True])
def test_a_folder_named_brief_wins_from_the_day_it_appears(write, tmp_path, shared):
    write("site/_all.yaml", "template: brief")
    job = write(
        "job.yaml", ("extends: site/_all.yaml" if shared else "template: brief") + "\ndatasets: [{failures: 1}]"
    )

    def has_contents():
        run_forked("build", job, "--format", "html", cwd=tmp_path)
        return "<nav>" in (tmp_path / "build/job.html").read_text("utf-8")

    assert not has_contents()
    write(f"{'site/' * shared}brief/custom.css", "")
    assert has_contents()


@pytest.mark.slow
def test_fit_the_digest_and_the_page_lead_with_one_sentence(write, tmp_path):
    data = ROOT / "configs/data/not-weibull.csv"
    job = write("job.yaml", json.dumps({"mission_times": [20000], "datasets": [{"file": str(data)}]}))
    run_forked("build", job, "--format", "json", "--digest", cwd=tmp_path)
    decision = " ".join(json.loads((tmp_path / "build/job.json").read_text("utf-8"))["decision"].split())
    assert " ".join(run_forked("fit", data, "--mission", 20000).stdout.split()).startswith(decision)
    assert decision in pdf_text(tmp_path / "build/digest.pdf")
    assert f"Findings {decision}" in page_of(job)


@pytest.mark.slow
def test_the_digest_prints_the_b10_that_the_report_stands_by(write, tmp_path):
    job = write("job.yaml", json.dumps({"datasets": [{"file": str(ROOT / "configs/data/not-weibull.csv")}]}))
    run_forked("build", job, "--format", "json", "--digest", cwd=tmp_path)
    text = pdf_text(tmp_path / "build/digest.pdf")
    assert "rejected 25,190" in text
    assert "42,960" not in text
    stored = json.loads((tmp_path / "build/digest.json").read_text("utf-8"))["jobs"][0]["datasets"][0]
    assert stored["b10"]["value"] == pytest.approx(42960, abs=5)


def test_a_given_model_cites_no_data_and_its_table_has_the_figure_that_it_leads_with():
    text = page_of(ROOT / "configs/warranty-column.yaml").partition("Basis")
    assert "The reliability at 4,000 cycles is 0.9059" in text[0]
    assert "Reliability at 4,000 cycles 0.9059" in text[0]
    assert "What the model implies" in text[2]
    assert "goodness of fit (" not in text[2]


def test_settings_go_to_the_terminal_and_the_results_and_not_to_the_page(write, tmp_path):
    rows = "".join(f"{time},{row % 7 + 0.5}\n" for row, time in enumerate(lives(3, 100, 4)))
    write("lives.csv", "time,extra\n" + rows)
    job = write("job.yaml", "requirements: [{reliability: 0.5, at: 1}]\ndatasets: [{file: lives.csv}]")
    messages = " ".join(warning["message"] for warning in results_of(job)["datasets"][0]["warnings"])
    told = run_forked("build", job, "--format", "json", cwd=tmp_path).stderr
    assert all(key in messages and key in told for key in ("`ignore", "`accept_model"))
    text = page_of(job).partition("Made by reportgen")[0]
    assert "'extra'" in text.partition("Warning")[2].partition("Model and goodness of fit")[0]
    assert settings_in(text) == []


@pytest.mark.slow
def test_a_dossier_of_a_better_model_verifies_its_figures(write, tmp_path):
    job = {
        "template": "dossier",
        "mission_times": [20000],
        "datasets": [{"file": str(ROOT / "configs/data/not-weibull.csv")}],
    }
    pdf, _ = reportgen.build(write("job.yaml", json.dumps(job)), tmp_path)
    assert run_forked("verify", pdf).returncode == 0


@pytest.mark.slow
@needs_shared
def test_warnings_stay_on_page_one_under_a_long_acceptance(tmp_path):
    (pdf,) = reportgen.build(SHARED / "faults/one-acceptance-waives-all/job.yaml", tmp_path, ["pdf"])
    assert "levels differ in shape" in pypdf.PdfReader(pdf).pages[0].extract_text()


def test_an_opening_that_just_fills_the_page_starts_on_it():
    weasyprint, style = load_weasyprint(), (ROOT / "templates/report.css").read_text("utf-8")
    for height in np.arange(78, 82, 0.25):
        page = f"""<style>{style} @page {{ size: 200pt 100pt; margin: 0 }}</style><header>Title</header>
            <div class="opening"><p id="findings" style="height: {height}pt; margin: 0"></p>
            <p style="line-height: 6pt">Last</p><div class="clear"></div></div>"""
        assert "findings" in weasyprint.HTML(string=page).render().pages[0].anchors
