import base64
import io
import json
import re
import shutil

import numpy as np
import pypdf
import pytest
from fontTools.ttLib import TTFont
from PIL import Image

import reportgen
from reportgen import InputError
from reportgen.installation.fonts import with_fonts
from tests.helpers import EXAMPLES, ROOT, page_of, pdf_text, weibull_sample

SMALL = "datasets: [{suspensions: [5, 9]}]\n"


@pytest.fixture(scope="module")
def start_sheet(tmp_path_factory):
    out = tmp_path_factory.mktemp("start")
    reportgen.build(ROOT / "configs/start-sheet.yaml", out, ["pdf", "html"])
    return out / "start-sheet.pdf"


@pytest.mark.slow
def test_the_start_sheet_report_is_whole(start_sheet):
    text, reader = pdf_text(start_sheet), pypdf.PdfReader(start_sheet)
    pages = len(reader.pages)
    for expected in (
        "no evidence against the Weibull",
        "1.438",
        "12.32",
        "−3.40715",
        "0.06856",
        "34.0658",
        f"page {pages} of {pages}",
        "SHA-256",
    ):
        assert expected in text
    assert pages <= 5
    assert "Findings" in [item.title for item in reader.outline[1] if not isinstance(item, list)]


@pytest.mark.slow
@pytest.mark.parametrize("job", EXAMPLES, ids=lambda job: job.stem)
def test_every_table_and_figure_is_numbered_in_order_and_cited(job):
    text = page_of(job)
    for kind in "Table", "Figure":
        numbers = [int(n) for n in re.findall(rf"{kind} (\d+)", text)]
        assert set(numbers) == set(range(1, max(numbers) + 1))
        assert all(numbers.count(n) >= 2 for n in numbers), kind
    assert not re.search(r"\b(None|nan|inf|(table|figure) not shown)\b", text)


def test_the_html_page_stands_alone_and_its_links_are_live(start_sheet):
    page = start_sheet.with_suffix(".html").read_text("utf-8")
    assert set(re.findall(r'(?:src="|url\()(\w+):', page)) == {"data"}
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r'id="([^"]+)"', page))


def test_each_page_of_a_batch_embeds_its_own_letters():
    def letters(text):
        plain_face = re.search(r"base64,([^)]+)", with_fonts(f"<head></head>{text}"))[1]
        return set(map(chr, TTFont(io.BytesIO(base64.b64decode(plain_face))).getBestCmap())) & set("zéÉω")

    assert [letters(text) for text in ("é", "ω", "a", "é")] == [set("zéÉ"), set("zω"), set("z"), set("zéÉ")]
    assert with_fonts("<head></head>β ≈ 2").removesuffix("β ≈ 2") == with_fonts("<head></head>")


def test_a_rejection_reads_as_one_from_the_first_line():
    text = page_of(ROOT / "configs/not-weibull.yaml")
    assert re.search(
        (
            r"Findings The reliability at .{,200} based on a Weibull mixture, which fits the data better than a "
            r"two-parameter"
        ),
        text,
    )
    assert "Rejected Weibull" in text
    assert not re.search("fair model|exact conditional", text)


def test_a_strength_does_not_wear_out(write):
    lives = json.dumps(weibull_sample(1, 30, 8, 500).start.tolist())
    text = page_of(
        write("job.yaml", f"quantity: strength\nunit: MPa\nmission_times: 300\ndatasets: [{{failures: {lives}}}]")
    )
    assert "strengths" in text
    assert not re.search("wear-out|bathtub| lives", text)


@pytest.mark.slow
@pytest.mark.parametrize(
    "dataset",
    [
        {"failures": [3.5, 9.1]},
        {"failures": [7, 7, 7]},
        {"failures": [0, 0], "suspensions": [0]},
        {"failures": [5], "suspensions": [9, 1e6]},
        {"failures": [1, 1, 1, 2, 2, 2, 2]},
        {"failures": (1e9 * weibull_sample(1, 20, 200).start).tolist()},
        {"failures": (1e-9 * weibull_sample(1, 20, 0.08).start).tolist()},
        {"weibull": {"shape": 0.01, "scale": 1e-9}},
        {"weibull": {"shape": 10000, "scale": 1e15}},
    ],
    ids=lambda dataset: str(dataset)[:32],
)
def test_extreme_data_still_give_a_sane_page(write, dataset):
    text = page_of(write("job.yaml", json.dumps({"mission_times": [1e-3, 6, 1e12], "datasets": [dataset]})))
    assert "Provenance" in text
    assert not re.search(r"\b(None|nan|inf|not shown)\b", text)


def test_users_text_stays_text(write, tmp_path):
    odd = "<b>{{7*7}} $5_$6 [red]"
    job = write(
        "job.yaml", json.dumps({"title": odd, "unit": "$a_$", "datasets": [{"name": odd, "failures": [3.1, 5.7, 9.4]}]})
    )
    assert pdf_text(reportgen.build(job, tmp_path, ["pdf"])[0]).count(odd) >= 3


@pytest.mark.logs
def test_a_missing_glyph_is_passed_on(write, tmp_path):
    with pytest.warns(UserWarning, match="no font has the characters \U00013000"):
        reportgen.build(write("job.yaml", SMALL + "title: A \U00013000"), tmp_path)


def test_a_template_folder_overrides_single_files_and_brings_its_pictures(write, tmp_path):
    picture = io.BytesIO()
    Image.fromarray(np.zeros((4, 4), dtype=np.uint8)).save(picture, "png")
    write("ours/logo.png", picture.getvalue())
    write("ours/sections/masthead.html.j2", '<img src="logo.png">ACME{% include "builtin/sections/masthead.html.j2" %}')
    pdf, html = reportgen.build(write("job.yaml", SMALL + "template: ours"), tmp_path, ["pdf", "html"])
    assert re.search("ACME.*Weibull reliability report.*Findings", pdf_text(pdf))
    assert 'src="data:image/png' in html.read_text("utf-8")


@pytest.mark.logs
@pytest.mark.parametrize(
    ("template", "words"),
    [
        ("\n{{ reprot.title }}", "summary.html.j2:2: the template fails: 'reprot' is undefined"),
        ("\n\n{% if %}", "summary.html.j2:3"),
        ("{{ report.__class__.__mro__ }}", "unsafe"),
        ("{{ draw.__globals__ }}", "unsafe"),
        ('{% include "../../outside.txt" %}', "no template"),
        ('<img src="../../outside.txt">', "not a file in its folder"),
        ('<img src="link.txt">', "not a file in its folder"),
        ('<a rel="attachment" href="OUTSIDE">x</a>', "not a file in its folder"),
        ('<img src="http://127.0.0.1:9/logo.png">', "no network"),
    ],
)
def test_a_template_is_kept_to_its_folder_and_its_faults_are_named(write, tmp_path, template, words):
    outside = write("outside.txt", "private")
    write("jobs/ours/sections/summary.html.j2", template.replace("OUTSIDE", outside.as_uri()))
    (tmp_path / "jobs/ours/link.txt").symlink_to(outside)
    with pytest.raises(InputError, match=words):
        reportgen.build(write("jobs/job.yaml", SMALL + "template: ours"), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_the_same_inputs_give_the_same_bytes_in_any_folder(start_sheet, tmp_path):
    shutil.copytree(ROOT / "configs", tmp_path / "elsewhere")
    (again,) = reportgen.build(tmp_path / "elsewhere/start-sheet.yaml", tmp_path, ["pdf"])
    assert again.read_bytes() == start_sheet.read_bytes()
