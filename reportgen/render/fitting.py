"""Findings that run just over their page are printed a little smaller.

They are laid out on a larger sheet, which a zoom brings back to the job's paper size. If even the smallest zoom is not
enough, as with dozens of verdicts, they keep their full size and all their pages.
"""

from typing import Any

from reportgen.render import pieces
from reportgen.render.columns import LayOut
from reportgen.render.overlay import Overlay

END_OF_THE_COVER = "<!-- end of the cover -->"
"""A dossier's template puts this after its findings."""

_FOR_A_BRIEF = (0.93, 0.86, 0.8, 0.74)
_FOR_A_COVER = (0.93, 0.86)


def lay_out_a_brief(page: str, lay_out: LayOut) -> Any:
    """Return the laid-out document of a built-in brief, with one page for each section if it stays legible."""
    full_size = lay_out(page)
    sections = page.count('<section class="brief">')
    if sections < len(full_size.pages) <= 2 * sections:
        for zoom in _FOR_A_BRIEF:
            reduced = lay_out(page + _larger_sheet("@page", full_size.pages[0], zoom))
            if len(reduced.pages) == sections:
                return reduced.copy([Overlay([each], zoom) for each in reduced.pages])
    return full_size


def lay_out_a_dossier(page: str, lay_out: LayOut) -> Any:
    """Return the laid-out document of a built-in dossier, whose findings are all on its cover if they stay legible."""
    head, body = pieces.head_and_body(page)
    cover = pieces.without_footers(head, body.partition(END_OF_THE_COVER)[0])
    first, *overflow = lay_out(cover).pages
    for zoom in _FOR_A_COVER if len(overflow) == 1 else ():
        larger = _larger_sheet("@page :first", first, zoom)
        if len(lay_out(cover + larger).pages) == 1:
            document = lay_out(page + larger)
            return document.copy([Overlay(document.pages[:1], zoom), *document.pages[1:]])
    return lay_out(page)


def _larger_sheet(selector: str, page: Any, zoom: float) -> str:
    """Return the style that gives the selected pages the size which this zoom reduces to that of `page`."""
    return f"<style>{selector} {{ size: {page.width / zoom}px {page.height / zoom}px }}</style>"
