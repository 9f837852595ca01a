"""The analysis of a whole job."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.comparison import Comparison
from reportgen.analysis.groups import compare_datasets
from reportgen.analysis.judgement import worst_verdict
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import codes_that_block
from reportgen.errors import InputError, Problem, collecting
from reportgen.job.dataset import Dataset
from reportgen.job.decisions import Requirement
from reportgen.job.model import Job
from reportgen.job.rates import amount_in_one
from reportgen.progress import steps
from reportgen.report.units import requirements_of, units_differ
from reportgen.report.unused_settings import doubts_of_unused_settings
from reportgen.stats.codes import Doubt
from reportgen.studies.base import Study
from reportgen.system.analysis import SystemAnalysis, analyse_system
from reportgen.system.structure import structure_of
from reportgen.text.units import HOURS_OF_A_FIT, is_the_same_unit, plain_unit

_IN_A_UNIT = ("mission_times", "warranty_times", "ages", "forecast", "spares", "requirements")


@dataclass(frozen=True)
class JobAnalysis:
    """The analysis of each of a job's data sets, their comparison, and the overall verdict."""

    datasets: tuple[Analysis, ...]
    comparison: Comparison | None
    verdict: str | None
    """The worst verdict on any requirement. A requirement that was not evaluated counts as not-shown."""
    unevaluated: tuple[Requirement, ...] = ()
    """The requirements in the job's own file that apply to no data set."""
    system: SystemAnalysis | None = None


def check_units(job: Job, studies: Sequence[Study]) -> None:
    """Raise InputError if a duty, a failure rate or the system does not suit the units in which the data were read."""
    problems = list[Problem]()
    for index in range(len(studies)):
        with collecting(problems):
            requirements_of(job, index, studies)
    if problems:
        raise InputError(problems)
    if job.system:
        structure_of(job, studies)


def analyse_job(job: Job, studies: Sequence[Study]) -> JobAnalysis:
    """Analyse each of a job's data sets, compare them or join them as a system, and reach the overall verdict.

    `studies` are the data sets as they were read, in the job's order. A data set's own requirements replace the job's,
    so one of the job's may apply to none. It is then unevaluated, and counts as not demonstrated, unless it is only a
    default from a shared file of settings (`is_shared`).
    """
    unevaluated = () if job.is_shared("requirements") else tuple(job.unused_requirements)
    of_the_job = [Doubt.of("requirement-unused", requirements=unevaluated)] if unevaluated else []
    datasets = []
    unused = doubts_of_unused_settings(job, studies)
    for index, (spec, study) in steps("Analysing", enumerate(zip(job.datasets, studies, strict=True)), len(studies)):
        questions = replace(_questions(job, spec, study), requirements=requirements_of(job, index, studies))
        doubts = [*_doubts_of_the_input(job, spec, study, questions), *of_the_job, *unused[index]]
        analysis = study.analyse(spec, questions, doubts)
        assert len(analysis.answers.requirements) == len(spec.requirements), "a study must judge every requirement"
        datasets.append(analysis)
    system = analyse_system(structure_of(job, studies), datasets, job.confidence) if job.system else None
    first = studies[0].unit
    units = {plain_unit(first if is_the_same_unit(study.unit, first) else study.unit) for study in studies}
    comparison = None if system else compare_datasets(datasets, units)
    verdicts = [judgement.verdict for analysis in datasets for judgement in analysis.answers.requirements]
    verdicts += [judged.judgement.verdict for judged in (system.requirements if system else ())]
    verdicts += ["not-shown" for _ in unevaluated]
    return JobAnalysis(tuple(datasets), comparison, worst_verdict(verdicts), unevaluated, system)


def _questions(job: Job, spec: Dataset, study: Study) -> Questions:
    """Return what the job asks of a data set, with what its reading shows to bear on the answers."""
    per_hour = amount_in_one("hours", study.unit, spec.duty)
    reading = study.source.reading
    codes = [doubt.code for doubt in reading.doubts] if reading else []
    blocking = codes_that_block(Blocks.ALWAYS_MET, Blocks.ANY_VERDICT)
    is_dated = reading is not None and (reading.layout == "nevada" or "installed" in reading.columns)
    return replace(
        Questions.of(job, spec),
        per_billion_hours=per_hour and per_hour * HOURS_OF_A_FIT,
        per_year=amount_in_one("years", study.unit, spec.duty),
        unsettled=tuple(dict.fromkeys(code for code in codes if code in blocking)),
        in_field=bool(spec.forecast or spec.spares or spec.warranty or is_dated),
    )


def _doubts_of_the_input(job: Job, spec: Dataset, study: Study, questions: Questions) -> Iterator[Doubt]:
    """Yield the doubts about how a data set's files were read, and about the job's units and text."""
    if reading := study.source.reading:
        yield from (Doubt.of(doubt.code, message=doubt.message) for doubt in reading.doubts)
    foreign = [requirement.unit for requirement in questions.requirements if requirement.unit]
    if _inherited(spec) - {"requirements"} and units_differ(job.unit, study.unit):
        foreign.append(job.unit or "")
    if foreign:
        yield Doubt.of("unit-differs", of_the_job=foreign[0])
    if job.has_merged_requirement and questions.requirements:
        yield Doubt.of("requirement-merged")
    yield from (Doubt.of("cut-text", line=cut.line, cause=cut.cause, fix=cut.fix) for cut in job.cut_texts)


def _inherited(spec: Dataset) -> set[str]:
    """Return the keys that hold times, and that the data set takes from the top of the job."""
    return {key for key in _IN_A_UNIT if key not in spec.model_fields_set and getattr(spec, key)}
