"""The HTML in a real browser, at the width of a phone and of a wide screen."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from tests.forked import run_forked
from tests.helpers import ROOT, weibull_sample

pytestmark = pytest.mark.slow

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
MEASURE = """<script>
function measure(frame) {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const width = element => element.getBoundingClientRect().width;
  const size = element => parseFloat(frame.contentWindow.getComputedStyle(element).fontSize);
  const scrolling = all(".table, .formula").filter(element => element.scrollWidth > element.clientWidth + 1);
  return {
    name: frame.title, width: +frame.width,
    sideways: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    scrolling: scrolling.map(element => element.textContent.slice(0, 60)),
    narrowest: Math.min(...all(".findings > p, aside img").map(width), 9999),
    widest: Math.max(...all("p").map(width)),
    smallest: Math.min(...all(".opening p, .opening td").map(size), 99),
  };
}
const frames = [...document.querySelectorAll("iframe")];
addEventListener("load", () => document.body.textContent = JSON.stringify(frames.map(measure)));
</script>"""


def body_after_loading(page):
    flags = ["--headless", "--disable-gpu", "--hide-scrollbars", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={page.parent / 'profile'}"]
    flags += ["--window-size=1200,900", *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)]
    done = subprocess.run([BROWSER, *flags, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=120)
    return re.search(r"<body>(.*)</body>", done.stdout, re.DOTALL)[1]


@pytest.mark.skipif(not BROWSER, reason="neither Chromium nor Chrome is installed")
def test_no_page_scrolls_sideways_on_a_phone_or_sprawls_on_a_wide_screen(write, tmp_path):
    name = "Supplier_with_a_very_long_trading_name_and_no_space_in_it_"
    datasets = [{"name": f"{name}{n}", "failures": weibull_sample(n, 20, 2, n * 1e9).start.tolist()} for n in (1, 2)]
    long = {"title": name, "mission_times": [2e8], "requirements": [{"name": name, "b_life": 10, "at_least": 4e8}]}
    jobs = [ROOT / "configs" / f"{stem}.yaml" for stem in ("two-suppliers", "fleet-warranty", "not-weibull")]
    jobs.append(write("long.yaml", json.dumps(long | {"datasets": datasets})))
    run_forked("build", *jobs, "--format", "html", "--digest", "--out", tmp_path)
    frames = "".join(
        f'<iframe title="{page.stem}" width="{width}" srcdoc="{html.escape(page.read_text("utf-8"))}"></iframe>'
        for page in sorted(tmp_path.glob("*.html"))
        for width in (390, 1920)
    )
    wrapper = write("frames/all.html", f'<!DOCTYPE html><meta charset="utf-8">{frames}{MEASURE}'.encode())
    pages = json.loads(html.unescape(body_after_loading(wrapper)))
    assert len(pages) == 10
    for page in pages:
        assert page["sideways"] == 0, page
        assert page["narrowest"] > 340, page
        assert page["widest"] < 1100, page
        assert page["smallest"] >= 12, page
        assert page["scrolling"] == [] or page["name"] == "long", page
