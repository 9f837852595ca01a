"""The Python API."""

import os
import warnings
from collections.abc import Collection
from pathlib import Path

from reportgen.batch.folder import OutputFolder
from reportgen.batch.manifest import write_manifest
from reportgen.batch.planning import plan
from reportgen.batch.run import refuse_clashes
from reportgen.batch.task import Task
from reportgen.errors import FitError, InputError, refuse
from reportgen.inputs.files import Files
from reportgen.job.load import job_for_data
from reportgen.job.values import parse_confidence
from reportgen.outputs.formats import check_formats
from reportgen.pipeline import produce
from reportgen.stats.assessment.assess import assess as assess_lives
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.codes import NoFit
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.models.weibull_fit import Fit, fit_weibull
from reportgen.studies.kinds import kind_of, read_dataset
from reportgen.text.reasons import REASONS, assessment_in_words


def read_data(path: str | os.PathLike[str], **settings: object) -> LifeData:
    """Return the life data in a file.

    `settings` are the keys that a data set has in a job file. InputError is raised for a file that cannot be read, and
    for data with stresses or repairs, which need `build`.
    """
    job = job_for_data(Path(path), settings)
    if not kind_of(job.datasets[0]).is_plain_life_data:
        raise refuse(
            path,
            None,
            "`read_data` cannot return data with stresses or repairs",
            "Name the file in a job, and call `build`",
        )
    lives = read_dataset(job, 0, Files()).lives
    assert lives is not None
    return lives


def _lives(data: object) -> LifeData:
    """Return `data` unchanged if it is a LifeData, and otherwise raise a TypeError that says what to pass."""
    if not isinstance(data, LifeData):
        raise TypeError(
            f"the data must be a LifeData, not a {type(data).__name__}. Pass LifeData(failures, suspensions), "
            "or use read_data"
        )
    return data


def fit(data: LifeData, method: str = "mle", confidence: float = 0.95, bounds: str = "auto") -> Fit:
    """Return the two-parameter Weibull for these life data, with two-sided confidence intervals.

    `method` is mle (maximum likelihood), or rry or rrx (rank regression). `bounds` is auto, likelihood or fisher.
    FitError is raised, with the reason, where there is no estimate.
    """
    try:
        return fit_weibull(LineFit.of(_lives(data)), method, parse_confidence(confidence), bounds)
    except NoFit as error:
        raise FitError(REASONS[error.reason]) from None


def assess(data: LifeData) -> Assessment:
    """Return the goodness-of-fit test of the two-parameter Weibull for these life data.

    Beside that test, the result checks seven properties of a Weibull sample, such as that its 63rd percentile
    lies near the characteristic life, and that its probability plot is straight.
    """
    return assessment_in_words(assess_lives(_lives(data)))


def build(
    job: str | os.PathLike[str], out: str | os.PathLike[str] = "build", formats: Collection[str] = ("pdf", "json")
) -> list[Path]:
    """Build one job into the folder `out`, whether or not it is up to date, and return the paths of its files.

    InputError is raised for bad input. With `for_each`, it is raised only after the other parts have been built. Notes
    on the build are issued as Python warnings.

    `job` is the path of a job file, and `formats` are among "pdf", "json" and "html". A job's `for_each` names a
    column, each of whose values gets a report of its own (a part). The paths then include NAME.parts.json, which lists
    the parts. The results are also added to the history in `out`.
    """
    whole = Task(Path(job), check_formats(formats))
    folder = OutputFolder(Path(out))
    refuse_clashes([whole], folder, digest=False)
    planned = plan([whole], [])
    written = list[Path]()
    errors = dict(planned.failed)
    notes = [note for split_job in planned.fleets for note in split_job.warnings]
    for task in planned.tasks:
        try:
            product = produce(task.job, task.formats, Files(), task.prepared)
        except InputError as error:
            errors[task] = error
            continue
        folder.store(task, product)
        written += folder.files(task)
        notes += product.notes
    written += [write_manifest(split_job, errors, folder, for_make=False) for split_job in planned.fleets]
    # A fault of the history is raised below. Where warnings are errors, a warning about it would be raised instead.
    if (delay := folder.history.delay()) and not folder.history.faults:
        notes.append(str(delay))
    for note in notes:
        warnings.warn(f"{whole.job}: {note}", stacklevel=2)
    if problems := [problem for error in errors.values() for problem in error.problems] + folder.history.faults:
        raise InputError(problems, sum(error.more for error in errors.values()))
    return written
