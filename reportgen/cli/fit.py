"""`reportgen fit`."""

import shutil
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.options import Json, Settings, positive, read_settings
from reportgen.cli.terminal import show, show_json, show_table
from reportgen.formatting import as_given, number, p_value, probability

if TYPE_CHECKING:
    from reportgen.analysis.results import Population


def fit(
    data: Annotated[Path, typer.Argument(help="A file of lives.")],
    mission: Annotated[list[float] | None, typer.Option(metavar="T", callback=positive, help="A mission time.")] = None,
    warranty: Annotated[
        list[float] | None, typer.Option(metavar="T", callback=positive, help="A warranty time.")
    ] = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Analyse one data file in the terminal, with no job file."""
    from reportgen.files import Files
    from reportgen.job.load import job_for_data
    from reportgen.pipeline import analyse_job

    times = {"mission_times": mission, "warranty_times": warranty}
    results = analyse_job(job_for_data(data, times | read_settings(settings)), Files())
    if as_json:
        show_json(results.to_json())
    else:
        _show(results.datasets[0])
        _show_reading(results.datasets[0])


def _paragraph(text: str) -> None:
    width = min(shutil.get_terminal_size().columns, 110)
    show(textwrap.fill(text, width, subsequent_indent="  ", break_on_hyphens=False).replace("\u00a0", " "))


def _show(found: "Population") -> None:
    from reportgen.analysis.words import PROPERTIES

    _paragraph(found.headline)
    show()
    for finding in found.findings:
        _paragraph(f"{finding.topic}: {finding.text}")
    for warning in found.warnings:
        if not warning.pooled:
            _paragraph(f"Warning: {warning.message}")
    if found.by_group:
        for group in found.groups:
            show(f"\n== {group.name} ==")
            _show(group)
        return
    if found.assessment and found.assessment.verdict != "inconclusive":
        rows = [
            (f"{p.number} {PROPERTIES[p.number]}", p_value(p.p_value), p.verdict) for p in found.assessment.properties
        ]
        show_table(("Property", "p", "Verdict"), rows)
    estimates = [(f"B{as_given(b.percent)}", b.life, number) for b in found.b_lives]
    if found.fit and found.model == "weibull":
        estimates = [("Shape", found.fit.shape, number), ("Scale", found.fit.scale, number), *estimates]
    table = [(name, *map(text, (e.value, e.lower, e.upper))) for name, e, text in estimates]
    for at in (*found.missions, *found.warranties):
        e = at.reliability
        table.append((f"R({as_given(at.time)})", *map(probability, (e.value, e.lower, e.upper))))
    if table:
        show_table(("", "Estimate", "Lower", "Upper"), table)


def _show_reading(found: "Population") -> None:
    from reportgen.analysis.words import reading_in_words

    assert found.source.reading is not None
    show()
    _paragraph("Read: " + " ".join(reading_in_words(found.source.reading)))
