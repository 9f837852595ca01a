"""This module prints. A user's text appears as typed: it is never read as markup, and cannot command the terminal."""

import io
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_losses: list[OSError] = []


@contextmanager
def dependable_streams() -> Iterator[None]:
    """Make standard output and standard error safe to write to, for the whole of a command.

    The command goes on if its log is on a full disk or its pipe is closed, and then exits with 1 in place of 0.
    """
    for name in "stdout", "stderr":
        if getattr(sys, name) is None:  # It was started without.
            setattr(sys, name, open(os.devnull, "w"))  # noqa: PTH123, SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            # Windows gives a redirected stream the old code page, which has no Greek letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        yield
    except SystemExit as end:
        if _losses and not isinstance(_losses[0], BrokenPipeError):
            tell(
                f"reportgen: the output could not be written ({_losses[0].strerror}). "
                "Check the file or device that receives it."
            )
        sys.exit(1 if _losses and end.code in (None, 0) else end.code)


@contextmanager
def _writing_to(stream: TextIO) -> Iterator[None]:
    """Flush the stream after this block, and record any failure to write in place of raising it.

    A stream that fails is redirected to the null device, or Python would fail on it again as it exits.
    """
    try:
        yield
        stream.flush()
    except OSError as error:
        _losses.append(error)
        with open(os.devnull, "w") as null:  # noqa: PTH123
            os.dup2(null.fileno(), stream.fileno())


def printable(text: str) -> str:
    """Return the text with its control characters and bidirectional overrides escaped. Tabs and newlines stay."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def show(text: str = "") -> None:
    """Print a result on standard output."""
    with _writing_to(sys.stdout):
        print(printable(text))


def show_paragraph(text: str) -> None:
    """Print text wrapped to the terminal, at most 110 columns wide, with its later lines indented."""
    width = min(shutil.get_terminal_size().columns, 110)
    show(textwrap.fill(text, width, subsequent_indent="  ", break_on_hyphens=False).replace("\u00a0", " "))


def tell(text: str) -> None:
    """Print progress, a warning or an error on standard error."""
    with _writing_to(sys.stderr):
        print(printable(text), file=sys.stderr)


def show_json(text: str) -> None:
    """Write JSON text to standard output as UTF-8, whatever the terminal's encoding."""
    with _writing_to(sys.stdout):
        sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a blank line and a table on standard output. The first column is aligned left, and the others right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, name in enumerate(header):
        table.add_column(Text(printable(name)), justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    show()
    with _writing_to(sys.stdout):
        Console(width=None if sys.stdout.isatty() else 200).print(table)
