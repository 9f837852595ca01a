"""Settings that a job gives and that have no effect on a data set. They stay accepted, and each gets a warning."""

from collections import defaultdict
from collections.abc import Sequence

from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.stats.codes import Doubt
from reportgen.studies.base import Study


def doubts_of_unused_settings(job: Job, studies: Sequence[Study]) -> list[list[Doubt]]:
    """Return, for each data set, the doubts (coded warnings) about settings that have no effect, one for each cause.

    A key at the top of the job is a default for all data sets. It is reported only where it serves none of them, and
    not where it comes from a shared file through `extends`. A key that a data set sets itself is always reported.
    """
    unused = [
        {key: cause for key, cause in study.unused_settings(spec).items() if _is_given(spec, key)}
        for spec, study in zip(job.datasets, studies, strict=True)
    ]
    doubts = []
    for spec, causes in zip(job.datasets, unused, strict=True):
        keys = defaultdict[str, list[str]](list)
        for key, cause in causes.items():
            name = key.partition(".")[0]
            is_served_elsewhere = any(
                key not in others and name not in other.model_fields_set
                for other, others in zip(job.datasets, unused, strict=True)
            )
            if name in spec.model_fields_set or not (job.is_shared(name) or is_served_elsewhere):
                keys[cause].append(key)
        doubts.append([Doubt.of("setting-unused", keys=names, because=cause) for cause, names in keys.items()])
    return doubts


def _is_given(spec: Dataset, key: str) -> bool:
    """Return whether a key has another value than its default. A key within another is written like columns.group."""
    name, _, part = key.partition(".")
    value = getattr(spec, name)
    if part:
        asked = spec.forecast.model_fields_set if spec.forecast else ()
        return part in {"columns": spec.columns.given(), "accept_model": spec.accepted_parts, "forecast": asked}[name]
    return bool(value) and value != Dataset.model_fields[name].default
