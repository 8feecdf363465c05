"""The paired series."""

import flint
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses, radius

from catalancli.series.engine import Engine
from catalancli.values.trigamma.paired import numerator, paired_series


def test_the_series_telescopes():
    """The identity that the proof rests on."""
    n, x, y = flint.fmpz_mpoly_ctx.get(("n", "x", "y")).gens()
    a, c, d = ((x + m) * (y + m) for m in (n, 2 * n + 1, 2 * n + 2))

    def polynomial(x, y):
        return sum(coefficient * n**j for j, coefficient in enumerate(numerator(x + y, x * y)))

    step = (n + 1) ** 3 * ((n + 1) ** 2 - (x - y) ** 2) * a**2
    left = 2 * (2 * n + 1) * c**2 * d**2 * (x + y + 3 * n)
    right = polynomial(x, y) * d**2 - a**2 * polynomial(x + 1, y + 1) - step * (x + y + 3 * n + 3)
    assert left == right


@given(
    st.integers(2, 30) | st.integers(2, 10**9), st.integers(), st.integers(), st.integers(1, 400)
)
def test_the_sum_is_a_difference_of_hurwitz_zetas(q, a, step, precision):
    a, b = a % q + 1, (a + 1 + step % (q - 1)) % q + 1
    factor, series = paired_series(mpq(a, q), mpq(b, q))
    assert len(series.p) <= len(series.q.factors) + 1
    ball = Engine().sum(series, precision).scaled(factor, precision + 200)
    with flint.ctx.workprec(precision + 900):
        first, second = (flint.arb(2).zeta(flint.arb(c) / q) for c in (a, b))
        assert encloses(ball, first - second)
    assert radius(ball) < mpq(2) ** (2 - precision)
