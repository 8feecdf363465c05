"""Estimates of the time and memory that a piece of work takes.

They choose the method, weight the progress bar and ground refusals. No digit depends
on them. Times are for one core of the machine in docs/performance.md.
"""

import math
from dataclasses import dataclass

from catalancli.arithmetic.backend import product_seconds
from catalancli.arithmetic.kernel import MAX_ORDER
from catalancli.series.plan import Chunk, bits_per_term, chunk_bits
from catalancli.series.series import Series
from catalancli.series.tails import stop_index

DIVISION_PRODUCTS = 3
_CHUNK_OVERHEAD_SECONDS = 4e-4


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

    def memory_on(self, threads: int) -> float:
        """More threads keep more of a tree alive at once, and each has its own heap."""
        return self.memory * (1 + 0.25 * max(0, math.log2(threads / 2)))

    def holding(self, size: float) -> "Workload":
        """The same work while `size` more bytes are kept."""
        return Workload(self.seconds, self.memory + size, self.terms, self.slow_terms)


def products_workload(count: float, precision: int) -> Workload:
    """`count` full-size multiplications."""
    return Workload(count * product_seconds(precision), _memory(precision))


def series_workload(series: Series, precision: int, order: int | None = None) -> Workload:
    """Summing the series, or one like it with a recurrence of the given order."""
    stop = stop_index(series, precision)
    terms = stop - series.start
    total = min(terms, 10**200) * bits_per_term(series, min(stop, 10**200))
    typical = min(total, chunk_bits(precision, precision // 2))
    bits = max(precision, typical)
    order = order or series.sequence.order
    summing = Workload(
        total / typical * _seconds(typical, order),
        _memory(bits) * (order + 1) / 2 + 4e6 * min(order - 1, MAX_ORDER),
        terms,
        terms if series.slow_tail else 0,
    )
    return summing + products_workload(DIVISION_PRODUCTS, precision)


def chunk_seconds(chunk: Chunk) -> float:
    """The time to evaluate a chunk and fold it in."""
    return _seconds(chunk.bits(), chunk.series.sequence.order)


def _seconds(bits: float, order: int) -> float:
    per_bit = 22e-9 + 0.27e-9 * max(0, math.log2(bits) - 17) ** 2
    width = 1 + 0.8 * (order - 1)
    if order > MAX_ORDER:
        width *= 5 + order / 20
    return _CHUNK_OVERHEAD_SECONDS + width * bits * per_bit


def _memory(precision: int) -> float:
    """Numbers and transforms. Shared transforms take more, and stop at a fixed size."""
    size = precision / 8
    return 25 * size + min(24 * size, 250e6)
