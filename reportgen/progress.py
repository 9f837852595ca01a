"""The steps of a long job, which other processes may take and a terminal may show."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from typing import Protocol, TypeVar

T = TypeVar("T")
Result = TypeVar("Result")


class Map(Protocol):
    """Python's `map`, or a function like it that hands the items to other processes."""

    def __call__(self, function: Callable[[T], Result], items: Sequence[T], /) -> Iterable[Result]:
        """Return the function's result for each item, in order."""


Listener = Callable[[str, int, int], None]
"""A function that is told what is being done, how many of its steps are finished, and how many there are."""

_LISTENER = ContextVar[Listener | None]("listener", default=None)


@contextlib.contextmanager
def reporting_to(listener: Listener) -> Iterator[None]:
    """Tell the listener about each step that this thread takes within the block."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def steps(activity: str, items: Iterable[T], total: int) -> Iterator[T]:
    """Yield the `total` items, and tell the listener when each has been dealt with."""
    listener = _LISTENER.get() if total else None
    if listener is None:
        yield from items
        return
    listener(activity, 0, total)
    for finished, item in enumerate(items, 1):
        yield item
        listener(activity, finished, total)
