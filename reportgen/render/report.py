"""One job's report as the documents that were asked for."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from reportgen.inputs.files import Files, sha256
from reportgen.installation.fonts import with_fonts
from reportgen.outputs.formats import FIGURES
from reportgen.progress import Map, steps
from reportgen.render import libraries, pieces
from reportgen.render.assets import Assets
from reportgen.render.figure_names import Drawing, Drawings, with_prefixes
from reportgen.render.page import compile_built_in, render_page
from reportgen.render.pdf import render_pdf
from reportgen.render.view import view_of
from reportgen.report.report import Report
from reportgen.results.plain import plain
from reportgen.stats.plotting import MOST_MEMBERS

T = TypeVar("T")

_FIGURES_AT_A_TIME = 36
_UNDRAWN = re.compile(r'(?<=<img src=")data:,figure-(\d+)')


def render_report(
    report: Report, files: Files, formats: Collection[str], attachments: Mapping[str, bytes], spread: Map = map
) -> tuple[dict[str, bytes], list[str]]:
    """Return the report's pages and figures in these formats, keyed as in a `Product`, and the notes for the user.

    `files` reads the user's templates and pictures. `attachments` are the files to embed in the PDF, by name. `spread`
    may hand the drawing and the printing to other processes, which changes no byte of the documents.
    """
    content: dict[str, bytes] = {}
    notes: list[str] = []
    if "pdf" in formats or "html" in formats:
        page, assets = compose(report, files, attachments, spread)
        if "pdf" in formats:
            content["pdf"], notes = _as_pdf(report, page, assets, attachments, spread)
        if "html" in formats:
            content["html"] = with_fonts(page).encode()
    if "png" in formats or "svg" in formats:
        pictures, about_them = _as_pictures(drawings_of(report, files, attachments), formats, spread)
        content |= {f"{FIGURES}/{name}": picture for name, picture in pictures.items()}
        notes += about_them
    return content, notes


def compose(report: Report, files: Files, attachments: Mapping[str, bytes], spread: Map = map) -> tuple[str, Assets]:
    """Return the report as one HTML page that lacks only its fonts, and the files that the page may use.

    `files` reads the user's templates and pictures. `attachments` are the files to embed in a PDF, by name, whose
    hashes the page prints. A user's template has each figure drawn at once, so that an error can name its line.
    """
    job = report.job
    if job.own_templates:
        assets = Assets((job.own_templates, job.folder), files)
        return assets.inline(_page(report, files, attachments, libraries.draw)), assets
    drawings = list[Drawing]()

    def draw_later(figure: str, subject: dict[str, Any]) -> str:
        drawings.append(Drawing(figure, subject))
        return f"data:,figure-{len(drawings) - 1}"

    assets = Assets((job.folder,), files)
    page = assets.inline(_page(report, files, attachments, draw_later))
    batches = _in_batches(drawings)
    urls = [url for drawn in steps("Drawing", spread(libraries.draw_all, batches), len(batches)) for url in drawn]
    return _UNDRAWN.sub(lambda match: urls[int(match[1])], page), assets


def drawings_of(report: Report, files: Files, attachments: Mapping[str, bytes]) -> dict[str, Drawing]:
    """Return the figures that the report's templates show, by their readable names. None is drawn yet."""
    drawings = Drawings()

    def note(figure: str, subject: dict[str, Any]) -> str:
        if report.job.own_templates and not libraries.is_a_figure(figure):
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


def _as_pdf(
    report: Report, page: str, assets: Assets, attachments: Mapping[str, bytes], spread: Map
) -> tuple[bytes, list[str]]:
    """Return the page as a PDF, and the notes for the user. A long built-in document is printed in pieces."""
    job = report.job
    pages = pieces.cut(page) if assets.are_built_in else [page]
    print_page = partial(
        render_pdf,
        assets=assets,
        date=job.date,
        attachments=attachments,
        on_one_page=job.kind == "brief" and len(pages) == 1,
        is_a_piece=len(pages) > 1,
    )
    printed = list(steps("Printing", spread(print_page, pages), len(pages)))
    for piece in printed:
        assets.files.seen |= piece.inputs
    notes = list(dict.fromkeys(note for piece in printed for note in piece.notes))
    if len(printed) == 1:
        return printed[0].pdf, notes
    from reportgen.render.binding import bind

    (footers,) = spread(print_page, [pieces.footers_of(page, sum(piece.pages for piece in printed))])
    return bind(printed, footers), notes


def _as_pictures(
    drawings: Mapping[str, Drawing], formats: Collection[str], spread: Map
) -> tuple[dict[str, bytes], list[str]]:
    """Return each figure as a file in those of the `formats` that are "png" or "svg", and the notes for the user."""
    batches = [dict(batch) for batch in _in_batches(list(drawings.items()))]
    content = dict[str, bytes]()
    missing = ""
    for pictures, letters in steps("Drawing", spread(partial(libraries.picture_files, formats), batches), len(batches)):
        content |= pictures
        missing += letters
    notes = [] if drawings else ["the report has no figure, so its folder of figures is empty"]
    if missing:
        notes.append(f"no font has the characters {''.join(dict.fromkeys(missing))}, so the PNG files show boxes")
    return content, notes


def _in_batches(figures: Sequence[T]) -> list[Sequence[T]]:
    return [figures[start : start + _FIGURES_AT_A_TIME] for start in range(0, len(figures), _FIGURES_AT_A_TIME)]


def preload(formats: Collection[str]) -> None:
    """Load the libraries, templates and fonts that these formats need, so that workers forked later share them."""
    compile_built_in()
    libraries.load(formats)
    if "html" in formats:
        with_fonts("")
