"""The study of an accelerated test."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from reportgen.analysis.analyse import LifeAnalysis
from reportgen.analysis.tree import Analysis
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.fetching import Extracts
from reportgen.results.declared.job import DatasetResults
from reportgen.results.details import with_details
from reportgen.studies.accelerated.analysis import AcceleratedAnalysis
from reportgen.studies.accelerated.levels import AcceleratedSpecifics, acceleration_of
from reportgen.studies.accelerated.plots import listings_as_tested, plot_stresses
from reportgen.studies.accelerated.reading import at_use_conditions
from reportgen.studies.accelerated.results import acceleration_results
from reportgen.studies.accelerated.tables import stress_words
from reportgen.studies.accelerated.text import AcceleratedNarrator
from reportgen.studies.life.study import LifeStudy
from reportgen.studies.pages import OF_LIFE_DATA, USUAL_FIGURES, PageText, Section
from reportgen.studies.starters import FOR_AN_ACCELERATED_TEST
from reportgen.text import listed
from reportgen.text.words import Words
from reportgen.wording.narrator import Narrator

_ASSUMPTION = (
    "The analysis assumes that the test stress accelerates the failure mechanisms that act in use, "
    "and introduces no new mechanism."
)


@dataclass(frozen=True, kw_only=True)
class AcceleratedStudy(LifeStudy):
    """Life data from a test at raised stress. Its sample, and all its results, are at use conditions."""

    stress_columns: tuple[str, ...] = ()

    narrator: ClassVar[type[Narrator]] = AcceleratedNarrator
    is_plain_life_data = False
    starter = FOR_AN_ACCELERATED_TEST

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set has `stresses` or an `acceleration_factor`."""
        return spec.is_accelerated

    @classmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the job's data set at `index`, with its times on test converted to use conditions. Raises InputError.

        `extracts` holds rows that were fetched beforehand, for a query or for one value of `for_each`. If it is None or
        lacks this table, the table is read through `files`.
        """
        return super().read(job, index, files, extracts).at_use_conditions(job, index)

    def at_use_conditions(self, job: Job, index: int) -> Self:
        """Return the study, which has just been read in test time, with its sample converted. Raises InputError."""
        columns = tuple(job.datasets[index].stress_columns)
        return replace(self, sample=at_use_conditions(self.sample, job, index), stress_columns=columns)

    def how_read(self) -> list[str]:
        """Return the sentences that say how its file was read, with the columns of the stress levels."""
        sentences = super().how_read()
        if sentences and self.stress_columns:
            sentences.insert(2, f"The stress levels come from {listed([f'“{name}”' for name in self.stress_columns])}.")
        return sentences

    def life_analysis(self) -> LifeAnalysis:
        """Return the life analysis with the checks of the life-stress model."""
        return AcceleratedAnalysis()

    def unused_in_the_fit(self, spec: Dataset) -> dict[str, str]:
        """Return the job's keys that have no effect on the fit, each with the reason.

        They are those of plain life data, less `accept_model.relation`, which here accepts the life-stress model.
        """
        unused = super().unused_in_the_fit(spec)
        del unused["accept_model.relation"]
        return unused

    def words(self, job: Job) -> Words:
        """Return the nouns and unit for sentences, with ages printed to four digits because they are converted."""
        return replace(super().words(job), digits=4, is_converted=True)

    def with_results(self, results: DatasetResults, analysis: Analysis) -> DatasetResults:
        """Return the data set's JSON results, with the life-stress model and its checks under `acceleration`."""
        return replace(results, acceleration=acceleration_results(analysis))

    def sections_on_the_data(self, analysis: Analysis) -> list[Section]:
        """Return the section on the levels, which lists the data as they were recorded on test."""
        return [Section("acceleration", "Accelerated test")]

    def page_text(self, analysis: Analysis) -> PageText:
        """Return what an accelerated test changes in the report's shared sections.

        It adds an assumption and a reference, and notes when the goodness-of-fit test includes the checks between
        stress levels. Page one gets the plots by level if there are several levels, a usable model and no groups that
        differ.
        """
        acceleration, evidence = acceleration_of(analysis), analysis.evidence
        has_plots = evidence.trusted_model is not None and len(acceleration.levels) > 1 and not evidence.by_group
        are_levels_tested = acceleration.common_shape or acceleration.relation_test
        return PageText(
            # With fitted factors, each model converts the lives in its own way, so they share no points.
            draws_models=not acceleration.is_fitted,
            figures="studies/accelerated.html.j2" if has_plots else USUAL_FIGURES,
            references=(*OF_LIFE_DATA, "nelson-1990"),
            assumption=_ASSUMPTION,
            note_on_the_test=" The combined p-value also includes the tests between stress levels."
            if are_levels_tested
            else "",
        )

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the further values for the templates: the life-stress model, unconverted data, plots and labels.

        `results` are the data set's JSON results. `without` has the results that leave out the stress level most to
        blame for a failed check (`analysis.alternative`), or None if no level is left out.
        """
        specifics = analysis.evidence.specifics_as(AcceleratedSpecifics)
        without = analysis.alternative and with_details(results["acceleration"]["without"], analysis.alternative)
        return {
            "acceleration": {"without": without, **vars(specifics.acceleration)},
            "stress_plots": plot_stresses(analysis.evidence, analysis.questions),
            "stress_words": stress_words(analysis, words),
            "tested": listings_as_tested(specifics.sample),
        }

    @classmethod
    def figures(cls) -> dict[str, Callable[..., Any]]:
        """Return the probability plot of the levels, and the plot of life against stress."""
        from reportgen.studies.accelerated import figures

        return {"levels": figures.levels_plot, "life-stress": figures.life_against_stress}
