"""The digest as a PDF and as a page."""

import datetime
import math
from pathlib import Path
from typing import Any

from reportgen.inputs.files import FilesInMemory
from reportgen.render.assets import Assets
from reportgen.render.fonts import with_fonts
from reportgen.render.page import render_page
from reportgen.render.pdf import render_pdf


def sparkline(trend: list[dict[str, Any]]) -> list[tuple[float, float]]:
    """Points in a box 60 wide and 14 high. The scale is logarithmic and spans at least 20%, so noise looks flat."""
    heights = [math.log(point["b10"]) for point in trend]
    middle, span = (max(heights) + min(heights)) / 2, max(max(heights) - min(heights), 0.2)
    return [
        (round(2 + 56 * at / (len(heights) - 1), 1), round(7 - 10 * (height - middle) / span, 1))
        for at, height in enumerate(heights)
    ]


def render_digest(digest: dict[str, Any], date: datetime.date) -> tuple[bytes, bytes]:
    """A PDF cannot link to its neighbours wherever they are moved, so only the page has links."""
    files = FilesInMemory({})
    report = {"title": "Reliability digest", "organisation": None, "version": digest["version"], "date": digest["date"]}
    values = {"digest": digest, "report": report, "job": {"paper": "letter"}, "sparkline": sparkline}
    printed, linked = (render_page("digest.html.j2", values | {"links": links}, None, files) for links in (False, True))
    return render_pdf(printed, Assets((Path("digest.pdf"),), files), date, {})[0], with_fonts(linked).encode()
