"""What a fleet's reports say."""

import re

import pypdf
import pytest

import reportgen
from scripts.simulated_fleet import Fleet, Part
from tests.fleet.tables import simulated
from tests.helpers import ROOT, page_of, pdf_text
from tests.render.pages import settings_in

pytestmark = pytest.mark.slow


def test_each_brief_of_the_example_is_one_page(tmp_path):
    paths = reportgen.build(ROOT / "configs/nightly-fleet.yaml", tmp_path, ["pdf"])
    briefs = {path.stem.removeprefix("nightly-fleet-"): path for path in paths if path.suffix == ".pdf"}
    assert [len(pypdf.PdfReader(path).pages) for path in briefs.values()] == [1] * 5
    texts = {name: pdf_text(path) for name, path in briefs.items()}
    assert "Alarm: units shipped in October 2025" in texts["Pump-100"]
    assert ("the lot was recalled" in texts["Valve-20"], "Alarm: units" in texts["Valve-20"]) == (True, False)
    assert "1 claim with no matching shipment" in texts["Motor-7"]
    assert settings_in(" ".join(texts.values())) == []


def test_a_sheet_numbers_and_cites_its_tables_and_figures(tmp_path):
    simulated(tmp_path, Fleet([Part("P", monthly=100, bad_month="2025-01", how_bad=15)]), forecast={"horizons": [3]})
    text = page_of(tmp_path / "fleet.yaml")
    for kind in "Table", "Figure":
        numbers = [int(number) for number in re.findall(rf"{kind} (\d+)", text)]
        assert [own for own in range(1, max(numbers) + 1) if numbers.count(own) < 2] == []
