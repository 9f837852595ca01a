"""Converting a test's life data to use conditions. A test that cannot be converted is refused, with what it lacks."""

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.acceleration import conditions_of
from reportgen.errors import InputError
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.stats.acceleration.sample import AcceleratedSample, converting_model, studies_of
from reportgen.stats.codes import NoFit
from reportgen.stats.data.sample import Sample
from reportgen.stats.stress.levels import Levels
from reportgen.stats.stress.relations import LARGEST_LOG_FACTOR, Conditions
from reportgen.studies.stresses import IMPLAUSIBLE_FACTOR
from reportgen.text import listed, quoted

MOST_LEVELS = 200
_TO_ASSUME = "Give an assumed `coefficient`"


def at_use_conditions(tested: Sample, job: Job, index: int) -> AcceleratedSample:
    """Return the life data of an accelerated test, converted to use conditions as the job's data set at `index` says.

    InputError is raised for the first fault that prevents this, such as too few levels to fit a coefficient.
    """
    spec = job.datasets[index]
    conditions = conditions_of(spec.stresses, spec.acceleration_factor)
    for cause, fix in _faults(tested, spec, conditions):
        key = "stresses" if spec.stresses else "acceleration_factor"
        raise InputError([job.problem(("datasets", index, key), cause, fix)])
    return AcceleratedSample.of(tested, conditions, converting_model(spec.model, conditions))


def _faults(tested: Sample, spec: Dataset, conditions: Conditions) -> Iterator[tuple[str, str]]:
    """Yield the cause and the fix of each fault that keeps a test from being converted to use conditions.

    The caller must stop at the first fault, because each check assumes that the earlier checks passed.
    """
    lives = tested.labelled
    if spec.stress_columns and lives.stress is None:
        yield (
            "a list or a warranty chart has no column of stress levels",
            "Give each unit a row that includes its stress level",
        )
    levels = Levels(lives, conditions)
    if len(levels) > MOST_LEVELS:
        yield f"the data have {len(levels):,} stress levels", f"Round them to no more than {MOST_LEVELS} set points"
    if len(levels) > 1 and lives.has_entry:
        yield (
            "left truncation (delayed entry) is not supported in a test with several stress levels",
            "Leave out the units that were not observed from new",
        )
    if np.abs(levels.known).max() > LARGEST_LOG_FACTOR:
        yield IMPLAUSIBLE_FACTOR
    if not conditions.fitted:
        return
    yield from _of_the_design(levels, spec.model)
    for group in lives.group.present() if lives.group else ():
        assert lives.group is not None
        for cause, _ in _of_the_design(Levels(lives.take(lives.group.index == group), conditions), spec.model):
            fix = f"{_TO_ASSUME}, or list the group column under `ignore` so that the groups are fitted together"
            yield f"in the group {quoted(lives.group.names[group])}, {cause}", fix


def _of_the_design(levels: Levels, model: str) -> Iterator[tuple[str, str]]:
    """Yield the cause and the fix of each reason why these levels cannot determine the fitted coefficients.

    The caller must stop at the first fault, because each check assumes that the earlier checks passed.
    """
    fitted = {levels.conditions.stresses[index].name: levels.values[:, index] for index in levels.conditions.fitted}
    names = listed(list(map(quoted, fitted)))
    failed = levels.failures > 0
    for name, values in fitted.items():
        if not np.ptp(values):
            yield (
                (
                    f"{quoted(name)} has only the one level {values[0]:g}, "
                    "so the data cannot show how life depends on this stress"
                ),
                _TO_ASSUME,
            )
    if not levels.can_fix_the_coefficients(np.ones(len(levels), dtype=bool)):
        fix = "Give one stress an assumed `coefficient`, or test a level at which only one stress changes"
        yield f"{names} always change together, so their effects cannot be separated", fix
    if not failed.any():
        yield f"no unit has failed, so the data cannot show how life depends on {names}", _TO_ASSUME
    for name, values in fitted.items():
        if not np.ptp(values[failed]):
            cause = (
                f"units failed at only one level of {quoted(name)} ({values[failed][0]:g}), "
                "so its coefficient cannot be estimated"
            )
            yield cause, f"{_TO_ASSUME}, or test until another level has failures"
    if not levels.can_fix_the_coefficients(failed):
        fix = "Give one stress an assumed `coefficient`, or test until another level has failures"
        yield f"at the levels with failures, {names} change together, so their effects cannot be separated", fix
    try:
        for name in ["exponential"] if model == "exponential" else ["weibull", "lognormal"]:
            studies_of(levels)[name].fit  # noqa: B018
    except NoFit:
        yield (
            f"the failures are too few, or their times too similar, to estimate both a shape and the effect of {names}",
            _TO_ASSUME,
        )
