"""Exact binary splitting of a range of terms."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, islice, pairwise, repeat
from operator import add, mul
from typing import NamedTuple

from gmpy2 import mpz

from catalancli.arithmetic.backend import sums_of_products
from catalancli.arithmetic.cores import both
from catalancli.series.polynomials import evaluate
from catalancli.series.recurrence import Recurrence
from catalancli.series.series import Series

_LIST_TERMS = 256
_HORNER_TERMS = 32
_FORK_TERMS = 1 << 13


class Block(NamedTuple):
    """The terms a ≤ k < b of a series, exactly, up to a factor common to all three.

    r/q = Π R(k)/Q(k), and t/q = Σ y^(k−a) · P(k)/Q(k) · Π_{a≤j<k} R(j)/Q(j) in the ring
    of the series' recurrence. Without a recurrence t has one coordinate and y = 1.
    """

    t: tuple[mpz, ...]
    q: mpz
    r: mpz


def split(series: Series, start: int, stop: int) -> Block:
    """The block of the terms start ≤ k < stop of a simplified series."""
    terms, sequence = stop - start, series.sequence
    if sequence.order == 1 and terms <= _LIST_TERMS:
        return _by_lists(series, start, stop)
    if terms <= _HORNER_TERMS:
        return _by_horner(series, start, stop)
    middle = start + terms // 2
    left, right = both(
        partial(split, series, start, middle),
        partial(split, series, middle, stop),
        fork=terms > _FORK_TERMS,
    )
    *t, q, r = prepend(left, advanced(sequence, right.t, middle - start), right.q, right.r)
    return Block(tuple(t), q, r)


def advanced(sequence: Recurrence, t: Sequence[mpz], terms: int) -> Sequence[mpz]:
    """t·y^terms: the numerator as seen from that many terms earlier."""
    return t if sequence.order == 1 else sequence.multiply(sequence.y_power(terms), t)


def prepend(left: Block, t: Sequence[mpz], q: mpz, r: mpz | None = None) -> list[mpz]:
    """The fused merge: the coordinates of T₁Q₂ + R₁T₂, then Q₁Q₂, then R₁R₂ if r is given."""
    order = len(t)
    operands = [q, left.r, left.q, *left.t, *t]
    sums = [[(3 + i, 0), (1, 3 + order + i)] for i in range(order)] + [[(2, 0)]]
    if r is not None:
        sums.append([(1, len(operands))])
        operands.append(r)
    return sums_of_products(operands, sums)


def _by_horner(series: Series, start: int, stop: int) -> Block:
    t, q, r = [mpz(0)] * series.sequence.order, mpz(1), mpz(1)
    for k in reversed(range(start, stop)):
        factor = mpz(series.r.at(k))
        t = [factor * coordinate for coordinate in series.sequence.times_y(t)]
        t[0] += evaluate(series.p, k) * q
        q *= series.q.at(k)
        r *= factor
    return Block(tuple(t), q, r)


def _by_lists(series: Series, start: int, stop: int) -> Block:
    """Merge a whole level at a time, so that the loops run inside the interpreter's C."""
    count = stop - start
    first = range(start, start + len(series.q.factors) + 1)
    t = _continued([evaluate(series.p, k) for k in first[: len(series.p)]], count)
    q = _continued([series.q.at(k) for k in first], count)
    r = _continued([series.r.at(k) for k in first], count)
    while len(q) > 1:
        odd_one = slice(len(q) & ~1, None)
        q2, r1 = q[1::2], r[::2]
        t = [*map(add, map(mul, t[::2], q2), map(mul, r1, t[1::2])), *t[odd_one]]
        q = [*map(mul, q[::2], q2), *q[odd_one]]
        r = [*map(mul, r1, r[1::2]), *r[odd_one]]
    return Block((t[0],), q[0], r[0])


def _continued(values: list[int], count: int) -> list[mpz]:
    """`count` values of the polynomial that begins with `values`, by finite differences."""
    differences = []
    while values:
        differences.append(mpz(values[0]))
        values = [after - before for before, after in pairwise(values)]
    column: Iterator[mpz] = repeat(differences.pop())
    for first in reversed(differences):
        column = accumulate(column, initial=first)
    return list(islice(column, count))
