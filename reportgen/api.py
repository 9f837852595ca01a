"""The Python API, apart from `build`."""

import os
from pathlib import Path

from reportgen.files import Files
from reportgen.job.load import job_for_data
from reportgen.job.values import parse_confidence
from reportgen.readers import read_dataset
from reportgen.stats.assessment.assess import assess as assess_lives
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.fit import Fit, fit_weibull
from reportgen.stats.lifedata import LifeData


def read_data(path: str | os.PathLike[str], **settings: object) -> LifeData:
    """The lives in a file. `settings` are a data set's keys in a job file. Raises InputError for a bad file."""
    job = job_for_data(Path(path), settings)
    lives = read_dataset(job, 0, Files()).lives
    assert lives is not None
    return lives


def fit(data: LifeData, method: str = "mle", confidence: float = 0.95, bounds: str = "auto") -> Fit:
    """The Weibull for these lives. Raises FitError, with the reason, where there is no estimate."""
    return fit_weibull(data, method, parse_confidence(confidence), bounds)


def assess(data: LifeData) -> Assessment:
    """Whether the Weibull is a fair model for these lives, by the seven properties."""
    return assess_lives(data)
