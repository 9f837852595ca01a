"""Populations side by side: the groups of a sample, or the data sets of a job."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from reportgen.analysis.comparison import (
    MOST_GROUPS,
    Comparison,
    EqualReliability,
    HeadToHead,
    compare_lives,
    count_groups,
)
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.judgement import WORST_FIRST, Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate, finite
from reportgen.stats.data.sample import Sample
from reportgen.stats.equal_reliability import NestedBounds, p_of_equal_reliability
from reportgen.stats.models.measures import chance_to_outlast, ratio_of

_MOST_BEYOND_THE_DATA = 0.1
"""Comparing two units is an extrapolation if the chance that both outlast the data is greater than this."""


def compare_datasets(analyses: Sequence[Analysis], units: set[str | None]) -> Comparison | None:
    """Return the tests of whether a job's data sets differ, or None if it has only one.

    `units` are the data sets' units of time. A Weibull whose parameters the job gives has no sample, and takes no part
    in the tests. Nor do repairable systems, which have no single time to failure (`has_lives` is false). A kind of
    study may replace the usual tests with its own `compare`, whose flag says that the samples are groups of one data
    set. Where no test can be made, the comparison's `obstacle` gives the reason, such as `same-lives` for two data sets
    with identical data.
    """
    if len(analyses) < 2:
        return None
    tested = [analysis.evidence.sample for analysis in analyses if analysis.evidence.sample]
    if len(tested) < 2 and not all(analysis.evidence.specifics.has_lives for analysis in analyses):
        return Comparison(obstacle="no-lives")
    if len(units) > 1:
        return Comparison(obstacle="units-differ")
    life_data = [sample.as_tested.lives for sample in tested]
    if len({np.concatenate([lives.start, lives.end, lives.count]).tobytes() for lives in life_data}) < len(tested):
        return Comparison(obstacle="same-lives")
    special = next(filter(None, (analysis.evidence.specifics.compare for analysis in analyses)), None)
    if len(tested) < 2:
        comparison = Comparison(obstacle="too-few")
    else:
        comparison = special(tested, False) if special else compare_lives(tested)
    return _with_direct_comparisons(comparison, analyses)


def _with_direct_comparisons(comparison: Comparison, analyses: Sequence[Analysis]) -> Comparison:
    """Return the comparison, with the results that follow each population's own model.

    Reliability is compared at each mission time and warranty time that all the populations were asked about.
    """
    first = analyses[0].questions
    times = [time for time in first.times if all(time in analysis.questions.times for analysis in analyses)]
    tests = {test.time: test for test in _tests_at(times, analyses)}
    return replace(
        comparison,
        head_to_head=head_to_head(analyses),
        missions=tuple(tests[time] for time in first.mission_times if time in tests),
        warranties=tuple(tests[time] for time in first.warranty_times if time in tests),
    )


def _tests_at(times: Sequence[float], analyses: Sequence[Analysis]) -> list[EqualReliability]:
    """Return the test of equal reliability at each time, from the confidence bounds that the report gives."""
    by_population = [_nested_bounds(analysis.evidence, times) for analysis in analyses] if times else []
    if not all(by_population):
        return [EqualReliability(time, None) for time in times]
    return [
        EqualReliability(time, p_of_equal_reliability(bounds))
        for time, *bounds in zip(times, *by_population, strict=True)
    ]


def _nested_bounds(evidence: Evidence, times: Sequence[float]) -> list[NestedBounds]:
    """Return a population's confidence bounds at each time: those of the reported model, or else nonparametric ones.

    The list is empty if there are no data, or if the groups differ, so that no one reliability describes the
    population. It is also empty where only a rejected model could allow for the error of a fitted life-stress model.
    """
    sample, choice = evidence.sample, evidence.choice.fallback or evidence.choice
    if sample is None or evidence.by_group:
        return []
    if choice.model and not choice.is_rejected:
        return NestedBounds.of_a_model(choice.model.curve, times)
    return [] if sample.has_fitted_acceleration else NestedBounds.nonparametric(sample.observed, times)


def head_to_head(analyses: Sequence[Analysis]) -> HeadToHead:
    """Return the probability that a unit of one population outlasts a unit of the other, and their B10 ratio.

    Each population follows the model that the report gives for it. The result is empty unless there are exactly two,
    and both have an estimate. A data set whose groups differ has no single model, and so has no estimate here.
    """
    analyses = [analysis.reported for analysis in analyses]
    evidences = [analysis.evidence for analysis in analyses]
    curves = [
        evidence.model.curve
        for evidence in evidences
        if evidence.model and not (evidence.has_only_lower_bounds or evidence.by_group)
    ]
    if not len(evidences) == len(curves) == 2:
        return HeadToHead()
    lives = [analysis.answers.b10 or Estimate(None) for analysis in analyses]
    reach = np.array([min(evidence.oldest or np.inf for evidence in evidences)])
    beyond = np.exp(-sum(curve.hazard(reach)[0] for curve in curves)) > _MOST_BEYOND_THE_DATA
    outlasts = chance_to_outlast(curves[0], curves[1], analyses[0].questions.confidence)
    return HeadToHead(outlasts, ratio_of(lives[0], lives[1]), bool(beyond))


def split_groups(
    evidence: Evidence, sample: Sample, questions: Questions, analyse: Callable[[Sample, Questions], Analysis]
) -> tuple[tuple[Analysis, ...], Comparison | None]:
    """Return the analysis of each group of a sample, and the tests of whether the groups differ.

    `analyse` is called on each group. `evidence` is that of the whole sample, and serves only to supply a kind of
    study's own tests (`compare`), whose flag says that the samples are groups. Only groups that differ are asked for
    verdicts, forecasts and other decisions, each with its share of the future shipments. A sample with one group, or
    with more than `MOST_GROUPS`, is not split.
    """
    labels = sample.recorded.group
    if labels is None or not 1 < count_groups(sample) <= MOST_GROUPS:
        return (), None
    samples = [sample.of_group(index) for index in labels.present()]
    special = evidence.specifics.compare
    comparison = special(samples, True) if special else compare_lives(samples, questions.assumed_shape)
    groups = []
    for index, group in zip(labels.present(), samples, strict=True):
        share = group.recorded.units / sample.recorded.units
        asked = questions.for_share(share) if comparison.differ else questions.without_decisions()
        groups.append(replace(analyse(group, replace(asked, in_group=True)), labels=(labels.names[index],)))
    return tuple(groups), _with_direct_comparisons(comparison, groups)


def verdicts_of_the_worst(groups: Sequence[Analysis]) -> tuple[Judgement, ...]:
    """Return, for each requirement, the judgement of the group that does worst. Every group must meet it."""

    def rank(judgement: Judgement) -> tuple[int, float]:
        """Return a sort key that puts the worst verdict first, and then the lowest lower bound."""
        return WORST_FIRST.index(judgement.verdict), finite(judgement.bounded.lower) or 0

    by_group = [
        [replace(judgement, group=group.labels[0]) for judgement in group.answers.requirements] for group in groups
    ]
    return tuple(min(judgements, key=rank) for judgements in zip(*by_group, strict=True))
