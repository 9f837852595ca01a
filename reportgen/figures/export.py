"""A figure as SVG for a page.

matplotlib writes nested groups with CSS styles, and an element for every marker and tick. WeasyPrint is slow at all of
these, so the SVG is rewritten as a flat list: one path for each combination of colour and line, and then the text.
The text is also given the page's own fonts and real superscripts.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from matplotlib.figure import Figure

from reportgen.figures.labels import EXPONENT_SCALE, split_exponents, text_width
from reportgen.figures.pictures import with_margin
from reportgen.installation.fonts import embedded_fonts

_SVG = "http://www.w3.org/2000/svg"
_HREF = "{http://www.w3.org/1999/xlink}href"
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
_FONT_FAMILY = "Report,Report Symbols,STIXGeneral,Times New Roman,Times,serif"
"""A browser does not let an image use the page's fonts, so it takes one of the later ones, which are as wide."""

_EXPONENT_RISE = 0.36
_FRACTION_BEFORE_ANCHOR = {"start": 0.0, "middle": 0.5, "end": 1.0}
_PATH_COMMAND = re.compile(r"([MLQCz])([^MLQCz]*)")

_Attributes = dict[str, str]


def to_svg(figure: Figure, stands_alone: bool = False) -> str:
    """Return a figure of lines, areas and text as SVG. Call it inside `report_style`, which keeps text as text.

    A figure that `stands_alone`, as on a slide, gets a white background, a margin and its own fonts.
    """
    saved = io.StringIO()
    area = with_margin(figure) if stands_alone else None
    figure.savefig(saved, format="svg", transparent=True, metadata=_NO_METADATA, bbox_inches=area)
    source = ElementTree.fromstring(saved.getvalue())

    svg = Element("svg", {name: source.attrib[name] for name in ("width", "height", "viewBox")})
    svg.attrib |= {"xmlns": _SVG, "font-family": _FONT_FAMILY, "stroke-linejoin": "round"}
    for clip in source.iterfind(".//{*}clipPath"):
        (rectangle,) = clip
        ElementTree.SubElement(ElementTree.SubElement(svg, "clipPath", clip.attrib), "rect", rectangle.attrib)
    if stands_alone:
        ElementTree.SubElement(svg, "style").text = embedded_fonts("".join(source.itertext()))
        ElementTree.SubElement(svg, "rect", width="100%", height="100%", fill="white")
    svg.extend(_merged_paths(source))
    for text in source.iterfind(".//{*}text"):
        svg.extend(_text_runs(text))
    return ElementTree.tostring(svg, encoding="unicode")


def _merged_paths(source: Element) -> Iterator[Element]:
    """Yield one path for all the shapes that look alike, at the depth of the first of them."""
    definitions = {f"#{path.get('id')}": path for path in source.iterfind(".//{*}defs/{*}path")}
    outlines: dict[tuple[tuple[str, str], ...], list[str]] = defaultdict(list)
    for outline, attributes in _shapes(source, definitions, {}):
        if attributes.get("fill-opacity") == "0":  # A hollow marker needs no transparency.
            del attributes["fill-opacity"]
            attributes["fill"] = "none"
        if outline and (attributes.get("fill") != "none" or "stroke" in attributes):
            outlines[tuple(attributes.items())].append(outline)
    for appearance, parts in outlines.items():
        yield Element("path", dict(appearance), d="".join(parts))


def _shapes(group: Element, definitions: dict[str, Element], clip: _Attributes) -> Iterator[tuple[str, _Attributes]]:
    """Yield the outline and the attributes of each shape in a group, in the order of drawing."""
    for element in group:
        clipped = {"clip-path": element.attrib["clip-path"]} if "clip-path" in element.attrib else clip
        tag = element.tag.removeprefix(f"{{{_SVG}}}")
        if tag == "g":
            yield from _shapes(element, definitions, clipped)
        elif tag == "path":
            yield _outline(element), _style(element) | clipped
        elif tag == "use":
            marker = definitions[element.attrib[_HREF]]
            outline = _outline(marker, float(element.get("x", 0)), float(element.get("y", 0)))
            yield outline, _style(marker) | _style(element) | clipped
        elif tag not in ("defs", "text"):
            raise NotImplementedError(f"A figure for a page cannot hold an SVG {tag} element.")


def _outline(path: Element, right: float = 0, down: float = 0) -> str:
    """Return a path's outline, moved by so many points and rounded to a hundredth of a point."""
    commands = []
    for letter, arguments in _PATH_COMMAND.findall(path.get("d", "")):
        numbers = [float(number) for number in arguments.split()]
        points = (f"{x + right:.2f} {y + down:.2f}" for x, y in zip(numbers[::2], numbers[1::2], strict=True))
        commands.append(letter + " ".join(points))
    return "".join(commands)


def _style(element: Element) -> _Attributes:
    """Return an element's CSS declarations as attributes, which WeasyPrint need not parse."""
    return dict(re.findall(r"([\w-]+): ([^;]+)", element.get("style", "")))


def _text_runs(text: Element) -> Iterator[Element]:
    """Yield a line of text as left-aligned runs, in which exponents are small and raised.

    WeasyPrint would put each centred or right-aligned text into a transparency group of its own. The report's typeface
    has no superscript digits.
    """
    style = _style(text)
    size = float(style["font-size"].removesuffix("px"))
    content = text.text or ""
    x = float(text.get("x", 0)) - _FRACTION_BEFORE_ANCHOR[style.get("text-anchor", "start")] * text_width(content, size)
    baseline = float(text.get("y", 0))
    shared: _Attributes = {name: style[name] for name in ("fill", "font-style", "font-weight") if name in style}
    transform = re.sub(r"rotate\(-?0( [^)]*)?\)", "", text.get("transform", "")).strip()
    if transform:
        shared["transform"] = transform
    for letters, is_exponent in split_exponents(content):
        run_size = size * EXPONENT_SCALE if is_exponent else size
        y = baseline - size * _EXPONENT_RISE if is_exponent else baseline
        run = Element("text", shared | {"x": f"{x:.2f}", "y": f"{y:.2f}", "font-size": f"{run_size:.3g}"})
        run.text = re.sub("^ ", "\u00a0", letters)  # An ordinary space after an exponent would be dropped.
        yield run
        x += text_width(letters, run_size)
