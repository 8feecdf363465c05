"""Proofs of relations among values of T, by exact linear algebra over Theorems 3 and 4."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from flint import fmpz_mat
from gmpy2 import mpq

Terms = dict[mpq, int]
"""Σ coefficient·T(argument), with arguments in (0, 1/4] and no zero coefficient."""


class Summand(NamedTuple):
    """`weight` times the right side minus the left side of Theorem 4 at m and r."""

    m: int
    r: mpq
    weight: mpq


def reflected(pairs: Iterable[tuple[mpq, int]]) -> Terms:
    """The sum of the (argument, coefficient) pairs, after Theorem 3 and T(0) = 0."""
    total: Counter[mpq] = Counter()
    for r, coefficient in pairs:
        total[min(r, mpq(1, 2) - r)] += coefficient
    return {r: coefficient for r, coefficient in total.items() if r and coefficient}


def multiplication(m: int, r: mpq) -> list[tuple[mpq, int]]:
    """The right side of Theorem 4, which equals T(mr), for odd m and 0 ≤ r ≤ 1/2m."""
    plus = [(mpq(j, m) + r, m) for j in range(m // 2 + 1)]
    return plus + [(mpq(j, m) - r, -m) for j in range(1, m // 2 + 1)]


def _instances(arguments: Iterable[mpq]) -> dict[tuple[int, mpq], Terms]:
    """Theorem 4 wherever all its arguments are multiples of one 1/lcm(2, denominator).

    Reflection turns r into 1/2m − r, so r ≤ 1/4m is enough.
    """
    levels = {math.lcm(2, int(r.denominator)) for r in arguments}
    places = {
        (m, mpq(k, level))
        for level in levels
        for m in range(3, level, 2)
        if level % m == 0
        for k in range(1, level // (4 * m) + 1)
    }
    return {(m, r): reflected([*multiplication(m, r), (m * r, -1)]) for m, r in sorted(places)}


def _matrix(columns: Sequence[Terms], arguments: Iterable[mpq]) -> fmpz_mat:
    return fmpz_mat([[column.get(r, 0) for column in columns] for r in arguments])


def prove(terms: Terms) -> list[Summand] | None:
    """Steps that add up to the terms, or None if Theorems 3 and 4 do not give them."""
    instances = _instances(terms)
    same_arguments = {key: row for key, row in instances.items() if row.keys() == terms.keys()}
    return _combination(same_arguments, terms) or _combination(instances, terms)


def _combination(instances: dict[tuple[int, mpq], Terms], terms: Terms) -> list[Summand] | None:
    columns, places = [*instances.values(), terms], list(instances)
    echelon, _, rank = _matrix(columns, set().union(*columns)).rref()
    steps = []
    for row in echelon.tolist()[:rank]:
        pivot = next(i for i, entry in enumerate(row) if entry)
        if pivot == len(places):
            return None
        if row[-1]:
            steps.append(Summand(*places[pivot], mpq(int(row[-1]), int(row[pivot]))))
    return steps


def provable_count(arguments: Collection[mpq]) -> int:
    """How many independent relations among these values alone the instances above give."""
    columns = list(_instances(arguments).values())
    everything: set[mpq] = set().union(*columns)
    others = everything.difference(arguments)
    return _matrix(columns, everything).rank() - _matrix(columns, others).rank()
