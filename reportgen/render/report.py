"""One job's report as the documents that were asked for."""

import contextlib
from collections.abc import Callable, Collection, Mapping
from typing import Any

from reportgen.errors import InputError
from reportgen.figures.paper import MOST_MEMBERS
from reportgen.inputs.files import Files, sha256
from reportgen.installation.fonts import with_fonts
from reportgen.outputs.formats import FIGURES
from reportgen.render import drawing
from reportgen.render.assets import Assets
from reportgen.render.figure_names import Drawing, Drawings, with_prefixes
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
    assets = Assets((job.own_templates, job.folder) if job.own_templates else (job.folder,), files)
    return assets.inline(_page(report, files, attachments, drawing.draw)), assets


def drawings_of(report: Report, files: Files, attachments: Mapping[str, bytes]) -> dict[str, Drawing]:
    """Return the figures that the report's templates show, by their readable names. None is drawn yet."""
    drawings = Drawings()

    def note(figure: str, subject: dict[str, Any]) -> str:
        if figure not in drawing.FIGURES:
            raise KeyError(figure)
        drawings.add(figure, subject)
        return "data:,"

    _page(report, files, attachments, note)
    return drawings.by_name


def _page(report: Report, files: Files, attachments: Mapping[str, bytes], draw: Callable[..., str]) -> str:
    """Return the report's template as HTML, with each figure at the address that `draw` returns for it."""
    job = report.job
    values = {
        "report": with_prefixes(view_of(report)),
        "job": plain(job.model_dump()),
        "draw": draw,
        "most_plotted": MOST_MEMBERS,
        "attachments": {name: sha256(content) for name, content in attachments.items()},
    }
    return render_page(f"{job.kind}.html.j2", values, job.own_templates, files)


def render_report(
    report: Report, files: Files, formats: Collection[str], attachments: Mapping[str, bytes]
) -> tuple[dict[str, bytes], list[str]]:
    """Return the report's pages and figures in these formats, keyed as in a `Product`, and the notes for the user.

    `files` reads the user's templates and pictures. `attachments` are the files to embed in the PDF, by name.
    """
    content: dict[str, bytes] = {}
    notes: list[str] = []
    if "pdf" in formats or "html" in formats:
        page, assets = compose(report, files, attachments)
        if "pdf" in formats:
            on_one_page = report.job.kind == "brief" and not report.job.has_an_overview
            content["pdf"], notes = render_pdf(page, assets, report.job.date, attachments, on_one_page)
        if "html" in formats:
            content["html"] = with_fonts(page).encode()
    if "png" in formats or "svg" in formats:
        pictures, about_them = drawing.picture_files(drawings_of(report, files, attachments), formats)
        content |= {f"{FIGURES}/{name}": picture for name, picture in pictures.items()}
        notes += about_them
    return content, notes


def preload(formats: Collection[str]) -> None:
    """Load the libraries, templates and fonts that these formats need, so that workers forked later share them."""
    compile_built_in()
    if "html" in formats:
        with_fonts("")
    if "pdf" in formats:
        with contextlib.suppress(InputError):  # Each job will say that Pango is missing.
            load_weasyprint()
