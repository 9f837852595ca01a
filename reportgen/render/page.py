"""Results to an HTML page, through sandboxed Jinja templates."""

import re
import traceback
from collections import Counter
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from reportgen.errors import InputError, refuse
from reportgen.inputs.decoding import decode
from reportgen.inputs.files import Files
from reportgen.installation.layout import BUILT_IN_TEMPLATES, is_built_in_template, template_names
from reportgen.render.bibliography import Bibliography
from reportgen.render.compiled import Compiled
from reportgen.render.filters import FILTERS
from reportgen.text import numbers, quoted
from reportgen.text.names import BOUNDS, METHODS, MODELS, PROPERTIES, RANKS, TESTS, VERDICTS
from reportgen.wording.findings import MOST_IN_SENTENCES
from reportgen.wording.remarks import THRESHOLDS
from reportgen.wording.scorecard import TEST_RESULTS

_BUILT_IN_PREFIX = "builtin/"
_COMPILED = Compiled()


class _Loader(jinja2.BaseLoader):
    """The user's folder first, then the built-in one, which `builtin/NAME` always reaches."""

    def __init__(self, folder: Path | None, files: Files) -> None:
        self.folder, self.files = folder, files
        self.paths: set[str] = set()

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str, None]:
        places = [(BUILT_IN_TEMPLATES, Files())]
        if self.folder and not template.startswith(_BUILT_IN_PREFIX):
            places.insert(0, (self.folder, self.files))
        name = template.removeprefix(_BUILT_IN_PREFIX)
        for folder, files in places:
            if (content := files.read_inside(folder, name)) is not None:
                self.paths.add(str(folder / name))
                return decode(content, folder / name).text, str(folder / name), None
        raise jinja2.TemplateNotFound(template, f"there is no template {quoted(template)} in the template folder")


class _Numbering:
    """Numbers for tables and figures, in order of appearance. The text may cite one before it appears, so a citation
    is a mark that is filled in at the end. Users' text is escaped, and cannot forge one."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.counts: Counter[str] = Counter()

    def caption(self, kind: str, key: str) -> Markup:
        self.counts[kind] += 1
        self.numbers[f"{kind}-{key}"] = self.counts[kind]
        return Markup('<b id="{0}-{1}">{2} {3}.</b>').format(kind, key, kind.title(), self.counts[kind])

    def cite(self, kind: str, key: str) -> Markup:
        return Markup("<cite-{0}-{1}>").format(kind, key)

    def is_printed(self, kind: str, key: str) -> bool:
        """Return whether this table or figure has appeared already, so that a later section need not print it."""
        return f"{kind}-{key}" in self.numbers

    def if_printed(self, anchor: str, html: Markup) -> Markup:
        """Return some HTML that is taken out again at the end, unless the page then has an element with this id."""
        return Markup("<if-printed-{0}>{1}</if-printed>").format(anchor, html)

    def fill_in(self, page: str) -> str:
        def conditional(match: re.Match[str]) -> str:
            return match[2] if f' id="{match[1]}"' in page else ""

        def citation(match: re.Match[str]) -> str:
            if match[1] not in self.numbers:  # A user's template has left it out.
                return f"a {match[2]} not shown"
            return f'<a href="#{match[1]}">{match[2].title()}\u00a0{self.numbers[match[1]]}</a>'

        kept = re.sub(r"<if-printed-([\w-]+)>(.*?)</if-printed>", conditional, page, flags=re.DOTALL)
        return re.sub(r"<cite-((table|figure)-[\w-]+)>", citation, kept)


def _typeset(value: Any) -> Any:
    """Applied to all that a template prints: powers of ten get real superscripts, which the typeface lacks."""
    if isinstance(value, str) and numbers.POWER.search(value):
        return Markup(
            numbers.POWER.sub(lambda match: f"<sup>{numbers.from_superscript(match[0])}</sup>", escape(value))
        )
    return numbers.MISSING if value is None else value


def _environment(loader: _Loader) -> SandboxedEnvironment:
    environment = SandboxedEnvironment(
        loader=loader,
        bytecode_cache=_COMPILED,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_typeset,
    )
    environment.filters |= FILTERS
    names = {
        "methods": METHODS,
        "bounds": BOUNDS,
        "properties": PROPERTIES,
        "ranks": RANKS,
        "tests": TESTS,
        "verdicts": VERDICTS,
        "models": MODELS,
        "test_results": TEST_RESULTS,
    }
    environment.globals |= {"names": names, "most_in_sentences": MOST_IN_SENTENCES, "thresholds": THRESHOLDS}
    return environment


def compile_built_in() -> None:
    """Compile every built-in template into the cache, so that workers forked later need not."""
    environment = _environment(_Loader(None, Files()))
    for name in template_names():
        environment.get_template(name)


def render_page(template: str, values: dict[str, Any], folder: Path | None, files: Files) -> str:
    """Return a template as HTML. The user's `folder` of templates, if there is one, comes before the built-in one.

    `values` must be plain data: a sandboxed template can still call any public method of what it is given.

    `files` reads the user's templates, and records what it read.
    """
    loader, numbering = _Loader(folder, files), _Numbering()
    environment = _environment(loader)
    environment.globals |= values  # Macros see only the globals.
    environment.globals |= {"caption": numbering.caption, "cite": numbering.cite, "is_printed": numbering.is_printed}
    environment.globals["if_printed"] = numbering.if_printed
    bibliography = Bibliography()
    environment.globals |= {"reference": bibliography.cite, "cited_works": bibliography.cited}
    try:
        page = numbering.fill_in(environment.get_template(template).render())
        return page.encode("utf-8", "replace").decode()
    except InputError:
        raise
    except Exception as error:
        raise _blame(error, loader) from None


def _blame(error: Exception, loader: _Loader) -> Exception:
    """An error in a user's template names its line. One in a built-in template is a bug, and stays as it is."""
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    theirs = [(file, line) for file, line in places if file in loader.paths and not is_built_in_template(file)]
    if not theirs:
        return error
    cause = error.message if isinstance(error, jinja2.TemplateError) else f"{type(error).__name__}: {error}"
    return refuse(
        *theirs[-1],
        f"the template fails: {str(cause).rstrip('.')}",
        "Correct the template, or remove the file to use the built-in template",
    )
