import pytest

from reportgen import formatting


@pytest.mark.parametrize(
    ("function", "value", "shown"),
    [
        (formatting.probability, 0.99999987, "0.99999987"),
        (formatting.probability, 0.877211, "0.8772"),
        (formatting.probability, 1.0, "> 0.9999999999"),
        (formatting.probability, 1.56e-8, "1.6×10⁻⁸"),
        (formatting.small, 1.3e-7, "1.30×10⁻⁷"),
        (formatting.small, 0.99996, "0.999960"),
        (formatting.number, 26296.8, "26,300"),
        (formatting.number, 9.9996, "10.00"),
        (formatting.number, -2.5042e9, "−2.504×10⁹"),
        (formatting.number, None, "–"),
        (formatting.as_given, 1500.0, "1,500"),
        (formatting.percent, 0.99996, "99.996%"),
        (formatting.p_value, 0.0499, "0.049"),
        (formatting.column, [0.8997, 34.0], ["0.8997", "34.0000"]),
    ],
)
def test_numbers_carry_the_digits_they_deserve(function, value, shown):
    assert function(value) == shown


def test_a_long_name_keeps_both_its_ends():
    assert formatting.abridged("Pump, line north, batch 17", 11) == "Pump,…ch 17"


def test_negative_bounds_get_their_digits():
    assert formatting.digits_to_tell_apart(-18.401, -18.4) == 6
