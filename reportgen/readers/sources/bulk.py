"""A large, regular text file's columns, by way of Arrow. Anything irregular is left to the usual reader."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from reportgen.stats.base import Array

WORTHWHILE = 2_000_000
"""The size of text from which loading Arrow pays."""


class BulkCells(Sequence[str]):
    """A column that makes Python strings only for the cells that are asked for."""

    def __init__(self, cells: Any) -> None:
        self.cells = cells

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, index: Any) -> Any:
        return self.cells[index].to_pylist() if isinstance(index, slice) else self.cells[int(index)].as_py()

    def __iter__(self) -> Iterator[str]:
        return (cell for chunk in self.cells.chunks for cell in chunk.to_pylist())

    @cached_property
    def floats(self) -> Array | None:
        """The cells as numbers, if each is one."""
        try:
            return np.array(self.cells.cast("float64"))
        except ValueError:
            return None

    def distinct(self) -> tuple[list[str], Array]:
        coded = self.cells.dictionary_encode().combine_chunks()
        return coded.dictionary.to_pylist(), np.asarray(coded.indices)

    def any_match(self, pattern: str) -> bool:
        from pyarrow import compute

        return bool(compute.any(compute.match_substring_regex(self.cells, pattern, ignore_case=True)).as_py())


def read_bulk(
    text: str, position: int, separator: str, width: int, wanted: Collection[int]
) -> dict[int, BulkCells] | None:
    """From `position` on, every line must have `width` cells. An empty line gives a row of empty cells."""
    import pyarrow
    from pyarrow import csv

    names = [str(at) for at in range(width)]
    kept = [names[at] for at in wanted]
    content = pyarrow.py_buffer(text.rstrip("\n").encode()).slice(len(text[:position].encode()))
    try:
        table = csv.read_csv(
            pyarrow.BufferReader(content),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(kept, "string"), include_columns=kept, check_utf8=False),
        )
    except ValueError:
        return None
    return {at: BulkCells(table[names[at]]) for at in wanted}
