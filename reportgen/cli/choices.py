"""This module says in a few words what each choice means, for the job that `reportgen init` writes."""

from reportgen.errors import InputError
from reportgen.job.document import parse

_COLUMNS = (
    ({"start", "end"}, "Each unit failed between these two ages. With an empty end, it was still running."),
    ({"entry"}, "Each unit was observed only from its age at `entry` (left truncation)."),
    ({"removed", "restored"}, "Each row is a stoppage between these two dates."),
    ({"installed", "removed"}, "Each unit's age is the time between these two dates."),
    ({"time", "removed"}, "`time` is the age, and a unit with a date under `removed` failed."),
    ({"exposure"}, "Each row is a total time in service, with its number of failures. This gives a failure rate."),
    ({"inspected"}, "Each row counts the units inspected at one age, and the failures among them."),
    ({"time", "failures", "suspensions"}, "Each row counts the failures and the suspensions at one age."),
    ({"time", "failures"}, "Each row counts the failures at one age."),
    ({"failures", "suspensions"}, "One column has the ages at failure, and the other the ages at suspension."),
    ({"time", "status"}, "`time` is the age, and `status` says whether the unit failed."),
    ({"time", "serial"}, "Each row is one unit at one time."),
    ({"time"}, "This column alone gives each unit's exact age at failure or suspension."),
    ({"status"}, "This column says which units failed."),
    ({"count"}, "This column gives the number of units in each row."),
    ({"mode"}, "This column names the failure mode, or the reason for removal."),
    ({"group"}, "This column names groups of units that are to be compared."),
    ({"serial"}, "This column identifies the units."),
    ({"installed"}, "This column has the date on which each unit entered service."),
    ({"removed"}, "This column has the date on which each unit failed or was removed."),
    ({"start"}, "This column has the last age at which each unit was known to work."),
    ({"end"}, "This column has the age by which each unit had failed."),
)
"""The first entry whose roles a choice names explains that choice."""

_SETTINGS = {
    "failed": "These units failed.",
    "suspended": "These units had not failed, so they are suspended (right-censored).",
    "retired": "These units left service without failing, so they are in no forecast.",
    "records_began": "Failures before this date were not kept. Correct the date if you know it.",
    "one_repair_a_day": "The work orders for one asset on one date are for one breakdown.",
    "growth: true": "The rows count the failures in each period of a reliability growth test.",
    "as_of": "The data end on this date.",
    "ignore": "The analysis does not need this.",
    "stresses": "This is a stress of an accelerated life test.",
    "degradation": "Replace LIMIT with the value at which a unit has failed.",
    "layout: wide": "The table has a column of readings for each unit, or for each time.",
    "where": "Only the matching rows are analysed.",
    "as_read": "You have checked the file, and it was read correctly.",
    "layout: trials": "The table has the results of a pass-or-fail test, or counts the failures in lots.",
    "all_failed: true": "Every unit failed, and no unit is missing from the file.",
    "returns_only: true": "The file lacks the units that are still running.",
    "cumulative: true": "The numbers are running totals.",
    "cumulative: false": "The numbers are not running totals.",
    "repeats: first": "Only the first failure of each unit is analysed.",
    "repeats: renewal": "Each repair makes the unit as good as new.",
    "repeats: separate": "Each row is a different unit.",
    "repeats: repair": "The rows are the histories of repairable systems.",
}


def meaning_of(setting: str) -> str | None:
    """Return a sentence that explains one line of a choice, which is YAML, or None if the line needs none."""
    key = setting.partition(":")[0]
    if key != "columns":
        return _SETTINGS.get(setting) or _SETTINGS.get(key)
    try:
        named = set(parse(setting, "a choice").value[key])
    except InputError:
        return None
    return next((meaning for roles, meaning in _COLUMNS if roles <= named), None)
