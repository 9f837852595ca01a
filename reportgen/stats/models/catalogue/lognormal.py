"""The lognormal: the logarithm of life is normal, with mean `mu` and standard deviation `sigma`."""

import numpy as np

from reportgen.stats.likelihood.families import LOGNORMAL
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.models.candidates import Candidate, Context
from reportgen.stats.models.lines import line_candidate, line_model


def fit(context: Context) -> Candidate:
    model = line_model("lognormal", context, LineFit(context.data, context.binned, LOGNORMAL))
    top = model.line_fit.top
    mu = context.parameter(top.log_scale, top.log_scale_se, convert=np.asarray)
    sigma = context.parameter(-np.log(top.shape), top.shape_se / top.shape)
    return line_candidate(model, context, {"mu": mu, "sigma": sigma})
