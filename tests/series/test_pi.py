import flint
import pytest
from gmpy2 import mpq
from oracles import encloses, radius

from catalancli.series.engine import Engine
from catalancli.series.pi import CHUDNOVSKY, RAMANUJAN
from catalancli.verification.second_basics import SecondBasics


@pytest.mark.parametrize("series", [CHUDNOVSKY, RAMANUJAN], ids=["chudnovsky", "ramanujan"])
@pytest.mark.parametrize("precision", [5, 200, 400_000])
def test_pi(series, precision):
    ball = Engine(basics=SecondBasics() if series is RAMANUJAN else None).pi(precision)
    with flint.ctx.workprec(precision + 200):
        assert encloses(ball, flint.arb.pi())
    assert radius(ball) < mpq(2) ** -precision
