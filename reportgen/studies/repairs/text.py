"""This module writes page one for repairable systems."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.decisions import LEAST_WITHIN_THE_DATA
from reportgen.analysis.key_results import KeyResult
from reportgen.analysis.tree import Analysis
from reportgen.doubts.about_the_model import forecast_extrapolation
from reportgen.stats.base import Estimate
from reportgen.studies.repairs.estimates import Repairs, repairs_of
from reportgen.studies.repairs.group_text import difference_in_words, groups_differ
from reportgen.studies.repairs.key_table import furthest_forecast, result_table
from reportgen.studies.repairs.system_text import (
    advice_on_systems,
    deteriorating_systems,
    frequently_repaired,
    most_repairs,
    own_power_laws,
    parts_in_words,
)
from reportgen.studies.repairs.trend_text import (
    has_no_trend,
    instantaneous_mtbf,
    power_law_in_words,
    trend_in_words,
    trend_test_in_words,
)
from reportgen.text import counted, listed, some_of
from reportgen.text.numbers import (
    MISSING,
    number,
)
from reportgen.text.words import Words, with_unit
from reportgen.wording.actions import on_the_stock, provision
from reportgen.wording.decisions import cost_in_words, expected_events, on_spares
from reportgen.wording.findings import as_findings
from reportgen.wording.members import named, short_name
from reportgen.wording.narrator import Narrator
from reportgen.wording.summary import Summary
from reportgen.wording.verdict_table import verdict_table
from reportgen.wording.verdicts import on_requirements
from reportgen.wording.warnings import warning_on_a_page


@dataclass(frozen=True)
class RepairNarrator(Narrator):
    """The writer of page one for repairable systems, of whose file the job uses the rows in this `selection`."""

    selection: str = ""

    def summary(self, whole: bool, is_one_of_several: bool = False) -> Summary:
        """Return page one: the answers to the job's questions, and then the trend, the MTBF and the worst systems.

        `whole` is for a brief, which leaves out the model's details.
        """
        analysis, words = self.analysis, self.words
        repairs = repairs_of(analysis)
        answers, findings = self.answers(), list(self.findings())
        leads_with_the_doubt = self._trend_is_in_doubt and not self.judgements
        decision, *further = filter(None, findings + answers if leads_with_the_doubt else answers + findings)
        clearest_first = sorted(repairs.differences, key=lambda difference: not difference.is_clear)
        differences = (difference_in_words(difference, analysis, words) for difference in clearest_first[:3])
        groups = [("Groups", " ".join(differences))]
        basis = [*self.data(), ("Most repairs", most_repairs(repairs)), *self.reasons(whole)]
        doubts = [doubt for doubt in analysis.doubts if not doubt.inherited]
        warnings = [warning_on_a_page(doubt, words) for doubt in doubts]
        has_a_trend = repairs.trend.verdict != "none-shown"
        in_short = [("Trend", trend_test_in_words(repairs) if has_a_trend else ""), ("Model", self.in_brief()), *groups]
        return Summary(
            decision=decision,
            further=" ".join(further),
            verdicts=verdict_table([self], "") if self.judgements else None,
            figures=result_table(analysis, words, self.own_estimates()),
            basis=as_findings([*basis, *(in_short if whole else [])]),
            warnings=list(filter(None, [*warnings, _forecast_beyond_the_data(analysis, repairs, words)])),
            model=[] if whole else as_findings([*self.checks(), *groups]),
            advice=as_findings(self.recommendations(is_one_of_several)),
        )

    def answers(self) -> list[str]:
        """Return the sentences on the requirements, the spares and the forecast, as far as the job asks for them."""
        analysis, words = self.analysis, self.words
        repairs = repairs_of(analysis)
        verdicts = on_requirements(analysis, words)
        if groups := [short_name(judgement.group) for judgement in self.judgements if judgement.group]:
            verdicts.append(f"That is for {named(groups)}, because the group that does worst decides.")
        elif verdicts and repairs.running > 1:
            verdicts.append(f"That is an average over the {repairs.running:,} systems in service.")
        return [*verdicts, *on_spares(analysis, words), *self._spares_in_detail(), *_forecast(analysis, repairs, words)]

    def _spares_in_detail(self) -> Iterator[str]:
        """Yield the sentences on the parts that a repair uses, and on the stock for each group."""
        if self.analysis.answers.spares:
            yield parts_in_words(repairs_of(self.analysis))
            stocks = [(short_name(group.labels[0]), group.answers.spares) for group in self.analysis.groups]
            if known := [f"{spares.stock:,} for {name}" for name, spares in stocks if spares]:
                yield f"If each group needs a different part, hold {some_of(known, 6)} instead."

    def findings(self) -> Iterator[str]:
        """Yield the sentences on the trend, the MTBF and the downtime, and on the systems that stand out."""
        repairs = repairs_of(self.analysis)
        if self._trend_is_in_doubt:
            answers = self.analysis.answers
            doubted = ["trend", "MTBF", *["forecast"] * bool(answers.forecast), *["stock"] * bool(answers.spares)]
            yield f"The {listed(doubted)} cannot be relied on until the warning about the records is resolved."
            return
        yield trend_in_words(repairs)
        yield deteriorating_systems(repairs)
        yield frequently_repaired(repairs)
        if self.judgements or self.analysis.questions.spares:  # The table has the MTBF and the MTTR.
            yield groups_differ(repairs)
            return
        yield instantaneous_mtbf(self.analysis, self.words)
        if repairs.downtime:
            yield f"The mean time to repair (MTTR) is {with_unit(number(repairs.downtime.mttr.value, 3), 'hours')}."
        yield groups_differ(repairs)

    @property
    def _trend_is_in_doubt(self) -> bool:
        codes = {doubt.code for doubt in self.analysis.doubts}
        return bool(codes & {"records-begin", "counts-by-period", "claims-stopped"})

    def own_estimates(self) -> list[tuple[str, Estimate]]:
        """Return the further rows for the table of results, each as a label and an estimate."""
        downtime = repairs_of(self.analysis).downtime
        return [("MTTR (hours)", downtime.mttr)] if downtime else []

    def checks(self) -> list[tuple[str, str]]:
        """Return the paragraphs on the trend test and on the power law."""
        repairs = repairs_of(self.analysis)
        return [
            ("Trend", trend_test_in_words(repairs)),
            ("Model", power_law_in_words(self.analysis, repairs, self.words)),
        ]

    def advice(self) -> Iterator[str]:
        """Yield the actions on the systems that stand out, and on the trend."""
        repairs = repairs_of(self.analysis)
        if self._trend_is_in_doubt:
            yield "Resolve the warning about the records, and then repeat the analysis."
            return
        yield from advice_on_systems(repairs)
        if repairs.trend.verdict == "worsening":
            yield "Find out what is wearing out, and compare the cost of an overhaul with the rising cost of repairs."
        elif repairs.trend.verdict == "improving":
            yield "Find out what caused the early repairs, so that the same faults can be prevented in new systems."
        elif repairs.trend.p_value is None:
            yield "Continue to record repairs, and repeat the analysis when there are enough to test for a trend."
        elif has_no_trend(repairs):
            yield "The data give no reason for an age-based overhaul. Continue to monitor the repair rate."

    def key_results(self) -> list[KeyResult]:
        """Return the instantaneous MTBF and the forecast at the longest horizon, where they exist."""
        mtbf = repairs_of(self.analysis).mtbf
        row = furthest_forecast(self.analysis)
        results = [KeyResult("mtbf", 0, mtbf)] if mtbf else []
        return [*results, KeyResult("forecast", row.horizon, row.failures)] if row else results

    def data(self, by_group: bool = False) -> list[tuple[str, str]]:
        """Return the paragraph that counts the systems and their repairs."""
        return [("Data", f"{self.selection} {_data(repairs_of(self.analysis), self.words)}".strip())]

    def actions(self) -> list[str]:
        """Return the actions on the trend, on the systems that stand out, on the spares and on the forecast."""
        row = furthest_forecast(self.analysis)
        budget = [provision(row.failures.upper, row.horizon, self.words)] if row and row.failures.upper else []
        provisions = " ".join([on_the_stock(self.analysis), *budget]).strip()
        return list(filter(None, [*self.advice(), "" if self._trend_is_in_doubt else provisions]))

    def routine_action(self) -> str:
        """Return the advice for systems whose trends call for no action."""
        return "Continue to monitor the repair rate."

    def advice_on_the_job(self) -> list[str]:
        """Return the advice to analyse the repairs as a renewal process, if the test shows no trend."""
        to_renew = "No trend was found. If each repair makes a system as good as new, set `repeats: renewal`."
        is_suitable = has_no_trend(repairs_of(self.analysis)) and not (
            self.judgements or self.analysis.questions.spares
        )
        return [to_renew] if is_suitable and not self._trend_is_in_doubt else []

    def in_brief(self) -> str:
        """Return one line on the model and on how well it fits, for a brief or an overview of data sets."""
        repairs, events = repairs_of(self.analysis), f"{self.words.event}s"
        if repairs.law is None:
            return f"No model can be fitted to these {events}."
        fits = f"does not fit the {events} closely" if repairs.fits_poorly else f"is consistent with the {events}"
        text = f"The results are based on a power-law NHPP (Crow-AMSAA), which {fits}."
        return f"{text} {own_power_laws(repairs)}".strip()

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


def _forecast(analysis: Analysis, repairs: Repairs, words: Words) -> list[str]:
    """Return the sentences on the repairs that are expected within the longest horizon, and on their cost."""
    row = furthest_forecast(analysis)
    if row is None:
        return []
    running = repairs.running
    where = f"across all {running:,} systems in service" if running > 1 else ""
    price = analysis.questions.forecast.cost_per_failure if analysis.questions.forecast else None
    forecast = KeyResult("forecast", row.horizon, row.failures)
    return [expected_events(forecast, where, analysis, words), cost_in_words(row.failures, price, words)]


def _forecast_beyond_the_data(analysis: Analysis, repairs: Repairs, words: Words) -> str:
    """Return the warning that much of the forecast lies beyond the oldest system's age, unless a doubt says so."""
    row = furthest_forecast(analysis)
    if row is None or repairs.law is None or any(doubt.code == "long-forecast" for doubt in analysis.doubts):
        return ""
    within = repairs.law.within_the_data(row.horizon)
    return forecast_extrapolation(words, within) if within < LEAST_WITHIN_THE_DATA else ""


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
        which = f"{late:,} of the systems {'was' if late == 1 else 'were'}"
        if late == repairs.systems:
            which = "The system was" if late == 1 else "The systems were"
        text += f" {which} not observed from new (delayed entry)."
    if repairs.retired and repairs.systems > 1:
        some = f"Of the systems, {repairs.retired:,} {'is' if repairs.retired == 1 else 'are'} retired."
        text += f" {some}" if repairs.running else " Every system is retired."
    if (same_time := histories.events - histories.age.size) and histories.overdispersion > 1:
        text += f" Of the repairs, {same_time:,} coincide with another on the same system, and each is counted."
    return text
