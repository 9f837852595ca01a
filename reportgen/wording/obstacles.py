"""Why a model may not decide a requirement, as clauses that can follow "because"."""

from reportgen.wording.models import MODELS
from reportgen.wording.words import Words


def obstacle_in_words(code: str, model: str | None, only_by_model: bool, words: Words) -> str:
    """Return the clause for a doubt about the model of this name. `only_by_model` is as in a `Judgement`."""
    name, by_mode = MODELS.get(model or ""), model == "modes"
    return {
        "no-model": "",
        "unfit-as-read": f"none can be fitted to the {words.lives} taken as intervals",
        "model-not-fitted": "the one that was specified cannot be fitted",
        "no-mean-life": f"the {name} has no finite mean",
        "model-not-accepted": f"no engineering case has been made for the {name}",
        "poor-fit": f"{'a mode’s Weibull' if by_mode else f'the {name}'} is rejected",
        "model-untested": "a mode’s Weibull cannot be tested"
        if by_mode
        else "the data are too few to test " + ("it" if only_by_model else "one"),
        "none-from-new": "no unit was watched from new",
        "few-watched-young": "too few units were watched when young",
        "requirement-beyond-data": "the requirement lies over twice as far out as the data reach",
        "before-first-inspection": f"its {words.time} lies well before the first inspection",
        "modes-differ": "the failure modes differ in shape, and have no joint fit",
        "better-model": "another fits better than the Weibull and does not demonstrate it",
        "assumed-shape": "the data speak against the assumed shape, and no shape of their own demonstrates it",
        "observed-falls-short": "the units themselves contradict it",
        "relation-rejected": "the life-stress model is rejected",
        "shapes-differ": "the levels of stress differ in shape",
        "life-grows-with-stress": "life seems to grow with stress",
        "modes-pooled": "several failure modes are fitted as one",
    }[code]
