"""Verdicts on the MTBF of repairable systems, which are on its instantaneous value at the end of the data."""

import math
from collections.abc import Sequence
from dataclasses import replace

from scipy import special

from reportgen.analysis.constant_rate import CONSTANT_RATE
from reportgen.analysis.judgement import NO_BOUNDS, Judgement, against_any_verdict
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.analysis.verdict_bounds import Bounded
from reportgen.doubts.table import DOUBTS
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
    is_rejected = grounds == "instantaneous" and repairs.fits_poorly and not questions.accepted.distribution
    if is_rejected and bounded.upper < requirement.target:
        bounded = replace(bounded, upper=max(bounded.upper, _most_mtbf_of_late(histories, level)))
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
    if judgement.doubts:
        return judgement
    if is_rejected and judgement.verdict == "not-shown":
        return replace(judgement, next_step=DOUBTS["power-law-misfit"].next_step)
    return replace(judgement, next_step=_next_step(judgement, repairs.trend.verdict))


def _most_mtbf_of_late(histories: Histories, level: float) -> float:
    """Return the upper chi-square bound on the MTBF in the later half of each system's observation period.

    By this project's own rule, a rejected power law refutes a target only if this bound, which needs no such model,
    misses it too.
    """
    middle = (histories.entry + histories.end) / 2
    since = histories.age if histories.since is None else histories.since
    events = float(histories.count[since >= middle[histories.system]].sum())
    return histories.exposure / 2 / float(special.gammaincinv(events, 1 - level)) if events else math.inf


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


def _next_step(judgement: Judgement, trend: str) -> str:
    """Return the action on a requirement that is not met or not demonstrated, given the verdict of the trend test."""
    if judgement.bounded is NO_BOUNDS:
        return "Judge the requirement on systems that are in service, with each repair at its own time."
    if judgement.estimate_misses and trend == "improving":
        return (
            "Find and remove the most frequent causes of failure, and repeat the analysis later. The repair rate is "
            "falling, so the MTBF may yet reach the target, but its lower bound will take longer."
        )
    if not judgement.estimate_misses and trend == "worsening":
        return "Remove the causes of the rising repair rate. Until then, more running is unlikely to show the target."
    if judgement.estimate_misses:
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
