import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses, point_encloses, root_acb

from catalancli.arithmetic import circle
from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.circle import Circle


@given(st.integers(1, 10**5), st.integers(), st.integers(50, 900), st.sampled_from([0, 1 << 15]))
def test_points_of_the_circle(order, k, bits, table_bits):
    with pytest.MonkeyPatch.context() as patch, flint.ctx.workprec(bits + 100):
        patch.setattr(circle, "_TABLE_BITS", table_bits)
        points = Circle(order, bits)
        assert points.error <= 16 * order
        assert point_encloses(points.point(k), points.error, bits, root_acb(k % order, order))
        k %= order // 2 + 1
        assert encloses(Ball(points.cosine(k), points.error, -bits), root_acb(k, order).real)


def test_a_circle_refuses_too_few_bits():
    with pytest.raises(WideBallError):
        Circle(10**6, 40)
