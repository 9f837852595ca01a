"""Columns such as the failure mode, which describe only the failures. Picking rows by one biases the sample."""

import numpy as np

from reportgen.errors import InputError
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.names import roles_for
from reportgen.readers.columns.status_words import key_of, names_no_failure
from reportgen.readers.content import read_lives
from reportgen.readers.labels import NOT_GIVEN
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.warranty import Covered
from reportgen.stats.data.lifedata import LifeData
from reportgen.text import counted, quoted

_OF_A_FAILURE = {"mode", "status"}


def groups_describe_failures(lives: LifeData, header: str) -> bool:
    """Return whether the groups are kinds of failure, so that no group with failures has any survivor.

    That alone could be chance. So the survivors' label must also be a blank or a word for no failure, or else the
    column's header must name a failure mode or a status.

    `header` is that of the column from which the groups of `lives` were read. Data with fewer than two groups, or with
    no failure, give False.
    """
    labels = lives.group
    if labels is None or len(labels.present()) < 2 or not lives.failures:
        return False
    of_failures, of_survivors = (np.unique(labels.index[rows]) for rows in (lives.failed, ~lives.failed))
    if np.intersect1d(of_failures, of_survivors).size:
        return False
    names = [labels.names[index] for index in of_survivors]
    return bool(roles_for(header) & _OF_A_FAILURE) or (bool(names) and all(map(_names_no_failure, names)))


def _names_no_failure(label: str) -> bool:
    """Return whether a label is missing, blank, zero or a word for no failure, as a survivor's mode would be."""
    return label == NOT_GIVEN or names_no_failure(key_of(label))


def column_describes_failures(content: bytes, file: str, spec: Dataset, column: str, context: ReadContext) -> bool:
    """Return whether a column describes only the failures, as a failure mode does, so that a filter on it is biased.

    `column` is its header or number. The file's bytes, `content`, are read again with that column as the groups, and
    without filtering by it. `context` is that of the first read. The result is False if that read fails, if the data
    set `spec` is a repair log, or if its `all_failed` or `returns_only` vouches that no survivor is lost.
    """
    if spec.all_failed or spec.returns_only or spec.is_a_repair_log:
        return False
    others = {role: name for role, name in spec.columns.given().items() if name != column and role != "group"}
    as_groups = {
        "columns": spec.columns.model_construct(None, **others, group=column),
        "ignore": [name for name in spec.ignore if name != column],
    }
    whole = _without_picking_by(column, content, file, spec.model_copy(update=as_groups), context)
    is_named_so = column in (spec.columns.mode, spec.columns.status)
    return whole is not None and groups_describe_failures(whole, "mode" if is_named_so else column)


def _without_picking_by(column: str, content: bytes, file: str, spec: Dataset, context: ReadContext) -> LifeData | None:
    """Return the lives of the rows that the other columns of `where` pick, or None if those cannot be read."""
    settings = {"where": {name: values for name, values in spec.where.items() if name != column}, "warranty": None}
    try:
        return read_lives(content, file, spec.model_copy(update=settings), Reading(), context).lives
    except InputError:
        return None


def doubt_picking_by_failure(
    content: bytes, file: str, spec: Dataset, context: ReadContext, picked: Covered, reading: Reading
) -> None:
    """Add a warning (doubt) to `reading` if the data set's row filter, `where`, picks rows by how they failed.

    Such a filter loses the survivors, or some of the failures. `picked` is the life data that were read with the
    filter. The file's bytes, `content`, are read again without it where a column is suspect, in the same `context`.
    Doubts that the user has confirmed under `spec.as_read` become notes.
    """
    for column, values in spec.where.items():
        keeps_survivors = picked.lives.suspensions > 0
        is_read_as_a_failure = column in (reading.columns.get(role) for role in _OF_A_FAILURE)
        if keeps_survivors and not (is_read_as_a_failure or any(map(_names_no_failure, values))):
            continue  # Reading a large file again is slow.
        if not column_describes_failures(content, file, spec, column, context):
            continue
        opening = f"The rows are selected by the column {quoted(column)}, which describes only failures."
        advice = (
            "To analyse one failure mode, remove the column from `where`, and list the other modes under `suspended`."
        )
        if not keeps_survivors:
            effect = "The other units are left out, so the product looks far worse than it is."
            reading.doubt("returns-only", f"{opening} {effect} {advice}", "all_failed: true", "returns_only: true")
            continue
        whole = _without_picking_by(column, content, file, spec, context)
        if whole and (lost := whole.failures - picked.lives.failures - picked.late_failures) > 0:
            effect = f"The selection leaves out {counted(lost, 'failure')}, so the product looks better than it is."
            reading.doubt("unmatched-rows", f"{opening} {effect} {advice}")
    reading.close(spec.as_read)
