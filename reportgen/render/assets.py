"""The files that a template may use: its own folder's, then the job's. Nothing else, and never the network."""

import base64
import html
import mimetypes
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from reportgen.errors import InputError, refuse
from reportgen.inputs.files import Files
from reportgen.text import quoted

BASE_URL = "file:///" + "-/" * 8
"""This URL stands for the folders, so their location cannot change a PDF. A `..` leads out of it and is refused."""

_TYPES = mimetypes.MimeTypes()  # Python's own table, not the machine's.
_SOURCE = re.compile(
    r"""(<(?:img|link|image|object|embed)\b[^>]*?\b(?:src|href|data)=)(?:"([^"]*)"|'([^']*)'|([^\s>]+))"""
)
_STYLE = re.compile(r"""<style\b.*?</style>|<\w+[^<>]*\sstyle="[^"]*\"""", re.DOTALL)
_CSS_URL = re.compile(r"""url\(\s*["']?([^"')]*)["']?\s*\)|(?<=@import )["']([^"']*)["']""")


@dataclass(frozen=True)
class Assets:
    """The folders from which a page may load pictures, fonts and style sheets, in the order of search."""

    folders: tuple[Path, ...]
    files: Files

    @property
    def are_built_in(self) -> bool:
        """Return whether the job uses only the built-in templates."""
        return len(self.folders) == 1

    def load(self, url: str) -> tuple[bytes, str]:
        """Return a file's content and media type. Raise an `InputError` if the file is in none of the folders."""
        parts = urlsplit(url.removeprefix(BASE_URL))
        name = unquote(parts.path)
        if parts.scheme in ("", "file") and not parts.netloc:
            for folder in self.folders:
                if (content := self.files.read_inside(folder, name)) is not None:
                    return content, _TYPES.guess_type(name)[0] or "application/octet-stream"
        raise self._refusal(url.removeprefix(BASE_URL))

    def _refusal(self, url: str) -> InputError:
        cause = f"the template asks for {quoted(url, 100)}, which is not a file in its folder or the job's"
        return refuse(
            self.folders[0],
            None,
            cause,
            "Put the file in one of those folders, because a build reads no other folder and uses no network",
        )

    def _data_url(self, url: str, depth: int = 0) -> str:
        if not url or url.startswith(("data:", "#")):
            return url
        content, kind = self.load(url)
        if kind == "text/css" and depth < 5:
            content = self._inline_css(content.decode("utf-8", "replace"), depth + 1).encode()
        return f"data:{kind};base64,{base64.b64encode(content).decode()}"

    def _inline_css(self, css: str, depth: int = 0) -> str:
        return _CSS_URL.sub(lambda match: f"url({self._data_url(match[1] or match[2] or '', depth)})", css)

    def inline(self, page: str) -> str:
        """Return the page with every image and style sheet embedded as a `data:` URL."""
        page = _STYLE.sub(lambda match: self._inline_css(match[0]), page)
        return _SOURCE.sub(
            lambda match: f'{match[1]}"{self._data_url(html.unescape(match[match.lastindex or 2]))}"', page
        )
