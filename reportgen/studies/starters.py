"""This module has the settings that `reportgen init` suggests for each kind of study."""

from collections.abc import Mapping
from dataclasses import dataclass, field

_MODEL = """\
model: best                     # The Weibull is used, unless it is rejected and another model is clearly better.
"""
_HEADING = """
# These settings are the questions that the report answers. Times are in the unit of the data.
"""
_ESTIMATES = """\
b_lives: [1, 10, 50]            # Estimate the times by which 1%, 10% and 50% of the units fail.
# mission_times: [100, 500]     # Estimate the reliability at these times.
# warranty_times: [1500]        # Estimate the fraction that fails within this warranty period.
"""
_FORECAST = """\
# forecast: {horizons: [365]}   # Forecast the failures among the units in service.
"""
_FORECAST_OF_REPAIRS = """\
# forecast: {horizons: [365]}   # Forecast the repairs of the systems in service.
"""
_SPARES = """\
# spares: {lead_time: 90, service_level: 0.95}   # Find the stock of spares to hold.
"""
_REQUIREMENTS = """\
# requirements:                 # Judge each of these requirements, at its one-sided confidence.
#   - {name: Reliability, reliability: 0.90, at: 500, confidence: 0.90}
#   - {name: B10 life, b_life: 10, at_least: 400, confidence: 0.90}"""
_INSTANTANEOUS_MTBF = "# requirements: [{mtbf: 200, confidence: 0.90}]  # Judge the instantaneous MTBF."
_CONSTANT_RATE = """\
# requirements: [{mtbf: 20000, confidence: 0.90}]  # Judge the MTBF, at a constant failure rate.
# For a pass-or-fail test, which has no time, write `reliability: 0.90` in place of the MTBF."""

_STOPPED = {
    "stopped": "# stopped: at-time          # Use this if a test ended at a planned time. "
    "The other value is at-failure."
}
_GROWTH = {"growth": "# If the times are the failures of a reliability growth test, add `growth: true`."}


@dataclass(frozen=True)
class Starter:
    """A starter has the lines of YAML that a first job offers for one kind of study.

    `questions` go at the top of the job. `hints` go in its data set, each by the key that it is about.
    """

    questions: str
    hints: Mapping[str, str] = field(default_factory=dict)


FOR_LIFE_DATA = Starter(_MODEL + _HEADING + _ESTIMATES + _FORECAST + _SPARES + _REQUIREMENTS, _STOPPED | _GROWTH)
FOR_AN_ACCELERATED_TEST = Starter(_MODEL + _HEADING + _ESTIMATES + _REQUIREMENTS, _STOPPED)
FOR_DEGRADATION = Starter(FOR_AN_ACCELERATED_TEST.questions)
FOR_REPAIRS = Starter(_HEADING + _FORECAST_OF_REPAIRS + _SPARES + _INSTANTANEOUS_MTBF, _GROWTH)
FOR_COUNTS = Starter(_HEADING + _CONSTANT_RATE)
