"""This module writes page one for counts of failures."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.analysis.acceleration import Acceleration
from reportgen.analysis.key_results import KeyResult
from reportgen.studies.counts.data import Counts, specifics_of
from reportgen.studies.counts.tables import forms_of, results_table
from reportgen.text import capitalised, counted
from reportgen.text.numbers import (
    MISSING,
    as_given,
    percent,
    probability,
    probability_and_interval,
    written_out,
)
from reportgen.text.words import between, with_unit
from reportgen.wording.acceleration import (
    assumption,
    equivalent_test,
    relations,
    tested_range,
    to_confirm,
)
from reportgen.wording.constant_rate import RateForm, exposure_in_words, rate_forms
from reportgen.wording.estimates import level_of
from reportgen.wording.members import named, short_name
from reportgen.wording.narrator import Narrator
from reportgen.wording.summary import Summary
from reportgen.wording.verdicts import on_requirements


class CountNarrator(Narrator):
    """The writer of page one for trials, for a pass-or-fail test, or for exposure and counts."""

    @property
    def _counts(self) -> Counts:
        return specifics_of(self.analysis).counts

    @property
    def acceleration(self) -> Acceleration | None:
        """Return the assumed life-stress model with the levels of the test, if it was accelerated."""
        return self._counts.acceleration

    def summary(self, whole: bool, is_one_of_several: bool = False) -> Summary:
        """Return page one, with the table of the failure rate in place of the usual results."""
        return replace(super().summary(whole, is_one_of_several), figures=results_table(self.analysis, self.words))

    def key_results(self) -> list[KeyResult]:
        """Return no results, because those of counts have a table of their own."""
        return []

    def answers(self) -> Iterator[str]:
        """Yield the verdicts, or else the main estimate, and then the ranking of any groups in service."""
        if verdicts := on_requirements(self.analysis, self.words):
            yield from verdicts
        else:
            yield f"{capitalised(self.main_result())}."
            yield self._on_the_longest_mission()
        yield self._on_the_ranking()

    def main_result(self) -> str:
        """Return a clause with the failure rate, the B10 life under an assumed shape, or the probability of a pass."""
        confidence, rate = self.analysis.questions.confidence, self.analysis.answers.constant_rate
        level = percent(confidence, 4)
        if rate:
            if (shape := self.analysis.questions.assumed_shape or 1) != 1:
                b10 = self._counts.line(shape).b_lives([10], confidence)[0]
                life = RateForm(f"B10 {self.words.life}", self.words.unit, b10)
                return f"assuming a Weibull shape of {as_given(shape)}, {life.in_words(confidence)}"
            first, *_, mtbf = rate_forms(rate, self.words)
            clause = first.in_words(confidence)
            if rate.failures:
                return f"{clause}, which is an MTBF of {with_unit(mtbf.cells()[0], mtbf.unit)}"
            return f"with {exposure_in_words(rate, self.words).removesuffix(' at use conditions')}, {clause}"
        passing = specifics_of(self.analysis).passing
        if passing is None:
            return "there is no exposure from which to estimate a failure rate"
        if passing.value is None:
            return (
                f"the probability that a unit passes is at least {probability(passing.lower)} with {level} confidence"
            )
        value, lower, upper = probability_and_interval(passing)
        return f"the probability that a unit passes is {value}{between(lower, upper, f'{level} CI ')}"

    def _on_the_longest_mission(self) -> str:
        answers, questions = self.analysis.answers, self.analysis.questions
        if (row := max((*answers.missions, *answers.warranties), key=lambda row: row.time, default=None)) is None:
            return ""
        value, lower, upper = probability_and_interval(row.reliability)
        level = level_of(self.analysis)
        result = value + between(lower, upper, f"{level} CI ")
        if row.reliability.value is None:
            result = f"at least {lower} with {level} confidence"
        shape = questions.assumed_shape
        model = "a constant rate" if shape in (None, 1) else f"a Weibull shape of {as_given(shape)}"
        return f"Assuming {model}, the reliability at {self.words.at(row.time)} is {result}."

    def _on_the_ranking(self) -> str:
        """Return the sentence on the group with the highest failure rate, and on whether that could be chance."""
        counts, groups = self._counts, self.analysis.groups
        if not (counts.is_exposure and groups and self.analysis.evidence.failures):
            return ""
        outliers = [counts.lots.labels.names[label] for label in counts.outliers]
        worst = next((group for group in groups if group.labels[0] in outliers), groups[0])
        rate = forms_of(worst, self.analysis, self.words)[0]
        name, value = short_name(worst.labels[0]), with_unit(rate.cells()[0], rate.unit)
        if not outliers:
            return f"The highest rate is {value} for {name}, but no group is significantly worse than the others."
        others = [short_name(label) for label in outliers if label != worst.labels[0]]
        also = f" So {'is that' if len(others) == 1 else 'are those'} of {named(others)}." if others else ""
        if worst is groups[0]:
            return f"The highest rate is {value} for {name}, which is significantly above that of the others.{also}"
        return (
            f"The rate of {value} for {name} is significantly above that of the others.{also} The rate of "
            f"{short_name(groups[0].labels[0])} is higher still, but rests on too few failures to rule out chance."
        )

    def alerts(self) -> list[str]:
        """Return the sentences on what the conversion to use conditions assumes."""
        return [assumption(self.acceleration)] if self.acceleration else []

    def extent(self) -> str:
        """Return the duration and the conditions of a test, or the total time in service."""
        counts = self._counts
        time = counts.lots.time
        if time is None:
            return "pass or fail"
        if counts.is_exposure:
            length = with_unit(written_out(float(time.sum()), 7), self.words.exposure)
        else:
            length = ("" if time.min() == time.max() else "up to ") + self.words.given(float(time.max()))
        acceleration = counts.acceleration
        has_levels = acceleration and acceleration.stresses
        return (
            f"{length} at {tested_range(acceleration, acceleration.levels)}" if acceleration and has_levels else length
        )

    def data(self, by_group: bool = False) -> list[tuple[str, str]]:
        """Return the paragraph that counts the units, the lots and the failures."""
        counts, lots = self._counts, self._counts.lots
        parts = len(counts.ranking)
        if counts.is_exposure:
            groups = f", from {parts:,} groups" if parts > 1 else ""
            return [("Data", f"The data have {counted(lots.total_failures, 'failure')} in {self.extent()}{groups}.")]
        units = counted(lots.units or 0, "unit") + (f" from {parts:,} lots" if parts > 1 else "")
        failed = f"{lots.total_failures:,} failed" if lots.total_failures else "none failed"
        if counts.is_pass_or_fail:
            return [("Data", f"The pass-or-fail test had {units}, and {failed}.")]
        text = f"The test ran {units} for {self.extent()}, and {failed}."
        if counts.conditions and counts.at_use.time is not None:
            up_to = "" if np.ptp(counts.at_use.time) == 0 else "up to "
            text += f" At use conditions, that is equivalent to {up_to}{self.words.seen(counts.longest)} for each unit."
        return [("Data", text)]

    def basis(self) -> Iterator[tuple[str, str]]:
        """Yield the paragraphs on any life-stress model, and on the model of the counts."""
        if (acceleration := self.acceleration) and acceleration.stresses:
            yield "Life-stress model", relations(acceleration, self.analysis.questions.confidence)
        yield "Model", self.in_brief()

    def in_brief(self) -> str:
        """Return the sentence on what the counts can and cannot show."""
        if self._counts.is_pass_or_fail:
            return "The result is the probability of passing this test once, and says nothing about life."
        return "The data only count the failures, so they cannot show how the failure rate changes with age."

    def actions(self) -> list[str]:
        """Return the actions on the failures, on the lots that differ, and on an assumed acceleration."""
        counts, judgements = self._counts, self.analysis.answers.requirements
        documented = self.analysis.questions.documented
        actions = []
        if counts.outliers:
            worst = counts.lots.labels.names[next(iter(counts.outliers))]
            actions.append(f"Find out how the units of {short_name(worst)} differ, in how they are built and used.")
        elif (failures := counts.lots.total_failures) and not (counts.is_exposure or "failures" in documented):
            is_advised = any(judgement.estimate < judgement.requirement.target for judgement in judgements)
            units = "unit" if failures == 1 else f"{failures:,} units"
            actions += [] if is_advised else [f"Establish by failure analysis why the {units} failed."]
        if acceleration := counts.acceleration:
            actions += [] if "acceleration" in documented else [to_confirm(acceleration)]
            actions += [
                equivalent_test(acceleration, judgement.requirement.time, self.words)
                for judgement in judgements
                if judgement.further_testing and judgement.further_testing.code == "more-survivors"
            ]
        return actions

    def routine_action(self) -> str:
        """Return no action, because counts with no requirement call for none."""
        return ""

    def row(self) -> tuple[str, str, str, str]:
        """Return this member's cells in an overview: its failures, and its model, which has no test of fit."""
        lots = self._counts.lots
        failures = f"{lots.total_failures:,}" + (f" of {lots.units:,}" if lots.units else "")
        return failures, "not tested", "binomial" if self._counts.is_pass_or_fail else "chi-square", MISSING
