"""An HTML page to a PDF, through WeasyPrint."""

import atexit
import contextlib
import datetime
import gc
import io
import logging
import os
import re
import threading
import weakref
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from reportgen.errors import InputError, refuse
from reportgen.inputs.clock import as_epoch
from reportgen.installation import fonts
from reportgen.installation.system import pango_advice
from reportgen.render import archival, fitting
from reportgen.render.assets import BASE_URL, Assets
from reportgen.render.columns import lay_out_by_column

_ONE_AT_A_TIME = threading.Lock()  # The log, the clock and the shared fonts belong to the whole process.
_STYLE_ELEMENT = re.compile(r"<style>(.*?)</style>", re.DOTALL)
_POINTS_PER_PIXEL = 0.75


@dataclass(frozen=True)
class Place:
    """A point in a PDF: the index of its page, and its distances in points from that page's bottom left corner."""

    page: int
    x: float
    y: float


@dataclass(frozen=True)
class Printed:
    """A PDF, with the notes to show the user, and with what is needed to bind it to others.

    `inputs` has the hashes of the files that the page loaded. A bookmark is a heading's level, its text and its place.
    """

    pdf: bytes
    notes: list[str]
    inputs: dict[Path, str | None]
    pages: int
    anchors: dict[str, Place]
    bookmarks: list[tuple[int, str, Place]]


def load_weasyprint() -> Any:
    """Import WeasyPrint and return it. If Pango is missing, raise an `InputError` that says what to install."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        reason = str(error).partition("\n")[0][:200].rstrip(". ")
        cause = f"a PDF needs the Pango library, which cannot be loaded ({reason})"
        fix = (
            f"{pango_advice()}. If it is installed already, name its folder in DYLD_FALLBACK_LIBRARY_PATH on macOS, "
            "or in WEASYPRINT_DLL_DIRECTORIES on Windows"
        )
        raise refuse("reportgen", None, cause, fix) from None
    return weasyprint


def _new_fonts() -> tuple[Any, Any]:
    """Return a font configuration with the report's fonts, and the style sheet that declares them.

    A configuration must not be used on both sides of a fork.
    """
    weasyprint = load_weasyprint()
    configuration = weasyprint.text.fonts.FontConfiguration()
    return configuration, weasyprint.CSS(string=fonts.font_rules(), font_config=configuration)


@cache
def _shared_fonts() -> tuple[Any, Any]:
    """Return the fonts that all of this process's reports with the built-in templates share."""
    configuration, sheet = _new_fonts()
    atexit.register(_release_shared_fonts, weakref.ref(configuration))
    return configuration, sheet


def _release_shared_fonts(configuration: weakref.ref[Any]) -> None:
    """Let go of the shared fonts, so that WeasyPrint deletes its temporary folder while Python still works.

    Later in the shutdown, the deletion would fail and print an error.
    """
    _shared_fonts.cache_clear()
    if configuration() is not None:  # A finished document that awaits collection still refers to it.
        gc.collect()


@cache
def _parsed_style_sheet(rules: str) -> Any:
    """Return one of the built-in style sheets, which is parsed only once in a process."""
    return load_weasyprint().CSS(string=rules)


class _Log(logging.Handler):
    """A handler that keeps this thread's records. Another thread of the host may be drawing its own document."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.records: list[logging.LogRecord] = []
        self._thread = threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        """Keep the record if it comes from the thread that made this handler."""
        if threading.get_ident() == self._thread:
            self.records.append(record)


@contextlib.contextmanager
def _listening() -> Iterator[list[logging.LogRecord]]:
    """Collect WeasyPrint's warnings and errors, however the host program has set up logging.

    The host's `dictConfig` disables the loggers that exist, and it may have set any level.
    """
    logger = logging.getLogger("weasyprint")
    log = _Log()
    was_disabled = logger.disabled
    level = logger.level
    floor = logging.root.manager.disable
    logger.disabled = False
    logger.setLevel(min(logger.getEffectiveLevel() or logging.DEBUG, logging.WARNING))
    logging.disable(min(floor, logging.INFO))
    logger.addHandler(log)
    try:
        yield log.records
    finally:
        logger.removeHandler(log)
        logger.disabled = was_disabled
        logger.setLevel(level)
        logging.disable(floor)


@contextlib.contextmanager
def _fixed_clock(date: datetime.date) -> Iterator[None]:
    """Set the time with which fontTools stamps each font that it subsets."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = as_epoch(date)
    try:
        yield
    finally:
        del os.environ["SOURCE_DATE_EPOCH"]
        if before is not None:
            os.environ["SOURCE_DATE_EPOCH"] = before


def prepare_to_print(rules: str) -> None:
    """Load the fonts, and parse a built-in style sheet, before there is a page that needs them."""
    _shared_fonts()
    _parsed_style_sheet(rules.strip())


def render_pdf(
    page: str,
    assets: Assets,
    date: datetime.date,
    attachments: Mapping[str, bytes],
    on_one_page: bool = False,
    is_a_piece: bool = False,
) -> Printed:
    """Return the HTML page as a PDF. A PDF with attachments is written as PDF/A-3b.

    `assets` supplies the only files that the page may load. `date` stamps the fonts and the attachments in place of the
    clock, so that every build gives the same bytes. InputError is raised if a file is refused, or if part of the page
    cannot be drawn. `on_one_page` reduces a built-in brief a little, if each of its sections then fits on one page. A
    piece of a longer document keeps its links to the other pieces.
    """
    weasyprint = load_weasyprint()
    refusals: list[InputError] = []

    class Fetcher(weasyprint.urls.URLFetcher):  # type: ignore[misc,name-defined]
        def fetch(self, url: str, headers: Any = None) -> Any:
            """Return the content of a `data:` URL, or of a file that the template may use."""
            if url.startswith("data:"):
                with contextlib.closing(super().fetch(url, headers)) as response:
                    content = response.read()
                    kind = response.headers["Content-Type"]
            else:
                try:
                    content, kind = assets.load(url)
                except InputError as refusal:
                    refusals.append(refusal)
                    raise
            content = archival.without_cmyk(content) if attachments else content
            return weasyprint.urls.URLFetcherResponse(url, content, {"Content-Type": kind})

    midnight = datetime.datetime.combine(date, datetime.time())
    attached = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(content),
            name=name,
            url_fetcher=Fetcher(),
            created=midnight,
            modified=midnight,
            relationship="Data",
        )
        for name, content in archival.in_name_order(attachments)
    ]
    options = {"attachments": attached, "pdf_variant": "pdf/a-3b"} if attached else {}
    with _ONE_AT_A_TIME, _listening() as records, _fixed_clock(date):
        # A user's fonts and styles must not stay behind for the next job in this process.
        configuration, font_sheet = _shared_fonts() if assets.are_built_in else _new_fonts()

        def lay_out(html: str) -> Any:
            """Return the HTML as a laid-out document."""
            sheets = [font_sheet]
            if assets.are_built_in:
                sheets += [_parsed_style_sheet(rules.strip()) for rules in _STYLE_ELEMENT.findall(html)]
                html = _STYLE_ELEMENT.sub("", html)
            parsed = weasyprint.HTML(string=_without_trailing_spaces(html), base_url=BASE_URL, url_fetcher=Fetcher())
            return parsed.render(stylesheets=sheets, font_config=configuration, **options)

        if not assets.are_built_in:
            document = lay_out(page)
        elif on_one_page:
            document = fitting.lay_out_a_brief(page, lay_out)
        elif fitting.END_OF_THE_COVER in page:
            document = fitting.lay_out_a_dossier(page, lay_out)
        else:
            document = lay_out_by_column(page, lay_out, with_footers=not is_a_piece)
        anchors, bookmarks = _places_in(document)
        if is_a_piece:  # WeasyPrint would drop a link whose anchor is not in this document.
            targets = [link[1] for sheet in document.pages for link in sheet.links if link[0] == "internal"]
            document.pages[0].anchors |= {target: (0, 0, 0, 0) for target in targets if target not in anchors}
        pdf: bytes = document.write_pdf(finisher=archival.finish if attached else None, **options)
    if refusals:
        raise refusals[0]
    # WeasyPrint only logs a picture that it could not draw. A report with a hole in it must not be written.
    if errors := [record.getMessage()[:300] for record in records if record.levelno >= logging.ERROR]:
        raise refuse(
            assets.folders[0],
            None,
            f"the page cannot be drawn: {errors[0]}",
            "Check the template's pictures and styles",
        )
    notes = _notes([record.getMessage() for record in records])
    return Printed(pdf, notes, assets.files.seen, len(document.pages), anchors, bookmarks)


def _without_trailing_spaces(html: str) -> str:
    """Return the HTML with no run of text that ends in a space, which then has an element of its own or is dropped.

    If only such a space does not fit on a line, WeasyPrint breaks that line after its first word.
    """
    html = re.sub(r"(?<!\s)\s+(?=</(?:p|figcaption|caption|li)>)", "", html)
    return re.sub(r"(?<![\s>])[ \n]+(?=<(?:a|b|i|em|strong|code|span)[ >])", r"<word-space>\g<0></word-space>", html)


def _places_in(document: Any) -> tuple[dict[str, Place], list[tuple[int, str, Place]]]:
    """Return the anchors and the bookmarks of a laid-out document."""
    anchors: dict[str, Place] = {}
    bookmarks = []
    for number, page in enumerate(document.pages):

        def place(pixels: tuple[float, ...], number: int = number, height: float = page.height) -> Place:
            return Place(number, _POINTS_PER_PIXEL * pixels[0], _POINTS_PER_PIXEL * (height - pixels[1]))

        anchors = {name: place(point) for name, point in page.anchors.items()} | anchors
        bookmarks += [(level, title, place(point)) for level, title, point, _ in page.bookmarks]
    return anchors, bookmarks


def _notes(messages: list[str]) -> list[str]:
    """Return the warnings that a user can act on, with all missing characters gathered in one."""
    glyphs = [match[1] for message in messages if (match := re.search(r'\.notdef glyph.*?"(.+?)"', message))]
    notes = [message for message in messages if ".notdef" not in message and "harfbuzz" not in message.lower()]
    if glyphs:
        notes.append(f"no font has the characters {''.join(dict.fromkeys(glyphs))}, so the PDF shows boxes for them")
    return list(dict.fromkeys(notes))
