"""The analysis of counts of failures: a constant failure rate, or the probability of passing a test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.analysis.answers import answer
from reportgen.analysis.constant_rate import ConstantRate
from reportgen.analysis.description import Description
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.inheritance import of_the_data_set
from reportgen.analysis.questions import Questions
from reportgen.analysis.reliability import AtTime
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate
from reportgen.stats.codes import Doubt
from reportgen.stats.curve import as_reliability, as_unreliability
from reportgen.studies.counts.data import Counts, CountSpecifics
from reportgen.studies.counts.verdicts import binomial_bounds, explained, judge
from reportgen.text import some_of
from reportgen.text.numbers import p_equals

OUTCOME = "counts"
MOST_LOTS = 500
"""Only so many lots or groups, those with the highest rates, get results of their own."""


def analyse_counts(counts: Counts, questions: Questions, input_doubts: Sequence[Doubt]) -> Analysis:
    """Return the analysis of some counts, with that of each lot or group, from the highest failure rate down.

    The requirements are judged on all lots together. `input_doubts` are the coded warnings about the job and its file.
    """
    analysis = _of_one(counts, questions, (*input_doubts, *_doubts(counts)))
    labels = counts.ranking[:MOST_LOTS] if len(counts.ranking) > 1 else []
    asked = replace(questions.without_decisions(), in_group=True)
    groups = (
        replace(
            _of_one(counts.of_a_label(label), asked, of_the_data_set(input_doubts)),
            labels=(counts.lots.labels.names[label],),
        )
        for label in labels
    )
    return replace(analysis, groups=tuple(groups))


def _of_one(counts: Counts, questions: Questions, doubts: tuple[Doubt, ...]) -> Analysis:
    """Return the analysis of these counts as one population."""
    lots = counts.at_use
    exposure = float(lots.exposures.sum())
    has_a_rate = exposure > 0 and not counts.is_pass_or_fail
    rate = ConstantRate.of(counts.line(), exposure, lots.total_failures, questions) if has_a_rate else None
    specifics = CountSpecifics(
        units_without_lives="counts of failures",
        is_converted=counts.conditions is not None,
        counts=counts,
        passing=_passing(counts, questions.confidence) if counts.is_pass_or_fail else None,
    )
    evidence = Evidence.without_a_model(OUTCOME, _describe(counts), specifics)
    judgements = tuple(
        explained(judge(requirement, counts, questions), counts, questions, rate)
        for requirement in questions.requirements
    )
    unasked = replace(questions.without_decisions(), mission_times=(), warranty_times=(), ages=())
    answers = replace(answer(unasked, evidence, doubts, judgements), constant_rate=rate)
    if rate:
        missions, warranties = (
            tuple(_at_time(time, counts, questions) for time in times)
            for times in (questions.mission_times, questions.warranty_times)
        )
        answers = replace(answers, missions=missions, warranties=warranties)
    return Analysis(questions, evidence, doubts, answers)


def _describe(counts: Counts) -> Description:
    """Return the totals of the counts. Exposure gives no number of units and no age, so those are 0."""
    units, failures = counts.lots.units or 0, counts.lots.total_failures
    return Description(
        units=units,
        failures=failures,
        suspensions=max(units - failures, 0),
        dead_on_arrival=0,
        oldest=counts.longest or 0.0,
        has_exact=False,
        has_intervals=False,
        has_entry=False,
        summary=None,
        trend=None,
    )


def _passing(counts: Counts, confidence: float) -> Estimate:
    """Return the probability of passing the test. With no failures, it has only a one-sided lower bound."""
    if not counts.lots.total_failures:
        return Estimate(None, binomial_bounds(counts, confidence).lower)
    bounded = binomial_bounds(counts, (1 + confidence) / 2)
    return Estimate(bounded.value, bounded.lower, bounded.upper)


def _at_time(time: float, counts: Counts, questions: Questions) -> AtTime:
    """Return the reliability at one time, under the assumed shape or else at a constant failure rate."""
    hazard = counts.line(questions.assumed_shape or 1).hazards([time], questions.confidence)[:, 0]
    hazard[1] = hazard[1] if counts.lots.total_failures else float("nan")
    is_beyond = time > (counts.longest or time)
    return AtTime(time, as_reliability(hazard), as_unreliability(hazard), None, is_beyond, None, None, None)


def _doubts(counts: Counts) -> Iterator[Doubt]:
    """Yield the doubt that some lots or groups have significantly more failures than the others."""
    if counts.outliers:
        names = [counts.lots.labels.names[label] for label in counts.outliers]
        message = (
            f"{some_of(names, 5)} {'have' if names[1:] else 'has'} significantly more failures than the others predict "
            f"({p_equals(max(counts.outliers.values()))}). The overall result is an average for this mix of units."
        )
        yield Doubt.of("lots-differ", message=message)
