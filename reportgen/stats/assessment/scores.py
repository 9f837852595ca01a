"""Score tests, at each sample's likeliest Weibull, for a square and a cube of log time in its log hazard.

They ask the likelihood what Property 2 asks of the plot. The square is nearly the test against a lognormal, or
against a weak fraction that runs out. The cube sees the S of two populations.
"""

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.simulation.samples import Samples

TERMS = 4


def further_terms(score: Array, information: Array) -> dict[str, Array]:
    """From those of the powers 0 to 3: each power's score, less what lower ones explain, in standard errors."""
    score, left = score.copy(), information.copy()
    for k in range(TERMS - 1):
        ratio = left[:, k + 1 :, k] / left[:, k, k, None]
        score[:, k + 1 :] -= ratio * score[:, k, None]
        left[:, k + 1 :, k + 1 :] -= ratio[:, :, None] * left[:, None, k, k + 1 :]
    variance, whole = (np.diagonal(matrix, axis1=1, axis2=2) for matrix in (left, information))
    standard = np.where(variance > 1e-8 * whole, score / np.sqrt(variance), np.nan)
    return {"likelihood_bend": standard[:, 2], "likelihood_s_shape": standard[:, 3]}


def of_exact_lives(samples: Samples, shape: Array, log_scale: Array) -> dict[str, Array]:
    """With u = z less a constant, ∫ u^k e^z dz = u^k e^z − k ∫ u^(k−1) e^z dz."""
    life, limit = (shape[:, None] * (times - log_scale[:, None]) for times in (samples.life, samples.limit))
    centre = (np.vecdot(life, samples.used) / samples.failures)[:, None]
    failed = _moments(life - centre, samples.used, TERMS)
    exposed = sum(
        _moments(z - centre, weight * np.exp(np.minimum(z, 200)), 2 * TERMS - 1)
        for z, weight in ((life, samples.used), (limit, samples.survivors))
    )
    integrals = np.array(exposed)
    for k in range(1, 2 * TERMS - 1):
        integrals[:, k] -= k * integrals[:, k - 1]
    powers = np.arange(TERMS)
    return further_terms(failed - integrals[:, :TERMS], integrals[:, powers[:, None] + powers])


def _moments(values: Array, weight: Array, count: int) -> Array:
    sums, term = [], np.broadcast_to(weight, values.shape)
    for _ in range(count):
        sums.append(term.sum(axis=-1))
        term = term * values
    return np.stack(sums, axis=-1)
