"""The docs' examples and links work, and the docs name all that users can write or read, in the field's terms."""

import re

import pytest

from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import DOUBTS
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.reading import READING_DOUBTS
from tests.forked import run_forked
from tests.helpers import ROOT, results_of
from tests.readers.helpers import outcome

DOCS = {path.stem: path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md")}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

LAYOUTS = re.findall(r"```csv\n(.*?)```", DOCS["data"], re.DOTALL)
LAYOUTS += [rows.replace("` / `", "\n") for rows in re.findall(r"\| `([^|]+` / `[^|]+)` \|", DOCS["data"])]


@pytest.mark.parametrize("text", LAYOUTS)
def test_each_layout_reads(text):
    found = outcome(text, as_of="2026-03-31")
    assert (found.text, found.loaded.lives.failures > 0, found.loaded.lives.suspensions > 0) == ("", True, True)


def test_every_job_key_and_warning_code_is_documented():
    everything = "".join(DOCS.values())
    assert [key for key in {*Job.model_fields, *Dataset.model_fields} if f"`{key}" not in everything] == []
    assert [code for code in DOUBTS if f"`{code}`" not in DOCS["results"]] == []
    readers = "".join(path.read_text("utf-8") for path in (ROOT / "reportgen/readers").rglob("*.py"))
    assert set(re.findall(r'(?:\.doubt|reading\.remark)\(\s*"([\w-]+)"', readers)) == set(READING_DOUBTS)
    assert [code for code in READING_DOUBTS if f"`{code}`" not in DOCS["data"]] == []
    harmless = [code for code in READING_DOUBTS if DOUBTS[code].blocks is Blocks.NOTHING]
    assert [code for code in READING_DOUBTS if f"`{code}`" not in DOCS["upgrading"]] == harmless


def test_every_key_of_a_data_sets_results_is_documented(write):
    results = results_of(write("job.yaml", "datasets: [{failures: [1, 2]}]"))
    assert [
        key for key in {*results, *results["datasets"][0]} if not re.search(rf"`{key}(\[\])?`", DOCS["results"])
    ] == []


def without_code_blocks(page):
    return re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)$", without_code_blocks(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    broken = []
    for link in re.findall(r'(?:\]\(|src=")([^)"]+)', without_code_blocks(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.is_file() or (anchor and anchors_of(target).count(anchor) != 1):
            broken.append(link)
    assert broken == []


def test_the_readme_links_to_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [name for name in DOCS if f"(docs/{name}.md)" not in readme] == []


def test_the_glossary_has_the_terms_that_an_engineer_searches_for():
    terms = "truncation", "bootstrap", "NHPP", "Crow-AMSAA", "censored", "characteristic life", "confidence interval"
    headings = " ".join(re.findall(r"^## (.*)$", DOCS["glossary"], re.MULTILINE)).lower()
    assert [term for term in (*terms, "doubt") if term.lower() not in headings] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_prose_has_no_private_terms(page):
    prose = re.sub(r"<!-- [\w-]+ -->.*?<!-- end -->|`[^`]*`", "", without_code_blocks(page), flags=re.DOTALL)
    private = (
        "counting survivors|with no model|brackets hold|the watch|watched|the data reach|plain weibull|rests on"
        "|mtbf now|in the worst case|overall test|share failed|life left|late entry|the relation"
    )
    assert re.findall(rf"\b(?:{private})\b", " ".join(prose.lower().split())) == []


@pytest.mark.slow
def test_the_job_and_the_commands_of_the_dossier_guide_work(write, tmp_path):
    guide = DOCS["qualification-dossier"]
    write("seal.yaml", guide.split("```yaml\n")[1].split("```")[0])
    commands = [line.split()[1:] for line in guide.splitlines() if line.startswith("reportgen ")]
    runs = [run_forked(*command, cwd=tmp_path) for command in commands]
    assert [(done.args[0], done.returncode) for done in runs] == [
        ("plan", 0),
        ("check", 0),
        ("build", 0),
        ("verify", 0),
    ]
