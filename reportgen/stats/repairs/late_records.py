"""The date before which a maintenance log seems to have lost its repairs."""

import math
from dataclasses import replace

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.codes import NoFit
from reportgen.stats.data.late_records import CHANCE, LateStart, first_regular_failure, late_start
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.power_law import PowerLaw


def late_start_of_repairs(histories: Histories, installed: Array) -> LateStart | None:
    """Return the time before which repairs seem to be missing, or None. Each system was `installed` at a calendar time.

    Systems of different ages are compared as in `late_start`. That cannot work where all were installed together. So
    the power-law NHPP is also fitted with and without the time before the repairs begin. If the records are whole, the
    gain in log-likelihood is roughly exponential with a mean of 1.
    """
    if not histories.events or histories.entry.any():
        return None
    repaired_on = installed[histories.system] + histories.age
    if found := late_start(installed, histories.end, repaired_on, histories.age):
        return found
    time = first_regular_failure(repaired_on)
    later = histories.of_visits(repaired_on >= time)
    later = replace(later, count=np.ones(later.age.size))
    truncated = replace(later, entry=np.clip(time - installed, 0, later.end))
    try:
        gain = PowerLaw(truncated).loglik - PowerLaw(later).loglik
    except NoFit:
        return None
    return LateStart(time, int((repaired_on < time).sum())) if gain > -math.log(CHANCE) else None
