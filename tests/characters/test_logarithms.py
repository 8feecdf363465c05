from math import gcd

import pytest

from catalancli.characters.character import ConreyCharacter
from catalancli.characters.logarithms import NOT_A_UNIT, exponents_below


@pytest.mark.parametrize(
    ("q", "n"), [(7, 3), (1009, 11), (35, 31), (4 * 67 * 71, 3), (1000003, 2), (999999937, 5)]
)
def test_exponents_are_flints(q, n):
    chi = ConreyCharacter(q, n)
    units = (a if gcd(a, chi.conductor) == 1 else None for a in range(1500))
    assert list(exponents_below(chi, 1500)) == [chi.exponent(a) if a else NOT_A_UNIT for a in units]
