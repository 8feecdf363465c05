from itertools import product
from math import prod

import flint
import pytest
from gmpy2 import mpz
from oracles import point_encloses, root_acb

from catalancli.arithmetic import fourier
from catalancli.arithmetic.fourier import Axis, real_transform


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
                weight = prod(root_acb(axis.unit * j * k, axis.length) for axis, j, k in pairs)
                total += int(x) * weight / 2**bits
            assert point_encloses(point, error, bits, total)
