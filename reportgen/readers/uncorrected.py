"""Reading as the releases before revision 6 of the methods did, faults included.

Only `verify` does this, to show that an earlier dossier's results follow from its attachments. It then reads the data
again as they are read today, to learn whether the dossier's verdicts still hold.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

FIRST_CORRECTED_REVISION = 6
_IS_UNCORRECTED = ContextVar("is_uncorrected", default=False)


@contextlib.contextmanager
def reading_uncorrected() -> Iterator[None]:
    """Make the readers keep their earlier faults, in this thread and within this block."""
    token = _IS_UNCORRECTED.set(True)
    try:
        yield
    finally:
        _IS_UNCORRECTED.reset(token)


def is_uncorrected() -> bool:
    """Return whether a reader must keep a fault that revision 6 corrected."""
    return _IS_UNCORRECTED.get()
