"""The scorecard is the table of the checks of the model in use."""

from dataclasses import dataclass

from reportgen.analysis.tree import Analysis
from reportgen.stats.assessment.any_model import ModelTest
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.codes import Reason
from reportgen.text import abridged, capitalised, listed
from reportgen.text.names import MODELS, PROPERTIES, part_name
from reportgen.text.reasons import REASONS
from reportgen.text.words import Words
from reportgen.wording.departure import sole_ground_of_rejection

_WEIBULL = "Two-parameter Weibull"
_MOST_MODES = 6
_OF_A_PROPERTY = {"holds": "holds", "fails": "does not hold"}
TEST_RESULTS = {"consistent": "not rejected", "rejected": "rejected", "inconclusive": "not tested"}
_NOT_THE_PRODUCT = "These checks judge the model, and not the product."


@dataclass(frozen=True)
class Score:
    """This is one row of a scorecard. Only a property has a `number`."""

    label: str
    p_value: float | None
    result: str
    is_bold: bool = False
    number: int | None = None


@dataclass(frozen=True, kw_only=True)
class Scorecard:
    """A scorecard has the properties that could be checked, and then the goodness-of-fit tests of whole models.

    It has no rows if nothing could be tested.
    """

    title: str = ""
    properties: tuple[Score, ...] = ()
    tests: tuple[Score, ...] = ()
    note: str = ""
    is_of_the_threshold: bool = False
    """This is true if the properties are those of `threshold_assessment`, and not of `assessment`."""
    subject: str = ""
    """In users' earlier templates, this phrase follows "The seven properties" in the table's title."""
    whole: str = _WEIBULL
    """In users' earlier templates, this labels the row with the verdict on the Weibull."""


def scorecard_of(analysis: Analysis, words: Words) -> Scorecard:
    """Return the scorecard of the model in use.

    The seven properties are those of a Weibull. They are listed only where a Weibull is in use, with or without a
    threshold. For another model, the scorecard has that model's own goodness-of-fit test.
    """
    evidence = analysis.evidence
    shifted = evidence.choice.less_threshold
    assessment = evidence.assessment
    if shifted and shifted.p_value is not None:
        subject = f" of the {words.lives} less the threshold"
        whole = "Three-parameter Weibull"
        return Scorecard(
            title=f"Checks of the Weibull properties{subject}.",
            properties=_properties(shifted),
            tests=(_score(f"{whole}, all checks", ModelTest.of(shifted), is_bold=True),),
            note=_note_on(shifted),
            is_of_the_threshold=True,
            subject=subject,
            whole=whole,
        )
    if evidence.model_name != "weibull":
        return _of_another_model(analysis)
    if assessment is None or assessment.p_value is None:
        return Scorecard()
    ground = sole_ground_of_rejection(assessment)
    tests = [Score("Anderson-Darling test", ground.p_value, TEST_RESULTS["rejected"])] if ground else []
    tests.append(_score(f"{_WEIBULL}, all checks", ModelTest.of(assessment), is_bold=not evidence.weibull.assumed))
    if evidence.weibull.assumed and evidence.choice.test:
        tests.append(_score("Weibull with the assumed shape", evidence.choice.test, is_bold=True))
    return Scorecard(
        title="Checks of the Weibull model’s properties.",
        properties=_properties(assessment),
        tests=tuple(tests),
        note=_note_on(assessment),
    )


def _of_another_model(analysis: Analysis) -> Scorecard:
    """Return the goodness-of-fit test of the model in use, then those of its failure modes, then the Weibull's."""
    evidence = analysis.evidence
    subject = " of a two-parameter Weibull"
    test = evidence.choice.test
    if evidence.model_name is None or test is None or test.p_value is None:
        return Scorecard(subject=subject)
    tests = [_score(capitalised(MODELS[evidence.model_name]), test, is_bold=True)]
    modes = analysis.modes_in_service if evidence.model_name == "modes" else []
    if modes and evidence.choice.poor_fit and not test.rejected:
        tests = []  # One rejected mode rules the model out, although the test of all modes together passes.
    if len(modes) <= _MOST_MODES or not tests:
        tests += [
            _score(f"Weibull for {abridged(part_name(mode.labels), 24)}", ModelTest.of(mode.evidence.assessment))
            for mode in modes
            if mode.evidence.assessment
        ]
    if evidence.assessment and evidence.assessment.p_value is not None:
        label = "One Weibull for all modes" if modes else _WEIBULL
        tests.append(_score(f"{label} (not used)", ModelTest.of(evidence.assessment)))
    note = f"A model is rejected if p is under {SIGNIFICANCE:g}. {_NOT_THE_PRODUCT}"
    return Scorecard(title="Goodness-of-fit tests.", tests=tuple(tests), note=note, subject=subject)


def _score(label: str, test: ModelTest, is_bold: bool = False) -> Score:
    return Score(label, test.p_value, TEST_RESULTS[test.verdict], is_bold)


def _properties(assessment: Assessment) -> tuple[Score, ...]:
    """Return a row for each of the seven properties that could be checked."""
    return tuple(
        Score(PROPERTIES[part.number], part.p_value, _OF_A_PROPERTY[part.verdict], part.verdict == "fails", part.number)
        for part in assessment.properties
        if part.verdict in _OF_A_PROPERTY
    )


def _note_on(assessment: Assessment) -> str:
    """Return the note that says which properties do not apply and why, and what it means if one does not hold."""
    by_reason: dict[str, list[str]] = {}
    for part in assessment.properties:
        if part.reason:
            by_reason.setdefault(part.reason, []).append(str(part.number))
    sentences = []
    for reason, numbers in by_reason.items():
        subject = f"Property {numbers[0]} does" if len(numbers) == 1 else f"Properties {listed(numbers)} do"
        because = "the plot has too few points" if reason == Reason.TOO_FEW_POINTS else REASONS[reason]
        sentences.append(f"{subject} not apply, because {because}.")
    if any(part.verdict == "fails" for part in assessment.properties):
        sentences.append(f"A property does not hold if p is under {SIGNIFICANCE:g}. {_NOT_THE_PRODUCT}")
    return " ".join(sentences)
