"""These sentences say what the statistical tests between groups or data sets show."""

from collections.abc import Sequence

from reportgen.analysis.comparison import Comparison, HeadToHead
from reportgen.analysis.tree import Analysis
from reportgen.text import counted, listed, some_of
from reportgen.text.names import part_name
from reportgen.text.numbers import number_and_interval, p_equals, percent, percent_and_interval
from reportgen.text.words import Words, between
from reportgen.wording.members import named, short_name

_OBSTACLES = {
    "units-differ": "their units of measurement differ",
    "no-lives": "the tests need times to failure, and {} have none",
    "too-few": "fewer than two of them have data",
    "no-fit-at-use": "with a fitted life-stress model, each needs its own Weibull fit and no left truncation",
    "same-lives": "some of them contain the same data",
}
"""This maps each reason why no comparison was made to a clause that can follow "because"."""
_MOST_TIMES = 3
_MOST_GROUPS = 4


def comparison_in_words(
    comparison: Comparison, members: Sequence[tuple[str, Analysis]], kind: str, words: Words
) -> str:
    """Return the paragraph that says whether several groups or data sets differ, or why they were not tested.

    `members` pairs each name with its analysis. `kind` is the plural noun for them, such as "groups".

    `comparison.obstacle` is the code of the reason why no test was made. Members with no sample, such as a Weibull that
    the job gives, take no part in the tests.
    """
    if comparison.obstacle:
        without_lives = dict.fromkeys(analysis.evidence.specifics.units_without_lives for _, analysis in members)
        because = _OBSTACLES[comparison.obstacle].format(" and ".join(filter(None, without_lives)))
        text = f"The {kind} are not compared statistically, because {because}."
        return text + head_to_head_in_words(comparison.head_to_head, members, words)
    tested = [(name, analysis) for name, analysis in members if analysis.evidence.sample]
    evidences = [analysis.evidence for _, analysis in tested]
    subject = f"The {kind}" + (" that have data" if len(tested) < len(members) else "")
    text = _tests(subject, comparison, words)
    if comparison.differ and any(
        evidence.description and evidence.description.dead_on_arrival for evidence in evidences
    ):
        text += " The test includes the fractions that were dead on arrival."
    if unfailed := [name for name, analysis in tested if not analysis.evidence.failures]:
        text += f" {named(unfailed)} {'has' if len(unfailed) == 1 else 'have'} had no failures."
    text += _characteristic_lives(comparison, tested, words) + _at_the_times(comparison, words)
    if comparison.common_distribution is None:
        text += head_to_head_in_words(comparison.head_to_head, members, words)
    if comparison.common_distribution and any(evidence.weibull_is_rejected for evidence in evidences):
        text += " The likelihood-ratio tests assume a Weibull, which does not fit all of them."
    return text


def groups_in_words(analysis: Analysis, words: Words) -> str:
    """Return what the tests between a data set's groups show, or nothing where they were not compared."""
    comparison = analysis.evidence.group_comparison
    members = [(part_name(group.labels), group) for group in analysis.groups]
    if comparison is None:
        return ""
    text = comparison_in_words(comparison, members, "groups", words)
    if analysis.evidence.by_group:
        return text
    counts = [
        f"{short_name(name)} ({counted(description.units, 'unit')})"
        if words.is_pseudo
        else f"{short_name(name)} ({group.evidence.failures:,} of {description.units:,} failed)"
        for name, group in members
        if (description := group.evidence.description)
    ]
    return f"The pooled groups are {some_of(counts, _MOST_GROUPS)}. {text}" if counts else text


def pair_in_words(comparison: Comparison | None, members: Sequence[tuple[str, Analysis]], words: Words) -> str:
    """Return the direct comparison of two members for a later section, or "" if page one has it or there is none."""
    if comparison is None or comparison.common_distribution is None:
        return ""
    return head_to_head_in_words(comparison.head_to_head, members, words).strip()


def _tests(subject: str, comparison: Comparison, words: Words) -> str:
    """Return the sentences on the likelihood-ratio tests for a common Weibull and for a common shape.

    `subject` opens the first sentence, as in "The groups". A test is None if it could not be made.
    """
    shape, distribution, scale = comparison.common_shape, comparison.common_distribution, comparison.common_scale
    if distribution is None:
        return f"{subject} have too few failures to be compared."
    test = f"likelihood-ratio test, {p_equals(distribution.p_value)}"
    if not distribution.significant:
        text = f"{subject} do not differ significantly in distribution ({test})."
        if shape and shape.significant:
            return text + f" Their Weibull shapes alone do differ ({p_equals(shape.p_value)})."
        if scale and scale.significant:
            p_value = p_equals(scale.p_value)
            return (
                text
                + f" If they have a common Weibull shape, their characteristic {words.life} does differ ({p_value})."
            )
        return text + " That does not prove that they are the same."
    text = f"{subject} differ significantly in distribution ({test})."
    if shape is None:
        return text
    if shape.significant:
        return text + f" Their Weibull shapes also differ ({p_equals(shape.p_value)}), so their ranking can change."
    return text + f" Their Weibull shapes do not differ significantly ({p_equals(shape.p_value)})."


def _characteristic_lives(comparison: Comparison, members: Sequence[tuple[str, Analysis]], words: Words) -> str:
    """Return the sentence that gives two members' characteristic lives, if those differ under a common shape, or ""."""
    scale = comparison.common_scale
    fits = [(name, fit) for name, analysis in members if (fit := analysis.evidence.weibull.fit)]
    is_usable = all(analysis.reported.evidence.model_name == "weibull" for _, analysis in members)
    if not (scale and scale.significant and is_usable and len(fits) == len(members) == 2):
        return ""
    lives = listed([f"{words.amount(fit.scale.value)} for {name}" for name, fit in fits])
    return f" The characteristic {words.life} is {lives}."


def _at_the_times(comparison: Comparison, words: Words) -> str:
    """Return the sentence that gives the test of equal reliability at the job's first times, with a leading space."""
    tests = {test.time: test for test in (*comparison.missions, *comparison.warranties) if test.p_value is not None}
    results = [f"{p_equals(test.p_value)} at {words.at(time)}" for time, test in tests.items()]
    return f" The test of equal reliability gives {listed(results[:_MOST_TIMES])}." if results else ""


def head_to_head_in_words(pair: HeadToHead, members: Sequence[tuple[str, Analysis]], words: Words) -> str:
    """Return the sentences that compare the first two members directly, or "" if `pair` has no result.

    They give the probability that a unit of the first outlasts a unit of the second, and the ratio of the B10 lives,
    with their confidence intervals. Each sentence starts with a space, for appending.
    """
    first, second = members[0][0], members[1][0]
    label = f"{percent(members[0][1].questions.confidence, 4)} CI "
    text = ""
    if pair.outlasts:
        value, lower, upper = percent_and_interval(pair.outlasts, 2)
        beyond = ", by extrapolation" if pair.extrapolated else ""
        verb = "outlasts" if words.ageing else f"has a higher {words.life} than"
        text += (
            f" The probability that a unit of {first} {verb} a unit of {second} is {value}"
            f"{between(lower, upper, label)}{beyond}."
        )
    if pair.b10_ratio:
        value, lower, upper = number_and_interval(pair.b10_ratio, 2)
        text += f" The B10 {words.life} of {first} is {value} times that of {second}{between(lower, upper, label)}."
    if text and any(analysis.reported.evidence.choice.poor_fit for _, analysis in members):
        text += " That comparison uses a model that does not fit."
    return text
