import flint
import pytest
from gmpy2 import mpq, mpz
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import arb_of, truncated

from catalancli.arithmetic.ball import ZERO, Ball, WideBallError
from catalancli.arithmetic.radix import expand, plus_half_a_place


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
