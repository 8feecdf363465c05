"""How the backend hands long products to the kernel."""

import pytest
from gmpy2 import mpz

from catalancli.arithmetic import backend


@pytest.mark.skipif(not backend.variant(), reason="needs the kernel")
@pytest.mark.parametrize(("has_room", "calls"), [(False, [2, 2, 2]), (True, [3])])
def test_very_long_sums_share_transforms_only_where_there_is_room(monkeypatch, has_room, calls):
    a, b, c = mpz(3) ** 90_000, -(mpz(5) ** 70_000), mpz(7) ** 50_000
    operand_counts, by_kernel = [], backend.kernel.sums_of_products

    def counted(variant, operands, *others):
        operand_counts.append(len(operands))
        return by_kernel(variant, operands, *others)

    monkeypatch.setattr(backend.kernel, "sums_of_products", counted)
    monkeypatch.setattr(backend, "_MOST_SHARED_BITS", a.bit_length())
    found = backend.sums_of_products([a, b, c], [[(0, 1), (2, 2)], [(0, 2)]], has_room=has_room)
    same = found == [a * b + c * c, a * c]
    assert same
    assert operand_counts == calls
