"""Advice to whoever wrote the job. It names settings, so it goes to the terminal and the results, and to no page."""

import re

ANSWERED_BY_A_CASE = frozenset(
    {
        *("poor-fit", "better-model", "assumed-shape", "modes-differ", "model-not-accepted", "model-untested"),
        *("none-from-new", "few-watched-young", "requirement-beyond-data", "before-first-inspection"),
        "modes-pooled",
    }
)
"""The doubts about a model that an engineer's reasons for accepting it can answer."""

TO_ACCEPT = 'If engineering knowledge supports the model, give the reason as `accept_model: "..."`.'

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
        ("relation-rejected", "shapes-differ"), f"To leave a level out, list the others under `where`. {TO_ACCEPT}"
    ),
    "modes-pooled": f"For one mode alone, list the others under `suspended`. {TO_ACCEPT}",
    "too-many-groups": "Pick some with `where`.",
    "coarse-times": "Say how they were rounded with `rounding`.",
    "rounded-suspensions": "Under `rounding`, set `suspensions` to exact or rounded.",
    "heavy-ties": "If so, give them as intervals, under `start` and `end`.",
    "unit-differs": "Give the data set its own `requirements` and times, in its own unit.",
    "group-falls-short": "Give each group a data set of its own, with `where`.",
}

_QUOTED = r"(?<!\w)'[^']*'(?!\w)"
_SENTENCE = re.compile(rf"(?:{_QUOTED}|`[^`]*`|.)+?(?:\.(?=\s|$)|$)", re.DOTALL)


def without_settings(text: str) -> str:
    """A reader's message, less each sentence that names a setting. Those have it in backticks."""
    return "".join(own for own in _SENTENCE.findall(text) if "`" not in re.sub(_QUOTED, "", own)).strip()
