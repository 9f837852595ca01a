"""A nonparametric test for excess claims: each set of units is compared with the others, at the same ages.

If all units are alike, a claim at some age comes from each set in proportion to its units whose claim at that age would
have arrived by now. Given the claims' ages, a set's count is then a sum of independent binomial counts, with no unknown
parameter. So the test allows for the reporting delay, and for how few claims the other sets may have.

The test is this project's own. `benchmarks/fleets.py` measures its false alarms and its power.
"""

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.numerics.roots import solve_increasing


def against_the_others(
    claims: Array, exposed: Array, sound: Array, dispersion: float = 1
) -> tuple[Array, Array, Array]:
    """Return each set's expected claims, rate ratio and one-sided p-value, against the other sets that are `sound`.

    `claims` and `exposed` have a row for each set of units, and a column for each age. At an age that no other set has
    reached, a set's expected claims are its observed claims. The counts are divided by `dispersion` for the test, which
    allows for units that claim again and again. The results are NaN for a set with no other to compare with.
    """
    others_claims, others_exposed = (
        (sound[None] & ~np.eye(sound.size, dtype=bool)) @ table for table in (claims, exposed)
    )
    shared = others_exposed > 0
    with np.errstate(invalid="ignore", divide="ignore"):
        expected = np.where(shared, exposed * others_claims / others_exposed, claims).sum(axis=1)
        chances = np.where(shared, exposed / (exposed + others_exposed), 0)
    trials = (claims + others_claims) * shared / dispersion
    p_value = at_least((claims * shared).sum(axis=1) / dispersion, trials, chances)
    has_others = sound.sum() - sound > 0
    ratio = rate_ratio(claims * shared, others_claims, chances)
    return np.where(has_others, expected, np.nan), ratio, np.where(has_others, p_value, np.nan)


def rate_ratio(claims: Array, others_claims: Array, share: Array) -> Array:
    """Return the Mantel-Haenszel ratio of claim rates for each row, whose units are this `share` of all at each age.

    Ages that only one side has reached do not count. The ratio is not finite if the others have no claim.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(np.vecdot(claims, 1 - share) / np.vecdot(others_claims, share))


def at_least(count: Array, trials: Array, chances: Array) -> Array:
    """Return, for each row, the probability that a sum of binomial counts reaches `count`.

    Each row of `trials` and `chances` gives the sizes and the probabilities of independent binomial counts.

    The result is the saddlepoint approximation 1 − Φ(w + ln(u/w)/w), with a continuity correction. K is the cumulant
    generating function, and s solves K'(s) = count − 1/2. The tests compare it with the exact tail.

        w = ±√(2(s K'(s) − K(s)))
        u = 2 sinh(s/2) √K''(s)
    """
    chances = np.clip(chances, 1e-15, 1 - 1e-12)
    log_odds = special.logit(chances)
    point = count - 0.5

    def excess(tilt: Array) -> tuple[Array, Array]:
        tilted = special.expit(log_odds + tilt[:, None])
        return np.vecdot(trials, tilted) - point, np.vecdot(trials, tilted * (1 - tilted))

    tilt = np.clip(solve_increasing(excess, np.zeros(count.size), (-60, 60)), -60, 60)
    with np.errstate(all="ignore"):
        cumulant = np.vecdot(trials, np.log1p(chances * np.expm1(tilt[:, None])))
        root = np.sign(tilt) * np.sqrt(np.maximum(2 * (tilt * point - cumulant), 0))
        slope = 2 * np.sinh(tilt / 2) * np.sqrt(excess(tilt)[1])
        tail = special.ndtr(-root - np.log(slope / root) / root)
    return np.where(point > 0, np.where(np.abs(root) > 1e-3, tail, 0.5), 1.0)
