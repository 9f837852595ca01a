"""Warnings: what a reader must know before trusting the numbers."""

import contextlib
from collections.abc import Iterator

import numpy as np

from reportgen.analysis.results import Caution, Population
from reportgen.analysis.subject import Subject
from reportgen.analysis.words import MODELS
from reportgen.formatting import as_given, counted, fixed, listed, number, p_equals, percent
from reportgen.stats.assessment.result import FEWEST_FAILURES
from reportgen.stats.base import FitError
from reportgen.stats.comparison import RatioTest
from reportgen.stats.fit import HEAVY_TIES, fit_weibull
from reportgen.stats.likelihood import maximise
from reportgen.stats.models.base import CHANCE_LEAD
from reportgen.stats.rounding import tied_share
from reportgen.stats.terms import LARGE, Terms

FEW_FAILURES = 10
_STEEP_SHAPE = 20
_TREND_SIGNIFICANCE = 0.01


def cautions(found: Population, subject: Subject | None) -> list[Caution]:
    if subject is None:
        message = "The model is taken as given. With no data behind it, it has no bounds and cannot be tested."
        return [Caution("given-model", message)]
    steps = _of_the_model(found, subject), _of_the_fit(found, subject), _of_the_data(found, subject), _of_reach(found)
    every = [caution for step in steps for caution in step]
    if not found.by_group:
        return every
    message = "A fit to all units together would describe none of the groups. Use each group’s figures."
    return [Caution("groups-differ", message), *(Caution(c.code, c.message, pooled=True) for c in every)]


def _of_the_model(found: Population, subject: Subject) -> Iterator[Caution]:
    wanted = subject.spec.model
    if found.no_fit_reason:
        yield Caution(found.outcome, f"No Weibull is fitted, because {found.no_fit_reason}.")
    elif found.one_sided:
        yield Caution(found.outcome, "With no failure in service there is no estimate, only a bound.")
    if wanted != "weibull" and found.model not in (wanted, None):
        reason = next(model.reason for model in found.unfitted_models if model.name == wanted)
        message = f"The job asks for the {MODELS[wanted]}, which cannot be fitted: {reason}."
        yield Caution("model-not-fitted", f"{message} The figures are those of the {MODELS[found.model or '']}.")
    chosen = found.model_named(found.model)
    if found.poor_fit:
        yield Caution(
            "poor-fit", "Every figure for reliability rests on a poor fit, and its bounds do not allow for that."
        )
    elif chosen and found.better and found.model == "weibull":
        yield Caution("better-model", "The figures here are the Weibull’s. Compare them with the better model’s.")
    if chosen and chosen.name != "weibull":
        simple = [model for model in found.models if model.better or len(model.parameters) <= 2]
        if (best := min(simple, key=lambda model: model.aic)).aic < chosen.aic - CHANCE_LEAD:
            message = (
                f"The {MODELS[best.name]} fits clearly better than the job’s model: "
                f"AIC {fixed(chosen.aic - best.aic, 1)} lower."
            )
            yield Caution("better-model", message)
        if chosen.other_maxima:
            yield Caution(
                "several-maxima",
                "The mixture has other solutions that fit nearly as well. Its parameters are not firm.",
            )
    if found.mode_shape_test and found.mode_shape_test.significant and found.model != "modes":
        yield Caution(
            "modes-differ", "The failure modes differ in shape, but the figures treat all failures as one kind."
        )
    if found.modes and subject.lives.has_intervals:
        message = (
            "With failures known only to an interval, the figures and points for each mode alone are approximate. "
            "Those for whole units do not depend on them."
        )
        yield Caution("modes-approximate", message)
    if found.assumed:
        yield Caution("assumed-shape", _assumed(found, subject))


def _assumed(found: Population, subject: Subject) -> str:
    message = "The shape is assumed. The bounds do not allow for its being wrong."
    free, shape = found.model_named("weibull"), subject.spec.assumed_shape
    if free:
        test = RatioTest.of(free.loglik, maximise(Terms.of(subject.lives), fixed_shape=shape).loglik, 1)
        if test.significant:
            message += (
                f" These data speak against it: they give {number(free.parameters['shape'].value, 3)} "
                f"({p_equals(test.p_value)})."
            )
    return message


def _of_the_fit(found: Population, subject: Subject) -> Iterator[Caution]:
    fit, failures = found.fit, subject.lives.in_service().failures
    if found.one_sided:
        return
    if failures == 1 and fit and not found.assumed:
        message = "One failure barely fixes the shape. Treat every estimate as a rough guide, and go by the bounds."
        yield Caution("few-failures", message)
    elif failures < FEW_FAILURES:
        test = "cannot be tested" if failures < FEWEST_FAILURES else "could be quite wrong and still pass its test"
        message = (
            f"The sample is small. With {counted(failures, 'failure')} the estimates are rough, and the model {test}."
        )
        yield Caution("few-failures", message)
    if fit and fit.line.shape > _STEEP_SHAPE and not found.assumed and found.words.ageing:
        message = (
            f"A shape of {number(fit.line.shape)} is unusually steep. Check for a long failure-free period, an offset "
            f"in the {found.words.lives}, or units that failed together from one cause."
        )
        yield Caution("steep-shape", message)
    if fit and fit.method in ("rry", "rrx"):
        message = (
            "The estimates come from rank regression. Bounds, requirements and forecasts come from the likelihood, "
            "so an estimate can lie outside its bounds."
        )
        yield Caution("likelihood-bounds", message)
    elif subject.spec.method != "mle":
        message = "Rank regression needs exact lives, of units watched from new, at two or more times."
        yield Caution("method-not-possible", message + " The estimates are by maximum likelihood.")
    notes = []
    if found.assessment and found.assessment.subsample:
        notes.append(
            f"The model is tested on a random subsample that holds {found.assessment.subsample:,} of the failures."
        )
    if subject.lives.start.size > LARGE:
        notes.append(f"The bounds and the other models are worked out on finely binned {found.words.lives}.")
    if notes:
        yield Caution("large-sample", " ".join([*notes, "The Weibull estimates use every unit as it is."]))


def _of_the_data(found: Population, subject: Subject) -> Iterator[Caution]:
    data, working = subject.lives, subject.lives.in_service()
    if dead := data.dead_on_arrival:
        message = f"{counted(dead, 'unit')} of {data.units:,} failed at zero: dead on arrival."
        if found.model:
            message += (
                f" The fit sets {'it' if dead == 1 else 'them'} aside. Reliability, returns and B-lives are those of "
                "new units, and do allow for the share that was dead."
            )
        yield Caution("dead-on-arrival", message)
    if found.model and (youngest := float(data.entry.min())):
        message = (
            f"No unit was watched before {found.words.seen(youngest)}, and any that failed earlier are missing. "
            "Every figure takes it on trust that the model holds from new."
        )
        yield Caution("none-from-new", message)
    if found.model and subject.coarse:
        yield Caution("coarse-times", _coarse(found, subject))
    exact = int(working.count[working.exact].sum())
    if exact >= FEWEST_FAILURES and tied_share(data) >= HEAVY_TIES:
        values = np.unique(working.start[working.exact]).size
        if subject.coarse or values < 100:  # Among very many failures, ties come by chance and do no harm.
            message = f"Ties are heavy: {exact:,} failures share only {counted(values, 'different value')}."
            yield Caution("heavy-ties", message + " If failures were found at inspections, give them as intervals.")
    if found.trend and found.trend.p_value < _TREND_SIGNIFICANCE:
        message = (
            f"The {found.words.lives} {'rise' if found.trend.correlation > 0 else 'fall'} in the order of the rows "
            f"(rank correlation {fixed(found.trend.correlation, 2)}, {p_equals(found.trend.p_value)}). If that is the "
            "order of build or test, the units may not be independent, or not from one population."
        )
        yield Caution("row-order-trend", message)


def _coarse(found: Population, subject: Subject) -> str:
    """How far the answers would move if the lives were fitted as the intervals that they stand for."""
    words, roundings = found.words, subject.coarse
    message = (
        f"The {words.lives} come in steps of {words.seen(roundings[0].step)} and are fitted as recorded, "
        "so the bounds are approximate."
    )
    with contextlib.suppress(FitError):
        fits = [fit_weibull(rounding.intervals(subject.lives), bounds="fisher") for rounding in roundings]
        shapes = _span([fit.line.shape for fit in fits])
        b10 = _span([fit.b_life(10).value or 0.0 for fit in fits])
        recorded = fit_weibull(subject.lives, bounds="fisher")
        shape, life = number(recorded.line.shape, 3), number(recorded.b_life(10).value, 3)
        message += (
            f" Taken as rounded, the Weibull’s shape of {shape} would be {shapes}, "
            f"and its B10 of {life} would be {b10}."
        )
    return message + " The job can say how they were rounded."


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(number(value, 3) for value in (min(values), max(values))))


def _of_reach(found: Population) -> Iterator[Caution]:
    if found.model is None or not found.oldest:
        return
    words = found.words
    times = sorted({at.time for at in (*found.missions, *found.warranties) if at.extrapolated})
    if times:
        named = listed([as_given(time) for time in times[:-1]] + [words.given(times[-1])])
        named = f"{words.given(times[0])} and beyond" if len(times) > 4 else named
        message = f"The figures at {named} are extrapolations: the data end at {words.seen(found.oldest)}."
        if times[-1] > 2 * found.oldest:
            message += (
                f" As far out as {number(times[-1] / found.oldest, 2, trim=True)} times that, "
                "they rest on the model alone."
            )
        yield Caution("extrapolation", message)
    scale = found.fit.scale.value if found.fit and found.model == "weibull" else None
    if scale and scale > 10 * found.oldest and found.units:
        message = (
            f"The scale is {number(scale / found.oldest, 2)} times the {words.seen(found.oldest)} that the data reach, "
            f"and only {percent((found.failures or 0) / found.units, 2)} of units have failed. It places the fitted "
            f"line, but it is not a usable {words.life}, and nor is the mean."
        )
        yield Caution("scale-beyond-data", message)
