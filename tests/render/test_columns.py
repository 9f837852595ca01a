"""A sheet whose columns are laid out as pages reads as it would with CSS columns."""

import datetime
import io
import json
import re

import pypdf
import pytest

import reportgen
from reportgen.inputs.files import FilesInMemory
from reportgen.render import columns
from reportgen.render.assets import Assets
from reportgen.render.pdf import render_pdf
from tests.helpers import ROOT


def opened(content):
    return pypdf.PdfReader(io.BytesIO(content), strict=True)


@pytest.fixture(scope="module", params=[1, 2], ids=["one data set", "two data sets"])
def by_css_and_by_column(request, tmp_path_factory):
    job = tmp_path_factory.mktemp("columns") / "job.yaml"
    names = ["Pump <!-- end of columns -->", "Valve"][: request.param]
    datasets = [{"name": name, "failures": [30, 41, 52, 60, 71, 95]} for name in names]
    job.write_text(json.dumps({"title": "Trial", "datasets": datasets, "mission_times": [20], "omit": ["properties"]}))

    def printed():
        (path,) = reportgen.build(job, job.parent, ["pdf"])
        return opened(path.read_bytes())

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(columns, "_END", "<!-- a mark that no template has -->")
        by_css = printed()
    return by_css, printed()


def letters_without_footers(reader):
    text = "".join("".join(page.extract_text().split()) for page in reader.pages)
    return sorted(re.sub(rf"Trialpage\d+of{len(reader.pages)}", "", text))


@pytest.mark.slow
def test_the_text_is_the_same_and_each_page_has_one_footer(by_css_and_by_column):
    by_css, by_column = by_css_and_by_column
    assert len(by_column.pages) == len(by_css.pages)
    assert letters_without_footers(by_column) == letters_without_footers(by_css)
    for number, page in enumerate(by_column.pages, 1):
        assert re.findall(r"page \d+ of \d+", page.extract_text()) == [f"page {number} of {len(by_css.pages)}"]


@pytest.mark.slow
def test_every_heading_and_caption_is_in_the_same_column(by_css_and_by_column):
    def places(reader):
        named = reader.named_destinations
        return {name: (reader.get_destination_page_number(named[name]), round(named[name].left)) for name in named}

    by_css, by_column = by_css_and_by_column
    assert places(by_column) == places(by_css)
    assert [len(page.annotations or ()) for page in by_column.pages] == [
        len(page.annotations or ()) for page in by_css.pages
    ]


@pytest.mark.parametrize(
    ("room", "pages_of_the_blocks"),
    [(400, [0, 0, 0]), (260, [0, 0, 1]), (180, [1, 1, 1]), (20, [1, 1, 1])],
    ids=["all fit", "the figure fills the second column", "the figure does not fit", "no room"],
)
def test_a_figure_is_never_cut_to_fit_below_the_findings(room, pages_of_the_blocks):
    style = (ROOT / "templates/report.css").read_text("utf-8").partition("/* What the author adds */")[0]
    page = f"""<html><head><style>@page {{ size: letter }}</style><style>{style}</style></head><body>
        <section class=""><div data-title="T" style="height: {700 - room}pt"></div><div class="columns body">
        <p style="height: 100pt"><b id="text">Text</b></p>
        <figure><b style="line-height: 200pt">Plot</b><figcaption><b id="caption">Caption</b></figcaption></figure>
        <p style="line-height: 80pt"><b id="more">More</b></p>
        </div><!-- end of columns --></section></body></html>"""
    printed = render_pdf(page, Assets((ROOT,), FilesInMemory({})), datetime.date(2026, 1, 1), {})
    assert [printed.anchors[name].page for name in ("text", "caption", "more")] == pages_of_the_blocks
    assert "Plot" in opened(printed.pdf).pages[printed.anchors["caption"].page].extract_text()


def test_a_space_before_a_link_strands_no_word():
    """Some of these widths hold the words, but not the space that follows them."""
    paragraphs = "".join(
        f'<p style="width: {width}px">Alpha beta gamma delta <a href="#end">end</a></p>' for width in range(140, 175)
    )
    page = f'<html><body id="end" style="font: 16px Report">{paragraphs}</body></html>'
    printed = render_pdf(page, Assets((ROOT,), FilesInMemory({})), datetime.date(2026, 1, 1), {})
    lines = [line.strip() for sheet in opened(printed.pdf).pages for line in sheet.extract_text().splitlines()]
    assert {"Alpha beta gamma", "Alpha beta gamma delta"} <= set(lines)
    assert "Alpha" not in lines
