"""These sentences say what the goodness-of-fit tests found, and how and why the data depart from a Weibull."""

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.tree import Analysis
from reportgen.stats.assessment.result import Assessment, Test
from reportgen.stats.base import SIGNIFICANCE
from reportgen.text import listed
from reportgen.text.names import MODELS, TESTS, a_model, part_name
from reportgen.text.numbers import in_letters, p_equals
from reportgen.text.reasons import REASONS
from reportgen.text.words import Words
from reportgen.wording.models import cause_in_words

_CHECKS = {
    1: "the 63rd percentile",
    2: "the straightness of the Weibull plot",
    3: "the slope between two points",
    4: "the agreement of the regression with rough estimates",
    5: "the spread of the power-transformed values",
    6: "the straightness of the P-P and Q-Q plots",
    7: "the slopes of the P-P and Q-Q plots",
}
"""This says what each of the seven properties checks."""
_BENDS = {-1: "starts steep and then flattens", 1: "starts shallow and then steepens"}
_SMALL_GAP = 0.02
"""The fitted and the plotted unreliability are too close to matter if they differ by less than this."""
_FEW_POINTS = 5
"""A test on fewer plotted points than this is called weak."""
_NARROW = 2 * SIGNIFICANCE
"""A test that passes with a p-value below this is said to pass only narrowly."""
_BY_CHANCE = 2
"""Up to this many failed checks are put down to chance."""


def verdict_in_words(evidence: Evidence, with_the_properties: bool) -> str:
    """Return the paragraph on the goodness-of-fit test of the two-parameter Weibull, which the evidence must have.

    That test (`assessment`) combines the seven properties of Romeu's START sheet, such as a straight probability plot,
    into one p-value. So the Weibull can pass although a property fails, and the pass is then called strained. The
    paragraph gives the verdict, the p-value and the properties that fail, or the `reason` why no test could be made.
    Where another model is in use, the paragraph is brief, because the Weibull's fit no longer matters to the results.
    It is also brief unless `with_the_properties`, which says that the report shows the seven properties.
    """
    assessment = evidence.assessment
    assert assessment is not None
    if evidence.model_name == "modes" or evidence.choice.candidate:
        return _of_a_weibull_not_in_use(evidence, assessment)
    if assessment.reason and (as_assumed := _with_the_assumed_shape(evidence)):
        return f"{as_assumed} The seven Weibull properties cannot be checked, because {REASONS[assessment.reason]}."
    if assessment.reason:
        return f"The fit of the Weibull cannot be tested, because {REASONS[assessment.reason]}."
    p_value = p_equals(assessment.p_value)
    if not with_the_properties:
        outcome = "rejects" if assessment.rejected else "does not reject"
        return f"The goodness-of-fit test {outcome} the two-parameter Weibull ({p_value})."
    if assessment.rejected:
        verdict = f"The goodness-of-fit test rejects the two-parameter Weibull ({p_value})."
        grounds = _failed_properties(assessment)
        if sole_ground_of_rejection(assessment):
            grounds = " The rejection comes from the Anderson-Darling test, as none of the seven properties fails."
        return verdict + grounds + _standard_tests_pass(assessment) + _small_gap(evidence)
    text = f"The goodness-of-fit test gives no evidence against the Weibull ({p_value})."
    if _is_strained(assessment):
        narrowly = "only narrowly " if _passes_narrowly(assessment) else ""
        text = f"The Weibull {narrowly}passes its goodness-of-fit test ({p_value})."
    if evidence.weibull.assumed:
        text += f" That test uses a fitted shape. {_with_the_assumed_shape(evidence)}".rstrip()
    if assessment.worksheet and (points := len(assessment.worksheet.life)) < _FEW_POINTS:
        text += _failed_properties(assessment)
        return f"{text} With only {in_letters(points)} points on the plot, the test has little power."
    if _is_strained(assessment):
        return text + _evidence_against(assessment)
    held = sum(weibull_property.verdict == "holds" for weibull_property in assessment.properties)
    if held == len(assessment.properties):
        return f"{text} All seven Weibull properties hold."
    return f"{text} The {in_letters(held)} Weibull properties that can be checked all hold." if held > 1 else text


def _of_a_weibull_not_in_use(evidence: Evidence, assessment: Assessment) -> str:
    """Return what page one says of the two-parameter Weibull, where another model or the failure modes replace it."""
    p_value = p_equals(assessment.p_value)
    if evidence.model_name == "modes":
        pooled = f" A single Weibull for all modes together does not fit ({p_value})." if assessment.rejected else ""
        return _of_each_mode(evidence) + pooled
    return f"A two-parameter Weibull does not fit ({p_value})." if assessment.rejected else ""


def _standard_tests_pass(assessment: Assessment) -> str:
    """Return the sentence that explains a rejection which no standard test confirms, with a leading space, or ""."""
    if not assessment.tests or _failed_tests(assessment):
        return ""
    names = listed([TESTS[test.name] for test in assessment.tests]).replace("Chi-", "chi-")
    return (
        f" The {names} {'test does' if len(assessment.tests) == 1 else 'tests do'} not reject the Weibull, but the "
        "seven properties can reveal a departure, such as a bend in the lower tail, that standard tests miss."
    )


def _with_the_assumed_shape(evidence: Evidence) -> str:
    """Return the result of the goodness-of-fit test of a Weibull whose shape is assumed, if one could be made."""
    test = evidence.choice.test
    if not evidence.weibull.assumed or test is None or test.p_value is None:
        return ""
    outcome = "rejects the model" if test.rejected else "gives no evidence against the model"
    return f"With the assumed shape, the goodness-of-fit test {outcome} ({p_equals(test.p_value)})."


def own_test_in_words(evidence: Evidence) -> str:
    """Return the sentence on the goodness-of-fit test of another distribution that is in use in place of the Weibull.

    The text is empty if there is no such `candidate`, or if it has a threshold, which `threshold_in_words` reports.
    Only the exponential can pass its own test and still be a `poor_fit`, because it falls with the Weibull.
    """
    choice, test = evidence.choice, evidence.choice.test
    if choice.candidate is None or choice.less_threshold or test is None:
        return ""
    name = MODELS[choice.candidate.name]
    p_value = p_equals(test.p_value)
    if test.reason:
        return f"The fit of the {name} cannot be tested, because {REASONS[test.reason]}."
    if test.rejected:
        return f"The goodness-of-fit test rejects the {name} ({p_value})."
    if choice.poor_fit:
        return f"The {name} is a Weibull of shape 1, so the rejection of the Weibull applies to it too."
    return f"The goodness-of-fit test gives no evidence against the {name} ({p_value})."


def _failed_tests(assessment: Assessment) -> list[str]:
    """Return the names of the single tests, such as Anderson-Darling, that alone would reject the Weibull."""
    return [TESTS[test.name] for test in assessment.tests if test.p_value < SIGNIFICANCE]


def sole_ground_of_rejection(assessment: Assessment) -> Test | None:
    """Return the Anderson-Darling test if it rejects a Weibull none of whose properties fails, and else None."""
    if not assessment.rejected or _failed_properties(assessment):
        return None
    return next(
        (test for test in assessment.tests if test.name == "anderson-darling" and test.p_value < SIGNIFICANCE), None
    )


def _passes_narrowly(assessment: Assessment) -> bool:
    """Return whether an assessment that does not reject the Weibull has a p-value near the significance level."""
    return assessment.p_value is not None and assessment.p_value < _NARROW


def is_approximate(assessment: Assessment) -> bool:
    """Return whether a Weibull that passes its goodness-of-fit test should still be treated as an approximation.

    That is so if it passes narrowly, if the Anderson-Darling test alone would reject it, or if more checks fail than
    chance would explain.
    """
    tests = _failed_tests(assessment)
    failing = sum(part.verdict == "fails" for part in assessment.properties)
    return _passes_narrowly(assessment) or TESTS["anderson-darling"] in tests or len(tests) + failing > _BY_CHANCE


def _is_strained(assessment: Assessment) -> bool:
    """Return whether a goodness-of-fit test that does not reject the Weibull still holds some evidence against it.

    The test combines seven properties of a Weibull sample, such as a straight probability plot, into one p-value. The
    evidence is a p-value under 0.10, one property that fails, or a single test such as Anderson-Darling that alone
    would reject the Weibull.
    """
    return bool(_passes_narrowly(assessment) or _failed_properties(assessment) or _failed_tests(assessment))


def _evidence_against(assessment: Assessment) -> str:
    """Return the sentences on the properties and single tests that fail although the Weibull passes overall.

    The last sentence says whether so many could fail by chance. The text starts with a space, and is empty if nothing
    fails.
    """
    tests = _failed_tests(assessment)
    text = _failed_properties(assessment)
    if tests:
        text += f" On {'its' if len(tests) == 1 else 'their'} own, the {listed(tests)} "
        text += f"{'test' if len(tests) == 1 else 'tests'} would reject the Weibull."
    if text and is_approximate(assessment):
        return text + " Treat the model as an approximation."
    if tests:  # The combined p-value does not include the Kolmogorov-Smirnov and chi-square tests.
        return text + " That is weak evidence, because one of so many checks can fail by chance."
    return text and text + " That can happen by chance among many checks, and the combined p-value allows for it."


def _of_each_mode(evidence: Evidence) -> str:
    """Return the sentence that says whether the Weibull of every failure mode passes its goodness-of-fit test."""
    verdicts = {test.verdict for test in evidence.choice.tests}
    if "rejected" in verdicts:
        return "The Weibull of at least one failure mode does not pass its goodness-of-fit test."
    if "inconclusive" in verdicts:
        return "The goodness of fit cannot be tested for every failure mode."
    return "The Weibull of each failure mode passes its goodness-of-fit test."


def threshold_in_words(evidence: Evidence) -> str:
    """Return the result of testing whether the times to failure, less the threshold, follow a Weibull.

    The text is empty unless the model in use has a threshold, as the three-parameter Weibull does.
    """
    assessment = evidence.choice.less_threshold
    if assessment is None:
        return ""
    if assessment.reason:
        return f"The fit of the three-parameter Weibull cannot be tested, because {REASONS[assessment.reason]}."
    outcome = "rejects" if assessment.rejected else "gives no evidence against"
    text = f"The goodness-of-fit test {outcome} the three-parameter Weibull ({p_equals(assessment.p_value)})."
    return text + (_failed_properties(assessment) if assessment.rejected else "")


def _failed_properties(assessment: Assessment) -> str:
    """Return the sentence that lists which of the seven properties fail, with a leading space, or "" if none does."""
    failing = [part for part in assessment.properties if part.verdict == "fails"]
    if not failing:
        return ""
    if len(failing) == len(assessment.properties):
        return " Not one of the seven Weibull properties holds."
    if len(failing) > _BY_CHANCE:
        return f" Of the seven Weibull properties, {in_letters(len(failing))} do not hold."
    checks = listed([f"{_CHECKS[part.number]} (Property {part.number}, {p_equals(part.p_value)})" for part in failing])
    if len(failing) == 1:
        return f" One separate check does not pass: that of {checks}."
    return f" Two separate checks do not pass: those of {checks}."


def _small_gap(evidence: Evidence) -> str:
    """Return the caveat that a very large sample can reject a Weibull that fits well enough, or "".

    The caveat needs over 1,000 failures, and a widest gap between the fitted and the plotted unreliability that is
    under both `_SMALL_GAP` and a tenth of the plotted value. It starts with a space.
    """
    gap = evidence.gap
    if gap and abs(gap.fitted - gap.observed) < _SMALL_GAP * min(1.0, 5 * gap.observed) and evidence.failures > 1000:
        return " With so many failures, the test can detect a departure that is too small to matter."
    return ""


def _curvature(assessment: Assessment) -> int:
    """Return −1 if the probability plot flattens with age, 1 if it steepens, and 0 if neither is shown.

    The answer comes from the curvature checks of Property 2. A check counts if its p-value is under twice the
    significance level, and points to the side of its expected range on which its value lies. The result is also 0 if
    the checks disagree, or if the plot is S-shaped and its quadratic term does not count.
    """
    checks = {check.name: check for check in assessment.properties[1].checks}
    bends = [checks[name] for name in ("bend", "likelihood_bend") if name in checks]
    significant = [check for check in bends if check.p_value < 2 * SIGNIFICANCE]
    signs = {-1 if check.value < ((check.lower or 0) + (check.upper or 0)) / 2 else 1 for check in significant}
    is_s_shaped = "s_shape" in checks and checks["s_shape"].p_value < min(checks["bend"].p_value, SIGNIFICANCE)
    return signs.pop() if len(signs) == 1 and not (is_s_shaped and checks["bend"] not in significant) else 0


def bend_in_words(assessment: Assessment) -> str:
    """Return the sentence that says which way the Weibull plot bends, or "" if the checks do not show it."""
    curvature = _curvature(assessment)
    return f"The Weibull plot {_BENDS[curvature]}." if curvature else ""


def likely_cause(evidence: Evidence, words: Words, heavy_ties: bool) -> str:
    """Return the sentences that say how the Weibull plot departs from a line, and what may cause that.

    A model that fits clearly better says more than the plot's curvature does, so such models name the cause. Without
    one, the text lists the usual causes of the curvature. It is empty if the model in use fits and needs no physical
    explanation, or is named after its cause. `heavy_ties` says that many failures share a time.
    """
    assert evidence.assessment is not None
    chosen = evidence.choice.candidate
    better = evidence.better
    if chosen and not evidence.choice.poor_fit:
        if chosen.name not in ("weibull-3p", "weibull-mixture"):
            return ""
        better = (chosen,) if chosen in better else better
    if causes := dict.fromkeys(cause_in_words(model, words, model is chosen) for model in better):
        return f"The better fit suggests {', or '.join(causes)}."
    curvature = _curvature(evidence.assessment)
    threshold = "a failure-free period" if words.ageing else f"a minimum {words.life}"
    if curvature == -1:
        shape = _BENDS[-1]
        usual_causes = f"a long upper tail, {threshold} or a defective subpopulation"
    elif curvature == 1:
        shape = _BENDS[1]
        usual_causes = "two competing failure modes, or a few weak units"
    else:
        shape = "has steps or waves"
        usual_causes = "two subpopulations, or a few outliers"
        if heavy_ties:
            usual_causes = "values that were recorded in groups, or two subpopulations"
    return f"The Weibull plot {shape}. The usual cause is {usual_causes}, but these data do not show which."


def misfit_in_words(analysis: Analysis) -> str:
    """Return the clause that names the model in use, which the data reject, and any other that they reject too."""
    choice = analysis.evidence.choice
    if choice.candidate:
        return f"the {MODELS[choice.candidate.name]} does not fit the data"
    if analysis.evidence.model_name == "modes":
        rejected = [f"“{part_name(mode.labels)}”" for mode in analysis.modes if mode.evidence.weibull_is_rejected]
        return f"a Weibull does not fit the failure mode{'s' if rejected[1:] else ''} {listed(rejected)}"
    rivals = [a_model(model.name) for model in choice.rejected_rivals]
    return "a two-parameter Weibull does not fit the data" + (
        f", and nor does {listed(rivals, 'or')}" if rivals else ""
    )
