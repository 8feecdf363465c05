"""The paper's kind of formula for χ = (−q/·), where −q is a fundamental discriminant.

With r_a = min(a/q, 1/2 − a/q), and sums over 0 < a < q/2:

    (1 − χ(2)/4) L(2,χ) = (1/2) Σ_{k≥0} A(k) / ((2k+1)² C(2k,k))
                          − (2π/√q) Σ χ(a) r_a log tan(π r_a)
    A(k) = q^(−1/2) Σ χ(a) (2 sin(2πa/q))^(2k+1)

Proofs: docs/proofs/paper.md, "The formula for a discriminant".
"""

from collections.abc import Sequence
from math import isqrt

from gmpy2 import kronecker, mpq

from catalancli.characters.factoring import totient
from catalancli.series.polynomials import Polynomial
from catalancli.series.recurrence import Recurrence, geometric
from catalancli.values.bradley import BradleyFormula, Tangent, squared_cosine_bound

# For these q the sequence is A(k) = ratio^k: the paper's Examples 4, 3 and 5.
_RATIOS = {3: 3, 4: 4, 8: 2}
EXAMPLES = {-3: 4, -4: 3, -8: 5}


class DiscriminantFormula(BradleyFormula):
    """L(2,(D/·)) for a negative fundamental discriminant D, which the caller has checked."""

    def __init__(self, discriminant: int) -> None:
        self.discriminant = discriminant
        q = self.conductor = -discriminant
        example = EXAMPLES.get(discriminant)
        self.source = f"Bradley, Example {example}" if example else "Bradley, Theorems 1 and 2"
        euler_factor = 1 - mpq(self.character(2), 4)
        self.series_coefficient = 1 / (2 * euler_factor)
        if q % 2:
            self.radicand, self.log_coefficient = q, 1 / (q * q * euler_factor)
        else:
            self.radicand, self.log_coefficient = q // 4, mpq(8 if q > 4 else 0, q * q)
        self.order = max(1, totient(q) // (2 if q % 2 else 4))
        self.growth = mpq(_RATIOS[q]) if q in _RATIOS else squared_cosine_bound(_least_gap(q))

    def character(self, a: int) -> int:
        return int(kronecker(self.discriminant, a))

    def tangents(self) -> Sequence[Tangent]:
        q = self.conductor
        if q % 2:
            steps = ((min(2 * a, q - 2 * a), self.character(a)) for a in range(1, (q + 1) // 2))
            return sorted(Tangent(mpq(s, 2 * q), -sign * s) for s, sign in steps if sign)
        # Here a and q/2 − a give the same term, and a = q/4 gives none.
        signs = ((a, self.character(a)) for a in range(1, q // 4))
        return [Tangent(mpq(a, q), -sign * a) for a, sign in signs if sign]

    def sequence(self) -> Recurrence:
        q = self.conductor
        if q in _RATIOS:
            return geometric(1, _RATIOS[q])
        # Each of the φ(q)/2 parts of A(k) is at most 2·growth^k/√q in size.
        scale = mpq(totient(q), isqrt(q))
        return Recurrence(self._characteristic(), self._initial_values(), scale, self.growth)

    def _characteristic(self) -> Polynomial:
        """The minimal polynomial of the numbers (2 sin(2πa/q))² = 2 − 2 cos(4πa/q)."""
        from flint import fmpz_poly

        q = self.conductor
        cosines = fmpz_poly.cos_minpoly(q if q % 2 else q // 2)
        return tuple((-1) ** self.order * int(c) for c in cosines(fmpz_poly([2, -1])).coeffs())

    def _initial_values(self) -> tuple[int, ...]:
        """A(k) = Σ_{j≤k} (−1)^j χ(2j+1) C(2k+1, k−j), by Pascal's rule applied twice."""
        row = [(-1) ** j * self.character(2 * j + 1) for j in range(self.order)]
        values = []
        while row:
            values.append(row[0])
            triples = zip([row[0], *row], row, row[1:], strict=False)
            row = [before + 2 * middle + after for before, middle, after in triples]
        return tuple(values)


def _least_gap(q: int) -> mpq:
    """The least |2a/q − 1/2| for a prime to q, where |sin(2πa/q)| is largest."""
    return mpq(1 if q % 2 else 8 if q % 8 else 4, 2 * q)
