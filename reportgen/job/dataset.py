"""One data set of a job, with what follows from its keys."""

from typing import Self

from pydantic import PrivateAttr, model_validator

from reportgen.job.dataset_keys import DatasetKeys
from reportgen.job.document import Key
from reportgen.job.source_checks import FOR_BOTH_TABLES, check_the_source
from reportgen.job.sources import FleetTable, Origin
from reportgen.job.stresses import StressSetting


class Dataset(DatasetKeys):
    _is_of_a_register: bool = PrivateAttr(default=False)

    @property
    def acknowledged_months(self) -> dict[str, str]:
        """Return the reason for each acknowledged month that is listed directly, or under this data set's name.

        The job's `acknowledged` lists months of shipment, as YYYY-MM, whose alarms for excess claims are already known.
        It maps a month to its reason, or a name to such a mapping.
        """
        under_its_name = self.acknowledged.get(self.name or "")
        months = {month: reason for month, reason in self.acknowledged.items() if isinstance(reason, str)}
        return months | (under_its_name if isinstance(under_its_name, dict) else {})

    @property
    def accepted_parts(self) -> list[str]:
        """Return the parts of the model, such as "distribution" or "relation", that `accept_model` names.

        With that key an engineer accepts the model whatever its checks say. It holds a reason for each part, or a
        single reason for the whole model. A single reason, or none, gives an empty list.
        """
        return list(self.accept_model) if isinstance(self.accept_model, dict) else []

    @property
    def is_accelerated(self) -> bool:
        """Return whether the data come from an accelerated test, with stresses or an acceleration factor."""
        return bool(self.stresses or self.acceleration_factor)

    @property
    def is_a_repair_log(self) -> bool:
        """Return whether the rows are repairs of repairable systems, and not life data or warranty claims."""
        return self.repeats == "repair" and not (self.claims and self._asks_about_a_warranty)

    @property
    def _asks_about_a_warranty(self) -> bool:
        """Return whether two tables come with a setting that only the analysis of warranty claims can use."""
        terms = self.warranty, self.warranty_times, self.usage, self.claim_delay_days, self.max_return_rate
        to_come = self.forecast and self.forecast.new_units_per_period, self.shipments and self.shipments.sales_lag
        is_on_life = any(not requirement.is_a_rate for requirement in self.requirements)
        return bool(any(terms) or any(to_come) or self.factors or self.acknowledged or is_on_life)

    @property
    def is_of_a_register(self) -> bool:
        """Return whether this is one of the `tables` of a repair analysis: an asset register, or its work orders."""
        return self._is_of_a_register

    @property
    def asks_about_running_units(self) -> bool:
        """Return whether some answer depends on which units are still in service."""
        return bool(self.forecast or self.spares or self.replacement)

    @property
    def asks_only_for_a_rate(self) -> bool:
        """Return whether it has requirements, all on a failure rate or an MTBF, and no other question."""
        times = self.mission_times, self.warranty_times, self.warranty, self.ages, "b_lives" in self.model_fields_set
        is_more_asked = any(times) or self.max_return_rate or self.asks_about_running_units
        return bool(self.requirements) and all(each.is_a_rate for each in self.requirements) and not is_more_asked

    @property
    def holds_counts(self) -> bool:
        """Return whether the data count failures, in trials or in a time in service, and give no times to failure.

        A requirement with no time says that a table holds the results of a pass-or-fail test.
        """
        asks_for_a_pass = any(requirement.is_pass_or_fail for requirement in self.requirements)
        is_open = bool(self.file or self.database) and not (self.layout or self.columns.time or self.degradation)
        return bool(self.trials or self.layout == "trials" or self.columns.exposure or (asks_for_a_pass and is_open))

    @property
    def stress_columns(self) -> dict[str, StressSetting]:
        """Return the stresses that are read from a column of the file, by the name of that column."""
        return {stress.column: stress for stress in self.stresses if stress.column}

    def named_columns(self) -> list[str]:
        """Return the columns that the job names, including those that hold stresses or degradation readings."""
        measured = [self.degradation.measurement] if self.degradation and self.layout != "wide" else []
        return [*super().named_columns(), *self.stress_columns, *measured, *self.factors]

    def tables(self) -> dict[Key, "Dataset"]:
        """Return each table that the data set reads, as a data set that says how to read that table.

        The keys are paths below the data set: `("shipments",)` and `("claims",)` for a fleet, and `()` for a single
        file or query. Data that are written in the job, and a given model, have no table.
        """
        if self.shipments and self.claims:
            return {("shipments",): self._reading(self.shipments), ("claims",): self._reading(self.claims)}
        return {(): self} if self.file or self.database else {}

    def may_be_empty(self, table: Key) -> bool:
        """Return whether one of the data set's `tables` is allowed to have no row.

        `table` is a key of `tables()`. Only the warranty claims can be empty, and only if the job sets their
        `may_be_empty`, to say that nothing has failed yet.
        """
        return table == ("claims",) and self.claims is not None and self.claims.may_be_empty

    def _reading(self, table: FleetTable) -> "Dataset":
        """Return a data set that says only how to read the shipments or the claims.

        The table's own keys override the encoding, decimal mark and date format that are given for both tables. The two
        levels of `where` and of `as_read` are combined.
        """
        of_the_table = {key: getattr(table, key) for key in table.model_fields_set & Origin.model_fields.keys()}
        shared = {key: getattr(self, key) for key in FOR_BOTH_TABLES}
        if table.database:
            del shared["encoding"]
        both = {"where": self.where | table.where, "as_read": [*self.as_read, *table.as_read]}
        bearing_on_roles = {key: getattr(self, key) for key in ("factors", "retired", "spares")}
        spec = Dataset.model_construct(None, **bearing_on_roles | shared | of_the_table | both)
        spec._is_of_a_register = self.is_a_repair_log
        return spec

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_the_source(self)
        return self

    @model_validator(mode="after")
    def _growth_implies_repairs(self) -> Self:
        if self.growth and self.repeats is None:
            self.repeats = "repair"
        return self
