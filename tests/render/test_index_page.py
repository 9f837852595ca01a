"""The digest's page with 500 parts, sorted and filtered in a real browser."""

import copy
import html
import json
import re
from pathlib import Path

import pytest

import reportgen
from reportgen.batch.digest.document import document_of
from reportgen.batch.digest.page import for_the_page
from reportgen.batch.digest.rows import Row
from reportgen.batch.digest.trends import trends_in
from reportgen.batch.history import Entry
from reportgen.batch.run import Outcome
from reportgen.batch.task import Task
from reportgen.errors import refuse
from reportgen.render.digest import digest_as_html
from tests.helpers import ROOT
from tests.render.test_browser import BROWSER, body_after_loading

pytestmark = pytest.mark.slow

ODD_NAME = '</script><b x="">Écrou'
USE = """<script>
const all = selector => [...document.querySelectorAll(selector)];
const rows = () => all("table.parts tbody tr").filter(row => row.offsetHeight);
const shown = () => rows().map(row => row.cells[0].innerText.trim());
const heading = text => all("table.parts th button").find(button => button.innerText.startsWith(text));
const [search, onlyAttention] = all(".filters input");
const type = text => { search.value = text; search.dispatchEvent(new Event("input", {bubbles: true})); return shown() };
const click = element => { element.click(); return shown() };
const seen = {
  first: shown(), bars: all("table.chart rect").map(bar => bar.getBoundingClientRect().width),
  trends: all("table.parts polyline").length, requests: performance.getEntriesByType("resource").length,
  byName: click(heading("Part")), byUnits: click(heading("Units")), reversed: click(heading("Units")),
  byTrend: click(heading("Trend")), found: type("ECROU"), narrowed: type("seal 49"), count: all("output")[0].innerText,
  everything: type(""), urgent: click(onlyAttention),
};
document.body.textContent = JSON.stringify(seen);
</script>"""


def page_with(parts):
    """Part number n has n times the cost and 1,000 - n units, and its returns have changed by a factor of n."""
    results = reportgen.analyse(ROOT / "configs/nightly-fleet.yaml", part="Motor-7").to_dict()
    results["datasets"][0] |= {"modes": [], "models": [], "cohorts": [], "assessment": {"verdict": "consistent"}}
    rows = {}
    for number, part in enumerate(parts, 1):
        before, after = copy.deepcopy(results), copy.deepcopy(results)
        before["datasets"][0]["warranties"][0]["unreliability"]["value"] /= number
        after["datasets"][0]["fleet"]["shipments"]["units"] = 1000 - number
        after["datasets"][0]["forecast"][-1]["cost"]["value"] *= number
        entries, name = [Entry(1, "2026-06-29", before), Entry(2, "2026-06-30", after)], f"fleet-{number}"
        failed = Outcome(Task(Path(name), ()), "failed", refuse("x", 1, "bad", "Mend it")) if number == 7 else None
        rows[name] = Row(name, failed, "fleet", part, None, entries[-1], None, trends_in(name, entries))
    return digest_as_html(for_the_page(document_of(rows, [], [], [], Path("nowhere"), True), rows)).decode()


@pytest.mark.skipif(not BROWSER, reason="neither Chromium nor Chrome is installed")
def test_a_manager_can_sort_and_filter_500_parts(write):
    parts = [*(f"Seal {number}" for number in range(1, 500)), ODD_NAME]
    page = page_with(parts)
    assert re.findall(r"(?:src|href)=\"(?!data:)|url\((?!data:)|@import", page) == []
    seen = json.loads(html.unescape(body_after_loading(write("index.html", page.replace("</body>", USE).encode()))))
    assert seen["first"] == seen["reversed"] == seen["byTrend"] == seen["everything"] == parts[::-1]
    assert (seen["byUnits"], seen["byName"]) == (parts, [ODD_NAME, *parts[:-1]])
    assert (seen["found"], seen["urgent"]) == ([ODD_NAME], ["Seal 7"])
    assert set(seen["narrowed"]) == {part for part in parts if "49" in part}
    assert (seen["count"], seen["trends"], seen["requests"]) == ("Showing 15 of 500", 500, 0)
    assert [bar / seen["bars"][0] for bar in seen["bars"]] == pytest.approx(
        [(500 - n) / 500 for n in range(15)], abs=0.002
    )
