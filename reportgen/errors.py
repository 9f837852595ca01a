"""These are the errors that users are meant to see. Any other exception that reaches a user is a bug."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

MOST_LISTED = 20


@dataclass(frozen=True)
class Problem:
    """One fault in one file, with its cause and its fix. `line` is None if the fault belongs to the whole file."""

    file: str
    line: int | None
    cause: str
    fix: str
    choices: tuple[str, ...] = ()
    """If only the user can settle the problem, these are the settings to choose from."""
    parts: tuple["Problem", ...] = ()
    """If the problem is several questions with separate answers, these are they. `choices` may then be incomplete."""

    @property
    def place(self) -> str:
        """Return the location as "file:line", or the file alone if the problem has no line."""
        return self.file if self.line is None else f"{self.file}:{self.line}"

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}. {self.fix}."


class InputError(Exception):
    """A job, a data file or a template cannot be used. `problems` lists what is wrong, and `more` counts the rest."""

    def __init__(self, problems: Iterable[Problem], more: int = 0) -> None:
        distinct = list(dict.fromkeys(problems))
        self.problems = distinct[:MOST_LISTED]
        self.more = more + len(distinct[MOST_LISTED:])
        super().__init__(self.problems, self.more)

    @classmethod
    def joined(cls, errors: Collection["InputError"]) -> "InputError":
        """Return one error with the problems of all these errors, and with the count of those that they do not list."""
        return cls((problem for error in errors for problem in error.problems), sum(error.more for error in errors))

    def __str__(self) -> str:
        rest = [f"... and {self.more:,} more."] if self.more else []
        return "\n".join([*map(str, self.problems), *rest])


def refuse(file: object, line: int | None, cause: str, fix: str) -> InputError:
    """Return an `InputError` that holds a single problem, for the caller to raise.

    `file` is the path or name to blame, and `line` is None if the fault belongs to the whole file. `cause` says what is
    wrong and `fix` what to do, each without a full stop.
    """
    return InputError([Problem(str(file), line, cause, fix)])


@contextmanager
def collecting(problems: list[Problem]) -> Iterator[None]:
    """Add the problems of an `InputError` in this block to the list, so that the steps after the block still happen."""
    try:
        yield
    except InputError as error:
        problems += error.problems


def system_fault(place: object, error: OSError) -> InputError:
    """Return an `InputError` for a resource that the operating system denied, such as a temporary file."""
    cause = f"the operating system refused a resource that the build needs ({error.strerror or error})"
    return refuse(
        place,
        None,
        cause,
        "Check the free disk space, including that of the temporary folder, and the limit on the number of processes",
    )


class FitError(ValueError):
    """The data have no estimate. The message says why."""
