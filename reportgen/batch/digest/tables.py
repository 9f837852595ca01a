"""This module makes the digest's tables: those of every job together, with each job's status and recent history."""

from dataclasses import replace
from typing import Any

from reportgen.batch.digest.rows import Row
from reportgen.batch.digest.trends import history_layout
from reportgen.tables.catalogue import tables_of
from reportgen.tables.columns import Table, added_column
from reportgen.tables.layout import PLACE

_STATUS = (
    *PLACE,
    added_column("part_of", "text", "For a part, the name of the job with for_each that it belongs to."),
    added_column("part", "text", "For a part, its value in the for_each column, such as its part number."),
    added_column("date", "date", "The date of the digest."),
    added_column("status", "text", "What happened since the last digest: failed, changed, new or unchanged."),
    added_column("attention", "boolean", "Whether the job failed, or its report needs attention."),
    added_column("stale", "boolean", "Whether this job's rows in the other tables are from an earlier build."),
    added_column("result_date", "date", "The day on which the job's present results were first built."),
    added_column("reasons", "text", "The reasons why the report needs attention."),
    added_column("error", "text", "The error that stopped the build."),
)


def tables_of_the_night(document: dict[str, Any], rows: dict[str, Row]) -> list[Table]:
    """Return the tables of a digest. A job that failed has the rows of its last results, and is marked as stale."""
    results = {name: row.latest.document for name, row in rows.items() if row.latest}
    stale = {name for name, row in rows.items() if row.has_earlier_results}
    states = (
        job
        | {"job": job["name"], "date": document["date"], "stale": job["name"] in stale}
        | {"reasons": " ".join(job["reasons"]) or None}
        for job in document["jobs"]
    )
    status = Table.of("status", "Each job and part in the digest, with the most urgent first.", _STATUS, states)
    history = replace(history_layout().table([]), rows=[line for row in rows.values() for line in row.trends.history])
    return [status, *tables_of(results), history]
