"""A long document is cut into pieces, which are printed separately.

WeasyPrint keeps a whole document in memory, at over 2 MB for each page, and uses one core. Pieces can be printed side
by side, and each is forgotten once it is printed. No piece knows the number of pages, so the footers are printed last,
on pages of their own, and laid over the others.
"""

import re

_NEW_PAGE = "<!-- new page -->"
"""A template puts this between two children of <body> where the second always starts a page."""

_LETTERS_IN_A_PIECE = 600_000
"""This is about four data sets of a sheet, with their figures. Each piece embeds its own fonts, of about 50 kB."""

_WITHOUT_FOOTERS = "<style>@page { @bottom-left { content: none } @bottom-right { content: none } }</style>"
_PARTS = re.compile(r"(.*?)</head>\s*<body>(.*)</body>\s*</html>\s*", re.DOTALL)


def cut(page: str) -> list[str]:
    """Return a page of HTML as several that have no footers, or as it is if it is too short to cut."""
    head, body = head_and_body(page)
    bodies = [""]
    for section in body.split(_NEW_PAGE):
        if len(bodies[-1]) > _LETTERS_IN_A_PIECE:
            bodies.append("")
        bodies[-1] += section
    return [without_footers(head, body) for body in bodies] if len(bodies) > 1 else [page]


def footers_of(page: str, count: int) -> str:
    """Return the HTML of `count` pages that have nothing but the footers of this document."""
    head, body = head_and_body(page)
    title = re.findall(r'data-title="[^"]*"', body)[0]
    blank = f'<div {title} style="string-set: running-title attr(data-title); height: 1px; break-after: page"></div>'
    return _joined(head, blank * count)


def without_footers(head: str, body: str) -> str:
    """Return a page of HTML with this head and body, whose printed pages have no footers."""
    return _joined(head + _WITHOUT_FOOTERS, body)


def head_and_body(page: str) -> tuple[str, str]:
    """Return the HTML that comes before the end of a built-in document's head, and the content of its body."""
    parts = _PARTS.fullmatch(page)
    assert parts is not None, "every built-in document extends base.html.j2"
    return parts[1], parts[2]


def _joined(head: str, body: str) -> str:
    return f"{head}</head><body>{body}</body></html>"
