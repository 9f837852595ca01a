"""This module lists the values that a job assumes, each with its source, and the record of each test."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.acceleration import conditions_of
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.job.rates import Duty
from reportgen.job.system import Component
from reportgen.text import capitalised, listed
from reportgen.text.numbers import as_given
from reportgen.text.words import with_unit
from reportgen.wording.acceleration import use_conditions
from reportgen.wording.narrator import Narrator
from reportgen.wording.stress_labels import coefficient_name, name_of, with_coefficient_unit
from reportgen.wording.table import Table

_NOT_STATED = "Not stated"
_Assumed = tuple[str, str, str | None]
"""What is assumed, its value, and its source."""


def assumed_values(job: Job, datasets: Sequence[Narrator]) -> Table | None:
    """Return the table of the values that the job assumes, or None if it assumes none.

    `datasets` has the narrator of each of its data sets. Only a dossier needs the table to point out that no
    source is stated.
    """
    components = job.system.components if job.system else []
    rows = [
        (spec.name or "", *assumed)
        for spec, dataset in zip(job.datasets, datasets, strict=True)
        for assumed in (*_of_a_data_set(spec), *_of_its_use(spec, dataset))
    ]
    rows += [(component.label, *assumed) for component in components for assumed in _of_a_component(component)]
    rows += [
        (component.label, "Use", _duty_in_words(component.duty, dataset.words.unit), spec.use_source)
        for component in components
        for spec, dataset in zip(job.datasets, datasets, strict=True)
        if component.duty and component.dataset == spec.name
    ]
    if not any(job.is_dossier or source for *_, source in rows):
        return None
    return Table(
        "The values that are assumed, and not estimated from the data.",
        ("Applies to", "Quantity", "Value", "Source"),
        [(name, quantity, value, source or _NOT_STATED) for name, quantity, value, source in rows],
        "The confidence bounds treat these values as exact.",
        texts=4,
    )


def _of_a_data_set(spec: Dataset) -> Iterator[_Assumed]:
    if shape := spec.assumed_shape:
        yield "Weibull shape", as_given(shape), shape.source
    if factor := spec.acceleration_factor:
        yield "Acceleration factor", as_given(factor), factor.source
    for setting in (setting for setting in spec.stresses if setting.coefficient is not None):
        terms = conditions_of([setting]).stresses
        names = [coefficient_name(term.relation) for term in terms]
        values = [with_coefficient_unit(term.relation, as_given(term.coefficient)) for term in terms]
        stress = f" ({name_of(terms[0].name)})" if (setting.name or setting.column) and len(terms) == 1 else ""
        yield capitalised(listed(names)) + stress, listed(values), setting.source


def _of_its_use(spec: Dataset, dataset: Narrator) -> Iterator[_Assumed]:
    """Yield one entry with a data set's duty and use conditions, if it has either."""
    duty = spec.duty and _duty_in_words(spec.duty, dataset.words.unit)
    conditions = dataset.acceleration and use_conditions(dataset.acceleration)
    if duty or conditions:
        yield "Use", f"{duty} ({conditions})" if duty and conditions else duty or conditions or "", spec.use_source


def _duty_in_words(duty: Duty, unit: str | None) -> str:
    return f"{with_unit(as_given(duty.amount), duty.unit or unit)} per {duty.per}"


def _of_a_component(component: Component) -> Iterator[_Assumed]:
    if rate := component.failure_rate:
        yield "Failure rate", with_unit(as_given(rate.value), rate.unit), component.source
    if component.mtbf:
        yield "MTBF", with_unit(as_given(component.mtbf), "hours"), component.source


def record_of_the_test(spec: Dataset, unit: str | None) -> list[tuple[str, str]]:
    """Return what the job says of a data set's test and duty, each entry with its label."""
    rows = [(capitalised(key.replace("_", " ")), text) for key, text in spec.test or () if text]
    if duty := spec.duty:
        rows.append(("Duty in use", _duty_in_words(duty, unit)))
    return rows
