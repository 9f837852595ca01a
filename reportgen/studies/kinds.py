"""The kinds of study. Choosing among them, here, is the only dispatch on the kind of a data set."""

from typing import Any

from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.fetching import Extracts
from reportgen.studies.accelerated.study import AcceleratedStudy
from reportgen.studies.base import Study
from reportgen.studies.combined import AcceleratedDegradationStudy, RegisterStudy
from reportgen.studies.counts.study import CountStudy
from reportgen.studies.degradation.study import DegradationStudy
from reportgen.studies.fleet.study import FleetStudy
from reportgen.studies.given.study import GivenStudy
from reportgen.studies.life.study import LifeStudy
from reportgen.studies.monitor import Monitor
from reportgen.studies.repairs.growth.study import GrowthStudy
from reportgen.studies.repairs.study import RepairStudy
from reportgen.studies.returns.study import ReturnsStudy

STUDIES: tuple[type[Study], ...] = (
    AcceleratedDegradationStudy,
    DegradationStudy,
    GivenStudy,
    RegisterStudy,
    FleetStudy,
    CountStudy,
    GrowthStudy,
    RepairStudy,
    AcceleratedStudy,
    ReturnsStudy,
    LifeStudy,
)
"""The first that applies to a data set is taken. Plain life data take whatever is left."""


def kind_of(spec: Dataset) -> type[Study]:
    """Return the kind of study that a data set's keys ask for."""
    return next(kind for kind in STUDIES if kind.applies_to(spec))


def read_dataset(job: Job, index: int, files: Files, extracts: Extracts | None = None) -> Study:
    """Return the data set at `index` in the job, read as the kind of study that its keys ask for. Raises InputError.

    `files` reads files and runs queries, and records what was read. `extracts` holds rows that were fetched beforehand,
    for a query or for one value of `for_each`, by their table's key in the job. Pass a prepared job's extracts, so that
    only its own rows are read. Any other table, or every table if it is None, is read whole from its file or database.
    """
    return kind_of(job.datasets[index]).read(job, index, files, extracts)


def monitor_for(results: dict[str, Any]) -> Monitor:
    """Return the monitor that compares a data set's results with the previous run's, for the digest of a batch.

    The kind of study is recognised from the stored JSON `results`. The default monitor is for plain life data.
    """
    return next((kind.monitor for kind in STUDIES if kind.monitor.recognises(results)), Monitor())
