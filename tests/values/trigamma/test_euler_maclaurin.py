import flint
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses, radius, trigamma_arb

from catalancli.values.trigamma.euler_maclaurin import summed_trigammas


@given(st.integers(1, 10**9), st.integers(1, 10**9), st.integers(1, 400))
def test_euler_maclaurin_summation_is_hurwitz_zeta(a, q, precision):
    (ball,) = summed_trigammas([a], q, precision)
    with flint.ctx.workprec(precision + 600):
        assert encloses(ball, trigamma_arb(a, q))
    assert radius(ball) < mpq(2) ** -precision


def test_too_few_terms_widen_the_sum(monkeypatch):
    monkeypatch.setattr("catalancli.values.trigamma.euler_maclaurin._terms", lambda precision: 5)
    (ball,) = summed_trigammas([1], 1000, 200)
    with flint.ctx.workprec(400):
        assert encloses(ball, trigamma_arb(1, 1000))
    assert mpq(2) ** -40 < radius(ball) < mpq(2) ** -20
