"""These sentences give the trend in the repair rate, the power-law NHPP and the instantaneous MTBF."""

from reportgen.analysis.tree import Analysis
from reportgen.stats.repairs.trend import FEWEST_FOR_A_TREND
from reportgen.studies.repairs.estimates import Repairs, repairs_of
from reportgen.studies.repairs.system_text import (
    own_power_laws,
)
from reportgen.text.numbers import (
    in_letters,
    number_and_interval,
    p_equals,
)
from reportgen.text.words import Words, between, with_unit
from reportgen.wording.estimates import level_of


def trend_in_words(repairs: Repairs) -> str:
    """Return the sentence that says whether the systems show reliability growth, deterioration, or no clear trend."""
    if not repairs.events:
        return "No repairs have been recorded, so there is no trend to test."
    if repairs.trend.p_value is None:
        return "There are too few repairs to test for a trend in the repair rate."
    if repairs.trend.verdict == "none-shown" and (change := _change_by_the_power_law(repairs)):
        demand = "higher" if change == "falls" else "lower"
        return (
            f"The evidence on a trend conflicts. The trend test shows none, but the rate of the fitted model {change} "
            f"with age. The results follow that model, and a constant rate would put the demand for repairs {demand}."
        )
    if repairs.fits_poorly and repairs.trend.verdict != "none-shown" and not repairs.each.worsening:
        change = "falls" if repairs.trend.verdict == "improving" else "rises"
        return f"On the whole the repair rate {change} with age, but not steadily."
    subject = "the system is" if repairs.systems == 1 else "the systems are"
    if repairs.systems > 1 and repairs.each.worsening and repairs.trend.verdict != "worsening":
        change = "decreases" if repairs.trend.verdict == "improving" else "shows no significant trend"
        return f"Over the fleet as a whole, the repair rate {change} with age."
    return {
        "worsening": f"The repair rate increases with age: {subject} deteriorating.",
        "improving": f"The repair rate decreases with age: {subject} showing reliability growth.",
        "none-shown": "The data show no significant trend in the repair rate with age.",
    }[repairs.trend.verdict]


def _change_by_the_power_law(repairs: Repairs) -> str:
    """Return "rises" or "falls" if the interval of the fleet's shape excludes 1, and no single system explains that."""
    if repairs.power_law is None or repairs.each.worsening:
        return ""
    shape = repairs.power_law.shape
    return "rises" if (shape.lower or 0) > 1 else "falls" if (shape.upper or 1) < 1 else ""


def instantaneous_mtbf(analysis: Analysis, words: Words) -> str:
    """Return the sentence that gives the instantaneous MTBF with its confidence interval.

    With no repair, it gives a lower bound that assumes a constant rate. With no estimate, it says that every system is
    retired if that is so, and is otherwise empty.
    """
    repairs = repairs_of(analysis)
    if repairs.least_mtbf:
        least = words.amount(repairs.least_mtbf, 3)
        return f"If the rate is constant, the MTBF is at least {least}, with {level_of(analysis)} confidence."
    if repairs.mtbf is None:
        none_runs = repairs.retired == repairs.systems
        return "No system is still in service, so there is no instantaneous MTBF and no forecast." if none_runs else ""
    value, lower, upper = number_and_interval(repairs.mtbf, 3)
    interval = between(lower, upper, f"{level_of(analysis)} confidence interval ")
    per_system = " per system" if repairs.systems > 1 else ""
    return (
        f"The instantaneous mean time between failures (MTBF) is {with_unit(value, words.unit)}{per_system}{interval}."
    )


def has_no_trend(repairs: Repairs) -> bool:
    """Return whether the trend test could be made, and showed no trend in the fleet or in any of its systems."""
    trends = [repairs.trend, *(system.trend for system in repairs.each.tested if system.trend)]
    is_tested = repairs.trend.p_value is not None and not _change_by_the_power_law(repairs)
    return is_tested and all(trend.verdict == "none-shown" for trend in trends)


def trend_test_in_words(repairs: Repairs) -> str:
    """Return the result of the Laplace trend test with its p-value, or what the test needs if it cannot be made."""
    trend = repairs.trend
    if trend.p_value is None:
        return (
            f"The Laplace trend test needs repairs at {in_letters(FEWEST_FOR_A_TREND)} or more ages, apart from any "
            "repair that ends an observation period."
        )
    test = f"{'robust ' if trend.robust else ''}Laplace trend test, {p_equals(trend.p_value)}"
    return {
        "worsening": f"The repair rate increases significantly with age ({test}).",
        "improving": f"The repair rate decreases significantly with age ({test}).",
        "none-shown": f"The repairs are consistent with a constant rate ({test}), although that does not prove it.",
    }[trend.verdict]


def power_law_in_words(analysis: Analysis, repairs: Repairs, words: Words) -> str:
    """Return the paragraph on the shape of the power-law NHPP (Crow-AMSAA), or "" if that model is not fitted.

    If the shape's confidence interval and the Laplace test disagree about a trend, it says that the test decides.
    """
    if (fit := repairs.power_law) is None:
        return ""
    excludes_one = (fit.shape.lower or 0) > 1 or (fit.shape.upper or 1) < 1
    text = (
        "The MTBF and any forecast are based on a power-law non-homogeneous Poisson process (NHPP, or Crow-AMSAA "
        f"model), with a shape β of {words.estimate(fit.shape, f'{level_of(analysis)} CI ', unit=False)}. A shape "
        "above 1 means deterioration, and a shape below 1 means reliability growth."
    )
    if repairs.split:
        text += f" {own_power_laws(repairs)}"
    elif not repairs.fits_poorly:
        text += " A Cramér-von Mises check finds no marked departure from that model."
    if excludes_one != (repairs.trend.verdict != "none-shown") and repairs.trend.p_value is not None:
        text += f" This interval {'excludes' if excludes_one else 'includes'} 1, but the trend is judged by the test."
    return text
