import flint
import pytest
from gmpy2 import mpq
from oracles import encloses

from catalancli.arithmetic.ball import ZERO
from catalancli.series.basics.unit_logarithms import LOG_COTANGENTS
from catalancli.series.engine import Engine

# cot²(π·angle), as a polynomial in the root of the radicand.
SQUARES = {mpq(1, 12): [7, 4], mpq(1, 8): [3, 2], mpq(1, 6): [3]}


@pytest.mark.parametrize("angle", LOG_COTANGENTS, ids=str)
def test_the_identity_is_exact(angle):
    radicand, terms = LOG_COTANGENTS[angle]
    above, below = flint.fmpz_poly([1]), flint.fmpz_poly(SQUARES[angle])
    for c, x in terms:
        a, b = int(x.numerator) * (1 if c > 0 else -1), int(x.denominator)
        above *= flint.fmpz_poly([b, a]) ** abs(c)
        below *= flint.fmpz_poly([b, -a]) ** abs(c)
    assert (above - below) % flint.fmpz_poly([-radicand, 0, 1] if radicand > 1 else [-1, 1]) == 0


@pytest.mark.parametrize("angle", LOG_COTANGENTS, ids=str)
def test_the_series_hold_flints_logarithm(angle):
    logarithm, total = LOG_COTANGENTS[angle], ZERO
    for series in logarithm.series():
        total = total.add(Engine().sum(series, 3000), 3010)
    with flint.ctx.workprec(3200):
        reference = (flint.arb.pi() / int(angle.denominator)).cot().log()
        assert encloses(total, reference / flint.arb(logarithm.radicand).sqrt())
