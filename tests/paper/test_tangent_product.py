import flint
import pytest

from catalancli.paper.tangent_product import minimal_polynomial
from catalancli.values.catalan.bradley_family import FamilyMember


@pytest.mark.parametrize("n", [*range(1, 11), 20])
def test_the_minimal_polynomial_vanishes_exactly_in_the_cyclotomic_field(n):
    m, tangents = 2 * n + 1, FamilyMember(n).tangents()
    zeta, modulus = flint.fmpz_poly([0, 1]), flint.fmpz_poly.cyclotomic(4 * m)
    above = below = flint.fmpz_poly([1])
    for angle, exponent in tangents:
        point = zeta ** int(4 * m * angle)
        top, bottom = (point - 1, zeta**m * (point + 1))[:: 1 if exponent > 0 else -1]
        above = above * top ** abs(exponent) % modulus
        below = below * bottom ** abs(exponent) % modulus
    polynomial = minimal_polynomial(tangents)
    total, scale = 0, 1
    for coefficient in reversed(polynomial):
        total, scale = (total * above + coefficient * scale) % modulus, scale * below % modulus
    assert total == 0
    assert (abs(polynomial[0]), polynomial[-1]) == (1, 1)
    assert flint.fmpz_poly(list(polynomial)).factor()[1] == [(flint.fmpz_poly(list(polynomial)), 1)]
