"""Every figure by its name: the shared ones, and those of each kind of study."""

import base64
from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import TYPE_CHECKING

from reportgen.figures import SHARED_FIGURES
from reportgen.figures.export import to_svg
from reportgen.figures.pictures import add_fonts, to_png
from reportgen.figures.style import Data, report_style
from reportgen.render.figure_names import Drawing

if TYPE_CHECKING:  # The package `figures` must be the first to import matplotlib, which it does quietly.
    from matplotlib.figure import Figure


@cache
def all_figures() -> dict[str, Callable[[Data], "Figure"]]:
    """Return the function that makes each figure, by the figure's name."""
    from reportgen.studies.kinds import STUDIES
    from reportgen.system.figures import FIGURES as OF_A_SYSTEM

    return SHARED_FIGURES | OF_A_SYSTEM | {name: make for kind in STUDIES for name, make in kind.figures().items()}


def _figure(name: str, subject: Data) -> "Figure":
    """Return the named figure. The studies are slow to import, so a worker does without them for as long as it can."""
    return (SHARED_FIGURES.get(name) or all_figures()[name])(subject)


def make_figure(name: str, subject: Data) -> "Figure":
    """Return the named figure in the report's style. It keeps that style when it is shown or saved later.

    `subject` is the plain data to draw, which for most figures is a data set as the templates get it.
    """
    with report_style():
        figure = _figure(name, subject)
        add_fonts(figure)
    return figure


def picture_files(drawings: Mapping[str, Drawing], formats: Collection[str]) -> tuple[dict[str, bytes], str]:
    """Return each figure as a file in those of the `formats` that are "png" or "svg", and the letters that no font has.

    The files are keyed by their names, such as probability-plot.png.
    """
    content = {}
    missing = ""
    for name, drawing in drawings.items():
        with report_style():
            figure = _figure(drawing.figure, drawing.subject)
            if "png" in formats:
                missing += add_fonts(figure)
                content[f"{name}.png"] = to_png(figure)
            if "svg" in formats:
                content[f"{name}.svg"] = to_svg(figure, stands_alone=True).encode()
    return content, missing


def draw(name: str, subject: Data) -> str:
    """Return the named figure as a `data:` URL of an SVG image. Templates call this function.

    `subject` is the plain data to draw, which for most figures is a data set as the templates get it.
    """
    with report_style():
        svg = to_svg(_figure(name, subject))
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
