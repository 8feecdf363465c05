import flint
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses, radius

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.exponential import decay


@given(st.integers(0, 2**70), st.integers(-90, -58), st.integers(1, 900))
def test_decay(mid, exp, bits):
    ball = decay(Ball(mpz(mid), 0, exp), bits)
    with flint.ctx.workprec(bits + 200):
        assert encloses(ball, (-mid * flint.arb(2) ** exp).exp())
    assert radius(ball) <= mpq(4, 2**bits)
