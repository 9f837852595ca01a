"""Warnings: what a reader must know before trusting the numbers."""

import contextlib
from collections.abc import Iterator

from reportgen.analysis.results import Caution, Population
from reportgen.formatting import as_given, counted, fixed, listed, number, p_equals, percent
from reportgen.job.model import Dataset
from reportgen.stats.assessment.result import FEWEST_FAILURES
from reportgen.stats.base import FitError
from reportgen.stats.fit import HEAVY_TIES, fit_weibull
from reportgen.stats.lifedata import LifeData
from reportgen.stats.rounding import coarse_grid, tied_share

FEW_FAILURES = 10
_STEEP_SHAPE = 20
_TREND_SIGNIFICANCE = 0.01


def cautions(found: Population, data: LifeData | None, spec: Dataset) -> list[Caution]:
    if data is None:
        message = "The model is taken as given. With no data behind it, it has no bounds and cannot be tested."
        return [Caution("given-model", message)]
    steps = _of_the_fit(found, data.merged), _of_the_data(found, data.merged), _of_reach(found)
    return [caution for step in steps for caution in step]


def _of_the_fit(found: Population, data: LifeData) -> Iterator[Caution]:
    fit, failures = found.fit, data.in_service().failures
    if found.no_fit_reason:
        yield Caution(found.outcome, f"No Weibull is fitted, because {found.no_fit_reason}.")
    if fit is None or found.no_fit_reason:
        return
    if found.rejected:
        message = "Every Weibull figure here rests on a poor fit, and its bounds do not allow for that."
        yield Caution("poor-fit", message)
    if failures == 1:
        message = "One failure barely fixes the shape. Treat every estimate as a rough guide, and go by the bounds."
        yield Caution("few-failures", message)
    elif failures < FEW_FAILURES:
        test = "cannot be tested" if failures < FEWEST_FAILURES else "could be quite wrong and still pass its test"
        message = f"The sample is small. With {failures} failures the estimates are rough, and the model {test}."
        yield Caution("few-failures", message)
    if fit.line.shape > _STEEP_SHAPE:
        message = (
            f"A shape of {number(fit.line.shape)} is unusually steep. Check for a long failure-free period, an offset "
            f"in the {found.words.lives}, or units that failed together from one cause."
        )
        yield Caution("steep-shape", message)
    if fit.method in ("rry", "rrx"):
        message = (
            "The estimates come from rank regression. The bounds are the likelihood's, and need not centre on them."
        )
        yield Caution("likelihood-bounds", message)
    if found.assessment and found.assessment.subsample:
        message = (
            f"The model is tested on a random subsample that holds {found.assessment.subsample:,} of the failures. "
            "The estimates use every unit."
        )
        yield Caution("subsample", message)


def _of_the_data(found: Population, data: LifeData) -> Iterator[Caution]:
    if dead := data.dead_on_arrival:
        message = f"{counted(dead, 'unit')} of {data.units:,} failed at zero: dead on arrival."
        if found.fit:
            message += (
                f" The fit leaves {'it' if dead == 1 else 'them'} out. Reliability, returns and B-lives are those of "
                "new units, and do allow for the share that was dead."
            )
        yield Caution("dead-on-arrival", message)
    if found.fit and coarse_grid(data):
        yield Caution("coarse-times", _coarse(found, data))
    if tied_share(data) >= HEAVY_TIES and data.in_service().failures >= FEWEST_FAILURES:
        working = data.in_service()
        message = (
            f"Ties are heavy: {int(working.count[working.exact].sum()):,} failures share only "
            f"{counted(len(set(working.start[working.exact])), 'different value')}."
        )
        if working.exact.sum() < 100:
            message += " If failures were found at inspections, give them as intervals."
        yield Caution("heavy-ties", message)
    if found.trend and found.trend.p_value < _TREND_SIGNIFICANCE:
        message = (
            f"The {found.words.lives} {'rise' if found.trend.correlation > 0 else 'fall'} in the order of the rows "
            f"(rank correlation {fixed(found.trend.correlation, 2)}, {p_equals(found.trend.p_value)}). If that is the "
            "order of build or test, the units may not be independent, or not from one population."
        )
        yield Caution("row-order-trend", message)


def _coarse(found: Population, data: LifeData) -> str:
    """How far the answers would move if the lives were fitted as the intervals that they stand for."""
    words, roundings = found.words, coarse_grid(data)
    message = (
        f"The {words.lives} are recorded in steps of {words.seen(roundings[0].step)} and fitted as recorded, so the "
        "bounds are approximate."
    )
    with contextlib.suppress(FitError):
        fits = [fit_weibull(rounding.intervals(data), bounds="fisher") for rounding in roundings]
        shapes = _span([fit.line.shape for fit in fits])
        b10 = _span([fit.b_life(10).value or 0.0 for fit in fits])
        ways = " (rounded up, down or to the nearest)" if len(fits) > 1 else ""
        message += f" Read as intervals{ways}, they give a shape of {shapes} and a B10 of {b10}."
    return message


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(number(value, 3) for value in (min(values), max(values))))


def _of_reach(found: Population) -> Iterator[Caution]:
    if found.fit is None or not found.oldest:
        return
    words = found.words
    times = sorted({at.time for at in (*found.missions, *found.warranties) if at.extrapolated})
    if times:
        named = listed([as_given(time) for time in times[:-1]] + [words.given(times[-1])])
        named = f"{words.given(times[0])} and beyond" if len(times) > 4 else named
        message = f"The figures at {named} are extrapolations: the data end at {words.seen(found.oldest)}."
        if times[-1] > 2 * found.oldest:
            message += f" At {number(times[-1] / found.oldest, 2, trim=True)} times that, they rest on the model alone."
        yield Caution("extrapolation", message)
    scale = found.fit.scale.value
    if scale and scale > 10 * found.oldest and found.units:
        message = (
            f"The scale is {number(scale / found.oldest, 2)} times the {words.seen(found.oldest)} that the data reach, "
            f"and only {percent((found.failures or 0) / found.units, 2)} of units have failed. It places the fitted "
            f"line, but it is not a usable {words.life}, and nor is the mean."
        )
        yield Caution("scale-beyond-data", message)
