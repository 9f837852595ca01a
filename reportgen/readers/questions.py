"""This module collects all of a file's questions at once.

A reader stops at its first question, so the file is read again under each possible answer.
"""

from collections.abc import Callable
from dataclasses import replace

from pydantic import ValidationError

from reportgen.errors import InputError, Problem
from reportgen.job.dataset import Dataset
from reportgen.job.document import ADDING_UP, added_up, parse
from reportgen.readers.reading import NOT_YET, Reading

_MOST_QUESTIONS = 6
_MOST_CHOICES_TRIED = 3

Read = Callable[[Dataset], Reading]


def answered(spec: Dataset, choice: str) -> Dataset | None:
    """Return the data set with the settings of `choice`, a piece of YAML, added to it.

    Return None if the choice has a placeholder to fill in, or conflicts with the data set's other settings.

    A setting replaces the data set's own, except under keys such as `columns` and `ignore`, where the two are combined.
    """
    settings = spec.model_dump(exclude_unset=True, exclude_none=True) | {"unit": spec.unit}
    try:
        for key, value in parse(choice, "a choice").value.items():
            settings[key] = added_up(settings[key], value) if key in ADDING_UP and key in settings else value
        return Dataset.model_validate(settings)
    except (InputError, ValidationError):
        return None


def with_later_questions(error: InputError, spec: Dataset, read: Read) -> InputError:
    """Return the error with the further questions that the user would meet after answering its last one.

    A question is a problem whose `choices` are job settings that would answer it. `spec` is the data set whose file
    raised `error`. `read` reads that file again under each of the first few answers, and the first answer that works is
    followed. A question that does not arise under every answer says which answer leads to it.
    """
    problems = list(error.problems)
    question = error.problems[-1]
    condition = ""
    for _ in range(_MOST_QUESTIONS):
        tried = [
            (choice, new_spec, _next_questions(new_spec, question.file, read))
            for choice in question.choices[:_MOST_CHOICES_TRIED]
            if (new_spec := answered(spec, choice))
        ]
        viable = [(choice, new_spec, later) for choice, new_spec, later in tried if later is not None]
        if not viable or not viable[0][2]:
            break
        choice, spec, later = viable[0]
        if any(later[0].cause not in [other.cause for other in others] for _, _, others in viable[1:]):
            condition = f"with `{choice}`, ".replace("\n", "` and `")
        new = [problem for problem in later if not any(known.cause.endswith(problem.cause) for known in problems)]
        if not new:
            break
        problems += [replace(problem, cause=condition + problem.cause) for problem in new]
        question = new[-1]
    return InputError(problems, error.more)


def _next_questions(spec: Dataset, file: str, read: Read) -> list[Problem] | None:
    """Return the question at which reading stops under these settings, or else the doubts as questions.

    Return None if reading runs into faults, because these settings may then be the wrong ones.
    """
    try:
        reading = read(spec)
    except InputError as error:
        return error.problems[-1:] if error.problems[-1].choices or error.problems[-1].cause.endswith(NOT_YET) else None
    return [doubt.as_question(file) for doubt in reading.doubts]
