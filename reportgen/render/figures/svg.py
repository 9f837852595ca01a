"""A matplotlib renderer that writes flat SVG, with text as text.

matplotlib's own SVG nests a group for every artist and outlines every letter, and WeasyPrint takes about three times
as long to draw it. Text also stays searchable this way, and powers of ten are raised without mathtext.
"""

import re
from functools import cache
from html import escape
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font, LoadFlags
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from reportgen.render import fonts
from reportgen.wording.numbers import POWER, lowered

_FAMILY = "Report,Report Symbols,STIXGeneral,Times New Roman,Times,serif"
_COMMANDS = {int(Path.MOVETO): "M", int(Path.LINETO): "L", int(Path.CURVE3): "Q", int(Path.CURVE4): "C"}
_SMALL, _RAISE = 0.72, 0.36


@cache
def _advance(letter: str) -> float:
    """In ems. A letter that the typeface lacks is taken to be wide."""
    font = _font()
    return (
        font.load_char(ord(letter), LoadFlags.NO_SCALE).horiAdvance / font.units_per_EM
        if font.get_char_index(ord(letter))
        else 1.0
    )


@cache
def _font() -> FT2Font:
    return FT2Font(str(fonts.folder() / fonts.FACES[0][3]))


def _runs(text: str) -> list[tuple[str, float]]:
    """The text in parts, each with its relative size: exponents are small."""
    parts = re.split(f"({POWER.pattern})", text)
    return [(lowered(part), _SMALL) if at % 2 else (part, 1.0) for at, part in enumerate(parts) if part]


def text_width(text: str) -> float:
    """In ems."""
    return sum(size * sum(map(_advance, part)) for part, size in _runs(text))


class _Renderer(RendererBase):
    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self.width, self.height = width, height
        self.elements: list[str] = []
        self.clip: str | None = None

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        return size * text_width(s), 0.9 * size, 0.21 * size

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
        size, along = prop.get_size_in_points(), 0.0
        look = f'fill="{to_hex(gc.get_rgb()[:3])}"' + (' font-weight="bold"' if prop.get_weight() == "bold" else "")
        for part, relative in _runs(re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", s)):
            up = size * _RAISE * (relative < 1)
            place = (
                f'transform="translate({x - up:.1f} {y - along:.1f}) rotate(-90)"'
                if angle
                else f'x="{x + along:.1f}" y="{y - up:.1f}"'
            )
            kept = re.sub("^ ", "\u00a0", escape(part))  # A space after an exponent would be dropped.
            self.elements.append(f'<text {place} font-size="{size * relative:.3g}" {look}>{kept}</text>')
            along += size * relative * text_width(part)

    def _outline(self, path: Path, transform: Transform) -> str:
        """The path's data. Whatever lies far off the page is brought near it, where a printer can still clip it."""
        data = []
        for points, code in path.iter_segments(
            transform + Affine2D().scale(1, -1).translate(0, self.height), simplify=None
        ):
            numbers = " ".join(f"{min(max(number, -2e4), 2e4):.2f}" for number in points)
            data.append("Z" if code == Path.CLOSEPOLY else _COMMANDS[int(code)] + numbers)
        return "".join(data)

    def _add_path(self, gc: GraphicsContextBase, data: str, face: Any) -> None:
        fill = to_hex(face[:3]) if face is not None and (len(face) < 4 or face[3]) else "none"
        look = f'fill="{fill}"'
        if gc.get_linewidth() and gc.get_rgb()[3]:
            look += f' stroke="{to_hex(gc.get_rgb()[:3])}" stroke-width="{gc.get_linewidth():g}"'
            look += ' stroke-linecap="round"' * (gc.get_capstyle() == "round")
            if (dashes := gc.get_dashes()[1]) is not None:
                look += ' stroke-dasharray="' + " ".join(f"{dash:.2f}" for dash in np.asarray(dashes)) + '"'
        if (box := gc.get_clip_rectangle()) is not None:  # Every figure has one plot, and so one rectangle.
            corner = f'x="{box.x0:.2f}" y="{self.height - box.y1:.2f}"'
            self.clip = f'<rect {corner} width="{box.width:.2f}" height="{box.height:.2f}"/>'
            look += ' clip-path="url(#plot)"'
        if data:
            self.elements.append(f'<path d="{data}" {look}/>')

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        self._add_path(gc, self._outline(path, transform), rgbFace)

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        places = (points[-2:] for points, _ in path.iter_segments(trans, simplify=False))
        self._add_path(
            gc, "".join(self._outline(marker_path, marker_trans + Affine2D().translate(*at)) for at in places), rgbFace
        )


def to_svg(figure: Figure) -> str:
    """For a figure of 72 dots to the inch."""
    width, height = figure.bbox.size
    renderer = _Renderer(width, height)
    figure.draw(renderer)
    clip = f'<clipPath id="plot">{renderer.clip}</clipPath>' if renderer.clip else ""
    size = f'width="{width:.1f}pt" height="{height:.1f}pt" viewBox="0 0 {width:.1f} {height:.1f}"'
    look = f'font-family="{_FAMILY}" stroke-linejoin="round"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {look}>{clip}{"".join(renderer.elements)}</svg>'
