"""A figure as SVG for a page.

matplotlib's own SVG has nested groups with CSS styles, and an element for every marker and tick. WeasyPrint is slow at
all of these. The renderer here writes a flat list instead: one path for each combination of colour and line, and then
the text. The text is measured in the page's own font, and gets real superscripts.
"""

import re
from collections import defaultdict
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from reportgen.figures.pictures import with_margin
from reportgen.installation.fonts import embedded_fonts
from reportgen.installation.metrics import EXPONENT_SCALE, split_exponents, text_width

_SVG = "http://www.w3.org/2000/svg"
_FONT_FAMILY = "Report,Report Symbols,STIXGeneral,Times New Roman,Times,serif"
"""A browser does not let an image use the page's fonts, so it takes one of the later ones, which are as wide."""

_POINTS_PER_INCH = 72
_EXPONENT_RISE = 0.36
_DESCENT = 0.25
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
_LINE_CAPS = {"round": "round", "projecting": "square"}

_Attributes = dict[str, str]
_Steps = list[tuple[str, list[float]]]
"""The commands of an SVG path, each with the x and y of its points in turn."""


def to_svg(figure: Figure, stands_alone: bool = False) -> str:
    """Return a figure of lines, areas and text as SVG. Call it inside `report_style`, as the last use of the figure.

    A figure that `stands_alone`, as on a slide, gets a white background, a margin and its own fonts.
    """
    figure.set_dpi(_POINTS_PER_INCH)
    for background in figure.patch, *(axes.patch for axes in figure.axes):
        background.set_visible(False)
    area = with_margin(figure) if stands_alone else figure.bbox_inches
    left, bottom, width, height = (_POINTS_PER_INCH * inches for inches in area.bounds)
    renderer = _FlatRenderer(left, bottom, width, height)
    figure.draw(renderer)

    svg = Element("svg", width=f"{width:g}pt", height=f"{height:g}pt", viewBox=f"0 0 {width:g} {height:g}")
    svg.attrib |= {"xmlns": _SVG, "font-family": _FONT_FAMILY, "stroke-linejoin": "round"}
    for rectangle, name in renderer.clips.items():
        ElementTree.SubElement(ElementTree.SubElement(svg, "clipPath", id=name), "rect", dict(rectangle))
    if stands_alone:
        letters = "".join(text.text or "" for text in renderer.texts)
        ElementTree.SubElement(svg, "style").text = embedded_fonts(letters)
        ElementTree.SubElement(svg, "rect", width="100%", height="100%", fill="white")
    for appearance, outlines in renderer.outlines.items():
        ElementTree.SubElement(svg, "path", dict(appearance), d="".join(outlines))
    svg.extend(renderer.texts)
    return ElementTree.tostring(svg, encoding="unicode")


class _FlatRenderer(RendererBase):
    """A matplotlib renderer that collects the shapes and the text in an area of a figure. Lengths are in points.

    All the shapes that look alike become one path, at the depth of the first of them.
    """

    def __init__(self, left: float, bottom: float, width: float, height: float) -> None:
        super().__init__()
        self.outlines = defaultdict[tuple[tuple[str, str], ...], list[str]](list)
        self.clips: dict[tuple[tuple[str, str], ...], str] = {}
        self.texts: list[Element] = []
        self._area = (0, 0, width, height)
        self._to_svg = Affine2D().translate(-left, -bottom - height).scale(1, -1)

    def flipy(self) -> bool:
        """Return False, so that text arrives in the same coordinates as shapes."""
        return False

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        """Return the size of a line of text in the page's font."""
        size = prop.get_size_in_points()
        return text_width(s, size), size, _DESCENT * size

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        """Collect a line or an area. A line loses its parts outside the figure, and corners too fine to see."""
        is_a_line = rgbFace is None
        steps = _steps(path, transform + self._to_svg, self._area if is_a_line else None, is_a_line)
        self._collect(gc, rgbFace, _outline(steps))

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        """Collect a marker at each point of the path that lies in the figure."""
        marker = _steps(marker_path, marker_trans + Affine2D().scale(1, -1))
        _, _, width, height = self._area
        points = self._to_svg.transform(trans.transform(path.vertices)).tolist()
        inside = [(x, y) for x, y in points if 0 <= x <= width and 0 <= y <= height]
        self._collect(gc, rgbFace, "".join(_outline(marker, x, y) for x, y in inside))

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        """Collect a line of text as left-aligned runs, in which exponents are small and raised.

        WeasyPrint would put each centred or right-aligned text into a transparency group of its own. The report's
        typeface has no superscript digits.
        """
        size = prop.get_size_in_points()
        left, baseline = self._to_svg.transform((x, y))
        shared = {"fill": to_hex(gc.get_rgb())}
        if prop.get_style() != "normal":
            shared["font-style"] = prop.get_style()
        if prop.get_weight() != "normal":
            shared["font-weight"] = str(prop.get_weight())
        if angle:
            shared["transform"] = f"rotate({-angle:g} {left:.2f} {baseline:.2f})"
        for letters, is_exponent in split_exponents(s):
            run_size = size * EXPONENT_SCALE if is_exponent else size
            raised = baseline - size * _EXPONENT_RISE if is_exponent else baseline
            run = Element("text", shared | {"x": f"{left:.2f}", "y": f"{raised:.2f}", "font-size": f"{run_size:.3g}"})
            run.text = re.sub("^ ", "\u00a0", letters)  # An ordinary space after an exponent would be dropped.
            self.texts.append(run)
            left += text_width(letters, run_size)

    def _collect(self, gc: GraphicsContextBase, face: Any, outline: str) -> None:
        """Add an outline to the path of its appearance, unless it would be invisible."""
        appearance = _fill(face) | _stroke(gc)
        if not outline or appearance == {"fill": "none"}:
            return
        if (clip := gc.get_clip_rectangle()) is not None:
            box = clip.transformed(self._to_svg)
            sizes = {"x": box.xmin, "y": box.ymin, "width": abs(box.width), "height": abs(box.height)}
            rectangle = tuple((name, f"{size:.2f}") for name, size in sizes.items())
            appearance["clip-path"] = f"url(#{self.clips.setdefault(rectangle, f'clip-{len(self.clips)}')})"
        self.outlines[tuple(appearance.items())].append(outline)


def _steps(path: Path, transform: Transform, clip: Any = None, may_simplify: bool = False) -> _Steps:
    """Return the steps of a transformed path. A point that is missing or infinite leaves a gap."""
    segments = path.iter_segments(transform, clip=clip, simplify=may_simplify and path.should_simplify)
    return [("z", []) if code == Path.CLOSEPOLY else (_COMMANDS[code], points.tolist()) for points, code in segments]


def _outline(steps: _Steps, right: float = 0, down: float = 0) -> str:
    """Return the steps as an SVG path, moved by so many points and rounded to a hundredth of a point."""
    return "".join(
        letter + " ".join(f"{x + right:.2f} {y + down:.2f}" for x, y in zip(numbers[::2], numbers[1::2], strict=True))
        for letter, numbers in steps
    )


def _fill(colour: Any) -> _Attributes:
    """Return the SVG attributes of a shape's inside. A hollow marker needs no transparency."""
    return {"fill": "none"} | (_paint("fill", colour) if colour is not None else {})


def _stroke(gc: GraphicsContextBase) -> _Attributes:
    """Return the SVG attributes of a shape's edge, of which there are none if it has no edge."""
    attributes = _paint("stroke", gc.get_rgb()) if gc.get_linewidth() else {}
    if not attributes:
        return {}
    attributes["stroke-width"] = f"{gc.get_linewidth():g}"
    offset, dashes = gc.get_dashes()
    if dashes is not None:
        attributes["stroke-dasharray"] = ",".join(f"{length:g}" for length in np.ravel(dashes))
        attributes["stroke-dashoffset"] = f"{offset:g}"
    if gc.get_joinstyle() != "round":
        attributes["stroke-linejoin"] = gc.get_joinstyle()
    if gc.get_capstyle() in _LINE_CAPS:
        attributes["stroke-linecap"] = _LINE_CAPS[gc.get_capstyle()]
    return attributes


def _paint(name: str, colour: Any) -> _Attributes:
    """Return an RGB or RGBA colour as the attributes of a "fill" or a "stroke", or none if it is transparent."""
    opacity = colour[3] if len(colour) == 4 else 1
    if opacity == 0:
        return {}
    return {name: to_hex(colour)} | ({f"{name}-opacity": f"{opacity:g}"} if opacity < 1 else {})
