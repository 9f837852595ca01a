"""These are the parts of a job that describe a physical test, and give its results as counts."""

from collections.abc import Sequence
from typing import Self

from pydantic import Field, model_validator

from reportgen.job.section import Section
from reportgen.job.values import BadValue, Count, Positive, PositiveCount, Text
from reportgen.text import quoted

MOST_TRIALS = 1000
TO_MERGE_READOUTS = (
    "If these are read-outs of the same units, give only the last, with all their failures. "
    "If they are different units, give each lot its own name"
)


class TestRecord(Section):
    """How a test was run. The report prints each entry as it is written."""

    standard: Text | None = Field(None, description="The standard or the procedure that the test followed.")
    method: Text | None = Field(None, description="What was done to the units, and how they were checked.")
    conditions: Text | None = None
    samples: Text | None = Field(None, description="The units on test, and how they were selected.")
    equipment: Text | None = Field(None, description="The equipment, with its calibration.")
    dates: Text | None = None
    failure_criterion: Text | None = None
    observations: Text | None = Field(None, description="Any failure analysis, or deviation from the method.")


class Trial(Section):
    """One lot on test. With a `time`, its failures were found by then. Without one, each unit passed or failed."""

    lot: Text | None = None
    tested: PositiveCount
    failed: Count
    time: Positive | None = Field(None, description="The duration of the test, for each unit.")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.failed > self.tested:
            cause = f"{self.failed:,} units failed, but only {self.tested:,} were tested"
            raise BadValue(cause, "Correct `failed` or `tested`", ("failed",))
        return self


def check_trials(trials: Sequence[Trial]) -> None:
    """Raise `BadValue` if only some of a data set's trials have a time, or if a lot would be counted twice."""
    lots = set[str]()
    for index, trial in enumerate(trials):
        if (trial.time is None) != (trials[0].time is None):
            fix = "Give every trial its `time`, or put the pass-or-fail test in a data set of its own"
            raise BadValue("only some of the trials have a `time`", fix, ("trials", index))
        if trial.lot in lots:
            raise BadValue(f"the lot {quoted(trial.lot)} is listed twice", TO_MERGE_READOUTS, ("trials", index))
        lots |= {trial.lot} if trial.lot else set()
