"""Printing. Users' text appears as typed: it is never read as markup, and cannot send the terminal a command."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def show(text: str = "") -> None:
    """A result, on standard output."""
    print(printable(text), flush=True)


def tell(text: str) -> None:
    """Progress or an error, on standard error."""
    print(printable(text), file=sys.stderr, flush=True)


def show_json(text: str) -> None:
    """Always UTF-8, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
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
    Console(width=None if sys.stdout.isatty() else 200).print(table)


@contextmanager
def progress(total: int) -> Iterator[Callable[[str], None]]:
    """A function to call as each item ends: it moves a bar on a terminal, and prints a plain line in a log."""
    if total < 2 or not sys.stderr.isatty():
        numbers = count(1)
        yield lambda text: tell(f"[{next(numbers)}/{total}] {text}")
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), Progress.get_default_columns()[-1])
    console = Console(stderr=True, soft_wrap=True, highlight=False, markup=False, emoji=False)
    with Progress(
        *columns, console=console, auto_refresh=False, transient=True, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        task = bar.add_task("Building", total=total)
        yield lambda _: bar.update(task, advance=1, refresh=True)
