"""Writing the results of an accelerated test."""

from reportgen.analysis.tree import Analysis
from reportgen.results.declared import job as declared
from reportgen.results.declared.estimates import ModelEstimate
from reportgen.results.writing import answers, evidence
from reportgen.results.writing.acceleration import acceleration
from reportgen.results.writing.estimates import estimate
from reportgen.studies.accelerated.levels import acceleration_of


def acceleration_results(analysis: Analysis) -> declared.Acceleration:
    """Return the `acceleration` entry of the JSON results: the life-stress model, its test levels and its checks.

    If a check fails, `odd_level` is the index of the level most to blame. `analysis.alternative` is then the analysis
    without that level, whose main results go under `without`.
    """
    without = _without_a_level(analysis.alternative) if analysis.alternative else None
    return acceleration(acceleration_of(analysis), without)


def _without_a_level(analysis: Analysis) -> declared.WithoutALevel:
    """Return the main results of the alternative analysis, which leaves out the level that is most to blame."""
    found, answered = analysis.evidence, analysis.answers
    return declared.WithoutALevel(
        acceleration=acceleration_results(analysis),
        model=found.model_name,
        bounds=found.model.curve.bounds_name if found.model else None,
        fit=evidence.weibull_fit(found.weibull.fit) if found.weibull.fit else None,
        assessment=evidence.assessment(found.assessment) if found.assessment else None,
        missions=[answers.mission(row) for row in answered.missions],
        warranties=[answers.mission(row) for row in answered.warranties],
        b_lives=[answers.b_life(row) for row in answered.b_lives],
        b10=estimate(ModelEstimate, answered.b10),
        mean_life=estimate(ModelEstimate, answered.mean_life),
    )
