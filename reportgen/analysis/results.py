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
from reportgen.stats.base import Estimate
from reportgen.stats.curve import Curve
from reportgen.stats.descriptive import Summary, Trend
from reportgen.stats.fit import Fit

FORMAT = 1


@dataclass(frozen=True)
class Caution:
    code: str
    message: str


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
class AtTime:
    time: float
    reliability: Estimate
    unreliability: Estimate
    exponential: float | None
    extrapolated: bool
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


@dataclass
class Population:
    """The results for one data set. They are filled in step by step, and a part that does not apply stays empty."""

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
    fit: Fit | None = None
    distribution: Distribution | None = None
    assessment: Assessment | None = None
    missions: list[AtTime] = field(default_factory=list)
    warranties: list[AtTime] = field(default_factory=list)
    b_lives: list[BLife] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)

    headline: str = field(default="", repr=False)
    conclusion: str = field(default="", repr=False)
    findings: list[Finding] = field(default_factory=list, repr=False)
    no_fit_reason: str | None = field(default=None, repr=False)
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
    datasets: list[Population]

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
        return {name: plain(getattr(value, name), everything) for name in names}
    if isinstance(value, dict):
        return {key: plain(item, everything) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, everything) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    return value.isoformat() if isinstance(value, datetime.date) else value
