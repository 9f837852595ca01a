"""The decision on repaired systems."""

from reportgen.analysis.repairs import Repairs


def trend_in_words(repairs: Repairs) -> str:
    subject = "The system is" if repairs.systems == 1 else "The systems are"
    if not repairs.events:
        return "There has been no repair, so no trend can be shown."
    if repairs.trend.p_value is None:
        return "No trend is shown: the repairs are too few to test for one."
    return {
        "worsening": f"{subject} getting worse: repairs come more often with age.",
        "improving": f"{subject} getting better: repairs come less often with age.",
        "none-shown": "No trend is shown: repairs come neither clearly more nor clearly less often with age.",
    }[repairs.trend.verdict]


def has_no_trend(repairs: Repairs | None) -> bool:
    """By a test that could be made."""
    return repairs is not None and repairs.trend.verdict == "none-shown" and repairs.trend.p_value is not None
