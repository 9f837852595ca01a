"""This module parses YAML into plain lists, mappings and text, and records the line of each.

Scalars stay as they were typed, and the field that receives one converts it. YAML's own guesses would turn a revision
of 1.10 into 1.1, and a part number 0123 into 83.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import yaml

from reportgen.errors import Problem, refuse
from reportgen.text import quoted

DEEPEST = 32
MOST_NODES = 100_000

Key = tuple[str | int, ...]
"""A key is the path from the top of a document to one of its values, such as ("datasets", 0, "file")."""

_NUMBER = re.compile(r"[-+]?[\d.]+")
_FREE_TEXT = {"title", "name", "product", "part", "revision", "organisation", "document", "notes", "signatures"}
_FREE_TEXT |= {"accept_model", "file", "sheet", "columns", "ignore", "where", "failed", "suspended", "acknowledged"}
ADDING_UP = ("columns", "ignore", "failed", "suspended", "retired", "where", "as_read", "stresses")
"""Several of a file's questions can have their answers under one of these keys, so a second adds to the first."""


@dataclass
class Document:
    """A parsed YAML file. `places` has the file and line of each key, and `problems` the faults found in parsing.

    A key is a path into `value`, such as ("datasets", 0, "file"). `merged_requirement` says that some requirement has
    keys from both this file and one that it extends. `cut_texts` has a warning for each text that a # may have cut
    short.
    """

    file: str
    value: Any = None
    places: dict[Key, tuple[str, int | None]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    merged_requirement: bool = False
    cut_texts: list[Problem] = field(default_factory=list)

    def problem(self, key: Key, cause: str, fix: str) -> Problem:
        """Return a `Problem` at this key's line, or at the line of the nearest key above it that the file has."""
        while key and key not in self.places:
            key = key[:-1]
        file, line = self.places.get(key) or (self.file, None)
        if line is None:  # The job was written in Python.
            file += "".join(f"[{part!r}]" for part in key)
        return Problem(file, line, cause, fix)


class _Limit(Exception):
    def __init__(self, line: int, depth: int) -> None:
        self.line = line + 1
        self.allowed = f"{DEEPEST} levels of nesting" if depth > DEEPEST else f"{MOST_NODES:,} values"


class _Loader(yaml.SafeLoader):
    """A YAML loader that enforces the limits on nesting and size while it is still reading."""

    depth = nodes = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        self.nodes += 1
        if self.depth > DEEPEST or self.nodes > MOST_NODES:
            raise _Limit(self.line, self.depth)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


def parse(text: str, file: str) -> Document:
    """Parse YAML text into a `Document`, or raise `InputError` if the YAML is broken or too large.

    Lesser faults are left in the document's `problems`, to be reported together with those of the job's settings.
    """
    try:
        root = yaml.compose(text, Loader=_Loader)
        walk = _Walk(Document(file, places={(): (file, root.start_mark.line + 1 if root else 1)}), text)
        walk.document.value = walk.value(root, (), 1) if root else None
        return walk.document
    except _Limit as limit:
        cause = f"the job exceeds the limit of {limit.allowed} when its aliases are expanded"
        raise refuse(file, limit.line, cause, "Simplify the job, and move long lists of times to a data file") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise refuse(file, line, "the file contains a control character", "Remove it") from None
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from None
    except (ValueError, OverflowError) as error:  # PyYAML lets these out of a bad escape or version number.
        raise refuse(file, 1, f"this is not valid YAML ({error})", "Check the text in double quotes") from None


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: str) -> Exception:
    """Return an `InputError` for a YAML syntax error, with the likeliest line and fix."""
    context, problem = error.context or "", error.problem or ""
    unclosed = any(words in context for words in ("flow", "quoted scalar", "simple key"))
    mark = (error.context_mark if unclosed else None) or error.problem_mark
    if "'\\t'" in problem:
        fix = "Indent with spaces, not tabs"
    elif "escape" in problem:
        fix = "Put single quotes around any text that contains a backslash"
    elif unclosed and "simple key" not in context:
        fix = "Close the bracket or quote that opens here, or put the whole value in quotes"
    else:
        fix = "Check the indentation, and put quotes around any text that contains a colon or starts with a symbol"
    line = min(mark.line + 1, text.rstrip("\n").count("\n") + 1) if mark else 1
    return refuse(file, line, f"this is not valid YAML ({problem})", fix)


def added_up(earlier: Any, more: Any) -> Any:
    """Return two values of one key combined, or None if they are mappings that contradict each other.

    Two mappings are merged. Any other values are joined into one list.
    """
    if isinstance(earlier, dict) and isinstance(more, dict):
        return earlier | more if earlier | more == more | earlier else None
    lists = [value if isinstance(value, list) else [value] for value in (earlier, more) if value is not None]
    return [item for values in lists for item in values]


class _Walk:
    """One pass over the YAML nodes, which builds the plain values and fills in the document's places and problems."""

    def __init__(self, document: Document, text: str) -> None:
        self.document = document
        self.text = text
        self.nodes = 0

    def _note(self, node: yaml.Node, cause: str, fix: str) -> None:
        self.document.problems.append(Problem(self.document.file, node.start_mark.line + 1, cause, fix))

    def _place(self, key: Key, node: yaml.Node) -> None:
        self.document.places[key] = (self.document.file, node.start_mark.line + 1)

    def value(self, node: yaml.Node, key: Key, depth: int) -> Any:
        self.nodes += 1
        if depth > DEEPEST or self.nodes > MOST_NODES:
            raise _Limit(node.start_mark.line, depth)
        if not re.fullmatch(r"tag:yaml.org,2002:\w+", node.tag):
            self._note(
                node, f"the tag {quoted(node.tag)} has no meaning in a job", "Remove it, or put the text in quotes"
            )
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key, depth)
        if isinstance(node, yaml.SequenceNode):
            self._check_commas(node)
            for index, item in enumerate(node.value):
                self._place((*key, index), item)
            return [self.value(item, (*key, index), depth + 1) for index, item in enumerate(node.value)]
        return self._scalar(node, key)

    def _scalar(self, node: Any, key: Key) -> str | None:
        """Return a scalar's text, or None for a null. Note any text that a # seems to have cut short."""
        after = self.text[node.end_mark.index : node.end_mark.index + 60]
        if node.style is None and (cut := re.match(r" +#[^\s#][^\n]*", after)):
            cause = f"YAML reads the # in {quoted(node.value + cut[0])} as the start of a comment"
            fix = "Put the text in quotes, or put a space after the # of a comment"
            if cut[0].lstrip()[1].isdigit() and not _NUMBER.fullmatch(node.value):
                self._note(node, cause, fix)
            elif after.startswith(" #") and _FREE_TEXT.intersection(key):
                self.document.cut_texts.append(Problem(self.document.file, node.start_mark.line + 1, cause, fix))
        return None if node.tag.endswith(":null") else str(node.value).encode("utf-8", "replace").decode()

    def _mapping(self, node: yaml.MappingNode, key: Key, depth: int) -> dict[str, Any]:
        """Return a mapping with its << merges applied. A repeated key is a problem, unless it is in `ADDING_UP`."""
        merged: dict[str, Any] = {}
        written: dict[str, Any] = {}
        for name, item in sorted(node.value, key=lambda pair: not pair[0].tag.endswith(":merge")):
            if not isinstance(name, yaml.ScalarNode):
                self._note(
                    name,
                    "a list or a mapping is used as a key",
                    "Put quotes around any text that contains a colon or starts with a bracket",
                )
            elif name.tag.endswith(":merge"):
                for source in reversed(item.value) if isinstance(item, yaml.SequenceNode) else [item]:
                    if isinstance(source, yaml.MappingNode):
                        merged |= self.value(source, key, depth + 1)
                    else:
                        self._note(name, "the value after << is not a mapping", "Refer to the anchor of a mapping")
            elif name.value in written and name.value in ADDING_UP:
                earlier, more = written[name.value], self.value(item, (*key, name.value), depth + 1)
                written[name.value] = added_up(earlier, more)
                if written[name.value] is None:
                    self._note(name, f"this {quoted(name.value)} contradicts the same key above", "Remove one of them")
            elif name.value in written:
                first = self.document.places[(*key, name.value)][1]
                self._note(name, f"the key {quoted(name.value)} is repeated from line {first}", "Remove one of them")
            elif node.flow_style and item.value == "" and re.fullmatch(r"\d+(\.\d*)?%?", name.value):
                self._note(
                    name,
                    "YAML splits a number in two at its comma",
                    "Write the number without a comma, such as 1500 or 1.5",
                )
            else:
                self._place((*key, name.value), name)
                written[name.value] = self.value(item, (*key, name.value), depth + 1)
        return merged | written

    def _check_commas(self, node: yaml.SequenceNode) -> None:
        """Note a problem if a list's commas look like part of its numbers: [1,000, 2,500] is four numbers to YAML."""
        items = node.value
        plain = all(
            isinstance(item, yaml.ScalarNode) and not item.style and _NUMBER.fullmatch(item.value) for item in items
        )
        if not (node.flow_style and plain and items):
            return
        runs = [items[0].value]
        for left, right in pairwise(items):
            if right.start_mark.index == left.end_mark.index + 1:
                runs[-1] += "," + right.value
            else:
                runs.append(right.value)
        if len(runs) > 1:
            suspect = r"\d{1,3}(,\d{3})+(\.\d+)?|\d+,\d{1,2}"
        else:
            suspect = r"(\d{1,2}(,\d{3}(\.\d+)?)(,|$))+|.*,0\d+(,.*)?"
        for run in runs:
            if re.fullmatch(suspect, run):
                fix = "Write numbers without commas (1500, 2.5), and put a space after each comma between them"
                self._note(node, f"YAML reads {quoted(run)} as separate numbers", fix)
                return
