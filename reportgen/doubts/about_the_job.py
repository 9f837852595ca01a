"""These functions write the messages of the doubts about the job and its questions.

The arguments of each function, after `words`, are the values with which the doubt was raised.
"""

from collections.abc import Sequence

from reportgen.job.decisions import Requirement
from reportgen.job.requirement_text import not_evaluated
from reportgen.text import listed
from reportgen.text.words import Words


def cut_text(words: Words, line: int, cause: str, fix: str) -> str:
    """Return the warning that YAML may have taken the end of a text in the job for a comment, with the fix.

    `line` is the line of the job file. `cause` is a clause and `fix` a sentence, both without a full stop.
    """
    return f"On line {line} of the job, {cause}. {fix}."


def unit_differs(words: Words, of_the_job: str) -> str:
    """Return the warning that the job's times, in the unit `of_the_job`, are not converted to the data's unit."""
    return (
        f"The mission times and requirements are stated in {of_the_job}, but the data are in {words.unit}. The times "
        f"are read as {words.unit}, with no conversion, and a requirement in {of_the_job} cannot be judged."
    )


def no_forecast(words: Words, cause: str) -> str:
    """Return the sentence that says why no forecast is given. `cause` is the code of the reason."""
    return {
        "no-estimate": "No forecast can be made, because the data give no estimate of the life distribution.",
        "warranty-over": "No more warranty claims are expected, because the warranty has ended for every unit.",
        "no-units": "There is nothing to forecast, because no unit is still in service or yet to be shipped.",
        "retired": "No more failures are expected, because every unit has either failed or been retired.",
    }[cause]


def no_spares(words: Words, cause: str) -> str:
    """Return the sentence that says why no stock of spares is given. `cause` is the code of the reason."""
    return {
        "no-estimate": "No stock of spares can be given, because the data give no estimate of the demand.",
        "no-units": "No stock of spares is given, because the data have no unit in service for which to hold them.",
        "poor-fit": "No stock of spares can be given, because no model fits the data.",
    }[cause]


def no_replacement_age(words: Words, cause: str) -> str:
    """Return the sentence that says why no replacement age is given. `cause` is the code of the reason."""
    return {
        "no-estimate": "No replacement age can be given, because the data give no estimate of the life distribution.",
        "not-ages": f"No replacement age can be given, because the {words.lives} are not ages.",
        "poor-fit": "No replacement age can be given, because the model does not fit the data.",
        "no-wear-out": "Preventive replacement is not recommended, because the data do not show wear-out.",
        "no-saving": "Preventive replacement is not recommended: at these costs, running to failure is as cheap.",
    }[cause]


def setting_unused(words: Words, keys: Sequence[str], because: str) -> str:
    """Return the warning that the job's settings named in `keys` have no effect.

    A key within another is given like columns.group. `because` is the clause that says why.
    """
    names = ["`{}` under `{}`".format(*key.split(".")[::-1]) if "." in key else f"`{key}`" for key in keys]
    return f"{listed(names)} {'has' if len(keys) == 1 else 'have'} no effect here, because {because}."


def requirement_unused(words: Words, requirements: Sequence[Requirement]) -> str:
    """Return the warning for the job's requirements that apply to no data set."""
    return not_evaluated(requirements, words)
