"""Groups or data sets side by side: the tests between them, and a sentence on what they show."""

import numpy as np

from reportgen.analysis.results import Comparison, Member, Population
from reportgen.formatting import p_equals
from reportgen.stats.comparison import RatioTest, common_distribution, common_shape
from reportgen.stats.lifedata import LifeData


def compare(
    members: list[Population], lives: list[LifeData | None], kind: str, assumed_shape: float | None = None
) -> Comparison:
    listed = [Member(member.name, member.b10) for member in members]
    tested = [(member, data.merged) for member, data in zip(members, lives, strict=True) if data]
    samples = [data for _, data in tested]
    if reason := _obstacle(members, samples, kind):
        return Comparison(listed, None, None, False, f"The {kind} are not tested against each other, because {reason}.")
    shape, distribution = common_shape(samples), common_distribution(samples, assumed_shape)
    subject = f"The {kind}" + (" that have data" if len(tested) < len(members) else "")
    text = _tests_in_words(subject, shape, distribution)
    differ = distribution is not None and distribution.significant
    if differ and any(data.dead_on_arrival for data in samples):
        text += " The test includes the shares that were dead on arrival."
    if differ:
        text += _ranking([member for member, _ in tested])
    if distribution and any(member.rejected for member, _ in tested):
        text += " The tests take each to be Weibull, which is rejected for at least one."
    return Comparison(listed, shape, distribution, differ, text)


def _obstacle(members: list[Population], samples: list[LifeData], kind: str) -> str | None:
    if len({member.unit for member in members}) > 1:
        return "their units differ"
    if len(samples) < 2:
        return "fewer than two of them have data"
    contents = {np.concatenate([data.start, data.end, data.count]).tobytes() for data in samples}
    return "some of them hold the very same lives" if kind == "data sets" and len(contents) < len(samples) else None


def _tests_in_words(subject: str, shape: RatioTest | None, distribution: RatioTest | None) -> str:
    if distribution is None:
        return f"{subject} have too few failures to be tested against each other."
    if not distribution.significant:
        text = (
            f"{subject} show no clear difference: "
            f"one Weibull could describe them all ({p_equals(distribution.p_value)})."
        )
        if shape and shape.significant:
            return text + f" Their shapes, taken alone, do seem to differ ({p_equals(shape.p_value)})."
        return text + " That does not show that they are the same."
    text = f"{subject} differ: one Weibull cannot describe them all ({p_equals(distribution.p_value)})."
    if shape is None:
        return text
    if shape.significant:
        return text + f" Their shapes differ too ({p_equals(shape.p_value)}), so which is best can depend on the age."
    return text + f" They could share a shape ({p_equals(shape.p_value)})."


def _ranking(members: list[Population]) -> str:
    known = sorted(((member.b10.value, at) for at, member in enumerate(members) if member.b10 and member.b10.value))
    text = ""
    if len(known) > 1:
        (low, worst), (high, best) = known[0], known[-1]
        amount = members[0].words.amount
        text = f" B10 runs from {amount(low)} for {members[worst].name} to {amount(high)} for {members[best].name}."
    unfailed = [member.name for member in members if not member.failures]
    return text + (f" {unfailed[0]} has had no failure." if len(unfailed) == 1 else "")
