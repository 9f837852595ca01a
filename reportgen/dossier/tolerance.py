"""Whether a stored value agrees with its recomputed value, to the precision that its field declares.

The model and the kind of bound are always read from the recomputed results, so a dossier cannot loosen its own check.
All the tolerances are the project's own.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np

from reportgen.analysis.judgement import verdict_on, worst_verdict
from reportgen.dossier.pairs import Pair
from reportgen.results.precision import Allowance, Precision
from reportgen.results.reported import with_requirements
from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.models.candidates import SEARCHED

_SOLVED = 1e-6
"""The relative error that is allowed in a value that solves an equation."""
_SEARCHED = 1e-3
"""The relative error that is allowed in a value that a numerical search finds."""

SEARCHED_MODELS = {*SEARCHED, "modes"}
_SIMULATED_BOUNDS = ("calibrated", "combined")
_ERROR_OF_A_CRITICAL_VALUE = 0.03

STANDARD_ERRORS = 4 * math.sqrt(2)
"""Two simulations may differ by four standard errors of their difference. That is 4√2 of a single one's."""


def agrees(pair: Pair) -> bool:
    """Return whether a stored value and its recomputed (`fresh`) value are equal, or as close as their field requires.

    A float may differ by a relative 1e-6, or by 1e-3 if a numerical search finds it. A field may declare a wider
    `allowance`, such as the error of a simulated bound. A verdict's allowance lets it differ if it follows from the
    numbers stored beside it, which are compared in their own right.
    """
    if pair.stored == pair.fresh and isinstance(pair.stored, bool) == isinstance(pair.fresh, bool):
        return True
    allowance = pair.declared.allowance
    parent = pair.parent
    if parent and allowance in _VERDICTS:
        return _VERDICTS[allowance](pair, parent)
    if not (parent and is_number(pair.stored) and is_number(pair.fresh)):
        return False
    if isinstance(pair.fresh, float) and _is_close(pair, _SEARCHED if _is_searched(pair) else _SOLVED):
        return True
    return allowance in _WIDER and _WIDER[allowance](pair, parent.fresh)


def is_number(value: Any) -> bool:
    """Return whether a value is a finite int or float. A bool is not a number here."""
    return type(value) in (int, float) and abs(value) < 1e308


def _is_close(pair: Pair, relative: float) -> bool:
    """Return whether two numbers agree within this relative error, which is also absolute if they may be zero."""
    floor = relative if pair.declared.may_be_zero else 1e-300 if pair.fresh else 1e-12
    return math.isclose(pair.stored, pair.fresh, rel_tol=relative, abs_tol=floor)


def _is_searched(pair: Pair) -> bool:
    """Return whether a value comes from a numerical search, which keeps fewer digits than a solved equation."""
    match pair.declared.precision:
        case Precision.SEARCHED:
            return True
        case Precision.OF_ITS_MODEL:
            return _holder(pair, "aic")["name"] in SEARCHED_MODELS
        case Precision.OF_THE_ESTIMATING_MODEL:
            return _holder(pair, "estimated_by")["estimated_by"] in (*SEARCHED_MODELS, "components")
        case _:
            return _has_imputed_lives(pair) or bool(_models_behind(pair) & SEARCHED_MODELS)


def _holder(pair: Pair, key: str) -> dict[str, Any]:
    """Return the nearest recomputed mapping that holds this value and has this key."""
    return next(above.fresh for above in pair.above() if isinstance(above.fresh, dict) and key in above.fresh)


def _has_imputed_lives(pair: Pair) -> bool:
    """Return whether a value belongs to a failure mode whose times are imputed by the joint fit of all modes."""
    part, *wholes = pair.datasets or [{}]
    return bool(wholes) and part in wholes[0].get("modes", ()) and warns(wholes[0], "modes-approximate")


def _models_behind(pair: Pair) -> set[str | None]:
    """Return the names of the models in use that a value may follow. A data set's verdict may be a group's."""
    match pair.declared.precision:
        case Precision.OF_THE_MODEL_IN_USE:
            return {pair.datasets[0]["model"]}
        case Precision.OF_THE_JUDGING_MODELS:
            return {part["model"] for part in (pair.datasets[0], *pair.datasets[0]["groups"])}
        case Precision.OF_THE_COMPONENTS:
            return {part["model"] for part in _components(pair)}
        case _:
            return set()


def _components(pair: Pair) -> list[dict[str, Any]]:
    """Return the recomputed data sets and groups, any of which may give a bound to the system."""
    *_, results = pair.above()
    return [part for dataset in results.fresh["datasets"] for part in (dataset, *dataset["groups"])]


def warns(dataset: dict[str, Any], code: str) -> bool:
    """Return whether the results of a data set have a warning with this code."""
    return any(warning["code"] == code for warning in dataset["warnings"])


def _follows_the_p_value(below: str, above: str, pair: Pair, test: Pair) -> bool:
    """Return whether a stored verdict is the one for its stored p-value, which is compared in its own right.

    `below` and `above` are the verdicts on the two sides of the significance level.
    """
    p_value = test.stored.get("p_value")
    return is_number(p_value) and pair.stored == (above if p_value >= SIGNIFICANCE else below)


def _follows_the_bounds(pair: Pair, requirement: Pair) -> bool:
    """Return whether the stored and the recomputed verdict each follow from their own bounds and doubts."""
    return (pair.stored, pair.fresh) == (
        verdict_of_the_bounds(requirement.stored),
        verdict_of_the_bounds(requirement.fresh),
    )


def _follows_the_requirements(pair: Pair, results: Pair) -> bool:
    """Return whether the stored overall verdict follows from the bounds and doubts of the stored requirements."""
    return bool(pair.stored == overall_verdict(results.stored, verdict_of_the_bounds))


def overall_verdict(results: dict[str, Any], verdict_of: Callable[[dict[str, Any]], str]) -> str | None:
    """Return the job's verdict that follows from those of its requirements, and from any that was not evaluated.

    `results` are a job's JSON results, and `verdict_of` gives the verdict on one requirement's entry in them. The worst
    verdict is taken, and a requirement that applies to no data set counts as not demonstrated. The result is None if
    there is no requirement.
    """
    verdicts = [
        verdict_of(requirement) for judged in with_requirements(results) for requirement in judged["requirements"]
    ]
    verdicts += ["not-shown" for dataset in results["datasets"] if warns(dataset, "requirement-unused")]
    return worst_verdict(verdicts)


def verdict_of_the_bounds(requirement: dict[str, Any]) -> str:
    """Return the verdict that follows from a requirement's bounds, target and doubts, as the results hold them."""
    lower, upper, target = (
        requirement[key] if is_number(requirement.get(key)) else math.nan for key in ("bound", "upper", "target")
    )
    doubts = requirement.get("doubts")
    sign = -1 if requirement.get("measure") == "failure_rate" else 1
    return verdict_on(sign * lower, sign * upper, sign * target, doubts if isinstance(doubts, list) else ())


def _within(pair: Pair, share: float, *others: float | None) -> bool:
    """Return whether a value has moved by at most this share of its distance from any of the `others`.

    Confidence bounds are asymmetric, so any of three scales will do: linear, logarithmic as for a life, or log-log as
    for a reliability.
    """
    values = np.array([(pair.stored, pair.fresh, other) for other in others if other is not None], dtype=float)
    with np.errstate(all="ignore"):
        stored, fresh, far = np.reshape([values, np.log(values), np.log(-np.log(values))], (-1, 3)).T
        return bool((np.isfinite(fresh - far) & (abs(stored - fresh) <= share * abs(fresh - far))).any())


def _parameter_error(pair: Pair, parameter: dict[str, Any]) -> bool:
    """Return whether a searched parameter's standard error, or a bound's distance from it, is within 25%.

    Both come from second differences, which keep few digits where the likelihood is flat.
    """
    return _is_searched(pair) and _within(pair, 0.25, 0.0 if pair.key.endswith(".se") else parameter["value"])


def _searched_bound(pair: Pair, estimate: float | None) -> bool:
    """Return whether a bound that a search found has moved by at most 5% of its distance from the estimate.

    The search starts from random draws. In a mixture's irregular confidence region it can stop well short, so 50% is
    allowed wherever a mixture may be involved.
    """
    may_be_crooked = pair.declared.precision is Precision.SEARCHED or "weibull-mixture" in _models_behind(pair)
    return _is_searched(pair) and _within(pair, 0.5 if may_be_crooked else 0.05, estimate)


def _simulated_p_value(pair: Pair, owner: dict[str, Any]) -> bool:
    """Return whether two simulated p-values agree within the error of their simulation.

    The p-value of a property, or of the whole test, ranks the least of several other p-values. It carries their error
    too, and is allowed six times the variance.
    """
    simulations = _holder(pair, "simulations")["simulations"]
    mean = (pair.stored + pair.fresh) / 2
    if not (simulations and 0 <= pair.stored <= 1):
        return _is_close(pair, _SEARCHED)
    variance = (12 if "verdict" in owner else 2) * (mean * (1 - mean / 2) + 1 / simulations) / simulations
    return bool(abs(pair.stored - pair.fresh) <= STANDARD_ERRORS * math.sqrt(variance))


def _p_value_of_bounds(pair: Pair, test: dict[str, Any]) -> bool:
    """Return whether two p-values that were derived from confidence bounds, which may be simulated, agree."""
    if not 0 <= pair.stored <= 1:
        return False
    stored, fresh = (-NormalDist().inv_cdf(max(p_value, 1e-12) / 2) for p_value in (pair.stored, pair.fresh))
    return abs(stored - fresh) <= 0.05 + 0.15 * fresh


def _p_value_of_levels(pair: Pair, test: dict[str, Any]) -> bool:
    """Return whether two p-values of a test of stress levels agree, as ranks among about 1,000 simulations."""
    mean = (pair.stored + pair.fresh) / 2
    return bool(
        0 <= pair.stored <= 1 and abs(pair.stored - pair.fresh) <= STANDARD_ERRORS * math.sqrt((mean + 0.001) / 1000)
    )


def _break_even_value(pair: Pair, break_even: dict[str, Any]) -> bool:
    """Return whether two break-even values agree: within 10% on a simulated bound, and otherwise within 0.1%."""
    method = _holder(pair, "method")["method"]
    return _is_close(pair, 0.1 if method in _SIMULATED_BOUNDS else _SEARCHED)


def _simulated_range(pair: Pair, check: dict[str, Any]) -> bool:
    """Return whether an end of the range that true Weibull samples give has moved by at most 40% of that range.

    An R² has no upper end in the results, so 1 is used.
    """
    return _within(pair, 0.4, check["lower"], 1.0 if check["upper"] is None else check["upper"])


def _calibrated_bound(pair: Pair, level: float, estimate: float | None, ends: tuple[float | None, ...]) -> bool:
    """Return whether a parametric-bootstrap bound at this one-sided level is within its simulation error.

    Its critical value is simulated, with much the same error at any confidence. The critical value itself grows with
    the confidence, so the bound may move by a smaller share of its distance from the `estimate`, or by half that share
    of its distance from the other of the `ends`.
    """
    share = min(STANDARD_ERRORS * _ERROR_OF_A_CRITICAL_VALUE / max(NormalDist().inv_cdf(level), 1e-9), 1)
    return _within(pair, share, estimate) or _within(pair, share / 2, *ends)


def _two_sided_bound(pair: Pair, owner: dict[str, Any], methods: Iterable[str | None]) -> bool:
    """Return whether a bound at the job's confidence, by one of these methods, is within its error."""
    *_, results = pair.above()
    level = (1 + results.fresh["confidence"]) / 2
    estimate = owner.get("value", owner.get("estimate"))
    is_simulated = any(method in _SIMULATED_BOUNDS for method in methods)
    ends = owner.get("lower"), owner.get("upper")
    return (is_simulated and _calibrated_bound(pair, level, estimate, ends)) or _searched_bound(pair, estimate)


def _bound(pair: Pair, owner: dict[str, Any]) -> bool:
    """Return whether a two-sided confidence bound is within the error of its data set's kind of bounds.

    A comparison has the kinds of bounds of its members.
    """
    *_, results = pair.above()
    parts = pair.datasets[:1] or (_components(pair) if pair.key.startswith("system") else results.fresh["datasets"])
    parts = parts[0]["groups"] if pair.key.startswith("group_comparison") else parts
    return _two_sided_bound(pair, owner, (part["bounds"] for part in parts))


def _bound_of_the_weibull(pair: Pair, parameter: dict[str, Any]) -> bool:
    """Return whether a bound on a Weibull parameter is within the error of that fit's kind of bounds."""
    return _two_sided_bound(pair, parameter, [_holder(pair, "bounds")["bounds"]])


def _bound_of_a_requirement(pair: Pair, requirement: dict[str, Any]) -> bool:
    """Return whether a requirement's one-sided bound is within the error of its simulation or its search."""
    level = requirement["confidence"]
    estimate = requirement["estimate"]
    ends = requirement["bound"], requirement["upper"]
    methods = [requirement["method"]] if pair.datasets else [part["bounds"] for part in _components(pair)]
    is_simulated = any(method in _SIMULATED_BOUNDS for method in methods)
    return (is_simulated and _calibrated_bound(pair, level, estimate, ends)) or _searched_bound(pair, estimate)


def _margin(pair: Pair, requirement: dict[str, Any]) -> bool:
    """Return whether a stored margin is the distance from the target to the stored bound, which is compared too."""
    bound: Any = pair.parent.stored.get("bound") if pair.parent else None
    sign = -1 if requirement["measure"] == "failure_rate" else 1
    return is_number(bound) and pair.stored == sign * (bound - requirement["target"])


def _prediction_limit(pair: Pair, interval: dict[str, Any]) -> bool:
    """Return whether a prediction limit has moved by at most one failure and 20% of its prediction interval.

    The limit is a whole number of failures, or their cost, and comes from randomly drawn parameters. A given model
    draws none, so it gets no such allowance.
    """
    if pair.datasets[0]["bounds"] == "none":
        return False
    allowed = 1.001 * _one_failure(pair, interval["value"]) + 0.2 * (interval["upper"] - interval["lower"])
    return bool(abs(pair.stored - pair.fresh) <= allowed)


def _one_failure(pair: Pair, expected: float) -> float:
    """Return how much one failure adds to a prediction with this `expected` value.

    A forecast or a reserve has its number of failures beside its cost. The spend for each unit includes the cost to
    date, which is not predicted, and the rest of it is the cost of the data set's reserve.
    """
    _, holder, *_ = pair.above()
    if holder.key == "spend":
        failures = pair.datasets[0]["reserve"]["failures"]["value"]
        return float((expected - holder.fresh["per_unit_to_date"]) / failures) if failures else 0.0
    failures = holder.fresh["failures"]["value"]
    return float(expected / failures) if failures else 1.0


_WIDER: dict[Allowance | None, Callable[[Pair, dict[str, Any]], bool]] = {
    Allowance.BOUND: _bound,
    Allowance.BOUND_OF_THE_WEIBULL: _bound_of_the_weibull,
    Allowance.BOUND_OF_A_REQUIREMENT: _bound_of_a_requirement,
    Allowance.MARGIN: _margin,
    Allowance.PARAMETER_ERROR: _parameter_error,
    Allowance.PREDICTION_LIMIT: _prediction_limit,
    Allowance.SIMULATED_P_VALUE: _simulated_p_value,
    Allowance.P_VALUE_OF_LEVELS: _p_value_of_levels,
    Allowance.P_VALUE_OF_BOUNDS: _p_value_of_bounds,
    Allowance.SIMULATED_RANGE: _simulated_range,
    Allowance.TURNING_VALUE: _break_even_value,
}
"""The rule for each number that may move by more. It gets the recomputed mapping that holds the number."""

_VERDICTS: dict[Allowance | None, Callable[[Pair, Pair], bool]] = {
    Allowance.VERDICT_OF_A_TEST: partial(_follows_the_p_value, "rejected", "consistent"),
    Allowance.VERDICT_OF_A_PROPERTY: partial(_follows_the_p_value, "fails", "holds"),
    Allowance.VERDICT_OF_A_REQUIREMENT: _follows_the_bounds,
    Allowance.VERDICT_OF_THE_JOB: _follows_the_requirements,
}
"""A verdict near its limit may change with a value's error. Its rule also gets the pair that holds the verdict."""
