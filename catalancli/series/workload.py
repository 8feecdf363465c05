"""Estimates of the time and memory that a piece of work takes.

They choose the method, weight the progress bar and ground refusals. No digit depends
on them. Times are for one core of the machine in docs/performance.md.
"""

import math
from dataclasses import dataclass, replace

from catalancli.arithmetic.backend import product_seconds
from catalancli.arithmetic.kernel import MAX_ORDER
from catalancli.series.plan import Chunk, bits_per_term, chunk_bits
from catalancli.series.series import Series
from catalancli.series.tails import stop_index

DIVISION_PRODUCTS = 3
MERGING_SHARE = 0.25
"""That of the merges above the chunks in the time for a series."""

_CHUNK_OVERHEAD_SECONDS = 4e-4
_PATH_SHARE = 0.07  # of a series' time: the longest path through its tree of merges
_STORED_NUMBERS = 14  # of the full length: the chunks in flight, and two merges


@dataclass(frozen=True, slots=True)
class Workload:
    """Sums of workloads run one after the other: their memory and disk do not add up."""

    seconds: float = 0
    memory: float = 0  # bytes at the peak
    terms: int = 0
    slow_terms: int = 0  # those of the terms that shrink only like a power of k
    shareable: float = 0  # those of the seconds that the workers of a cluster can share
    step_memory: float = 0  # that part of the memory which the steps on a worker need
    disk: float = 0  # bytes of a checkpoint at its largest

    def __add__(self, other: "Workload") -> "Workload":
        return Workload(
            self.seconds + other.seconds,
            max(self.memory, other.memory),
            self.terms + other.terms,
            self.slow_terms + other.slow_terms,
            self.shareable + other.shareable,
            max(self.step_memory, other.step_memory),
            max(self.disk, other.disk),
        )

    def __mul__(self, count: int) -> "Workload":
        return replace(
            self,
            seconds=self.seconds * count,
            terms=self.terms * count,
            slow_terms=self.slow_terms * count,
            shareable=self.shareable * count,
        )

    def spread(self) -> "Workload":
        """The same work, in so many independent steps that a cluster shares all of it."""
        return replace(self, shareable=self.seconds)

    def uncounted(self) -> "Workload":
        """The same work, whose terms are not those of the method's own series."""
        return replace(self, terms=0, slow_terms=0)

    def holding(self, size: float) -> "Workload":
        """The same work while `size` more bytes are kept."""
        return replace(self, memory=self.memory + size, disk=self.disk + size)

    def beside(self, other: "Workload") -> "Workload":
        """Both in alternation, so that this one runs while the other keeps its numbers."""
        return self.holding(other.memory - other.step_memory) + other


def products_workload(count: float, precision: int) -> Workload:
    """`count` full-size multiplications."""
    memory, disk = _memory(precision), _STORED_NUMBERS * precision / 8
    return Workload(count * product_seconds(precision), memory, step_memory=memory, disk=disk)


def series_workload(series: Series, precision: int, order: int | None = None) -> Workload:
    """Summing the series, or one like it with a recurrence of the given order."""
    stop = stop_index(series, precision)
    terms = stop - series.start
    total = min(terms, 10**200) * bits_per_term(series, min(stop, 10**200))
    typical = min(total, chunk_bits(precision, precision // 2))
    bits = max(precision, typical)
    order = order or series.sequence.order
    seconds = total / typical * _seconds(typical, order)
    memory = _memory(bits) * (order + 1) / 2 + 4e6 * min(order - 1, 16)
    summing = Workload(
        seconds,
        memory,
        terms,
        terms if series.slow_tail else 0,
        shareable=seconds * (1 - _PATH_SHARE),
        step_memory=memory,
        disk=_STORED_NUMBERS * (order + 1) / 2 * bits / 8,
    )
    return summing + products_workload(DIVISION_PRODUCTS, precision)


def chunk_seconds(chunk: Chunk) -> float:
    """The time to evaluate a chunk and fold it in."""
    return _seconds(chunk.bits(), chunk.series.sequence.order)


def _seconds(bits: float, order: int) -> float:
    per_bit = 22e-9 + 0.27e-9 * max(0, math.log2(bits) - 17) ** 2
    width = (1 + 0.8 * (order - 1)) * (1 + math.log2(order) / 4 * (order > 4))
    if order > MAX_ORDER:
        width *= 2 + order / 200
    return _CHUNK_OVERHEAD_SECONDS + width * bits * per_bit


def _memory(precision: int) -> float:
    """Numbers and transforms, fitted to G where its chunks are the longest for the precision."""
    size = precision / 8
    all_shared, three_primes, four_primes = 27 * size, 8 * size + 270e6, 14.5 * size + 50e6
    return min(all_shared, max(three_primes, four_primes))
