"""This module turns the author's Markdown into HTML. Raw HTML stays text, and a picture is the only thing loaded."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

from reportgen.job.values import BadValue
from reportgen.text import folded, quoted

_FIRST_HEADING = 3
_LINKED = ("http://", "https://", "mailto:")


class BadLine(BadValue):
    """A fault on one `line` of a Markdown text, counted from 1."""

    line = 1


@dataclass(frozen=True)
class Piece:
    """Some HTML, or a `picture` as a `data:` URL, which then has that HTML as its caption."""

    html: str
    picture: str | None = None


def pieces_of(text: str, title: str, load: Callable[[str], str]) -> list[Piece]:
    """Return a section's Markdown as text and figures. A picture that has a paragraph to itself is a figure.

    `load` turns a picture's path into a `data:` URL. A first heading that repeats the section's `title` is left out,
    and the others are placed below that title. `BadLine` is raised for a picture that cannot be used.
    """
    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    tokens = parser.parse(text)
    if tokens and tokens[0].type == "heading_open" and folded(tokens[1].content) == folded(title):
        tokens = tokens[3:]
    _place_the_headings(tokens)
    for token in tokens:
        _resolve(token, load)

    def html(some: Sequence[Token]) -> str:
        return str(parser.renderer.render(some, parser.options, {}))

    pieces = []
    start = 0
    for index, token in enumerate(tokens):
        if token.type == "paragraph_open" and token.level == 0 and (images := _only_pictures(tokens[index + 1])):
            pieces.append(Piece(html(tokens[start:index])))
            pieces += [
                Piece(html([Token("inline", "", 0, children=image.children)]), str(image.attrs["src"]))
                for image in images
            ]
            start = index + 3
    pieces.append(Piece(html(tokens[start:])))
    return [piece for piece in pieces if piece.html or piece.picture]


def _place_the_headings(tokens: Sequence[Token]) -> None:
    headings = [token for token in tokens if token.type in ("heading_open", "heading_close")]
    highest = min((int(token.tag[1]) for token in headings), default=1)
    for token in headings:
        token.tag = f"h{min(int(token.tag[1]) - highest + _FIRST_HEADING, 6)}"


def _descendants(token: Token) -> Iterator[Token]:
    for child in token.children or ():
        yield child
        yield from _descendants(child)


def _resolve(token: Token, load: Callable[[str], str]) -> None:
    """Embed the pictures in one block of text, and unlink whatever is not a web or mail address."""
    for child in _descendants(token):
        if child.type == "link_open" and not str(child.attrs["href"]).lower().startswith(_LINKED):
            child.attrs = {}
        elif child.type == "image":
            try:
                child.attrs = {"src": load(_path_of(str(child.attrs["src"])))}
            except BadValue as bad:
                fault = BadLine(bad.cause, bad.fix)
                fault.line += token.map[0] if token.map else 0
                raise fault from None


def _path_of(address: str) -> str:
    """Return the path that a picture's address names, or raise `BadValue` if it names anything but a file."""
    if address.startswith("//") or urlsplit(address.partition("//")[0]).scheme:
        cause = f"the picture {quoted(unquote(address), 100)} is not a file in the job's folder"
        raise BadValue(cause, "Copy it into that folder, because a report loads nothing from the network")
    return unquote(address)


def _only_pictures(inline: Token) -> list[Token]:
    """Return the pictures of a paragraph that holds nothing else, and otherwise an empty list."""
    visible = [child for child in inline.children or () if child.type == "image" or child.content.strip()]
    return visible if all(child.type == "image" for child in visible) else []
