"""The small blocks of a series, planned here and evaluated by the kernel.

The kernel cuts a block into pieces, divides each by the factor that its T, Q and R share,
and merges them pairwise. Pieces are sized so that every merge just fills its transform.
"""

import math
from array import array
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from gmpy2 import mpz

from catalancli.arithmetic import backend
from catalancli.arithmetic.kernel import MAX_ORDER
from catalancli.scheduling.cores import once, stop_if_cancelled
from catalancli.series.blocks.divisors import PRIME_LIMIT, divisor_table
from catalancli.series.polynomials import Polynomial
from catalancli.series.recurrence import CONSTANT, Recurrence
from catalancli.series.series import Series

PIECE_BITS = int(0.985 * 128 * 64)
"""A little under a power of two of limbs. Pieces of 64 or 256 limbs are slower."""

# Some 50 ms of work, which keeps the scheduler responsive and leaves Python little to do. The
# matrices of a longer recurrence lose against a product in the ring sooner.
_MOST_PIECES, _MOST_PIECES_OF_A_RING = 512, 128
_MOST_MERGED_ORDER = 12  # past it, the kernel's matrices cost more than a product in the ring
_MOST_TERM_BITS = 600
_LEAST_TERMS = 100
_LEAST_TERMS_TO_REDUCE = 20_000  # a shorter series does not repay its table of divisors
_SAMPLE_INDEX, _SAMPLE_PIECES = 1 << 20, 8

NOTHING = array("q")


class Pieces(NamedTuple):
    """How the bottom of a block is summed."""

    evaluate: Callable[[int, int, "array[int]"], list[list[mpz]]]
    """Gives one block for a range, or else one for each piece. The array is `removed` of `Terms`
    in kernel.h, or empty."""

    most_terms: int  # of such a range
    terms: int  # of a piece


def kernel_pieces(series: Series, start: int, stop: int, piece: int | None = None) -> Pieces | None:
    """The kernel's pieces, or None if it is off or these terms are outside its limits."""
    variant = stop - start >= _LEAST_TERMS and backend.variant()
    if not (variant and (longest := piece_terms(series, stop))):
        return None
    piece = min(piece or longest, longest, math.ceil((stop - start) / backend.VARIANTS[variant]))
    evaluate = partial(_evaluate, variant, series, piece, stop >= _LEAST_TERMS_TO_REDUCE)
    count = _MOST_PIECES if series.sequence.order <= 2 else _MOST_PIECES_OF_A_RING
    return Pieces(
        evaluate, piece * (count if _merges(series) else backend.VARIANTS[variant]), piece
    )


def _merges(series: Series) -> bool:
    return series.sequence.order <= _MOST_MERGED_ORDER


def piece_terms(series: Series, stop: int) -> int | None:
    """How many terms before `stop` fill a piece, if the kernel takes them."""
    variant, bits = backend.variant(), _term_bits(series, stop)
    if (
        not variant
        or series.sequence.order > MAX_ORDER
        or max(len(series.p) - 1, series.q.degree, series.r.degree) > backend.kernel.MAX_DEGREE
        or max(map(abs, series.p)).bit_length() > _MOST_TERM_BITS
        or bits > _MOST_TERM_BITS
    ):
        return None
    longest = _longest_piece(bits)
    if stop >= _LEAST_TERMS_TO_REDUCE and not series.end:
        shared, sampled = _shared_bits(variant, series)
        # Each linear factor that Q and R can match gives a bit a term when pieces double.
        longer = min(longest, PIECE_BITS / max(bits - shared, 1)) / sampled
        bits -= shared + min(len(series.q.factors), len(series.r.factors)) * math.log2(longer)
    return max(1, min(longest, int(PIECE_BITS / max(bits, 1))))


def sampled_term_bits(series: Series, stop: int) -> float | None:
    """What a term just before `stop` adds to the longest integer of a block, in the kernel."""
    variant, piece = backend.variant(), piece_terms(series, stop)
    if not (variant and piece and _merges(series) and stop >= _LEAST_TERMS_TO_REDUCE):
        return None
    start = max(series.start, stop - 2 * _SAMPLE_PIECES * piece)
    (block,) = _evaluate(variant, series, piece, True, start, stop)
    return max(x.bit_length() for x in block) / (stop - start)


def no_powers() -> "array[int]":
    """An exponent of 0 for each prime that pieces may remove."""
    return array("q", bytes(8 * PRIME_LIMIT))


def sampled_powers(series: Series, piece: int, terms: int) -> "array[int]":
    """The prime powers that the pieces remove from some block of so many terms."""
    removed, divisors = no_powers(), divisor_table(series.q, series.r)
    start, variant = _SAMPLE_INDEX, backend.variant() or ""
    backend.kernel.count_removed(variant, start, start + terms, piece, divisors, removed)
    return removed


def _term_bits(series: Series, k: int) -> float:
    return math.log2(max(series.q.bound(k), series.r.bound(k), 2))


def _longest_piece(term_bits: float) -> int:
    return min(backend.kernel.MAX_PIECE_TERMS, int(backend.kernel.MAX_PIECE_BITS / term_bits))


@lru_cache(maxsize=256)
def _shared_bits(variant: str, series: Series) -> tuple[float, int]:
    """The bits a term that some sample pieces lose, and the length of those."""
    bits = _term_bits(series, 2 * _SAMPLE_INDEX)
    piece = min(_longest_piece(bits), int(1.5 * PIECE_BITS / bits))
    start, stop = _SAMPLE_INDEX, _SAMPLE_INDEX + _SAMPLE_PIECES * piece
    q = _evaluate(variant, series._replace(sequence=CONSTANT), piece, True, start, stop)[0][-2]
    return (series.q.log2_product(start, stop) - q.bit_length()) / (stop - start), piece


def _evaluate(
    variant: str,
    series: Series,
    piece: int,
    reduce: bool,
    start: int,
    stop: int,
    removed: "array[int]" = NOTHING,
) -> list[list[mpz]]:
    stop_if_cancelled()
    sequence, polynomials = series.sequence, _polynomials(series)
    divisors = divisor_table(series.q, series.r) if reduce else NOTHING
    levels = ((stop - start - 1) // piece).bit_length() if _merges(series) else 0
    weights, matrices = (
        once(_ring_tables, sequence, piece, levels) if sequence.order > 1 else ((), ())
    )
    return backend.kernel.split(
        variant,
        polynomials,
        start,
        stop,
        piece,
        divisors,
        sequence.order,
        weights,
        matrices,
        backend.team(),
        removed,
    )


@lru_cache(maxsize=8)
def _polynomials(series: Series) -> tuple[Polynomial, Polynomial, Polynomial]:
    return series.p, series.q.expanded(), series.r.expanded()


def _multiples(sequence: Recurrence, element: list[mpz], count: int) -> list[list[mpz]]:
    """element·y^i for i < count."""
    found = [element]
    while len(found) < count:
        found.append(sequence.times_y(found[-1]))
    return found


@lru_cache(maxsize=2)
def _all_weights(sequence: Recurrence) -> list[mpz]:
    powers = _multiples(sequence, sequence.y_power(0), backend.kernel.MAX_PIECE_TERMS + 1)
    return [coordinate for power in powers for coordinate in power]


@lru_cache(maxsize=4)
def _ring_tables(sequence: Recurrence, piece: int, levels: int) -> tuple[list[mpz], list[mpz]]:
    """The weights and the matrices of `Terms` in kernel.h."""
    order, weights = sequence.order, _all_weights(sequence)
    power = weights[piece * order : (piece + 1) * order]
    matrices: list[mpz] = []
    for level in range(levels):
        power = sequence.multiply(power, power) if level else power
        columns = _multiples(sequence, power, order)
        matrices += [entry for row in zip(*columns, strict=True) for entry in row]
    return weights[: piece * order], matrices
