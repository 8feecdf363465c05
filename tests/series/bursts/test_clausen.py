import flint
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st
from oracles import clausen_arb, encloses, radius

from catalancli.arithmetic.ball import ONE, ZERO, Ball
from catalancli.arithmetic.roots_of_unity import root_of_unity
from catalancli.series.bursts.clausen import clausen
from catalancli.series.engine import Engine
from catalancli.verification.second_basics import SecondBasics

MIDS = st.integers(-(2**300), 2**300).map(mpz)


def reference(theta):
    if theta == 0:
        return theta
    with flint.ctx.workprec(
        flint.ctx.prec + 2 * max(0, -int(abs(theta).log().mid().floor().fmpz()))
    ):
        return flint.acb(0, theta).exp().polylog(2).imag


@given(MIDS, st.integers(-2, 3) | st.integers(-400, 400), st.integers(1, 700), st.booleans())
def test_exact_arguments_are_tight(check, mid, magnitude, precision, twin):
    theta = Ball(mid, 0, magnitude - mid.bit_length())
    check(clausen, reference, theta, precision, relative=magnitude < 0, twin=twin)


@given(st.integers(-(2**20), 2**20), st.integers(1, 2**20), st.integers(-90, -10), st.booleans())
def test_a_wide_ball_is_enclosed(check, mid, rad, exponent, twin):
    check(clausen, reference, Ball(mpz(mid), rad, exponent), 60, twin=twin)


@given(st.integers(-24, 24), st.integers(10, 400), st.booleans(), st.booleans())
def test_near_simple_multiples_of_pi(check, sixths, closeness, is_exact, twin):
    theta = Engine().pi(closeness).scaled(mpq(sixths, 6), closeness)
    ball = check(clausen, reference, theta.center() if is_exact else theta, 150, twin=twin)
    assert ball.is_zero() or ball.deviation().magnitude() < max(-150, 20 - closeness)


@given(st.fractions(0, 1, max_denominator=1000).filter(lambda x: 0 < x < 1), st.booleans())
def test_with_the_half_angle_given(angle, twin):
    angle, engine = mpq(angle), Engine(basics=SecondBasics() if twin else None)
    point, theta = root_of_unity(angle / 4, 320), engine.pi(320).scaled(angle, 320)
    ball = clausen(theta, 300, engine, twin=twin, half=(point.real, point.imag))
    assert encloses(ball, clausen_arb(angle, 400))
    assert radius(ball) < mpq(1, 2**300)


@pytest.mark.parametrize("k", range(4, 64, 7))
@pytest.mark.parametrize("twin", [False, True])
def test_with_the_half_of_an_angle_just_below_pi(k, twin):
    angle, engine = 1 - mpq(1, 2**k + 1), Engine()
    point, theta = root_of_unity(angle / 4, 320), engine.pi(320).scaled(angle, 320)
    ball = clausen(theta, 300, engine, twin=twin, half=(point.real, point.imag))
    assert encloses(ball, clausen_arb(angle, 500)) and radius(ball) < mpq(1, 2**300)


@pytest.mark.parametrize("theta", [ONE, Ball(mpz(-23), 0, -3)])
@pytest.mark.parametrize("twin", [False, True])
def test_long_results(theta, twin):
    ball = clausen(theta, 25_000, Engine(), twin=twin)
    with flint.ctx.workprec(25_200):
        assert encloses(ball, reference(flint.arb((int(theta.mid), theta.exp))))
    assert radius(ball) < mpq(1, 2**25_000)


def test_a_tiny_argument_keeps_its_leading_bits():
    ball = clausen(Ball(mpz(-3), 0, -(10**12)), 100, Engine()).shifted(10**12)
    with flint.ctx.workprec(300):
        assert encloses(ball, -3 * (1 - flint.arb((3, -(10**12))).log()))
    assert ball.deviation().magnitude() < ball.magnitude() - 100


def test_zero_is_exact():
    assert clausen(ZERO, 100, Engine()) == ZERO
