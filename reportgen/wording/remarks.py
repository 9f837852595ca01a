"""These remarks are what the sections after page one conclude from the results.

The templates of those sections only explain the method and lay out the page.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.analysis.doubts import FEW_FAILURES
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.reliability import AtTime
from reportgen.analysis.tree import Analysis
from reportgen.analysis.verdict_bounds import NONPARAMETRIC
from reportgen.stats.assessment.goodness import FAILURES_IN_A_CELL, FEWEST_CELLS
from reportgen.stats.assessment.result import FEWEST_FAILURES, Property
from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.codes import Reason
from reportgen.stats.models.candidates import CHANCE_LEAD
from reportgen.stats.models.catalogue.weibull_mixture import MIXTURE_LEAD
from reportgen.stats.repairs.mean import ENOUGH_SYSTEMS
from reportgen.stats.warranty.scan import RECENT_MONTHS
from reportgen.text import listed
from reportgen.text.names import BOUNDS, METHODS, MODELS
from reportgen.text.numbers import as_given, in_letters, number, p_equals, percent
from reportgen.text.reasons import REASONS
from reportgen.text.words import Words
from reportgen.wording.decisions import overdue_in_words
from reportgen.wording.departure import bend_in_words, is_approximate
from reportgen.wording.estimates import level_of
from reportgen.wording.models import NONE_BETTER, about_parameters
from reportgen.wording.presentation import b_lives_noun, is_the_weibull_in_doubt
from reportgen.wording.shape import on_the_bathtub

THRESHOLDS = {
    "significance": SIGNIFICANCE,
    "recent_months": RECENT_MONTHS,
    "enough_systems": ENOUGH_SYSTEMS,
    "chance_lead": CHANCE_LEAD,
    "mixture_lead": MIXTURE_LEAD,
    "failures_for_a_test": in_letters(FEWEST_FAILURES),
    "failures_for_chi_square": FEWEST_CELLS * FAILURES_IN_A_CELL,
}
"""The templates quote these thresholds when they explain a method."""

_WORTH_QUOTING = 0.001
"""An unreliability must exceed this to be compared with that of a constant failure rate."""


@dataclass(frozen=True, kw_only=True)
class Remarks:
    """These are the remarks on one analysis. Each is empty if there is nothing to say.

    A {} in a remark stands for the citation of a table or a figure.
    """

    row_order: str
    pooling: str
    mode_shapes: str
    constant_rate: str
    properties: list[str]
    assessment: str
    widest_gap: str
    exponential_test: str
    unfitted_models: str
    no_better_model: str
    parameters: dict[str, str]
    bounds: str
    moments: str
    bathtub: str
    model_test: str
    unused_weibull: str
    estimates: str
    missing_estimates: str
    survival: str
    return_limit: str
    overdue: str


def remarks_on(analysis: Analysis, words: Words, contrast: Sequence[AtTime]) -> Remarks:
    """Return every remark that the sections make on an analysis.

    `contrast` has the results at the times where the report compares the Weibull with a constant failure rate.
    """
    evidence, assessment = analysis.evidence, analysis.evidence.assessment
    return Remarks(
        row_order=_row_order(analysis, words),
        pooling=_pooling(evidence) if analysis.groups else "",
        mode_shapes=_mode_shapes(evidence),
        constant_rate=_constant_rate(contrast, words),
        properties=[_property(part) for part in assessment.properties] if assessment else [],
        assessment=_assessment(evidence),
        widest_gap=_widest_gap(evidence, words),
        exponential_test=_exponential_test(evidence),
        unfitted_models=_unfitted(evidence.ranking.unfitted if evidence.ranking else {}),
        no_better_model=_no_better_model(evidence),
        parameters={candidate.name: about_parameters(candidate, words) for candidate in evidence.candidates},
        bounds=_bounds(evidence),
        moments=_moments(evidence),
        bathtub=on_the_bathtub(evidence.weibull),
        model_test=_model_test(evidence),
        unused_weibull=_unused_weibull(evidence, words),
        estimates=_estimates(analysis, words),
        missing_estimates=_missing_estimates(analysis, words),
        survival=_survival(evidence, words),
        return_limit=_return_limit(analysis),
        overdue=overdue_in_words(analysis, "the replacement age"),
    )


def _row_order(analysis: Analysis, words: Words) -> str:
    """Return the sentence on a trend with the order of the rows, or "" if that has a warning or was not tested."""
    data = analysis.evidence.description
    if data is None or data.trend is None or any(doubt.code == "row-order-trend" for doubt in analysis.doubts):
        return ""
    if data.trend.p_value < SIGNIFICANCE:
        return (
            f"There is weak evidence of a trend in {words.life} with row order ({p_equals(data.trend.p_value)}). "
            "If the rows are in the order of build or test, check whether anything changed."
        )
    return f"The data show no significant trend in {words.life} with row order ({p_equals(data.trend.p_value)})."


def _pooling(evidence: Evidence) -> str:
    """Return the sentence that says whether the groups are pooled, and why."""
    if evidence.group_comparison is None or evidence.group_comparison.common_distribution is None:
        return "The groups cannot be tested against each other, and the rest of this report pools them."
    if evidence.by_group:
        return "The groups differ significantly, so this report gives no pooled estimate."
    return "The test finds no significant difference, so the rest of this report pools the groups."


def _mode_shapes(evidence: Evidence) -> str:
    """Return the result of the test for a common shape among the failure modes, or "" if there is none to give.

    Where each mode has its own Weibull, the text ends in a colon, which the template follows with a formula.
    """
    test = evidence.mode_shape_test
    if test and evidence.model_name == "modes":
        return (
            f"The shapes of the modes differ significantly ({p_equals(test.p_value)}). "
            "The reliability of a unit is the product of its reliabilities against each mode:"
        )
    if test and not test.significant:
        return (
            f"The shapes of the modes do not differ significantly ({p_equals(test.p_value)}). "
            "Modes that have the same shape combine into a single Weibull distribution."
        )
    return ""


def _constant_rate(contrast: Sequence[AtTime], words: Words) -> str:
    """Return the sentence that compares the Weibull's unreliability with that of a constant failure rate.

    It uses the first time in `contrast` at which the unreliability is worth quoting, and is empty if there is none.
    """
    for row in contrast:
        if (row.unreliability.value or 0) > _WORTH_QUOTING and row.exponential_unreliability:
            return (
                f"By {words.at(row.time)}, the Weibull predicts that {percent(row.unreliability.value)} of units fail, "
                f"and the exponential predicts {percent(row.exponential_unreliability)}."
            )
    return ""


def _property(weibull_property: Property) -> str:
    """Return the note on one of the seven properties, or "" if it needs none.

    The note says what Property 4 is based on, or why a property holds although one of its checks is significant.
    """
    if weibull_property.number == 4 and len(weibull_property.checks) == 2:
        return "This check combines those of Properties 1 and 3."
    if weibull_property.number == 4 and weibull_property.checks:
        return "Property 1 does not apply, so this check uses Property 3 alone."
    if weibull_property.verdict != "holds":
        return ""
    if any(check.p_value < SIGNIFICANCE for check in weibull_property.checks):
        return (
            "The p-value is adjusted for making several checks, so the property can hold although a statistic lies "
            "outside its expected range."
        )
    return ""


def _assessment(evidence: Evidence) -> str:
    """Return the sentence that follows the result of the Weibull's seven-property assessment, or "" if it has none."""
    if (assessment := evidence.assessment) is None or assessment.reason:
        return ""
    if assessment.rejected and evidence.specifics.conversion_is_rejected:
        return "A single Weibull with this life-stress model does not describe all the stress levels."
    if assessment.rejected:
        return f"That model does not describe these data. {bend_in_words(assessment)}".rstrip()
    if is_approximate(assessment):
        return "There is, however, some evidence against that model, so treat it as an approximation."
    a_test_fails = any(test.p_value < SIGNIFICANCE for test in assessment.tests)
    if a_test_fails or any(part.verdict == "fails" for part in assessment.properties):
        return "Among so many checks, one or two can fail by chance."
    return "The checks give no evidence against that model."


def _widest_gap(evidence: Evidence, words: Words) -> str:
    """Return the sentence on the plotted point that lies furthest from the fitted Weibull, or "" if there is none."""
    if (gap := evidence.gap) is None:
        return ""
    time = words.moment(number(gap.time, words.digits, trim=True))
    return (
        f"The largest difference between a plotted point and the fitted Weibull is at {time}, where the Weibull gives "
        f"{percent(gap.fitted)} failed and the point shows {percent(gap.observed)}."
    )


def _exponential_test(evidence: Evidence) -> str:
    """Return the result of testing for a Weibull shape of 1, or "" if that is untested or the Weibull is rejected."""
    test = evidence.ranking.exponential_test if evidence.ranking else None
    if test is None or evidence.weibull_is_rejected:
        return ""
    verb = "rejects" if test.significant else "does not reject"
    return (
        f"The exponential is a Weibull with a shape of 1. A likelihood-ratio test {verb} that shape "
        f"({p_equals(test.p_value)})."
    )


def _unfitted(reasons: Mapping[str, Reason]) -> str:
    """Return a sentence for each model that could not be fitted, where `reasons` maps its name to the reason.

    A model that is never fitted to an accelerated test is not mentioned.
    """
    return " ".join(
        f"The {MODELS[name]} is not fitted, because {REASONS[reason]}."
        for name, reason in reasons.items()
        if reason != Reason.NOT_WITH_A_RELATION
    )


def _no_better_model(evidence: Evidence) -> str:
    """Return the paragraph that says that no model beats the Weibull, and which were tried, or "" if one does.

    It explains the models that could not be fitted. The limited failure population model is explained only if failures
    are few: with many failures, it goes without saying that they are not running out.
    """
    others = [MODELS[candidate.name] for candidate in evidence.candidates if candidate.name != "weibull"]
    if evidence.ranking is None or evidence.better or not others:
        return ""
    few = evidence.failures < FEW_FAILURES
    reasons = {name: reason for name, reason in evidence.ranking.unfitted.items() if few or name != "limited-failure"}
    return f"{NONE_BETTER} The comparison, by AIC, included the {listed(others)}. {_unfitted(reasons)}".rstrip()


def _model_test(evidence: Evidence) -> str:
    """Return the sentence on the goodness-of-fit test of the model in use, or "" if there is no model or no test."""
    test = evidence.choice.test
    if test is None or evidence.model_name is None:
        return ""
    name = MODELS[evidence.model_name] + (" with the assumed shape" if evidence.weibull.assumed else "")
    if test.reason:
        return f"The fit of the {name} cannot be tested, because {REASONS[test.reason]}."
    if evidence.model_name == "modes" and evidence.choice.poor_fit:
        return "The goodness-of-fit test rejects the Weibull of at least one failure mode."
    verb = "rejects" if test.rejected else "does not reject"
    return f"The goodness-of-fit test {verb} the {name} ({p_equals(test.p_value)})."


def _unused_weibull(evidence: Evidence, words: Words) -> str:
    """Return the sentences that give the two-parameter Weibull's estimates, or "" if that model is in use."""
    fit = evidence.weibull.fit
    if evidence.model_name == "weibull" or fit is None or not fit.scale.value:
        return ""
    text = (
        f"For reference, the two-parameter Weibull has a shape of {number(fit.shape.value)} and a characteristic "
        f"{words.life} of {words.amount(fit.scale.value)}."
    )
    return (
        f"{text} That model is rejected, so these values should not be used." if evidence.weibull_is_rejected else text
    )


def _estimates(analysis: Analysis, words: Words) -> str:
    """Return the sentences that introduce the table of estimates, and name the methods behind it."""
    evidence = analysis.evidence
    model, fit = evidence.model, evidence.weibull.fit
    if model is None:
        return ""
    if evidence.sample is None:
        return f"{{}} gives the parameters and {b_lives_noun(words)} of the given model."
    if model.name == "weibull" and fit:
        text = f"{{}} gives the Weibull parameters and {b_lives_noun(words)}, estimated by {METHODS[fit.method]}."
        bounds = _kind_of_bounds(evidence)
    else:
        text = f"{{}} gives the {b_lives_noun(words)} under the {MODELS[model.name]}."
        bounds = BOUNDS[model.curve.bounds_name]
    return f"{text} The two-sided {level_of(analysis)} confidence intervals (CI) use {bounds}."


def _kind_of_bounds(evidence: Evidence) -> str:
    """Return the name of the Weibull's confidence bounds, which are called exact only if it is not in doubt."""
    fit = evidence.weibull.fit
    bounds = BOUNDS[fit.bounds] if fit and fit.bounds else ""
    return bounds.removeprefix("exact ") if is_the_weibull_in_doubt(evidence) else bounds


def _missing_estimates(analysis: Analysis, words: Words) -> str:
    """Return the sentences on the B-lives and the mean that do not exist under the model in use."""
    answers = analysis.answers
    never = [life.percent for life in answers.b_lives if life.life.value is None]
    sentences = []
    if never:
        lowest = as_given(min(never))
        higher = " or higher percentile" if never[1:] else ""
        sentences.append(f"The model never reaches {lowest}% failed, so it has no B{lowest}{higher}.")
    if answers.mean_life is None:
        sentences.append(f"The model has no finite mean {words.life}.")
    return " ".join(sentences)


def _survival(evidence: Evidence, words: Words) -> str:
    """Return the note that explains the columns of the table of the nonparametric estimate."""
    text = (
        f"“Failed” counts the units known to have failed by that {words.time}. “Survived” counts the units under "
        "observation that are known to have survived it."
    )
    if evidence.description and evidence.description.has_intervals:
        return (
            f"{text} A unit whose failure interval spans that {words.time} is in neither count. "
            "The estimate is interpolated within each interval."
        )
    return text


def _return_limit(analysis: Analysis) -> str:
    """Return the note that gives the limit on returns, and says what is compared with it, or "" if there is none."""
    longest = analysis.answers.longest_warranty
    if longest is None:
        return ""
    text = f"The limit is {as_given(1000 * longest.max_return_rate)} returns per 1,000 units."
    return f"{text} “Yes” means that the whole confidence interval is within it." if analysis.evidence.sample else text


def _bounds(evidence: Evidence) -> str:
    """Return the sentence that says how far the Weibull's confidence bounds can be trusted, given their method."""
    fit = evidence.weibull.fit
    data = evidence.description
    if fit is None or data is None:
        return ""
    if evidence.weibull_is_rejected:
        return "The intervals assume a Weibull distribution, which the goodness-of-fit test rejects."
    if fit.method == "weibayes" or evidence.weibull.assumed:
        return "The intervals treat the assumed shape as exact."
    if evidence.sample and evidence.sample.has_pseudo_times:
        return "The intervals treat the pseudo-failure times as exact, so they leave out the uncertainty of the paths."
    sample = "failure-censored (Type II)" if data.suspensions else "complete"
    return {
        "conditional": f"For a {sample} Weibull sample of any size, the intervals have exactly the stated confidence.",
        "calibrated": "The intervals have very nearly the stated confidence, even with few failures.",
        "fisher": "The intervals are approximate, and can be much too narrow with few failures.",
        "likelihood": "The intervals are approximate, and tend to be slightly too narrow with few failures.",
    }[fit.line.bounds_name]


def other_bounds(analysis: Analysis, words: Words) -> str:
    """Return the sentence that says why a table's confidence bounds differ from those that decide the verdicts.

    A verdict's bound is one-sided, at the requirement's confidence. It may also be nonparametric, or be widened for
    another interpretation of the records (`read_as`), such as rounded times. The text is empty if no verdict has a
    lower bound, or if the table's bounds are one-sided at the same confidence.
    """
    questions, evidence = analysis.questions, analysis.evidence
    judged = [judgement for judgement in analysis.answers.requirements if judgement.bounded.lower > 0]
    levels = {judgement.confidence for judgement in analysis.answers.requirements}
    methods = {judgement.bounded.method for judgement in judged}
    if not judged or (evidence.has_only_lower_bounds and levels == {questions.confidence}):
        return ""
    level = f"at {percent(min(levels), 4)} confidence" if len(levels) == 1 else "at the confidence that it specifies"
    text = f"Each requirement is judged on a separate, one-sided bound {level}."
    if NONPARAMETRIC in methods and evidence.model:
        return f"{text} {'That bound' if len(methods) == 1 else 'For some requirements, that bound'} is nonparametric."
    if any(judgement.bounded.read_as for judgement in judged):
        return f"{text} That bound is widened to allow for how the {words.lives} were recorded."
    return text


def _moments(evidence: Evidence) -> str:
    """Return the caveat that the moments are extrapolations if the fitted median lies beyond the data, or ""."""
    distribution = evidence.weibull.distribution
    if distribution and evidence.is_beyond(distribution.median):
        return "The fitted median lies beyond the data, so these values are extrapolations."
    return ""
