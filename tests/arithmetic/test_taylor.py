"""Taylor models against FLINT."""

import flint
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.taylor import gaussian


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
