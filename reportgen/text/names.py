"""These are the names that a report gives to each method, model, test, property and verdict."""

from collections.abc import Sequence

METHODS = {
    "mle": "maximum likelihood",
    "rry": "rank regression on Y",
    "rrx": "rank regression on X",
    "weibayes": "Weibayes",
    "given": "given",
}
BOUNDS = {
    "conditional": "exact conditional bounds",
    "likelihood": "likelihood-ratio bounds",
    "fisher": "Fisher-matrix bounds",
    "chi-square": "chi-square bounds",
    "calibrated": "likelihood-ratio bounds, calibrated by a parametric bootstrap",
    "widened": "likelihood-ratio bounds, widened to be conservative",
    "integrated": "integrated-likelihood bounds, which are conservative",
    "combined": "bounds that combine the Weibull confidence bounds of all the failure modes",
    "weibayes": "Weibayes bounds",
    "distribution-free": "nonparametric bounds",
    "crow": "exact bounds, by Crow’s method",
    "integrated-power-law": "integrated-likelihood bounds",
    "none": "no bounds",
}
TESTS = {
    "anderson-darling": "Anderson-Darling",
    "kolmogorov-smirnov": "Kolmogorov-Smirnov",
    "chi-square": "Chi-square",
    "cramer-von-mises": "Cramér-von Mises",
}
PROPERTIES = {
    1: "63rd percentile is near α",
    2: "Weibull plot is straight",
    3: "Two-point slope is near β",
    4: "Regression matches rough estimates",
    5: "Power transform is exponential",
    6: "Probability and score plots are straight",
    7: "Both plots have slope 1",
}
RANKS = {
    "median": "median ranks",
    "mean": "mean ranks",
    "hazen": "Hazen ranks",
    "kaplan-meier": "Kaplan-Meier positions",
}
VERDICTS = {"met": "met", "not-met": "not met", "not-shown": "not demonstrated"}
WHOLE_PRODUCT = "Whole product"
REGIMES = {"wear-out": "wear-out", "early-failures": "early failures", "random": "random failures"}


def part_name(labels: Sequence[str]) -> str:
    """Return the name of a group or a failure mode. Several rare modes that are taken together are named by count."""
    return labels[0] if len(labels) == 1 else f"{len(labels)} rarer modes"


MODELS = {
    "weibull": "Weibull",
    "exponential": "exponential",
    "lognormal": "lognormal",
    "loglogistic": "loglogistic",
    "weibull-3p": "three-parameter Weibull",
    "weibull-mixture": "Weibull mixture",
    "limited-failure": "defective-subpopulation model",
    "normal": "normal distribution",
    "modes": "competing-risks model",
    "weibull-in-age": "Weibull in age",
    "weibull-in-usage": "Weibull in usage",
    "piecewise-in-age": "piecewise Weibull in age",
    "piecewise-in-usage": "piecewise Weibull in usage",
    "power-law": "power-law NHPP",
}


SHORT_NAMES = MODELS | {
    "weibull-3p": "3-parameter Weibull",
    "limited-failure": "defective subpopulation",
    "normal": "normal",
    "modes": "competing risks",
    "piecewise-in-age": "piecewise in age",
    "piecewise-in-usage": "piecewise in usage",
    "power-law": "Crow-AMSAA",
}
"""These names of the models are short enough for a table's cell."""


def a_model(name: str) -> str:
    """Return a model's name with its indefinite article, such as "a Weibull mixture" or "a lognormal distribution"."""
    noun = " distribution" if name in ("exponential", "lognormal", "loglogistic") else ""
    return f"{'an' if name == 'exponential' else 'a'} {MODELS[name]}{noun}"


def lowered(name: str) -> str:
    """Return a name or a sentence with its first letter in lower case, for use inside another sentence.

    A name such as B10 or MTBF keeps its capital.
    """
    return name if name[1].isdigit() or name[1].isupper() else name[0].lower() + name[1:]
