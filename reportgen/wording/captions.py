"""These sentences tell the reader of a probability plot what its points, its band and its marks are."""

from dataclasses import dataclass

from reportgen.analysis.plot_marks import LOWEST_ESTIMATE, ages_in_question
from reportgen.analysis.plots import Plots
from reportgen.analysis.tree import Analysis
from reportgen.text import capitalised, listed, those_that_apply
from reportgen.text.names import RANKS
from reportgen.text.numbers import percent
from reportgen.text.words import Words
from reportgen.wording.estimates import level_of


@dataclass(frozen=True)
class Captions:
    """These are the texts for the figures of one analysis."""

    probability: str
    """This is the caption of its own probability plot, up to the sentences on the marks."""
    marks: list[str]
    """These sentences explain the marks, which a plot of groups or of stress levels has too."""


def captions_for(analysis: Analysis, words: Words, plots: Plots) -> Captions:
    """Return the caption of an analysis's probability plot, and the sentences on its marks."""
    return Captions(_probability(analysis, plots), _marks(analysis, words, plots))


def _probability(analysis: Analysis, plots: Plots) -> str:
    """Return the sentences that name the paper, the plotting positions and the confidence band."""
    evidence = analysis.evidence
    plot = f"{capitalised(plots.paper_name)} probability plot"
    if evidence.sample is None:
        return f"{plot} of the given model."
    positions = {
        "ranks": f" ({RANKS[evidence.ranks]})",
        "turnbull": " (Turnbull estimate)",
        "kaplan-meier": " (Kaplan-Meier estimate, with left truncation)",
    }
    plot += positions[plots.points.kind] if plots.points else ""
    plot += " at use conditions" if evidence.specifics.is_converted else ""
    confidence = level_of(analysis)
    sentences = {
        f"{plot}.": True,
        f"The band is the {confidence} confidence interval.": not evidence.choice.is_rejected,
        "Each thin line is one failure mode acting alone.": plots.modes,
        "Not every point is drawn.": plots.thinned,
        "Units that were dead on arrival are left out.": evidence.sample.lives.dead_on_arrival,
    }
    return those_that_apply(sentences)


def _marks(analysis: Analysis, words: Words, plots: Plots) -> list[str]:
    """Return a sentence for each kind of mark on the plot, and for what the axes leave out."""
    marks = plots.marks
    bounded = [target for target in marks.targets if target.bound]
    has_a_mean = any(not (target.reliability or target.b_life) for target in marks.targets)
    is_lowered = marks.targets and analysis.evidence.description and analysis.evidence.description.dead_on_arrival
    sentences = {
        _dotted_lines(analysis, words, marks.times): marks.times,
        "A ring marks the confidence bound that a verdict uses.": bounded,
        f"A required mean {words.life} is drawn at the height of the fitted mean.": has_a_mean,
        "The requirements are adjusted for the units that were dead on arrival.": is_lowered,
        f"A specified {words.time} that is very far from the data is not marked.": marks.omits_a_time,
        f"The axis is not extended to estimates under {percent(LOWEST_ESTIMATE)}.": marks.omits_an_estimate,
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def _dotted_lines(analysis: Analysis, words: Words, times: tuple[float, ...]) -> str:
    """Return the sentence that says what the dotted lines at these times mark."""
    questions = analysis.questions
    kinds = {
        "mission time": questions.mission_times,
        "warranty period": questions.warranty_times,
        "replacement age": tuple(set(times) - set(questions.times)),
    }
    if ages := ages_in_question(analysis):
        kinds = {
            "specified age": questions.ages,
            "age at the end of the mission": tuple(set(ages) - set(questions.ages)),
            "warranty period": questions.warranty_times,
        }
    if not words.ageing:
        kinds = {f"specified {words.time}": times}
    counts = {kind: len(set(times).intersection(of_the_kind)) for kind, of_the_kind in kinds.items()}
    names = [f"{'each' if count > 1 else 'the'} {kind}" for kind, count in counts.items() if count]
    return (
        f"{'Vertical dotted lines mark' if times[1:] else 'The vertical dotted line marks'} {listed(names)}."
        if names
        else ""
    )
