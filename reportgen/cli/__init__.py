"""These are the commands. Each parses, calls and prints, and loads the heavy libraries only when it runs."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from reportgen.cli import build, calc, check, fit, init, plan, verify
from reportgen.cli.terminal import dependable_streams, show, tell
from reportgen.errors import InputError
from reportgen.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (build.build, fit.fit, init.init, check.check, calc.calc, plan.plan, verify.verify):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        show(f"reportgen {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version and exit.")
    ] = False,
) -> None:
    """Make Weibull reliability reports from life data.

    To start, run `reportgen init DATA` to write a job file, and then `reportgen build JOB` to make its report.
    """


def main() -> None:
    """Run the command line. An `InputError` is printed without a traceback, and gives the exit status 1."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The arrays are small, and jobs have a process each.
    atexit.register(gc.freeze)  # Searching the libraries for garbage on the way out took a fifth of a small command.
    with dependable_streams():
        try:
            app(prog_name="reportgen")
        except InputError as error:
            tell(str(error))
            sys.exit(1)
