"""Theorems 7 and 8 as one formula. With m = 2n + 1:

    G = (π/d) log u_n − (m/d) Σ_{k≥0} F_n(2k+1) / ((2k+1)² C(2k,k))

where d = 4n + 4 for odd n and 4n for even n, and F_n(k) = Σ_{j=1..n} (2 cos(2πj/m))^k.
"""

from collections.abc import Sequence
from math import comb
from typing import TYPE_CHECKING

from gmpy2 import mpq

from catalancli.series.polynomials import Polynomial
from catalancli.series.recurrence import Recurrence
from catalancli.values.bradley import BradleyFormula, Tangent, squared_cosine_bound

if TYPE_CHECKING:
    from catalancli.expressions.notation import Recipe


def cosine_polynomial(n: int) -> Polynomial:
    """C_n, whose roots are 2·cos(2πj/(2n+1)) for j = 1…n.

    This is the closed form of C_0 = 1, C_1 = y + 1, C_{n+1} = y·C_n − C_{n−1}.
    """
    return tuple((-1) ** ((n - i) // 2) * comb((n + i) // 2, i) for i in range(n + 1))


def power_sums(polynomial: Polynomial) -> tuple[int, ...]:
    """The first power sums of the roots of a monic polynomial, by Newton's identities."""
    n = len(polynomial) - 1
    sums = [n]
    for k in range(1, n):
        earlier = sum(polynomial[n - i] * sums[k - i] for i in range(1, k))
        sums.append(-k * polynomial[n - k] - earlier)
    return tuple(sums)


def with_squared_roots(polynomial: Polynomial) -> Polynomial:
    """The monic polynomial whose roots are the squares: ±C(√y)·C(−√y)."""
    n = len(polynomial) - 1
    return tuple(
        sum(
            (-1) ** ((n + i) % 2) * polynomial[i] * polynomial[2 * degree - i]
            for i in range(max(0, 2 * degree - n), min(n, 2 * degree) + 1)
        )
        for degree in range(n + 1)
    )


class FamilyMember(BradleyFormula):
    """Member n of Bradley's family for G."""

    def __init__(self, n: int, name: str = "bradley") -> None:
        self.n = self.order = n
        self.name = name
        self.source = f"Bradley, Theorem {7 if n % 2 else 8}, n = {n}"
        d = 4 * n + 4 if n % 2 else 4 * n
        self.log_coefficient = mpq(1, d)
        self.series_coefficient = mpq(-(2 * n + 1), d)
        # The root of C_n farthest from zero is −2·cos(π/m).
        self.growth = squared_cosine_bound(mpq(1, 2 * n + 1)) if n > 1 else mpq(1)

    def tangents(self) -> Sequence[Tangent]:
        n = self.n
        return [
            Tangent(mpq(2 * j - 1, 8 * n + 4), (2 * j - 1) * (-1) ** (j + n + 1))
            for j in range(1, n + 1)
        ]

    def power_sum_sequence(self) -> Recurrence:
        """F_n(k), a sum of n powers of numbers below 2 in size."""
        polynomial = cosine_polynomial(self.n)
        return Recurrence(polynomial, power_sums(polynomial), mpq(self.n), mpq(2))

    def characteristic_factors(self) -> list[Polynomial]:
        """Remark 1: the minimal polynomial of 2·cos(2π/d) for each divisor d > 1 of 2n + 1."""
        from flint import fmpz_poly

        m = 2 * self.n + 1
        factors = (fmpz_poly.cos_minpoly(d) for d in range(3, m + 1) if m % d == 0)
        return [tuple(map(int, factor.coeffs())) for factor in factors]

    def transformation(self) -> list[tuple[mpq, mpq]]:
        """Theorem 5 or 6: the pairs (c, r) of G = Σ c·T(r)."""
        size = -4 * self.series_coefficient
        return [(size if exponent > 0 else -size, angle) for angle, exponent in self.tangents()]

    def sequence(self) -> Recurrence:
        """F_n(2k+1): each of its n parts is at most 2·growth^k in size."""
        # An odd power below m of 2·cos θ sums to zero over all m angles 2πj/m. The angle 0
        # gives 2^(2k+1), and the others give F_n(2k+1) twice.
        initial = tuple(-(4**k) for k in range(self.n))
        characteristic = with_squared_roots(cosine_polynomial(self.n))
        return Recurrence(characteristic, initial, mpq(2 * self.n), self.growth)

    def recipe(self) -> "Recipe":
        """The formula in short, for use within another value. For G there is more to say."""
        from catalancli.expressions.notation import Definition

        recipe, n = super().recipe(), self.n
        weights = Definition("A(k)", f"Sum((2*cos(2*pi*j/{2 * n + 1}))**(2*k + 1), j, 1, {n})")
        return recipe._replace(definitions=[*recipe.definitions, *[weights] * (n > 1)])
