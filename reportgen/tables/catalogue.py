"""This module lists the tables, and says which part of the results each of them holds."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from reportgen.job.dataset_keys import MOST_STRESSES
from reportgen.results.declared import answers, evidence, repairs, system, warranty
from reportgen.results.declared.degradation import Degradation, DegradedUnit, FittedPath
from reportgen.results.declared.estimates import Parameter
from reportgen.results.declared.job import Comparison, EqualReliability
from reportgen.results.declared.stresses import Phase, Stress, StressLevel, Term
from reportgen.tables import records
from reportgen.tables.columns import Column, Table, added_column, declared_columns
from reportgen.tables.layout import MODEL_REJECTED, PRIMARY, Layout, job_columns, reported_columns

ALWAYS_WRITTEN = ("datasets", "parameters", "reliability", "requirements", "forecast", "cohorts", "warnings")
"""These tables are written even without rows, so that a query on them never breaks."""

_MODE = added_column("mode", "text", "The failure mode. Failures by the other modes count as suspensions.")
_WARNINGS = added_column("warnings", "text", "The codes of the warnings, which the table of warnings explains.")
_MEMBERS = added_column("members", "text", "The data sets or groups that are compared, in order.", "entry")


def tables_of(jobs: Mapping[str, dict[str, Any]]) -> list[Table]:
    """Return the tables to write for these jobs' JSON results, which are given by each job's name."""
    tables = (layout.table(jobs.items()) for layout in layouts().values())
    return [table for table in tables if table.rows or table.name in ALWAYS_WRITTEN]


@cache
def layouts() -> dict[str, Layout]:
    """Return the definition of every table by its name, in the order of the worksheets."""
    shared = {layout.name: layout for layout in (*_of_the_data(), *_of_the_answers(), *_of_the_evidence())}
    of_modes = {"datasets": "modes", "parameters": "mode_parameters", "reliability": "mode_reliability"}
    for name, of_a_mode in of_modes.items():
        description = f"The columns of the table {name}, for each failure mode."
        columns = [_MODE, *shared[name].columns]
        shared[of_a_mode] = Layout(of_a_mode, description, columns, shared[name].entries, records.of_the_modes)
    of_studies = *_of_fleets(), *_of_accelerated_tests(), *_of_degradation(), *_of_repairs()
    return shared | {layout.name: layout for layout in (*of_studies, *_of_the_system())}


def _basis() -> list[Column]:
    """Return the columns that say what the estimates in a row are based on."""
    return [*reported_columns("unit"), *job_columns("confidence"), *reported_columns("model"), MODEL_REJECTED, PRIMARY]


def _of_the_data() -> Iterator[Layout]:
    yield Layout(
        "jobs",
        "Each report, with its overall verdict and its headline.",
        job_columns("title", "date", "verdict", "decision", "product", "organisation", "version"),
        subjects=records.of_the_job,
    )
    counts = reported_columns("units", "failures", "suspensions", "dead_on_arrival", "oldest", "outcome")
    estimates = reported_columns("b10", "mean_life", "mean_life_extrapolated", "bounds", "model_test")
    yield Layout(
        "datasets",
        "Each data set and group, with its counts, its model and its B10 life.",
        [*counts, *_basis(), *estimates, *job_columns("date"), _WARNINGS],
    )
    yield Layout(
        "parameters",
        "The parameters of the two-parameter Weibull, and of any other model that the report uses.",
        [
            added_column("model", "text", "The model that has this parameter.", "entry"),
            added_column("parameter", "text", "The parameter. A Weibull's scale is its characteristic life.", "entry"),
            *declared_columns(Parameter),
            Column("time_unit", "text", "The unit of time of the data. A shape has no unit.", ("reported", "unit")),
            *job_columns("confidence"),
            added_column(
                "in_use", "boolean", "Whether the other tables take their estimates from this model.", "entry"
            ),
            added_column("model_rejected", "boolean", "Whether the data reject this model.", "entry"),
            PRIMARY,
        ],
        records.parameters,
    )


def _of_the_answers() -> Iterator[Layout]:
    basis, currency = _basis(), job_columns("currency")
    kind = added_column("kind", "text", "Whether the job gives this time as a mission or as a warranty.", "entry")
    yield Layout(
        "reliability",
        "The reliability at each mission time, and at the end of each warranty period.",
        [kind, *declared_columns(answers.Mission, main="reliability"), *basis],
        records.reliabilities,
    )
    yield Layout(
        "b_lives",
        "The ages by which given percentages of the units fail.",
        [*declared_columns(answers.BLife, main="life"), *basis],
        records.under("b_lives"),
    )
    yield Layout(
        "remaining_life",
        "The median remaining life of a unit that has survived to a given age.",
        [*declared_columns(answers.RemainingLife, main="median"), *basis],
        records.under("remaining"),
    )
    further = declared_columns(answers.FurtherMission, main="reliability")
    yield Layout(
        "conditional_reliability",
        "The reliability for a further mission, of a unit that has survived to a given age.",
        [*declared_columns(answers.RemainingLife, "age"), *further, *basis],
        records.conditional_reliabilities,
    )
    yield Layout(
        "requirements",
        "The verdict on each requirement. Where groups differ, the data set has the worst of their verdicts. "
        "A requirement on the whole product has no data set.",
        [*declared_columns(answers.Requirement), PRIMARY],
        records.requirements,
        records.of_the_data_sets_and_the_system,
    )
    yield Layout(
        "constant_rates",
        "The constant failure rate of each data set and lot, as FIT, MTBF and annualised failure rate.",
        [*declared_columns(answers.ConstantRate), *reported_columns("unit"), *job_columns("confidence"), PRIMARY],
        records.under("constant_rate"),
    )
    yield Layout(
        "pass_or_fail",
        "The probability of passing each test that has no time.",
        [*declared_columns(answers.PassOrFail, main="reliability"), *job_columns("confidence"), PRIMARY],
        records.under("pass_or_fail"),
    )
    yield Layout(
        "forecast",
        "The failures, claims or repairs to expect. Every period starts at the end of the data, so periods overlap.",
        [*declared_columns(answers.Forecast, main="failures"), *currency, *basis],
        records.under("forecast"),
    )
    yield Layout(
        "spares",
        "The stock of spares that covers the demand over one lead time.",
        [*declared_columns(answers.Spares), *basis],
        records.under("spares"),
    )
    yield Layout(
        "longest_warranty",
        "The longest warranty whose returns stay under the job's limit.",
        [*declared_columns(answers.LongestWarranty), *basis],
        records.under("longest_warranty"),
    )
    yield Layout(
        "replacement",
        "The best age for preventive replacement.",
        [*declared_columns(answers.Replacement), *currency, *basis],
        records.under("replacement"),
    )


def _of_the_evidence() -> Iterator[Layout]:
    yield Layout(
        "warnings", "The warnings about the data and the model.", declared_columns(evidence.Caution), records.warnings
    )
    yield Layout(
        "models",
        "Every model that was fitted, with the best fit first.",
        declared_columns(evidence.Candidate),
        records.under("models"),
    )
    yield Layout(
        "properties",
        "The checks of the two-parameter Weibull against the seven properties of the START sheet.",
        declared_columns(evidence.Property),
        records.under("assessment", "properties"),
    )
    yield Layout(
        "comparisons",
        "The tests for a difference between the data sets of a job, or between the groups of a data set.",
        [_MEMBERS, *declared_columns(Comparison)],
        records.comparisons,
        records.of_the_job_and_its_data_sets,
    )
    yield Layout(
        "comparisons_at_times",
        "The tests of equal reliability at each mission time and warranty period.",
        [_MEMBERS, *declared_columns(EqualReliability)],
        records.comparisons_at_times,
        records.of_the_job_and_its_data_sets,
    )


def _differences() -> list[Column]:
    """Return the columns of a difference in the MCF. Its `group` is renamed, because every table has that column."""
    first, *others = declared_columns(repairs.GroupDifference, main="repairs")
    return [replace(first, name="first_group"), *others]


def _of_fleets() -> Iterator[Layout]:
    confidence, currency = job_columns("confidence"), job_columns("currency")
    first_day = added_column("first_day", "date", "The first day of the month of shipment.", "entry")
    yield Layout(
        "cohorts",
        "Each month of a fleet's shipments, with its claims beside the number expected from the other months.",
        [*declared_columns(warranty.Cohort), first_day],
        records.cohorts,
    )
    for name, description, declared, further in (
        ("reserve", "The claims still to come under a fleet's warranty.", warranty.Reserve, [*confidence, PRIMARY]),
        ("spend", "The cost of a fleet's claims so far, and for each unit shipped.", warranty.Spend, confidence),
        (
            "forecast_by_month",
            "The claims that a fleet expects in each calendar month.",
            warranty.MonthAhead,
            [PRIMARY],
        ),
        ("causes", "The claims and the cost of each of a fleet's failure modes.", warranty.Cause, []),
    ):
        yield Layout(name, description, [*declared_columns(declared), *currency, *further], records.under(name))
    yield Layout(
        "returns",
        "The returns per 1,000 units, by month of shipment and time in service.",
        [*declared_columns(warranty.Returns), *reported_columns("unit")],
        records.under("returns"),
    )
    yield Layout(
        "factors",
        "Each value of a fleet's factors, with its claims beside the number expected from the other values.",
        declared_columns(warranty.Factor),
        records.under("factors"),
    )
    yield Layout(
        "usage",
        "The usage rates of a fleet whose warranty has two limits.",
        [*declared_columns(warranty.Usage), *confidence],
        records.under("usage"),
    )


def _of_accelerated_tests() -> Iterator[Layout]:
    confidence = job_columns("confidence")
    yield Layout(
        "stresses",
        "The stresses of an accelerated life test, with the coefficients of the life-stress model.",
        [*declared_columns(Stress, main="coefficient"), *confidence],
        records.under("acceleration", "stresses"),
    )
    stress = added_column("stress", "text", "The name of the stress.", "entry")
    yield Layout(
        "mission_profiles",
        "The phases of the mission profile, for each stress or term that has one.",
        [stress, *declared_columns(Phase)],
        records.phases,
    )
    yield Layout(
        "stress_terms",
        "The three terms of each Norris-Landzberg model.",
        [stress, *declared_columns(Term)],
        records.terms,
    )
    level = Column("", "number", "The level of that stress, counted in the order of the table of stresses.", ())
    levels = [
        replace(level, name=f"stress_{index + 1}", path=("entry", "stresses", index)) for index in range(MOST_STRESSES)
    ]
    yield Layout(
        "stress_levels",
        "The stress levels of an accelerated life test, with their acceleration factors.",
        [*declared_columns(StressLevel), *confidence, *levels],
        records.under("acceleration", "levels"),
    )


def _of_degradation() -> Iterator[Layout]:
    yield Layout(
        "degradation",
        "The measurement, the limit and the path of each degradation test.",
        [*declared_columns(Degradation), *reported_columns("unit")],
        records.under("degradation"),
    )
    yield Layout(
        "degradation_paths",
        "The fit of each degradation path, and the B10 life that it would give.",
        [*declared_columns(FittedPath), *reported_columns("unit")],
        records.under("degradation", "paths"),
    )
    yield Layout(
        "degradation_units",
        "Each unit of a degradation test, with its pseudo-failure time.",
        [*declared_columns(DegradedUnit), *reported_columns("unit")],
        records.under("degradation", "units"),
    )


def _of_repairs() -> Iterator[Layout]:
    unit, confidence = reported_columns("unit"), job_columns("confidence")
    basis = [*unit, *confidence, PRIMARY]
    yield Layout(
        "repairs",
        "The trend, the power-law NHPP (Crow-AMSAA) and the MTBF of repairable systems.",
        [*declared_columns(repairs.Repairs), *basis],
        records.under("repairs"),
    )
    yield Layout(
        "mcf",
        "The mean cumulative function (MCF) of repairable systems.",
        [*declared_columns(repairs.MeanRepairs, main="repairs"), *basis],
        records.under("repairs", "mean"),
    )
    yield Layout(
        "mcf_differences",
        "The differences in the MCF between groups of repairable systems.",
        [*_differences(), *unit, *confidence],
        records.under("repairs", "differences"),
    )
    yield Layout(
        "frequent_systems",
        "Up to 20 of the systems that have significantly many repairs. The table of repairs counts them all.",
        declared_columns(repairs.FrequentlyRepaired),
        records.under("repairs", "most_frequent"),
    )
    yield Layout(
        "worst_systems",
        "The 20 systems with the most repairs.",
        [*declared_columns(repairs.SystemRecord), *unit, *job_columns("currency"), PRIMARY],
        records.under("repairs", "worst"),
    )
    yield Layout(
        "system_trends",
        "The trend in the repair rate of each system that has enough repairs.",
        [*declared_columns(repairs.SystemTrend), PRIMARY],
        records.under("repairs", "trends"),
    )
    yield Layout(
        "growth",
        "The growth rate and the goodness of fit of each reliability growth test.",
        [*declared_columns(repairs.Growth), *unit, *confidence],
        records.under("growth"),
    )
    yield Layout(
        "growth_targets",
        "The test time that each required MTBF needs, if growth goes on as it has.",
        [*declared_columns(repairs.GrowthTarget), *unit],
        records.under("growth", "targets"),
    )


def _of_the_system() -> Iterator[Layout]:
    basis = [*declared_columns(system.System, "unit", within="reported"), *job_columns("confidence")]
    yield Layout(
        "system",
        "The whole product, with its B10 life and the component that limits it.",
        [*declared_columns(system.System, "b10", "limited_by", within="reported"), *basis],
        subjects=records.of_the_system,
    )
    yield Layout(
        "system_reliability",
        "The reliability of the whole product at each mission time.",
        [*declared_columns(system.SystemMission, main="reliability"), *basis],
        records.under("missions"),
        records.of_the_system,
    )
    yield Layout(
        "components",
        "The components of the product, each with its share of the risk.",
        declared_columns(system.Component),
        records.under("components"),
        records.of_the_system,
    )
