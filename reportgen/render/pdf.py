"""An HTML page to a PDF, through WeasyPrint."""

import atexit
import contextlib
import datetime
import io
import logging
import os
import re
import threading
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from reportgen.errors import InputError, refuse
from reportgen.inputs.clock import as_epoch
from reportgen.installation.system import pango_advice
from reportgen.render import archival, fonts
from reportgen.render.assets import BASE_URL, Assets
from reportgen.render.shortcuts import any_page, built_in

_ONE_AT_A_TIME = threading.Lock()  # The log, the clock and the shortcuts belong to the whole process.


def load_weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()), any_page.without_library_searches():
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


def _fonts() -> tuple[Any, Any]:
    """A configuration with the report's fonts, and the style sheet that declares them. It must not cross a fork."""
    weasyprint = load_weasyprint()
    configuration = weasyprint.text.fonts.FontConfiguration()
    return configuration, weasyprint.CSS(string=fonts.font_rules(), font_config=configuration)


@cache
def _shared_fonts() -> tuple[Any, Any]:
    configuration, sheet = _fonts()

    @atexit.register
    def remove_its_folder() -> None:
        """Left to its own finaliser, this would come too late in the shutdown, and fail aloud."""
        configuration.__del__()
        configuration._folder = None

    return configuration, sheet


class _Log(logging.Handler):
    """Keeps what this thread logs. Another thread of the host program may be drawing a document of its own."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.records: list[logging.LogRecord] = []
        self._thread = threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        if threading.get_ident() == self._thread:
            self.records.append(record)


@contextlib.contextmanager
def _listening() -> Iterator[list[logging.LogRecord]]:
    """A caller's `dictConfig` disables the loggers that exist, and any level may have been set."""
    logger, log = logging.getLogger("weasyprint"), _Log()
    was_disabled, level, floor = logger.disabled, logger.level, logging.root.manager.disable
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
    """fontTools stamps each font that it subsets with this time."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = as_epoch(date)
    try:
        yield
    finally:
        del os.environ["SOURCE_DATE_EPOCH"]
        if before is not None:
            os.environ["SOURCE_DATE_EPOCH"] = before


def render_pdf(
    page: str, assets: Assets, date: datetime.date, attachments: Mapping[str, bytes]
) -> tuple[bytes, list[str]]:
    """The PDF, and what the user should be told about it. With attachments, it is written as PDF/A-3b."""
    weasyprint = load_weasyprint()
    refusals: list[InputError] = []

    class Fetcher(weasyprint.urls.URLFetcher):  # type: ignore[misc,name-defined]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url.startswith("data:"):
                with contextlib.closing(super().fetch(url, headers)) as response:
                    content, kind = response.read(), response.headers["Content-Type"]
            else:
                try:
                    content, kind = assets.load(url)
                except InputError as refusal:
                    refusals.append(refusal)
                    raise
            content = archival.without_cmyk(content) if attachments else content
            return weasyprint.urls.URLFetcherResponse(url, content, {"Content-Type": kind})

    # A user's fonts must not stay behind for the next job in this process.
    configuration, font_sheet = _shared_fonts() if assets.are_built_in else _fonts()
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
    options = {"attachments": attached, "pdf_variant": "pdf/a-3b", "finisher": archival.finish} if attached else {}
    with _ONE_AT_A_TIME, _listening() as records, _fixed_clock(date), contextlib.ExitStack() as in_force:
        in_force.enter_context(any_page.quick_layout())
        if assets.are_built_in:
            in_force.enter_context(built_in.quicker_layout())
            document, sheets = built_in.document(page, base_url=BASE_URL, url_fetcher=Fetcher())
        else:
            document, sheets = weasyprint.HTML(string=page, base_url=BASE_URL, url_fetcher=Fetcher()), []
        pdf: bytes = document.write_pdf(stylesheets=[font_sheet, *sheets], font_config=configuration, **options)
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
    return pdf, _notes([record.getMessage() for record in records])


def _notes(messages: list[str]) -> list[str]:
    glyphs = [match[1] for message in messages if (match := re.search(r'\.notdef glyph.*?"(.+?)"', message))]
    notes = [message for message in messages if ".notdef" not in message and "harfbuzz" not in message.lower()]
    if glyphs:
        notes.append(f"no font has the characters {''.join(dict.fromkeys(glyphs))}, so the PDF shows boxes for them")
    return list(dict.fromkeys(notes))
