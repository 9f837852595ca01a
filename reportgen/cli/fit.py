"""`reportgen fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.options import Json, Settings, positive, read_settings
from reportgen.cli.terminal import show, show_json, show_paragraph, show_table
from reportgen.text.names import PROPERTIES, VERDICTS
from reportgen.text.numbers import as_given, number, p_value, probability

if TYPE_CHECKING:
    from reportgen.analysis.tree import Analysis
    from reportgen.report.chapter import Chapter


def fit(
    data: Annotated[Path, typer.Argument(help="The file of life data, as CSV, xlsx, xls or ods.")],
    mission: Annotated[
        list[float] | None,
        typer.Option(
            metavar="T",
            callback=positive,
            help="Estimate the reliability at this mission time. You can repeat this option.",
        ),
    ] = None,
    warranty: Annotated[
        list[float] | None,
        typer.Option(
            metavar="T",
            callback=positive,
            help="Estimate the fraction that fails within this warranty period. You can repeat this option.",
        ),
    ] = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Analyse one data file without a job file, and print the results."""
    from reportgen.inputs.files import Files
    from reportgen.job.load import job_for_data
    from reportgen.pipeline import report_on
    from reportgen.report.results import to_json

    times = {"mission_times": mission, "warranty_times": warranty}
    report = report_on(job_for_data(data, times | read_settings(settings)), Files())
    if as_json:
        show_json(to_json(report))
    else:
        _show(report.datasets[0])
        show()
        show_paragraph("How the data were read: " + " ".join(report.datasets[0].study.how_read()))


def _show(chapter: "Chapter") -> None:
    """Print a chapter's findings, warnings and tables, and where its groups differ, those of each group."""
    evidence = chapter.analysis.evidence
    summary = chapter.summary
    show_paragraph(f"{summary.decision} {summary.further}")
    if table := summary.verdicts:
        verdicts = *table.rows, *table.rest
        sides = {row.shown.side for row in verdicts}
        side = sides.pop().capitalize() if len(sides) == 1 else "Unfavourable"
        head = table.heading, "Requirement", "Estimate", f"{side} confidence bound", "Target", "Verdict"
        cells = [
            (row.member, row.requirement, row.shown.estimate, row.shown.bound, row.shown.target, VERDICTS[row.verdict])
            for row in verdicts
        ]
        first_column = 0 if table.heading else 1
        show_table(head[first_column:], [row[first_column:] for row in cells])
    show()
    for finding in *summary.basis, *summary.model:
        show_paragraph(f"{finding.topic}: {finding.text}" if finding.topic else finding.text)
    for finding in summary.advice:
        show_paragraph(f"Recommended action{f' ({finding.topic})' if finding.topic else ''}: {finding.text}")
    for warning in chapter.warnings:
        if not warning.pooled:
            show_paragraph(f"Warning: {warning.message}")
    if evidence.by_group:
        for group in chapter.groups:
            show(f"\n== {group.name} ==")
            _show(group)
        return
    if (assessment := evidence.assessment) and assessment.verdict != "inconclusive":
        rows = [(f"{p.number} {PROPERTIES[p.number]}", p_value(p.p_value), p.verdict) for p in assessment.properties]
        show_table(("Weibull property", "p-value", "Verdict"), rows)
    if evidence.specifics.has_lives and not evidence.choice.is_rejected:
        _show_estimates(chapter.analysis)
    elif summary.figures:
        show_table(summary.figures.head, summary.figures.rows)


def _show_estimates(analysis: "Analysis") -> None:
    """Print a table of the Weibull's parameters, B-lives, mean life and reliabilities, with their confidence limits."""
    answers = analysis.answers
    fit = analysis.evidence.weibull.fit
    estimates = [(f"B{as_given(b_life.percent)}", b_life.life, number) for b_life in answers.b_lives]
    if answers.mean_life:
        estimates.append(("Mean", answers.mean_life, number))
    if fit and analysis.evidence.model_name == "weibull":
        scale = "Characteristic life α" if analysis.questions.ageing else "Characteristic value α"
        estimates = [("Shape β", fit.shape, number), (scale, fit.scale, number), *estimates]
    table = [(name, *map(text, (estimate.value, estimate.lower, estimate.upper))) for name, estimate, text in estimates]
    for row in (*answers.missions, *answers.warranties):
        estimate = row.reliability
        table.append((f"R({as_given(row.time)})", *map(probability, (estimate.value, estimate.lower, estimate.upper))))
    if table:
        show_table(("", "Estimate", "Lower confidence limit", "Upper confidence limit"), table)
