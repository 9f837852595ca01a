"""A job's analyses with their words: what the results, the pages and the terminal are all made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from reportgen.doubts.table import DOUBTS
from reportgen.job.model import Job
from reportgen.job.requirement_text import not_evaluated, requirement_in_words
from reportgen.report.chapter import Chapter
from reportgen.report.job_analysis import JobAnalysis, analyse_job
from reportgen.stats.codes import Doubt
from reportgen.studies.base import Study
from reportgen.text.words import Words
from reportgen.wording.comparison import comparison_in_words
from reportgen.wording.overview import overview_of
from reportgen.wording.overview_headline import Members
from reportgen.wording.requirements import tally
from reportgen.wording.summary import Summary, with_unevaluated
from reportgen.wording.warnings import (
    warning_for,
)


@dataclass(frozen=True)
class Report:
    """A job with its analysis, and a chapter for each of its data sets.

    A chapter is a data set with its analysis and its sentences. Page one is the report's summary. A requirement of the
    job is unevaluated if every data set replaces it with its own. A doubt is a coded warning.
    """

    job: Job
    analysis: JobAnalysis
    datasets: tuple[Chapter, ...]

    @classmethod
    def of(cls, job: Job, studies: Sequence[Study]) -> "Report":
        """Analyse a job's data sets, and return the report on them.

        `studies` are the data sets as they were read, in the job's order. A `brief` is page one alone. With several
        data sets, the overview lists the unevaluated requirements, so no chapter does.
        """
        analysis = analyse_job(job, studies)
        unevaluated = analysis.unevaluated if len(studies) == 1 else ()
        is_brief = job.kind == "brief"
        is_one_of_several = len(studies) > 1 and not is_brief
        chapters = tuple(
            Chapter(spec.name or "", study, study.words(job), analysed, is_brief, unevaluated, is_one_of_several)
            for spec, study, analysed in zip(job.datasets, studies, analysis.datasets, strict=True)
        )
        return cls(job, analysis, chapters)

    @cached_property
    def summary(self) -> Summary:
        """Return page one: that of the only data set, or an overview of all the data sets."""
        if len(self.datasets) == 1:
            return self.datasets[0].summary
        members = [member for chapter in self.datasets for member in chapter.narrator.split(f"{chapter.name}: ")]
        alarms = [f"{chapter.name}: {alarm}" for chapter in self.datasets if (alarm := chapter.narrator.alarm())]
        unevaluated = self.analysis.unevaluated
        overview = overview_of(
            Members(members, "data set", self.analysis.comparison),
            comparison_text=self.comparison_text,
            alarms=alarms,
            is_all_judged=not unevaluated,
        )
        return with_unevaluated(overview, unevaluated, self.analysis.verdict, self._words)

    @property
    def _words(self) -> Words:
        """Return the words for the job's own times and requirements, in the job's unit if it states one."""
        words = self.datasets[0].words
        return Words.of(words.life, self.job.unit or words.unit, words.ageing)

    @property
    def unevaluated(self) -> list[dict[str, object]]:
        """Return the job's requirements that apply to no data set, for the requirements matrix."""
        return [
            {
                "name": requirement.name,
                "requirement": requirement_in_words(requirement, self._words),
                "confidence": requirement.confidence or self.job.confidence,
            }
            for requirement in self.analysis.unevaluated
        ]

    @property
    def decision(self) -> str:
        """Return the headline of page one, which says what the results mean for the reader's decision."""
        return self.summary.decision

    @property
    def advice(self) -> list[str]:
        """Return the lines of advice for whoever wrote the job, each line once.

        They name the settings that bear on a doubt against a verdict, the settings that have no effect, and the
        requirements that apply to no data set. Each study may add lines of its own.
        """
        lines = []
        for chapter in self.datasets:
            for member in chapter.narrator.split(f"{chapter.name}: "):
                codes = {code for judgement in member.analysis.answers.requirements for code in judgement.doubts}
                for doubt in member.analysis.every_doubt:
                    if doubt.code in codes and DOUBTS[doubt.code].setting:
                        name = chapter.name if doubt.inherited else member.name
                        lines.append(f"{name}: {warning_for(doubt, member.words)}")
            unused = (doubt for doubt in chapter.analysis.doubts if doubt.code == "setting-unused")
            lines += [f"{chapter.name}: {warning_for(doubt, chapter.words)}" for doubt in unused]
        if self.analysis.unevaluated:
            lines.append(
                warning_for(Doubt.of("requirement-unused", requirements=self.analysis.unevaluated), self._words)
            )
        lines += [
            f"{chapter.name}: {line}" for chapter in self.datasets for line in chapter.narrator.advice_on_the_job()
        ]
        return list(dict.fromkeys(lines))

    @property
    def comparison_text(self) -> str:
        """Return the comparison of the data sets in words, or an empty string if there is none."""
        comparison = self.analysis.comparison
        members = [(chapter.name, chapter.analysis) for chapter in self.datasets]
        return comparison_in_words(comparison, members, "data sets", self.datasets[0].words) if comparison else ""

    @property
    def verdict_text(self) -> str:
        """Return the sentences that count the verdicts, and name any requirement that was not evaluated."""
        unevaluated = self.analysis.unevaluated
        return f"{self._tallies()} {not_evaluated(unevaluated, self._words) if unevaluated else ''}".strip()

    def _tallies(self) -> str:
        """Return the count of verdicts in words: by data set if two to four have any, and otherwise all together."""
        judged = {
            chapter.name: [judgement.verdict for judgement in judgements]
            for chapter in self.datasets
            if (judgements := chapter.analysis.answers.requirements)
        }
        if not 1 < len(judged) <= 4:
            every = [verdict for verdicts in judged.values() for verdict in verdicts]
            return tally(every) if every else ""
        return " ".join(f"{name}: {tally(verdicts).lower()}" for name, verdicts in judged.items())
