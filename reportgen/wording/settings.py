"""Advice to whoever wrote the job. It names settings, so it goes to the terminal and the results, and to no page."""

import re
from collections.abc import Sequence

from reportgen.text import listed

ANSWERED_BY_A_CASE = frozenset(
    {
        *("poor-fit", "better-model", "assumed-shape", "modes-differ", "model-not-accepted", "model-untested"),
        *("none-from-new", "few-watched-young", "requirement-beyond-data", "before-first-inspection"),
        "modes-pooled",
    }
)
"""The doubts about a model that an engineer's reasons for accepting it can answer."""

TO_ACCEPT = 'If engineering knowledge supports the model, give the reason as `accept_model: "..."`.'

_TO_ACCEPT_THE_RELATION = (
    'If engineering knowledge supports the life-stress model, give the reason as `accept_model: {relation: "..."}`.'
)
TO_RENEW = "With no trend shown, `repeats: renewal` assesses the gaps between repairs as lives."

SETTINGS = {
    **dict.fromkeys(
        ("model-not-accepted", "model-untested", "few-watched-young", "requirement-beyond-data"), TO_ACCEPT
    ),
    "before-first-inspection": TO_ACCEPT,
    "no-failures": "If earlier tests give the shape, set `assumed_shape`.",
    "no-finite-estimate": "If earlier tests give the shape, set `assumed_shape`.",
    "poor-fit": "With `model: best`, the results follow a clearly better model where there is one.",
    **dict.fromkeys(
        ("relation-rejected", "shapes-differ"),
        f"To leave a level out, list the others under `where`. {_TO_ACCEPT_THE_RELATION}",
    ),
    "modes-pooled": f"For one mode alone, list the others under `suspended`. {_TO_ACCEPT_THE_RELATION}",
    "stop-unknown": "Say how the test ended, with `stopped: at-failure` or `stopped: at-time`.",
    "found-at-readout": (
        "Give such failures as intervals, under `start` and `end`. If the last failure stopped the test, set "
        "`stopped: at-failure`."
    ),
    "failures-after-warranty": (
        "If every later failure is on record, replace `warranty` with `warranty_times`. If it is right to leave them "
        "out, set `as_read: [failures-after-warranty]`."
    ),
    "requirement-unused": (
        "A data set’s own `requirements` replace the job’s. Add it to the list of each data set that must meet it, "
        "and remove it from the top of the job."
    ),
    "too-many-groups": "Pick some with `where`.",
    "coarse-times": "Say how they were rounded with `rounding`.",
    "rounded-suspensions": "Under `rounding`, set `suspensions` to exact or rounded.",
    "heavy-ties": "If so, give them as intervals, under `start` and `end`.",
    "unit-differs": "Give the data set its own `requirements` and times, in its own unit.",
    "group-falls-short": "Give each group a data set of its own, with `where`.",
}

_WHY_UNUSED = {
    "repairs": "no life distribution is fitted to a repair log",
    "given": "a given model has no data",
    "returns": "nothing is estimated from returns alone",
    "no-claims": "only shipments and claims have months with alarms",
    "no-degradation": "these are no degradation measurements",
    "no-stresses": "this is no accelerated test",
    "no-weibull": "the model in use is fitted by maximum likelihood; only the Weibull beside it follows that setting",
    "no-free-weibull": "Fisher-matrix bounds are given only for a Weibull whose shape is fitted",
    "assumed-shape": "a Weibull of assumed shape is always the model in use",
    "no-exact-times": "the failures are known only to an interval",
    "no-chart": "the table is no warranty chart",
    "no-dates": "no column of installation dates is read",
    "no-status": "no column of statuses is read",
}
_QUOTED = r"(?<!\w)'[^']*'(?!\w)"
_SENTENCE = re.compile(rf"(?:{_QUOTED}|`[^`]*`|.)+?(?:\.(?=\s|$)|$)", re.DOTALL)


def without_settings(text: str) -> str:
    """A reader's message, less each sentence that names a setting. Those have it in backticks."""
    return "".join(own for own in _SENTENCE.findall(text) if "`" not in re.sub(_QUOTED, "", own)).strip()


def unused_settings(keys: Sequence[str], cause: str) -> str:
    """Return the warning for settings that have no effect. A key within another is given like columns.group."""
    names = ["`{}` under `{}`".format(*key.split(".")[::-1]) if "." in key else f"`{key}`" for key in keys]
    return f"{listed(names)} {'has' if len(keys) == 1 else 'have'} no effect here, because {_WHY_UNUSED[cause]}."
