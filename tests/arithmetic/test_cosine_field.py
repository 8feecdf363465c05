import flint
import pytest
from gmpy2 import mpq
from oracles import encloses, radius

from catalancli.arithmetic.cosine_field import CosineField


@pytest.mark.parametrize("q", range(3, 17))
def test_cosecants_in_the_cosine_field(q):
    field = CosineField(q, 5000)
    for a in range(1, q // 2 + 1):
        ball = field.squared_cosecant(a)
        with flint.ctx.workprec(5400):
            truth = flint.arb.sin_pi_fmpq(flint.fmpq(a, q)) ** -2
        assert encloses(ball, truth) or (ball.rad == 0 and truth.contains(int(ball.upper())))
        assert radius(ball) < mpq(1, 2**5000)
