"""A fleet's night: its time, how that grows with the rows, and its memory."""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.fleets import AS_OF, JOB, varied_parts
from benchmarks.speed import measured
from benchmarks.study import publish
from scripts.simulated_fleet import Fleet, write_csv


def night(folder):
    return measured([sys.executable, "-m", "reportgen", "build", "fleet.yaml", "--digest"], folder)


def row(label, parts, serial):
    with tempfile.TemporaryDirectory() as folder:
        tables = Fleet(parts).tables(AS_OF, serial)
        sizes = [f"{len(rows) - 1:,}" for rows in tables.values()]
        write_csv(Path(folder), tables)
        del tables
        Path(folder, "fleet.yaml").write_text(JOB.format(as_of=AS_OF, more="template: brief"))
        (seconds, peak), (idle, _) = night(folder), night(folder)
    return [label, *sizes, f"{seconds:.0f} s", f"{idle:.1f} s", f"{peak / 2**20:,.0f} MB"]


def sized(count, units):
    return [replace(part, first="2022-07", monthly=round(units / count / 48)) for part in varied_parts(0, count)]


def main():
    cases = [
        ("200 parts, by lot", varied_parts(0, 200), False),
        ("20 parts, by serial number", sized(20, 200_000), True),
        ("The same, ten times the rows", sized(20, 2_010_000), True),
        ("One part, by serial number", sized(1, 2_050_000), True),
    ]
    header = ["Briefs with a digest", "Shipments", "Claims", "To build", "With nothing changed", "Memory"]
    publish("fleet", header, (row(*case) for case in cases), "performance.md")


if __name__ == "__main__":
    main()
