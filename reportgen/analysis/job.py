"""The analysis of a whole job."""

from reportgen.analysis.compare import compare
from reportgen.analysis.population import analyse_dataset
from reportgen.analysis.results import Results
from reportgen.job.model import Job
from reportgen.readers import Loaded
from reportgen.version import __version__


def analyse(job: Job, loaded: list[Loaded]) -> Results:
    datasets = [analyse_dataset(job, spec, data) for spec, data in zip(job.datasets, loaded, strict=True)]
    return Results(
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
