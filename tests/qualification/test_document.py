"""The document around the statistics, and what a dossier attaches."""

import base64
import io
import json
import re
import typing
from pathlib import Path

import openpyxl
import pypdf
import pytest
from PIL import Image

import reportgen
from reportgen.dossier.comparing import compare_results
from reportgen.dossier.opening import open_dossier
from reportgen.dossier.rereading import as_files
from reportgen.dossier.verify import verify
from reportgen.inputs.files import Files
from reportgen.job.front_matter import OptionalSection
from reportgen.job.load import load_job
from reportgen.pipeline import Analysed, report_on
from reportgen.prepare import prepare
from reportgen.render.report import compose
from reportgen.report.results import results_as_data
from tests.helpers import page_of, weibull_sample
from tests.qualification.helpers import HEAT, job_in, lots, refusal

DROP = {"name": "Drop", "trials": {"tested": 22, "failed": 0}, "requirements": {"reliability": 0.9, "confidence": 0.9}}
LIVES = {"name": "Wear", "failures": weibull_sample(4, 15).start.tolist(), "mission_times": 20}


def picture(size=(40, 20), kind="PNG", mode="RGB", **options):
    saved = io.BytesIO()
    Image.new(mode, size).save(saved, kind, **options)
    return saved.getvalue()


def html_of(job):
    files = Files()
    return compose(report_on(load_job(job, files), files), files, {})[0]


@pytest.mark.slow
def test_the_example_is_a_short_dossier_that_verifies(example):
    pdf, _ = example("product-qualification")
    pages = pypdf.PdfReader(pdf).pages
    texts = [" ".join(page.extract_text().split()) for page in pages]
    first_appendix = next(n for n, text in enumerate(texts) if "Appendix:" in text and "Contents" not in text)
    assert first_appendix < 12
    assert (texts[0].count("MET"), "further test that would help most" in texts[0], texts[1][:8]) == (
        6,
        True,
        "Contents",
    )
    assert "Comparison" not in " ".join(texts)
    assert any(page.images for page in pages)
    assert verify(pdf).status == 0
    assert b"Scuff" not in b"".join(open_dossier(pdf).attached.values())


@pytest.mark.slow
@pytest.mark.parametrize("datasets", [[DROP], [DROP, LIVES]], ids=["one", "two"])
@pytest.mark.parametrize("template", ["dossier", "sheet"])
def test_all_that_the_author_writes_is_printed_as_text(tmp_path, write, template, datasets):
    write("logo.png", picture())
    marked = [f"<b>{word}</b>" for word in ("Acme", "Issued", "Plan", "Scope", "Body", "Released", "Method", "Sheet")]
    customer, change, reference, title, text, conclusion, method, source = marked
    heated = {"trials": lots(0), "stresses": HEAT | {"source": source}, "test": {"method": method}}
    keys = {"customer": customer, "revisions": {"revision": "B", "change": change}, "references": reference}
    keys |= {"sections": {"title": title, "text": text}, "conclusion": conclusion, "logo": "logo.png"}
    job = job_in(tmp_path, template=template, datasets=[*datasets[1:], heated], **keys)
    page = page_of(job)
    assert [text for text in marked if text not in page] == []
    assert '<img class="logo" src="data:image/png' in html_of(job)


def test_markdown_has_tables_and_numbered_figures(tmp_path, write):
    write("text/photos/rack 1.jpg", picture(kind="JPEG"))
    text = "# Set-up\n\n## Rack\n\n| A | B |\n| - | - |\n| 1 | 2 |\n\n![The *rack*](<photos/rack 1.jpg>)\n\n[a](#x) [b](https://example.org)"
    write("text/set-up.md", text)
    page = html_of(job_in(tmp_path, datasets=[DROP], sections={"title": "Set-up", "file": "text/set-up.md"}))
    assert (page.count("Set-up</h"), "<h3>Rack</h3>" in page, "<td>2</td>" in page) == (1, True, True)
    assert re.search(r'<img src="data:image/jpeg[^>]*><figcaption><b[^>]*>Figure 1\.</b> The <em>rack</em>', page)
    assert '<a>a</a> <a href="https://example.org">b</a>' in page


def test_a_photograph_is_reduced_and_turned_upright_and_loses_its_metadata(tmp_path, write):
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Camera maker"
    write("logo.jpg", picture((3000, 1500), "JPEG", "CMYK", exif=exif))
    content = base64.b64decode(
        re.search(r'image/jpeg;base64,([^"]+)', html_of(job_in(tmp_path, datasets=[DROP], logo="logo.jpg")))[1]
    )
    embedded = Image.open(io.BytesIO(content))
    assert (embedded.size, embedded.mode, b"Camera maker" in content) == ((1000, 2000), "RGB", False)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("missing.png", "there is no picture"),
        ("heavy.png", "the limit is 10 MB"),
        ("vast.png", "more than 50,000,000 pixels"),
        ("notes.md", "not a picture"),
        ("cut.png", "damaged"),
        ("linked.svg", "refers to another file"),
        ("../outside.png", "outside the job's folder"),
        ("link.png", "outside the job's folder"),
        ("https://example.invalid/a.png", "nothing from the network"),
        ("//example.invalid/a.png", "nothing from the network"),
    ],
)
def test_a_bad_picture_is_refused_with_its_line(tmp_path, write, path, message):
    outside = write("outside.png", picture())
    write("job/notes.md", f"Text\n\n![x]({path})")
    write("job/heavy.png", bytes(10_000_001))
    write("job/cut.png", picture()[:50])
    write("job/linked.svg", '<svg xmlns="http://www.w3.org/2000/svg"><image href="../outside.png"/></svg>')
    (tmp_path / "job/link.png").symlink_to(outside)
    if path == "vast.png":
        write("job/vast.png", picture((8000, 8000), mode="1"))
    found = refusal(tmp_path / "job", datasets=[DROP], sections={"title": "A", "file": "notes.md"})
    assert ("notes.md:3: " in found, message in found) == (True, True)


def test_only_shared_settings_may_name_a_file_outside_the_jobs_folder(tmp_path, write):
    write("logo.png", picture())
    write("_lab.yaml", "logo: logo.png")
    folder = write("job/keep", "").parent
    assert "data:image/png" in html_of(job_in(folder, extends="../_lab.yaml", datasets=[DROP]))
    assert "outside the job's folder" in refusal(folder, logo="../logo.png", datasets=[DROP])
    assert "outside the job's folder" in refusal(
        folder, sections={"title": "A", "file": "../_lab.yaml"}, datasets=[DROP]
    )


@pytest.mark.slow
@pytest.mark.parametrize("datasets", [[LIVES], [LIVES, DROP]], ids=["one", "two"])
@pytest.mark.parametrize("template", ["dossier", "sheet"])
@pytest.mark.parametrize(
    "omit",
    [["worksheets", "bibliography"], list(typing.get_args(typing.get_args(OptionalSection)[0]))],
    ids=["some", "all"],
)
def test_omitted_sections_leave_no_broken_link(tmp_path, template, datasets, omit):
    page = html_of(
        job_in(tmp_path, template=template, datasets=datasets, omit=omit, requirements={"reliability": 0.5, "at": 5})
    )
    assert set(re.findall(r'href="#([\w-]+)"', page)) - set(re.findall(r' id="([\w-]+)"', page)) == set()
    assert ("Bibliography" in page, "Appendix: seven" in page, "not shown" in page, "MET" in page) == (
        False,
        False,
        False,
        True,
    )


def test_a_dossier_with_all_omitted_still_verifies_and_its_verdicts_cannot_be(tmp_path):
    job = job_in(tmp_path, template="dossier", datasets=[DROP], omit=["provenance", "contents", "assumptions"])
    (pdf,) = reportgen.build(job, tmp_path / "out", ["pdf"])
    assert verify(pdf).status == 0
    assert "'findings' cannot be omitted" in refusal(tmp_path, datasets=[DROP], omit="findings")


ROWS = [(f"SN{n}", 100 + 37 * n, "F" if n % 3 else "S", "AB"[n % 2], f"secret {n}") for n in range(24)]
HEAD = ("Serial", "Hours", "Status", "Line", "Comments")


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def as_xlsx(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["B2"].comment = openpyxl.comments.Comment("secret", "lab")
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def analysed_dossier(folder, dataset, **keys):
    files = Files()
    job = load_job(job_in(folder, template="dossier", datasets=[dataset], **keys), files)
    return Analysed.of("job", prepare(job, files).each[0], files)


def recomputes(dossier):
    """Return whether the attachments alone give the dossier's results."""
    files = as_files(dossier.attachments)
    fresh = results_as_data(report_on(load_job(Path("job.yaml"), files), files))
    return compare_results(json.loads(dossier.results), fresh, []).differences == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (as_csv([HEAD, *ROWS]), {}),
        (as_csv([HEAD, *ROWS]), {"ignore": ["Comments", "Line"]}),
        (as_csv([HEAD, *ROWS]), {"where": {"Line": "A"}}),
        (as_csv([HEAD, *ROWS]), {"columns": {"time": 2, "status": 3}, "ignore": [5]}),
        (as_csv(ROWS), {"columns": {"time": 2, "status": 3}}),
        (as_csv([("A secret title",), HEAD[1:3], *(row[1:3] for row in ROWS)]), {}),
        (as_xlsx([HEAD, *ROWS]), {}),
        ("Lot,Hours,Tested,Failed,Notes\nA,500,20,1,secret\nB,900,18,3,secret too\nC,1500,14,6,secret\n", {}),
    ],
    ids=["plain", "ignore", "where", "numbers", "no header", "title", "workbook", "lots"],
)
def test_used_columns_attaches_nothing_private_and_still_recomputes(tmp_path, write, content, keys):
    write(name := "data.xlsx" if isinstance(content, bytes) else "data.csv", content)
    dossier = analysed_dossier(tmp_path, {"file": name, **keys}, attach="used-columns")
    assert [
        name for name, attached in dossier.attachments.items() if b"secret" in attached or attached[:2] == b"PK"
    ] == []
    assert recomputes(dossier)


@pytest.mark.slow
def test_used_columns_serves_a_fleet(tmp_path, write):
    write(
        "sold.csv",
        as_csv(
            [
                ("Serial", "Shipped", "Customer"),
                *((f"S{n}", f"2025-{1 + n % 6:02}-10", f"secret {n}") for n in range(90)),
            ]
        ),
    )
    write(
        "claims.csv",
        as_csv(
            [
                ("Serial", "Failure date", "Comments"),
                *((f"S{7 * n}", f"2025-{7 + n % 6:02}-{10 + n}", "secret") for n in range(12)),
            ]
        ),
    )
    fleet = {"shipments": {"file": "sold.csv"}, "claims": {"file": "claims.csv"}, "as_of": "2025-12-31"}
    dossier = analysed_dossier(tmp_path, fleet, attach="used-columns", unit="months")
    assert (b"secret" in b"".join(dossier.attachments.values()), recomputes(dossier)) == (False, True)


def test_by_default_the_build_names_the_unused_text_columns(tmp_path, write):
    write("data.csv", as_csv([(*HEAD, "Cost"), *((*row, 5 + n) for n, row in enumerate(ROWS))]))
    (note,) = analysed_dossier(tmp_path, {"file": "data.csv", "where": {"Line": "A"}}).notes
    assert "unused text columns 'Serial' and 'Comments' of 'data.csv'" in note
    assert analysed_dossier(tmp_path, {"file": "data.csv"}, attach="all").notes == []


def test_a_dossier_of_unlike_tests_has_one_row_for_each_and_compares_nothing(tmp_path):
    other = LIVES | {"name": "Fatigue", "mission_times": 50, "failures": weibull_sample(5, 15).start.tolist()}
    page = page_of(job_in(tmp_path, template="dossier", unit="hours", datasets=[LIVES, other]))
    first = page[: page.index("Contents")]
    assert (first.count("No requirement."), "judged separately" in first) == (2, True)
    assert ("Comparison" in page, "significantly higher" in page) == (False, False)
