import flint
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses, radius

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.scheduling.meter import Meter
from catalancli.series.polynomials import Product
from catalancli.series.power_series import sum_complex, sum_real
from catalancli.series.series import Series
from catalancli.values.clausen.expansions import DILOGARITHM

COORDINATES = st.integers(-650, 650).filter(bool)  # in units of 1/1024
PRECISIONS = st.integers(2, 1500)


@given(COORDINATES, COORDINATES, PRECISIONS)
def test_complex_sum_is_tight(x, y, precision):
    z = ComplexBall(Ball(mpz(x), 0, -10), Ball(mpz(y), 0, -10))
    total = sum_complex(DILOGARITHM.series, z, precision, Meter())
    with flint.ctx.workprec(precision + 200):
        point = flint.acb(x, y) / 1024
        expected = point.polylog(2) / point
    assert encloses(total.real, expected.real)
    assert encloses(total.imag, expected.imag)
    assert max(radius(total.real), radius(total.imag)) < mpq(2, 2**precision)


@given(COORDINATES, st.integers(4, 300), st.sampled_from([1, -1]), PRECISIONS)
def test_sum_covers_the_ends_of_a_wide_argument(x, width, end, precision):
    # Σ_{k≥3} (k − 2) z^(k−3) = 1/(1 − z)²
    series = Series(p=(-2, 1), q=Product(1, ((1, -2),)), r=Product(1, ((1, -1),)), start=3)
    z = Ball(mpz(x) << width, 1, -10 - width)
    point = z.upper() if end > 0 else z.lower()
    assert 1 / (1 - point) ** 2 in sum_real(series, z, precision, Meter())
