"""The logarithm, and the arithmetic-geometric mean of any positive balls."""

import flint
import pytest
from gmpy2 import mpq, mpz
from hypothesis import example, given
from hypothesis import strategies as st
from oracles import arb_of, encloses, radius

from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.logarithm import agm, log_over_pi

MIDS = st.integers(1, 20) | st.integers(1, 2**300)
EXPONENTS = st.integers(-3, 3) | st.integers(-(10**15), 10**15)


def reference(a, b, gap, precision):
    """AGM(a, b·2^gap)"""
    with flint.ctx.workprec(precision + 600):
        return flint.arb(a).agm(b * flint.arb(2) ** gap)


@given(MIDS, st.integers(-2, 2) | MIDS, EXPONENTS, EXPONENTS, st.sampled_from([10, 64, 1000]))
@example(12, 1, 0, 0, 100)
@example(2**200, 1, 500, 0, 1000)
@example(3, 1, 0, 0, 40_000)
def test_exact_numbers_have_a_tight_mean(a, difference, exp, gap, precision):
    b, gap = max(1, a + difference), -abs(gap)
    mean = agm(Ball(mpz(a), 0, exp), Ball(mpz(b), 0, exp + gap), precision).shifted(-exp)
    assert radius(mean) <= mean.lower() / 2 ** (precision - 4)
    assert a in mean if a == b and not gap else encloses(mean, reference(a, b, gap, precision))


@given(MIDS, MIDS, MIDS, MIDS, st.integers(-(10**15), -1))
def test_the_mean_is_no_wider_than_the_wider_ball(a, a_rad, b, b_rad, gap):
    a, b = a + a_rad, b + b_rad
    mean = agm(Ball(mpz(a), a_rad), Ball(mpz(b), b_rad, gap), 400)
    for side in (-1, 1):
        assert encloses(mean, reference(a + side * a_rad, b + side * b_rad, gap, 400))
    assert mpq(mean.rad, mean.mid) < 1.001 * max(mpq(a_rad, a), mpq(b_rad, b))


@pytest.mark.parametrize("exp", [-1000, 0, 1000])
def test_the_mean_of_a_number_with_itself_is_exact(exp):
    mean = agm(Ball(mpz(6), 0, exp), Ball(mpz(3), 0, exp + 1), 64)
    assert mean.lower() == mean.upper() == 6 * mpq(2) ** exp


def test_a_ball_that_reaches_zero_has_no_mean():
    with pytest.raises(WideBallError):
        agm(Ball(mpz(1)), Ball(mpz(5), 5), 64)


@pytest.mark.parametrize("precision", [10, 300, 70_000])
@pytest.mark.parametrize("x", [mpq(2), mpq(1, 3), mpq(10**40), 1 + mpq(1, 10**30), mpq(999, 1000)])
def test_logarithms(x, precision):
    result = log_over_pi(Ball.rational(x, precision + 300), precision)
    with flint.ctx.workprec(precision + 500):
        assert encloses(result, arb_of(x).log() / flint.arb.pi())
    assert radius(result) * 2 ** (precision - 4) < abs(result).lower()
