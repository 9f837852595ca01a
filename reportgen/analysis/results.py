"""Everything that a report says. docs/results.md describes the JSON, which leaves out the fields marked repr=False."""

import dataclasses
import datetime
import json
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reportgen.analysis.plots import Listing, Plots
from reportgen.analysis.words import Words
from reportgen.readers.reading import Source
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.base import Array, Estimate, Parameter
from reportgen.stats.comparison import RatioTest
from reportgen.stats.curve import Curve
from reportgen.stats.descriptive import Summary, Trend
from reportgen.stats.fit import Fit
from reportgen.stats.replacement import Policy

FORMAT = 1
_DERIVED = ("rejected", "poor_fit", "by_group")


@dataclass(frozen=True)
class Caution:
    code: str
    message: str
    pooled: bool = field(default=False, repr=False)
    """It is about a pooled fit that the report does not show."""


@dataclass(frozen=True)
class Finding:
    topic: str
    text: str


@dataclass(frozen=True)
class Distribution:
    mean: float
    median: float
    mode: float
    variance: float
    sd: float
    skewness: float
    regime: str


@dataclass(frozen=True)
class DistributionFree:
    """A lower bound on reliability from the units that reached the time or failed before it."""

    lower: float
    units: int
    failures: int


@dataclass(frozen=True)
class AtTime:
    time: float
    reliability: Estimate
    unreliability: Estimate
    exponential: float | None
    extrapolated: bool
    distribution_free: DistributionFree | None
    exponential_unreliability: float | None = field(repr=False)


@dataclass(frozen=True)
class BLife:
    percent: float
    life: Estimate
    extrapolated: bool


@dataclass(frozen=True)
class ByMethod:
    method: str
    shape: float
    scale: float
    b10: float


@dataclass(frozen=True)
class Gap:
    """The largest distance between the observed share failed and the fitted one."""

    time: float
    observed: float
    fitted: float


@dataclass(frozen=True)
class ModelResult:
    """`better` says that it leads the Weibull by more than chance does, and that no other model so leads it."""

    name: str
    loglik: float
    aic: float
    parameters: dict[str, Parameter]
    better: bool
    missions: list[dict[str, float]]
    other_maxima: list[float]
    b10: float = field(repr=False)
    contrast: list[float] = field(repr=False)
    """Reliability at the times in the population's `contrast`."""
    hazard: Array | None = field(repr=False)
    """At the times in the plots' `fine_times`."""


@dataclass(frozen=True)
class Unfitted:
    name: str
    reason: str


@dataclass(frozen=True)
class IfShape:
    """One-sided lower bounds under a shape that the reader might assume."""

    shape: float
    scale: float
    b10: float


@dataclass(frozen=True)
class Member:
    name: str
    b10: Estimate | None


@dataclass(frozen=True)
class Comparison:
    members: list[Member]
    common_shape: RatioTest | None
    common_distribution: RatioTest | None
    differ: bool
    text: str = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """The verdict on a requirement. The figures are reliabilities or lives, as `measure` says, and bounds are one-
    sided."""

    name: str | None
    requirement: str
    measure: str
    target: float
    confidence: float
    verdict: str
    estimate: float | None
    bound: float | None
    upper: float | None
    margin: float | None
    method: str
    reason: str
    to_settle: str | None = None


@dataclass(frozen=True)
class Forecast:
    horizon: float
    failures: Estimate
    cost: Estimate | None
    running_units: int
    new_units: float


@dataclass(frozen=True)
class LongestWarranty:
    """`time` is where the upper bound on returns reaches the rate, and `estimate` is where their estimate does."""

    max_return_rate: float
    time: float | None
    estimate: float | None
    extrapolated: bool


@dataclass
class Population:
    """The results for one data set, or for a group or a failure mode in it.

    They are filled in step by step, and a part that does not apply stays empty.
    """

    name: str
    source: Source
    unit: str | None
    words: Words = field(repr=False)
    units: int | None = None
    failures: int | None = None
    suspensions: int | None = None
    dead_on_arrival: int | None = None
    oldest: float | None = None
    outcome: str = "fit"
    summary: Summary | None = None
    model: str | None = None
    """What reliability and B-lives are read from: a model's name, or `modes`."""
    fit: Fit | None = None
    distribution: Distribution | None = None
    assessment: Assessment | None = None
    missions: list[AtTime] = field(default_factory=list)
    warranties: list[AtTime] = field(default_factory=list)
    b_lives: list[BLife] = field(default_factory=list)
    b10: Estimate | None = None
    models: list[ModelResult] = field(default_factory=list)
    unfitted_models: list[Unfitted] = field(default_factory=list)
    exponential_test: RatioTest | None = None
    requirements: list[Judgement] = field(default_factory=list)
    forecast: list[Forecast] = field(default_factory=list)
    longest_warranty: LongestWarranty | None = None
    replacement: Policy | None = None
    groups: list["Population"] = field(default_factory=list)
    group_comparison: Comparison | None = None
    modes: list["Population"] = field(default_factory=list)
    mode_shape_test: RatioTest | None = None
    warnings: list[Caution] = field(default_factory=list)

    headline: str = field(default="", repr=False)
    conclusion: str = field(default="", repr=False)
    findings: list[Finding] = field(default_factory=list, repr=False)
    forecast_curve: list[Forecast] = field(default_factory=list, repr=False)
    how_read: list[str] = field(default_factory=list, repr=False)
    no_fit_reason: str | None = field(default=None, repr=False)
    better: list[str] = field(default_factory=list, repr=False)
    """The names of the better models, the simplest first."""
    if_shapes: list[IfShape] = field(default_factory=list, repr=False)
    assumed: bool = field(default=False, repr=False)
    one_sided: bool = field(default=False, repr=False)
    """With no estimate there are only lower bounds, and they take the whole risk."""
    methods: list[ByMethod] = field(default_factory=list, repr=False)
    round_times: list[AtTime] = field(default_factory=list, repr=False)
    contrast: list[AtTime] = field(default_factory=list, repr=False)
    """The times at which the report sets the Weibull beside a constant failure rate."""
    exponential_mean: float | None = field(default=None, repr=False)
    gap: Gap | None = field(default=None, repr=False)
    trend: Trend | None = field(default=None, repr=False)
    listing: Listing | None = field(default=None, repr=False)
    plots: Plots = field(default_factory=Plots, repr=False)

    @property
    def rejected(self) -> bool:
        return self.assessment is not None and self.assessment.verdict == "rejected"

    @property
    def poor_fit(self) -> bool:
        """Whether the figures for decisions rest on a Weibull that the data reject."""
        if self.model == "modes":
            return any(mode.rejected for mode in self.modes)
        return self.rejected and self.model in ("weibull", "exponential")

    @property
    def by_group(self) -> bool:
        return self.group_comparison is not None and self.group_comparison.differ

    def model_named(self, name: str | None) -> ModelResult | None:
        return next((model for model in self.models if model.name == name), None)


@dataclass(frozen=True, kw_only=True)
class Results:
    format: int = FORMAT
    version: str
    title: str
    product: dict[str, str | None] | None
    organisation: str | None
    date: datetime.date
    unit: str | None
    confidence: float
    verdict: str | None
    """The worst verdict on any requirement."""
    verdict_text: str = field(repr=False)
    datasets: list[Population]
    comparison: Comparison | None

    def to_json(self) -> str:
        return json.dumps(plain(self), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def plain(value: Any, everything: bool = False) -> Any:
    """As lists, dicts, text and numbers, with None for what is not finite. `everything` adds what only reports show."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Curve):
        return None
    if dataclasses.is_dataclass(value):
        names = (part.name for part in dataclasses.fields(value) if part.repr or everything)
        derived = _DERIVED if everything and isinstance(value, Population) else ()
        return {name: plain(getattr(value, name), everything) for name in (*names, *derived)}
    if isinstance(value, dict):
        return {key: plain(item, everything) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, everything) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    return value.isoformat() if isinstance(value, datetime.date) else value
