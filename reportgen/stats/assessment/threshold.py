"""Simulated lives, less the threshold that a fit to each sample would find."""

from dataclasses import replace

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.curve import Line
from reportgen.stats.simulation.samples import Samples

_LOG_GAPS = np.linspace(3.5, -3.5, 15)
"""From the threshold to the first failure, about the true gap."""


def less_own_thresholds(samples: Samples, truth: Line) -> Samples:
    """The highest local maximum of each profile likelihood. Where it has none, the first failure counts by its spacing
    from the threshold and not by its density, which is what the product of spacings changes most."""
    gaps = samples.life[:, :1] + _LOG_GAPS
    logliks = np.stack([_profile(_counted_from(samples, gap), truth.shape) for gap in gaps.T], axis=-1)
    rises = np.diff(logliks) > 0
    tops = np.pad(~rises, ((0, 0), (0, 1))) & np.pad(rises, ((0, 0), (1, 0)), constant_values=True)
    aim = np.where(tops.any(axis=1, keepdims=True), np.where(tops, logliks, -np.inf), logliks + gaps)
    return _counted_from(samples, gaps[np.arange(len(gaps)), np.nan_to_num(aim, nan=-np.inf).argmax(axis=1)])


def _counted_from(samples: Samples, log_gap: Array) -> Samples:
    shift = np.exp(log_gap)[:, None]
    first = np.exp(samples.life[:, :1])
    life, limit = (np.log(np.maximum(np.exp(x) - first + shift, shift * 1e-12)) for x in (samples.life, samples.limit))
    return replace(samples, life=life, limit=limit, passed=samples.limits_passed)


def _profile(samples: Samples, start: float) -> Array:
    shape, log_scale = samples.weibull(np.full(len(samples.life), start))
    logs = np.vecdot(samples.life, samples.used)
    return np.asarray(samples.failures * (np.log(shape) - shape * log_scale - 1) + (shape - 1) * logs)
