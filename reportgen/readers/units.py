"""These checks compare the unit that a job states with the unit that its file names. Nothing is converted."""

import re
from dataclasses import replace

from reportgen.readers.columns.multipliers import unit_of
from reportgen.readers.columns.names import words_of
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import in_yaml
from reportgen.text import folded, quoted
from reportgen.text.units import known_unit

_RARER_UNITS = {
    "milliseconds": r"ms|msecs?|millisec(ond)?s?",
    "microseconds": r"[μu](s|secs?)|microsec(ond)?s?",
    "nanoseconds": r"ns|nsecs?|nanosec(ond)?s?",
    "quarters": r"qtrs?|quarters?",
    "metres": r"met(er|re)s",
    "litres": r"lit(er|re)s",
    "watt-hours": r"wh",
    "kilowatt-hours": r"kwh",
    "megawatt-hours": r"mwh",
    "cycles": r"ops|(shot|operation|start|actuation|landing|flight|round|stroke|switching|demand|page|print)s",
}
_IN_A_TITLE = re.compile(r"\b(?:times?|life|lives|ages?|values|data|units?)(?: are| given| measured)*(?: in|:) (\w\w+)")


def _kind(unit: str) -> str | None:
    """Return one name for units that may be the same, or None for an unknown unit. Anything counted is a cycle."""
    rarer = (name for name, pattern in _RARER_UNITS.items() if re.fullmatch(pattern, folded(unit)))
    kind = known_unit(unit) or next(rarer, None)
    return "cycles" if kind == "revolutions" else kind


def doubt_a_multiplier(stated: str, reading: Reading) -> None:
    """Add a warning (doubt) to `reading` if the file's unit has a multiplier, and differs from the job's.

    `stated` is the job's `unit`, and `reading.unit` is the file's, such as "thousand cycles". The job's times could
    then be meant in either unit. There is no warning if `stated` is empty, or names no known unit or multiplier.
    """
    of_the_job, in_file = unit_of(stated), unit_of(reading.unit or "")
    if in_file and in_file.power and of_the_job and in_file.contradicts(of_the_job):
        unit = reading.unit if in_file.base else str(replace(in_file, base=of_the_job.base))
        cause = (
            f"The times in the file are in {unit}, but the stated unit is {stated}. No conversion is applied. Give "
            "`unit` and the job’s times in the unit of the file."
        )
        reading.doubt("unit-multiplier", cause, f"unit: {in_yaml(unit or '')}")


def _possible_units(reading: Reading) -> list[tuple[str, str]]:
    """Return the words that may name the file's unit, as pairs of the text that holds the word, and the word.

    If a unit has already been read, it is the only candidate.
    """
    if reading.unit:
        return [(reading.unit, reading.unit)]
    header = reading.columns.get("time", "")
    named = [(header, word) for word in words_of(header).split() if len(word) > 1]
    return named + [(text, word) for _, text, _ in reading.asides for word in _IN_A_TITLE.findall(text[:1000].lower())]


def doubt_another_unit(stated: str, reading: Reading) -> None:
    """Add a doubt if the file's time header or titles seem to name a unit other than `stated`.

    A usual unit in a header is sure enough to be an error elsewhere. A rarer unit, or a unit that only a title names,
    is less sure, so it brings only this doubt.

    `stated` is the job's `unit`, and nothing is checked if it is empty or unknown. `reading` is the record of how the
    file was read, and receives the doubt, a warning for the user to settle.
    """
    known = [(text, unit) for text, unit in _possible_units(reading) if _kind(unit)]
    if _kind(stated) and known and _kind(stated) not in {_kind(unit) for _, unit in known}:
        text, unit = known[0]
        evidence = f" ({quoted(text, 60)})" if text != unit else ""
        cause = (
            f"The file seems to give its times in {unit}{evidence}, but the stated unit is {stated}. "
            "No conversion is applied."
        )
        reading.doubt("other-unit", cause, f"unit: {in_yaml(unit)}", "as_read: [other-unit]")
