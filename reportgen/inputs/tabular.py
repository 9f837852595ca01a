"""Rows as the text of a table, for the readers to read like any file."""

import csv
import io
import re


def as_table(with_commas: str) -> bytes:
    """CSV text in a form whose separator a reader cannot mistake: with tabs, if cells hold other separators."""
    if not re.search(r"[\t;|]", with_commas):
        return with_commas.replace("\0", "").encode("utf-8", "replace")
    text = io.StringIO()
    rows = csv.reader(io.StringIO(with_commas.replace("\0", ""), newline=""))
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue().encode("utf-8", "replace")
