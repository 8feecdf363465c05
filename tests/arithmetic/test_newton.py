from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import ends
from random_inputs import LONG, balls, precisions

from catalancli.arithmetic.newton import divide, sqrt


@given(balls((70, 300, *LONG)), balls((70, 300, *LONG)), precisions | st.sampled_from(LONG))
def test_quotients_contain_every_result(a, b, precision):
    assume(abs(b.mid) > 4 * b.rad)
    quotient = divide(a, b, precision)
    for x in ends(a):
        for y in ends(b):
            # Multiplied out, since reducing such fractions is slow.
            low, high = sorted(end * y for end in ends(quotient))
            assert low <= x <= high


@given(balls((70, 300, *LONG)), precisions | st.sampled_from(LONG))
def test_roots_contain_every_result(a, precision):
    a = abs(a)
    assume(a.mid > 1000 * a.rad)
    low, high = ends(sqrt(a, precision))
    assert max(low, 0) ** 2 <= a.lower() and a.upper() <= high**2
