"""Every figure by its name: the shared ones, and those of each kind of study."""

import base64
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from reportgen.figures import SHARED_FIGURES
from reportgen.figures.export import to_svg
from reportgen.figures.pictures import add_fonts, to_png
from reportgen.figures.style import Data, report_style
from reportgen.render.figure_names import Drawing
from reportgen.studies.kinds import STUDIES
from reportgen.system.figures import FIGURES as OF_A_SYSTEM

if TYPE_CHECKING:  # The package `figures` must be the first to import matplotlib, which it does quietly.
    from matplotlib.figure import Figure

FIGURES = SHARED_FIGURES | OF_A_SYSTEM | {name: figure for kind in STUDIES for name, figure in kind.figures().items()}


def make_figure(name: str, subject: Data) -> "Figure":
    """Return the named figure in the report's style. It keeps that style when it is shown or saved later.

    `subject` is the plain data to draw, which for most figures is a data set as the templates get it.
    """
    with report_style():
        figure = FIGURES[name](subject)
        add_fonts(figure)
    return figure


def picture_files(drawings: Mapping[str, Drawing], formats: Collection[str]) -> tuple[dict[str, bytes], list[str]]:
    """Return each figure as a file in those of the `formats` that are "png" or "svg", and the notes for the user.

    The files are keyed by their names, such as probability-plot.png.
    """
    content = {}
    missing = ""
    for name, drawing in drawings.items():
        with report_style():
            figure = FIGURES[drawing.figure](drawing.subject)
            if "svg" in formats:
                content[f"{name}.svg"] = to_svg(figure, stands_alone=True).encode()
            if "png" in formats:
                missing += add_fonts(figure)
                content[f"{name}.png"] = to_png(figure)
    notes = [] if drawings else ["the report has no figure, so its folder of figures is empty"]
    if missing:
        notes.append(f"no font has the characters {''.join(dict.fromkeys(missing))}, so the PNG files show boxes")
    return content, notes


def draw(name: str, subject: Data) -> str:
    """Return the named figure as a `data:` URL of an SVG image. Templates call this function.

    `subject` is the plain data to draw, which for most figures is a data set as the templates get it.
    """
    with report_style():
        svg = to_svg(FIGURES[name](subject))
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
