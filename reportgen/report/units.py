"""Putting a data set's requirements into the unit of its data, by its duty or from a failure rate."""

from collections.abc import Sequence

from reportgen.errors import InputError
from reportgen.job.decisions import Requirement
from reportgen.job.model import Job
from reportgen.job.rates import amount_in_one
from reportgen.job.values import BadValue
from reportgen.studies.base import Study
from reportgen.text import quoted
from reportgen.text.units import is_the_same_unit


def units_differ(unit: str | None, other: str | None) -> bool:
    """Return whether two units of time are both stated, and are not just two spellings of one unit."""
    return bool(unit and other) and not is_the_same_unit(unit, other)


def requirements_of(job: Job, index: int, studies: Sequence[Study]) -> tuple[Requirement, ...]:
    """Return the requirements on the data set at `index`, each in the unit of its data where that is possible.

    One that cannot be converted keeps its `unit`, and cannot be judged. One that is taken from the top of the job is in
    the job's unit, or else in that of the first data set. InputError is raised for a duty that does not suit the data,
    and for a failure rate that cannot be converted.
    """
    spec, unit = job.datasets[index], studies[index].unit
    try:
        if spec.duty:
            spec.duty.check(unit)
    except BadValue as bad:
        raise InputError([job.problem(("datasets", index, "duty"), bad.cause, bad.fix)]) from None
    unit_of_the_job = job.unit or next((study.unit for study in studies if study.unit), None)
    default_unit = None if "requirements" in spec.model_fields_set else unit_of_the_job
    converted = []
    for number, requirement in enumerate(spec.requirements):
        if rate := requirement.failure_rate:
            if (amount := amount_in_one(rate.period, unit, spec.duty)) is None:
                data = f"are in {unit}" if unit else "have no unit"
                cause = f"the failure rate of {rate} cannot be judged, because the data of {quoted(spec.name)} {data}"
                per = "hour" if rate.unit == "FIT" else rate.period
                fix = f"Give the data set a `duty`, such as 100 per {per}" if unit else "Give the data set its `unit`"
                raise InputError([job.problem(job.key_of_a_requirement(index, number), cause, fix)])
            converted.append(requirement.converted(amount))
            continue
        stated = None if requirement.is_pass_or_fail else requirement.unit or default_unit
        by_duty = spec.duty.in_one(stated) if spec.duty and stated and not is_the_same_unit(stated, unit) else None
        requirement = requirement.model_copy(update={"unit": stated if by_duty or units_differ(stated, unit) else None})
        if by_duty:
            requirement = requirement.converted(by_duty)
        elif requirement.mtbf:
            requirement = requirement.model_copy(update={"mean_life": requirement.mtbf})
        converted.append(requirement)
    return tuple(converted)
