"""The costs are shares of one whole."""

import math

from gmpy2 import is_square, mpz
from hypothesis import given
from hypothesis import strategies as st

from catalancli.identification.constants import discriminant_cost, discriminants
from catalancli.identification.names import count_cost, signed_cost, split_square


def test_the_shares_add_up_to_at_most_one():
    total = sum(10 ** -count_cost(n) for n in range(1, 1000))
    assert math.isclose(total, 1 - 2.4 / (4 + math.log(500)))
    assert sum(10 ** -signed_cost(n) for n in range(-1000, 1000)) < 1
    assert sum(10 ** -discriminant_cost(d) for d in discriminants(range(5000))) < 1
    assert 400 < count_cost(10**400) < 407


@given(st.integers(1, 10**30), st.integers(1, 2000))
def test_a_square_is_split_off(root, rest):
    a, b = split_square(mpz(root * root * rest))
    assert a * a * b == root * root * rest and b <= rest and (b == 1 or not is_square(b))
