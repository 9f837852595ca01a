"""An Arrhenius-Weibull fit with its covariance, beside the peers' fits of the same model."""

import timeit
import warnings
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.accelerated import LIKE_A_DEVICE, THREE, Plan
from benchmarks.study import publish
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.stress.fit import StressFit
from reportgen.stats.stress.levels import Levels


def ours(conditions, time, failed, celsius):
    lives = LifeData.from_rows(time, np.where(failed, time, np.inf), stress=celsius[:, None])
    return StressFit.of(Levels(lives, conditions), WEIBULL).loglik


def reliability_fit(time, failed, celsius):
    from reliability.ALT_fitters import Fit_Weibull_Exponential

    kelvin, quiet = celsius + 273.15, ("show_probability_plot", "show_life_stress_plot", "print_results")
    running = (time[~failed], kelvin[~failed]) if not failed.all() else (None, None)
    return Fit_Weibull_Exponential(time[failed], kelvin[failed], *running, **dict.fromkeys(quiet, False)).loglik


def surpyval_life_model(time, failed, celsius):
    from surpyval import AcceleratedLife, Weibull, life_models

    model = AcceleratedLife(Weibull, life_models.Exponential)
    return -model.fit(time, Z=celsius[:, None] + 273.15, c=(~failed).astype(int)).neg_ll()


def surpyval_regression(time, failed, celsius):
    from surpyval import WeibullAFT

    inverse = 1000 / (celsius[:, None] + 273.15)
    return -WeibullAFT.fit(time, Z=inverse - inverse.mean(), c=(~failed).astype(int)).neg_ll()


def row(label, plan):
    """The sides take turns. Ours must reach the highest maximum that any of theirs does."""
    sample, conditions = plan.draw(np.random.default_rng(0))
    data = sample.recorded.start, sample.recorded.failed, sample.recorded.stress[:, 0]
    fits = partial(ours, conditions), reliability_fit, surpyval_life_model, surpyval_regression
    reached, *theirs = (fit(*data) for fit in fits)
    assert abs(reached - max(theirs)) < 1e-3
    rounds = [[min(timeit.repeat(partial(fit, *data), number=1, repeat=3)) for fit in fits] for _ in range(7)]
    own, first, *others = np.min(rounds, axis=0) * 1000
    return [label, f"{own:.2g} ms", f"{first:.0f} ms", f"{min(others):.0f} ms", f"{min(first, *others) / own:.0f}"]


def main():
    warnings.simplefilter("ignore")
    plans = {
        "3 levels of 10": Plan(*THREE, 4000),
        "165 units at 4 levels": Plan(*LIKE_A_DEVICE),
        "3 levels of 1,000": replace(Plan(*THREE, 4000), units=(1000,) * 3),
    }
    header = ["Test", "reportgen", "reliability", "surpyval", "Times as fast as the faster"]
    publish("accelerated", header, [row(*case) for case in plans.items()], "performance.md")


if __name__ == "__main__":
    main()
