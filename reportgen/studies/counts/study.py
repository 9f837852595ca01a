"""The study of counts of failures."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from reportgen.analysis.acceleration import conditions_of
from reportgen.analysis.figure_data import FigureData
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.errors import InputError
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.decisions import Requirement
from reportgen.job.document import Key
from reportgen.job.model import Job
from reportgen.job.trials import Trial
from reportgen.readers.counts.read import read_lots
from reportgen.readers.data_file import FileData, read_file
from reportgen.readers.fetching import Extracts
from reportgen.readers.reading import Source
from reportgen.results.declared.answers import PassOrFail
from reportgen.results.declared.estimates import Estimate
from reportgen.results.declared.job import DatasetResults
from reportgen.results.writing.acceleration import acceleration
from reportgen.results.writing.estimates import estimate
from reportgen.stats.codes import Doubt
from reportgen.stats.data.lifedata import Labels
from reportgen.stats.data.lots import Lots
from reportgen.stats.stress.relations import LARGEST_LOG_FACTOR
from reportgen.studies.base import Study
from reportgen.studies.counts.analysis import analyse_counts
from reportgen.studies.counts.data import Counts, specifics_of
from reportgen.studies.counts.tables import forms_of, lots_table
from reportgen.studies.counts.text import CountNarrator
from reportgen.studies.counts.verdicts import judge
from reportgen.studies.pages import PageText, Section
from reportgen.studies.starters import FOR_COUNTS
from reportgen.studies.stresses import IMPLAUSIBLE_FACTOR
from reportgen.text import counted
from reportgen.text.numbers import written_out
from reportgen.text.words import Words

_MOST_CHARTED = 15
_OF_LIVES = ("method", "bounds", "ranks", "ages", "b_lives", "forecast", "spares", "max_return_rate", "replacement")
_OF_TIMES = ("mission_times", "warranty_times", "warranty", "assumed_shape", "accept_model", "duty")
_ASSUMPTIONS = (
    "Where failures are only counted, the analysis assumes that the units fail independently, that they represent the "
    "product, and that every failure was detected."
)


@dataclass(frozen=True, kw_only=True)
class CountStudy(Study):
    """Lots on test, units that passed or failed, or times in service, each with a number of failures."""

    counts: Counts

    narrator = CountNarrator
    can_be_compared = False
    starter = FOR_COUNTS

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set has `trials`, a table of trials, or a column of exposure."""
        return spec.holds_counts

    @classmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the job's data set at `index`, from its table or from its `trials`. Raises InputError."""
        spec = job.datasets[index]
        if spec.trials:
            found = FileData(_written_in_the_job(spec.trials), Source(), spec.unit)
        else:
            found = read_file(job, index, files, extracts, read_lots)
        conditions = conditions_of(spec.stresses, spec.acceleration_factor) if spec.is_accelerated else None
        counts = Counts(found.data, conditions, found.data.tested is None and spec.stopped == "at-failure")
        for key, cause, fix in _faults(counts, job, index):
            raise InputError([job.problem(key, cause, fix)])
        return cls(source=found.source, unit=None if counts.is_pass_or_fail else found.unit, counts=counts)

    @property
    def has_times(self) -> bool:
        """Return whether the data have a time, as a pass-or-fail test does not."""
        return not self.counts.is_pass_or_fail

    def has_a_constant_rate(self, spec: Dataset) -> bool:
        """Return whether the counts have a time, and the job assumes no other shape than 1."""
        return self.has_times and (spec.assumed_shape or 1) == 1

    def contents(self) -> str:
        """Return the number of failures, with the units tested or the total time in service."""
        lots = self.counts.lots
        failures = counted(lots.total_failures, "failure")
        if lots.units is None:
            return f"{failures} in a total time of {written_out(float(lots.exposures.sum()), 7)}"
        return f"{counted(lots.units, 'unit')}, {failures}" + ("" if self.has_times else ", as a pass-or-fail test")

    def rows(self) -> list[list[float]]:
        """Return the failures, the units and the time of each row, by which two readings of one file are compared."""
        lots = self.counts.lots
        return [column.tolist() for column in (lots.failures, lots.tested, lots.time) if column is not None]

    def analyse(self, spec: Dataset, questions: Questions, doubts: Sequence[Doubt]) -> Analysis:
        """Estimate the failure rate or the probability of passing, overall and for each lot."""
        return analyse_counts(self.counts, questions, doubts)

    def judge_as_a_component(self, analysis: Analysis, requirement: Requirement) -> Judgement:
        """Return the verdict on a reliability, at a constant failure rate unless the job assumes a shape."""
        return judge(requirement, self.counts, analysis.questions, in_a_system=True)

    def unused_settings(self, spec: Dataset) -> dict[str, str]:
        """Return the job's keys that have no effect on counts, each with the reason."""
        unused = dict.fromkeys(_OF_LIVES, "the data only count the failures")
        unused |= dict.fromkeys(("accept_model.relation", "accept_model.path"), "the data only count the failures")
        if spec.model not in ("best", "exponential"):
            unused["model"] = "the data only count the failures"
        if not self.counts.is_exposure:
            unused["stopped"] = "the failures of a trial are counted at its end"
        if not self.has_times:
            unused |= dict.fromkeys(_OF_TIMES, "a pass-or-fail test has no time")
        return unused | super().unused_settings(spec)

    def words(self, job: Job) -> Words:
        """Return the nouns and unit for sentences, with four digits in a time that is converted to use conditions."""
        words = super().words(job)
        return replace(words, digits=4, is_converted=True) if self.counts.conditions else words

    def with_results(self, results: DatasetResults, analysis: Analysis) -> DatasetResults:
        """Return the data set's JSON results, without the totals that its counts do not give."""
        specifics = specifics_of(analysis)
        counts = specifics.counts
        return replace(
            results,
            units=counts.lots.units,
            suspensions=None if counts.is_exposure else results.suspensions,
            oldest=counts.longest,
            acceleration=acceleration(counts.acceleration) if counts.acceleration else None,
            pass_or_fail=PassOrFail(estimate(Estimate, specifics.passing)) if specifics.passing else None,
        )

    def sections(self, analysis: Analysis, figure_data: FigureData) -> list[Section]:
        """Return the section on the lots or the groups, and that on the assumptions."""
        return [Section("lots", "Data and method"), Section("assumptions", "Assumptions")]

    def page_text(self, analysis: Analysis) -> PageText:
        """Return what counts change in the report's shared sections: page one and the assumptions."""
        return PageText(
            has_lives=False, page_one="counts.html.j2", references=(), further_assumptions=_ASSUMPTIONS, is_short=True
        )

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the table of lots, the chart of rates and any life-stress model. A single lot needs none of them."""
        if analysis.questions.in_group:
            return {}
        counts = self.counts
        return {
            "lots": lots_table(analysis, words),
            "is_exposure": counts.is_exposure,
            "rate_chart": _chart(analysis, words) if counts.is_exposure and analysis.evidence.failures else None,
            "acceleration": counts.acceleration,
        }

    @classmethod
    def figures(cls) -> dict[str, Callable[..., Any]]:
        """Return the chart of the groups' failure rates."""
        from reportgen.studies.counts import figures

        return {"failure-rates": figures.ranked_rates}


def _written_in_the_job(trials: Sequence[Trial]) -> Lots:
    """Return the lots under a data set's `trials`. A lot with no name gets its number."""
    names = [trial.lot or (f"Lot {number}" if trials[1:] else "All units") for number, trial in enumerate(trials, 1)]
    return Lots(
        failures=np.array([trial.failed for trial in trials], dtype=float),
        tested=np.array([trial.tested for trial in trials], dtype=float),
        time=None if trials[0].time is None else np.array([trial.time for trial in trials]),
        labels=Labels(tuple(names), np.arange(len(trials))),
    )


def _faults(counts: Counts, job: Job, index: int) -> Iterator[tuple[Key, str, str]]:
    """Yield the key, the cause and the fix of each fault that keeps these counts from answering the job."""
    spec = job.datasets[index]
    place = ("datasets", index)
    for number, requirement in enumerate(spec.requirements):
        key = job.key_of_a_requirement(index, number)
        if counts.is_pass_or_fail and not requirement.is_pass_or_fail:
            cause = f"“{spec.name}” is a pass-or-fail test with no time, so it cannot demonstrate this requirement"
            yield key, cause, "Give it its own `requirements`, such as {reliability: 0.9}, or give each trial a `time`"
        if requirement.is_pass_or_fail and not counts.is_pass_or_fail:
            yield key, f"the data of “{spec.name}” have a time, but this requirement has none", "Add `at`"
    if counts.conditions and counts.is_pass_or_fail:
        yield place, "a pass-or-fail test has no time to accelerate", "Describe its conditions under `test` instead"
    if np.abs(counts.log_factors).max() > LARGEST_LOG_FACTOR:
        yield place, *IMPLAUSIBLE_FACTOR
    if not counts.lots.exposures.any():
        cause = (
            "every unit failed, and the times to failure are unknown" if counts.lots.total_failures else "no unit ran"
        )
        yield place, f"the data give no failure rate, because {cause}", "Give the time of each failure, as life data"


def _chart(analysis: Analysis, words: Words) -> dict[str, Any] | None:
    """Return the data for the chart of the highest failure rates, or None if there are no groups."""
    forms = {group.labels[0]: forms_of(group, analysis, words) for group in analysis.groups[:_MOST_CHARTED]}
    rates = {name: each[0].estimate for name, each in forms.items() if each}
    overall = forms_of(analysis, analysis, words)[0]
    chart = {"names": list(rates), "rates": list(rates.values()), "overall": overall.estimate.value}
    return chart | {"label": overall.label} if rates else None
