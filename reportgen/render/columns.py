"""The two-column text of a sheet is laid out one column at a time, each on a page of its own.

WeasyPrint lays out CSS columns twice, first as a trial, but it lays out ordinary pages once. So the document is first
laid out without its two-column text, which shows where each text starts. Each text then runs through pages whose
margins leave room for only the left or the right column, and each pair of those pages is painted on one sheet of paper.
"""

import re
from collections.abc import Callable
from itertools import count, pairwise
from typing import Any

from reportgen.render import pieces
from reportgen.render.overlay import LAYOUT_MARK, Overlay

LayOut = Callable[[str], Any]
"""A function that turns HTML into one of WeasyPrint's documents."""

_START = '<div class="columns body">'
_END = "<!-- end of columns -->"
"""A template puts this after two-column text that is followed by a new page, or by nothing."""

_SECTION = re.compile(r"<section[^>]*>")
_BLOCK_WITHOUT_AN_ID = re.compile(r"<(p|figure|div)\b(?![^>]* id=)")
_LEAST_ROOM = 150
"""Columns do not start fewer than this many pixels above the edge of the paper."""


def lay_out_by_column(page: str, lay_out: LayOut, with_footers: bool) -> Any:
    """Return the laid-out document of a built-in sheet, whose HTML is `page`."""
    if _END not in page:
        return lay_out(page)
    head, body = pieces.head_and_body(page)
    frame, texts = _taken_apart(body)

    def lay_out_a_layer(html: str) -> Any:
        return lay_out(pieces.without_footers(head, html))

    document = lay_out_a_layer(frame)
    sheets: list[list[Any]] = []
    for frame_page in document.pages:
        sheets.append([frame_page])
        for mark in frame_page.anchors.keys() & texts.keys():
            top = frame_page.anchors[mark][1]
            has_room = frame_page.height - top >= _LEAST_ROOM
            shared, later = _columns_of(texts[mark], top if has_room else None, lay_out_a_layer)
            sheets[-1] += shared
            sheets += [later[left : left + 2] for left in range(0, len(later), 2)]
    if with_footers:
        for layers, footer in zip(sheets, lay_out(pieces.footers_of(page, len(sheets))).pages, strict=True):
            layers.append(footer)
    return document.copy([Overlay(layers) for layers in sheets])


def _taken_apart(body: str) -> tuple[str, dict[str, str]]:
    """Return the HTML with a mark in place of each two-column text, and those texts by the ids of their marks.

    Each text keeps the section that it was in, on which its style depends. Its blocks get ids, to show where they fall.
    """
    numbers = count()
    frame, texts = "", {}
    *parts, rest = body.split(_END)
    for part in parts:
        before, _, text = part.partition(_START)
        mark = f"{LAYOUT_MARK}{next(numbers)}"
        frame += f'{before}<div id="{mark}" style="position: absolute"></div>'
        text = _BLOCK_WITHOUT_AN_ID.sub(lambda block: f'{block[0]} id="{LAYOUT_MARK}{next(numbers)}"', text)
        texts[mark] = f'{_SECTION.findall(before)[-1]}<div class="columns as-pages">{text}</section>'
    return frame + rest, texts


def _columns_of(text: str, top: float | None, lay_out: LayOut) -> tuple[list[Any], list[Any]]:
    """Return the columns that share a page with what comes before the text, and the columns of the later pages.

    `top` is where the text would start on that page, in pixels, or None if there is no room. WeasyPrint puts something
    on every page, even if it must cut a figure from its caption or a heading from its text. So unless each of the two
    short columns reaches the end of some block, the text starts on a new page.
    """
    if top is not None:
        shortened = f'<style media="print">@page :nth(1), :nth(2) {{ margin-top: {top}px }}</style>'
        columns = lay_out(shortened + text).pages
        blocks = [{name for name in column.anchors if name.startswith(LAYOUT_MARK)} for column in columns[:3]]
        if all(own - following for own, following in pairwise(blocks)):
            return columns[:2], columns[2:]
    return [], lay_out(text).pages
