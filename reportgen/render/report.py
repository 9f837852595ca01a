"""One job's report as the documents that were asked for."""

import contextlib
from collections.abc import Collection, Mapping

from reportgen.errors import InputError
from reportgen.figures.paper import MOST_MEMBERS
from reportgen.inputs.files import Files, sha256
from reportgen.installation.fonts import with_fonts
from reportgen.render import drawing
from reportgen.render.assets import Assets
from reportgen.render.page import compile_built_in, render_page
from reportgen.render.pdf import load_weasyprint, render_pdf
from reportgen.render.view import view_of
from reportgen.report.report import Report
from reportgen.results.plain import plain


def compose(report: Report, files: Files, attachments: Mapping[str, bytes]) -> tuple[str, Assets]:
    """Return the report as one HTML page that lacks only its fonts, and the files that the page may use.

    `files` reads the user's templates and pictures. `attachments` are the files to embed in a PDF, by name, whose
    hashes the page prints.
    """
    job = report.job
    folder = job.own_templates
    assets = Assets((folder, job.folder) if folder else (job.folder,), files)
    values = {
        "report": view_of(report),
        "job": plain(job.model_dump()),
        "draw": drawing.draw,
        "most_plotted": MOST_MEMBERS,
        "attachments": {name: sha256(content) for name, content in attachments.items()},
    }
    return assets.inline(render_page(f"{job.kind}.html.j2", values, folder, files)), assets


def render_report(
    report: Report, files: Files, formats: Collection[str], attachments: Mapping[str, bytes]
) -> tuple[dict[str, bytes], list[str]]:
    """Return the report's documents by format, `pdf` or `html`, and the notes to show the user.

    `files` reads the user's templates and pictures. `attachments` are the files to embed in the PDF, by name.
    """
    page, assets = compose(report, files, attachments)
    content: dict[str, bytes] = {}
    notes: list[str] = []
    if "pdf" in formats:
        on_one_page = report.job.kind == "brief" and len(report.datasets) == 1
        content["pdf"], notes = render_pdf(page, assets, report.job.date, attachments, on_one_page)
    if "html" in formats:
        content["html"] = with_fonts(page).encode()
    return content, notes


def preload(formats: Collection[str]) -> None:
    """Load the libraries, templates and fonts that these formats need, so that workers forked later share them."""
    compile_built_in()
    if "html" in formats:
        with_fonts("")
    if "pdf" in formats:
        with contextlib.suppress(InputError):  # Each job will say that Pango is missing.
            load_weasyprint()
