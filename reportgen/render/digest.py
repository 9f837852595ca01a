"""The digest as a PDF and as a page."""

import datetime
import math
from pathlib import Path
from typing import Any

from reportgen.inputs.files import FilesInMemory
from reportgen.installation.fonts import with_fonts
from reportgen.render.assets import Assets
from reportgen.render.page import render_page
from reportgen.render.pdf import render_pdf


def sparkline(trend: list[float]) -> list[tuple[float, float]]:
    """Return an estimate over successive runs as points in a box 60 wide and 14 high, with y downwards.

    `trend` must have at least two values. The scale is logarithmic and spans at least 20%, so that noise looks flat.
    """
    heights = [math.log(value) for value in trend]
    middle = (max(heights) + min(heights)) / 2
    span = max(max(heights) - min(heights), 0.2)
    return [
        (round(2 + 56 * index / (len(heights) - 1), 1), round(7 - 10 * (height - middle) / span, 1))
        for index, height in enumerate(heights)
    ]


def _page(digest: dict[str, Any], links: bool) -> str:
    report = {"title": "Reliability digest", "organisation": None, "version": digest["version"], "date": digest["date"]}
    values = {"digest": digest, "report": report, "job": {"paper": "letter"}, "sparkline": sparkline}
    return render_page("digest.html.j2", values | {"links": links}, None, FilesInMemory({}))


def digest_as_html(digest: dict[str, Any]) -> bytes:
    """Return the digest as a self-contained HTML page, with links to the reports.

    The digest is the summary of a batch of jobs, with what changed since the previous run.
    """
    return with_fonts(_page(digest, links=True)).encode()


def digest_as_pdf(digest: dict[str, Any], date: datetime.date) -> bytes:
    """Return the digest, the summary of a batch of jobs, as a PDF whose fonts are stamped with `date`.

    It has no links to the reports, because they would break when it is sent on.
    """
    return render_pdf(_page(digest, links=False), Assets((Path("digest.pdf"),), FilesInMemory({})), date, {}).pdf
