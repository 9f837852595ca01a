"""The printed pieces of a long document are bound into one PDF. `pieces.py` says why there are pieces."""

import io
import string
from collections.abc import Sequence
from typing import Any

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    Fit,
    IndirectObject,
    NameObject,
    TextStringObject,
)

from reportgen.render.pdf import Place, Printed


def bind(pieces: Sequence[Printed], footers: Printed) -> bytes:
    """Return the pieces as one PDF, with a footer on each page, and with bookmarks and links that span the pieces."""
    writer = PdfWriter()
    footer_pages = PdfReader(io.BytesIO(footers.pdf))
    anchors: dict[str, ArrayObject] = {}
    parents: list[tuple[int, IndirectObject]] = []
    for number, piece in enumerate(pieces):
        reader = PdfReader(io.BytesIO(piece.pdf))
        _retag_fonts(reader.pages[0]["/Resources"], number)
        pages = [_add_page(writer, page, footer_pages.pages[len(writer.pages)]) for page in reader.pages]
        for name, place in piece.anchors.items():
            anchors.setdefault(name, ArrayObject([pages[place.page].indirect_reference, *_view_of(place)]))
        for level, title, place in piece.bookmarks:
            parents = [parent for parent in parents if parent[0] < level]
            item = writer.add_outline_item(
                title=title,
                page_number=pages[place.page],
                parent=parents[-1][1] if parents else None,
                fit=Fit.xyz(place.x, place.y, 0),
            )
            parents.append((level, item))
    for name in sorted(anchors):
        writer.get_named_dest_root().extend([TextStringObject(name), anchors[name]])
    writer.pdf_header = footer_pages.pdf_header
    writer.metadata = footer_pages.metadata
    writer.root_object[NameObject("/Lang")] = footer_pages.root_object["/Lang"]
    bound = io.BytesIO()
    writer.write(bound)
    return bound.getvalue()


def _view_of(place: Place) -> list[object]:
    """Return what follows the page in a PDF destination that puts this place at the top of the window."""
    fit = Fit.xyz(place.x, place.y, 0)
    return [fit.fit_type, *fit.fit_args]


def _add_page(writer: PdfWriter, page: PageObject, footer: PageObject) -> PageObject:
    """Add a page with the content of the footer's page drawn on it, and return the new page.

    The footer becomes a form XObject. pypdf's `merge_page` would decompress and rewrite the whole page instead.
    """
    added = writer.add_page(page, excluded_keys=["/Contents"])
    form: Any = footer["/Contents"].clone(writer)
    form[NameObject("/Type")] = NameObject("/XObject")
    form[NameObject("/Subtype")] = NameObject("/Form")
    form[NameObject("/BBox")] = footer.mediabox
    form[NameObject("/Resources")] = footer.raw_get("/Resources").clone(writer)
    name = f"/Footer{len(writer.pages)}"
    resources: Any = added["/Resources"]
    resources["/XObject"][NameObject(name)] = form.indirect_reference
    call = DecodedStreamObject()
    call.set_data(f"{name} Do\n".encode())
    added.replace_contents(ArrayObject([call, page["/Contents"]]))
    return added


def _retag_fonts(resources: Any, number: int) -> None:
    """Give the fonts of a piece their own tag, which a PDF requires of different subsets of one font."""
    tag = "".join(string.ascii_uppercase[number // 26**place % 26] for place in range(3))
    for font in resources["/Font"].values():
        descendant = font.get_object()["/DescendantFonts"][0].get_object()
        for owner, key in (font.get_object(), "/BaseFont"), (descendant, "/BaseFont"):
            owner[NameObject(key)] = NameObject(f"/{tag}{owner[key][4:]}")
        descendant["/FontDescriptor"][NameObject("/FontName")] = descendant["/BaseFont"]
