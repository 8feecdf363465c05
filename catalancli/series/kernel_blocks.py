"""The small blocks of a series, planned here and evaluated by the kernel.

The kernel cuts a block into pieces, divides each by the factor that its T, Q and R share,
and merges them pairwise. Pieces are sized so that every merge just fills its transform.
"""

import math
from array import array
from functools import lru_cache
from typing import TYPE_CHECKING

from gmpy2 import mpz

from catalancli.arithmetic import backend
from catalancli.arithmetic.limbs import from_limbs
from catalancli.series.divisors import divisor_table
from catalancli.series.recurrence import Recurrence
from catalancli.series.series import Series

if TYPE_CHECKING:
    from catalancli.arithmetic.kernel._native import Signed

MOST_PIECES = 128
"""A block this long takes some 10 ms, which keeps threads and Ctrl-C responsive."""

_PIECE_BITS = 0.98 * 128 * 64  # a little under a power of two of limbs
_MOST_TERM_BITS = 600
_LEAST_TERMS = 16
_LEAST_TERMS_TO_REDUCE = 4096  # fewer do not repay the table of divisors
_NO_DIVISORS = array("q")


class KernelBlocks:
    """Evaluates the blocks of one range of terms."""

    def __init__(self, variant: str, series: Series, start: int, stop: int) -> None:
        self.variant, self.series = variant, series
        polynomials = (series.p, series.q.expanded(), series.r.expanded())
        self.polynomials = tuple(map(backend.kernel.signed_limbs, polynomials))
        self.divisors = _NO_DIVISORS

        native, bits = backend.kernel.native, _term_bits(series, stop)
        longest = min(native.MAX_PIECE_TERMS, int(native.MAX_PIECE_BITS / bits))
        if series.sequence.order > 1:
            bits += math.log2(series.sequence.growth)
        if stop - start >= _LEAST_TERMS_TO_REDUCE:
            self.divisors = divisor_table(series.q, series.r)
            bits -= self._shared_bits(stop, min(longest, int(1.3 * _PIECE_BITS / bits)))
        one_per_lane = math.ceil((stop - start) / backend.VARIANTS[variant])
        self.piece_terms = min(longest, one_per_lane, int(_PIECE_BITS / max(bits, 1)))

    def _shared_bits(self, stop: int, piece_terms: int) -> float:
        """The bits a term that pieces of about this length lose, measured on one of them."""
        self.piece_terms = piece_terms
        q = self.evaluate(stop - piece_terms, stop)[-2]
        return (self.series.q.log2_product(stop - piece_terms, stop) - q.bit_length()) / piece_terms

    def evaluate(self, start: int, stop: int) -> list[mpz]:
        """The coordinates of T, then Q and R, for at most MOST_PIECES pieces."""
        sequence = self.series.sequence
        ring = _ring_tables(sequence, self.piece_terms) if sequence.order > 1 else ((), ())
        parts = backend.kernel.native.split(
            self.variant,
            self.polynomials,
            start,
            stop,
            self.piece_terms,
            self.divisors,
            sequence.order,
            *ring,
        )
        return [from_limbs(limbs, negative) for negative, limbs in parts]


def kernel_blocks(series: Series, start: int, stop: int) -> KernelBlocks | None:
    """None if the kernel is off, or these terms are outside its limits."""
    variant = stop - start >= _LEAST_TERMS and backend.variant()
    if (
        not variant
        or series.sequence.order > backend.kernel.native.MAX_ORDER
        or len(series.q.factors) > backend.kernel.native.MAX_DEGREE
        or _term_bits(series, stop) > _MOST_TERM_BITS
    ):
        return None
    return KernelBlocks(variant, series, start, stop)


def _term_bits(series: Series, k: int) -> float:
    return math.log2(max(series.q.at(k), abs(series.r.at(k)), 2))


@lru_cache(maxsize=8)
def _ring_tables(
    sequence: Recurrence, piece_terms: int
) -> tuple[tuple["Signed", ...], tuple["Signed", ...]]:
    """The weights and the matrices of `Terms` in kernel.h."""

    def multiples(element: list[mpz], count: int) -> list[list[mpz]]:
        """element·y^i for i < count."""
        found = [element]
        while len(found) < count:
            found.append(sequence.times_y(found[-1]))
        return found

    weights = [c for element in multiples(sequence.y_power(0), piece_terms) for c in element]
    matrices: list[mpz] = []
    power = sequence.y_power(piece_terms)
    for level in range(MOST_PIECES.bit_length() - 1):
        power = sequence.multiply(power, power) if level else power
        matrices += [c for row in zip(*multiples(power, sequence.order), strict=True) for c in row]
    return backend.kernel.signed_limbs(weights), backend.kernel.signed_limbs(matrices)
