"""Run the commands of docs/tutorial.md, and write their output into the page: python -m scripts.tutorial

The page is read from top to bottom. A `yaml` block whose first line is a comment such as `# fan-test.yaml` is saved as
that file. In a `console` block, each line that starts with `$ ` is a command, and all other lines are its output.
`tests/test_tutorial.py` makes the same run, and fails if the page would change.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import openpyxl

DOCS = Path(__file__).parent.parent / "docs"
PAGE = DOCS / "tutorial.md"
WORKBOOK = DOCS / "fan-test.xlsx"
COLUMNS = 100
"""The width of the terminal that the page shows."""

_BLOCK = re.compile(r"^```(yaml|console)\n(.*?)^```$", re.DOTALL | re.MULTILINE)

Runner = Callable[..., subprocess.CompletedProcess[str]]
"""A function that runs reportgen with the given arguments, in the folder `cwd`."""


@dataclass
class Terminal:
    """A reader's terminal in the tutorial's folder. `status` is the exit status of the last run of reportgen."""

    folder: Path
    run: Runner
    status: int = 0

    def follow(self, block: re.Match[str]) -> str:
        """Do what one block of the page says, and return the block with the real output of its commands."""
        language, text = block.groups()
        if language == "yaml":
            if name := re.match(r"# ([\w-]+\.yaml)\n", text):
                (self.folder / name[1]).write_text(text, "utf-8")
            return block[0]
        commands = re.findall(r"^\$ (.*)$", text, re.MULTILINE)
        return "```console\n" + "".join(f"$ {command}\n{self._output_of(command)}" for command in commands) + "```"

    def _output_of(self, command: str) -> str:
        """Run one command, and return its standard output followed by its standard error."""
        match shlex.split(command):
            case ["reportgen", *arguments]:
                done = self.run(*arguments, cwd=self.folder)
                self.status = done.returncode
                return _wrapped(done.stdout + done.stderr)
            case ["cat", name]:
                return (self.folder / name).read_text("utf-8")
            case ["echo", "$?"]:
                return f"{self.status}\n"
        raise ValueError(f"The tutorial has a command that this script cannot run: {command}")


def _wrapped(output: str) -> str:
    """Return the output with its long lines broken at spaces, so that the page needs no sideways scrolling."""
    return "".join(textwrap.fill(line, COLUMNS, break_on_hyphens=False) + "\n" for line in output.splitlines())


def replay(page: str, folder: Path, run: Runner) -> str:
    """Follow the tutorial in an empty folder, and return the page with the output that its commands gave."""
    shutil.copy(WORKBOOK, folder)
    return _BLOCK.sub(Terminal(folder, run).follow, page)


def _run(*arguments: str, cwd: Path) -> subprocess.CompletedProcess[str]:
    """Run this checkout's reportgen in a new process."""
    environment = os.environ | {"COLUMNS": str(COLUMNS), "PYTHONPATH": str(DOCS.parent.resolve())}
    command = [sys.executable, "-m", "reportgen", *arguments]
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")


def write_workbook() -> None:
    """Write the tutorial's simulated test: 30 fans run for 4,000 hours, and two of them are taken off early."""
    random = np.random.default_rng(6)
    pulled_at = {7: 1250, 19: 2100}
    workbook = openpyxl.Workbook()
    sheet = workbook.worksheets[0]
    sheet.title = "Endurance test"
    sheet.append(["F-80 fan endurance test (simulated data)"])
    sheet.append([])
    sheet.append(["Serial", "Duct", "Time on test", "Status"])
    for number, life in enumerate(np.round(5200 * random.weibull(2.4, 30)), 1):
        end = pulled_at.get(number, 4000)
        status = "Failed" if life <= end else "Pulled" if number in pulled_at else "Running"
        sheet.append([f"F-{number:03}", int(random.integers(1, 5)), int(min(life, end)), status])
    sheet.column_dimensions["C"].width = 14
    workbook.save(WORKBOOK)


if __name__ == "__main__":
    if not WORKBOOK.exists():  # A workbook records when it was saved, so writing it again would change its bytes.
        write_workbook()
    with tempfile.TemporaryDirectory() as scratch:
        PAGE.write_text(replay(PAGE.read_text("utf-8"), Path(scratch), _run), "utf-8")
