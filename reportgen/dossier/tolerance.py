"""How closely another machine can repeat each figure. docs/decisions.md has the table.

The kind of a figure is always read from the recomputed results, so a dossier cannot loosen its own check.
"""

import math
from collections.abc import Callable
from fnmatch import fnmatchcase
from statistics import NormalDist
from typing import Any

import numpy as np

from reportgen.analysis.requirements import verdict_on, worst_verdict
from reportgen.dossier.pairs import Pair
from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.models.candidates import SEARCHED

_SOLVED = 1e-6
_SEARCHED = 1e-3
"""Relative errors: of a figure that solves an equation, and of one that a numerical search finds."""

SEARCHED_MODELS = {*SEARCHED, "modes"}
_SIMULATED_BOUNDS = ("calibrated", "combined")
_ERROR_OF_A_CRITICAL_VALUE = 0.03
_BOUNDS = ("*.lower", "*.upper", "requirements.bound", "longest_warranty.time")
_ANSWERS = {"missions", "warranties", "b_lives", "b10", "mean_life", "remaining", "requirements", "forecast"}
_ANSWERS |= {"longest_warranty", "replacement", "threshold_assessment"}
_NEAR_ZERO = ("statistic", "loglik", "aic", "skewness", "intercept", "mu")
"""These may lie at zero, where a relative error means nothing."""

STANDARD_ERRORS = 4 * math.sqrt(2)
"""Four, of the difference between two simulations."""


def agrees(pair: Pair) -> bool:
    if pair.stored == pair.fresh and isinstance(pair.stored, bool) == isinstance(pair.fresh, bool):
        return True
    if pair.parent is None or pair.key.rpartition(".")[2] == "verdict":
        return _follows_from_its_figures(pair)
    if not (is_number(pair.stored) and is_number(pair.fresh)):
        return False
    if isinstance(pair.fresh, float) and _is_close(pair, _SEARCHED if _is_searched(pair) else _SOLVED):
        return True
    return any(fnmatchcase(pair.key, pattern) and rule(pair, pair.parent.fresh) for pattern, rule in _WIDER)


def is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e308


def _is_close(pair: Pair, relative: float) -> bool:
    near_zero = "assessment.properties.checks" in pair.key or set(pair.key.split(".")) & set(_NEAR_ZERO)
    floor = relative if near_zero else 1e-300 if pair.fresh else 1e-12
    return math.isclose(pair.stored, pair.fresh, rel_tol=relative, abs_tol=floor)


def _is_searched(pair: Pair) -> bool:
    section, name, *_ = *pair.key.split("."), ""
    if section == "models":
        return name in SEARCHED_MODELS
    if section.endswith("comparison"):
        return name in ("members", "outlasts", "b10_ratio")
    if pair.key == "requirements.estimate" and pair.parent:
        return pair.parent.fresh["estimated_by"] in SEARCHED_MODELS
    if pair.key.startswith("requirements.turning_shapes"):
        return True
    own, *wholes = pair.datasets or [{}]
    if wholes and own in wholes[0]["modes"] and warns(wholes[0], "modes-approximate"):
        return True  # Its very lives come from the modes' joint fit.
    return section in _ANSWERS and bool(_models_in_use(pair) & SEARCHED_MODELS)


def _models_in_use(pair: Pair) -> set[str | None]:
    """A data set's verdicts may be those of one of its groups."""
    own = pair.datasets[0]
    return {part["model"] for part in [own, *(own["groups"] if pair.key.startswith("requirements") else ())]}


def warns(dataset: dict[str, Any], code: str) -> bool:
    return any(warning["code"] == code for warning in dataset["warnings"])


def _follows_from_its_figures(pair: Pair) -> bool:
    """A verdict near its limit may turn with a figure's error. The figure itself is compared in its own right."""
    stored, fresh = (pair.parent.stored, pair.parent.fresh) if pair.parent else ({}, {})
    if ("assessment." in pair.key or pair.key == "model_test.verdict") and is_number(stored.get("p_value")):
        sides = ("fails", "holds") if ".properties." in pair.key else ("rejected", "consistent")
        return bool(pair.stored == sides[stored["p_value"] >= SIGNIFICANCE])
    if pair.key == "requirements.verdict":
        return (pair.stored, pair.fresh) == (verdict_of_figures(stored), verdict_of_figures(fresh))
    if pair.key == "verdict":
        return bool(pair.stored == overall_verdict(stored, verdict_of_figures))
    return False


def overall_verdict(results: dict[str, Any], verdict_of: Callable[[dict[str, Any]], str]) -> str | None:
    """Return the job's verdict that follows from those of its requirements, and from any that was not evaluated."""
    verdicts = [verdict_of(requirement) for dataset in results["datasets"] for requirement in dataset["requirements"]]
    verdicts += ["not-shown" for dataset in results["datasets"] if warns(dataset, "requirement-unused")]
    return worst_verdict(verdicts)


def verdict_of_figures(requirement: dict[str, Any]) -> str:
    """The verdict that a stored requirement's own bounds give."""
    lower, upper, target = (
        requirement[key] if is_number(requirement.get(key)) else math.nan for key in ("bound", "upper", "target")
    )
    doubts = requirement.get("doubts")
    return verdict_on(lower, upper, target, doubts if isinstance(doubts, list) else ())


def _within(pair: Pair, share: float, *others: float | None) -> bool:
    """Whether it has moved by at most this share of its distance from another figure.

    Bounds are lopsided, so any of three scales will do: the plain one, that of a life, and that of a reliability.
    """
    figures = np.array([(pair.stored, pair.fresh, other) for other in others if other is not None], dtype=float)
    with np.errstate(all="ignore"):
        stored, fresh, far = np.reshape([figures, np.log(figures), np.log(-np.log(figures))], (-1, 3)).T
        return bool((np.isfinite(fresh - far) & (abs(stored - fresh) <= share * abs(fresh - far))).any())


def _parameter_error(pair: Pair, parameter: dict[str, Any]) -> bool:
    """It comes from second differences, which keep few digits where the likelihood is flat."""
    if pair.key.endswith(".value") or not _is_searched(pair):
        return False
    return _within(pair, 0.25, 0.0 if pair.key.endswith(".se") else parameter["value"])


def _searched_bound(pair: Pair, owner: dict[str, Any]) -> bool:
    """A search for a bound starts from random draws. In a mixture's crooked region it can stop well short."""
    if pair.key.startswith(("models", "forecast")) or "observed" in pair.key or not _is_searched(pair):
        return False
    crooked = "comparison" in pair.key or "weibull-mixture" in _models_in_use(pair)
    return _within(pair, 0.5 if crooked else 0.05, owner.get("value", owner.get("estimate")))


def _simulated_p_value(pair: Pair, owner: dict[str, Any]) -> bool:
    """That of a property, or of the whole, ranks the least of several others, and carries that one's error too."""
    simulations, mean = pair.datasets[0][pair.key.split(".")[0]]["simulations"], (pair.stored + pair.fresh) / 2
    if not (simulations and 0 <= pair.stored <= 1):
        return _is_close(pair, _SEARCHED)
    variance = (12 if "verdict" in owner else 2) * (mean * (1 - mean / 2) + 1 / simulations) / simulations
    return bool(abs(pair.stored - pair.fresh) <= STANDARD_ERRORS * math.sqrt(variance))


def _p_value_of_levels(pair: Pair, test: dict[str, Any]) -> bool:
    """It ranks the real test among about a thousand simulated ones."""
    mean = (pair.stored + pair.fresh) / 2
    return bool(
        0 <= pair.stored <= 1 and abs(pair.stored - pair.fresh) <= STANDARD_ERRORS * math.sqrt((mean + 0.001) / 1000)
    )


def _turning_value(pair: Pair, turning: dict[str, Any]) -> bool:
    """It is searched for, on a bound that may be simulated."""
    method = next(above.fresh for above in pair.above() if above.key == "requirements")["method"]
    return _is_close(pair, 0.1 if method in _SIMULATED_BOUNDS else _SEARCHED)


def _simulated_range(pair: Pair, check: dict[str, Any]) -> bool:
    """An end of what true Weibull samples give. An R² has no upper end but 1."""
    return _within(pair, 0.4, check["lower"], 1.0 if check["upper"] is None else check["upper"])


def _calibrated_bound(pair: Pair, owner: dict[str, Any]) -> bool:
    """Its critical value is simulated. That error is much the same at any confidence, and the value is not."""
    if pair.key.startswith(("models", "forecast", "assessment", "threshold_assessment")) or "observed" in pair.key:
        return False
    if pair.key.startswith("requirements"):
        level, simulated = owner["confidence"], owner["method"] in _SIMULATED_BOUNDS
    else:
        *_, results = pair.above()
        level, simulated = (1 + results.fresh["confidence"]) / 2, _has_simulated_bounds(pair, results.fresh)
    share = min(STANDARD_ERRORS * _ERROR_OF_A_CRITICAL_VALUE / max(NormalDist().inv_cdf(level), 1e-9), 1)
    ends = owner.get("lower", owner.get("bound")), owner.get("upper")
    estimate = owner.get("value", owner.get("estimate"))
    return simulated and (_within(pair, share, estimate) or _within(pair, share / 2, *ends))


def _has_simulated_bounds(pair: Pair, results: dict[str, Any]) -> bool:
    """A comparison has those of its members."""
    owners = pair.datasets[:1] or results["datasets"]
    owners = owners[0]["groups"] if pair.key.startswith("group_comparison") else owners
    if pair.key.startswith("fit."):
        return bool(owners[0]["fit"]["bounds"] in _SIMULATED_BOUNDS)
    return any(owner["bounds"] in _SIMULATED_BOUNDS for owner in owners)


def _margin(pair: Pair, requirement: dict[str, Any]) -> bool:
    """It moves as its bound does."""
    bound: Any = pair.parent.stored.get("bound") if pair.parent else None
    return is_number(bound) and pair.stored == bound - requirement["target"]


def _prediction_limit(pair: Pair, interval: dict[str, Any]) -> bool:
    """It is a whole number of failures, or their cost, from drawn parameters. A given model draws none."""
    if pair.key.endswith(".value") or pair.datasets[0]["bounds"] == "none":
        return False
    failures = next(above.fresh for above in pair.above() if above.key == "forecast")["failures"]["value"]
    one_failure = interval["value"] / failures if failures else 1.0
    return bool(abs(pair.stored - pair.fresh) <= one_failure * 1.001 + 0.2 * (interval["upper"] - interval["lower"]))


_WIDER: list[tuple[str, Callable[[Pair, dict[str, Any]], bool]]] = [
    ("models.*.parameters.*", _parameter_error),
    ("*assessment*.p_value", _simulated_p_value),
    ("model_test.p_value", _simulated_p_value),
    ("*assessment.properties.checks.lower", _simulated_range),
    ("*assessment.properties.checks.upper", _simulated_range),
    ("acceleration.*.p_value", _p_value_of_levels),
    ("requirements.turning_acceleration.value", _turning_value),
    ("forecast.failures.*", _prediction_limit),
    ("forecast.cost.*", _prediction_limit),
    ("requirements.margin", _margin),
    *((pattern, rule) for pattern in _BOUNDS for rule in (_calibrated_bound, _searched_bound)),
]
"""The figures that may move by more, by their keys. A rule gets the recomputed mapping that holds the figure."""
