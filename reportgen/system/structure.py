"""The blocks of a system, each with the amount of its own unit that goes into one of the system's."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from reportgen.errors import InputError, Problem
from reportgen.job.decisions import Requirement
from reportgen.job.model import Job
from reportgen.job.rates import Duty, amount_in_one
from reportgen.job.system import Component
from reportgen.job.values import BadValue
from reportgen.studies.base import Study
from reportgen.text import quoted
from reportgen.text.numbers import as_given
from reportgen.text.units import CALENDAR_UNITS, hours_in, is_the_same_unit, known_unit
from reportgen.text.words import with_unit


@dataclass(frozen=True, kw_only=True)
class Block:
    """`quantity` like components, of which `needed` must work. They have a data set, or a supplier's `rate`."""

    name: str
    quantity: int
    needed: int
    unit: str | None
    duty: float | None = None
    """How much of the component's `unit` goes into one of the system's. A pass-or-fail test has none."""
    dataset: int | None = None
    """The index of its data set in the job."""
    study: Study | None = None
    rate: float = 0.0
    """A supplier's failure rate, for each `unit`."""
    rate_as_given: str = ""
    """That rate as the job states it, such as "250 FIT"."""
    evidence: Hashable = None
    """This is equal for the blocks that have the same data, and therefore the same error."""


@dataclass(frozen=True)
class Structure:
    """A system's blocks in series, with its questions. Every time is in its `unit`."""

    unit: str | None
    blocks: tuple[Block, ...]
    mission_times: tuple[float, ...]
    requirements: tuple[Requirement, ...]


def structure_of(job: Job, studies: Sequence[Study]) -> Structure:
    """Return the job's system, whose data sets were read as these `studies`.

    InputError is raised if a component lacks a duty that it needs, or if a requirement cannot be judged.
    """
    system = job.system
    assert system is not None
    unit = _unit_of_the_system(job, studies)
    problems = list[Problem]()
    blocks = []
    for index, component in enumerate(system.components):
        try:
            blocks.append(_block(component, unit, job, studies))
        except BadValue as bad:
            problems.append(job.problem(("system", "components", index), bad.cause, bad.fix))
    requirements = []
    for index, requirement in enumerate(system.requirements):
        try:
            requirements.append(_in_the_systems_unit(requirement, unit, blocks, job))
        except BadValue as bad:
            problems.append(job.problem(("system", "requirements", index), bad.cause, bad.fix))
    if problems:
        raise InputError(problems)
    times = system.mission_times or [requirement.time for requirement in requirements if not requirement.is_a_rate]
    return Structure(unit, tuple(blocks), tuple(dict.fromkeys(times)), tuple(requirements))


def _unit_of_the_system(job: Job, studies: Sequence[Study]) -> str | None:
    """Return the system's `unit`. If no component has a duty, the default is the job's unit, or the data's only one."""
    assert job.system is not None
    if job.system.unit:
        return job.system.unit
    names = {component.dataset for component in job.system.components}
    used = [(spec, study) for spec, study in zip(job.datasets, studies, strict=True) if spec.name in names]
    units = [study.unit for _, study in used if study.has_times]
    are_mixed = any(unit != units[0] and not is_the_same_unit(unit, units[0]) for unit in units)
    has_duties = any(each.duty for each in job.system.components) or any(spec.duty for spec, _ in used)
    if has_duties or (are_mixed and not job.unit):
        raise InputError([job.problem(("system",), "the system has no `unit`", "Add it, such as `unit: years`")])
    return job.unit or (units[-1] if units else None)


def _block(component: Component, unit_of_the_system: str | None, job: Job, studies: Sequence[Study]) -> Block:
    """Return the block of one of the job's components, or raise `BadValue`."""
    needed = component.needed or component.quantity
    block = Block(name=component.label, quantity=component.quantity, needed=needed, unit=None, evidence=component.label)
    if component.dataset is None:
        return _of_a_supplier(block, component, unit_of_the_system)
    index = [spec.name for spec in job.datasets].index(component.dataset)
    spec, study = job.datasets[index], studies[index]
    source = study.source
    evidence = (source.sha256, repr((spec.where, study.rows()))) if source.sha256 else index
    block = replace(block, unit=study.unit, dataset=index, study=study, evidence=evidence)
    if study.has_times:
        return replace(block, duty=_duty(block, component.duty or spec.duty, unit_of_the_system))
    if component.duty:
        cause = f"{quoted(block.name)} is a pass-or-fail test, which counts as one demand in the mission"
        raise BadValue(cause, "Remove `duty`, and give the number of demands as `quantity`")
    return block


def _of_a_supplier(block: Block, component: Component, unit_of_the_system: str | None) -> Block:
    """Return the block of a component with an assumed rate.

    A rate per year, or per another calendar period, needs no duty. With one, it is a rate in continuous operation.
    """
    rate = component.failure_rate
    period, per_period = (rate.period, rate.per_period) if rate else ("hours", 1 / (component.mtbf or 0))
    unit = known_unit(period) or period
    if unit in CALENDAR_UNITS and component.duty:
        unit = component.duty.unit if hours_in(component.duty.unit) and component.duty.unit else "hours"
    elif unit in CALENDAR_UNITS and known_unit(unit_of_the_system or "") in CALENDAR_UNITS:
        unit = unit_of_the_system or unit
    block = replace(block, unit=unit, rate=per_period / (amount_in_one(period, unit, None) or 1))
    stated = with_unit(as_given(rate.value), rate.unit) if rate else f"an MTBF of {as_given(component.mtbf)} hours"
    return replace(block, duty=_duty(block, component.duty, unit_of_the_system), rate_as_given=stated)


def _duty(block: Block, duty: Duty | None, unit_of_the_system: str | None) -> float:
    """Return how much of a block's unit goes into one of the system's, or raise `BadValue` if the job does not say."""
    name = quoted(block.name)
    is_the_same = is_the_same_unit(block.unit, unit_of_the_system) or not (block.unit or unit_of_the_system)
    if unit_of_the_system is None and not is_the_same:
        raise BadValue(f"{name} is in {block.unit}, but the system has no unit", "Give the system its `unit`")
    continuous = amount_in_one(unit_of_the_system or "", block.unit, None)
    example = f"`duty: {continuous or 100:g} per {(unit_of_the_system or '').removesuffix('s')}`"
    example += " for continuous use" if continuous else ""
    if duty is None:
        if is_the_same:
            return 1.0
        stated = f"is in {block.unit}" if block.unit else "has no unit"
        fix = f"Say how much the product uses it, such as {example}" + ("" if block.unit else ", or give it its `unit`")
        raise BadValue(f"{name} has no `duty`, but it {stated} and the system is in {unit_of_the_system}", fix)
    duty.check(block.unit)
    if amount := duty.in_one(unit_of_the_system):
        return amount
    if is_the_same and math.isclose(duty.share_of_the_time(block.unit) or 0, 1, rel_tol=0.003):
        return 1.0  # In continuous operation, calendar hours and operating hours are the same.
    cause = f"the duty of {name} is per {duty.per}, which does not give its use in the system's {unit_of_the_system}"
    raise BadValue(cause, f"Give the component a duty such as {example}, or change the system's `unit`")


def _in_the_systems_unit(requirement: Requirement, unit: str | None, blocks: Sequence[Block], job: Job) -> Requirement:
    """Return a requirement of the system in the system's `unit`, or raise `BadValue` if it cannot be judged."""
    if requirement.is_a_rate and (block := next((block for block in blocks if not _is_constant(block, job)), None)):
        cause = (
            f"the system has no single failure rate, because that of {quoted(block.name)} is not taken to be constant"
        )
        raise BadValue(cause, "Require a reliability at a time, like {reliability: 0.95, at: 5}")
    stated = requirement.failure_rate.period if requirement.failure_rate else requirement.unit
    if stated is None or (is_the_same_unit(stated, unit) and not requirement.failure_rate):
        return requirement.model_copy(update={"unit": None, "mean_life": requirement.mtbf})
    are_calendar_units = {known_unit(stated), known_unit(unit or "")} <= set(CALENDAR_UNITS)
    amount = amount_in_one(stated, unit, None) if requirement.is_a_rate or are_calendar_units else None
    if amount is None:
        cause = f"the requirement refers to {stated}, but the system {f'is in {unit}' if unit else 'has no unit'}"
        raise BadValue(cause, "State both in the same unit")
    return requirement.converted(amount)


def _is_constant(block: Block, job: Job) -> bool:
    """Return whether a block's failure rate is constant. That of a redundant block rises, as its spares are used up."""
    if block.needed < block.quantity:
        return False
    return block.study is None or block.study.has_a_constant_rate(job.datasets[block.dataset or 0])
