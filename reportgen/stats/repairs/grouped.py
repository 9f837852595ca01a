"""The power-law NHPP for failures that were counted by period (grouped data)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.repairs.power_law import PowerLaw


@dataclass(frozen=True, eq=False)
class GroupedPowerLaw(PowerLaw):
    """The power-law NHPP of one system, whose n_j failures in each period from a_j to b_j are a Poisson count.

    The log-likelihood of the shape β is Σ n_j ln(b_j^β − a_j^β), less the usual term for the whole test.
    """

    fewest_visits = 2

    def _of_the_ages(self, shape: float) -> tuple[float, float, float]:
        histories = self.histories
        assert histories.since is not None
        log_end = np.log(histories.age / self._unit)
        log_ratio = np.log(np.where(histories.since > 0, histories.since / histories.age, 1))
        share = np.where(histories.since > 0, -np.expm1(shape * log_ratio), 1)
        odds = (1 - share) / share
        terms = shape * log_end + np.log(share), log_end - log_ratio * odds, log_ratio**2 * odds / share
        value, slope, information = (float(histories.count @ term) for term in terms)
        return value - float(special.gammaln(histories.count + 1).sum()), slope, information

    @property
    def fits_poorly(self) -> bool:
        """Return False, since this check needs the ages of the failures. A growth test has a test for periods."""
        return False
