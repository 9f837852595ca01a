"""A job's analyses with their words: what the results, the pages and the terminal are all made from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from reportgen.authored.front_matter import FrontMatter
from reportgen.doubts.table import DOUBTS
from reportgen.job.model import Job
from reportgen.job.requirement_text import not_evaluated, requirement_in_words
from reportgen.report.chapter import Chapter
from reportgen.report.job_analysis import JobAnalysis, analyse_job
from reportgen.stats.codes import Doubt
from reportgen.studies.base import Study
from reportgen.system.summary import with_the_system
from reportgen.system.text import SystemNarrator
from reportgen.text import listed
from reportgen.text.names import VERDICTS
from reportgen.text.words import Words
from reportgen.wording.comparison import comparison_in_words
from reportgen.wording.overview import overview_of
from reportgen.wording.overview_members import Members
from reportgen.wording.summary import Summary, with_unevaluated
from reportgen.wording.verdicts import tally
from reportgen.wording.warnings import (
    warning_for,
)

_MOST_TESTS_ON_A_PAGE = 12


@dataclass(frozen=True)
class Report:
    """A job with its analysis, and a chapter for each of its data sets.

    A chapter is a data set with its analysis and its sentences. Page one is the report's summary. A requirement of the
    job is unevaluated if every data set replaces it with its own. A doubt is a coded warning.
    """

    job: Job
    analysis: JobAnalysis
    datasets: tuple[Chapter, ...]
    front_matter: FrontMatter

    @classmethod
    def of(cls, job: Job, studies: Sequence[Study], front_matter: FrontMatter | None = None) -> "Report":
        """Analyse a job's data sets, and return the report on them.

        `studies` are the data sets as they were read, in the job's order. A `brief` is page one alone. With several
        data sets, the overview lists the unevaluated requirements, so no chapter does. `front_matter` has the logo and
        the author's own sections, which only the pages need.
        """
        analysis = analyse_job(job, studies)
        unevaluated = () if job.has_an_overview else analysis.unevaluated
        is_brief = job.kind == "brief"
        is_one_of_several = job.has_an_overview and not is_brief
        chapters = tuple(
            Chapter(spec.name or "", study, study.words(job), analysed, is_brief, unevaluated, is_one_of_several)
            for spec, study, analysed in zip(job.datasets, studies, analysis.datasets, strict=True)
        )
        return cls(job, analysis, chapters, front_matter or FrontMatter())

    @cached_property
    def summary(self) -> Summary:
        """Return page one: that of the only data set, or an overview of all the data sets."""
        if not self.job.has_an_overview:
            return self.datasets[0].summary
        alarms = [f"{chapter.name}: {alarm}" for chapter in self.datasets if (alarm := chapter.narrator.alarm())]
        unevaluated = self.analysis.unevaluated
        overview = overview_of(
            self.members,
            comparison_text=self.comparison_text,
            alarms=alarms,
            is_all_judged=not unevaluated,
            of_a_system=self.system is not None,
        )
        if self.system:
            overview = with_the_system(overview, self.system, self.members, alarms)
        return with_unevaluated(overview, unevaluated, self.analysis.verdict, self._words)

    @cached_property
    def members(self) -> Members:
        """Return the data sets as an overview sets them side by side. Groups that differ take their data set's place.

        They are unlike if they make up a system, follow different test standards, or cannot be ranked. In a dossier
        they also are if they were asked different questions.
        """
        each = [member for chapter in self.datasets for member in chapter.narrator.split(f"{chapter.name}: ")]
        members = Members(each, "data set", self.analysis.comparison)
        standards = {spec.test.standard for spec in self.job.datasets if spec.test and spec.test.standard}
        are_unlike = (
            self.job.system is not None
            or len(standards) > 1
            or not all(chapter.study.can_be_compared for chapter in self.datasets)
            or (self.job.is_dossier and not members.are_alternatives and len(each) <= _MOST_TESTS_ON_A_PAGE)
        )
        return replace(members, are_unlike=are_unlike)

    @cached_property
    def system(self) -> SystemNarrator | None:
        """Return the analysis of the product as a whole with its sentences, or None if the job has no system."""
        if (analysis := self.analysis.system) is None:
            return None
        words = Words.of("life", analysis.structure.unit, ageing=True)
        return SystemNarrator(analysis, [chapter.narrator for chapter in self.datasets], words)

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
                codes = member.analysis.answers.doubts_on_verdicts
                for doubt in member.analysis.every_doubt:
                    if doubt.code in codes and DOUBTS[doubt.code].setting:
                        name = chapter.name if doubt.inherited else member.name
                        lines.append(f"{name}: {warning_for(doubt, member.words)}")
            unused = (doubt for doubt in chapter.analysis.doubts if doubt.code == "setting-unused")
            lines += [f"{chapter.name}: {warning_for(doubt, chapter.words)}" for doubt in unused]
        lines += self.system.advice.on_the_job() if self.system else []
        if self.job.conclusion and self.analysis.verdict not in (None, "met"):
            verdict = VERDICTS[self.analysis.verdict or ""]
            lines.append(f"The overall verdict is “{verdict}”. Check that your `conclusion` still agrees with it.")
        if self.analysis.unevaluated:
            lines.append(
                warning_for(Doubt.of("requirement-unused", requirements=self.analysis.unevaluated), self._words)
            )
        lines += [
            f"{chapter.name}: {line}" for chapter in self.datasets for line in chapter.narrator.advice_on_the_job()
        ]
        return list(dict.fromkeys([*lines, *self._on_the_document()]))

    def _on_the_document(self) -> list[str]:
        """Return the advice on the settings that this kind of document does not use."""
        unused = ("revisions", "references", "sections") if self.job.kind == "brief" else ()
        keys = [f"`{key}`" for key in unused if getattr(self.job, key) and not self.job.is_shared(key)]
        return [f"A brief has one page, so it leaves out {listed(keys)}."] if keys else []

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
        if self.system and self.system.judgements:
            judged[self.system.name] = [judgement.verdict for judgement in self.system.judgements]
        if not 1 < len(judged) <= 4:
            every = [verdict for verdicts in judged.values() for verdict in verdicts]
            return tally(every) if every else ""
        return " ".join(f"{name}: {tally(verdicts).lower()}" for name, verdicts in judged.items())
