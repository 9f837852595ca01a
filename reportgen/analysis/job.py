"""The analysis of a whole job."""

from reportgen.analysis.compare import compare
from reportgen.analysis.decision_words import tally
from reportgen.analysis.population import analyse_dataset
from reportgen.analysis.requirements import overall
from reportgen.analysis.results import Population, Results
from reportgen.job.model import Job
from reportgen.readers import Loaded
from reportgen.version import __version__


def analyse(job: Job, loaded: list[Loaded]) -> Results:
    datasets = [analyse_dataset(job, spec, data) for spec, data in zip(job.datasets, loaded, strict=True)]
    judgements = [judgement for found in datasets for judgement in found.requirements]
    return Results(
        verdict=overall(judgements),
        verdict_text=_verdicts_in_words(datasets),
        version=__version__,
        title=job.title,
        product=job.product.model_dump() if job.product else None,
        organisation=job.organisation,
        date=job.date,
        unit=job.unit,
        confidence=job.confidence,
        datasets=datasets,
        comparison=compare(datasets, [data.lives for data in loaded], "data sets") if len(datasets) > 1 else None,
    )


def _verdicts_in_words(datasets: list[Population]) -> str:
    judged = {
        found.name: [judgement.verdict for judgement in found.requirements] for found in datasets if found.requirements
    }
    if not 1 < len(judged) <= 4:
        every = [verdict for verdicts in judged.values() for verdict in verdicts]
        return tally(every) if every else ""
    return " ".join(f"{name}: {tally(verdicts).lower()}" for name, verdicts in judged.items())
