"""This module writes page one for repairable systems."""

from collections.abc import Iterator

from reportgen.analysis.decisions import LEAST_WITHIN_THE_DATA, Forecast
from reportgen.analysis.key_results import KeyResult
from reportgen.analysis.tree import Analysis
from reportgen.doubts.about_the_model import forecast_extrapolation
from reportgen.stats.base import Estimate
from reportgen.stats.repairs.trend import FEWEST_FOR_A_TREND
from reportgen.studies.repairs.estimates import Difference, Repairs, repairs_of
from reportgen.text import counted, listed, those_that_apply
from reportgen.text.numbers import (
    MISSING,
    in_letters,
    number,
    number_and_interval,
    p_equals,
)
from reportgen.text.words import Words, between, with_unit
from reportgen.wording.actions import provision
from reportgen.wording.decisions import cost_in_words, expected_events
from reportgen.wording.estimates import level_of
from reportgen.wording.findings import as_findings
from reportgen.wording.key_table import Table, bounds_cell, result_label, show_result
from reportgen.wording.members import named, short_name
from reportgen.wording.narrator import Narrator
from reportgen.wording.summary import Summary
from reportgen.wording.warnings import warning_on_a_page


class RepairNarrator(Narrator):
    """The writer of page one for repairable systems, which leads with the trend in the repair rate."""

    def summary(self, whole: bool, is_one_of_several: bool = False) -> Summary:
        """Return page one: the forecast, the trend, the instantaneous MTBF, and the systems that stand out.

        A forecast leads if the job asks for one. `whole` is for a brief, which leaves out the model's details.
        """
        analysis, words = self.analysis, self.words
        repairs = repairs_of(analysis)
        sentences = (
            *_forecast(analysis, repairs, words),
            _trend_in_words(repairs),
            _instantaneous_mtbf(analysis, repairs, words),
            _groups_differ(repairs),
            _frequently_repaired(repairs),
        )
        decision, *further = filter(None, sentences)
        clearest_first = sorted(repairs.differences, key=lambda difference: not difference.is_clear)
        groups = [("Groups", _difference(difference, analysis, words)) for difference in clearest_first[:3]]
        model = [("Trend", _trend_test(repairs)), ("Model", _power_law(analysis, repairs, words)), *groups]
        warnings = [warning_on_a_page(doubt, words) for doubt in analysis.doubts]
        return Summary(
            decision=decision,
            further=" ".join(further),
            verdicts=None,
            figures=_result_table(analysis, repairs, words),
            basis=as_findings([*self.data(), *([("Model", self.in_brief()), *groups] if whole else [])]),
            warnings=list(filter(None, [*warnings, _forecast_beyond_the_data(analysis, repairs, words)])),
            model=[] if whole else as_findings(model),
            advice=as_findings(("", text) for text in self.actions()),
        )

    def key_results(self) -> list[KeyResult]:
        """Return the instantaneous MTBF and the forecast at the longest horizon, where they exist."""
        mtbf = repairs_of(self.analysis).mtbf
        row = _furthest_forecast(self.analysis)
        results = [KeyResult("mtbf", 0, mtbf)] if mtbf else []
        return [*results, KeyResult("forecast", row.horizon, row.failures)] if row else results

    def data(self, by_group: bool = False) -> list[tuple[str, str]]:
        """Return the paragraph that counts the systems and their repairs."""
        return [("Data", _data(repairs_of(self.analysis), self.words))]

    def actions(self) -> list[str]:
        """Return the actions on the trend, on systems that are repaired often, and on the forecast."""
        row = _furthest_forecast(self.analysis)
        budget = [provision(row.failures.upper, row.horizon, self.words)] if row and row.failures.upper else []
        return [*_advice(repairs_of(self.analysis)), *budget]

    def advice_on_the_job(self) -> list[str]:
        """Return the advice to analyse the repairs as a renewal process, if the test shows no trend."""
        to_renew = "No trend was found. If each repair makes a system as good as new, set `repeats: renewal`."
        return [to_renew] if _has_no_trend(repairs_of(self.analysis)) else []

    def in_brief(self) -> str:
        """Return one line on the model and on how well it fits, for a brief or an overview of data sets."""
        law = repairs_of(self.analysis).law
        if law is None:
            return "No model can be fitted to these repairs."
        fits = "does not fit the repairs closely" if law.fits_poorly else "is consistent with the repairs"
        return f"The results are based on a power-law NHPP (Crow-AMSAA), which {fits}."

    def row(self) -> tuple[str, str, str, str]:
        """Return this data set's cells in an overview's table: repairs, goodness of fit, model and Weibull shape.

        The second and the last do not apply to repairable systems, and are dashes.
        """
        repairs = repairs_of(self.analysis)
        return (
            f"{repairs.events:,} in {repairs.systems:,}",
            MISSING,
            "power-law NHPP" if repairs.law else "none",
            MISSING,
        )


def _trend_in_words(repairs: Repairs) -> str:
    """Return the sentence that says whether the systems show reliability growth, deterioration, or no clear trend."""
    if not repairs.events:
        return "No repairs have been recorded, so there is no trend to test."
    if repairs.trend.p_value is None:
        return "There are too few repairs to test for a trend in the repair rate."
    subject = "the system is" if repairs.systems == 1 else "the systems are"
    return {
        "worsening": f"The repair rate increases with age: {subject} deteriorating.",
        "improving": f"The repair rate decreases with age: {subject} showing reliability growth.",
        "none-shown": "The data show no significant trend in the repair rate with age.",
    }[repairs.trend.verdict]


def _furthest_forecast(analysis: Analysis) -> Forecast | None:
    """Return the forecast at the longest horizon, or None if there is no forecast."""
    row = max(analysis.answers.forecast, key=lambda forecast: forecast.horizon, default=None)
    return row if row and row.failures.value is not None else None


def _instantaneous_mtbf(analysis: Analysis, repairs: Repairs, words: Words) -> str:
    """Return the sentence that gives the instantaneous MTBF with its confidence interval.

    With no repair, it gives a lower bound that assumes a constant rate. With no estimate, it says that every system is
    retired if that is so, and is otherwise empty.
    """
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


def _forecast(analysis: Analysis, repairs: Repairs, words: Words) -> list[str]:
    """Return the sentences on the repairs that are expected within the longest horizon, and on their cost."""
    row = _furthest_forecast(analysis)
    if row is None:
        return []
    running = repairs.systems - repairs.retired
    where = f"across all {running:,} systems in service" if running > 1 else ""
    price = analysis.questions.forecast.cost_per_failure if analysis.questions.forecast else None
    forecast = KeyResult("forecast", row.horizon, row.failures)
    return [expected_events(forecast, where, analysis, words), cost_in_words(row.failures, price, words)]


def _forecast_beyond_the_data(analysis: Analysis, repairs: Repairs, words: Words) -> str:
    """Return the warning that much of the forecast lies beyond the oldest system's age, unless a doubt says so."""
    row = _furthest_forecast(analysis)
    if row is None or repairs.law is None or any(doubt.code == "long-forecast" for doubt in analysis.doubts):
        return ""
    within = repairs.law.within_the_data(row.horizon)
    return forecast_extrapolation(words, within) if within < LEAST_WITHIN_THE_DATA else ""


def _has_no_trend(repairs: Repairs) -> bool:
    """Return whether the trend test could be made and showed no trend."""
    return repairs.trend.verdict == "none-shown" and repairs.trend.p_value is not None


def _groups_differ(repairs: Repairs) -> str:
    """Return the sentence that the groups differ in repair rate, or "" if no difference is significant."""
    if any(difference.is_clear for difference in repairs.differences):
        return "The groups differ significantly in repair rate."
    return ""


def _frequently_repaired(repairs: Repairs) -> str:
    """Return the sentence on the systems that are repaired far more often than the rest, or "" if there is none.

    Up to three systems are named. More than three are only counted.
    """
    count = repairs.frequent_systems
    if not count:
        return ""
    names = [short_name(frequent.system) for frequent in repairs.most_frequent[:3]]
    noun, verb = ("System", "is") if count == 1 else ("Systems", "are")
    subject = f"{noun} {listed(names)}" if count <= 3 else f"{count:,} systems"
    return f"{subject} {verb} repaired much more often than the rest."


def _data(repairs: Repairs, words: Words) -> str:
    """Return the paragraph that counts the systems and repairs, with the ages observed and any delayed entry."""
    histories = repairs.function.histories
    youngest, oldest = float(histories.end.min()), float(histories.end.max())
    reach = f"an age of {words.seen(oldest)}"
    if youngest < oldest:
        reach = f"ages between {number(youngest, words.digits, trim=True)} and {words.seen(oldest)}"
    events = counted(repairs.events, "repair") if repairs.events else "no repairs"
    text = f"The records cover {counted(repairs.systems, 'system')} with {events}. Observation ends at {reach}."
    if late := int((histories.entry > 0).sum()):
        which = (
            "The system was" if repairs.systems == 1 else f"{late:,} of the systems {'was' if late == 1 else 'were'}"
        )
        text += f" {which} not observed from new (delayed entry)."
    return text


def _trend_test(repairs: Repairs) -> str:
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


def _power_law(analysis: Analysis, repairs: Repairs, words: Words) -> str:
    """Return the paragraph on the shape of the power-law NHPP (Crow-AMSAA), or "" if that model is not fitted.

    If the shape's confidence interval and the Laplace test disagree about a trend, it says that the test decides.
    """
    if (fit := repairs.power_law) is None:
        return ""
    excludes_one = (fit.shape.lower or 0) > 1 or (fit.shape.upper or 1) < 1
    text = (
        "The MTBF and any forecast are based on a power-law non-homogeneous Poisson process (NHPP, or Crow-AMSAA "
        "model), "
        "with "
        f"a shape β of {words.estimate(fit.shape, f'{level_of(analysis)} CI ', unit=False)}. A shape above 1 means "
        "deterioration, and a shape below 1 means reliability growth."
    )
    if repairs.law and not repairs.law.fits_poorly:
        text += " A Cramér-von Mises check finds no marked departure from that model."
    if excludes_one != (repairs.trend.verdict != "none-shown") and repairs.trend.p_value is not None:
        text += f" This interval {'excludes' if excludes_one else 'includes'} 1, but the trend is judged by the test."
    return text


def _difference(difference: Difference, analysis: Analysis, words: Words) -> str:
    """Return the sentences that compare the mean cumulative functions (MCF) of two groups.

    They give the difference, with its confidence interval, at the greatest age that both groups reached. The p-value is
    that of a test over all ages, so it can be significant although that interval includes zero.
    """
    first, second = short_name(difference.group), short_name(difference.against)
    if difference.p_value is None or difference.repairs.value is None:
        return f"{first} and {second} have no repairs at an age that both reached, so they cannot be compared."
    sign = -1 if difference.repairs.value < 0 else 1
    lower, upper = sorted(sign * (end or 0) for end in (difference.repairs.lower, difference.repairs.upper))
    value, *limits = number_and_interval(Estimate(abs(difference.repairs.value), lower, upper), 2)
    amount = f"{value} {'fewer' if sign < 0 else 'more'} repairs"
    interval = between(limits[0], limits[1], f"{level_of(analysis)} CI ")
    verdict = "the difference is significant" if difference.is_clear else "the difference is not significant"
    age = words.moment(number(difference.time, words.digits, trim=True))
    text = f"By {age}, a system in {first} has on average {amount} than a system in {second}{interval}."
    if difference.is_clear and lower < 0:
        return (
            f"{text} The groups differ significantly at earlier ages ({p_equals(difference.p_value)}, over all ages)."
        )
    return f"{text} Over all ages, {verdict} ({p_equals(difference.p_value)})."


def _result_table(analysis: Analysis, repairs: Repairs, words: Words) -> Table | None:
    """Return the table of the instantaneous MTBF, the cumulative MTBF and the MCF, or None if it has no row.

    The mean cumulative function (MCF) is given at up to six ages. Where some earlier ages were not observed, it has no
    nonparametric estimate, so the power-law NHPP's value is given with a dagger.
    """

    def row(label: str, estimate: Estimate) -> tuple[str, str, str]:
        value, lower, upper = number_and_interval(estimate, 3)
        return label, value, f"{lower} to {upper}" if MISSING not in (lower, upper) else MISSING

    unit = f" ({words.unit})" if words.unit else ""
    rows = [row(f"Instantaneous MTBF{unit}", repairs.mtbf)] if repairs.mtbf else []
    if repairs.average_mtbf:
        rows.append(row(f"Cumulative MTBF{unit}", Estimate(repairs.average_mtbf)))
    forecast = _furthest_forecast(analysis)
    if forecast:
        result = KeyResult("forecast", forecast.horizon, forecast.failures)
        rows.insert(0, (result_label(result, words), show_result(result)[0], bounds_cell(result)))
    points = repairs.mean[:6]
    for point in points:
        label = f"MCF at {words.at(point.time)}"
        if point.repairs.value is None and point.power_law is not None:
            rows.append(row(f"{label}†", Estimate(point.power_law)))
        else:
            rows.append(row(label, point.repairs))
    notes = {
        "The interval for repairs is a prediction interval.": forecast,
        f"The instantaneous MTBF excludes {counted(repairs.retired, 'retired system')}.": repairs.mtbf
        and repairs.retired,
        "The mean cumulative function (MCF) is the mean number of repairs per system since new.": repairs.mean,
        "†\u00a0This value comes from the power-law NHPP, because not every earlier age was observed.": any(
            point.repairs.value is None and point.power_law is not None for point in points
        ),
    }
    level = level_of(analysis)
    title = f"Main results, with {level} confidence intervals (CI)."
    return Table(title, ["", "Estimate", f"{level} CI"], rows, those_that_apply(notes)) if rows else None


def _advice(repairs: Repairs) -> Iterator[str]:
    """Yield the action on the trend, and on the systems that are repaired much more often than the rest."""
    if names := [short_name(frequent.system) for frequent in repairs.most_frequent]:
        yield f"Examine the duty and maintenance of {named(names)}, and look for a recurring fault."
    if repairs.trend.verdict == "worsening":
        yield "Find out what is wearing out, and compare the cost of an overhaul with the rising cost of repairs."
    elif repairs.trend.verdict == "improving":
        yield "Find out what caused the early repairs, so that the same faults can be prevented in new systems."
    elif _has_no_trend(repairs):
        yield "The data give no reason for an age-based overhaul. Continue to monitor the repair rate."
    else:
        yield "Continue to record repairs, and repeat the analysis when there are enough to test for a trend."
