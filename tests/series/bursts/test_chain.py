import flint
import pytest
from gmpy2 import mpq, mpz
from oracles import encloses, radius

from catalancli.series.bursts.chain import Burst, chained_sum
from catalancli.series.polynomials import Product
from catalancli.series.series import Series

GEOMETRIC = Series(p=(1,), q=Product(1), r=Product(1))
LOGARITHM = Series(p=(1,), q=Product(1, ((1, 1),)), r=Product(1, ((1, 1),)))


@pytest.mark.parametrize("bits", [1, 300, 20_000])
@pytest.mark.parametrize("shift", [0, 5])
def test_real_points(bits, shift, backend):
    ball = chained_sum(Burst(LOGARITHM, mpz(-5), mpz(7), shift), bits)
    with flint.ctx.workprec(bits + 200):
        assert encloses(ball, -(flint.arb(5) / (7 << shift)).log1p())
    assert radius(ball) < mpq(2, 2**bits)


@pytest.mark.parametrize("bits", [1, 300, 20_000])
def test_a_complex_point_gives_the_imaginary_part(bits):
    ball = chained_sum(Burst(LOGARITHM, mpz(2), mpz(31), turn=(mpz(3), mpz(-4))), bits)
    with flint.ctx.workprec(bits + 200):
        assert encloses(ball, -(flint.acb(25, 8) / 31).log().imag)
    assert radius(ball) < mpq(256, 2**bits)  # each complex chunk widens the rectangle


@pytest.mark.parametrize("terms", [1, 2, 50])
def test_too_few_terms_only_widen_the_ball(terms, monkeypatch):
    monkeypatch.setattr(Burst, "terms", lambda *_: terms)
    assert 7 in chained_sum(Burst(GEOMETRIC, mpz(7), mpz(8)), 100)
