"""What the report calls each method, test, property and verdict."""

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
    "calibrated": "likelihood-ratio bounds, calibrated by simulation",
    "weibayes": "Weibayes bounds",
    "distribution-free": "distribution-free bounds",
    "none": "no bounds",
}
TESTS = {
    "broken-line": "Broken line",
    "anderson-darling": "Anderson-Darling",
    "kolmogorov-smirnov": "Kolmogorov-Smirnov",
    "chi-square": "Chi-square",
}
PROPERTIES = {
    1: "63rd percentile near α",
    2: "Weibull plot has no bend",
    3: "Two-point slope near β",
    4: "Regression near rough values",
    5: "Power transform exponential",
    6: "Probability, score plots straight",
    7: "Both plots have slope 1",
}
VERDICTS = {"met": "met", "not-met": "not met", "not-shown": "not shown"}
REGIMES = {"wear-out": "wear-out", "early-failures": "early failures", "random": "random failures"}


def part_name(labels: Sequence[str]) -> str:
    """Of a group or a failure mode."""
    return labels[0] if len(labels) == 1 else f"{len(labels)} rarer modes"
