"""The analysis of a whole job."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.comparison import Comparison
from reportgen.analysis.groups import compare_datasets
from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import worst_verdict
from reportgen.analysis.tree import Analysis
from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import codes_that_block
from reportgen.job.dataset import Dataset
from reportgen.job.decisions import Requirement
from reportgen.job.model import Job
from reportgen.report.unused_settings import doubts_of_unused_settings
from reportgen.stats.codes import Doubt
from reportgen.studies.base import Study
from reportgen.text.units import plain_unit

_IN_A_UNIT = ("mission_times", "warranty_times", "ages", "forecast", "requirements")


@dataclass(frozen=True)
class JobAnalysis:
    """The analysis of each of a job's data sets, their comparison, and the overall verdict."""

    datasets: tuple[Analysis, ...]
    comparison: Comparison | None
    verdict: str | None
    """The worst verdict on any requirement. A requirement that was not evaluated counts as not-shown."""
    unevaluated: tuple[Requirement, ...] = ()
    """The requirements in the job's own file that apply to no data set."""


def analyse_job(job: Job, studies: Sequence[Study]) -> JobAnalysis:
    """Analyse each of a job's data sets, compare them, and reach the overall verdict.

    `studies` are the data sets as they were read, in the job's order. A data set's own requirements replace the job's,
    so one of the job's may apply to none. It is then unevaluated, and counts as not demonstrated, unless it is only a
    default from a shared file of settings (`is_shared`).
    """
    unit_of_the_job = job.unit or next((study.unit for study in studies if study.unit), None)
    unevaluated = () if job.is_shared("requirements") else tuple(job.unused_requirements)
    of_the_job = [Doubt.of("requirement-unused", requirements=unevaluated)] if unevaluated else []
    datasets = []
    for spec, study, unused in zip(job.datasets, studies, doubts_of_unused_settings(job, studies), strict=True):
        questions = _questions(job, spec, study, unit_of_the_job)
        doubts = [*_doubts_of_the_input(job, spec, study, questions), *of_the_job, *unused]
        analysis = study.analyse(spec, questions, doubts)
        assert len(analysis.answers.requirements) == len(spec.requirements), "a study must judge every requirement"
        datasets.append(analysis)
    comparison = compare_datasets(datasets, {plain_unit(study.unit) for study in studies})
    verdicts = [judgement.verdict for analysis in datasets for judgement in analysis.answers.requirements]
    verdicts += ["not-shown" for _ in unevaluated]
    return JobAnalysis(tuple(datasets), comparison, worst_verdict(verdicts), unevaluated)


def _questions(job: Job, spec: Dataset, study: Study, unit_of_the_job: str | None) -> Questions:
    """Return what the job asks of a data set, with what its reading shows to bear on the answers."""
    default_unit = unit_of_the_job if "requirements" in _inherited(spec) else None
    reading = study.source.reading
    codes = [doubt.code for doubt in reading.doubts] if reading else []
    blocking = codes_that_block(Blocks.ALWAYS_MET, Blocks.ANY_VERDICT)
    is_dated = reading is not None and (reading.layout == "nevada" or "installed" in reading.columns)
    return replace(
        Questions.of(job, spec),
        requirements=tuple(
            _with_unit_if_different(requirement, default_unit, study.unit) for requirement in spec.requirements
        ),
        unsettled=tuple(dict.fromkeys(code for code in codes if code in blocking)),
        in_field=bool(spec.forecast or spec.warranty or is_dated),
    )


def _doubts_of_the_input(job: Job, spec: Dataset, study: Study, questions: Questions) -> Iterator[Doubt]:
    """Yield the doubts about how a data set's files were read, and about the job's units and text."""
    if reading := study.source.reading:
        yield from (Doubt.of(doubt.code, message=doubt.message) for doubt in reading.doubts)
    foreign = [requirement.unit for requirement in questions.requirements if requirement.unit]
    if _inherited(spec) - {"requirements"} and _differ(job.unit, study.unit):
        foreign.append(job.unit or "")
    if foreign:
        yield Doubt.of("unit-differs", of_the_job=foreign[0])
    if job.has_merged_requirement and questions.requirements:
        yield Doubt.of("requirement-merged")
    yield from (Doubt.of("cut-text", line=cut.line, cause=cut.cause, fix=cut.fix) for cut in job.cut_texts)


def _inherited(spec: Dataset) -> set[str]:
    """Return the keys that hold times, and that the data set takes from the top of the job."""
    return {key for key in _IN_A_UNIT if key not in spec.model_fields_set and getattr(spec, key)}


def _with_unit_if_different(
    requirement: Requirement, default_unit: str | None, unit_of_the_data: str | None
) -> Requirement:
    """Return the requirement with a `unit` only if its unit of time differs from that of the data.

    A requirement that states no unit has the `default_unit`.
    """
    unit = requirement.unit or default_unit
    return requirement.model_copy(update={"unit": unit if _differ(unit, unit_of_the_data) else None})


def _differ(unit: str | None, other: str | None) -> bool:
    """Return whether two units of time are both stated, and are not just two spellings of one unit."""
    return bool(unit and other and plain_unit(unit) != plain_unit(other))
