"""This module builds the table that accounts for every row of a fleet's shipments and claims."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.readers.fleet.record import KINDS, Account


@dataclass(frozen=True)
class Line:
    """A line of the reconciliation counts the rows of one kind. `is_remark` says that they are among the used rows."""

    label: str
    rows: int
    examples: str = ""
    is_remark: bool = False


def reconciliation(account: Account, kinds: Mapping[str, str] = KINDS) -> list[Line]:
    """Return the lines that account for a table's rows: those used, remarks on some of them, and those left out."""
    remarks = [
        Line(f"Including rows {kinds[entry.kind]}", entry.rows, "; ".join(entry.examples), is_remark=True)
        for entry in account.remarks
    ]
    left_out = [
        Line(f"Left out: rows {kinds[entry.kind]}", entry.rows, "; ".join(entry.examples)) for entry in account.left_out
    ]
    return [Line("Used", account.used), *remarks, *left_out]
