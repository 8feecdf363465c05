"""Exact binary splitting of a range of terms."""

import math
from array import array
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from gmpy2 import mpz

from catalancli.arithmetic.backend import Sums, sums_of_products
from catalancli.scheduling.cores import independently, once
from catalancli.series.blocks.compiled import NOTHING, kernel_pieces, no_powers
from catalancli.series.blocks.interpreted import interpreted_pieces
from catalancli.series.recurrence import Recurrence
from catalancli.series.reductions import Reduction, divisor_of
from catalancli.series.series import Series

_LEAST_SHARED_TERMS = 1 << 13


class Block(NamedTuple):
    """The terms a ≤ k < b of a series, exactly, up to a factor common to all three.

    r/q = Π R(k)/Q(k), and t/q = Σ y^(k−a) · P(k)/Q(k) · Π_{a≤j<k} R(j)/Q(j) in the ring
    of the series' recurrence. Without a recurrence t has one coordinate and y = 1.
    """

    t: tuple[mpz, ...]
    q: mpz
    r: mpz


def split(series: Series, start: int, stop: int, reduction: Reduction | None = None) -> Block:
    """The block of the terms start ≤ k < stop of a simplified series."""
    compiled = kernel_pieces(series, start, stop, reduction.piece if reduction else None)
    pieces, sequence = compiled or interpreted_pieces(series), series.sequence
    # Without the kernel, gcds take primes of any size, and nobody counts them.
    reduced_terms = reduction.terms if reduction and compiled else math.inf

    def tree(start: int, stop: int, removed: "array[int]") -> list[mpz]:
        terms, dividing = stop - start, None
        if terms < reduced_terms and terms <= pieces.most_terms:
            return _merged_pieces(sequence, pieces.evaluate(start, stop, removed), pieces.terms)
        if terms == reduced_terms:
            removed = no_powers()
        # As in the kernel, a left half is a power of two of reduced blocks, or of pieces.
        unit = int(reduced_terms) if terms > reduced_terms else pieces.terms
        middle = start + (unit << ((terms - 1) // unit).bit_length() - 1)
        halves = partial(tree, start, middle, removed), partial(tree, middle, stop, removed)
        is_long = terms > _LEAST_SHARED_TERMS
        left, right = independently(*halves) if is_long else (half() for half in halves)
        if terms == reduced_terms:
            dividing = partial(once(divisor_of, series, reduction).sums_over, removed)
        return _merged(sequence, left, right, middle - start, dividing)

    *t, q, r = tree(start, stop, NOTHING)
    return Block(tuple(t), q, r)


def _merged(
    sequence: Recurrence,
    left: list[mpz],
    right: list[mpz],
    terms: int,
    dividing: Callable[[list[mpz], Sums], list[mpz]] | None = None,
) -> list[mpz]:
    """The merge of two lists of T's coordinates, Q and R. The left one has so many terms."""
    (*t, q, r), (*later_t, later_q, later_r) = left, right
    seen = advanced(sequence, later_t, terms)
    # Without a recurrence, this takes less memory than folding the chunk in will.
    plain = partial(sums_of_products, has_room=sequence.order == 1)
    return prepend(Block(tuple(t), q, r), seen, later_q, later_r, dividing or plain)


def _merged_pieces(sequence: Recurrence, pieces: list[list[mpz]], terms: int) -> list[mpz]:
    while len(pieces) > 1:
        pairs = zip(pieces[::2], pieces[1::2], strict=False)
        pieces = [_merged(sequence, *pair, terms) for pair in pairs] + pieces[len(pieces) & ~1 :]
        terms *= 2
    return pieces[0]


def advanced(sequence: Recurrence, t: Sequence[mpz], terms: int) -> Sequence[mpz]:
    """t·y^terms: the numerator as seen from that many terms earlier."""
    return t if sequence.order == 1 else sequence.multiply(_y_power(sequence, terms), t)


# The merges of a level all ask for the same power.
_y_power = lru_cache(maxsize=16)(Recurrence.y_power)


def prepend(
    left: Block,
    t: Sequence[mpz],
    q: mpz,
    r: mpz | None = None,
    evaluate: Callable[[list[mpz], Sums], list[mpz]] = sums_of_products,
) -> list[mpz]:
    """The fused merge: the coordinates of T₁Q₂ + R₁T₂, then Q₁Q₂, then R₁R₂ if r is given.

    `evaluate` gets Q₂ and R₁ as its first operands, and each product has just one of the two.
    """
    order = len(t)
    operands = [q, left.r, left.q, *left.t, *t]
    sums = [[(3 + i, 0), (1, 3 + order + i)] for i in range(order)] + [[(2, 0)]]
    if r is not None:
        sums.append([(1, len(operands))])
        operands.append(r)
    return evaluate(operands, sums)
