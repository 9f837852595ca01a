"""These clauses say why there is no fit, or no goodness-of-fit test. Each can follow "because"."""

from dataclasses import replace

from reportgen.stats.assessment.result import FEWEST_FAILURES, Assessment
from reportgen.stats.codes import Reason
from reportgen.stats.models.catalogue.weibull_mixture import FEWEST_TIMES

REASONS: dict[str, str] = {
    Reason.NO_FAILURES: "no unit failed in service",
    Reason.NO_TIME_RUN: "no unit is known to have run for any time",
    Reason.ONLY_FOUND_AT_INSPECTION: (
        "every failure is left-censored, and no unit is known to have outlasted the first inspection that found a "
        "failure, so the data do not show how failures spread over time"
    ),
    Reason.ONE_FAILURE_TIME: (
        "all failures could have occurred at a single value that no unit is known to have exceeded, so the "
        "likelihood has no maximum"
    ),
    Reason.SHARE_DOES_NOT_RISE: ("the percent failed does not rise with age, so the likelihood has no maximum"),
    Reason.NO_MAXIMUM: "the likelihood has no maximum at finite parameters",
    Reason.SCALE_TOO_FAR: "the estimate of the characteristic life is too far from the data to be computed",
    Reason.RANKS_NEED_EXACT_LIVES: "rank regression needs exact times to failure, with no left truncation",
    Reason.RANKS_NEED_TWO_TIMES: "rank regression needs failures at two or more different times",
    Reason.PARAMETER_TOO_FAR: "an estimate of its parameters is too far from the data to be computed",
    Reason.NO_BETTER_THAN_WEIBULL: "it fits no better than the two-parameter Weibull, which is a special case of it",
    Reason.NEEDS_THREE_TIMES: "it needs failures at three or more different times",
    Reason.EVERY_UNIT_FAILED: "there are no suspensions",
    Reason.FAILURES_NOT_RUNNING_OUT: (
        "the percent failed does not level off, so the data show no defective subpopulation"
    ),
    Reason.TOO_FEW_TIMES_TO_MIX: f"it needs about {FEWEST_TIMES} different failure times in each subpopulation",
    Reason.ONE_POPULATION: ("no stable fit with two separate Weibull distributions was found"),
    Reason.THRESHOLD_IS_ZERO: "the estimated threshold is zero, which gives the two-parameter Weibull",
    Reason.THRESHOLD_AT_FIRST_FAILURE: (
        "its likelihood rises without limit as the threshold approaches the first failure"
    ),
    Reason.NO_JOINT_MAXIMUM: "the joint likelihood of the failure modes has no maximum",
    Reason.NOT_SEARCHED: "for a failure mode within a group or a fleet, it is tried only where the Weibull is rejected",
    Reason.NOT_WITH_A_RELATION: (
        "only the Weibull, the lognormal and a specified exponential are fitted with a life-stress model"
    ),
    Reason.NO_FIT_TO_TEST: "no Weibull with a free shape can be fitted",
    Reason.NOT_NEEDED: "a fleet’s failure modes are tested only where they differ in shape",
    Reason.IMPUTED_AGES: "the failures of the other modes are interval-censored",
    Reason.TOO_FEW_FAILURES: f"a goodness-of-fit test needs at least {FEWEST_FAILURES} failures",
    Reason.TOO_FEW_TIMES: "a goodness-of-fit test needs failures at three or more different times",
    Reason.TOO_FEW_AGES: ("a goodness-of-fit test needs failures among three or more different ages or inspections"),
    Reason.TOO_FEW_SIMULATED_TIMES: "the bootstrap samples seldom have enough different failure times",
    Reason.NO_AGES_TO_SPARE: "the model has as many parameters as the data have inspections",
    Reason.TOO_FEW_POINTS: "the check needs three or more points on the plot",
    Reason.PERCENTILE_NOT_REACHED: "the failures do not span the 63rd percentile",
    Reason.NOT_COMPUTABLE: "the statistic cannot be computed",
}


def assessment_in_words(assessment: Assessment) -> Assessment:
    """Return a copy of a goodness-of-fit test's result, with words for each code that says why a check was not made."""
    properties = [replace(part, reason=part.reason and REASONS[part.reason]) for part in assessment.properties]
    return replace(assessment, reason=assessment.reason and REASONS[assessment.reason], properties=properties)
