"""Balls contain the true value, and are tight."""

from random import Random

import flint
import pytest
from gmpy2 import mpq, mpz
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import encloses, radius, truncated

from catalancli.arithmetic.ball import ONE, ZERO, Ball, WideBallError
from catalancli.arithmetic.limbs import from_limbs, to_limbs
from catalancli.arithmetic.logarithm import log_over_pi
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.arithmetic.radix import expand, plus_half_a_place
from catalancli.arithmetic.roots_of_unity import root_of_unity


@st.composite
def balls(draw, bits=(3, 70, 300, 9000)):
    size = draw(st.sampled_from(bits))
    mid = Random(draw(st.integers())).getrandbits(size) * draw(st.sampled_from([1, -1]))
    rad = draw(st.sampled_from([0, 1, 5, 2**20 - 1, 2**45 + 3]))
    return Ball(mpz(mid), rad, draw(st.integers(-200, 200)))


precisions = st.sampled_from([2, 10, 64, 200, 5000])
LONG = (40_000, 150_000)


def ends(ball):
    return ball.lower(), ball.upper()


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


@given(balls((70, 300, *LONG)), balls((70, 300, *LONG)), precisions | st.sampled_from(LONG))
def test_quotients_contain_every_result(a, b, precision):
    assume(abs(b.mid) > 4 * b.rad)
    quotient = divide(a, b, precision)
    for x in ends(a):
        for y in ends(b):
            # Multiplied out, since reducing such fractions is slow.
            low, high = sorted(end * y for end in ends(quotient))
            assert low <= x <= high


@given(balls((70, 300, *LONG)), precisions | st.sampled_from(LONG))
def test_roots_contain_every_result(a, precision):
    a = abs(a)
    assume(a.mid > 1000 * a.rad)
    low, high = ends(sqrt(a, precision))
    assert max(low, 0) ** 2 <= a.lower() and a.upper() <= high**2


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


def arb_of(value):
    return flint.arb(int(value.numerator)) / int(value.denominator)


@given(st.fractions(-3, 3, max_denominator=10**9), st.sampled_from([8, 200, 700, 5000]))
def test_roots_of_unity(turns, precision):
    root = root_of_unity(mpq(turns), precision)
    with flint.ctx.workprec(2 * precision + 200):
        sine, cosine = flint.arb.sin_cos_pi_fmpq(2 * flint.fmpq(turns.numerator, turns.denominator))
    for part, reference in ((root.real, cosine), (root.imag, sine)):
        assert encloses(part, reference) and radius(part) <= mpq(2) ** (3 - precision)


@pytest.mark.parametrize("precision", [10, 300, 70_000])
@pytest.mark.parametrize("x", [mpq(2), mpq(1, 3), mpq(10**40), 1 + mpq(1, 10**30), mpq(999, 1000)])
def test_logarithms(x, precision):
    result = log_over_pi(Ball.rational(x, precision + 300), precision)
    with flint.ctx.workprec(precision + 500):
        assert encloses(result, arb_of(x).log() / flint.arb.pi())
    assert radius(result) * 2 ** (precision - 4) < abs(result).lower()


@given(
    st.fractions(-2000, 2000, max_denominator=10**6),
    st.integers(1, 300) | st.sampled_from([4000, 4001, 8191, 20_001]),
    st.integers(2, 36),
    st.booleans(),
)
def test_expansions(fraction, places, base, nearest):
    value = mpq(fraction) + mpq(1, 101)  # so that it ends in no base
    assume(value.denominator % 101 == 0)
    ball = Ball.rational(value, 6 * places + 100)
    if nearest:
        ball = plus_half_a_place(ball, places, base)
    with flint.ctx.workprec(6 * places + 200):
        assert str(expand(ball, places, base)) == truncated(arb_of(value), places, base, nearest)


@pytest.mark.parametrize("cut", [1, 2500, 5000, 7500, 9999, 10_000])
@pytest.mark.parametrize("side", [1, -1])
def test_a_long_run_inside_the_tree_is_never_misprinted(cut, side):
    """Zeros or nines from place `cut` to past the last: only a tight ball may decide them."""
    places = 10_000
    value = mpq(mpz(10) ** cut // 7, mpz(10) ** cut) + mpq(side, 3 * mpz(10) ** (places + 60))
    with pytest.raises(WideBallError):
        expand(Ball.rational(value, 33_300), places)
    expected = mpz(value * mpz(10) ** places // 1).digits().zfill(places)
    assert expand(Ball.rational(value, 70_000), places).places == expected


def test_exact_zero_has_digits():
    assert str(expand(plus_half_a_place(ZERO, 3, 10), 3)) == "0.000"


@given(balls((0, 64, 4096, 4097, 100_000)))
def test_limbs_round_trip(ball):
    x, limbs = ball.mid, to_limbs(ball.mid)
    assert len(limbs) % 8 == 0 and int.from_bytes(limbs, "little") == abs(x)
    assert from_limbs(limbs, x < 0) == x
