"""Several commands share these arguments."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

Jobs = Annotated[
    list[Path], typer.Argument(metavar="JOB_OR_FOLDER...", help="The job files, or folders that contain job files.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Set any key of a job or of its data set, such as method=rry. You can repeat this option.",
    ),
]


def where(holds: Callable[[float], bool], wanted: str) -> Callable[[Any], Any]:
    """Return a Typer callback that refuses an option unless `holds` is true for each of its numbers.

    `wanted` describes such a number, for the error.
    """

    def check(values: Any) -> Any:
        for value in values if isinstance(values, list | tuple) else [values]:
            if value is not None and not holds(value):
                raise typer.BadParameter(f"{value:g} is not {wanted}")
        return values

    return check


positive = where(lambda value: 1e-100 <= value <= 1e100, "a positive number from 1e-100 to 1e100")


def read_settings(settings: list[str] | None) -> dict[str, Any]:
    """Return the `--set KEY=VALUE` options as a mapping.

    A value that starts with a bracket or a brace is parsed as YAML. A repeated key replaces its earlier value, unless
    it is one of those that add up, such as `columns`.
    """
    from reportgen.errors import InputError
    from reportgen.job.document import ADDING_UP, added_up, parse

    values: dict[str, Any] = {}
    for setting in settings or []:
        key, equals, value = setting.partition("=")
        if not equals:
            raise typer.BadParameter(
                f"{setting!r} has no equals sign. Write KEY=VALUE, such as method=rry", param_hint="--set"
            )
        key = key.strip()
        earlier = values.get(key)
        values[key] = value
        if value.lstrip().startswith(("[", "{")):
            document = parse(value, f"--set {key}")
            if document.problems:
                raise InputError(document.problems)
            values[key] = document.value
        if key in ADDING_UP and earlier:
            values[key] = added_up(earlier, values[key]) or values[key]
    return values
