"""This module defines a flat table, and derives its columns from the schema of the results."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from reportgen.results.schema import declared_types

Kind = Literal["text", "integer", "number", "boolean", "date"]
Value = str | int | float | bool | datetime.date | None
Record = Mapping[str, Any]
"""A record is the nested data from which one row is read."""


@dataclass(frozen=True)
class Column:
    """A column of a table. `path` has the keys and list indexes that lead from a row's record to the column's value."""

    name: str
    kind: Kind
    description: str
    path: tuple[str | int, ...]

    def value_in(self, record: Record) -> Value:
        """Return the column's value in a record. It is None if a key is missing, as in an earlier release's results."""
        value: Any = record
        for key in self.path:
            try:
                value = value[key]
            except (LookupError, TypeError):
                return None
        if isinstance(value, list):
            return ", ".join(value) or None
        return datetime.date.fromisoformat(value) if value and self.kind == "date" else value


@dataclass(frozen=True)
class Table:
    """A flat table. Each row has one value for each column."""

    name: str
    description: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]

    @classmethod
    def of(cls, name: str, description: str, columns: Sequence[Column], records: Iterable[Record]) -> "Table":
        """Return the table that has one row for each record."""
        return cls(name, description, columns, [[column.value_in(record) for column in columns] for record in records])

    @property
    def header(self) -> list[str]:
        """Return the names of the columns."""
        return [column.name for column in self.columns]


def added_column(name: str, kind: Kind, description: str, within: str | None = None) -> Column:
    """Return a column that the schema lacks. Its value lies under its name, in the record or `within` a part of it."""
    return Column(name, kind, description, (within, name) if within else (name,))


def declared_columns(declared: type, *keys: str, within: str = "entry", main: str | None = None) -> list[Column]:
    """Return the columns for these `keys` of a declared type of the results, or for all its keys if none is named.

    The object lies `within` the record under that name. A nested object gives a column for each of its own keys, such
    as `b10_lower`. The columns of the `main` key have no such prefix. Lists of objects give no column, because they
    need tables of their own.
    """
    properties = declared_types()[declared.__name__]["properties"]
    return [
        column
        for key in keys or properties
        for column in _flattened(properties[key], () if key == main else (key,), (within, key), "")
    ]


def _flattened(schema: Mapping[str, Any], name: tuple[str, ...], path: tuple[str, ...], about: str) -> Iterator[Column]:
    """Yield the columns for one place in the schema. `about` describes the objects that contain that place."""
    description = f"{about} {schema.get('description', '')}".strip()
    schema = schema.get("anyOf", [schema])[0]  # The other alternative is null.
    if reference := schema.get("$ref"):
        for key, inner in declared_types()[reference.rpartition("/")[2]]["properties"].items():
            yield from _flattened(inner, (*name, key), (*path, key), description)
    elif kind := _kind_of(schema):
        yield Column("_".join(name), kind, description, path)


def _kind_of(schema: Mapping[str, Any]) -> Kind | None:
    """Return the kind of column that holds such values, or None if one cell cannot hold them."""
    match schema:
        case {"format": "date"}:
            return "date"
        case {"type": "string"} | {"items": {"type": "string"}}:
            return "text"
        case {"type": "integer"}:
            return "integer"
        case {"type": "boolean"}:
            return "boolean"
        case {"type": ["number", "null"]}:
            return "number"
    return None
