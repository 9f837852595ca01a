"""This module has the definition of a table, and the columns that many tables share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from reportgen.results.declared.job import DatasetResults, Results
from reportgen.tables import records
from reportgen.tables.columns import Column, Record, Table, added_column, declared_columns

PLACE = (
    added_column("job", "text", "The name of the report's files, without their extension."),
    added_column("dataset", "text", "The name of the data set. It is empty in a row about a whole job."),
    added_column("group", "text", "The name of the group. It is empty in a row about a whole data set."),
)
PRIMARY = added_column(
    "primary",
    "boolean",
    "Whether the report's answer comes from this row. That is true of a whole data set, or of its groups instead if "
    "their life distributions differ. Keep only the primary rows before you add rows up, or units are counted twice.",
)
MODEL_REJECTED = added_column(
    "model_rejected",
    "boolean",
    "Whether the data reject the model and no other model fits. Do not rely on the model's estimates in such a row.",
)


@dataclass(frozen=True)
class Layout:
    """The definition of a table, whose `columns` follow those of `PLACE`.

    `subjects` yields the records of a job that the table is about, such as its data sets. Each has one row, or with
    `entries`, a row for each of the entries that this function finds in it.
    """

    name: str
    description: str
    columns: Sequence[Column]
    entries: records.Entries = lambda record: [{}]
    subjects: Callable[[str, dict[str, Any]], Iterable[Record]] = records.of_the_data_sets

    def table(self, jobs: Iterable[tuple[str, dict[str, Any]]]) -> Table:
        """Return the table for these jobs, each of which is a name with JSON results."""
        subjects = (subject for job, results in jobs for subject in self.subjects(job, results))
        rows = ({**subject, "entry": entry} for subject in subjects for entry in self.entries(subject))
        return Table.of(self.name, self.description, [*PLACE, *self.columns], rows)


def reported_columns(*keys: str) -> list[Column]:
    """Return the columns for these keys of a data set's results, as its report gives them."""
    return declared_columns(DatasetResults, *keys, within="reported")


def job_columns(*keys: str) -> list[Column]:
    """Return the columns for these keys of a job's results."""
    return declared_columns(Results, *keys, within="results")
