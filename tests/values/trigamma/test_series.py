import flint
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses, radius, trigamma_arb

from catalancli.series.engine import Engine
from catalancli.values.trigamma.series import trigamma_series


@given(st.integers(1, 10**12), st.integers(1, 10**12), st.integers(1, 400))
def test_trigamma_is_hurwitz_zeta(a, q, precision):
    a = 1 + a % (4 * q)
    ball = Engine().sum(trigamma_series(mpq(a, q)), precision)
    with flint.ctx.workprec(precision + 600):
        assert encloses(ball, trigamma_arb(a, q))
    assert radius(ball) < mpq(2) ** (2 - precision)


def test_the_trigamma_series_telescopes():
    """The identity behind the series, with the certificate that the docs give."""
    ring = flint.fmpz_mpoly_ctx.get(("n", "x", "k"))
    n, x, k = ring.gens()
    a, c = x + n, x + 2 * n + 1

    def p(x):
        cubic = 21 * n**3 + (28 * x + 27) * n**2 + (13 * x**2 + 22 * x + 12) * n
        return cubic + 2 * x**3 + 5 * x**2 + 4 * x + 2

    left = p(x + k) * (c + k + 1) ** 2 - p(x + k + 1) * (a + k) ** 2
    right = 2 * (2 * n + 1) * (c + k) ** 2 * (c + k + 1) ** 2 - (n + 1) ** 3 * (a + k) ** 2
    assert left == right
