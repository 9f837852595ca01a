"""These clauses say why a model may not decide a requirement. Each can follow "because"."""

from reportgen.doubts.table import DOUBTS
from reportgen.text.names import MODELS
from reportgen.text.words import Words

_FOR_MODES = {
    "poor-fit": "the Weibull of one failure mode does not pass its goodness-of-fit test",
    "model-untested": "one failure mode has too few failures for a goodness-of-fit test",
}


def obstacle_in_words(grounds: str, model: str | None, words: Words) -> str:
    """Return the clause, to follow "because", that says why the model named `model` may not decide a requirement.

    `grounds` is the code of the warning that bars the model. It may also be `unfit-as-read`, if some interpretation of
    the records has no fit. Any other grounds, such as `no-model`, give "". The model `modes` is a Weibull for each
    failure mode.
    """
    if grounds == "unfit-as-read":
        return f"no model can be fitted if the {words.lives} are treated as interval-censored"
    if grounds == "no-system-running":
        return "no system is still in service"
    if grounds not in DOUBTS:
        return ""
    if model == "modes" and grounds in _FOR_MODES:
        return _FOR_MODES[grounds]
    name = "two-parameter Weibull" if (model, grounds) == ("weibull", "poor-fit") else MODELS.get(model or "", "model")
    return DOUBTS[grounds].because.format(model=name, longest=words.longest)
