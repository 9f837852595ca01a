"""Competing failure modes: each has its own Weibull, and a unit must outlast them all."""

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.lifedata import LifeData
from reportgen.stats.likelihood import check_estimable, maximise
from reportgen.stats.models.lines import region_of
from reportgen.stats.region import Region, RegionCurve
from reportgen.stats.terms import Terms

MOST_MODES = 6


def split_by_mode(data: LifeData) -> list[tuple[str, Array]]:
    """Each mode's name with the rows of its failures, where there are two or more. The rarest of many become one."""
    if data.mode is None:
        return []
    index, names = data.mode.index, data.mode.names
    failures = np.bincount(index + 1, data.count)[1:]
    present = sorted(data.mode.present(), key=lambda at: -failures[at])
    own = sorted(present if len(present) <= MOST_MODES else present[: MOST_MODES - 1])
    modes = [(names[at], index == at) for at in own]
    if len(own) < len(present):
        modes.append((f"{len(present) - len(own)} rarer modes", data.failed & ~np.isin(index, own)))
    return modes if len(modes) > 1 else []


def as_only_mode(data: LifeData, rows: Array) -> LifeData:
    """The failures in `rows`, with every other failure as a suspension at the last age it is known to have reached."""
    return LifeData.from_rows(data.start, np.where(rows, data.end, np.inf), data.count, data.entry)


def in_series(modes: list[Region]) -> Region:
    """Independent modes: their hazards add, and so do their log-likelihoods."""
    edges = np.cumsum([0, *(mode.theta.size for mode in modes)])
    parts = [(mode, slice(first, last)) for mode, first, last in zip(modes, edges, edges[1:], strict=False)]
    covariance = np.zeros((edges[-1], edges[-1]))
    for mode, own in parts:
        covariance[own, own] = mode.covariance
    return Region(
        lambda theta: np.sum([mode.loglik(theta[..., own]) for mode, own in parts], axis=0),
        lambda theta, log_time: np.sum([mode.hazard(theta[..., own], log_time) for mode, own in parts], axis=0),
        np.concatenate([mode.theta for mode in modes]),
        covariance,
        np.concatenate([mode.limits for mode in modes], axis=1),
    )


def fit_in_series(data: LifeData) -> RegionCurve:
    """The lives of units that must outlast each of these data's modes. Raises FitError where a mode has no Weibull."""
    modes = [as_only_mode(data, rows).merged for _, rows in split_by_mode(data)]
    for mode in modes:
        check_estimable(mode)
    return RegionCurve(in_series([region_of(maximise(Terms.of(mode))) for mode in modes]))
