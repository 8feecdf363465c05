"""Sums of an L-value, π², and π times logarithms, with square roots as factors.

The number and the elementary terms give a lattice, which is reduced once. Each L-value then only
asks for a small multiple of one point that falls near that lattice.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, takewhile
from typing import NamedTuple

import gmpy2
from flint import fmpz_mat
from gmpy2 import mpfr, mpq, mpz

from catalancli.identification import constants
from catalancli.identification.names import (
    LEAST_SPARE_PLACES,
    Constant,
    Name,
    Term,
    cheapest_name,
    count_cost,
    name_of,
    share_cost,
)
from catalancli.identification.target import TOLERANCE, Target
from catalancli.paper.relations.lattice import reductions
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.series.engine import Engine

LEAST_DIGITS = 14
WIDE_DIGITS = 70
"""From so many digits on, every L-value is tried with every set of square roots."""

SMALL = 24
"""Discriminants up to this size are tried in the most ways."""

_SUMS = share_cost(0.25)
_L_VALUE, _ELEMENTARY, _EXTRA = map(share_cost, (0.3, 0.5, 0.2))
_ROOTS = (1, 2, 3, 5, 6, 7)
_ROOT_SETS = (
    *((root,) for root in _ROOTS),
    *combinations(_ROOTS[:4], 2),
    (1, 6),
    (1, 7),
    _ROOTS[:4],
)
_ELEMENTARY_TERMS = 8
_DIGITS, _DIGITS_AN_EXTRA = 115, 8
_DIGITS_A_TERM = 2.2  # with fewer, a lattice hides even the shortest relations
_MOST_TERM = 1 << 16  # an L-value times its root
_COORDINATES = 7  # more would find slightly longer relations, and take longer
_LATTICE_SECONDS, _TRIAL_SECONDS = 3e-5, 2e-4  # for each square of the terms, and for an L-value


class Shape(NamedTuple):
    """Some elementary terms, each times each root; and the L-values to try, each with a root."""

    terms: Sequence[int]
    roots: Sequence[int]
    l_values: Sequence[tuple[int, int]]

    def size(self) -> int:
        return len(self.terms) * len(self.roots)

    def seconds(self) -> float:
        return _LATTICE_SECONDS * self.size() ** 2 + _TRIAL_SECONDS * (1 + len(self.l_values))


def digits_for(extras: int) -> int:
    return _DIGITS + _DIGITS_AN_EXTRA * extras


def shapes(length: int, extras: int, bound: int) -> list[Shape]:
    """Those that so many digits can decide, with the likeliest first."""
    if length < LEAST_DIGITS:
        return []
    odd = [d for d in constants.discriminants(range(bound + 1)) if d < 0]
    own_roots = {d: -d if d % 4 else -d // 4 for d in odd}

    def up_to(size: int) -> Iterator[int]:
        return takewhile(lambda d: -d <= size, odd)

    def l_values(size: int, roots: Sequence[int] = (1,)) -> list[tuple[int, int]]:
        return [(d, root) for d in up_to(size) for root in dict.fromkeys([*roots, own_roots[d]])]

    is_wide, every = length >= WIDE_DIGITS, range(_ELEMENTARY_TERMS)
    small = l_values(SMALL, _ROOTS[:4])
    large, smallest = l_values(bound)[len(l_values(SMALL)) :], l_values(8, _ROOTS[:3])
    found = [Shape((), (), small)] * bool(extras)
    found += (Shape((term,), (root,), smallest) for root in _ROOTS[:3] for term in every)
    found += (Shape(every, roots, small) for roots in _ROOT_SETS)
    found += (Shape(every, roots, large) for roots in (_ROOT_SETS if is_wide else [(1,)]) if large)
    for own in (False, True):
        for d in up_to(bound if is_wide else SMALL):
            if (root := own_roots[d]) not in _ROOTS:
                found.append(Shape(every, (1, root)[not own :], [(d, 1), (d, root)]))
    return [x for x in found if _DIGITS_A_TERM * (x.size() + extras + 2) <= length]


def sum_of_terms(
    target: Target, extras: Mapping[str, mpq], some: Iterable[Shape], engine: Engine
) -> Name | None:
    """The first that the digits bear out."""
    digits = digits_for(len(extras))
    target = target.shortened(digits)
    with constants.floats_of(digits):
        one, cost = mpq(1), _ELEMENTARY + share_cost(1 / _ELEMENTARY_TERMS)
        elementary = [Term(one, one, 2, Constant("", mpfr(1), cost))]
        elementary += (
            Term(one, one, 1, Constant(*x, cost)) for x in constants.logarithms().items()
        )
        given = [
            Term(one, one, 0, Constant(text, mpfr(x), _EXTRA + count_cost(index)))
            for index, (text, x) in enumerate(extras.items(), 1)
        ]
        for shape in some:
            terms = [
                elementary[i]._replace(square=mpq(r)) for r in shape.roots for i in shape.terms
            ]
            lattice = _Lattice(target, [*given, *terms])
            names = (lattice.name_with(_l_term(*pair)) for pair in shape.l_values)
            if name := lattice.name() or next(filter(None, names), None):
                return name
            engine.meter.advance(shape.seconds())
    return None


def _l_term(discriminant: int, root: int) -> Term:
    stop_if_cancelled()
    cost = _L_VALUE + constants.discriminant_cost(discriminant)
    constant = Constant(constants.l_text(discriminant), constants.l_float(discriminant), cost)
    return Term(mpq(1), mpq(root), 0, constant)


def _value(term: Term) -> mpfr:
    factor = gmpy2.sqrt(term.square) * gmpy2.const_pi() ** term.power
    return term.rational * factor * term.constant.value


class _Lattice:
    """The integer combinations of the number and some terms, with their sums as a last entry."""

    def __init__(self, target: Target, terms: Sequence[Term]) -> None:
        self._target, self._terms = target, terms
        # Beside a tiny number, the terms have fewer places than it.
        self._unit = max(mpfr(target.unit), mpfr(2) ** -gmpy2.get_context().precision)
        numbers = [int(x / self._unit) for x in (mpfr(target.value), *map(_value, terms))]
        *_, self._basis = reductions(numbers, max(1, *(x.bit_length() for x in numbers)))
        self._rows = fmpz_mat(self._basis)
        sums = self._rows * fmpz_mat([[x] for x in numbers])
        gram = self._rows * self._rows.transpose() + sums * sums.transpose()
        # The coordinates, in that basis, of the point nearest to a sum of 1 and no coefficients.
        self._nearest = [mpq(int(x.p), int(x.q)) for x in gram.solve(sums).entries()]
        self._length = int(gram[len(terms), len(terms)].isqrt()) + 1
        self._point = max(1, mpz(_MOST_TERM / self._unit)).bit_length()
        scale = self._length**2 << self._point
        self._last = [mpz(x * scale) for x in self._nearest[-_COORDINATES:]]

    def name(self) -> Name | None:
        return cheapest_name(self._named(row, self._terms) for row in self._basis[:2])

    def name_with(self, term: Term) -> Name | None:
        """A multiple c of the term must have nearly whole coordinates, with c small."""
        number, length, count = mpz(_value(term) / self._unit), self._length, len(self._last)
        whole = length**2
        point = [length, *(int(number * x >> self._point) % whole for x in self._last)]
        wraps = [[whole * (i == j) for j in range(-1, count)] for i in range(count)]
        if not (multiple := int(fmpz_mat([point, *wraps]).lll(False, 0.75)[0, 0]) // length):
            return None
        steps = fmpz_mat([[-int((2 * multiple * number * x + 1) // 2) for x in self._nearest]])
        first, *others = map(int, (steps * self._rows).entries())
        return self._named([first, multiple, *others], [term, *self._terms])

    def _named(self, relation: Sequence[int], terms: Sequence[Term]) -> Name | None:
        target, (own, *others) = self._target, relation
        if not own:
            return None
        pairs = zip(others, terms, strict=True)
        used = [term._replace(rational=mpq(-factor, own)) for factor, term in pairs if factor]
        if not used or abs(sum(map(_value, used)) - target.value) >= TOLERANCE * target.unit:
            return None
        name = name_of(used, _SUMS + count_cost(len(used)))
        return name if name.cost + LEAST_SPARE_PLACES <= target.evidence() else None
