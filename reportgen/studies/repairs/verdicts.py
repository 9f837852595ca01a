"""Verdicts on the MTBF of repairable systems, which are on its instantaneous value at the end of the data."""

import math
from collections.abc import Sequence
from dataclasses import replace

from scipy import special

from reportgen.analysis.constant_rate import CONSTANT_RATE
from reportgen.analysis.judgement import NO_BOUNDS, Judgement, against_any_verdict, shows_nothing
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.analysis.verdict_bounds import Bounded
from reportgen.job.decisions import Requirement
from reportgen.stats.repairs.exact import least_mtbf_with_few_repairs
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.power_law import PowerLaw
from reportgen.studies.repairs.estimates import Repairs, least_constant_mtbf


def judge(requirement: Requirement, repairs: Repairs, questions: Questions) -> Judgement:
    """Return the verdict on an MTBF or a failure rate. With too few repairs for a power law, the rate is constant."""
    histories, law, level = repairs.function.histories, repairs.outlook, questions.level_of(requirement)
    bounded, grounds, model = NO_BOUNDS, "no-system-running" if law else "no-power-law", None
    if law and (mtbf := law.instantaneous_mtbf(2 * level - 1, is_for_a_verdict=True)):
        bounded = Bounded(law.bounds, mtbf.value or math.nan, mtbf.lower or 0, mtbf.upper or math.inf)
        grounds, model = "instantaneous", "power-law"
    elif histories.events < PowerLaw.fewest_visits and histories.exposure:
        bounded, grounds, model = _at_a_constant_rate(histories, level), CONSTANT_RATE, "exponential"
    doubts = against_any_verdict(requirement, questions)
    overridden: tuple[str, ...] = ()
    if bounded.lower >= requirement.target:
        misfit = _against_the_model(repairs, grounds, requirement.target, level)
        overridden = misfit if questions.accepted.distribution else ()
        doubts = (*doubts, *questions.unsettled, *(() if overridden else misfit))
    judgement = Judgement(
        requirement=requirement,
        confidence=questions.confidence_of(requirement),
        bounded=bounded,
        grounds=grounds,
        model=model,
        estimate=bounded.value,
        estimated_by=model if math.isfinite(bounded.value) else None,
        has_failures=histories.events > 0,
        only_by_model=bounded is NO_BOUNDS,
        doubts=tuple(dict.fromkeys(doubts)),
        overridden=overridden,
    )
    return judgement if judgement.doubts else replace(judgement, next_step=_next_step(judgement))


def _against_the_model(repairs: Repairs, grounds: str, target: float, level: float) -> tuple[str, ...]:
    """Return the doubt that keeps the model from showing this target, or none.

    One or two repairs do if the target is shown only by assuming that their rate does not rise.
    """
    if grounds == CONSTANT_RATE and repairs.events:
        return ("few-repairs",) if least_mtbf_with_few_repairs(repairs.function.histories, level) < target else ()
    return ("power-law-misfit",) if repairs.fits_poorly else ()


def _at_a_constant_rate(histories: Histories, level: float) -> Bounded:
    """Return the MTBF with the chi-square bounds of a time-terminated test, which are the more cautious."""
    events, exposure = histories.events, histories.exposure
    lower = least_constant_mtbf(histories, level)
    if not events:
        return Bounded("chi-square", math.nan, lower, math.inf)
    return Bounded("chi-square", exposure / events, lower, exposure / float(special.gammaincinv(events, 1 - level)))


def _next_step(judgement: Judgement) -> str:
    if judgement.bounded is NO_BOUNDS:
        return "Judge the requirement on systems that are in service, with each repair at its own time."
    if judgement.estimate_misses and not shows_nothing(judgement.doubts):
        return "Find and remove the most frequent causes of failure. More running alone is unlikely to meet the target."
    return "Continue to record running time and failures, and repeat the analysis. More data will narrow the bounds."


def of_the_worst_group(pooled: Judgement, number: int, groups: Sequence[Analysis], differ: bool) -> Judgement:
    """Return the verdict on the requirement at index `number`: the `pooled` one, or that of the group that does worst.

    A group decides if the groups `differ`, or if it is shown to miss the target. A wholly retired group does not.
    """
    judged = [replace(group.answers.requirements[number], group=group.labels[0]) for group in groups]
    in_service = [judgement for judgement in judged if judgement.grounds != "no-system-running"]
    worst = min(in_service, key=lambda judgement: judgement.standing, default=None)
    return worst if worst and (differ or worst.verdict == "not-met" != pooled.verdict) else pooled
