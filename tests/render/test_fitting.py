"""A dossier's findings that run just over the cover are reduced to fit it."""

import datetime
import io

import pypdf
import pytest
from pytest import approx

from reportgen.inputs.files import FilesInMemory
from reportgen.render.assets import Assets
from reportgen.render.pdf import render_pdf
from tests.helpers import ROOT


@pytest.mark.parametrize(("lines", "zoom", "pages"), [(10, 1, 2), (11, 0.86, 2), (15, 1, 3)])
def test_only_the_cover_is_reduced_and_the_contents_count_it_as_one_page(lines, zoom, pages):
    style = "@page { size: 600pt 800pt; margin: 0 } body, p { margin: 0 } p { line-height: 80pt }"
    style += " h2 { break-before: page } a::after { content: target-counter(attr(href), page) }"
    findings = "".join(f'<p id="line-{number}">Finding</p>' for number in range(lines))
    page = f"""<html><head><style>{style}</style></head><body>{findings}<!-- end of the cover -->
        <h2 id="contents"><a href="#contents">Page </a></h2></body></html>"""
    printed = render_pdf(page, Assets((ROOT,), FilesInMemory({})), datetime.date(2026, 1, 1), {})
    sheets = pypdf.PdfReader(io.BytesIO(printed.pdf)).pages
    assert [(sheet.mediabox.width, sheet.mediabox.height) for sheet in sheets] == [(approx(600), approx(800))] * pages
    assert 800 - printed.anchors["line-5"].y == approx(5 * 80 * zoom)
    assert sheets[-1].extract_text().split() == ["Page", str(pages)]
