"""Strategies for hypothesis: any ball, and any series that converges."""

from random import Random

from gmpy2 import mpq, mpz
from hypothesis import strategies as st

from catalancli.arithmetic.ball import Ball
from catalancli.series.polynomials import Product
from catalancli.series.recurrence import Recurrence, geometric
from catalancli.series.series import Series


@st.composite
def balls(draw, bits=(3, 70, 300, 9000)):
    size = draw(st.sampled_from(bits))
    mid = Random(draw(st.integers())).getrandbits(size) * draw(st.sampled_from([1, -1]))
    rad = draw(st.sampled_from([0, 1, 5, 2**20 - 1, 2**45 + 3]))
    return Ball(mpz(mid), rad, draw(st.integers(-200, 200)))


precisions = st.sampled_from([2, 10, 64, 200, 5000])
LONG = (40_000, 150_000)


FIBONACCI = Recurrence((-1, -1, 1), (0, 1), mpq(1), mpq(162, 100))
FACTORS = st.tuples(st.integers(1, 5), st.integers(0, 9))


@st.composite
def random_series(draw):
    """Series whose terms shrink by at least 4/5 in the limit, though they may grow at first."""
    r = Product(draw(st.sampled_from([1, -1, 3])), (draw(FACTORS), draw(FACTORS)))
    q = Product(draw(st.integers(3, 9)) * abs(r.leading()), (draw(FACTORS), draw(FACTORS)))
    p = tuple(draw(st.lists(st.integers(-999, 999), min_size=1, max_size=3).filter(any)))
    sequence = draw(st.sampled_from([geometric(1, 1), geometric(-7, -2), FIBONACCI]))
    return Series(p, q, r, draw(st.integers(1, 3)), sequence)
