import pytest

from reportgen.stats.base import Estimate
from reportgen.text import abridged, numbers
from reportgen.text.numbers import count_of_failures, number_and_interval, probability_and_interval


@pytest.mark.parametrize(
    ("function", "value", "shown"),
    [
        (numbers.probability, 0.99999987, "0.99999987"),
        (numbers.probability, 0.877211, "0.8772"),
        (numbers.probability, 1.0, "≈\u00a01"),
        (numbers.probability, 1.56e-8, "1.6×10⁻⁸"),
        (numbers.small, 1.3e-7, "1.30×10⁻⁷"),
        (numbers.small, 0.99996, "0.999960"),
        (numbers.number, 26296.8, "26,300"),
        (numbers.number, 9.9996, "10.00"),
        (numbers.number, -2.5042e9, "−2.504×10⁹"),
        (numbers.number, None, "–"),
        (numbers.as_given, 1500.0, "1,500"),
        (numbers.percent, 0.99996, "99.996%"),
        (numbers.p_value, 0.0499, "0.049"),
        (numbers.column, [0.8997, 34.0], ["0.8997", "34.0000"]),
    ],
)
def test_numbers_carry_the_digits_they_deserve(function, value, shown):
    assert function(value) == shown


def test_a_long_name_keeps_both_its_ends():
    assert abridged("Pump, line north, batch 17", 11) == "Pump,…ch 17"


def test_negative_bounds_get_their_digits():
    assert numbers.digits_to_tell_apart(-18.401, -18.4) == 6


@pytest.mark.parametrize(
    ("estimate", "expected"),
    [
        ((1.058, 0.58731, 1.6349), ("1.058", "0.587", "1.635")),
        ((2164.4, 835.2, 4831.3), ("2,164", "835", "4,831")),
        ((805.71, 500.24, 1234.52), ("805.7", "500.2", "1,234.5")),
        ((12.3456, 0.0042, 99.1), ("12.35", "0.0042", "99.1000")),
        ((25.0, 3.0, None), ("25.00", "3.000", "–")),
    ],
)
def test_both_ends_of_an_interval_have_the_same_decimals(estimate, expected):
    assert number_and_interval(Estimate(*estimate)) == expected


def test_both_ends_of_an_interval_on_reliability_have_the_same_decimals():
    assert probability_and_interval(Estimate(0.9999, 0.99, 0.999988))[1:] == ("0.990000", "0.999988")


@pytest.mark.parametrize(("expected", "text"), [(0.354, "0.35"), (0.996, "1"), (4.11, "4"), (1234.4, "1,234")])
def test_a_forecast_is_a_whole_number_unless_it_is_under_one(expected, text):
    assert count_of_failures(expected) == text
