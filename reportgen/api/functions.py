"""This module holds the public functions."""

import os
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from reportgen.api.results import Results
from reportgen.batch.folder import OutputFolder
from reportgen.batch.manifest import write_manifest
from reportgen.batch.planning import plan
from reportgen.batch.run import refuse_clashes
from reportgen.batch.task import Task
from reportgen.errors import FitError, InputError
from reportgen.inputs.files import Files
from reportgen.job.frames import Frame
from reportgen.job.in_python import job_from_dict
from reportgen.job.load import job_for_data, load_job, with_one_data_set
from reportgen.job.model import Job
from reportgen.job.spelling import advice_for_unknown
from reportgen.job.values import parse_confidence
from reportgen.outputs.formats import check_formats
from reportgen.pipeline import Analysed, produce
from reportgen.prepare import Preparation, Prepared, prepare
from reportgen.stats.assessment.assess import assess as assess_lives
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.codes import NoFit
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.models.weibull_fit import Fit, fit_weibull
from reportgen.studies.kinds import kind_of, read_dataset
from reportgen.text import quoted, some_of
from reportgen.text.reasons import REASONS, assessment_in_words


def analyse(job: str | os.PathLike[str] | Mapping[str, Any], *, part: str | None = None) -> Results:
    """Analyse a job, and return its results. No file is written.

    `job` is the path of a job file, or a dict with the same keys. In a dict, a data set, its `shipments` or its
    `claims` may have `data` in place of `file`. That is a pandas or Polars DataFrame, or a dict of columns, and it is
    read as a file would be. Relative paths in a dict start at the current folder.

    A job with `for_each` has a report for each value of that column, so `part` must name one of the values.

    InputError is raised for bad input, and for a question about the data that only you can answer. Doubts about the
    data or the model are in each data set's `warnings`. Those about all the parts are issued as Python warnings.

    >>> results = analyse({"mission_times": [500], "datasets": [{"data": frame}]})
    >>> results.datasets[0].missions[0].reliability.lower
    """
    files = Files()
    if isinstance(job, Mapping):
        name = "job"
        loaded, frames = job_from_dict(job, files)
    else:
        name = Path(job).stem
        loaded, frames = load_job(Path(job), files), {}
    preparation = prepare(loaded, files, frames)
    prepared = _chosen(preparation, loaded, part)
    for message in *preparation.alerts, *preparation.notes:
        warnings.warn(message, stacklevel=2)
    return Results(Analysed.of(name, prepared, files))


def _chosen(preparation: Preparation, job: Job, part: str | None) -> Prepared:
    """Return the prepared job for this value of `for_each`, or the only one if the job has no parts."""
    by_value = {prepared.value: prepared for prepared in preparation.each}
    if found := by_value.get(None if part is None else str(part)):
        return found
    values = [value for value in by_value if value]
    if not job.for_each:
        cause, fix = "`part` is given, but the job has no `for_each`", "Remove `part`"
    elif part is None:
        cause = f"the job has a report for each value of {quoted(job.for_each)}"
        fix = f"Call `analyse` with `part` set to one of {some_of([quoted(value) for value in values], 5, 'or')}"
    else:
        cause, fix = f"there is no part {quoted(part)}", advice_for_unknown(str(part), values, "parts")
    raise InputError([job.problem(("for_each",), cause, fix)])


def read_data(path: str | os.PathLike[str] | Frame, **settings: object) -> LifeData:
    """Return the life data in a file, a pandas or Polars DataFrame, or a dict of columns.

    `settings` are the keys that a data set has in a job file. InputError is raised for data that cannot be read, and
    for any other kind of study, such as counts or data with stresses, repairs or degradation, which needs `analyse`.
    Doubts about the data are not reported, as they are by `analyse`.
    """
    files = Files()
    if isinstance(path, str | os.PathLike):
        prepared = Prepared(job_for_data(Path(path), settings))
    else:
        job, frames = job_from_dict(with_one_data_set(settings | {"data": path}), files)
        prepared = _chosen(prepare(job, files, frames), job, None)
    if not kind_of(prepared.job.datasets[0]).is_plain_life_data:
        cause = "`read_data` returns only plain life data, and this data set is another kind of study"
        raise InputError([prepared.job.problem((), cause, "Name the data in a job, and call `analyse` or `build`")])
    lives = read_dataset(prepared.job, 0, files, prepared.extracts).lives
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

    `job` is the path of a job file, and `formats` are among "pdf", "json", "html", "xlsx", "csv", "png" and "svg". A
    job's `for_each` names a column, each of whose values gets a report of its own (a part). The paths then include
    NAME.parts.json, which lists the parts. The results are also added to the history in `out`.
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
    if errors or folder.history.faults:
        raise InputError.joined([*errors.values(), InputError(folder.history.faults)])
    return written
