"""Converting results to plain data, which JSON can hold."""

import dataclasses
import datetime
import math
from typing import Any, TypeVar, cast

import numpy as np

from reportgen.stats.curve import Curve

T = TypeVar("T")


def plain(value: Any) -> Any:
    """Return a value as lists, dicts, text and numbers, with None for a number that is not finite or for a curve."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Curve):
        return None
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    return value.isoformat() if isinstance(value, datetime.date) else value


def as_in_the_json(results: T) -> T:
    """Return declared results with the numbers of the JSON, which are Python's own, or None if they are not finite."""
    return cast(T, _with_plain_numbers(results))


def _with_plain_numbers(value: Any) -> Any:
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return dataclasses.replace(value, **_with_plain_numbers(vars(value)))
    if isinstance(value, dict):
        return {key: _with_plain_numbers(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_with_plain_numbers(item) for item in value]
    return value if isinstance(value, datetime.date) else plain(value)
