"""The Python API."""

import os
import warnings
from collections.abc import Collection
from pathlib import Path

from reportgen.batch.folder import OutputFolder
from reportgen.batch.run import refuse_clashes
from reportgen.batch.task import Task
from reportgen.errors import FitError
from reportgen.inputs.files import Files
from reportgen.job.load import job_for_data
from reportgen.job.values import parse_confidence
from reportgen.outputs.product import check_formats
from reportgen.pipeline import produce
from reportgen.readers import read_dataset
from reportgen.stats.assessment.assess import assess as assess_lives
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.codes import NoFit
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.models.weibull_fit import Fit, fit_weibull
from reportgen.wording.reasons import REASONS, assessment_in_words


def read_data(path: str | os.PathLike[str], **settings: object) -> LifeData:
    """The lives in a file. `settings` are a data set's keys in a job file. Raises InputError for a bad file."""
    job = job_for_data(Path(path), settings)
    lives = read_dataset(job, 0, Files()).lives
    assert lives is not None
    return lives


def fit(data: LifeData, method: str = "mle", confidence: float = 0.95, bounds: str = "auto") -> Fit:
    """The Weibull for these lives. Raises FitError, with the reason, where there is no estimate."""
    try:
        return fit_weibull(LineFit.of(data), method, parse_confidence(confidence), bounds)
    except NoFit as error:
        raise FitError(REASONS[error.reason]) from None


def assess(data: LifeData) -> Assessment:
    """Whether the Weibull is a fair model for these lives, by the seven properties."""
    return assessment_in_words(assess_lives(data))


def build(
    job: str | os.PathLike[str], out: str | os.PathLike[str] = "build", formats: Collection[str] = ("pdf", "json")
) -> list[Path]:
    """Build one job, whether or not it is up to date, and return its files. Raises InputError for bad input."""
    task, folder = Task(Path(job), check_formats(formats)), OutputFolder(Path(out))
    refuse_clashes([task], folder, digest=False)
    product = produce(task.job, task.formats, Files())
    folder.store(task, product)
    for note in product.notes:
        warnings.warn(f"{task.job}: {note}", stacklevel=2)
    return folder.outputs(task)
