"""One check for all the functions: FLINT's values at some points of a ball lie in the result."""

import flint
import pytest
from gmpy2 import mpz

from catalancli.series.engine import Engine


def _arb(mid, exp):
    return flint.arb((int(mid), int(exp)))


def _check(function, reference, x, precision, *, relative=False, **options):
    """An exact argument must also give a radius below 2^−precision."""
    ball = function(x, precision, Engine(), **options)
    lengths = mpz(ball.mid).bit_length() + x.mid.bit_length() + max(0, x.magnitude())
    with flint.ctx.workprec(2 * precision + lengths + 300):
        for point in {x.mid + x.rad * eighths // 8 for eighths in (-8, -3, 0, 1, 8)}:
            miss = reference(_arb(point, x.exp)) - _arb(ball.mid, ball.exp)
            assert abs(miss) <= _arb(ball.rad, ball.exp)
    if ball.rad and not x.rad:
        assert ball.deviation().magnitude() <= relative * ball.magnitude() - precision
    return ball


@pytest.fixture(scope="session")
def check():
    return _check
