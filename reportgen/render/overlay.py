"""Laid-out pages are reduced, or laid over each other, before they are written."""

from collections.abc import Sequence
from typing import Any

LAYOUT_MARK = "layout-mark-"
"""An anchor whose name starts so serves only the layout, and is left out of the PDF."""


class Overlay:
    """Pages that are painted on one sheet of paper, at this `zoom`.

    It has the documented interface of WeasyPrint's `Page`, so that a document can be made of such sheets.
    """

    def __init__(self, layers: Sequence[Any], zoom: float = 1) -> None:
        def zoomed(place: Sequence[float]) -> tuple[float, ...]:
            return tuple(zoom * distance for distance in place)

        self._layers = layers
        self._zoom = zoom
        self.width, self.height = zoomed((layers[0].width, layers[0].height))
        self.bleed, self.forms = layers[0].bleed, layers[0].forms
        self.links = [(kind, target, zoomed(area), box) for layer in layers for kind, target, area, box in layer.links]
        self.bookmarks = [
            (level, label, zoomed(place), state) for layer in layers for level, label, place, state in layer.bookmarks
        ]
        self.anchors = {
            name: zoomed(place)
            for layer in reversed(layers)
            for name, place in layer.anchors.items()
            if not name.startswith(LAYOUT_MARK)
        }

    def paint(self, stream: Any, scale: float = 1) -> None:
        """Paint each layer into the PDF."""
        for layer in self._layers:
            layer.paint(stream, scale * self._zoom)
