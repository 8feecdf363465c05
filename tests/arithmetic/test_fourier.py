from itertools import product
from math import prod

import flint
import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses

from catalancli.arithmetic import circle, fourier
from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.circle import Circle
from catalancli.arithmetic.fourier import Axis, real_transform


def root(k, order):
    return (flint.acb(2 * k) / order).exp_pi_i()


def assert_near(point, error, bits, reference):
    for mid, part in zip(point, (reference.real, reference.imag), strict=True):
        assert encloses(Ball(mid, error, -bits), part)


@given(st.integers(1, 10**5), st.integers(), st.integers(50, 900), st.sampled_from([0, 1 << 15]))
def test_points_of_the_circle(order, k, bits, table_bits):
    with pytest.MonkeyPatch.context() as patch, flint.ctx.workprec(bits + 100):
        patch.setattr(circle, "_TABLE_BITS", table_bits)
        points = Circle(order, bits)
        assert points.error <= 16 * order
        assert_near(points.point(k), points.error, bits, root(k % order, order))
        k %= order // 2 + 1
        assert encloses(Ball(points.cosine(k), points.error, -bits), root(k, order).real)


def test_a_circle_refuses_too_few_bits():
    with pytest.raises(WideBallError):
        Circle(10**6, 40)


@pytest.mark.parametrize("packed_bits", [0, 1 << 28])
@pytest.mark.parametrize(
    "axes",
    [
        *([Axis(2)], [Axis(34, 3)], [Axis(60, 7)], [Axis(76)], [Axis(40, 3)]),
        *([Axis(18, 5), Axis(4, 3)], [Axis(2), Axis(2), Axis(19, 2)]),
    ],
)
def test_transform_against_the_definition(monkeypatch, axes, packed_bits):
    monkeypatch.setattr(fourier, "_PACKED_BITS", packed_bits)
    bits, size = 80, prod(axis.length for axis in axes)
    values = [mpz((-1) ** (j // 3) << bits) // (size + j) for j in range(size)]
    sums, error = real_transform(values, axes, 0, bits)
    assert error < 1 << 22
    indices = list(product(*(range(axis.length) for axis in axes)))
    given = [ks for ks in indices if 2 * ks[0] <= axes[0].length]
    with flint.ctx.workprec(200):
        for ks, point in zip(given, sums, strict=True):
            total = flint.acb(0)
            for js, x in zip(indices, values, strict=True):
                pairs = zip(axes, js, ks, strict=True)
                weight = prod(root(axis.unit * j * k, axis.length) for axis, j, k in pairs)
                total += int(x) * weight / 2**bits
            assert_near(point, error, bits, total)
