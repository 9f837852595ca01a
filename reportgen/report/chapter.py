"""One data set, group or failure mode, with its analysis and its words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from reportgen.analysis.judgement import worst_verdict
from reportgen.analysis.tree import Analysis
from reportgen.job.decisions import Requirement
from reportgen.studies.base import Study
from reportgen.studies.life.study import LifeStudy
from reportgen.text import listed
from reportgen.text.names import part_name
from reportgen.text.words import Words
from reportgen.wording.comparison import groups_in_words
from reportgen.wording.findings import Finding
from reportgen.wording.narrator import Narrator
from reportgen.wording.overview import overview_of
from reportgen.wording.overview_members import Members
from reportgen.wording.reading import start_of_the_forecast
from reportgen.wording.requirements import Verdict, judgement_in_words
from reportgen.wording.summary import Summary, with_unevaluated
from reportgen.wording.warnings import doubts_for_the_reader, warning_beside_the_results, warning_on_a_page


@dataclass(frozen=True)
class Caution:
    """A warning, as the results and the pages have it."""

    code: str
    message: str
    pooled: bool = False
    """Whether the warning is about a pooled fit that the report does not show."""


@dataclass(frozen=True)
class Chapter:
    """One data set, or one of its groups or failure modes. Its sentences are written when they are asked for.

    Page one is the report's summary. A doubt is a coded warning, and the narrator writes the sentences of page one.
    """

    name: str
    study: Study
    words: Words
    analysis: Analysis
    whole: bool = False
    """Whether its page one is all that the reader gets, as in a brief."""
    unevaluated: Sequence[Requirement] = ()
    """The job's requirements that apply to no data set. They are listed here if this is the job's only data set."""
    is_one_of_several: bool = False
    """Whether an overview of several data sets or groups comes before its findings."""

    @cached_property
    def narrator(self) -> Narrator:
        """Return the narrator that puts this chapter's analysis into words."""
        return self.study.narrate(self.name, self.analysis, self.words)

    @cached_property
    def summary(self) -> Summary:
        """Return the chapter's page one, which is an overview of its groups if they differ.

        It also says which failures in the data file were not counted as failures, and which requirements were not
        evaluated. Such a requirement counts as not demonstrated in the overall verdict.
        """
        summary = (
            self._overview_of_groups()
            if self.analysis.evidence.by_group
            else self.narrator.summary(self.whole, self.is_one_of_several)
        )
        reading = self.study.source.reading
        if reading and reading.not_counted:
            finding = Finding("Not counted", f"{listed(reading.not_counted)}.")
            summary = replace(summary, basis=[*summary.basis[:1], finding, *summary.basis[1:]])
        if (
            reading
            and self.analysis.reported.answers.has_units_to_forecast
            and (start := start_of_the_forecast(reading))
        ):
            summary = replace(
                summary, basis=[*summary.basis[:1], Finding("Forecast period", start), *summary.basis[1:]]
            )
        verdicts = [judgement.verdict for judgement in self.analysis.answers.requirements]
        return with_unevaluated(summary, self.unevaluated, worst_verdict([*verdicts, "not-shown"]), self.words)

    def _overview_of_groups(self) -> Summary:
        """Return page one for a data set whose groups differ, with the groups side by side."""
        analysis, words = self.analysis, self.words
        warnings = [warning_on_a_page(doubt, words) for doubt in doubts_for_the_reader(analysis)]
        return overview_of(
            Members(self.narrator.split(), "group", analysis.evidence.group_comparison),
            comparison_text=groups_in_words(analysis, words),
            data=" ".join(text for _, text in self.narrator.data(by_group=True)),
            alarms=[self.narrator.alarm()],
            first_steps=[self.narrator.first_step()],
            warnings=list(filter(None, warnings)),
            whole=self.whole,
            is_all_judged=not self.unevaluated,
        )

    @property
    def conclusion(self) -> str:
        """Return the closing summary. It repeats sentences from page one, so that the two cannot disagree.

        A sentence on the model's fit is added, unless no single fitted model is reported, or the headline is taken to
        cover the model: an assumed shape, a clearly better model, or a rejected life-stress model.
        """
        evidence = self.analysis.evidence
        summary = self.summary
        has_no_fit = evidence.trusted_model is None or evidence.sample is None or evidence.by_group
        is_in_the_headline = evidence.weibull.assumed or evidence.better or evidence.specifics.conversion_is_rejected
        model = "" if has_no_fit or is_in_the_headline else self.narrator.in_brief()
        caveat = "Read these results together with the warnings under Findings." if summary.warnings else ""
        return " ".join(filter(None, [summary.decision, summary.further, model, caveat]))

    @property
    def warnings(self) -> list[Caution]:
        """Return a warning for every doubt, in words that are true of the results on the pages and in the headline."""
        return [
            Caution(doubt.code, warning_beside_the_results(doubt, self.analysis, self.words), doubt.pooled)
            for doubt in self.analysis.every_doubt
        ]

    @property
    def requirements(self) -> list[Verdict]:
        """Return the verdict on each requirement, with its reasons."""
        questions, answers = self.analysis.questions, self.analysis.answers
        return [judgement_in_words(judgement, questions, self.words) for judgement in answers.requirements]

    @property
    def groups(self) -> list["Chapter"]:
        """Return a chapter for each group, which is a study of the same kind."""
        study = self.study.of_a_group()
        return [
            Chapter(part_name(group.labels), study, self.words, group, is_one_of_several=True)
            for group in self.analysis.groups
        ]

    @property
    def modes(self) -> list["Chapter"]:
        """Return a chapter for each failure mode, which is treated as plain life data whatever the study."""
        source = self.study.source.of_a_part()
        return [
            Chapter(
                part_name(mode.labels), LifeStudy(source=source, unit=self.study.unit, sample=sample), self.words, mode
            )
            for mode in self.analysis.modes
            if (sample := mode.evidence.sample)
        ]
