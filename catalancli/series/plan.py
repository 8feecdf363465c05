"""Cutting a series into chunks."""

import math
from typing import NamedTuple

from catalancli.series.blocks.compiled import PIECE_BITS, piece_terms
from catalancli.series.series import Series
from catalancli.series.splitting import Block, split
from catalancli.series.tails import log2_weight, stop_index

_LEAST_CHUNK_BITS = 1 << 17
_CHEAP_BITS = 128 * PIECE_BITS
_LEAN_PRECISION = 1 << 28


class Chunk(NamedTuple):
    """A range of terms that one step sums exactly."""

    series: Series
    start: int
    stop: int

    def bits(self) -> int:
        """About the size of Q before common factors are removed."""
        return (self.stop - self.start) * bits_per_term(self.series, self.stop)

    def evaluate(self) -> Block:
        return split(self.series, self.start, self.stop)


def bits_per_term(series: Series, k: int) -> int:
    return max(series.q.bound(k), series.r.bound(k)).bit_length()


def precision_at(series: Series, k: int, precision: int) -> int:
    """The bits to which the terms from k on still matter."""
    return precision + math.ceil(log2_weight(series, k))


def chunk_bits(precision: int, needed: int) -> int:
    """The most bits for a chunk whose terms matter to `needed` bits.

    Exact numbers should not outgrow the precision, and later chunks need less of it.
    Those whose products stay in the cache may outgrow it twice. The cap holds the peak memory down.
    """
    cap = precision * (14 if precision > _LEAN_PRECISION else 20) // 30
    cheap = min(2 * needed, _CHEAP_BITS)
    return max(min(max(needed, cheap), cap), precision // 16, _LEAST_CHUNK_BITS)


def is_short(series: Series, precision: int) -> bool:
    return Chunk(series, series.start, stop_index(series, precision)).bits() <= _LEAST_CHUNK_BITS


def plan(series: Series, precision: int, wanted: int = 0, *, few: bool = False) -> list[Chunk]:
    """The chunks, the last terms first.

    They are made shorter if so many are `wanted`. For `few`, the last are as long as the first.
    """
    start, stop = series.start, stop_index(series, precision)
    if (whole := Chunk(series, start, stop)).bits() <= _LEAST_CHUNK_BITS:
        return [whole]
    most_bits = max(whole.bits() // max(1, wanted), _LEAST_CHUNK_BITS)
    chunks = []
    while stop > start:
        # A power of two of pieces fills its transforms all the way up.
        piece = piece_terms(series, stop) or 1 + PIECE_BITS // bits_per_term(series, stop)
        bits = chunk_bits(precision, precision if few else precision_at(series, stop, precision))
        pieces = min(bits, most_bits) // PIECE_BITS
        terms = piece << pieces.bit_length() - 1
        chunks.append(Chunk(series, max(start, stop - terms), stop))
        stop -= terms
    return chunks
