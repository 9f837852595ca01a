"""This module raises and words the doubts about a life-stress model. They hold for every group and failure mode."""

import contextlib
from collections.abc import Iterator, Sequence

import numpy as np

from reportgen.analysis.acceleration import Acceleration, StressEffect
from reportgen.stats.acceleration.checks import MOST_TESTED
from reportgen.stats.acceleration.sample import AcceleratedSample
from reportgen.stats.base import B10_HAZARD
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.life_model import LifeModel
from reportgen.studies.accelerated.checks import odd_level
from reportgen.studies.accelerated.levels import most_to_blame
from reportgen.text import listed
from reportgen.text.numbers import number, p_equals
from reportgen.text.words import Words
from reportgen.wording.acceleration import conditions
from reportgen.wording.stress_labels import name_of


def doubts_of_acceleration(acceleration: Acceleration, sample: Sample) -> Iterator[Doubt]:
    """Yield a doubt for each check of the life-stress model that fails, or that cannot be made.

    A doubt is a coded warning. Every coefficient is signed so that a positive value shortens life as stress rises, so a
    negative one means that life grows with stress. `acceleration.rejected` names the failed checks: `relation` if the
    levels' lives do not follow the model, and `shape` if their shapes differ. Fitting one life-stress model to several
    failure modes is doubted too, because each may depend on stress in its own way.
    """
    if rising := [stress for stress in acceleration.stresses if (stress.coefficient.value or 0) < 0]:
        yield Doubt.of("life-grows-with-stress", message=_life_grows(rising))
    for check in acceleration.rejected:
        if check == "relation":
            yield Doubt.of("relation-rejected", message=_relation_rejected(acceleration))
        else:
            yield Doubt.of("shapes-differ", message=_shapes_differ(acceleration))
    if acceleration.is_fitted and acceleration.relation_test is None:
        yield Doubt.of("relation-untested", message=_relation_untested(len(acceleration.levels)))
    modes = sample.recorded.mode
    if acceleration.is_fitted and modes and len(modes.present()) > 1:
        yield Doubt.of("modes-pooled")


def doubt_of_a_narrow_check(
    acceleration: Acceleration, sample: AcceleratedSample, model: LifeModel | None
) -> Iterator[Doubt]:
    """Yield a doubt if a check of the levels is significant alone, and passes only because several checks are made.

    It blocks no verdict. Its warning gives the B10 life by the `model` in use without the level most to blame, so that
    the reader can see how much depends on that level.
    """
    tests = {"relation": acceleration.relation_test, "shape": acceleration.common_shape}
    narrow = {name: test.p_value for name, test in tests.items() if test and test.significant}
    if not narrow or acceleration.rejected:
        return
    check = min(narrow, key=narrow.__getitem__)
    finding = "depart from the life-stress model" if check == "relation" else "differ in shape"
    text = f"The stress levels seem to {finding} ({p_equals(narrow[check])}), although that could be chance."
    level, _ = most_to_blame(sample, [check])
    b10_lives: list[float] = []
    if model and model.has_estimate and level is not None:
        with contextlib.suppress(NoFit):
            curves = model.for_verdict(sample.without_a_level(level)), model.working
            b10_lives = [float(curve.life(np.array([B10_HAZARD]))[0]) for curve in curves]

    def message(words: Words) -> str:
        if level is None or not b10_lives:
            return text
        without, whole = map(words.amount, b10_lives)
        where = conditions(acceleration, acceleration.levels[level].stresses)
        return f"{text} Without the level at {where}, the B10 {words.life} would be {without} instead of {whole}."

    yield Doubt.of("levels-in-doubt", message=message)


def _life_grows(stresses: Sequence[StressEffect]) -> str:
    """Return the warning that the fitted life grows with these stresses, although a stress should shorten life."""
    names = listed([name_of(stress.name) for stress in stresses])
    return (
        f"The fitted life increases with {names}. A higher stress should shorten life, so either the records are "
        "wrong, or this stress does not cause the failures."
    )


def _relation_rejected(acceleration: Acceleration) -> str:
    """Return the warning that the data reject the life-stress model, with the p-value and the level to blame."""
    p_value = p_equals(acceleration.relation_test.p_value if acceleration.relation_test else None)
    return (
        f"The data do not follow the {'fitted' if acceleration.is_fitted else 'assumed'} life-stress model "
        f"({p_value}). {_blame(acceleration)}"
    )


def _shapes_differ(acceleration: Acceleration) -> str:
    """Return the warning that the stress levels differ in shape, so that no acceleration factor can link them.

    It names the level to blame, unless the warning about a rejected life-stress model does so already.
    """
    p_value = p_equals(acceleration.common_shape.p_value if acceleration.common_shape else None)
    text = (
        f"The stress levels differ in shape ({p_value}), so no acceleration factor can link them. "
        f"{_shapes(acceleration)}"
    )
    if "relation" in acceleration.rejected or acceleration.odd_level is None:
        return text
    return f"{text} {_blame(acceleration)}"


def _relation_untested(levels: int) -> str:
    """Return the warning that the form of the life-stress model is untested, because of too many or too few levels."""
    why = f"There are more than {MOST_TESTED} levels" if levels > MOST_TESTED else "Too few levels have enough failures"
    if levels > MOST_TESTED:
        why += ", which is too many"
    return (
        f"{why} to test the form of the life-stress model. Another form could fit equally well, and give a different "
        "life at use conditions."
    )


def _blame(acceleration: Acceleration) -> str:
    """Return the sentence that names the stress level most to blame for a failed check, and says how sure that is."""
    if acceleration.odd_level is None:
        return "There are too few levels to identify the cause."
    if acceleration.singled_out:
        return f"The level at {odd_level(acceleration)} is responsible, and may have a different failure mechanism."
    return f"The data do not single out one level, but the most likely cause is the level at {odd_level(acceleration)}."


def _shapes(acceleration: Acceleration) -> str:
    """Return the sentence that names the two levels whose own shapes lie furthest apart."""
    shaped = sorted((level for level in acceleration.levels if level.shape), key=lambda level: level.shape or 0)
    is_lognormal = acceleration.family == "lognormal"
    first, last = (
        f"{number(1 / level.shape if is_lognormal else level.shape, 3)} at {conditions(acceleration, level.stresses)}"
        for level in (shaped[0], shaped[-1])
        if level.shape
    )
    name = "The lognormal’s σ" if is_lognormal else "The Weibull shape"
    return f"{name} is {first} and {last}." if len(shaped) == 2 else f"{name} ranges from {first} to {last}."
