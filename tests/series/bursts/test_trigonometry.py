import flint
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from catalancli.arithmetic.ball import ONE, ZERO, Ball
from catalancli.series.bursts.trigonometry import atan, cos_sin
from catalancli.series.engine import Engine


def cos(*arguments, **options):
    return cos_sin(*arguments, **options)[0]


def sin(*arguments, **options):
    return cos_sin(*arguments, **options)[1]


ODD = [(sin, flint.arb.sin), (atan, flint.arb.atan)]
ALL = [(cos, flint.arb.cos), *ODD]
MIDS = st.integers(-(2**300), 2**300).map(mpz)
MAGNITUDES = st.integers(-3, 4) | st.integers(-1000, 1000)


@pytest.mark.parametrize("pair", ALL)
@given(MIDS, MAGNITUDES, st.integers(1, 900), st.booleans())
def test_exact_arguments_are_tight(check, pair, mid, magnitude, precision, twin):
    x = Ball(mid, 0, magnitude - mid.bit_length())
    check(*pair, x, precision, relative=magnitude < 0, twin=twin)


@pytest.mark.parametrize("pair", ALL)
@given(st.integers(-(2**20), 2**20), st.integers(1, 2**20), st.integers(-90, 9), st.booleans())
def test_a_wide_ball_is_enclosed(check, pair, mid, rad, exponent, twin):
    check(*pair, Ball(mpz(mid), rad, exponent), 100, twin=twin)


@given(st.integers(-99, 99), st.integers(10, 600), st.booleans())
def test_near_multiples_of_a_right_angle(check, multiple, closeness, twin):
    x = Engine().pi(closeness).scaled(mpq(multiple, 2), closeness).center()
    for pair in ALL[:2]:
        check(*pair, x, 300, twin=twin)


@pytest.mark.parametrize("pair", ALL)
@pytest.mark.parametrize("twin", [False, True])
@pytest.mark.parametrize("x", [Ball(mpz(3), 0, -1), Ball.rational(mpq(-22, 7), 50_000).center()])
def test_long_results(check, pair, x, twin):
    check(*pair, x, 50_000, twin=twin)


@pytest.mark.parametrize("pair", ODD)
def test_a_tiny_argument_keeps_its_leading_bits(pair):
    ball = pair[0](Ball(mpz(-3), 0, -(10**12)), 100, Engine()).shifted(10**12)
    assert -3 in ball
    assert ball.deviation().magnitude() < -100


def test_huge_arguments(check):
    check(sin, flint.arb.sin, Ball(mpz(3), 0, 200_000), 100)
    right_angle = atan(Ball(mpz(3), 1, 10**12), 100, Engine())
    assert right_angle.sub(Engine().pi(200).shifted(-1), 200).magnitude() < -100


def test_zero_is_exact():
    assert (*cos_sin(ZERO, 9, Engine()), atan(ZERO, 9, Engine())) == (ONE, ZERO, ZERO)
