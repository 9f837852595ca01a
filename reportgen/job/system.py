"""This is the part of a job that puts its data sets together as the components of one product."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from reportgen.job.choices import MOST_TIMES
from reportgen.job.dataset import Dataset
from reportgen.job.decisions import Requirement
from reportgen.job.rates import DutySetting, RateSetting
from reportgen.job.section import Section
from reportgen.job.spelling import advice_for_unknown
from reportgen.job.values import BadValue, Positive, PositiveCount, Several, Text
from reportgen.text import quoted

MOST_COMPONENTS = 200


class Component(Section):
    """A component has either a `dataset`, or a supplier's `failure_rate` or `mtbf`."""

    name: Text | None = Field(None, description="The name of the component. The default is that of its data set.")
    dataset: Text | None = Field(None, description="The name of the data set that holds the component's test.")
    failure_rate: RateSetting | None = Field(None, description="An assumed failure rate, such as 250 FIT.")
    mtbf: Positive | None = Field(None, description="An assumed MTBF in hours.")
    source: Text | None = Field(None, description="The source of the assumed failure rate or MTBF.")
    quantity: Annotated[PositiveCount, Field(le=10**9)] = Field(1, description="How many of them the product has.")
    needed: PositiveCount | None = Field(
        None, description="How many of them must work, in a redundant (k-out-of-n) block. The default is all."
    )
    duty: DutySetting | None = Field(
        None, description="How much the product uses the component. The default is the `duty` of its data set."
    )

    @property
    def label(self) -> str:
        """Return the name by which the report calls the component."""
        return self.name or self.dataset or ""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        given = [key for key in ("dataset", "failure_rate", "mtbf") if getattr(self, key)]
        if not given:
            named = f"the component {quoted(self.name)}" if self.name else "this component"
            fix = "Name the data set of its test with `dataset`, or give its supplier's `failure_rate`"
            raise BadValue(f"{named} has no data set", fix)
        if given[1:]:
            raise BadValue(f"this component has both `{given[0]}` and `{given[1]}`", "Remove one of them")
        if not self.label:
            raise BadValue("a component with no data set needs a `name`", "Add it")
        if self.source and self.dataset:
            cause = "`source` is the source of a supplier's rate, but this component has a data set"
            raise BadValue(cause, "Remove it, or describe the test under the data set's `test`", ("source",))
        if (self.needed or 0) > self.quantity:
            cause = f"the product needs {self.needed} of this component, but its `quantity` is {self.quantity}"
            raise BadValue(cause, "Correct `needed` or `quantity`", ("needed",))
        return self


class System(Section):
    """The product as a whole. It works while all its components work."""

    unit: Text | None = Field(None, description="The unit of the product's times, such as years.")
    mission_times: Several[Positive] = Field(
        [], max_length=MOST_TIMES, description="The times at which to estimate the product's reliability."
    )
    requirements: Several[Requirement] = Field(
        [], max_length=MOST_TIMES, description="The requirements on the product as a whole."
    )
    components: Several[Component] = Field(min_length=1, max_length=MOST_COMPONENTS)

    @model_validator(mode="after")
    def _can_be_answered(self) -> Self:
        if not (self.mission_times or self.requirements):
            raise BadValue("nothing is asked of the system", "Give it `mission_times` or `requirements` of its own")
        for index, requirement in enumerate(self.requirements):
            if requirement.mean_life or requirement.is_pass_or_fail:
                cause = "a system's requirement must be a reliability at a time, a B-life, a failure rate or an MTBF"
                raise BadValue(cause, "Write it like {reliability: 0.95, at: 5}", ("requirements", index))
        labels = [component.label for component in self.components]
        for index, label in enumerate(labels):
            if label in labels[:index]:
                fix = "Give each a different `name`, or list it once with a `quantity`"
                raise BadValue(f"two components are named {quoted(label)}", fix, ("components", index))
        return self

    def check_against(self, datasets: Sequence[Dataset]) -> None:
        """Raise `BadValue` if a component names a data set that the job lacks, or that gives no reliability."""
        by_name = {dataset.name or "": dataset for dataset in datasets}
        for index, component in enumerate(self.components):
            key = ("system", "components", index, "dataset")
            if component.dataset is None:
                continue
            if (dataset := by_name.get(component.dataset)) is None:
                cause = (
                    f"the component names the data set {quoted(component.dataset)}, but the job has no such data set"
                )
                raise BadValue(cause, advice_for_unknown(component.dataset, list(by_name), "data sets"), key)
            if dataset.is_a_repair_log or dataset.returns_only:
                kind = "a repair log" if dataset.is_a_repair_log else "a list of returns alone"
                cause = f"{quoted(component.dataset)} is {kind}, which gives no reliability for a component"
                raise BadValue(cause, "Name a data set of life data, trials, or exposure and counts", key)
