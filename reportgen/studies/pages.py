"""What a study tells the shared templates: which sections it has, and the sentences that depend on its kind."""

from dataclasses import dataclass

from reportgen.analysis.figure_data import FigureData
from reportgen.analysis.tree import Analysis

OF_THE_FIT = ("properties", "straightness")
USUAL_FIGURES = "studies/life.html.j2"
OF_THE_WEIBULL = ("luko-neubauer", "romeu")
OF_LIFE_DATA = (*OF_THE_WEIBULL, "meeker-escobar", "nelson-1982")
"""Keys of the works that users' earlier copies of `sections/bibliography.html.j2` list."""


@dataclass(frozen=True)
class Section:
    """One section of a data set's part. Its template is `templates/sections/NAME.html.j2`."""

    name: str
    title: str


@dataclass(frozen=True, kw_only=True)
class PageText:
    """The sentences and switches by which a kind of study adapts the report's shared sections.

    Templates get this as `d.study`. The defaults are for plain life data.
    """

    has_data: bool = True
    """Whether there are data behind the results, and so confidence bounds."""
    has_lives: bool = True
    """Whether it can be set beside other data sets by its life distribution."""
    draws_models: bool = True
    """Whether the candidate models can be drawn against the same points."""
    page_one: str | None = None
    """A template whose macro `findings` replaces the whole of page one."""
    figures: str = USUAL_FIGURES
    """The template that gives page one its figures. The usual one says which macros it may define."""
    tables: tuple[str, ...] = ("Source",)
    """The label of each of its tables, in the provenance."""
    without_a_table: str = "The job file"
    references: tuple[str, ...] = OF_LIFE_DATA
    assumption: str = ""
    """A sentence among the assumptions about the units."""
    assumptions_alone: str = ""
    """A paragraph in place of those assumptions, where no data set of the job has life data."""
    further_assumptions: str = ""
    """A paragraph that follows them."""
    forecast_basis: str = (
        "The forecast assumes that every suspended unit is still in service, and is in use for the whole period."
    )
    not_replaced: str = "Failed units"
    """Which units a forecast takes not to be replaced. It is empty where they are repaired."""
    spares_used: str = ""
    """How many spares a failure uses, where that is not always one."""
    spares_basis: str = "The demand includes the failures of replacements."
    forecast_interval: str = (
        "Each prediction interval allows for random variation and for the uncertainty of the model’s parameters."
    )
    is_short: bool = False
    """Whether its chapter is so short that it needs no columns."""
    note_on_modes: str = ""
    note_on_the_test: str = ""


def shown(*sections: tuple[str, str, object]) -> list[Section]:
    """Return a section for each (template name, title, condition) whose condition is true, in the same order."""
    return [Section(name, title) for name, title, condition in sections if condition]


def sections_on_the_lives(analysis: Analysis, figure_data: FigureData) -> list[Section]:
    """Return the sections that all studies of lives share: from the groups, through the model, to the decisions.

    A section appears only if it has something to show. Where the groups differ (`by_group`), the sections on the pooled
    fit are left out. `plots.paper` is the probability plot's band, which exists only with a point estimate. `worksheet`
    is the working of the Weibull's goodness-of-fit test by the seven properties of Romeu's START sheet. A test without
    that working gets a shorter section.
    """
    evidence, answers, plots = analysis.evidence, analysis.answers, figure_data.plots
    if evidence.by_group:
        return shown(("groups", "Groups", True), ("assumptions", "Assumptions", True), forecast_section(analysis))
    if analysis.questions.is_about_a_constant_rate and answers.constant_rate and not evidence.choice.is_rejected:
        return shown(
            ("constant-rate", "Constant failure rate", True),
            ("modes", "Failure modes", analysis.modes),
            ("assumptions", "Assumptions", True),
        )
    assessment, is_rejected = evidence.assessment, evidence.choice.is_rejected
    is_tested = assessment is not None and assessment.verdict != "inconclusive"
    has_worksheet = assessment is not None and assessment.worksheet is not None
    has_times = figure_data.round_times or answers.missions or answers.warranties
    asks_for_a_rate = analysis.questions.asks_for_a_rate
    mission_title = "Reliability and warranty" if answers.warranties else "Reliability"
    remaining_title = "Remaining life" if analysis.questions.ageing else "Conditional reliability"
    return shown(
        ("groups", "Groups", analysis.groups),
        ("modes", "Failure modes", analysis.modes),
        ("why", "Why the model matters", plots.shapes and analysis.questions.ageing),
        ("assumptions", "Assumptions", True),
        ("properties", "The seven properties", is_tested and has_worksheet),
        ("straightness", "Goodness of fit", is_tested and not has_worksheet),
        ("models", "Comparison of models", plots.paper and _needs_the_other_models(analysis)),
        ("estimates", "Estimates", plots.paper),
        (
            "bounds",
            "Lower confidence bounds",
            (evidence.has_only_lower_bounds or evidence.weibull.assumed) and has_times,
        ),
        ("mission", mission_title, plots.paper and (figure_data.survival if is_rejected else has_times)),
        ("constant-rate", "Constant failure rate", answers.constant_rate and (asks_for_a_rate or not is_rejected)),
        ("remaining", remaining_title, answers.remaining and not is_rejected),
        forecast_section(analysis),
        ("spares", "Spares", answers.spares),
        ("replacement", "Replacement age", answers.replacement),
    )


def body_of_a_dossier(sections: list[Section]) -> list[Section]:
    """Return the sections that a dossier's chapter has, of those that a sheet would have.

    The primer is left out. A short section on the goodness of fit takes the place of the seven-property worksheets,
    which go to an appendix.
    """
    fit = Section("fit", "Goodness of fit")
    return [fit if section.name in OF_THE_FIT else section for section in sections if section.name != "why"]


def forecast_section(analysis: Analysis) -> tuple[str, str, bool]:
    """Return the forecast section's template name and title, and whether the report has that section.

    It does if there is a forecast by a model that the data do not reject. Where the groups differ, one such group is
    enough.
    """
    parts = [group.reported for group in analysis.groups] if analysis.evidence.by_group else [analysis]
    return (
        "forecast",
        "Forecast",
        any(
            row.has_its_own_model or not part.evidence.choice.is_rejected
            for part in parts
            if part.answers.has_units_to_forecast
            for row in part.answers.forecast
        ),
    )


def _needs_the_other_models(analysis: Analysis) -> bool:
    """Return whether the reader needs the other models: one is in use or was asked for, or the Weibull does poorly."""
    evidence = analysis.evidence
    if evidence.model_name == "modes":
        return False
    is_another_wanted = any(doubt.code == "model-not-fitted" for doubt in analysis.doubts)
    is_another_used = evidence.model_name not in ("weibull", None)
    return evidence.weibull_is_rejected or bool(evidence.better) or is_another_used or is_another_wanted
