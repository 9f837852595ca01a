"""The way in to matplotlib and WeasyPrint, which are slow to load.

Importing this module loads neither. A process can therefore hand these functions to a worker, and never load them.
"""

import contextlib
from collections.abc import Collection, Mapping, Sequence
from importlib import import_module

from reportgen.errors import InputError
from reportgen.installation.layout import BUILT_IN_TEMPLATES
from reportgen.outputs.formats import RENDERED
from reportgen.render.figure_names import Drawing
from reportgen.render.pdf import load_weasyprint, prepare_to_print


def load(formats: Collection[str]) -> None:
    """Import the libraries that these formats need. A fault is left for the job to find, and to report."""
    with contextlib.suppress(InputError):
        if RENDERED.intersection(formats):
            import_module("reportgen.render.drawing")
        if "pdf" in formats:
            load_weasyprint()


def warm_up(formats: Collection[str]) -> None:
    """Do all that can be done for these formats before a report exists. The process must not fork afterwards."""
    load(formats)
    if "pdf" in formats:
        with contextlib.suppress(InputError):
            prepare_to_print((BUILT_IN_TEMPLATES / "report.css").read_text("utf-8"))


def is_a_figure(name: str) -> bool:
    """Return whether some figure has this name."""
    from reportgen.render import drawing

    return name in drawing.all_figures()


def draw(figure: str, subject: dict[str, object]) -> str:
    """Return the named figure as a `data:` URL of an SVG image."""
    from reportgen.render import drawing

    return drawing.draw(figure, subject)


def draw_all(drawings: Sequence[Drawing]) -> list[str]:
    """Return each figure as a `data:` URL of an SVG image."""
    return [draw(drawing.figure, drawing.subject) for drawing in drawings]


def picture_files(formats: Collection[str], drawings: Mapping[str, Drawing]) -> tuple[dict[str, bytes], str]:
    """Return the figures as PNG or SVG files by their names, and the letters that no font has."""
    from reportgen.render import drawing

    return drawing.picture_files(drawings, formats)
