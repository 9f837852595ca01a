"""Reading life data, from a file or from the job itself."""

import math
from dataclasses import dataclass

from reportgen.compat.reading import is_uncorrected
from reportgen.errors import InputError
from reportgen.inputs.files import Files
from reportgen.job.model import Job
from reportgen.readers.content import read_lives
from reportgen.readers.data_file import FileData, read_file
from reportgen.readers.fetching import Extracts
from reportgen.readers.reading import Reading, Source
from reportgen.readers.sources.cells import in_yaml
from reportgen.readers.survivors import doubt_picking_by_failure, groups_describe_failures
from reportgen.readers.warranty import Covered, within_warranty
from reportgen.stats.data.lifedata import LifeData, look_like_flags
from reportgen.stats.data.rounding import Rounding
from reportgen.stats.data.sample import Sample
from reportgen.text import quoted


@dataclass(frozen=True)
class ReadSample:
    """A sample as it was read. `late_failures` were recorded after the `warranty`, and are therefore not in it."""

    sample: Sample
    source: Source
    unit: str | None
    late_failures: int


def read_sample(job: Job, index: int, files: Files, extracts: Extracts | None) -> ReadSample:
    """Return the life data of the job's data set at `index`, from its table or from the job itself. Raises InputError.

    `extracts` holds rows that were fetched beforehand, for a query or for one value of `for_each`. If it is None or
    lacks this table, the table is read from its file or database through `files`.
    """
    spec = job.datasets[index]
    if spec.tables():
        found = read_file(job, index, files, extracts, read_lives, doubt_picking_by_failure)
        assert found.source.reading is not None
        _refuse_failure_modes_as_groups(found.data.lives, found.source.reading, job, index)
    else:
        found = FileData(_written_in_the_job(job, index), Source(), spec.unit)
    return ReadSample(_as_a_sample(found.data, job, index), found.source, found.unit, found.data.late_failures)


def _as_a_sample(covered: Covered, job: Job, index: int) -> Sample:
    """Return the lives with what the job says of them: their rounding, and how the test ended."""
    spec = job.datasets[index]
    lives = covered.lives
    rounding = None
    if rule := spec.rounding:
        rounded = None if rule.suspensions is None else rule.suspensions == "rounded"
        rounding = Rounding(rule.step, rule.direction, suspensions=rounded)
    if spec.stopped == "at-failure" and lives.end[lives.failed].max(initial=-1) < lives.oldest:
        cause = f"the test cannot have been stopped by a failure, because a unit was still running at {lives.oldest:g}"
        cause += ", after the last failure" if lives.failures else ", and no unit failed"
        raise InputError([job.problem(("datasets", index, "stopped"), cause, "Set `stopped: at-time`")])
    is_renewed = spec.repeats == "renewal" and not is_uncorrected()
    return Sample(lives.as_stopped(spec.stopped), rounding, warranty_left=covered.warranty_left, is_renewed=is_renewed)


def _written_in_the_job(job: Job, index: int) -> Covered:
    """Return the life data under a data set's `failures` and `suspensions`, as far as its warranty covers them.

    InputError is raised if the suspensions look like a 0 or 1 flag for each failure, and not like times.
    """
    spec = job.datasets[index]
    failures = spec.failures or []
    suspensions = spec.suspensions or []
    if look_like_flags(suspensions, len(failures)) and not is_uncorrected():
        cause = "`suspensions` has a 0 or a 1 for each of the `failures`, like a list of flags"
        fix = "List the times of the failed units under `failures`, and those of the others under `suspensions`"
        raise InputError([job.problem(("datasets", index, "suspensions"), cause, fix)])
    lives = LifeData.from_rows([*failures, *suspensions], [*failures, *[math.inf] * len(suspensions)])
    return within_warranty(lives, spec.warranty, Reading()) if spec.warranty else Covered(lives)


def _refuse_failure_modes_as_groups(lives: LifeData, reading: Reading, job: Job, index: int) -> None:
    """Raise InputError if the groups are kinds of failure, because each group would lose the units that survived.

    Such groups are allowed where every unit failed and there are no stresses.
    """
    column = reading.columns.get("group", "")
    is_harmless = not (lives.suspensions or job.datasets[index].stresses)  # The groups then add up to the whole.
    if groups_describe_failures(lives, column) and not (is_harmless or is_uncorrected()):
        cause = (
            f"the groups in {quoted(column)} are kinds of failure, "
            "so each group would omit the units that survived that failure mode"
        )
        fix = f"Set `columns: {{mode: {in_yaml(column)}}}`, or list the column under `ignore`"
        raise InputError([job.problem(("datasets", index, "columns", "group"), cause, fix)])
