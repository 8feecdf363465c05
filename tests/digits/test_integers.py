import pytest
from gmpy2 import mpz

from catalancli.digits.integers import decimal


@pytest.mark.parametrize(("sign", "offset"), [(1, -1), (1, 0), (-1, 1)])
def test_long_integers_next_to_a_power_of_ten(sign, offset):
    value = sign * (mpz(10) ** 650_000 + offset)
    assert decimal(value) == value.digits()
