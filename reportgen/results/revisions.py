"""Revisions of the methods. Results record theirs as `methods`, so that `verify` knows what may since have moved.

A change that moves a number, a verdict or a warning, or that adds a key, adds a revision here. New wording needs none.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase


@dataclass(frozen=True)
class Revision:
    """One change to the methods, with the keys of the results that it affects.

    `moves` has the keys that it may change, and `adds` those that it is the first to write. A key starts at a data set,
    group or mode, or else at the top of the results, and covers all that is below it: `b10.lower`, `assessment`,
    `verdict`. A warning is `warnings.CODE`, and a model is `models.NAME`. A * stands for any name.

    Where a key of `leads_to` has moved in a data set, the keys that are listed for it may move there too. A key of
    `turns` may change only from the first of its two values to the second, and a key of `fills` only from null.
    """

    number: int
    summary: str
    moves: tuple[str, ...]
    adds: tuple[str, ...] = ()
    leads_to: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    turns: Mapping[str, tuple[object, object]] = field(default_factory=dict)
    fills: tuple[str, ...] = ()


FIRST = 1
"""Results that name no revision have this one."""

_BOUNDED = (
    "fit.*",
    "missions.*",
    "warranties.*",
    "b_lives.life",
    "b10",
    "*comparison.members.b10",
    "models.exponential.*",
)
_DECISIONS = ("forecast", "longest_warranty", "replacement", "warnings")
_CALIBRATED = Revision(
    2,
    "calibrated bounds, one gate for verdicts, and a stronger test of the Weibull",
    moves=(
        *("verdict", "requirements", "assessment", "model", "unfitted_models", "fit.bounds", "distribution.regime"),
        *(f"{key}.{end}" for key in _BOUNDED for end in ("lower", "upper")),
        *("missions.distribution_free", "warranties.distribution_free", "b_lives.extrapolated"),
        *("longest_warranty.time", "longest_warranty.extrapolated"),
        *("*comparison.common_distribution", "*comparison.differ", "comparison.common_shape"),
        *("warnings.poor-fit", "warnings.better-model", "warnings.large-sample", "warnings.none-from-new"),
        *("warnings.coarse-times", "warnings.rounded-suspensions", "warnings.unit-differs", "warnings.no-mean-life"),
        *("warnings.model-not-accepted", "warnings.model-untested", "warnings.few-watched-young"),
        *("warnings.requirement-beyond-data", "warnings.before-first-inspection"),
        *("warnings.observed-falls-short", "warnings.group-falls-short"),
    ),
    adds=(
        *("bounds", "threshold_assessment", "mean_life", "mean_life_extrapolated", "remaining"),
        *("missions.observed", "warranties.observed", "requirements.doubts", "models.*.method"),
        *("better_model", "requirements.estimated_by", "requirements.turning_shapes"),
        *("*comparison.outlasts", "*comparison.b10_ratio", "*comparison.extrapolated"),
    ),
    leads_to={
        "model": ("missions", "warranties", "b_lives", "b10", "*comparison.members", *_DECISIONS),
        "group_comparison.differ": _DECISIONS,
        "unfitted_models": ("models",),
        "distribution.regime": ("replacement", "warnings.no-replacement-age"),
        "warnings.poor-fit": ("replacement", "warnings.no-replacement-age"),
    },
)

_FLEETS = Revision(3, "shipments and claims", moves=(), adds=("fleet", "cohorts", "forecast.observed"))

_ACCELERATED = Revision(4, "accelerated tests", moves=(), adds=("acceleration", "requirements.turning_acceleration"))

_REPAIRS = Revision(5, "repaired systems", moves=(), adds=("repairs",))

_NEW_WARNINGS = (
    *("stop-unknown", "found-at-readout", "failures-after-warranty", "requirement-unused", "setting-unused"),
    *("lower-tail", "observed-disagrees", "levels-in-doubt", "usage-edge", "repeat-claims", "rate-changed"),
    *("records-begin", "maybe-retired", "counts-by-period", "same-day-orders", "group-left-out"),
)
_CORRECTED_VERDICTS = Revision(
    6,
    "how a test ended, the doubts that groups inherit, and a goodness-of-fit test of every model",
    moves=(
        *("verdict", "requirements", "acceleration.odd_level", "acceleration.without", "assessment.simulations"),
        *(f"warnings.{code}" for code in _NEW_WARNINGS),
        *("warnings.poor-fit", "warnings.assumed-shape", "warnings.likelihood-bounds", "warnings.method-not-possible"),
        *("warnings.steep-shape", "warnings.no-replacement-age", "warnings.model-not-accepted", "better_model"),
        *(f"{key}.{part}" for key in ("missions", "warranties") for part in ("observed", "distribution_free")),
        *("models.exponential.parameters.scale.lower", "replacement"),
        *("missions.extrapolated", "warranties.extrapolated", "warnings.extrapolation"),
        *("warnings.requirement-beyond-data", "threshold_assessment", "acceleration.relation_test"),
        *("warnings.heavy-ties", "fleet.usage_column", "warnings.unit-differs", "warnings.group-falls-short"),
        *("*comparison.outlasts", "*comparison.b10_ratio", "*comparison.extrapolated"),
        *(f"repairs.{key}.{end}" for key in ("mtbf", "power_law.shape") for end in ("lower", "upper")),
    ),
    adds=(
        *("model_test", "requirements.overridden", "*longest_warranty.verdict"),
        *("*comparison.missions", "*comparison.warranties", "currency", "fleet.last_claim"),
        *("acceleration.stresses.profile", "acceleration.stresses.terms", "requirements.unit"),
        *("constant_rate", "pass_or_fail", "system", "degradation", "*forecast.has_its_own_model"),
        *("reserve", "spend", "forecast_by_month", "returns", "causes", "factors", "usage"),
        *("*spares", "*replacement.running_units", "*replacement.overdue_units", "growth"),
        *("repairs.trends", "repairs.worst", "repairs.downtime", "repairs.bounds", "estimates_withheld"),
    ),
    leads_to={
        "warnings.stop-unknown": (
            *(f"{key}.{end}" for key in (*_BOUNDED, "mean_life", "remaining.*") for end in ("lower", "upper")),
            "longest_warranty",
        ),
        "model": (
            *("fit", "bounds", "missions", "warranties", "b_lives", "b10", "mean_life*", "remaining"),
            *("*comparison.members", *_DECISIONS),
        ),
        "warnings.poor-fit": ("warnings.better-model",),
        "comparison.common_distribution": ("comparison.differ",),
        "acceleration.relation_test": (
            *("acceleration.rejected", "assessment.verdict", "assessment.p_value", "warnings.relation-*"),
            *("warnings.better-model", "warnings.shapes-differ"),
        ),
    },
    turns={"model": (None, "exponential")},
    fills=("comparison.common_shape", "comparison.common_distribution"),
)
REVISIONS = [_CALIBRATED, _FLEETS, _ACCELERATED, _REPAIRS, _CORRECTED_VERDICTS]
"""The revisions after the first, in order. A revision that has been released is never edited."""
INHERITING_REVISION = _CORRECTED_VERDICTS.number
"""From this revision on, the warnings of a group or a failure mode include those that it inherits."""


def current_revision() -> int:
    """Return the number of the latest revision of the methods, which new results record."""
    return REVISIONS[-1].number if REVISIONS else FIRST


def revisions_since(number: int) -> list[Revision]:
    """Return the revisions that came after the revision with this number, in order."""
    return [revision for revision in REVISIONS if revision.number > number]


def covers(keys: Iterable[str], key: str) -> bool:
    """Return whether `key` matches one of the patterns in `keys`, or lies below a key that does."""
    return any(fnmatchcase(key, pattern) or fnmatchcase(key, pattern + ".*") for pattern in keys)
