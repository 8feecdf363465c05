"""Cutting a series into chunks."""

import math
from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

from catalancli.series.blocks.compiled import PIECE_BITS, piece_terms
from catalancli.series.reductions import Reduction, plan_reduction
from catalancli.series.series import Series
from catalancli.series.splitting import Block, split
from catalancli.series.tails import log2_weight, stop_index

_LEAST_CHUNK_BITS = 1 << 17
_CHEAP_BITS = 256 * PIECE_BITS
_LEAN_PRECISION = 1 << 28
_CHUNKS_A_WORKER = 3


class Chunk(NamedTuple):
    """A range of terms that one step sums exactly."""

    series: Series
    start: int
    stop: int
    reduction: Reduction | None = None

    def bits(self) -> int:
        """About the size of Q before common factors are removed."""
        return (self.stop - self.start) * bits_per_term(self.series, self.stop)

    def reduced_bits(self) -> int:
        """About the size of Q once common factors are removed."""
        terms = self.stop - self.start
        if self.reduction:
            return terms * self.reduction.bits // self.reduction.terms
        piece = piece_terms(self.series, self.stop)
        return terms * PIECE_BITS // piece if piece else self.bits()

    def evaluate(self) -> Block:
        return split(self.series, self.start, self.stop, self.reduction)


def bits_per_term(series: Series, k: int) -> int:
    return max(series.q.bound(k), series.r.bound(k)).bit_length()


def precision_at(series: Series, k: int, precision: int) -> int:
    """The bits to which the terms from k on still matter."""
    return precision + math.ceil(log2_weight(series, k))


def chunk_bits(precision: int, needed: int) -> int:
    """The most bits for a chunk whose terms matter to `needed` bits.

    Exact numbers should not outgrow the precision, and later chunks need less of it.
    Those that stay in the cache may, which spares Python many small steps.
    The cap holds the peak memory down.
    """
    cap = precision * (14 if precision > _LEAN_PRECISION else 20) // 30
    return max(min(max(needed, _CHEAP_BITS), cap), precision // 16, _LEAST_CHUNK_BITS)


def is_short(series: Series, precision: int) -> bool:
    return Chunk(series, series.start, stop_index(series, precision)).bits() <= _LEAST_CHUNK_BITS


def wants_a_tree(workers: int) -> bool:
    """A chain of merges is the least work, and two workers keep pace with it."""
    return workers > 2


def plan(series: Series, precision: int, workers: int = 0) -> list[Chunk]:
    """The chunks, the last terms first, for this machine or for the `workers` of a cluster."""
    start, stop = series.start, stop_index(series, precision)
    if (whole := Chunk(series, start, stop)).bits() <= _LEAST_CHUNK_BITS:
        return [whole]
    longest = chunk_bits(precision, precision)
    shortest = 0
    if wants_a_tree(workers):
        longest = max(min(longest, whole.bits() // (_CHUNKS_A_WORKER * workers)), _LEAST_CHUNK_BITS)
    elif workers:
        shortest = longest  # a short chunk would not repay its trip
    chunks, reduction, renewal = [], None, stop
    while stop > start:
        # More of the earlier terms fit a reduced block. Each worker finds its own divisors.
        if stop <= renewal:
            renewed = plan_reduction(series, stop, (stop - start) // max(1, workers), longest)
            reduction, renewal = renewed or reduction, stop * 7 // 10 if renewed else 0
        bits = shortest or min(
            chunk_bits(precision, precision_at(series, stop, precision)), longest
        )
        chunks.append(_last_chunk(series, stop, bits, reduction))
        stop = chunks[-1].start
    return chunks


def _last_chunk(series: Series, stop: int, bits: int, reduction: Reduction | None) -> Chunk:
    """A power of two of reduced blocks, or of pieces, fills its transforms all the way up."""
    if reduction and reduction.bits <= bits:
        unit, count = reduction.terms, bits // reduction.bits
    else:
        unit = piece_terms(series, stop) or 1 + PIECE_BITS // bits_per_term(series, stop)
        count, reduction = bits // PIECE_BITS, None
    terms = unit << count.bit_length() - 1
    return Chunk(series, max(series.start, stop - terms), stop, reduction)


def cut_at(planned: list[Chunk], cuts: list[int]) -> list[Chunk]:
    """Other chunks, between some rising cuts. Each takes the reduction planned for its end."""
    rising = planned[::-1]
    starts = [chunk.start for chunk in rising]
    return [
        rising[bisect_left(starts, stop) - 1]._replace(start=start, stop=stop)
        for start, stop in pairwise(cuts)
    ][::-1]
