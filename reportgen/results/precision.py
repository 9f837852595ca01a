"""How closely `verify` compares each field of the results. A field declares it with `Annotated`.

Counts, flags and text must be equal. `dossier/tolerance.py` has the arithmetic, and docs/decisions.md the table.
"""

import dataclasses
import types
import typing
from dataclasses import dataclass
from enum import Enum
from functools import cache
from typing import Any


class Precision(Enum):
    """The relative error of a number. It holds for everything inside a field, until a field declares another."""

    SOLVED = "within 1e-6"
    SEARCHED = "within 1e-3"
    OF_ITS_MODEL = "within 1e-3 if a search fits this model, and else 1e-6"
    OF_THE_MODEL_IN_USE = "within 1e-3 if a search fits the model in use, and else 1e-6"
    OF_THE_JUDGING_MODELS = "within 1e-3 if a search fits the model of the data set or of a group, and else 1e-6"
    OF_THE_COMPONENTS = "within 1e-3 if a search fits the model of any data set or group, and else 1e-6"
    OF_THE_ESTIMATING_MODEL = "within 1e-3 if a search fits the model under estimated_by, and else 1e-6"


class Allowance(Enum):
    """A further way in which one value may differ, because it is simulated or follows from something that is."""

    NOT_COMPARED = "not compared"
    BOUND = "within the error of a simulated or a searched bound"
    BOUND_OF_THE_WEIBULL = "within the error of the Weibull fit's bounds, if they are simulated"
    BOUND_OF_A_REQUIREMENT = "within the error of a simulated or a searched one-sided bound"
    MARGIN = "as far as its bound moves"
    PARAMETER_ERROR = "within 25% if a search fits the model"
    PREDICTION_LIMIT = "within one failure and 20% of the interval"
    SIMULATED_P_VALUE = "within the error of its simulation"
    P_VALUE_OF_LEVELS = "within the error of a thousand simulations"
    P_VALUE_OF_BOUNDS = "within 0.05 and 15%, as a normal deviate"
    SIMULATED_RANGE = "within 40% of the range"
    TURNING_VALUE = "within 1e-3, or 10% on a simulated bound"
    VERDICT_OF_A_TEST = "as the stored p-value of the test has it"
    VERDICT_OF_A_PROPERTY = "as the stored p-value of the property has it"
    VERDICT_OF_A_REQUIREMENT = "as the stored bounds and doubts have it"
    VERDICT_OF_THE_JOB = "as the stored requirements have it"


@dataclass(frozen=True)
class MayBeZero:
    """Marks numbers that can lie at zero, so that their precision is also an absolute error.

    In a mapping, `entry` limits this to one key.
    """

    entry: str | None = None


@dataclass(frozen=True)
class Declaration:
    """How closely `verify` must compare one place in the results, as the annotations of its field declare.

    `kind` is its type, without lists, or None if it is unknown. `precision` is the relative error allowed, and
    `allowance` is any further way in which the value may differ. `zero` marks numbers that can lie at zero: all that
    are here or below, or only those under its `entry`.
    """

    kind: Any
    precision: Precision = Precision.SOLVED
    allowance: Allowance | None = None
    zero: MayBeZero | None = None

    @property
    def may_be_zero(self) -> bool:
        """Return whether the number can lie at zero, where a relative error alone would mean nothing."""
        return self.zero == MayBeZero()

    def of(self, key: str) -> "Declaration":
        """Return the declaration of what lies under this key.

        The precision and the mark for zero are inherited unless that field declares its own. An allowance is not.
        """
        kind, marks = _fields(self.kind).get(key) or _entries(self.kind)
        inherited = MayBeZero() if self.zero in (MayBeZero(), MayBeZero(key)) else None
        return Declaration(
            kind,
            next((mark for mark in marks if isinstance(mark, Precision)), self.precision),
            next((mark for mark in marks if isinstance(mark, Allowance)), None),
            next((mark for mark in marks if isinstance(mark, MayBeZero)), inherited),
        )


_Marked = tuple[Any, tuple[object, ...]]


@cache
def _fields(kind: Any) -> dict[str, _Marked]:
    """Return the type and the marks of each field of a dataclass. Any other type has none."""
    hints = typing.get_type_hints(kind, include_extras=True) if dataclasses.is_dataclass(kind) else {}
    return {name: _unwrapped(hint) for name, hint in hints.items()}


def _entries(kind: Any) -> _Marked:
    """Return the type and the marks of a mapping's values."""
    return _unwrapped(typing.get_args(kind)[1]) if typing.get_origin(kind) is dict else (None, ())


def _unwrapped(hint: Any) -> _Marked:
    """Return the type inside any `Annotated`, `list` and `| None`, with the marks found on the way."""
    origin = typing.get_origin(hint)
    arguments = typing.get_args(hint)
    if origin not in (typing.Annotated, list, typing.Union, types.UnionType):
        return hint, ()
    kind, marks = _unwrapped(arguments[0])
    return kind, (*arguments[1:], *marks) if origin is typing.Annotated else marks
