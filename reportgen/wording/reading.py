"""These sentences say how a data file was read, so that the reader can check the reading."""

from reportgen.readers.reading import NOT_PICKED, Reading, Source
from reportgen.text import counted, listed, some_of
from reportgen.text.dates import long_date
from reportgen.wording.warnings import without_settings

_ROLES = {"time": "observed value"}
"""The role `time` is printed under a name that also suits a distance or a strength."""
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces", "|": "bars"}


def _column(role: str, name: str, reading: Reading) -> str:
    """Return a column's name in quotes, followed by its role unless the name says it already."""
    holds_readings = "measurement" in reading.columns or reading.layout == "wide"
    meaning = role if holds_readings else _ROLES.get(role, role)
    meaning = "factor" if role.startswith("factor ") else meaning
    return f"“{name}”" if name.casefold() == role else f"“{name}” ({meaning})"


def start_of_the_forecast(reading: Reading) -> str:
    """Return the sentence that says when a forecast starts, if the data show their own date, or else ""."""
    if reading.layout == "nevada" and (returns := reading.columns.get("returns")):
        last = returns.rpartition(" to ")[2]
        return f"The returns are recorded up to the period “{last}”, and the forecast starts with the next period."
    return f"The forecast starts where the data end, on {long_date(reading.as_of)}." if reading.as_of else ""


def source_in_words(source: Source) -> list[str]:
    """Return the sentences that say how a table was read: its format, columns, status values and skipped rows.

    An extract holds the rows that the program cut from a query's result or from a larger table. Its text format is not
    described, because the program wrote that text itself. Rows that the job did not select (`NOT_PICKED`) get no line
    numbers. The list is empty if no table was read.
    """
    if (reading := source.reading) is None:
        return []

    def quoted(names: list[str], joint: str = "and") -> str:
        return some_of([f"“{name}”" if name else "a blank" for name in names], 10, joint)

    sheets = [reading.sheet] if isinstance(reading.sheet, str) else reading.sheet
    if sheets:
        kind = f"{'sheets' if len(sheets) > 1 else 'sheet'} {quoted(sheets)}"
    else:
        kind = f"{(reading.encoding or '').upper()} text"
    if reading.separator:
        kind += f", separated by {_SEPARATORS.get(reading.separator, repr(reading.separator))}"
    if reading.decimal == ",":
        kind += ", with decimal commas"
    chart = " of a Nevada chart" if reading.layout == "nevada" else ""
    origin = "" if source.is_extract else f" from {kind}"
    sentences = [f"The analysis read {counted(reading.rows, 'row')}{chart}{origin}."]
    if roles := [_column(role, name, reading) for role, name in reading.columns.items()]:
        sentences.append(f"It used the {'columns' if len(roles) > 1 else 'column'} {listed(roles)}.")
    if reading.unused_columns:
        sentences.append(f"It did not use {quoted(reading.unused_columns, 'or')}.")
    survivor = "pass" if reading.layout == "trials" else "suspension"
    sentences += [
        f"A status of {quoted(values, 'or')} marks a {meaning}."
        for meaning, values in (("failure", reading.failed), (survivor, reading.suspended))
        if values
    ]
    if reading.date_format:
        sentences.append(f"Dates are written {reading.date_format}.")
    if reading.as_of:
        sentences.append(f"Units that are still running are suspended on {reading.as_of}.")
    for skipped in reading.skipped:
        line_numbers = [str(line) for line in skipped.lines[:5]]
        if skipped.rows > 5:
            line_numbers.append("more")
        lines = listed(line_numbers)
        place = "" if skipped.reason == NOT_PICKED else f" ({'line' if skipped.rows == 1 else 'lines'} {lines})"
        sentences.append(f"It skipped {counted(skipped.rows, 'row')}{place}: {skipped.reason}.")
    if source.is_extract and (reading.skipped or reading.doubts):
        sentences.append("The line numbers count only these rows.")
    return sentences + [without_settings(note) for note in reading.notes]


def tables_in_words(source: Source, names: tuple[str, str]) -> list[str]:
    """Return the sentences on how each of two tables with these `names` was read, and then those on their join."""
    if not (source.reading and source.shipments and source.claims):
        return source_in_words(source)
    tables = f"{names[0]}:", *source_in_words(source.shipments), f"{names[1]}:", *source_in_words(source.claims)
    return [*tables, *map(without_settings, source.reading.notes)]
