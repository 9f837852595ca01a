"""Finding a first failure that comes much earlier than the fitted model expects."""

import math

import numpy as np

from reportgen.analysis.evidence import Evidence
from reportgen.stats.base import SIGNIFICANCE


def early_failure(evidence: Evidence) -> float | None:
    """Return the time of the first failure if the model in use makes it improbably early, and else None.

    The chance of any failure by the time t is 1 − exp(−Σ H), where each unit adds the cumulative hazard over the ages
    at which it was observed before t. The failure counts as early if that chance is under 5%. Only a single, exact
    time is judged.
    """
    model, sample = evidence.trusted_model, evidence.sample
    if model is None or sample is None or sample.has_fitted_acceleration:
        return None
    lives = sample.lives.in_service()
    first = float(lives.end.min())
    is_first = lives.end == first
    if not lives.exact[is_first].all() or lives.count[is_first].sum() > 1:
        return None
    until, since = (model.working.hazard(np.minimum(ages, first)) for ages in (lives.last_seen, lives.entry))
    return first if -math.expm1(-float(lives.count @ (until - since))) < SIGNIFICANCE else None
