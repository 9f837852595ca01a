"""How the times of an accelerated test are converted to use conditions, for every kind of study that has such tests."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from reportgen.job.stresses import Cycle, CycleCoefficients, StressSetting
from reportgen.stats.base import Estimate
from reportgen.stats.comparison import RatioTest
from reportgen.stats.stress.relations import Conditions, Stress

_USUAL_NAMES = {"coffin-manson": "Temperature swing", "peck": "Relative humidity"}
NORRIS_LANDZBERG_TERMS = {"coffin-manson": "swing", "arrhenius": "peak", "cycle-frequency": "cycles_per_day"}
"""The relation of each term of the Norris-Landzberg model, with the key of its level in a job."""


@dataclass(frozen=True)
class StressEffect:
    """One stress in the life-stress model, with its value at `use` and its assumed or fitted coefficient."""

    name: str
    relation: str
    unit: str | None
    use: float
    assumed: bool
    coefficient: Estimate
    profile: tuple[float, ...]
    """The level in each phase of a mission profile. If there are any, `use` is only a level of reference."""
    part_of: str | None
    """The name of the job's stress, if this is one of the three terms of its Norris-Landzberg model."""


@dataclass(frozen=True)
class Level:
    """One level of a test.

    `factor` is its acceleration factor: life at use divided by life at this level. `shape` is the shape that is fitted
    to this level alone, where there is one.
    """

    stresses: list[float]
    units: int
    failures: int
    factor: Estimate
    shape: float | None


@dataclass(frozen=True)
class Acceleration:
    """The life-stress model of a test, with its levels and its checks.

    `rejected` names the checks that the data fail: relation, shape or both. `odd_level` is the index of the level that
    is most to blame, which is only a guess unless it is `singled_out`. `family` names the distribution under which the
    checks were made.
    """

    stresses: list[StressEffect]
    levels: list[Level]
    shares: tuple[float, ...]
    """The share of each phase of the mission profile, if there is one."""
    loglik: float | None = None
    common_shape: RatioTest | None = None
    relation_test: RatioTest | None = None
    rejected: list[str] = field(default_factory=list)
    odd_level: int | None = None
    singled_out: bool = False
    family: str = "weibull"

    @property
    def is_fitted(self) -> bool:
        """Return whether any stress has a coefficient that was fitted to the data, and not assumed."""
        return not all(stress.assumed for stress in self.stresses)


def conditions_of(settings: Sequence[StressSetting], factor: float | None = None) -> Conditions:
    """Return the conversion that a data set's `stresses` or its `acceleration_factor` state."""
    stresses = [
        stress
        for number, setting in enumerate(settings, 1)
        for stress in _terms(setting, f"Stress {number}" if len(settings) > 1 else "Stress")
    ]
    shares = next((setting.shares for setting in settings if setting.shares), [])
    return Conditions(tuple(stresses), factor or 1.0, tuple(shares))


def _terms(setting: StressSetting, unnamed: str) -> Iterator[Stress]:
    """Yield the terms of one of the job's stresses. Norris-Landzberg has three, and every other model has one."""

    def term(name: str, relation: str, unit: str | None, coefficient: float | None, key: str = "") -> Stress:
        def number(level: float | Cycle) -> float:
            return float(getattr(level, key)) if isinstance(level, Cycle) else level

        use = tuple(map(number, setting.use_levels))
        tested = None if setting.tested is None else number(setting.tested)
        return Stress(name, relation, use[0], unit, coefficient, tested, use if setting.shares else (), part_of)

    assumed = setting.coefficient
    part_of = (setting.name or "Thermal cycling") if isinstance(assumed, CycleCoefficients) else None
    if isinstance(assumed, CycleCoefficients):
        yield term("Temperature swing", "coffin-manson", setting.scale, assumed.swing, "swing")
        yield term("Peak temperature", "arrhenius", setting.scale, assumed.energy, "peak")
        yield term("Cycling frequency", "cycle-frequency", "cycles per day", assumed.frequency, "cycles_per_day")
        return
    usual_name = "Temperature" if setting.scale else _USUAL_NAMES.get(setting.relation, unnamed)
    unit = setting.scale or setting.unit or ("% RH" if setting.relation == "peck" else None)
    yield term(setting.name or setting.column or usual_name, setting.relation, unit, assumed)


def effects_of(conditions: Conditions, fitted: Mapping[int, Estimate]) -> list[StressEffect]:
    """Return each stress with its coefficient. `fitted` has the estimates of those that are not assumed, by index."""
    return [
        StressEffect(
            stress.name,
            stress.relation,
            stress.unit,
            stress.use,
            index not in fitted,
            fitted.get(index) or Estimate(stress.coefficient),
            stress.profile,
            stress.part_of,
        )
        for index, stress in enumerate(conditions.stresses)
    ]
