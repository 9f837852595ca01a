"""Columns such as the failure mode, which describe only the failures. Dividing the units by one loses the survivors."""

import contextlib

import numpy as np

from reportgen.errors import InputError
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.names import roles_for
from reportgen.readers.columns.numbers import NOTHING
from reportgen.readers.columns.status import is_no_failure, key_of, says_suspended
from reportgen.readers.content import read_content
from reportgen.readers.layouts.part import NOT_GIVEN
from reportgen.readers.reading import Occasion, Reading
from reportgen.readers.warranty import Covered
from reportgen.stats.data.lifedata import LifeData

_OF_A_FAILURE = {"mode", "status"}


def groups_describe_failures(lives: LifeData, header: str) -> bool:
    """Return whether the groups are kinds of failure, so that no group with failures has any survivor.

    That alone could be chance. So the survivors' label must also be a blank or a word for no failure, or else the
    column's header must name a failure mode or a status.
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
    key = key_of(label)
    return label == NOT_GIVEN or key in NOTHING | {"0"} or says_suspended(key) or is_no_failure(key)


def column_describes_failures(content: bytes, file: str, spec: Dataset, column: str, occasion: Occasion) -> bool:
    """Return whether a column that is to pick rows describes only the failures, by reading the table with it as groups.

    `all_failed` and `returns_only` vouch that no survivor is lost. A table that cannot be read whole gives False.
    """
    if spec.all_failed or spec.returns_only or spec.is_a_repair_log:
        return False
    others = {role: name for role, name in spec.columns.given().items() if name != column and role != "group"}
    settings = {
        "columns": spec.columns.model_construct(None, **others, group=column),
        "where": {name: values for name, values in spec.where.items() if name != column},
        "ignore": [name for name in spec.ignore if name != column],
        "warranty": None,
    }
    with contextlib.suppress(InputError):
        found = read_content(content, file, spec.model_copy(update=settings), Reading(), occasion)
        is_named_so = column in (spec.columns.mode, spec.columns.status)
        return isinstance(found, Covered) and groups_describe_failures(found.lives, "mode" if is_named_so else column)
    return False
