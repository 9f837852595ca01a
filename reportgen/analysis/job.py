"""The analysis of a whole job."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.analyse import Analysis, analyse, analyse_given
from reportgen.analysis.comparison import Comparison, compare_datasets
from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import worst_verdict
from reportgen.job.model import Dataset, Job
from reportgen.readers import Loaded
from reportgen.stats.codes import Doubt


@dataclass(frozen=True)
class JobAnalysis:
    datasets: tuple[Analysis, ...]
    comparison: Comparison | None
    verdict: str | None
    """The worst verdict on any requirement."""


def analyse_job(job: Job, loaded: list[Loaded]) -> JobAnalysis:
    datasets = tuple(_of_dataset(job, spec, data) for spec, data in zip(job.datasets, loaded, strict=True))
    comparison = compare_datasets([data.sample for data in loaded], {data.unit for data in loaded})
    verdicts = [judgement.verdict for analysis in datasets for judgement in analysis.answers.requirements]
    return JobAnalysis(datasets, comparison, worst_verdict(verdicts))


def _of_dataset(job: Job, spec: Dataset, loaded: Loaded) -> Analysis:
    questions, doubts = Questions.of(job, spec), list(_input_doubts(job, spec, loaded))
    if loaded.sample:
        return analyse(loaded.sample, questions, doubts)
    assert spec.weibull is not None
    return analyse_given(spec.weibull, questions, doubts)


def _input_doubts(job: Job, spec: Dataset, loaded: Loaded) -> Iterator[Doubt]:
    if reading := loaded.source.reading:
        yield from (Doubt.of(code, message=message) for code, message in reading.doubts)
    inherited = not spec.model_fields_set & {"mission_times", "warranty_times"}
    if job.unit and loaded.unit != job.unit and inherited and (job.mission_times or job.warranty_times):
        yield Doubt.of("unit-differs", of_the_job=job.unit)
