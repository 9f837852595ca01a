"""The JSON Schema of the results: `python -m reportgen.results.schema > docs/results.schema.json`."""

import dataclasses
import json
import typing
from collections.abc import Mapping
from functools import cache
from typing import Any

from pydantic import ConfigDict, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from reportgen.results.declared import estimates
from reportgen.results.declared.job import Results
from reportgen.results.precision import Allowance, Precision


class _Generator(GenerateJsonSchema):
    """Pydantic's schema generator, adjusted to describe the results as they are written."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        """Leave out the titles, which would only repeat the names of the keys."""
        return False

    def field_is_required(self, field: Any, total: bool) -> bool:
        """Require every key. One that does not apply is written as null, or as an empty list."""
        return True

    def default_schema(self, schema: Any) -> dict[str, Any]:
        """Leave out the defaults, which only spare the writer some words."""
        return self.generate_inner(schema["schema"])

    def float_schema(self, schema: Any) -> dict[str, Any]:
        """Allow null, which stands for any number that is not finite."""
        return {"type": ["number", "null"]}

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        """Return the schema of an optional value, without allowing null a second time for a number."""
        is_a_number = schema["schema"]["type"] == "float"
        return self.float_schema(schema) if is_a_number else super().nullable_schema(schema)

    def dataclass_schema(self, schema: Any) -> dict[str, Any]:
        """Add to each property how `verify` compares it, where its field says so."""
        described = super().dataclass_schema(schema)
        hints = typing.get_type_hints(schema["cls"], include_extras=True)
        for field in dataclasses.fields(schema["cls"]):
            for mark in getattr(hints[field.name], "__metadata__", ()):
                if isinstance(mark, Precision | Allowance):
                    described["properties"][field.name]["x-verify"] = mark.value
        return described


@cache
def declared_types() -> Mapping[str, Any]:
    """Return the JSON Schema of each declared type, by its name, with the docstrings as its descriptions."""
    adapter = TypeAdapter(list[Results], config=ConfigDict(use_attribute_docstrings=True))
    definitions: Mapping[str, Any] = adapter.json_schema(schema_generator=_Generator)["$defs"]
    for name, kind in vars(estimates).items():  # Pydantic does not read the docstrings that a class inherits.
        for base in kind.__mro__[1:-1] if name in definitions else ():
            for key, inherited in definitions[base.__name__]["properties"].items():
                if "description" in inherited:
                    definitions[name]["properties"][key].setdefault("description", inherited["description"])
    return definitions


def results_schema() -> str:
    """Return the schema of the results file, as text."""
    definitions = dict(declared_types())
    schema = {"$schema": _Generator.schema_dialect, **definitions.pop("Results"), "$defs": definitions}
    return json.dumps(schema, indent=1) + "\n"


if __name__ == "__main__":
    print(results_schema(), end="")
