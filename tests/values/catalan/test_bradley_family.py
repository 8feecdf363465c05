from itertools import islice

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import catalan_digits

import catalancli
from catalancli.values.catalan.bradley_family import FamilyMember


@pytest.mark.parametrize("n", range(1, 13))
def test_the_family(n):
    assert catalancli.compute(1000, n=n).value == catalan_digits(1000)


@pytest.mark.parametrize("n", [17, 24])
def test_members_past_the_kernels_largest_order(n):
    assert catalancli.compute(5, n=n).value == catalan_digits(5)


@given(st.integers(1, 40))
def test_the_polynomials_and_the_summed_sequence_belong_together(n):
    member = FamilyMember(n)
    full, odd = member.power_sum_sequence(), member.sequence()
    _, factors = flint.fmpz_poly(list(full.characteristic)).factor()
    assert {tuple(map(int, f.coeffs())) for f, _ in factors} == set(member.characteristic_factors())
    assert list(islice(full.values(), 1, 4 * n + 2, 2)) == list(islice(odd.values(), 2 * n + 1))
