"""This module decides what the sections may show and claim, so that their templates only lay out.

The templates get these decisions as `d.shows`.
"""

from dataclasses import dataclass

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.tree import Analysis
from reportgen.stats.models.candidates import Candidate
from reportgen.text import abridged, capitalised
from reportgen.text.words import Words
from reportgen.wording.key_table import nonparametric_name
from reportgen.wording.scorecard import Scorecard, scorecard_of


@dataclass(frozen=True, kw_only=True)
class Presentation:
    """A presentation says what the pages may claim of one analysis, and under which names."""

    scorecard: Scorecard
    has_exact_bounds: bool
    has_a_score_test: bool
    """This is true if the model in use is not tested through the seven properties."""
    is_the_weibull_relevant: bool
    """This is true if the seven properties test the model in use, or show why the Weibull was not used."""
    is_on_the_bathtub: bool
    """This is true if the shape can be trusted to place the failures on the bathtub curve."""
    one_sided_level: float
    """This is the confidence level of the lower bounds in the table of bounds."""
    nonparametric_method: str
    has_returns_table: bool
    """This is true if the returns within each warranty need a table, beyond what the verdicts say."""
    within_the_limit: list[bool]
    """This says, for each warranty time, whether the returns are shown to stay under `max_return_rate`."""
    models_in_detail: list[str]
    """These models have their parameters tabulated: those that beat the Weibull, then any other that is in use."""
    parameter_names: dict[str, dict[str, str]]
    """This has the label of each parameter, with its unit, for each fitted model."""
    b_lives: str
    """This is the plural noun for B10 and the like: B-lives, or percentiles for a quantity such as strength."""
    longest: str
    """This names the greatest value in the data, such as "longest observed time"."""
    listed: str
    """This names what a table of exact data lists, such as "Times to failure and suspensions"."""


def presentation_of(analysis: Analysis, words: Words) -> Presentation:
    """Return what the report's sections may show and claim of an analysis, so that the templates need not decide.

    The Weibull is in doubt if it is rejected, or if another model fits clearly better. Its bounds are then not called
    exact, and its shape is not placed on the bathtub curve. The `scorecard` is page one's table of the checks of the
    model's fit. A `longest.time` of None means that returns never reach the job's limit.
    """
    evidence, answers = analysis.evidence, analysis.answers
    confidence = analysis.questions.confidence
    weibull = evidence.weibull
    longest = answers.longest_warranty
    is_in_doubt = is_the_weibull_in_doubt(evidence)
    has_a_regime = weibull.distribution is not None and weibull.distribution.regime != "cannot-tell"
    adds_to_the_verdicts = bool(longest or len(answers.warranties) > 1 or not analysis.questions.requirements)
    has_a_score_test = bool(evidence.choice.candidate) and evidence.model_name not in ("exponential", "weibull-3p")
    return Presentation(
        scorecard=scorecard_of(analysis, words),
        has_exact_bounds=bool(weibull.fit and weibull.fit.bounds == "conditional")
        and not (is_in_doubt or weibull.assumed),
        has_a_score_test=has_a_score_test,
        is_the_weibull_relevant=not has_a_score_test or evidence.weibull_is_rejected,
        is_on_the_bathtub=has_a_regime and not (is_in_doubt or weibull.assumed),
        one_sided_level=evidence.level_of_bounds(confidence),
        nonparametric_method=nonparametric_name(evidence),
        has_returns_table=bool(answers.warranties) and adds_to_the_verdicts and not evidence.choice.is_rejected,
        within_the_limit=[longest.time is None or row.time <= longest.time for row in answers.warranties if longest],
        models_in_detail=_models_in_detail(evidence),
        parameter_names={model.name: _parameter_names(model, words) for model in evidence.candidates},
        b_lives=b_lives_noun(words),
        longest=words.longest,
        listed=_listed(evidence, words),
    )


def is_the_weibull_in_doubt(evidence: Evidence) -> bool:
    """Return whether the Weibull is rejected, or another model fits clearly better."""
    return evidence.weibull_is_rejected or bool(evidence.better)


def b_lives_noun(words: Words) -> str:
    """Return the plural noun for B10 and the like, which are lives only if the quantity is an age."""
    return "B-lives" if words.ageing else "percentiles"


def _listed(evidence: Evidence, words: Words) -> str:
    """Return the title of a table of the data, which names the failures, the suspensions or both."""
    if not evidence.failures:
        return "Suspensions"
    has_suspensions = evidence.description is not None and evidence.description.suspensions > 0
    return capitalised(words.lives) + (" and suspensions" if has_suspensions else "")


def _parameter_names(model: Candidate, words: Words) -> dict[str, str]:
    """Return the label of each of a model's parameters. A mixture's parameters end in their subpopulation's number."""
    unit = f" ({abridged(words.unit, 30)})" if words.unit else ""
    is_a_weibull = model.name in ("weibull", "weibull-mixture", "limited-failure")
    labels = {
        "shape": "Shape β",
        "scale": f"Characteristic {words.life} α" if is_a_weibull else "Scale",
        "threshold": "Threshold γ",
        "fraction": "Defective fraction",
        "weight": "Fraction",
        "mu": "Mean μ" if model.name == "normal" else "Log mean μ",
        "sigma": "Standard deviation σ" if model.name == "normal" else "Log standard deviation σ",
    }
    names = {}
    for parameter in model.parameters:
        kind, _, subpopulation = parameter.partition("_")
        has_a_unit = kind in ("scale", "threshold", "mean") or model.name == "normal"
        label = labels.get(kind, capitalised(kind)) + (unit if has_a_unit else "")
        names[parameter] = f"{label}, subpopulation {subpopulation}" if subpopulation else label
    return names


def _models_in_detail(evidence: Evidence) -> list[str]:
    """Return the names of the models that clearly beat the Weibull, then that of any other candidate in use.

    The two-parameter Weibull is never among them.
    """
    better = [model.name for model in evidence.candidates if model in evidence.better]
    in_use = [model.name for model in evidence.candidates if model.name == evidence.model_name]
    return better + [name for name in in_use if name not in (*better, "weibull")]
