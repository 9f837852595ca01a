"""The report's typefaces. They come with matplotlib, so that a page is the same on every machine."""

import base64
import io
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

FACES = (
    ("Report", "normal", "normal", "STIXGeneral.ttf"),
    ("Report", "bold", "normal", "STIXGeneralBol.ttf"),
    ("Report", "normal", "italic", "STIXGeneralItalic.ttf"),
    ("Report", "bold", "italic", "STIXGeneralBolIta.ttf"),
    ("Report Symbols", "normal", "normal", "DejaVuSans.ttf"),
)
_USUAL = "".join(map(chr, range(32, 127))) + "\n\u00a0°²³·¹×αβθσΑΒΘΣ–’“”†‡…⁰⁴⁵⁶⁷⁸⁹⁻−∫≈"
"""Every page gets these letters, so that most need the same glyphs, and the fonts are cut down only once."""


def folder() -> Path:
    """Return the folder of matplotlib's font files, without importing matplotlib."""
    spec = find_spec("matplotlib")
    assert spec is not None
    return Path(spec.origin or "").parent / "mpl-data" / "fonts" / "ttf"


def font_rules(embed_for: str | None = None) -> str:
    """Return the CSS @font-face rules for the report's typefaces.

    By default the rules link to the font files. `embed_for` is a text, and with it the fonts are embedded, cut down to
    the glyphs of that text.
    """
    rules = []
    for family, weight, style, name in FACES:
        url = (folder() / name).as_uri() if embed_for is None else _subset(folder() / name, embed_for)
        rules.append(
            f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; src: url({url}) }}'
        )
    return "\n".join(rules)


def with_fonts(page: str) -> str:
    """Return the HTML page with its fonts embedded, so that it needs no other file."""
    return page.replace("</head>", f"<style>{embedded_fonts(page)}</style></head>", 1)


def embedded_fonts(text: str) -> str:
    """Return CSS rules that embed the report's typefaces, with the letters of this text."""
    used = "".join(set(text))
    return font_rules(embed_for="".join(sorted({*used, *used.upper(), *_USUAL})))


@lru_cache(maxsize=16 * len(FACES))
def _subset(path: Path, text: str) -> str:
    """Return a `data:` URL of the font, cut down to the glyphs of this text."""
    from fontTools import subset, ttLib

    options = subset.Options()
    options.drop_tables += ["FFTM", "MATH"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=text)
    buffer = io.BytesIO()
    with ttLib.TTFont(path, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(buffer)
    return "data:font/woff;base64," + base64.b64encode(buffer.getvalue()).decode()
