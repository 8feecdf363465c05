from fractions import Fraction

import pytest
from oracles import catalan_digits


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("3", "[0.915, 0.916]"),
        ("3 -e -G", "[-0.916, -0.915]"),
        ("2 -e 10-G/1e5", "[9.99, 10.00]"),
        ("2 -e -G/1e5", "[-0.01, 0.00]"),
        ("2 -e sqrt(2)^2-2 --round", "[-0.01, 0.01]"),
        ("2 -e 10-G/1e5 --round", "[9.99, 10.01]"),
        ("3 --base 16", "[0.ea7, 0.ea8]"),
        ("3 --chi 5.3", "[0.958, 0.959]\n[-0.146, -0.145]"),
    ],
)
def test_intervals(catalan, options, expected):
    assert catalan(f"compute {options} --format interval") == (0, expected + "\n", "")


@pytest.mark.parametrize("rounding", ["", "--round"])
def test_intervals_hold_the_value(catalan, rounding):
    value = Fraction(catalan_digits(99))
    for places in range(1, 40):
        lower, upper = (
            catalan(f"compute {places} --format interval {rounding}").out[1:-2].split(",")
        )
        assert Fraction(lower) < value < Fraction(upper)
