"""Exact binary splitting of a range of terms."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from gmpy2 import mpz

from catalancli.arithmetic.backend import sums_of_products
from catalancli.arithmetic.cores import both
from catalancli.series.blocks.compiled import kernel_blocks
from catalancli.series.blocks.interpreted import interpreted_blocks
from catalancli.series.recurrence import Recurrence
from catalancli.series.series import Series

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
    small, most_terms = kernel_blocks(series, start, stop) or interpreted_blocks(series)

    def tree(start: int, stop: int) -> Block:
        terms = stop - start
        if terms <= most_terms:
            *t, q, r = small(start, stop)
        else:
            # As in the kernel, a left half is a power of two of small blocks.
            middle = start + (most_terms << ((terms - 1) // most_terms).bit_length() - 1)
            left, right = both(
                partial(tree, start, middle), partial(tree, middle, stop), fork=terms > _FORK_TERMS
            )
            seen = advanced(series.sequence, right.t, middle - start)
            *t, q, r = prepend(left, seen, right.q, right.r)
        return Block(tuple(t), q, r)

    return tree(start, stop)


def advanced(sequence: Recurrence, t: Sequence[mpz], terms: int) -> Sequence[mpz]:
    """t·y^terms: the numerator as seen from that many terms earlier."""
    return t if sequence.order == 1 else sequence.multiply(_y_power(sequence, terms), t)


# The merges of a level all ask for the same power.
_y_power = lru_cache(maxsize=16)(Recurrence.y_power)


def prepend(left: Block, t: Sequence[mpz], q: mpz, r: mpz | None = None) -> list[mpz]:
    """The fused merge: the coordinates of T₁Q₂ + R₁T₂, then Q₁Q₂, then R₁R₂ if r is given."""
    order = len(t)
    operands = [q, left.r, left.q, *left.t, *t]
    sums = [[(3 + i, 0), (1, 3 + order + i)] for i in range(order)] + [[(2, 0)]]
    if r is not None:
        sums.append([(1, len(operands))])
        operands.append(r)
    return sums_of_products(operands, sums)
