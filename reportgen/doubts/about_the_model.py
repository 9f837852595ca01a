"""These functions write the messages of the doubts about the model, and about how far it is extrapolated.

The arguments of each function, after `words`, are the values with which the doubt was raised.
"""

import math
from collections.abc import Sequence

from reportgen.stats.base import Estimate
from reportgen.stats.codes import Reason
from reportgen.text import capitalised, counted, listed
from reportgen.text.names import MODELS
from reportgen.text.numbers import as_given, fixed, number, p_equals, percent, probability_and_interval
from reportgen.text.reasons import REASONS
from reportgen.text.words import Words, between

_MODEL_ALONE = "The model would meet the requirement, but the data cannot confirm the model there."


def no_estimate(words: Words, reason: Reason | None) -> str:
    """Return the sentence that says why there is no estimate. With no `reason`, the cause is that no unit failed."""
    if reason:
        return f"No Weibull is fitted, because {REASONS[reason]}."
    return "No unit failed in service, so there are lower confidence bounds but no point estimates."


def model_not_fitted(words: Words, wanted: str, reason: Reason, used: str) -> str:
    """Return the warning that the `wanted` model cannot be fitted, so that the results follow the `used` model."""
    return (
        f"The {MODELS[wanted]} was specified, but cannot be fitted, because {REASONS[reason]}. "
        f"The results are those of the {MODELS[used]}."
    )


def better_model(words: Words, best: str | None = None, lead: float | None = None) -> str:
    """Return the warning that another model fits better, with its name and its `lead` in AIC if `best` is given.

    `lead` is how much lower that model's AIC is than that of the model in use. Without `best`, the warning is the
    general one that the Weibull is beaten.
    """
    if best is None:
        return (
            "Another model fits better than the Weibull. The confidence intervals do not allow for the choice of model."
        )
    return f"The {MODELS[best]} fits clearly better than the model in use (AIC lower by {fixed(lead, 1)})."


def assumed_shape(words: Words, own_shape: float | None = None, p_value: float | None = None) -> str:
    """Return the warning that the Weibull shape is assumed or, given a `p_value`, that the data speak against it.

    `own_shape` is the shape that the data give when it is left free, if they give one.
    """
    if p_value is None:
        return "The Weibull shape is assumed, and the confidence bounds treat it as exact."
    if own_shape is None:
        return f"The data contradict the assumed shape ({p_equals(p_value)}), but give no estimate of the shape."
    return f"The data contradict the assumed shape ({p_equals(p_value)}). They give a shape of {number(own_shape, 3)}."


def negative_lives(words: Words, share: float) -> str:
    """Return the warning that the fitted normal distribution puts this `share` of the units below zero."""
    return (
        f"The normal distribution puts {percent(share, 2)} of the {words.lives} below zero, which is impossible. The "
        "results count those units as failing immediately, so they are a poor guide to the earliest failures."
    )


def steep_shape(words: Words, shape: float) -> str:
    """Return the warning that the Weibull shape is unusually large, with the usual causes to check."""
    return (
        f"A shape of {number(shape)} is unusually high. Check for a long failure-free period, an offset "
        f"in the {words.lives}, or units that failed together from one cause."
    )


def model_not_accepted(words: Words, model: str) -> str:
    """Return the warning that a model would pass a requirement, but that the job has not accepted that model.

    Any model but the Weibull may decide a requirement only if the job gives a reason for it, under `accept_model`.
    """
    return f"The {MODELS[model]} would meet a requirement, but no engineering justification was given for that model."


def few_watched_young(words: Words, units: int) -> str:
    """Return the warning that the number at risk is too small, at some ages, to check the model for a requirement.

    This arises with left truncation (delayed entry). `units` is the least number at risk at those ages.
    """
    at_risk = f"only {counted(units, 'unit')} {'was' if units == 1 else 'were'}" if units else "no unit was"
    return f"Because of delayed entry, {at_risk} at risk at some ages that a requirement covers. {_MODEL_ALONE}"


def requirement_beyond_data(words: Words, oldest: float, age: float, is_a_mean: bool) -> str:
    """Return the warning that a requirement depends on an `age` beyond twice the longest observed time, `oldest`.

    For a requirement on the mean life, that age is the estimate of the mean.
    """
    subject = f"A requirement applies at {words.at(age)}, which is"
    if is_a_mean:
        subject = f"The estimated mean {words.life}, {words.amount(age)}, is"
    return f"{subject} more than twice the {words.longest} of {words.seen(oldest)}. {_MODEL_ALONE}"


def before_first_inspection(words: Words, first: float) -> str:
    """Return the warning that a requirement lies at under half the time of the `first` inspection to find failures."""
    return (
        f"The first failures were found at {words.seen(first)}, and could have occurred at any point before that. "
        f"A requirement applies at less than half that value. {_MODEL_ALONE}"
    )


def when_it_failed(words: Words, ages: tuple[float, float]) -> str:
    """Return a phrase such as "was recorded at 500 hours", for a failure that came between these two ages."""
    earliest, latest = ages
    age = words.seen(latest)
    if earliest < latest:
        span = f"between {words.seen(earliest)} and {age}" if earliest else f"at some age up to {age}"
        return f"came {span}" + ", as converted to use conditions" * words.is_converted
    if words.is_converted:
        return f"is equivalent to {age} at use conditions"
    return f"comes at {age}" if words.is_pseudo else f"was recorded at {age}"


def lower_tail(words: Words, first: tuple[float, float], units: int) -> str:
    """Return the warning that a requirement's bound is extrapolated below the `first` failure, into the lower tail."""
    lies = "lies" if first[0] == first[1] else "may lie"
    return (
        f"A requirement {lies} below the first {words.failure}, which {when_it_failed(words, first)}. "
        f"A sample of {units:,} is too small to confirm the model that far into the lower tail."
    )


def observed_disagrees(words: Words, time: float, fitted: Estimate, observed: Estimate) -> str:
    """Return the warning that the fitted and the nonparametric reliability at a time have disjoint intervals."""

    def with_interval(estimate: Estimate) -> str:
        value, lower, upper = probability_and_interval(estimate)
        return value + between(lower, upper)

    return (
        f"At {words.at(time)}, the model gives a reliability of {with_interval(fitted)}, and the nonparametric "
        f"estimate is {with_interval(observed)}. The two confidence intervals do not overlap."
    )


def extrapolation(words: Words, times: Sequence[float], oldest: float, far: bool) -> str:
    """Return the warning that the results at these `times` lie beyond the longest observed time, `oldest`.

    The times are in ascending order. `far` says that the last is over twice `oldest`, and adds the ratio to the
    warning.
    """
    if len(times) > 4:
        named = f"{words.given(times[0])} and beyond"
    else:
        named = listed([as_given(time) for time in times[:-1]] + [words.given(times[-1])])
    message = f"The results at {named} are extrapolated beyond the {words.longest}, which is {words.seen(oldest)}."
    if far:
        ratio = number(times[-1] / oldest, 2, trim=True)
        message += f" At {ratio} times that value, they depend entirely on the model."
    return message


def scale_beyond_data(words: Words, scale: float, oldest: float, failed: float) -> str:
    """Return the warning that the characteristic life lies too far beyond the data to be used.

    `oldest` is the longest observed time, and `failed` is the fraction of the units that have failed.
    """
    outcome = "a pseudo-failure time" if words.is_pseudo else "failed"
    return (
        f"The characteristic {words.life} is {number(scale / oldest, 2)} times the {words.longest}, and only "
        f"{percent(failed, 2)} of units have {outcome}. Treat it as a parameter of the fit, and not as a prediction."
    )


def forecast_extrapolation(words: Words, within: float | None, spares_within: float | None = None) -> str:
    """Return the warning that gives the percentage of a forecast that lies at ages beyond the data.

    `within` is the fraction of the forecast failures that lies within the data, and `spares_within` is that of the
    demand for spares. Each is None if it needs no warning. The percentages are rounded to a multiple of five.
    """
    subjects = []
    for what, fraction in (f"the forecast {words.event}s", within), ("the demand for spares", spares_within):
        if fraction is not None:
            share = 100 - 5 * math.floor(20 * fraction + 0.5)
            subjects.append(f"{'all or nearly all' if share == 100 else f'about {share}%'} of {what}")
    return (
        f"{capitalised(' and '.join(subjects))} would occur at ages beyond the longest observed time, where the model "
        "cannot be checked."
    )


def rate_rises(words: Words, shape: float | None, p_value: float | None) -> str:
    """Return the warning that the failure rate rises with age. `p_value` is None if the job assumes the `shape`."""
    evidence = "The fitted model shows"
    if shape and p_value is None:
        evidence = f"The assumed Weibull shape of {as_given(shape)} means"
    elif shape:
        evidence = f"The fitted Weibull shape of {number(shape, 3)} ({p_equals(p_value)} against a constant rate) shows"
    return f"{evidence} that the failure rate rises with age. A constant rate understates the risk for older units."


def rate_falls(words: Words, shape: float, p_value: float) -> str:
    """Return the warning that the failure rate falls with age, so that a constant rate is only an average."""
    return (
        f"The fitted Weibull shape of {number(shape, 3)} ({p_equals(p_value)} against a constant rate) shows that the "
        "failure rate falls with age. The constant rate is an average over the observed ages, and new units fail more "
        "often than that."
    )
