"""A document that is printed in pieces is the document that would have been printed whole."""

import io
import json

import pypdf
import pytest

import reportgen
from reportgen.render import pieces

pytestmark = pytest.mark.slow

NAMES = ["Pump", 'Valve <!-- new page --> "2"', "Fan"]


@pytest.fixture(scope="module", params=["sheet", "brief"])
def whole_and_bound(request, tmp_path_factory):
    job = tmp_path_factory.mktemp("pieces") / "job.yaml"
    datasets = [{"name": name, "failures": [30 + shift, 52, 71, 95]} for shift, name in enumerate(NAMES)]
    settings = {"template": request.param, "title": 'Trial "A" & <B>', "organisation": "Acme", "datasets": datasets}
    job.write_text(json.dumps(settings | {"mission_times": [20], "omit": ["properties", "why", "estimates"]}))

    def printed():
        (path,) = reportgen.build(job, job.parent, ["pdf"])
        return pypdf.PdfReader(io.BytesIO(path.read_bytes()), strict=True)

    whole = printed()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pieces, "_LETTERS_IN_A_PIECE", 10)
        return whole, printed()


def place(reader, destination):
    return reader.get_destination_page_number(destination), round(destination.left, 1), round(destination.top, 1)


def outline(reader, items):
    return [outline(reader, item) if isinstance(item, list) else (item.title, place(reader, item)) for item in items]


def links(reader):
    named = reader.named_destinations
    return [[place(reader, named[link["/Dest"]]) for link in page.annotations or ()] for page in reader.pages]


def test_each_page_has_the_same_words_and_its_footer(whole_and_bound):
    whole, bound = whole_and_bound
    for number, (expected, page) in enumerate(zip(whole.pages, bound.pages, strict=True), 1):
        text = page.extract_text()
        assert sorted("".join(text.split())) == sorted("".join(expected.extract_text().split()))
        assert f"page {number} of {len(whole.pages)}" in text
        assert 'Trial "A" & <B>' in text
    assert dict(bound.metadata) == dict(whole.metadata)


def test_bookmarks_and_links_lead_to_the_same_places(whole_and_bound):
    whole, bound = whole_and_bound
    assert outline(bound, bound.outline) == outline(whole, whole.outline)
    assert links(bound) == links(whole)
    assert any(links(bound))


def test_each_piece_has_fonts_of_its_own_name(whole_and_bound):
    fonts = [font for page in whole_and_bound[1].pages for font in page["/Resources"]["/Font"].values()]
    regular = {font.idnum: font["/BaseFont"] for font in fonts if font["/BaseFont"].endswith("+Report")}
    assert len(set(regular.values())) == len(regular) == len(NAMES)
