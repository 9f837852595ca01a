"""One job's results as the documents that were asked for."""

from collections.abc import Collection, Mapping

from reportgen.analysis.results import Results, plain
from reportgen.files import Files, sha256
from reportgen.job.model import Job
from reportgen.outputs import Documents
from reportgen.render import fonts
from reportgen.render.assets import Assets
from reportgen.render.page import render_page
from reportgen.render.pdf import render_pdf


def compose(results: Results, job: Job, files: Files, attachments: Mapping[str, bytes]) -> tuple[str, Assets]:
    """The report as one HTML page that lacks only its fonts."""
    folder = job.own_templates
    assets = Assets((folder, job.folder) if folder else (job.folder,), files)
    values = {
        "report": plain(results, everything=True),
        "job": plain(job.model_dump()),
        "attachments": {name: sha256(content) for name, content in attachments.items()},
    }
    return assets.inline(
        render_page("dossier.html.j2" if job.is_dossier else "sheet.html.j2", values, folder, files)
    ), assets


def render_report(
    results: Results, job: Job, files: Files, formats: Collection[str], attachments: Mapping[str, bytes]
) -> Documents:
    page, assets = compose(results, job, files, attachments)
    documents = Documents()
    if "pdf" in formats:
        documents.content["pdf"], documents.notes = render_pdf(page, assets, job.date, attachments)
    if "html" in formats:
        documents.content["html"] = with_fonts(page).encode()
    return documents


def with_fonts(page: str) -> str:
    return page.replace("</head>", f"<style>{fonts.font_rules(embed_for=''.join(sorted(set(page))))}</style></head>", 1)
