import flint
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from catalancli.arithmetic.ball import ONE, ZERO, Ball, WideBallError
from catalancli.series.bursts.exponential import exp
from catalancli.series.engine import Engine

MIDS = st.integers(-(2**300), 2**300).map(mpz)


@given(MIDS, st.integers(-700, 50), st.integers(1, 900), st.booleans())
def test_exact_arguments_give_the_leading_bits(check, mid, magnitude, precision, twin):
    x = Ball(mid, 0, magnitude - mid.bit_length())
    check(exp, flint.arb.exp, x, precision, relative=True, twin=twin)


@given(st.integers(-(2**20), 2**20), st.integers(1, 2**20), st.integers(-40, 4), st.booleans())
def test_a_wide_ball_is_enclosed(check, mid, rad, exponent, twin):
    check(exp, flint.arb.exp, Ball(mpz(mid), rad, exponent), 100, twin=twin)


@pytest.mark.parametrize("twin", [False, True])
@pytest.mark.parametrize("x", [ONE, Ball.rational(mpq(-22, 7), 70_000).center()])
def test_long_results(check, x, twin, backend):
    check(exp, flint.arb.exp, x, 70_000, relative=True, twin=twin)


def test_the_extremes():
    assert exp(ZERO, 100, Engine()) == ONE
    near_one = exp(Ball(mpz(-3), 0, -(10**12)), 100, Engine())
    assert 1 - mpq(1, 2**100) < near_one.lower() < 1 <= near_one.upper()
    with pytest.raises(WideBallError):
        exp(Ball(mpz(0), 1, 10**9), 100, Engine())
