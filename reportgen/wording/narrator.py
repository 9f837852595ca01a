"""The narrator writes page one for a data set or group: the decision, its basis, the model, and the advice."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.acceleration import Acceleration
from reportgen.analysis.decisions import Forecast
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.key_results import KeyResult, chief_result, key_results
from reportgen.analysis.tree import Analysis
from reportgen.text import listed
from reportgen.text.names import SHORT_NAMES, lowered
from reportgen.text.numbers import MISSING, number
from reportgen.text.words import Words, between, with_unit
from reportgen.wording.acceleration import at_use, conversion, conversion_in_brief, relations, taken_on_trust
from reportgen.wording.actions import (
    actions_on_the_product,
    after_a_pass,
    on_failures_despite_a_pass,
    on_the_budget,
    routine_action,
)
from reportgen.wording.advice import way_forward
from reportgen.wording.comparison import groups_in_words
from reportgen.wording.decisions import units_in_a_forecast
from reportgen.wording.estimates import level_of
from reportgen.wording.findings import (
    about_the_fit,
    about_the_lives,
    as_findings,
    data_in_words,
    model_in_brief,
    model_in_words,
)
from reportgen.wording.grounds import reasons_for
from reportgen.wording.headline import closing_caveats, main_answers
from reportgen.wording.key_table import key_table, result_name, show_result
from reportgen.wording.members import Member, by_text, short_name
from reportgen.wording.summary import Summary
from reportgen.wording.verdict_table import verdict_table
from reportgen.wording.warnings import doubts_for_the_reader, warning_on_a_page


@dataclass(frozen=True)
class Narrator(Member):
    """The writer of page one, the report's summary, for the analysis of one data set or group.

    The sentences here are for life data. Each other kind of study has a subclass that replaces some of them, and a
    method that returns nothing here exists for those subclasses. The headline is the box that opens the page, and its
    first sentence is the decision. A paragraph is a pair of a topic and a text. An overview is page one for several
    data sets or groups, which are called its members.
    """

    def summary(self, whole: bool, is_one_of_several: bool = False) -> Summary:
        """Return page one. `whole` is for a brief, which has no later sections, and gives the fit in one line.

        `is_one_of_several` says that an overview comes first, so that routine advice is left to the overview.
        """
        analysis, words = self.analysis, self.words
        caveats = closing_caveats(analysis, self.key_results(), words)
        decision, *further = filter(None, [*self.answers(), *self.alerts(), *caveats])
        if conditions := self.conditions():
            decision = f"{conditions}, {lowered(decision)}"
        basis = [*self.data(), *self.basis(), *self.reasons(whole)]
        model = [
            ("Groups", groups_in_words(analysis, words)),
            *self.checks(),
            *about_the_fit(analysis, words, self.cause_of_a_poor_fit()),
        ]
        if whole:
            basis = [(topic, self.in_brief() if topic == "Model" else text) for topic, text in basis]
            model = [(topic, text) for topic, text in model if topic in ("Groups", "Failure modes")]
        return Summary(
            decision=decision,
            further=" ".join(further),
            verdicts=verdict_table([self], "") if analysis.answers.requirements else None,
            figures=key_table(analysis, self.key_results(), words, whole, self.alternative_heading(), self.own_rows()),
            basis=as_findings([*basis, *model] if whole else basis),
            warnings=_warnings(analysis, words),
            model=[] if whole else as_findings(model),
            advice=as_findings(self.recommendations(is_one_of_several)),
        )

    def reasons(self, whole: bool) -> list[tuple[str, str]]:
        """Return the basis of the verdict on each requirement, and on a limit on returns that a doubt blocks."""
        analysis, words = self.analysis, self.words

        def explain(judgement: Judgement) -> str:
            return " ".join(reasons_for(judgement, analysis.questions, words, beside_the_warnings=True, brief=whole))

        reasons = _per_requirement(analysis, list(map(explain, analysis.answers.requirements)), "Verdict")
        limit = analysis.reported.answers.return_limit
        if limit and limit.verdict == "not-shown" and limit.judgement.doubts:
            reasons.append(("Limit on returns", explain(limit.judgement)))
        return reasons

    def recommendations(self, is_one_of_several: bool) -> list[tuple[str, str]]:
        """Return the recommended actions, those on the requirements first. Routine advice fills a gap."""
        analysis, words = self.analysis, self.words
        judgements = analysis.answers.requirements
        steps = [way_forward(judgement, analysis.questions, words) for judgement in judgements]
        on_requirements = _per_requirement(analysis, steps, "")
        actions = self.actions()
        if not (actions or on_requirements):
            if passed := after_a_pass(judgements):
                actions = [passed, on_failures_despite_a_pass(analysis, words)]
            elif not is_one_of_several:
                actions = [self.routine_action()]
        return [*on_requirements, *(("", action) for action in actions)]

    @property
    def acceleration(self) -> Acceleration | None:
        """Return the life-stress model and the levels of an accelerated test, or None for any other data."""
        return None

    # These methods write the headline.

    def key_results(self) -> list[KeyResult]:
        """Return the results that page one gives."""
        return self._of_life_data

    @cached_property
    def _of_life_data(self) -> list[KeyResult]:
        """Return the key results of life data, computed once, because a second model's forecast is costly."""
        return key_results(self.analysis)

    def conditions(self) -> str:
        """Return the phrase that opens the headline, such as "At use conditions", or "" if the results need none."""
        return at_use(self.acceleration) if self.acceleration else ""

    def answers(self) -> Iterable[str]:
        """Return the sentences that answer the job's main question. The first is the decision."""
        return main_answers(self.analysis, self.key_results(), self.words, self.expected, self.alarm())

    def expected(self, row: Forecast) -> str:
        """Return the phrase for the units that a forecast counts, such as "among the 40 units still in service"."""
        units = units_in_a_forecast(row, self.analysis)
        return f"among {listed(units)}" if units else ""

    def alarm(self) -> str:
        """Return the study's alarm, if it has one, which comes before any routine answer."""
        return ""

    def alerts(self) -> list[str]:
        """Return the study's own sentences for the headline, which follow the answers."""
        return []

    def alternative_heading(self) -> str:
        """Return the heading of the column of results that leave out some doubtful data, such as one stress level.

        It is "" where there are no such results. Any column that compares another model then has that model's name.
        """
        return ""

    def own_rows(self) -> list[tuple[str, ...]]:
        """Return the study's own predictions for the table of results, each as a label, an estimate and an interval."""
        return []

    # These methods write the paragraphs, each as a topic and its text.

    def data(self, by_group: bool = False) -> list[tuple[str, str]]:
        """Return the paragraph that counts the units and failures, or none if there are no data.

        `by_group` says that the groups differ and are reported apart. It is unused here, and lets a subclass leave out
        what holds only for the pooled data.
        """
        description = self.analysis.evidence.description
        if description is None:
            return []
        warranty = self.analysis.questions.warranty
        reach = f"Ages are censored at the end of {self.words.warranty(warranty)}."
        return [("Data", data_in_words(description, self.words, reach if description.oldest >= warranty else None))]

    def basis(self) -> Iterator[tuple[str, str]]:
        """Yield the paragraphs on the model that the results follow."""
        return about_the_lives(self.analysis, self.words, self.model())

    def model(self) -> str:
        """Return the text that says which model the results follow."""
        return model_in_words(self.analysis, self._of_life_data, self.words)

    def checks(self) -> list[tuple[str, str]]:
        """Return the paragraphs on the study's own checks, which come before the goodness-of-fit test."""
        return []

    def cause_of_a_poor_fit(self) -> str:
        """Return the study's own explanation, if it has one, of why the Weibull may not fit."""
        return ""

    # These methods write the advice.

    def actions(self) -> list[str]:
        """Return the actions that these results call for, apart from those on a requirement. There may be none."""
        analysis, words = self.analysis, self.words
        actions = [self.first_step(), *actions_on_the_product(analysis, words), *self.advice()]
        return list(filter(None, [*actions, on_the_budget(analysis, self.key_results(), words)]))

    def routine_action(self) -> str:
        """Return the advice that fills the gap where the results call for no action."""
        return routine_action(self.analysis, self.key_results(), self.words)

    def first_step(self) -> str:
        """Return the study's most urgent advice, which comes straight after the advice on the requirements."""
        return ""

    def advice(self) -> Iterable[str]:
        """Return the study's own advice to the reader."""
        return ()

    def advice_on_the_job(self) -> list[str]:
        """Return the study's own advice to whoever wrote the job. It names settings, so no page prints it."""
        return []

    # These methods describe the analysis in an overview of several data sets or groups.

    def in_brief(self) -> str:
        """Return a short statement of which model the results follow and how well it fits, for an overview."""
        return model_in_brief(self.analysis.reported.evidence, self.words, not self.analysis.questions.in_group)

    def extent(self) -> str:
        """Return the duration and the conditions of the test in a few words, such as "up to 3,000 hours"."""
        oldest = self.analysis.evidence.oldest
        return f"up to {self.words.seen(oldest)}" if oldest else MISSING

    def main_result(self) -> str:
        """Return a clause with the main estimate, for a data set that has no requirement, or "" if it has none."""
        result = chief_result([result for result in self.key_results() if result.kind != "forecast"])
        if result is None or (result.estimate.value is None and result.estimate.lower is None):
            return ""
        value, lower, upper = show_result(result)
        unit = None if result.is_a_reliability else self.words.unit
        level = level_of(self.analysis)
        name = lowered(result_name(result, self.words))
        if result.estimate.value is None:
            return f"the {name} is at least {with_unit(lower, unit)} with {level} confidence"
        return f"the {name} is {with_unit(value, unit)}{between(lower, upper, f'{level} CI ')}"

    def notes(self) -> list[str]:
        """Return the notes on what the results assume, for an overview, which prints a shared note once."""
        if (acceleration := self.acceleration) is None:
            return []
        model = relations(acceleration, self.analysis.questions.confidence)
        return [f"{model} {conversion(acceleration)}".strip(), taken_on_trust(acceleration)]

    def notes_in_brief(self) -> list[str]:
        """Return the same notes for an overview of different tests, which has room for little on each."""
        return [conversion_in_brief(self.acceleration)] if self.acceleration else self.notes()

    def row(self) -> tuple[str, str, str, str]:
        """Return this member's cells in an overview: failures, goodness-of-fit result, model and Weibull shape.

        A pass is "not best" if another model fits clearly better. The shape is a dash unless the Weibull is in use and
        not rejected, and ‡ marks an assumed shape. A Weibull that the job gives has "given" for its failures.
        """
        evidence = self.analysis.reported.evidence
        data = evidence.description
        choice, weibull = evidence.choice, evidence.weibull
        verdict = choice.test.verdict if choice.test else "inconclusive"
        passed = "passes, not best" if choice.beaten_by else "passes"
        test = {"consistent": passed, "rejected": "rejected", "inconclusive": "not tested"}[verdict]
        shape = MISSING
        if weibull.fit and choice.model is weibull.model and not choice.is_rejected:
            shape = number(weibull.fit.shape.value, 3) + ("‡" if weibull.assumed else "")
        return (
            f"{data.failures:,} of {data.units:,}" if data else "given",
            "rejected" if choice.poor_fit else test,
            "nonparametric" if choice.model is None or choice.is_rejected else SHORT_NAMES[choice.model.name],
            shape,
        )


def _warnings(analysis: Analysis, words: Words) -> list[str]:
    """Return the distinct warnings for page one. An inherited doubt is included only if it blocks a verdict."""
    on_verdicts = analysis.answers.doubts_on_verdicts
    warnings = (
        warning_on_a_page(doubt, words)
        for doubt in doubts_for_the_reader(analysis)
        if not doubt.inherited or doubt.code in on_verdicts
    )
    return list(dict.fromkeys(filter(None, warnings)))


def _per_requirement(analysis: Analysis, texts: Sequence[str], sole_topic: str) -> list[tuple[str, str]]:
    """Return a topic and a text for each distinct text, where `texts` has one entry for each requirement.

    A text that several requirements share is given once. Its topic names them by their numbers in the table of
    verdicts. `sole_topic` is the topic if the job has only one requirement.
    """
    shared = by_text((str(number), text) for number, text in enumerate(texts, 1))
    names = [requirement.name for requirement in analysis.questions.requirements]

    def topic(numbers: list[str]) -> str:
        if len(numbers) == len(texts):
            return "All requirements" if len(texts) > 1 else sole_topic
        if len(numbers) == 1:
            return short_name(names[int(numbers[0]) - 1] or f"Requirement {numbers[0]}")
        return f"Requirements {listed(numbers)}"

    return [(topic(numbers), text) for text, numbers in shared.items()]
