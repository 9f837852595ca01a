"""Settings that several kinds of study accept, and have no use for."""

from reportgen.job.sources import Columns
from reportgen.readers.reading import Reading

OF_A_FIT = ("model", "method", "bounds", "ranks", "accept_model", "stopped")
"""The keys that say how a life distribution is fitted."""
ACKNOWLEDGED = {"acknowledged": "alarms are raised only for data with shipments and claims"}
NO_EXACT_TIMES = "the failure times are interval-censored"


def unused_in_reading(reading: Reading | None) -> dict[str, str]:
    """Return the job's keys that have no effect on a table that was read in this way, each with the reason.

    `reading` records the table's layout and the roles of its columns, and is None if no table was read. The job's
    `reading` key is unrelated to that argument, and applies only to a Nevada (warranty) chart.
    """
    if reading is None:
        return {}
    if reading.layout == "nevada":
        return {f"columns.{role}": "a warranty (Nevada) chart has no such column" for role in Columns.model_fields}
    unused = {"reading": "the table is not a warranty (Nevada) chart"}
    if "installed" not in reading.columns and reading.as_of is None:
        unused["as_of"] = "no column of installation dates is read"
    if not reading.columns.keys() & {"status", "mode"}:
        unused |= dict.fromkeys(("failed", "suspended", "retired"), "no status column is read")
    return unused
