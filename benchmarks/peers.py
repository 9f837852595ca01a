"""The other Python packages that fit a Weibull, each called as its own manual shows."""

import warnings

import numpy as np


def _columns(failures, suspensions):
    return np.append(failures, suspensions), np.arange(len(failures) + len(suspensions)) >= len(failures)


def surpyval_fit(failures, suspensions):
    import surpyval

    times, suspended = _columns(failures, suspensions)
    return surpyval.Weibull.fit(times, c=suspended.astype(int))


def reliability_fit(failures, suspensions, **options):
    from reliability.Fitters import Fit_Weibull_2P

    running = suspensions if len(suspensions) else None
    return Fit_Weibull_2P(failures, running, show_probability_plot=False, print_results=False, **options)


def lifelines_fit(failures, suspensions, **options):
    from lifelines import WeibullFitter

    times, suspended = _columns(failures, suspensions)
    return WeibullFitter().fit(times, ~suspended, **options)


def scipy_fit(failures, suspensions):
    """It gives no bounds, so it has less to do."""
    from scipy import stats

    return stats.weibull_min.fit(stats.CensoredData(failures, right=suspensions), floc=0)


FITS = {"surpyval": surpyval_fit, "reliability": reliability_fit, "lifelines": lifelines_fit, "scipy": scipy_fit}


def lower_reliability(failures, suspensions, time):
    """The default one-sided 90% lower bound on R(time) of surpyval, reliability and lifelines."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [
            float(np.ravel(surpyval_fit(failures, suspensions).cb(time, on="sf", alpha_ci=0.1, bound="lower"))[0]),
            min(
                reliability_fit(failures, suspensions).distribution.SF(
                    CI_type="reliability", CI=0.8, CI_x=float(time), show_plot=False
                )
            ),
            float(
                lifelines_fit(failures, suspensions, alpha=0.2, timeline=[time])
                .confidence_interval_survival_function_.iloc[0]
                .min()
            ),
        ]
