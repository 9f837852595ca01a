"""The warning for each doubt. A function's arguments, after `words`, are the doubt's figures."""

import math
from collections.abc import Callable, Sequence

from reportgen.analysis.parts import MOST_GROUPS
from reportgen.readers.reading import READING_DOUBTS
from reportgen.stats.assessment.result import FEWEST_FAILURES
from reportgen.stats.base import Estimate
from reportgen.stats.codes import Doubt, Reason
from reportgen.text import counted, listed, some_of
from reportgen.wording.acceleration import life_grows, relation_rejected, relation_untested, shapes_differ
from reportgen.wording.cohorts import bad_months
from reportgen.wording.models import MODELS
from reportgen.wording.numbers import as_given, fixed, number, p_equals, percent, probability
from reportgen.wording.reasons import REASONS
from reportgen.wording.requirements import not_evaluated
from reportgen.wording.settings import SETTINGS, unused_settings, without_settings
from reportgen.wording.words import Words, between

FEW_FAILURES_EACH = "With so few failures the estimates are rough, and a test can say little of the model."
"""One text for several groups, whose counts are in a table."""
_MODEL_ALONE = "The model would pass it, but the data cannot check the model there."
_ABOUT_THE_JOB = {
    "cut-text": "",
    "setting-unused": "",
    "requirement-unused": "",  # The headline says it.
    "requirement-merged": "A requirement was put together from two sets of settings. Check that it reads as meant.",
}


def warning_for(doubt: Doubt, words: Words) -> str:
    """For whoever wrote the job, with the setting that bears on it."""
    if doubt.code == "no-failures" and not doubt.figures["reason"]:  # The shape is known already.
        return _statement(doubt, words)
    return f"{_statement(doubt, words)} {SETTINGS.get(doubt.code, '')}".rstrip()


def warning_on_a_page(doubt: Doubt, words: Words) -> str:
    if doubt.code in READING_DOUBTS:
        return without_settings(_statement(doubt, words))
    if doubt.code == "coarse-times":
        return _coarse_times_in_brief(words, **doubt.figures)
    return _ABOUT_THE_JOB[doubt.code] if doubt.code in _ABOUT_THE_JOB else _statement(doubt, words)


def _statement(doubt: Doubt, words: Words) -> str:
    warning = WARNINGS[doubt.code]
    return warning if isinstance(warning, str) else warning(words, **doubt.figures)


def _as_the_reader_put_it(words: Words, message: str) -> str:
    return message


def _cut_text(words: Words, line: int, cause: str, fix: str) -> str:
    return f"On line {line} of the job, {cause}. {fix}."


def _unit_differs(words: Words, of_the_job: str) -> str:
    return (
        f"The times asked about are in {of_the_job}, and are taken here as {words.unit}, with no conversion. "
        "A requirement in another unit than the lives cannot be judged."
    )


def _no_estimate(words: Words, reason: Reason | None) -> str:
    if reason:
        return f"No Weibull is fitted, because {REASONS[reason]}."
    return "With no failure in service there is no estimate, only a bound."


def _model_not_fitted(words: Words, wanted: str, reason: Reason, used: str) -> str:
    return (
        f"The {MODELS[wanted]} was specified, but cannot be fitted: {REASONS[reason]}. "
        f"The figures are those of the {MODELS[used]}."
    )


def _better_model(words: Words, best: str | None = None, lead: float | None = None) -> str:
    if best is None:
        return (
            "Another model fits better than the Weibull. Where the two disagree, the Weibull’s bounds are too narrow."
        )
    return f"The {MODELS[best]} fits clearly better than the model in use: AIC {fixed(lead, 1)} lower."


def _assumed_shape(words: Words, own_shape: float | None = None, p_value: float | None = None) -> str:
    if p_value is None:
        return "The shape is assumed. The bounds do not allow for its being wrong."
    if own_shape is None:
        return f"These data speak against the assumed shape ({p_equals(p_value)}), and give no estimate of their own."
    return f"These data speak against the assumed shape: they give {number(own_shape, 3)} ({p_equals(p_value)})."


def _negative_lives(words: Words, share: float) -> str:
    return (
        f"The normal distribution puts {percent(share, 2)} of {words.lives} below zero, which cannot be. The figures "
        "count those units as failing at once, so they are a poor guide to the earliest failures."
    )


def _few_failures(words: Words, failures: int, shape_is_fitted: bool) -> str:
    if failures == 1 and shape_is_fitted:
        return "One failure barely fixes the shape. Treat every estimate as a rough guide."
    test = "cannot be tested" if failures < FEWEST_FAILURES else "could be quite wrong and still pass its test"
    return f"With {counted(failures, 'failure')} the sample is small: the estimates are rough, and the model {test}."


def _steep_shape(words: Words, shape: float) -> str:
    return (
        f"A shape of {number(shape)} is unusually steep. Check for a long failure-free period, an offset "
        f"in the {words.lives}, or units that failed together from one cause."
    )


def _large_sample(words: Words, subsample: int | None, binned: bool) -> str:
    notes = []
    if subsample:
        notes.append(f"The model is tested on a random subsample that holds {subsample:,} of the failures.")
    if binned:
        notes.append(f"The bounds and the other models are worked out on finely binned {words.lives}.")
    return " ".join([*notes, "The Weibull estimates use every unit as it is."])


def _dead_on_arrival(words: Words, dead: int, units: int, fitted: bool) -> str:
    message = f"{counted(dead, 'unit')} of {units:,} failed at zero: dead on arrival."
    if fitted:
        message += (
            f" The fit sets {'it' if dead == 1 else 'them'} aside. Reliability, returns and B-lives are those of "
            "new units, and do allow for the share that was dead."
        )
    return message


def _none_from_new(words: Words, youngest: float) -> str:
    return (
        f"No unit was watched before {words.seen(youngest)}, and any that failed earlier are missing. "
        "Every figure takes it on trust that the model holds from new."
    )


def _coarse_times(words: Words, step: float, shapes: Sequence[float] = (), b10_lives: Sequence[float] = ()) -> str:
    """The first shape and B10 are as recorded, and the others are under each way of rounding."""

    def moves(values: Sequence[float]) -> str:
        span = dict.fromkeys(number(value, 3) for value in (min(values[1:]), max(values[1:])))
        return f"{number(values[0], 3)} would be {' to '.join(span)}"

    message = (
        f"The {words.lives} come in steps of {words.seen(step)} and are fitted as recorded, "
        "so the bounds are approximate."
    )
    moved = [f"{name} of {moves(values)}" for name, values in (("shape", shapes), ("B10", b10_lives)) if values]
    if moved:
        message += f" Taken as rounded, the {', and the '.join(moved)}."
    return message


def _coarse_times_in_brief(
    words: Words, step: float, shapes: Sequence[float] = (), b10_lives: Sequence[float] = ()
) -> str:
    """A page gives B10 only one value, so this says how far it could move."""
    message = f"The {words.lives} come in steps of {words.seen(step)}, and the fit takes them as recorded."
    if not (b10_lives and b10_lives[0]):
        return message + " Its figures are approximate."
    furthest = max(abs(life / b10_lives[0] - 1) for life in b10_lives)
    return f"{message} Rounding could move B10 by up to {percent(max(furthest, 0.001), 2)}."


def _rounded_suspensions(words: Words, step: float) -> str:
    return f"The suspensions, like the failures, lie on steps of {words.seen(step)}, but are taken as exact."


def _model_not_accepted(words: Words, model: str) -> str:
    return f"The {MODELS[model]} would pass a requirement, but no engineering case has been made for that model."


def _few_watched_young(words: Words, units: int) -> str:
    watched = f"only {counted(units, 'unit')} {'was' if units == 1 else 'were'}" if units else "no unit was"
    return f"At some ages that a requirement covers, {watched} being watched. {_MODEL_ALONE}"


def _requirement_beyond_data(words: Words, oldest: float) -> str:
    return (
        f"A requirement rests on ages of more than twice the {words.seen(oldest)} that the data reach. " + _MODEL_ALONE
    )


def _before_first_inspection(words: Words, first: float) -> str:
    return (
        f"A requirement lies at under half the {words.seen(first)} at which failures were first found, and those "
        f"could have come at any time before. {_MODEL_ALONE}"
    )


def _group_falls_short(words: Words, groups: Sequence[str]) -> str:
    return f"The pooled units would meet a requirement, but the data of {some_of(groups, 5)} alone speak against it."


def _found_at_readout(words: Words, failures: int) -> str:
    subject, pronoun = ("A failure is", "it was") if failures == 1 else (f"{failures:,} failures are", "they were")
    return (
        f"{subject} recorded at the same {words.time} as the survivors. If {pronoun} found at a read-out, the true "
        f"{words.time} of failure was earlier, and a requirement is then not demonstrated."
    )


def _failures_after_warranty(words: Words, late: int, within: int, warranty: float, weight: str) -> str:
    message = (
        f"{counted(late, 'recorded failure')} came after the warranty of {words.given(warranty)}, and "
        f"{'is' if late == 1 else 'are'} not counted. The analysis uses the {within:,} within it."
    )
    if weight == "most":
        return f"{message} The warranty may be in another unit than the data, or may not apply to these records."
    if weight == "many":
        return f"{message} Results beyond the warranty ignore that evidence."
    return message


def _lower_tail(words: Words, first: float, units: int) -> str:
    return (
        f"The bound on a requirement is extrapolated below the data. The lowest failure is at {words.seen(first)}, "
        f"and {counted(units, 'unit')} cannot show whether the model holds that far into the lower tail."
    )


def _observed_disagrees(words: Words, time: float, fitted: Estimate, observed: Estimate) -> str:
    def with_interval(estimate: Estimate) -> str:
        return probability(estimate.value) + between(probability(estimate.lower), probability(estimate.upper))

    return (
        f"At {words.at(time)}, the model gives a reliability of {with_interval(fitted)}, and the nonparametric "
        f"estimate is {with_interval(observed)}. The two confidence intervals do not overlap."
    )


def _heavy_ties(words: Words, failures: int, values: int) -> str:
    return (
        f"Ties are heavy: {failures:,} failures share only {counted(values, 'different value')}. "
        "They may have been found at inspections, some time after they came."
    )


def _row_order_trend(words: Words, correlation: float, p_value: float) -> str:
    return (
        f"The {words.lives} {'rise' if correlation > 0 else 'fall'} in the order of the rows "
        f"(rank correlation {fixed(correlation, 2)}, {p_equals(p_value)}). If that is the "
        "order of build or test, the units may not be independent, or not from one population."
    )


def _extrapolation(words: Words, times: Sequence[float], oldest: float, far: bool) -> str:
    named = listed([as_given(time) for time in times[:-1]] + [words.given(times[-1])])
    named = f"{words.given(times[0])} and beyond" if len(times) > 4 else named
    message = f"The figures at {named} are extrapolations: the data end at {words.seen(oldest)}."
    if far:
        message += (
            f" As far out as {number(times[-1] / oldest, 2, trim=True)} times that, they rest on the model alone."
        )
    return message


def _scale_beyond_data(words: Words, scale: float, oldest: float, failed: float) -> str:
    return (
        f"The scale is {number(scale / oldest, 2)} times the {words.seen(oldest)} that the data reach, "
        f"with only {percent(failed, 2)} of units failed. It is not a usable {words.life}."
    )


def _forecast_extrapolation(words: Words, within: float) -> str:
    share = 100 - 5 * math.floor(20 * within + 0.5)
    return (
        f"{'All or nearly all' if share == 100 else f'About {share}%'} of the failures forecast "
        "would come at ages beyond the data, where only the model speaks."
    )


def _watch_ends_at_repair(words: Words, ending: int, systems: int) -> str:
    which = "every system ends at its" if ending == systems else f"{ending:,} of the {systems:,} systems ends at their"
    return (
        f"The watch on {which} last repair. If they ran on after it, or if "
        "systems with no repair are missing, the rates here are too high, and the power law’s shape is too."
    )


def _ages_unwatched(words: Words, since: float) -> str:
    gap = f"just after {words.seen(since)}" if since else "from new"
    return f"No system was watched {gap}, so the mean repairs since new are not known{' beyond that' * bool(since)}."


def _no_forecast(words: Words, cause: str) -> str:
    return {
        "no-estimate": "With no estimate there is no forecast.",
        "warranty-over": "Every unit has left its warranty, so there is nothing to forecast.",
        "no-units": "No unit is still running and none is to be shipped, so there is nothing to forecast.",
    }[cause]


def _no_replacement_age(words: Words, cause: str) -> str:
    if cause == "no-estimate":
        return "With no estimate there is no replacement age."
    because = {
        "not-ages": f"the {words.lives} are not ages",
        "no-wear-out": "the data do not show wear-out",
        "poor-fit": "it would rest on a rejected model",
        "no-saving": "at these costs, none is cheaper than running to failure",
    }
    return f"No replacement age is given, because {because[cause]}."


WARNINGS: dict[str, str | Callable[..., str]] = {
    **dict.fromkeys(READING_DOUBTS, _as_the_reader_put_it),
    "cut-text": _cut_text,
    "setting-unused": lambda words, keys, cause: unused_settings(keys, cause),
    "requirement-unused": lambda words, requirements: not_evaluated(requirements, words),
    "failures-after-warranty": _failures_after_warranty,
    "found-at-readout": _found_at_readout,
    "stop-unknown": (
        "The last failure is recorded at the same time as all the survivors, so the data do not show whether it "
        "stopped the test. The confidence bounds allow for a test that stopped at a fixed time."
    ),
    "lower-tail": _lower_tail,
    "observed-disagrees": _observed_disagrees,
    "unit-differs": _unit_differs,
    "requirement-merged": (
        "A requirement is not complete in this job, and takes its other keys from the shared settings. "
        "Check that it reads as meant."
    ),
    "bad-month": lambda words, months: bad_months(months),
    "relation-rejected": lambda words, acceleration: relation_rejected(acceleration),
    "shapes-differ": lambda words, acceleration: shapes_differ(acceleration),
    "relation-untested": lambda words, levels: relation_untested(levels),
    "life-grows-with-stress": lambda words, stresses: life_grows(stresses),
    "modes-pooled": "Several failure modes are fitted as one, though each may depend on stress in its own way.",
    "no-power-law": (
        "The repairs are too few, or too oddly placed, to fit the power law. "
        "So there is no present rate, and no forecast."
    ),
    "power-law-misfit": (
        "The repairs do not follow the power law closely. The present time between failures and the forecast rest on "
        "it, and could be further out than their bounds say. The trend and the observed function do not rest on it."
    ),
    "watch-ends-at-repair": _watch_ends_at_repair,
    "ages-unwatched": _ages_unwatched,
    "long-forecast": "The forecast looks further ahead than any system has been watched, on the power law alone.",
    "given-model": "The model is taken as given. With no data behind it, it has no bounds and cannot be tested.",
    "no-failures": _no_estimate,
    "no-finite-estimate": _no_estimate,
    "model-not-fitted": _model_not_fitted,
    "poor-fit": "Every figure for reliability rests on a poor fit, and its bounds do not allow for that.",
    "better-model": _better_model,
    "several-maxima": "The mixture has other solutions that fit nearly as well. Its parameters are not firm.",
    "negative-lives": _negative_lives,
    "groups-differ": "A fit to all units together would describe none of the groups. Use each group’s figures.",
    "groups-untested": "The groups cannot be tested against each other, so they are pooled. One may be much worse.",
    "too-many-groups": f"There are more than {MOST_GROUPS} groups, so they are pooled untested.",
    "modes-differ": "The failure modes differ in shape, but the figures treat all failures as one kind.",
    "modes-approximate": (
        "With failures known only to an interval, the figures and points for each mode alone are approximate. "
        "Those for whole units do not depend on them."
    ),
    "assumed-shape": _assumed_shape,
    "steep-shape": _steep_shape,
    "likelihood-bounds": (
        "The estimates come from rank regression. Bounds, requirements and forecasts come from the likelihood, "
        "so an estimate can lie outside its bounds."
    ),
    "method-not-possible": (
        "Rank regression needs exact lives, of units watched from new, at two or more times, and no fitted stress. "
        "The estimates are by maximum likelihood."
    ),
    "large-sample": _large_sample,
    "few-failures": _few_failures,
    "dead-on-arrival": _dead_on_arrival,
    "none-from-new": _none_from_new,
    "coarse-times": _coarse_times,
    "rounded-suspensions": _rounded_suspensions,
    "heavy-ties": _heavy_ties,
    "row-order-trend": _row_order_trend,
    "extrapolation": _extrapolation,
    "scale-beyond-data": _scale_beyond_data,
    "forecast-extrapolation": _forecast_extrapolation,
    "model-not-accepted": _model_not_accepted,
    "model-untested": "The model would meet a requirement, but the data are too few to test that model.",
    "no-mean-life": "The model has no finite mean, so it cannot judge a requirement on the mean.",
    "few-watched-young": _few_watched_young,
    "requirement-beyond-data": _requirement_beyond_data,
    "before-first-inspection": _before_first_inspection,
    "observed-falls-short": "The model would meet a requirement that the units themselves plainly miss.",
    "group-falls-short": _group_falls_short,
    "no-forecast": _no_forecast,
    "no-replacement-age": _no_replacement_age,
}
