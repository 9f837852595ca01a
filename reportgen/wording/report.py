"""A job's analyses with their words: what the results, the pages and the terminal are all made from."""

from dataclasses import dataclass, field, replace

from reportgen.analysis.analyse import Analysis
from reportgen.analysis.job import JobAnalysis
from reportgen.analysis.parts import Part
from reportgen.job.model import Job
from reportgen.readers import Loaded
from reportgen.readers.reading import Source
from reportgen.wording.comparison import comparison_in_words
from reportgen.wording.doubts import warning_for
from reportgen.wording.findings import Finding, findings
from reportgen.wording.headline import conclusion, headline
from reportgen.wording.names import part_name
from reportgen.wording.reading import reading_in_words
from reportgen.wording.requirements import Verdict, judgement_in_words, tally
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

    @property
    def headline(self) -> str:
        return headline(self.analysis, self.words)

    @property
    def findings(self) -> list[Finding]:
        return findings(self.analysis, self.words)

    @property
    def conclusion(self) -> str:
        return conclusion(self.analysis, self.words)

    @property
    def how_read(self) -> list[str]:
        return reading_in_words(self.source.reading) if self.source.reading else []

    @property
    def warnings(self) -> list[Caution]:
        return [
            Caution(doubt.code, warning_for(doubt, self.words), doubt.pooled) for doubt in self.analysis.every_doubt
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
        return Chapter(part_name(part.labels), replace(self.source, reading=None), self.words, part.analysis)


@dataclass(frozen=True)
class Report:
    job: Job
    analysis: JobAnalysis
    datasets: tuple[Chapter, ...]

    @classmethod
    def of(cls, job: Job, loaded: list[Loaded], analysis: JobAnalysis) -> "Report":
        chapters = (
            Chapter(spec.name or "", data.source, Words.of(job.quantity, data.unit, job.ageing), own)
            for spec, data, own in zip(job.datasets, loaded, analysis.datasets, strict=True)
        )
        return cls(job, analysis, tuple(chapters))

    @property
    def comparison_text(self) -> str:
        comparison, members = self.analysis.comparison, [(chapter.name, chapter.analysis) for chapter in self.datasets]
        return comparison_in_words(comparison, members, "data sets", self.datasets[0].words) if comparison else ""

    @property
    def verdict_text(self) -> str:
        judged = {
            chapter.name: [judgement.verdict for judgement in judgements]
            for chapter in self.datasets
            if (judgements := chapter.analysis.answers.requirements)
        }
        if not 1 < len(judged) <= 4:
            every = [verdict for verdicts in judged.values() for verdict in verdicts]
            return tally(every) if every else ""
        return " ".join(f"{name}: {tally(verdicts).lower()}" for name, verdicts in judged.items())
