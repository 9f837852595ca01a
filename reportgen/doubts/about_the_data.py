"""These functions write the messages of the doubts about the data and how they were recorded.

The arguments of each function, after `words`, are the values with which the doubt was raised.
"""

import math
from collections.abc import Sequence

from reportgen.stats.assessment.result import FEWEST_FAILURES
from reportgen.text import counted, some_of
from reportgen.text.numbers import fixed, number, p_equals, percent
from reportgen.text.words import Words


def few_failures(words: Words, failures: int, shape_is_fitted: bool) -> str:
    """Return the warning that the failures are too few for firm estimates or for a strong goodness-of-fit test.

    `shape_is_fitted` is false if no Weibull shape was estimated, as when it is assumed.
    """
    if failures == 1 and shape_is_fitted:
        return f"A single {words.failure} says very little about the Weibull shape, so every estimate is a rough guide."
    test = "the goodness-of-fit test has little power to detect a wrong model"
    if failures < FEWEST_FAILURES:
        test = "the goodness of fit cannot be tested"
    return f"With only {counted(failures, words.failure)}, the estimates are imprecise, and {test}."


def large_sample(words: Words, subsample: int | None, binned: bool) -> str:
    """Return the note on the shortcuts that were taken for a very large sample.

    `subsample` is the number of failures in the random subsample for the goodness-of-fit test, if one was drawn.
    `binned` says that the confidence bounds and the other models used binned data.
    """
    notes = []
    if subsample:
        notes.append(f"The goodness-of-fit test uses a random subsample with {subsample:,} of the failures.")
    if binned:
        notes.append("The confidence bounds and the other models are computed from finely binned data.")
    return " ".join([*notes, "The Weibull estimates use all the data as recorded."])


def dead_on_arrival(words: Words, dead: int, units: int, fitted: bool) -> str:
    """Return the warning that `dead` of the `units` failed at age zero.

    `fitted` says that a model was fitted, in which case the warning adds how that model treats them.
    """
    message = f"{dead:,} of the {counted(units, 'unit')} failed at {words.at(0)} (dead on arrival)."
    if fitted:
        message += (
            " The distribution is fitted to the other units. The reliabilities, return rates and B-lives include the "
            "fraction that is dead on arrival."
        )
    return message


def none_from_new(words: Words, youngest: float) -> str:
    """Return the warning that all the data are left-truncated: no unit was observed before the age `youngest`."""
    return (
        f"All the data are left-truncated: no unit was observed before {words.seen(youngest)}, so earlier failures are "
        "missing. Every result assumes that the model also holds at those early ages."
    )


def coarse_times(words: Words, step: float, shapes: Sequence[float] = (), b10_lives: Sequence[float] = ()) -> str:
    """Return the warning that the times are rounded to multiples of `step`, with the effect on the shape and B10.

    In `shapes` and `b10_lives`, the first estimate takes the times as recorded. Each of the others assumes one way of
    rounding.
    """

    def moves(values: Sequence[float]) -> str:
        span = dict.fromkeys(number(value, 3) for value in (min(values[1:]), max(values[1:])))
        return f"{' to '.join(span)} instead of {number(values[0], 3)}"

    message = (
        f"The {words.lives} are recorded in steps of {words.seen(step)} but are fitted as exact values, "
        "so the confidence intervals are approximate."
    )
    moved = [f"{name} would be {moves(values)}" for name, values in (("shape", shapes), ("B10", b10_lives)) if values]
    if moved:
        message += f" If they were rounded, the {', and the '.join(moved)}."
    return message


def coarse_times_in_brief(
    words: Words, step: float, shapes: Sequence[float] = (), b10_lives: Sequence[float] = ()
) -> str:
    """Return the short warning, for a report's page, that the times are rounded to multiples of `step`.

    In `b10_lives`, the first estimate takes the times as recorded, and each of the others assumes one way of rounding.
    A page gives only one value of B10, so this warning says by what percentage rounding could move it. `shapes` is
    unused, and is accepted because the full warning, `coarse_times`, is called with the same values.
    """
    message = f"The {words.lives} are recorded in steps of {words.seen(step)}, but are fitted as exact values."
    if not (b10_lives and b10_lives[0]):
        return message + " The results are therefore approximate."
    shift = percent(max(effect_of_rounding(b10_lives), 0.001), 2)
    return f"{message} Allowing for rounding would change the B10 {words.life} by up to {shift}."


def effect_of_rounding(b10_lives: Sequence[float]) -> float:
    """Return the greatest fraction by which rounding changes the first B10 life, or infinity if that is unknown."""
    return max(abs(life / b10_lives[0] - 1) for life in b10_lives) if b10_lives and b10_lives[0] else math.inf


def rounded_suspensions(words: Words, step: float) -> str:
    """Return the warning that the suspension times seem rounded to multiples of `step`, but are treated as exact."""
    return f"The suspensions are also recorded in steps of {words.seen(step)}, but are treated as exact."


def group_falls_short(words: Words, groups: Sequence[str]) -> str:
    """Return the warning that the pooled data would meet a requirement which these groups' own data speak against."""
    return f"The pooled data would meet a requirement, but the data of {some_of(groups, 5)} fall short of it."


def found_at_readout(words: Words, failures: int) -> str:
    """Return the warning that failures recorded at the end of a test may have come earlier, and been found then."""
    subject, pronoun = ("A failure is", "it was") if failures == 1 else (f"{failures:,} failures are", "they were")
    return (
        f"{subject} recorded at the same {words.time} as the end of the test. If {pronoun} found at a final "
        "read-out, the failure occurred earlier, and a requirement is then not demonstrated."
    )


def failures_after_warranty(words: Words, late: int, within: int, warranty: float, weight: str) -> str:
    """Return the warning that `late` failures came after the warranty, so only those `within` it are analysed.

    `weight` is "few", "many" or "most", and says how much of the evidence is left out. The last two add a caveat.
    """
    message = (
        f"{counted(late, 'recorded failure')} came after {words.warranty(warranty)}, and "
        f"{'is' if late == 1 else 'are'} not counted. The analysis uses the {within:,} within the warranty."
    )
    if weight == "most":
        return f"{message} The warranty may be in another unit than the data, or may not apply to these records."
    if weight == "many":
        return f"{message} Results for ages beyond the warranty ignore those later failures."
    return message


def heavy_ties(words: Words, failures: int, values: int) -> str:
    """Return the warning that `failures` share only `values` distinct times, which suggests interval censoring."""
    cause = "They may have been found at inspections" if words.ageing else "They may have been grouped into classes"
    return (
        f"The {failures:,} failures share only {counted(values, 'distinct value')}. "
        f"{cause}, in which case the data are interval-censored."
    )


def row_order_trend(words: Words, correlation: float, p_value: float) -> str:
    """Return the warning that the times rise or fall with the order of the rows, by their rank correlation."""
    return (
        f"The {words.lives} {'rise' if correlation > 0 else 'fall'} in the order of the rows "
        f"(rank correlation {fixed(correlation, 2)}, {p_equals(p_value)}). If that is the "
        "order of build or test, the units may not be independent, or not from one population."
    )


def too_many_groups(words: Words, most: int) -> str:
    """Return the warning that the groups are too many to be analysed apart."""
    return f"There are more than {most} groups, so they are pooled without a test of whether they differ."


def group_left_out(words: Words, groups: list[str], is_on_the_pages: bool) -> str:
    """Return the warning that a fleet's totals of future claims leave out these groups, which have had no claims."""
    return (
        f"No forecast can be made for {some_of(groups, 5)}, because {'it has' if len(groups) == 1 else 'they have'} "
        "had no claims. Any reserve or forecast by month covers only the other groups, so it is too low for the whole "
        "fleet."
    )


def group_left_out_on_a_page(words: Words, groups: list[str], is_on_the_pages: bool) -> str:
    """Return the same warning if the pages can give such a total, and else nothing."""
    return group_left_out(words, groups, is_on_the_pages) if is_on_the_pages else ""
