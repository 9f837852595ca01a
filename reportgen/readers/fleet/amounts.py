"""This module parses the costs and the usage readings of claims. A cell that is no number becomes a missing value."""

import re
from dataclasses import replace

import numpy as np

from reportgen.readers.columns.numbers import NumberReader
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column, Complaints, Stored, trimmed
from reportgen.stats.base import Array
from reportgen.text import quoted

CURRENCY_HEADER = r"currency(?: code)?|curr|ccy"
_CURRENCY = r"[A-Z]{0,2}[$€£¥₹₩]|[A-Z]{3}|kr\.?|zł|Kč"
_MONEY = re.compile(rf"([-−(]?) ?({_CURRENCY})?\s?([-−(]?)([\d.,][\d.,'’\s]*?)\)?\s?({_CURRENCY})?\)?")
_CODES = {"€": "EUR", "£": "GBP"}
_LARGEST = 1e15


def _parts(cell: str) -> tuple[str, str]:
    """Return a cell's number, which is negative if it stands in brackets, and its currency, which may be ""."""
    if isinstance(cell, Stored) or not (found := _MONEY.fullmatch(trimmed(cell)[:80])):
        return cell, ""
    return ("-" if found[1] or found[3] else "") + found[4], found[2] or found[5] or ""


def without_currency(column: Column) -> Column:
    """Return a column of money as plain numbers, without its currency symbols or codes."""
    return replace(column, cells=[_parts(cell)[0] for cell in column.cells])


def check_the_currency(costs: Column, stated: Column | None, currency: str | None, complaints: Complaints) -> None:
    """Raise an InputError if the costs are in several currencies, or plainly in another than the job's `currency`.

    A currency is written beside the number, or is `stated` in a column of its own.
    """
    column = stated or costs
    written = [trimmed(cell).upper() if stated else _parts(cell)[1] for cell in column.cells]
    codes = np.array([_CODES.get(each, each) for each in written])
    first, wanted = next(filter(None, codes), ""), _CODES.get(currency or "", currency or "")
    if (re.fullmatch("[A-Z]{3}", first) and re.fullmatch("[A-Z]{3}", wanted)) or (
        first == "$" and wanted in _CODES.values()
    ):
        first = wanted
    fix = "Give every cost in the job's `currency`, or select one currency with `where`"
    complaints.add(column, (codes != first) & (codes != ""), f"{{}} is not in {quoted(first)}", fix)
    complaints.check()


def read_amounts(column: Column, decimal: str) -> Array:
    """Return the numbers in a column, with NaN for each cell that is blank, is no number, or is absurdly large."""
    values = NumberReader(decimal, Complaints(""), Reading()).signed(column).value
    return np.where(np.abs(values) < _LARGEST, values, np.nan)
