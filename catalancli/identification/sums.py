"""Sums of an L-value, π², and π times logarithms, with square roots as factors."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, takewhile
from typing import NamedTuple

from gmpy2 import mpfr, mpq

from catalancli import costs
from catalancli.identification import constants
from catalancli.identification.names import Constant, Name, Term, count_cost, share_cost
from catalancli.identification.target import Target
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.series.engine import Engine

LEAST_DIGITS = 14
"""With fewer, no sum is searched."""

_WIDE_DIGITS = 70  # from so many on, every L-value is tried with every set of square roots
_SMALL = 24  # discriminants up to this size are tried in the most ways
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


class Shape(NamedTuple):
    """Some elementary terms, each times each root; and the L-values to try, each with a root."""

    terms: Sequence[int]
    roots: Sequence[int]
    l_values: Sequence[tuple[int, int]]

    def size(self) -> int:
        return len(self.terms) * len(self.roots)

    def seconds(self) -> float:
        return costs.SUM_LATTICE * self.size() ** 2 + costs.SUM_TRIAL * (1 + len(self.l_values))


def shapes(length: int, extras: int, bound: int) -> list[Shape]:
    """The shapes of sums that so many digits can decide, with the likeliest first."""
    if length < LEAST_DIGITS:
        return []
    odd = [d for d in constants.discriminants(range(bound + 1)) if d < 0]
    own_roots = {d: -d if d % 4 else -d // 4 for d in odd}

    def up_to(size: int) -> Iterator[int]:
        return takewhile(lambda d: -d <= size, odd)

    def l_values(size: int, roots: Sequence[int] = (1,)) -> list[tuple[int, int]]:
        return [(d, root) for d in up_to(size) for root in dict.fromkeys([*roots, own_roots[d]])]

    is_wide, every = length >= _WIDE_DIGITS, range(_ELEMENTARY_TERMS)
    small = l_values(_SMALL, _ROOTS[:4])
    large, smallest = l_values(bound)[len(l_values(_SMALL)) :], l_values(8, _ROOTS[:3])
    found = [Shape((), (), small)] * bool(extras)
    found += (Shape((term,), (root,), smallest) for root in _ROOTS[:3] for term in every)
    found += (Shape(every, roots, small) for roots in _ROOT_SETS)
    found += (Shape(every, roots, large) for roots in (_ROOT_SETS if is_wide else [(1,)]) if large)
    for own in (False, True):
        for d in up_to(bound if is_wide else _SMALL):
            if (root := own_roots[d]) not in _ROOTS:
                found.append(Shape(every, (1, root)[not own :], [(d, 1), (d, root)]))
    return [x for x in found if _DIGITS_A_TERM * (x.size() + extras + 2) <= length]


def sum_of_terms(
    target: Target, extras: Mapping[str, mpq], some: Iterable[Shape], engine: Engine
) -> Name | None:
    """The first sum of one of these shapes that has the digits of the target."""
    from catalancli.identification.lattice import Lattice  # FLINT loads slowly

    digits = _DIGITS + _DIGITS_AN_EXTRA * len(extras)
    target = target.shortened(digits)
    with constants.floats_of(digits):
        elementary, one = _elementary_terms(), mpq(1)
        given = [
            Term(one, one, 0, Constant(text, mpfr(x), _EXTRA + count_cost(index)))
            for index, (text, x) in enumerate(extras.items(), 1)
        ]
        for shape in some:
            terms = [
                elementary[i]._replace(square=mpq(r)) for r in shape.roots for i in shape.terms
            ]
            lattice = Lattice(target, [*given, *terms])
            names = (lattice.name_with(_l_term(*pair)) for pair in shape.l_values)
            if name := lattice.name() or next(filter(None, names), None):
                return name
            engine.meter.advance(shape.seconds())
    return None


def _elementary_terms() -> list[Term]:
    """π², and π times each logarithm."""
    one, cost = mpq(1), _ELEMENTARY + share_cost(1 / _ELEMENTARY_TERMS)
    logs = (Term(one, one, 1, Constant(*x, cost)) for x in constants.logarithms().items())
    return [Term(one, one, 2, Constant("", mpfr(1), cost)), *logs]


def _l_term(discriminant: int, root: int) -> Term:
    stop_if_cancelled()
    cost = _L_VALUE + constants.discriminant_cost(discriminant)
    constant = Constant(constants.l_text(discriminant), constants.l_float(discriminant), cost)
    return Term(mpq(1), mpq(root), 0, constant)
