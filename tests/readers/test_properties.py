"""Any data set in any form reads back unchanged, and any bytes give a result or a clean error."""

import contextlib
import csv
import datetime
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reportgen
from reportgen import InputError
from reportgen.inputs.files import Files
from reportgen.job.load import load_job
from reportgen.readers.columns.numbers import _plain_floats
from reportgen.readers.sources.cells import Column
from reportgen.readers.sources.packed import Packed
from tests.readers.test_forms import rows, workbook

UNITS = st.lists(
    st.tuples(st.integers(1, 10**8).map(lambda n: n / 100), st.booleans(), st.integers(1, 3)), min_size=1, max_size=12
)
DAY = datetime.date(2026, 3, 31)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("forms") / "lives.csv"


def each(units):
    return [(life, failed) for life, failed, count in units for _ in range(count)]


LAYOUTS = {
    "counts": lambda units: [["Qty", "Time (h)", "Status"], *([n, t, "F" if f else "S"] for t, f, n in units)],
    "flag": lambda units: [
        ["Serial", "Life", "Failed"],
        *([f"U{i}", t, int(f)] for i, (t, f) in enumerate(each(units))),
    ],
    "modes": lambda units: [["Age", "Failure mode"], *([t, "Seal leak" if f else "Censored"] for t, f in each(units))],
    "intervals": lambda units: [["start", "end", "count"], *([t, t if f else "", n] for t, f, n in units)],
    "two columns": lambda units: [["Failures", "Suspensions"], *([t, ""] if f else ["", t] for t, f in each(units))],
    "tallies": lambda units: [["Time", "Failures", "Suspensions"], *([t, n * f, n * (not f)] for t, f, n in units)],
}


def expected(units):
    return rows(reportgen.LifeData([t for t, f in each(units) if f], [t for t, f in each(units) if not f]))


def spelt(cell, decimal, thousands):
    if not isinstance(cell, float):
        return str(cell)
    return f"{cell:,.2f}".translate(
        {ord(","): thousands.replace("other", ".,".replace(decimal, "")), ord("."): decimal}
    )


@pytest.mark.slow
@settings(max_examples=400)
@given(
    units=UNITS,
    layout=st.sampled_from(sorted(LAYOUTS)),
    separator=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    thousands=st.sampled_from(["", "other", " ", "\u00a0", "'"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    title=st.sampled_from([[], [["Prüfstand 3, 85 °C"], []]]),
    case=st.sampled_from([str, str.upper, str.lower]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_delimited_text(path, units, layout, separator, decimal, thousands, ending, encoding, title, case, quoting):
    text = io.StringIO()
    table = [[case(spelt(cell, decimal, thousands)) for cell in row] for row in title + LAYOUTS[layout](units)]
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(table)
    path.write_bytes(text.getvalue().encode(encoding))
    assert rows(reportgen.read_data(path)) == expected(units)


@pytest.mark.slow
@settings(max_examples=100)
@given(units=UNITS, layout=st.sampled_from(sorted(LAYOUTS)), align=st.sampled_from([str.ljust, str.rjust]))
def test_aligned_columns(path, units, layout, align):
    path.write_text(
        "\n".join("".join(align(spelt(cell, ".", ""), 16) for cell in row) for row in LAYOUTS[layout](units))
    )
    assert rows(reportgen.read_data(path)) == expected(units)


@pytest.mark.slow
@given(units=UNITS, layout=st.sampled_from(sorted(LAYOUTS)))
def test_workbooks(path, units, layout):
    path.write_bytes(workbook([["A title"], [], *LAYOUTS[layout](units)]))
    assert rows(reportgen.read_data(path)) == expected(units)


@given(units=UNITS, across=st.integers(1, 6), gap=st.sampled_from([" ", "\t", ", ", ";"]))
def test_lists(path, units, across, gap):
    cells = [f"{life:.2f}" + "+" * (not failed) for life, failed in each(units)]
    path.write_text("\n".join(gap.join(cells[at : at + across]) for at in range(0, len(cells), across)))
    assert rows(reportgen.read_data(path, layout="list")) == expected(units)


@given(
    units=st.lists(st.tuples(st.integers(1, 4000), st.booleans(), st.integers(0, 900)), min_size=1, max_size=8),
    form=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%Y", "%b %d %Y"]),
)
def test_dates_are_read_right_or_asked_about(path, units, form):
    def date(days_ago):
        return (DAY - datetime.timedelta(days_ago)).strftime(form)

    path.write_text(
        "Installed,Failed\n" + "\n".join(f"{date(t + ago * f)},{date(ago) if f else ''}" for t, f, ago in units)
    )
    try:
        data = reportgen.read_data(path, as_of=DAY)
    except InputError as error:
        data = reportgen.read_data(path, as_of=DAY, date_format=form) if "date_format" in str(error) else None
    assert rows(data) == expected([(t, f, 1) for t, f, _ in units])


@pytest.mark.slow
@settings(max_examples=300)
@given(cells=st.lists(st.one_of(st.floats(0, 1e99).map(repr), st.text("0123456789.eE+- ", max_size=22)), min_size=1))
def test_the_quick_way_to_numbers_agrees_with_float(cells):
    found = _plain_floats(Column("", 1, cells, np.arange(len(cells))))
    assert found is None or found.tolist() == list(map(float, cells))


@given(blocks=st.lists(st.lists(st.sampled_from(["F", "S", "Fx", "", "é", "è", " F"]), max_size=4), min_size=1))
def test_packed_cells_are_the_cells(blocks):
    packed, cells = Packed(), [cell for block in blocks for cell in block]
    for block in blocks:
        packed.extend(block)
    texts, index = Column("", 1, packed, np.arange(len(cells))).distinct()
    assert (list(packed), [texts[at] for at in index]) == (cells, [cell.strip() for cell in cells])


DATA_PIECES = [
    *[
        "time",
        "status",
        "count",
        "start",
        "end",
        "mode",
        "entry",
        "Installed",
        "Failed",
        "shipped",
        "Jan",
        "Feb",
        "F",
        "S",
        "0",
        "1",
        "1.5",
        "1,5",
        "-1",
        "1e999",
        "+",
        '"',
        "#",
        "sep=",
        "2025-01-02",
        "²",
    ],
    *",,,;\t \n\n\n",
]
JOB_PIECES = [
    *[
        "datasets:",
        "file:",
        "failures:",
        "weibull:",
        "shape:",
        "columns:",
        "where:",
        "title:",
        "requirements:",
        "forecast:",
        "rounding:",
        "-",
        "[",
        "]",
        "{",
        "}",
        ",",
        "&a",
        "*a",
        "<<:",
        "!",
        "?",
        "|",
        "'",
        '"',
        "1",
        "x",
        "~",
    ],
    *"   \n\n",
]


def pieces(choices):
    return st.one_of(
        st.binary(max_size=200), st.lists(st.sampled_from(choices), max_size=40).map(lambda p: "".join(p).encode())
    )


@pytest.mark.slow
@settings(max_examples=1500)
@given(
    head=st.sampled_from(
        [b"", b"time,status\n", b"start,end,entry\n", b"m,shipped,Jan,Feb\n", b"Installed,Failed\n", b"PK\x03\x04"]
    ),
    content=pieces(DATA_PIECES),
    layout=st.sampled_from([None, None, "list", "nevada"]),
)
def test_arbitrary_data(path, head, content, layout):
    path.write_bytes(head + content)
    with contextlib.suppress(InputError):
        data = reportgen.read_data(path, layout=layout)
        assert data.units > 0
        assert np.isfinite(data.start).all()


@pytest.mark.slow
@settings(max_examples=1000)
@given(
    head=st.sampled_from([b"", b"datasets:\n- failures: 1\n", b"datasets:\n- file: a\n  "]), content=pieces(JOB_PIECES)
)
def test_arbitrary_jobs(path, head, content):
    path.write_bytes(head + content)
    with contextlib.suppress(InputError):
        assert load_job(path, Files()).datasets
