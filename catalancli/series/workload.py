"""Estimates of the time and memory that a piece of work takes.

They choose the method, weight the progress bar and ground refusals. No digit depends
on them. Times are for one core of the machine in docs/performance.md.
"""

import math
from dataclasses import dataclass

from catalancli.arithmetic.backend import product_seconds
from catalancli.series.plan import Chunk, bits_per_term, chunk_bits
from catalancli.series.series import Series
from catalancli.series.tails import stop_index

DIVISION_PRODUCTS = 2.5
_CHUNK_OVERHEAD_SECONDS = 1e-4
_BYTES_PER_PRECISION_BYTE = 28


@dataclass(frozen=True, slots=True)
class Workload:
    """Sums of workloads run one after the other: their memory does not add up."""

    seconds: float = 0
    memory: float = 0  # bytes at the peak
    terms: int = 0
    slow_terms: int = 0  # those of the terms that shrink only like a power of k

    def __add__(self, other: "Workload") -> "Workload":
        return Workload(
            self.seconds + other.seconds,
            max(self.memory, other.memory),
            self.terms + other.terms,
            self.slow_terms + other.slow_terms,
        )

    def __mul__(self, count: int) -> "Workload":
        return Workload(
            self.seconds * count, self.memory, self.terms * count, self.slow_terms * count
        )

    def holding(self, size: float) -> "Workload":
        """The same work while `size` more bytes are kept."""
        return Workload(self.seconds, self.memory + size, self.terms, self.slow_terms)


def products_workload(count: float, precision: int) -> Workload:
    """`count` full-size multiplications."""
    return Workload(count * product_seconds(precision), _BYTES_PER_PRECISION_BYTE * precision / 8)


def series_workload(series: Series, precision: int, order: int | None = None) -> Workload:
    """Summing the series, or one like it with a recurrence of the given order."""
    stop = stop_index(series, precision)
    terms = stop - series.start
    total = min(terms, 10**200) * bits_per_term(series, min(stop, 10**200))
    typical = min(total, chunk_bits(precision, precision // 2))
    order = order or series.sequence.order
    summing = Workload(
        total / typical * _seconds(typical, order),
        _BYTES_PER_PRECISION_BYTE * (order + 1) / 2 * chunk_bits(precision, precision) / 8,
        terms,
        terms if series.slow_tail else 0,
    )
    return summing + products_workload(DIVISION_PRODUCTS, precision)


def chunk_seconds(chunk: Chunk) -> float:
    """The time to evaluate a chunk and fold it in."""
    return _seconds(chunk.bits(), chunk.series.sequence.order)


def _seconds(bits: float, order: int) -> float:
    levels = max(1.0, math.log2(bits) - 10)
    width = 1 + 0.7 * (order - 1) + 0.05 * (order - 1) ** 2
    return _CHUNK_OVERHEAD_SECONDS + width * product_seconds(bits) * (2 + 0.8 * levels)
