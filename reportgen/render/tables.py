"""Column widths for tables, worked out from their text so that WeasyPrint has less to do.

Left to itself, WeasyPrint measures every cell twice for each of its passes over a page, which is a third of all layout.
A table that plainly fits gets fixed columns here. A crowded one is left to WeasyPrint.
"""

import html
import re
from collections.abc import Sequence
from itertools import accumulate, zip_longest
from typing import Any

from markupsafe import Markup, escape

from reportgen.installation.metrics import text_width

_LONGEST_WORD = 35
_SPACE = 0.25
_CELL = re.compile(r"<t[dh]\b([^>]*)>(.*?)</t[dh]>", re.DOTALL)
_EMS = {
    **dict.fromkeys("0123456789†*–", 0.5),
    **dict.fromkeys(" .,:;\u00a0", 0.25),
    **dict.fromkeys("()/-fijlrt", 0.36),
    "−": 0.69,
}


def _width(markup: str) -> float:
    """Return the width of a cell's widest line, in ems. Letters get a generous width, because they may be bold."""
    lines = html.unescape(re.sub(r"<[^>]*>", "", markup)).split("\n")
    return max(
        sum(_EMS.get(letter, 0.56 if letter.islower() else 0.8 if letter < "\u0400" else 1.0) for letter in line)
        for line in lines
    )


def fixed_columns(rows: str, room: float, padding: float) -> Markup:
    """Return the <col> elements for a table whose `rows` are HTML, or nothing if they might not fit in `room`.

    Fixed widths spare WeasyPrint from measuring every cell. `padding` is added to each cell, and four times as much to
    an indented one. Cells that span columns are not measured. Sizes are in ems.
    """
    widths: list[float] = []
    for row in rows.split("</tr>"):
        column = 0
        for attributes, content in _CELL.findall(row):
            span = re.search(r'colspan="(\d+)"', attributes)
            if not span:
                widths += [0.0] * (column + 1 - len(widths))
                cell_padding = 4 * padding if "padding-left" in attributes else padding
                widths[column] = max(widths[column], _width(content) + cell_padding)
            column += int(span[1]) if span else 1
    if not 0 < sum(widths) <= room:
        return Markup()
    return Markup("").join(Markup('<col style="width: {:.1f}%">').format(100 * width / sum(widths)) for width in widths)


def as_lines(columns: Sequence[Sequence[str]], room: float, is_even: bool = False) -> list[Markup]:
    """Return columns of numbers as lines of text, in which spaces align each column to the right.

    WeasyPrint lays out such a line as quickly as one cell. The columns share `room` ems, in equal parts if `is_even`.
    A space is a quarter of an em wide, so digits line up exactly, and a number with a sign to within an eighth.
    """
    widths = [_SPACE * round(max(map(_exact_width, column)) / _SPACE) for column in columns]
    widths = [max(widths)] * len(widths) if is_even else widths
    gap = _SPACE * max((room - sum(widths)) / len(widths) // _SPACE, 1)
    right_edges = list(accumulate(width + gap for width in widths))
    lines = []
    for row in zip_longest(*columns, fillvalue=""):
        line = Markup()
        reached = 0.0
        for text, edge in zip(row, right_edges, strict=True):
            spaces = max(round((edge - reached - _exact_width(text)) / _SPACE), 1)
            line += " " * spaces + escape(text)
            reached += spaces * _SPACE + _exact_width(text)
        lines.append(line)
    return lines


def _exact_width(text: str) -> float:
    """Return the width in ems of a text, which may have markup."""
    return text_width(text.striptags() if isinstance(text, Markup) else text, 1)


def letters_across(table: dict[str, Any]) -> int:
    """Return the width of a table of texts in letters, allowing its headings to wrap, also at a hyphen."""
    head = [max(re.split(r"(?<=-)|\s", name), key=len) for name in table["head"]]
    return sum(max(map(len, column)) + 1 for column in zip(head, *table["rows"], strict=True))


def has_a_long_word(text: str) -> bool:
    """Return whether some run of text with no space is too long for a cell, so that it must be made to break."""
    return any(len(word) > _LONGEST_WORD for word in text.split())
