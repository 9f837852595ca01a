"""A job's analyses with their words: what the results, the pages and the terminal are all made from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from reportgen.analysis.analyse import Analysis
from reportgen.analysis.job import JobAnalysis
from reportgen.analysis.parts import Part
from reportgen.analysis.requirements import worst_verdict
from reportgen.job.decisions import Requirement
from reportgen.job.model import Job
from reportgen.readers import Loaded
from reportgen.readers.reading import Source
from reportgen.stats.codes import Doubt
from reportgen.text import counted, listed
from reportgen.wording.comparison import comparison_in_words, groups_in_words
from reportgen.wording.doubts import warning_for, warning_on_a_page
from reportgen.wording.findings import Finding, data_in_words, model_in_brief
from reportgen.wording.fleet import about_the_fleet
from reportgen.wording.members import Member
from reportgen.wording.names import part_name
from reportgen.wording.opening import Opening, doubts_for_the_reader, opening_for, with_unevaluated
from reportgen.wording.overview import overview_of
from reportgen.wording.reading import source_in_words
from reportgen.wording.rejected import warning_beside_the_results
from reportgen.wording.repair_trend import has_no_trend
from reportgen.wording.repairs import opening_for_repairs
from reportgen.wording.requirements import Verdict, judgement_in_words, not_evaluated, requirement_in_words, tally
from reportgen.wording.settings import SETTINGS, TO_RENEW, without_settings
from reportgen.wording.words import Words


@dataclass(frozen=True)
class Caution:
    code: str
    message: str
    pooled: bool = field(default=False, repr=False)
    """It is about a pooled fit that the report does not show."""


@dataclass(frozen=True)
class Chapter:
    """One data set, or one of its groups or failure modes. Its sentences are written when they are asked for."""

    name: str
    source: Source
    words: Words
    analysis: Analysis
    whole: bool = False
    """Whether its opening is all that the reader gets, as in a brief."""
    unevaluated: Sequence[Requirement] = ()
    """The job's requirements that apply to no data set, where this is its only one and so has its page one."""

    @property
    def member(self) -> Member:
        return Member(self.name, self.analysis, self.words)

    @cached_property
    def opening(self) -> Opening:
        verdicts = [judgement.verdict for judgement in self.analysis.answers.requirements]
        overall = worst_verdict([*verdicts, "not-shown"])
        opening = self._own_opening()
        if self.source.reading and (not_counted := self.source.reading.not_counted):
            finding = Finding("Not counted", f"{listed(not_counted)}.")
            opening = replace(opening, basis=[*opening.basis[:1], finding, *opening.basis[1:]])
        return with_unevaluated(opening, self.unevaluated, overall, self.words)

    def _own_opening(self) -> Opening:
        evidence, words = self.analysis.evidence, self.words
        if evidence.repairs:
            return opening_for_repairs(self.analysis, evidence.repairs, words)
        of_the_fleet = about_the_fleet(self.source.fleet, self.source, words) if self.source.fleet else []
        if not (evidence.by_group and evidence.groups and evidence.description):
            return opening_for(self.member, self.whole, of_the_fleet)
        data = data_in_words(evidence.description, words, evidence.acceleration, by_group=True)
        tests = groups_in_words(evidence.groups, words)
        data = " ".join(finding.text for finding in of_the_fleet) or data
        warnings = [warning_on_a_page(doubt, words) for doubt in doubts_for_the_reader(self.analysis)]
        return overview_of(
            self.member.split(),
            "group",
            data,
            (evidence.groups.comparison, tests),
            list(filter(None, warnings)),
            self.whole,
            is_all_judged=not self.unevaluated,
        )

    @property
    def conclusion(self) -> str:
        """The closing summary repeats page one, so that it cannot differ from it."""
        evidence, opening = self.analysis.evidence, self.opening
        is_said = evidence.trusted_model is None or evidence.by_group or evidence.weibull.assumed or evidence.better
        model = (
            ""
            if is_said or evidence.levels_disagree or evidence.sample is None
            else model_in_brief(self.analysis.front.evidence, self.words)
        )
        caveat = "The warnings in the findings apply." if opening.warnings else ""
        return " ".join(filter(None, [opening.decision, opening.further, model, caveat]))

    @property
    def how_read(self) -> list[str]:
        source = self.source
        if not (source.reading and source.shipments and source.claims):
            return source_in_words(source)
        tables = "Shipments:", *source_in_words(source.shipments), "Claims:", *source_in_words(source.claims)
        return [*tables, *map(without_settings, source.reading.notes)]

    @property
    def warnings(self) -> list[Caution]:
        """All the doubts, in words that are true of the results that the pages and the headline give."""
        return [
            Caution(doubt.code, warning_beside_the_results(doubt, self.analysis, self.words), doubt.pooled)
            for doubt in self.analysis.every_doubt
        ]

    @property
    def requirements(self) -> list[Verdict]:
        questions, answers = self.analysis.questions, self.analysis.answers
        return [judgement_in_words(judgement, questions, self.words) for judgement in answers.requirements]

    @property
    def groups(self) -> list["Chapter"]:
        groups = self.analysis.evidence.groups
        return [self._of_part(part) for part in groups.parts] if groups else []

    @property
    def modes(self) -> list["Chapter"]:
        modes = self.analysis.evidence.modes
        return [self._of_part(part) for part in modes.parts] if modes else []

    def _of_part(self, part: Part) -> "Chapter":
        return Chapter(part_name(part.labels), self.source.of_a_part(), self.words, part.analysis)


@dataclass(frozen=True)
class Report:
    job: Job
    analysis: JobAnalysis
    datasets: tuple[Chapter, ...]

    @classmethod
    def of(cls, job: Job, loaded: list[Loaded], analysis: JobAnalysis) -> "Report":
        chapters = []
        for spec, data, own in zip(job.datasets, loaded, analysis.datasets, strict=True):
            words = Words.of(job.quantity, data.unit, job.ageing, spec.claims is not None, spec.is_accelerated)
            words = replace(words, event="repair") if data.histories else words
            unevaluated = analysis.unevaluated if len(loaded) == 1 else ()
            chapters.append(Chapter(spec.name or "", data.source, words, own, job.kind == "brief", unevaluated))
        return cls(job, analysis, tuple(chapters))

    @cached_property
    def opening(self) -> Opening:
        if len(self.datasets) == 1:
            return self.datasets[0].opening
        members = [member for chapter in self.datasets for member in chapter.member.split(f"{chapter.name}: ")]
        compared, unevaluated = (self.analysis.comparison, self.comparison_text), self.analysis.unevaluated
        overview = overview_of(members, "data set", _totals(members), compared, (), False, not unevaluated)
        return with_unevaluated(overview, unevaluated, self.analysis.verdict, self._words)

    @property
    def _words(self) -> Words:
        """Those for the job's own times and requirements."""
        words = self.datasets[0].words
        return Words.of(words.life, self.job.unit or words.unit, words.ageing)

    @property
    def unevaluated(self) -> list[dict[str, object]]:
        """The job's requirements that apply to no data set, for the requirements matrix."""
        return [
            {
                "name": own.name,
                "requirement": requirement_in_words(own, self._words),
                "confidence": own.confidence or self.job.confidence,
            }
            for own in self.analysis.unevaluated
        ]

    @property
    def decision(self) -> str:
        return self.opening.decision

    @property
    def advice(self) -> list[str]:
        """For whoever wrote the job: the settings that have no effect, or that bear on a doubt against a verdict."""
        lines = []
        for chapter in self.datasets:
            for member in chapter.member.split(f"{chapter.name}: "):
                codes = {code for judgement in member.analysis.answers.requirements for code in judgement.doubts}
                for doubt in (own for own in member.analysis.every_doubt if own.code in codes & SETTINGS.keys()):
                    name = chapter.name if doubt.inherited else member.name
                    lines.append(f"{name}: {warning_for(doubt, member.words)}")
            unused = (own for own in chapter.analysis.doubts if own.code == "setting-unused")
            lines += [f"{chapter.name}: {warning_for(doubt, chapter.words)}" for doubt in unused]
        if self.analysis.unevaluated:
            lines.append(
                warning_for(Doubt.of("requirement-unused", requirements=self.analysis.unevaluated), self._words)
            )
        lines += [f"{own.name}: {TO_RENEW}" for own in self.datasets if has_no_trend(own.analysis.evidence.repairs)]
        return list(dict.fromkeys(lines))

    @property
    def comparison_text(self) -> str:
        comparison, members = self.analysis.comparison, [(chapter.name, chapter.analysis) for chapter in self.datasets]
        return comparison_in_words(comparison, members, "data sets", self.datasets[0].words) if comparison else ""

    @property
    def verdict_text(self) -> str:
        unevaluated = self.analysis.unevaluated
        return f"{self._tallies()} {not_evaluated(unevaluated, self._words) if unevaluated else ''}".strip()

    def _tallies(self) -> str:
        judged = {
            chapter.name: [judgement.verdict for judgement in judgements]
            for chapter in self.datasets
            if (judgements := chapter.analysis.answers.requirements)
        }
        if not 1 < len(judged) <= 4:
            every = [verdict for verdicts in judged.values() for verdict in verdicts]
            return tally(every) if every else ""
        return " ".join(f"{name}: {tally(verdicts).lower()}" for name, verdicts in judged.items())


def _totals(members: Sequence[Member]) -> str:
    """Return the sentences that count all units and their failures, and apart from them all systems and repairs."""
    every = [own.analysis.evidence for own in members]
    lives = [own.description for own in every if own.description and not own.repairs]
    logs = [own.repairs for own in every if own.repairs]
    sentences = []
    if lives:
        units, failures = sum(own.units for own in lives), sum(own.failures for own in lives)
        scope = "in the life data" if logs else "in all"
        sentences.append(f"{counted(units, 'unit')} {scope}, with {counted(failures, 'failure')}.")
    if logs:
        systems, repairs = sum(own.systems for own in logs), sum(own.events for own in logs)
        sentences.append(f"{counted(systems, 'repairable system')}, with {counted(repairs, 'repair')}.")
    return " ".join(sentences)
