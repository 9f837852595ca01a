"""Failures that were recorded after the warranty, and that the analysis therefore leaves out."""

from reportgen.job.dataset import Dataset
from reportgen.job.sources import FAILURES_AFTER_WARRANTY
from reportgen.readers.materiality import FEWEST_LATE_CLAIMS, moves_the_answer
from reportgen.stats.codes import Doubt
from reportgen.stats.data.lifedata import LifeData

_MANY_LATE = 0.1
"""The share of the units that reached the end of the warranty, above which late failures are many."""


def weight_of_late_failures(late: int, lives: LifeData, spec: Dataset) -> str:
    """Return few, many or most, for how much it matters that `late` failures after the warranty are left out.

    `lives` are the data within the warranty, and `spec` is the data set's entry in the job. The late failures are few
    if the job confirms under `as_read` that they are to be left out. Otherwise they are many if they could move an
    estimate, or if some units reached the end of the warranty and the late failures exceed 10% of those. Many become
    most if they outnumber both the failures within the warranty and `FEWEST_LATE_CLAIMS`.
    """
    reached_the_end = lives.count[~lives.failed & (lives.start >= (spec.warranty or 0) * (1 - 1e-9))].sum()
    is_confirmed = any(FAILURES_AFTER_WARRANTY in table.as_read for table in (spec, *spec.tables().values()))
    if is_confirmed or not (moves_the_answer(late, lives.failures) or late > _MANY_LATE * reached_the_end > 0):
        return "few"
    return "most" if late > max(lives.failures, FEWEST_LATE_CLAIMS) else "many"


def doubt_of_late_failures(late: int, lives: LifeData, spec: Dataset, weight: str) -> Doubt:
    """Return the doubt (a coded warning) that `late` failures came after the warranty, and are left out.

    `lives` are the data within the warranty. `weight` is few, many or most, and says how much the omission matters.
    """
    return Doubt.of("failures-after-warranty", late=late, within=lives.failures, warranty=spec.warranty, weight=weight)
