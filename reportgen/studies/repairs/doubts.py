"""This module raises and words the doubts about a repair log."""

from collections.abc import Iterator
from functools import partial

from reportgen.analysis.questions import Questions
from reportgen.stats.codes import Doubt
from reportgen.studies.repairs.estimates import Repairs
from reportgen.text.words import Words

_NO_POWER_LAW = (
    "The power-law NHPP (Crow-AMSAA) cannot be fitted to these data, so there is no instantaneous MTBF and no forecast."
)
_MISFIT = (
    "The power-law NHPP does not fit the repairs closely, so the instantaneous MTBF and any forecast or stock of "
    "spares are less certain than stated. The trend test and the mean cumulative function do not depend on that model."
)
_GROWTH_MISFIT = (
    "The Crow-AMSAA model does not fit the failures, so the instantaneous MTBF and any projection are less certain "
    "than their intervals show. Look for a change in the design or in the conditions of the test."
)
_LONG_FORECAST = (
    "The forecast period is longer than any system’s observation period, so it depends entirely on the model."
)


def doubts_of_repairs(repairs: Repairs, questions: Questions) -> Iterator[Doubt]:
    """Yield the doubts about the power law, about how the systems were observed, and about extrapolation.

    A doubt is a coded warning, and `repairs.law` is the fitted power-law NHPP (Crow-AMSAA), or None. If most systems'
    observation ends at a repair, they may in fact have run on, which would overstate the rates. `known_until` is the
    first age after which no system was at risk, so that the mean cumulative function is unknown beyond it.
    """
    histories = repairs.function.histories
    known_until = repairs.function.known_until
    oldest = float(histories.end.max())
    if repairs.law is None:
        yield Doubt.of("no-power-law", message=_NO_POWER_LAW)
    elif repairs.fits_poorly:
        yield Doubt.of("power-law-misfit", message=_GROWTH_MISFIT if repairs.fit_test else _MISFIT)
    ending = int(histories.ends_observation.sum())
    if histories.systems > 1 and 2 * ending > histories.systems:
        yield Doubt.of("watch-ends-at-repair", message=_observation_ends_at_repair(ending, histories.systems))
    if known_until < oldest:
        yield Doubt.of("ages-unwatched", message=partial(_ages_unobserved, since=known_until))
    if times := sorted({time for time in questions.times if time > oldest}):
        yield Doubt.of("extrapolation", times=times, oldest=oldest, far=False)
    horizons = questions.forecast.horizons if questions.forecast else []
    furthest = max([*horizons, questions.spares.lead_time if questions.spares else 0])
    if repairs.law and repairs.running and furthest > oldest:
        yield Doubt.of("long-forecast", message=_LONG_FORECAST)


def _observation_ends_at_repair(ending: int, systems: int) -> str:
    """Return the warning that observation ends at the last repair for `ending` of the `systems`.

    If those systems in fact ran on, the repair rates are overstated.
    """
    which = "every system" if ending == systems else f"{ending:,} of the {systems:,} systems"
    return (
        f"For {which}, observation ends at the last repair. If those systems kept running, or if systems with no "
        "repairs are missing from the records, the repair rate and its trend are overstated."
    )


def _ages_unobserved(words: Words, since: float) -> str:
    """Return the warning that no system was at risk just after the age `since`, so the MCF is unknown beyond it."""
    if since:
        return (
            f"No system was under observation just after {words.seen(since)}, so the mean cumulative function is not "
            "known beyond that age. Its plot goes on as if there were no repairs at the unobserved ages."
        )
    return "No system was observed from new, so the mean cumulative function from new is not known."
