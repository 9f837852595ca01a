"""This module defines what `analyse` returns."""

import json
import os
import warnings
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.job.spelling import advice_for_unknown
from reportgen.outputs.writing import refuse_to_overwrite_data, write_all
from reportgen.pipeline import Analysed
from reportgen.report.results import results_of
from reportgen.results.declared import job as declared
from reportgen.results.plain import as_in_the_json
from reportgen.tables.catalogue import layouts, tables_of
from reportgen.tables.columns import Table
from reportgen.text import listed, quoted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from reportgen.render.figure_names import Drawing

_SAVED_FORMATS = (".pdf", ".html", ".json", ".xlsx")


class Rows(list[dict[str, Any]]):
    """A table as a list that has a dict for each row. A notebook displays it as a table."""

    def __init__(self, table: Table) -> None:
        super().__init__(dict(zip(table.header, row, strict=True)) for row in table.rows)

    def _repr_html_(self) -> str:
        from reportgen.render.notebook import rows_as_html

        return rows_as_html(self)


class Results(declared.Results):
    """The results of a job, as `analyse` returns them. They cannot be changed.

    The attributes have the names and the values of the keys of the JSON results, such as `verdict`, `decision` and
    `datasets[0].fit.shape.value`. A value that the data do not determine is None. As in the JSON, a data set keeps the
    estimates of its model even if the model is rejected, and its pooled estimates even if its groups differ. So read
    its `warnings`, or use `table`, which follows the report.

    A notebook displays the headline, the verdicts, the main estimates and the warnings.
    """

    _analysed: Analysed

    def __init__(self, analysed: Analysed) -> None:
        super().__init__(**vars(as_in_the_json(results_of(analysed.report))))
        self._analysed = analysed

    def to_dict(self) -> dict[str, Any]:
        """Return the content of the JSON results, as a new dict."""
        content: dict[str, Any] = json.loads(self._analysed.results)
        return content

    @property
    def table_names(self) -> list[str]:
        """Return the names of the tables that a workbook of these results has."""
        return [table.name for table in tables_of({self._analysed.name: self.to_dict()})]

    def table(self, name: str) -> list[dict[str, Any]]:
        """Return a flat table as a list with a dict for each row, which `pandas.DataFrame` accepts.

        `name` is that of a worksheet, such as "reliability", "forecast" or "requirements". The list is empty if the job
        has nothing for that table. KeyError is raised if there is no such table.
        """
        if name not in layouts():
            raise KeyError(f"There is no table {quoted(name)}. {advice_for_unknown(name, list(layouts()), 'tables')}.")
        return Rows(layouts()[name].table([(self._analysed.name, self.to_dict())]))

    @property
    def figure_names(self) -> list[str]:
        """Return the names of the figures in the job's report, in the order of the report."""
        return list(self._drawings)

    def figure(self, name: str) -> "Figure":
        """Return one of the report's figures, such as "probability-plot", as a new matplotlib Figure.

        You can change the figure, and save it with its `savefig`. It does not belong to pyplot, so it need not be
        closed. KeyError is raised if the report has no such figure.
        """
        from reportgen.render.drawing import make_figure

        if (drawing := self._drawings.get(name)) is None:
            others = f"Its figures are {listed(self.figure_names)}" if self._drawings else "It has no figure at all"
            raise KeyError(f"The report has no figure {quoted(name)}. {others}.")
        return make_figure(drawing.figure, drawing.subject)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the report or the results to one file, and return its path. No history is kept.

        The path ends in .pdf, .html, .json or .xlsx, and ValueError is raised otherwise. InputError is raised if the
        file cannot be written, or if that would overwrite the job's data or a workbook that reportgen did not write.
        """
        target = Path(path)
        if target.suffix.lower() not in _SAVED_FORMATS:
            raise ValueError(f"The name {quoted(target.name)} must end in {listed(_SAVED_FORMATS, 'or')}.")
        kind = target.suffix.lower().removeprefix(".")
        content, notes = self._analysed.documents([kind])
        refuse_to_overwrite_data([target], self._analysed.files.seen)
        write_all({target: content[kind]})
        for note in notes:
            warnings.warn(f"{target}: {note}", stacklevel=2)
        return target

    @cached_property
    def _drawings(self) -> "dict[str, Drawing]":
        from reportgen.render.report import drawings_of

        return drawings_of(self._analysed.report, self._analysed.files, self._analysed.attachments)

    def __repr__(self) -> str:
        return f"<reportgen.Results: {self.decision}>".replace("\u00a0", " ")

    def _repr_html_(self) -> str:
        from reportgen.render.notebook import report_as_html

        return report_as_html(self._analysed.report, self.table_names, self.figure_names)
