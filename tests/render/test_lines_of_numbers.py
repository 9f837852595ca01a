"""Tables whose columns are aligned by spaces."""

import re

from markupsafe import Markup
from pytest import approx

from reportgen.render.tables import as_lines

EMS = {" ": 0.25, ".": 0.25, "−": 0.685}


def right_edges(line):
    return [sum(EMS.get(letter, 0.5) for letter in line[: number.end()]) for number in re.finditer(r"\S+", line)]


def test_each_column_is_aligned_to_the_right_and_the_line_fits():
    columns = [["1", "10", "100"], ["−4.1644", "0.5", "12.25"], ["−2.4", "−0.1"]]
    lines = as_lines(columns, 16)
    assert [line.split() for line in lines] == [["1", "−4.1644", "−2.4"], ["10", "0.5", "−0.1"], ["100", "12.25"]]
    first, second, third = map(right_edges, lines)
    assert first == approx(second, abs=0.2)
    assert third == second[:2]
    assert first[-1] == approx(16, abs=0.125)


def test_even_columns_have_the_same_pitch():
    (line,) = as_lines([["1"], ["22.5"], ["333"]], 12, is_even=True)
    assert right_edges(line) == [4, 8, 12]


def test_crowded_numbers_stay_apart():
    assert as_lines([["−1.23456"], ["−7.89012"]], 2)[0].split() == ["−1.23456", "−7.89012"]


def test_only_markup_stays_markup():
    assert as_lines([[Markup("<i>x</i>")], ["< 1"]], 2)[0].strip() == "<i>x</i> &lt; 1"
