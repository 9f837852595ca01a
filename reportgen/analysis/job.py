"""The analysis of a whole job."""

from dataclasses import dataclass, replace

from reportgen.analysis.analyse import Analysis, analyse, analyse_given, analyse_repairs, analyse_returns
from reportgen.analysis.comparison import Comparison, compare_datasets
from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import worst_verdict
from reportgen.analysis.unused_settings import doubts_of_unused_settings
from reportgen.job.dataset import Dataset
from reportgen.job.decisions import Requirement
from reportgen.job.model import Job
from reportgen.job.sources import FAILURES_AFTER_WARRANTY
from reportgen.readers import Loaded
from reportgen.readers.columns.names import known_unit
from reportgen.readers.fleet.doubts import FEWEST_LATE_CLAIMS, moves_the_answer
from reportgen.readers.reading import HARMLESS_READING_DOUBTS
from reportgen.stats.codes import Doubt
from reportgen.stats.repairs.mean import MeanFunction

_MANY_LATE = 0.1
"""Of the units that reached the end of the warranty."""
_IN_A_UNIT = ("mission_times", "warranty_times", "ages", "forecast", "requirements")


@dataclass(frozen=True)
class JobAnalysis:
    datasets: tuple[Analysis, ...]
    comparison: Comparison | None
    verdict: str | None
    """The worst verdict on any requirement. One that was not evaluated is not shown."""
    unevaluated: tuple[Requirement, ...] = ()
    """The requirements in the job's own file that apply to no data set."""


def analyse_job(job: Job, loaded: list[Loaded]) -> JobAnalysis:
    stated = job.unit or next((data.unit for data in loaded if data.unit), None)
    unevaluated = () if job.is_shared("requirements") else tuple(job.unused_requirements)
    of_the_job = [Doubt.of("requirement-unused", requirements=unevaluated)] if unevaluated else []
    each = zip(job.datasets, loaded, doubts_of_unused_settings(job, loaded), strict=True)
    datasets = tuple(_of_dataset(job, spec, data, stated, [*of_the_job, *unused]) for spec, data, unused in each)
    units = {_plain_unit(data.unit) for data in loaded}
    comparison = compare_datasets(datasets, units)
    verdicts = [judgement.verdict for analysis in datasets for judgement in analysis.answers.requirements]
    verdicts += ["not-shown" for _ in unevaluated]
    return JobAnalysis(datasets, comparison, worst_verdict(verdicts), unevaluated)


def _of_dataset(
    job: Job, spec: Dataset, loaded: Loaded, unit_of_the_job: str | None, of_the_job: list[Doubt]
) -> Analysis:
    inherited = {key for key in _IN_A_UNIT if key not in spec.model_fields_set and getattr(spec, key)}
    requirements = tuple(
        _against(requirement, unit_of_the_job if "requirements" in inherited else None, loaded.unit)
        for requirement in spec.requirements
    )
    reading = loaded.source.reading
    doubts = [Doubt.of(doubt.code, message=doubt.message) for doubt in (reading.doubts if reading else ())]
    unsettled = tuple(dict.fromkeys(doubt.code for doubt in doubts if doubt.code not in HARMLESS_READING_DOUBTS))
    foreign = [requirement.unit for requirement in requirements if requirement.unit]
    if inherited - {"requirements"} and _differ(job.unit, loaded.unit):
        foreign.append(job.unit or "")
    if foreign:
        doubts.append(Doubt.of("unit-differs", of_the_job=foreign[0]))
    if job.has_merged_requirement and requirements:
        doubts.append(Doubt.of("requirement-merged"))
    doubts += [Doubt.of("cut-text", line=cut.line, cause=cut.cause, fix=cut.fix) for cut in job.cut_texts]
    doubts += of_the_job
    if loaded.late_failures:
        doubts += _of_late_failures(spec, loaded)
    is_dated = reading and (reading.layout in ("nevada", "fleet") or "installed" in reading.columns)
    in_field = bool(spec.forecast or spec.warranty or is_dated)
    questions = replace(Questions.of(job, spec), requirements=requirements, unsettled=unsettled, in_field=in_field)
    if loaded.histories:
        return analyse_repairs(MeanFunction(loaded.histories), questions, doubts)
    if loaded.sample and spec.returns_only:
        return analyse_returns(loaded.sample, questions, doubts)
    if loaded.sample:
        return analyse(loaded.sample, questions, doubts)
    assert spec.weibull is not None
    return analyse_given(spec.weibull, questions, doubts)


def _of_late_failures(spec: Dataset, loaded: Loaded) -> list[Doubt]:
    """Return the doubt about the failures that the warranty leaves out, with their weight: few, many or most.

    They are few where they could not move an answer, or where the job has confirmed that they are to be left out.
    """
    assert loaded.sample is not None
    late, lives = loaded.late_failures, loaded.sample.recorded
    reached_the_end = lives.count[~lives.failed & (lives.start >= (spec.warranty or 0) * (1 - 1e-9))].sum()
    is_confirmed = any(FAILURES_AFTER_WARRANTY in own.as_read for own in (spec, *spec.tables().values()))
    weight = "few"
    if not is_confirmed and (moves_the_answer(late, lives.failures) or late > _MANY_LATE * reached_the_end > 0):
        # A fleet's reader has a doubt of its own where most claims are late.
        weight = "most" if late > max(lives.failures, FEWEST_LATE_CLAIMS) and not spec.claims else "many"
    reaches_them = any(own.mean_life or own.time > (spec.warranty or 0) for own in spec.requirements)
    if spec.claims and not (weight == "many" and reaches_them):
        return []  # Page one counts the claims that are left out.
    return [
        Doubt.of("failures-after-warranty", late=late, within=lives.failures, warranty=spec.warranty, weight=weight)
    ]


def _against(requirement: Requirement, default_unit: str | None, of_the_lives: str | None) -> Requirement:
    unit = requirement.unit or default_unit
    return requirement.model_copy(update={"unit": unit if _differ(unit, of_the_lives) else None})


def _differ(unit: str | None, other: str | None) -> bool:
    return bool(unit and other and _plain_unit(unit) != _plain_unit(other))


def _plain_unit(unit: str | None) -> str | None:
    """So that h, Hours and hours are one."""
    return unit and (known_unit(unit) or unit.casefold())
