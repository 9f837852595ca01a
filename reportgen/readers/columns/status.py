"""This module tells which rows are failures, from a status column or from the failure modes."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reportgen.compat.reading import is_literal, is_uncorrected
from reportgen.errors import InputError, Problem
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.censoring import INTERVAL, LEFT, RIGHT, kinds_of_censoring
from reportgen.readers.columns.end_of_service import LOG_WORDS, RETIRED_WORDS
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.numbers import NOTHING, complain_of_errors, is_error_value
from reportgen.readers.columns.status_words import NO, NO_FAILURE, YES, is_flag, key_of, says_suspended, word_meaning
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column, Complaints, in_yaml
from reportgen.stats.base import Array
from reportgen.text import folded, quoted, some_of

_MOST_NAMED = 12
_SAYS_FAILED = re.compile(r"(is |has )?(fail(ed|ures?)?|event)( flag| indicator| observed)?")
_SAYS_SUSPENDED = re.compile(
    r"(is |has |right )?(censored|suspended|suspension|run ?out|survived|unfailed|(still )?running|not failed)"
)
_PERHAPS_NO_FAILURE = re.compile(
    rf"{NO_FAILURE.pattern}|^(active|in use|installed|good|pm|retired|removed|withdrawn|decommissioned)$"
)
_LEGEND = re.compile(
    r"(?:(\w+) *[=:]|\b(\d) +(?:if |for |is |- )?) *([^\W\d][^,;/)\]=:\d]*?)(?= *(?:[,;/)\]]|\b\w+ *[=:]|\d|$))"
)


def _are_events_of_a_log(keys: set[str]) -> bool:
    return keys <= LOG_WORDS.keys() and any(key == "repair" or key.startswith("end") for key in keys)


def _yes_means(header: str) -> bool | None:
    """Return True if a yes under this header means failed, False if it means suspended, and otherwise None."""
    words = words_of(header)
    return True if _SAYS_FAILED.fullmatch(words) else False if _SAYS_SUSPENDED.fullmatch(words) else None


def _legend(header: str) -> dict[str, bool] | None:
    """Return whether each code means failed, as a header such as "(1 censored / 0 failed)" explains it.

    "Failed (0: yes)" is understood too. Return None if the header has no legend.
    """
    header = header[:200]
    if "=" not in header and not re.search(r"[(\[](?=[^)\]]*\b[01]\b)[^)\]]*[^\W\d]", header):
        return None
    yes = _yes_means(header)
    answers = {} if yes is None else {"yes": yes, "true": yes, "no": not yes, "false": not yes}
    pairs = [(key or digit, word) for key, digit, word in _LEGEND.findall(header)]
    pairs += [(key, word) for word, key in re.findall(r"([^\W\d][^,;/(\[=:\d]*)[=:] *(\d)(?= *(?:[,;/)\]]|$))", header)]
    legend = {key_of(key): answers.get(folded(word), word_meaning(folded(word))) for key, word in pairs}
    return {key: meaning for key, meaning in legend.items() if meaning is not None}


def _from_header(header: str, keys: set[str]) -> dict[str, bool]:
    """Return whether each flag means failed, under a header such as "failed" or "Status (1 = failed)".

    The header "Censored" does not settle 0 and 1, because programs disagree about them.
    """
    if (legend := _legend(header)) is not None:
        return legend
    no = NO | ({"f"} if "t" in keys else set()) | ({""} if keys == {"x", ""} else set())
    if (yes := _yes_means(header)) is None:
        return {}
    if yes:
        return dict.fromkeys(YES, True) | dict.fromkeys(no, False)
    return dict.fromkeys(YES - {"1"}, False) | dict.fromkeys(no - {"0"}, True)


def _from_job(spec: Dataset) -> dict[str, bool]:
    """Return whether each status that the job lists under `failed`, `suspended` or `retired` means failed."""
    survived = [*spec.suspended, *spec.retired]
    return {key_of(value): True for value in spec.failed} | {key_of(value): False for value in survived}


@dataclass(frozen=True, eq=False)
class Status:
    """What a status column says of each row, as masks.

    Among the rows that `failed`, `left` marks the left-censored and `interval` the interval-censored ones. `right`
    marks the suspensions whose status is Right.
    """

    failed: Array
    left: Array
    interval: Array
    right: Array


def read_status(column: Column, spec: Dataset, reading: Reading, complaints: Complaints) -> Status:
    """Return what a column of statuses says of each row: whether it failed, and any kind of censoring.

    The values that the data set `spec` lists under `failed` and `suspended` come first, then what the header explains,
    as in "Status (1 = failed)", and then the usual words. Of two codes such as 0 and 1, explaining one settles the
    other. Words such as "repair" and "end" count only if `spec.repeats` says what several rows of one unit mean.

    Left, Right and Interval name kinds of censoring only where the header or the other statuses bear that out. A job
    that lists Right as suspended counts as such a header. If the job contradicts any of these words, they must mean
    something else, such as a side, so none is taken as censoring. Nor are they when `verify` reads a dossier as the
    first release did (`is_literal`).

    The values found are noted in `reading`. An unknown status raises an InputError, made by `complaints`, that offers
    the settings to choose from.
    """
    values, index = column.distinct()
    keys = {key_of(value) for value in values}
    told = _from_job(spec)
    meanings = {key: meaning for key in keys if (meaning := word_meaning(key)) is not None}
    if "c" in keys and len(keys) > 1 and not any(meanings.values()):  # Beside S, a C could be "complete".
        del meanings["c"]
    header = _from_header(column.header, keys)
    coded = len(keys) == 2 and (is_flag(keys) or all(key.lstrip("-").isdigit() for key in keys))
    if coded and len(told.keys() & keys) == 1:
        header = dict.fromkeys(keys, not told[(told.keys() & keys).pop()])
    elif coded and _legend(column.header) and len(header.keys() & keys) == 1:
        header = dict.fromkeys(keys, not header[(header.keys() & keys).pop()]) | header
    header_or_job = "censoring" if told.get(RIGHT) is False else column.header
    kinds = {} if is_literal() else kinds_of_censoring(header_or_job, keys)
    if any(told.get(key) is (kind == RIGHT) for key, kind in kinds.items()):
        kinds = {}
    meanings |= {key: kind != RIGHT for key, kind in kinds.items()} | header | told
    meanings = dict.fromkeys(RETIRED_WORDS, False) | meanings
    if spec.repeats:
        meanings = LOG_WORDS | meanings
    elif _are_events_of_a_log(keys - meanings.keys()):
        cause = f"{column} lists repairs, so the file looks like a repair log of repairable systems"
        ways = "repair", "renewal", "first", "separate"
        raise complaints.question(int(column.lines[0]), cause, *(f"repeats: {way}" for way in ways))
    failed = _apply(column, values, index, lambda value: meanings.get(key_of(value)), reading, complaints)
    kind_of_value = np.array([kinds.get(key_of(value), "") for value in values])
    marked = ((kind_of_value == kind)[index] if kinds else np.zeros_like(failed) for kind in (LEFT, INTERVAL, RIGHT))
    return Status(failed, *marked)


def read_status_from_modes(column: Column, spec: Dataset, reading: Reading, complaints: Complaints) -> Array:
    """Return a mask of the rows that failed, judged by a column of failure modes.

    The values that the data set `spec` lists under `failed` and `suspended` come first. Otherwise a named mode is a
    failure, and a word such as "censored", or a placeholder such as "-" or "none", is a suspension. An empty cell is a
    suspension too, with a warning, but only if no value in the column says suspended in words or is listed under
    `suspended`.

    A value that may be either raises an InputError, made by `complaints`, that asks which it is. Such values are an
    empty cell beside those words, "0", "no", "preventive" and the like, and S or C among other single letters. A
    spreadsheet error is added to `complaints`. The warning and the values found are noted in `reading`.
    """
    values, index = column.distinct()
    keys = {key_of(value) for value in values}
    told = _from_job(spec)
    letters = any(len(key) == 1 and key not in "fsc-*." for key in keys)  # Among modes A and B, C is a third.
    worded = any(says_suspended(key) or told.get(key) is False for key in keys)

    def meaning(value: str) -> bool | None:
        key = key_of(value)
        if key in told:
            return told[key]
        if key in NOTHING:
            return None if worded and key == "" else False
        if key == "0" or key in NO or (letters and key in ("s", "c")) or is_error_value(value):
            return None
        if says_suspended(key) or (key in RETIRED_WORDS and not is_uncorrected()):
            return False
        return None if _PERHAPS_NO_FAILURE.search(words_of(key)) else True

    if "" in keys and not worded and "" not in told:
        message = f"Rows with no failure mode in {column} are treated as suspensions (right-censored)."
        reading.doubt("blank-mode", message, 'suspended: [""]', 'failed: [""]')
    return _apply(column, values, index, meaning, reading, complaints)


def _apply(
    column: Column,
    values: list[str],
    index: Array,
    meaning: Callable[[str], bool | None],
    reading: Reading,
    complaints: Complaints,
) -> Array:
    """Return a mask of the failed rows, given the `meaning` of each distinct value, and note the values in `reading`.

    Raise a question if some value has no meaning.
    """
    meanings = [meaning(value) for value in values]
    unknown = np.array([meaning is None for meaning in meanings])
    errors = np.array([is_error_value(value) for value in values]) & unknown
    complain_of_errors(column, errors[index], complaints)
    if (unknown & ~errors).any():
        row = int(np.argmax((unknown & ~errors)[index]))
        raise _ask(column, row, list(dict.fromkeys(values)), meaning, complaints)
    for wanted, recorded in (True, reading.failed), (False, reading.suspended):
        recorded += sorted({value for value, meant in zip(values, meanings, strict=True) if meant is wanted})[:20]
    return np.array(meanings, dtype=bool)[index]


def _as_list(values: list[str]) -> str:
    """Return the first few of these statuses as a list in YAML."""
    written = (value if re.fullmatch(r"\d+", value) else in_yaml(value) for value in values[:_MOST_NAMED])
    return f"[{', '.join(written)}]"


def _either_way(values: list[str]) -> list[str]:
    """Return the two settings that make all these statuses failures, or all of them suspensions."""
    return [f"failed: {_as_list(values)}", f"suspended: {_as_list(values)}"]


def _ask(
    column: Column, row: int, values: list[str], meaning: Callable[[str], bool | None], complaints: Complaints
) -> InputError:
    """Return a question about the statuses that have no meaning. `row` is the first row with such a status.

    Statuses that differ only in case are named once. Several unknown statuses each get a part of the question, because
    one may be a failure and the next a suspension.
    """
    values = sorted({key_of(value): value for value in sorted(values, reverse=True)}.values())
    line = int(column.lines[row])
    names = {value: quoted(value) if value else "blank" for value in values}
    shown = ", ".join(list(names.values())[:_MOST_NAMED]) + (", …" if len(values) > _MOST_NAMED else "")
    unknown = [value for value in values if meaning(value) is None and not is_error_value(value)]
    are_codes = all(re.fullmatch(r"-?\d+", key_of(value)) for value in values) or is_flag(set(map(key_of, values)))
    if len(unknown) == len(values) <= 2 and (are_codes or len(values) == 1):
        ways = [f"failed: {_as_list([value])}" for value in unknown] if len(values) == 2 else _either_way(unknown)
        cause = f"{column} holds {shown}, and it is not clear which value means a failure"
        return complaints.question(line, cause, *ways)
    hint = ""
    if kinds_of_censoring("censoring", set(map(key_of, unknown))):
        hint = ", or head the column 'Censoring' if L or Left means left-censored"

    def about(value: str) -> str:
        return f"{column}: the status {f'{quoted(value)} is not recognised' if value else 'is blank'}"

    fix = "Correct the status, or list it under `failed` or `suspended`"
    if len(unknown) == 1:
        cause = f"{about(unknown[0])} (the column holds {shown})"
        return complaints.question(line, cause, *_either_way(unknown), fix=fix + hint)
    parts = tuple(
        Problem(complaints.file, None, about(value), fix, tuple(_either_way([value])))
        for value in unknown[:_MOST_NAMED]
    )
    cause = f"{column}: the statuses {some_of([names[value] for value in unknown], _MOST_NAMED)} are not recognised"
    fix = (
        "Decide for each status separately: list it under `failed` if the unit failed, "
        "or under `suspended` if the unit had not failed"
    )
    pairs = (unknown, unknown[::-1]) if len(unknown) == 2 else ()
    ways = [f"failed: {_as_list([failed])}\nsuspended: {_as_list([suspended])}" for failed, suspended in pairs]
    question = Problem(complaints.file, line, cause, fix + hint, (*ways, *_either_way(unknown)), parts)
    return InputError([*complaints.problems, question], complaints.more)
