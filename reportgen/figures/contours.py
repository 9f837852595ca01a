"""Likelihood contours: the shapes and scales that the data allow, for each of several populations."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reportgen.figures.canvas import finish, floats, new_axes, set_linear_y, set_log_x
from reportgen.figures.labels import in_unit
from reportgen.figures.legends import add_legend_in_columns
from reportgen.figures.paper import member_line, member_markers
from reportgen.figures.style import Data
from reportgen.stats.plotting import MOST_MEMBERS

_FURTHEST = math.log(10)
"""A contour that reaches further than this from every estimate runs off the plot, so as not to squeeze the others."""


def contours(subject: Data) -> Figure:
    """Return the likelihood contour of the Weibull's shape and characteristic life for each of several populations.

    `subject["members"]` lists the data sets or groups, and those with no contour are skipped. They are the same as in
    the comparison plot, so that each has the same style in both figures.
    """
    members = {index: member for index, member in enumerate(subject["members"][:MOST_MEMBERS]) if member["contour"]}
    axes = new_axes(160)
    _set_limits(axes, list(members.values()))
    axes.grid()
    entries = []
    for index, member in members.items():
        scales = np.exp(floats(member["contour"]["log_scale"]))
        (outline,) = axes.plot(scales, floats(member["contour"]["shape"]), **member_line(index))
        (estimate,) = axes.plot(*_estimate(member), **member_markers(index))
        entries.append(((outline, estimate), member["name"]))
    add_legend_in_columns(axes, entries)
    return finish(axes)


def _estimate(member: Data) -> tuple[float, float]:
    """Return a population's estimated scale and shape."""
    return member["fit"]["scale"]["value"], member["fit"]["shape"]["value"]


def _set_limits(axes: Axes, members: list[Data]) -> None:
    """Set up both axes to take in the contours, as far as `_FURTHEST` allows."""
    log_estimates = np.log(floats([_estimate(member) for member in members]))
    log_scales = np.concatenate([floats(member["contour"]["log_scale"]) for member in members])
    log_shapes = np.concatenate([np.log(floats(member["contour"]["shape"])) for member in members])
    log_points = np.column_stack([log_scales, log_shapes])
    left, bottom = np.exp(np.maximum(np.nanmin(log_points, axis=0), log_estimates.min(axis=0) - _FURTHEST))
    right, top = np.exp(np.minimum(np.nanmax(log_points, axis=0), log_estimates.max(axis=0) + _FURTHEST))
    margin = (right / left) ** 0.05
    set_log_x(
        axes, left / margin, right * margin, in_unit(f"Characteristic {members[0]['words']['life']} α", members[0])
    )
    set_linear_y(axes, max(bottom - 0.08 * (top - bottom), 0), top + 0.05 * (top - bottom), "Shape β", most_ticks=6)
