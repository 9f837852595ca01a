"""This module checks files in which every unit has failed, since they may list only the returned units."""

import re

import numpy as np

from reportgen.errors import refuse
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.names import words_of
from reportgen.readers.layouts.table_life_data import TableLifeData
from reportgen.readers.reading import Reading
from reportgen.stats.data.lifedata import LifeData

_OF_RETURNS = re.compile(r"\b(claim|return|rma\b|warrant|complaint|reklamation|garanti|ship|sold\b|customer|dealer)")


def check_all_failed(
    part: TableLifeData, lives: LifeData, titles: list[str], spec: Dataset, reading: Reading, file: str
) -> None:
    """Add a warning (doubt) to `reading` if every unit failed, and the file looks like field returns.

    In a test, every unit may fail. In the field that is rare, while a list of only the failed units is common. The
    signs of field data are different dates of installation, or words such as "claim" in the headers, the skipped notes
    or `titles`, which are the names of the file and its sheets. `part` has the rows as they were read, and `lives` the
    same data after several rows of one unit were merged.

    If the data set `spec` sets `all_failed` or `returns_only`, there is no warning, and a suspension raises InputError.
    The weaker doubt `no-suspensions` is dropped where it is settled or superseded.
    """
    told = "all_failed" if spec.all_failed else "returns_only" if spec.returns_only else None
    if told and lives.suspensions:
        line = int(part.lines[np.argmin(part.lives.failed)])
        raise refuse(file, line, f"the unit has not failed, but the job sets `{told}`", f"Remove `{told}`")
    staggered = part.installed is not None and np.ptp(part.installed) > 0
    names = [
        *titles,
        *reading.columns.values(),
        *reading.unused_columns,
        *(aside.text for aside in reading.asides[:20]),
    ]
    says_so = any(_OF_RETURNS.search(words_of(name)) for name in names)
    if told or lives.suspensions or staggered or says_so:
        reading.doubts = [doubt for doubt in reading.doubts if doubt.code != "no-suspensions"]
    if not (told or part.lives.suspensions) and (staggered or says_so):
        cause = (
            "Every unit in the file has failed. If the file lists only returns, reliability cannot be estimated "
            "without the units that are still running, and these results make the product look far worse than it is."
        )
        reading.doubt("returns-only", cause, "all_failed: true", "returns_only: true")
