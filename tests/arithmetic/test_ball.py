"""Balls contain the true value, and are tight."""

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st
from oracles import ends, radius
from random_inputs import balls, precisions

from catalancli.arithmetic.ball import ONE, Ball, WideBallError
from catalancli.arithmetic.logarithm import log_over_pi
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.arithmetic.radix import expand


@given(balls(), balls(), precisions, st.fractions(max_denominator=10**30))
def test_ring_operations_contain_every_result(a, b, precision, fraction):
    factor = mpq(fraction)
    for x in ends(a):
        assert x in a.rounded(precision) and x in a.symmetric() and -x in a.symmetric()
        assert abs(x) < mpq(2) ** a.magnitude()
        assert x * factor in a.scaled(factor, precision)
        assert x**3 in a.power(3, precision)
        for y in ends(b):
            assert x + y in a.add(b, precision)
            assert x - y in a.sub(b, precision)
            assert x * y in a.mul(b, precision)


@pytest.mark.parametrize("precision", [20, 1000, 33_000, 300_000])
def test_results_are_tight(precision, backend):
    a, b = Ball(mpz(3) ** precision), Ball(mpz(5) ** precision)
    for result in (a.mul(b, precision), divide(a, b, precision), sqrt(a, precision)):
        assert radius(result) * 2 ** (precision - 4) < result.lower()


def test_undefined_operations_ask_for_more_precision():
    around_zero = Ball(mpz(1), 2)
    for operation in (
        lambda: divide(ONE, around_zero, 50),
        lambda: sqrt(around_zero, 50),
        lambda: log_over_pi(around_zero, 50),
        lambda: expand(around_zero, 5),
    ):
        with pytest.raises(WideBallError):
            operation()
