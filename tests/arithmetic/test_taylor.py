"""The exponential, Taylor models and the cosine field, against FLINT."""

import flint
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses, radius

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.cosine_field import CosineField
from catalancli.arithmetic.exponential import decay
from catalancli.arithmetic.taylor import gaussian


@given(st.integers(0, 2**70), st.integers(-90, -58), st.integers(1, 900))
def test_decay(mid, exp, bits):
    ball = decay(Ball(mpz(mid), 0, exp), bits)
    with flint.ctx.workprec(bits + 200):
        assert encloses(ball, (-mid * flint.arb(2) ** exp).exp())
    assert radius(ball) <= mpq(4, 2**bits)


@given(
    st.integers(0, 6),
    st.integers(1, 50),
    st.integers(1, 4000),
    st.integers(-3, 2),
    st.sampled_from([-1, mpq(-1, 3), 0, mpq(7, 8), 1]),
    st.integers(0, 60),
)
def test_models_hold_their_functions(log_width, multiple, steepness, power, u, spare):
    width, bits = 1 << log_width, 150
    center = 2 * multiple * width + width - 1 + (width == 1)
    c = mpq(steepness, 300 * width * center)
    model = gaussian(Ball.rational(c, 170), width, center, bits, spare)
    scaled = model.times_power(width, center, power)
    integral = scaled.integral_to_one(width, center, Ball(mpz(0), 0, -bits))

    def exact(number):
        return flint.acb(int(mpq(number).numerator)) / int(mpq(number).denominator)

    def function(v, analytic=False):
        y = (center + width * v) / 2
        return (-exact(c) * y * y).exp() * (2 * y / center) ** power

    with flint.ctx.workprec(260):
        area = flint.acb.integral(function, exact(u), 1) * width / center
        for found, truth in ((scaled, function(exact(u))), (integral, area)):
            value = sum(a * mpq(u) ** j for j, a in enumerate(found.coefficients))
            assert abs(exact(value) - truth * 2**bits) < int(found.error)
            assert found.error < 2 ** max(spare + 14, 40)


@pytest.mark.parametrize("q", range(3, 17))
def test_cosecants_in_the_cosine_field(q):
    field = CosineField(q, 5000)
    for a in range(1, q // 2 + 1):
        ball = field.squared_cosecant(a)
        with flint.ctx.workprec(5400):
            truth = flint.arb.sin_pi_fmpq(flint.fmpq(a, q)) ** -2
        assert encloses(ball, truth) or (ball.rad == 0 and truth.contains(int(ball.upper())))
        assert radius(ball) < mpq(1, 2**5000)
