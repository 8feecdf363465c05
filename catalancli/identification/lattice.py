"""Integer relations between the number, some fixed terms, and one further term of many.

The lattice of the fixed ones is reduced once. A further term then only asks for a small multiple
of one point that falls near that lattice, which a few of its coordinates show.
"""

from collections.abc import Sequence

import gmpy2
from flint import fmpz_mat
from gmpy2 import mpfr, mpq, mpz

from catalancli.identification.names import (
    LEAST_SPARE_PLACES,
    Name,
    Term,
    cheapest_name,
    count_cost,
    name_of,
    share_cost,
)
from catalancli.identification.target import TOLERANCE, Target
from catalancli.paper.relations.lattice import lll, small_combinations

_SUMS = share_cost(0.25)
_MOST_TERM = 1 << 16  # an L-value times its root
_COORDINATES = 7  # more would find slightly longer relations, and take longer


def _value(term: Term) -> mpfr:
    factor = gmpy2.sqrt(term.square) * gmpy2.const_pi() ** term.power
    return term.rational * factor * term.constant.value


class Lattice:
    """The integer combinations of the number and some terms, with their sums as a last entry."""

    def __init__(self, target: Target, terms: Sequence[Term]) -> None:
        self._target, self._terms = target, terms
        # Beside a tiny number, the terms have fewer places than it.
        self._unit = max(mpfr(target.unit), mpfr(2) ** -gmpy2.get_context().precision)
        numbers = [int(x / self._unit) for x in (mpfr(target.value), *map(_value, terms))]
        self._basis = small_combinations(numbers, max(1, *(x.bit_length() for x in numbers)))
        self._rows = fmpz_mat(self._basis)
        sums = self._rows * fmpz_mat([[x] for x in numbers])
        gram = self._rows * self._rows.transpose() + sums * sums.transpose()
        # The coordinates, in that basis, of the point nearest to a sum of 1 and no coefficients.
        self._nearest = [mpq(int(x.p), int(x.q)) for x in gram.solve(sums).entries()]
        self._length = int(gram[len(terms), len(terms)].isqrt()) + 1
        self._shift = max(1, mpz(_MOST_TERM / self._unit)).bit_length()
        scale = self._length**2 << self._shift
        self._last = [mpz(x * scale) for x in self._nearest[-_COORDINATES:]]

    def name(self) -> Name | None:
        """The number as a sum of the fixed terms alone, if a shortest row gives one."""
        return cheapest_name(self._named(row, self._terms) for row in self._basis[:2])

    def name_with(self, term: Term) -> Name | None:
        """The same with one more term t: some small multiple c·t has nearly whole coordinates."""
        number, length, count = mpz(_value(term) / self._unit), self._length, len(self._last)
        whole = length**2
        point = [length, *(int(number * x >> self._shift) % whole for x in self._last)]
        wraps = [[whole * (i == j) for j in range(-1, count)] for i in range(count)]
        if not (multiple := int(lll([point, *wraps])[0, 0]) // length):
            return None
        steps = fmpz_mat([[-int((2 * multiple * number * x + 1) // 2) for x in self._nearest]])
        first, *others = map(int, (steps * self._rows).entries())
        return self._named([first, multiple, *others], [term, *self._terms])

    def _named(self, relation: Sequence[int], terms: Sequence[Term]) -> Name | None:
        """From a·number + Σ bᵢ·termsᵢ ≈ 0, given as (a, b₁, …), if it is too good for chance."""
        target, (own, *others) = self._target, relation
        if not own:
            return None
        pairs = zip(others, terms, strict=True)
        used = [term._replace(rational=mpq(-factor, own)) for factor, term in pairs if factor]
        # Most relations are chance, and their fractions alone cost more than the digits give.
        heights = (x.rational.numerator * x.rational.denominator for x in used)
        if not used or sum(x.bit_length() - 1 for x in heights) > target.digits.bit_length():
            return None
        if abs(sum(map(_value, used)) - target.value) >= TOLERANCE * target.unit:
            return None
        name = name_of(used, _SUMS + count_cost(len(used)))
        return name if name.cost + LEAST_SPARE_PLACES <= target.evidence() else None
