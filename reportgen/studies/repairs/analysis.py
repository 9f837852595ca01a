"""The analysis of a repair log.

A repairable system has no single time to failure, so of the usual answers only the forecast, the spares and a
requirement on the MTBF apply.
"""

from collections.abc import Sequence
from dataclasses import replace

from reportgen.analysis.answers import answer
from reportgen.analysis.comparison import MOST_GROUPS
from reportgen.analysis.decisions import Forecast, Spares, priced
from reportgen.analysis.description import Description
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.inheritance import of_the_data_set
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate
from reportgen.stats.codes import Doubt
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.mean import MeanFunction
from reportgen.stats.repairs.split import drawn_demand
from reportgen.studies.repairs.doubts import doubts_of_repairs
from reportgen.studies.repairs.estimates import Methods, Repairs, RepairSpecifics, examine_repairs
from reportgen.studies.repairs.verdicts import judge, of_the_worst_group


def analyse_repairs(
    function: MeanFunction, questions: Questions, input_doubts: Sequence[Doubt], methods: Methods
) -> Analysis:
    """Return the analysis of some repairable systems, with an analysis of each group among them.

    `function` is their mean cumulative function (MCF), which also holds their histories. `input_doubts` are the coded
    warnings about the job and its file. No life distribution is fitted, so the estimates go into the evidence's
    `specifics`. More than `MOST_GROUPS` groups are pooled.
    """
    histories = function.histories
    labels = function.histories.group
    present = labels.present() if labels else []
    by_group = []
    if labels and 1 < len(present) <= MOST_GROUPS:
        by_group = [(labels.names[index], MeanFunction(histories.of_group(index))) for index in present]
    repairs = examine_repairs(function, questions, by_group, methods)
    groups = tuple(
        replace(analyse_repairs(group, questions, of_the_data_set(input_doubts), methods), labels=(name,))
        for name, group in by_group
    )
    specifics = RepairSpecifics(units_without_lives="repaired systems", repairs=repairs)
    evidence = Evidence.without_a_model("repairs", describe_histories(histories), specifics)
    pooled = [Doubt.of("too-many-groups", most=MOST_GROUPS)] if len(present) > MOST_GROUPS else []
    doubts = (*input_doubts, *pooled, *doubts_of_repairs(repairs, questions))
    unasked = replace(questions.without_decisions(), mission_times=(), warranty_times=())
    differ = any(difference.is_clear for difference in repairs.differences)
    spares, spares_doubts = spares_for_repairs(repairs, questions)
    answers = replace(
        answer(unasked, evidence, doubts),
        requirements=tuple(
            of_the_worst_group(judge(requirement, repairs, questions), number, groups, differ)
            for number, requirement in enumerate(questions.requirements)
        ),
        forecast=forecast_repairs(repairs, questions),
        spares=spares,
        doubts=spares_doubts,
    )
    return Analysis(questions, evidence, doubts, answers, groups=groups)


def describe_histories(histories: Histories) -> Description:
    """Return the counts of a repair log, in which the units are the systems and the failures are their repairs.

    A system counts as a suspension unless its observation ends at a repair.
    """
    running = histories.systems - int(histories.ends_observation.sum())
    oldest = float(histories.end.max())
    return Description(
        units=histories.systems,
        failures=histories.events,
        suspensions=running,
        dead_on_arrival=0,
        oldest=oldest,
        has_exact=True,
        has_intervals=False,
        has_entry=bool(histories.entry.any()),
        summary=None,
        trend=None,
    )


def forecast_repairs(repairs: Repairs, questions: Questions) -> tuple[Forecast, ...]:
    """Return the power law's forecast of the repairs of the running systems, at each of the job's horizons.

    A horizon is left out if the power law gives no finite forecast there. The result is empty if no forecast is asked
    for, no power law was fitted, or no system is still running.
    """
    running = repairs.running
    if not (repairs.outlook and running and (asked := questions.forecast)):
        return ()
    levels = (1 - questions.confidence) / 2, (1 + questions.confidence) / 2
    rows = []
    for horizon in asked.horizons:
        expected, limits = repairs.outlook.predict(horizon, levels)
        if expected is not None:
            count = Estimate(expected, *limits)
            rows.append(Forecast(horizon, count, priced(count, asked.cost_per_failure), running, 0))
    return tuple(rows)


def spares_for_repairs(repairs: Repairs, questions: Questions) -> tuple[Spares | None, tuple[Doubt, ...]]:
    """Return the stock of spares, or else the doubt that says why there is none. By default a repair uses one."""
    if (asked := questions.spares) is None:
        return None, ()
    model, used, levels = repairs.outlook, repairs.parts_used, [asked.service_level]
    expected, stock = model.predict(asked.lead_time, levels) if model else (None, [])
    if repairs.law and expected and used is not None:
        laws = repairs.split.running_laws if repairs.split else [repairs.law]
        expected, stock = drawn_demand(laws, asked.lead_time, levels, used)
    if expected is None:
        return None, (Doubt.of("no-spares", cause="no-estimate" if repairs.running else "no-units"),)
    return Spares(asked.lead_time, asked.service_level, expected, stock[0], repairs.running), ()
