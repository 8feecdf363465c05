"""The workloads of products and of series."""

import math

from catalancli import costs
from catalancli.arithmetic.backend import product_seconds
from catalancli.arithmetic.kernel import MAX_ORDER
from catalancli.scheduling.workload import Workload
from catalancli.series.plan import Chunk, bits_per_term, chunk_bits
from catalancli.series.series import Series
from catalancli.series.tails import stop_index

DIVISION_PRODUCTS = 3


def products_workload(count: float, precision: int) -> Workload:
    """`count` full-size multiplications, one after the other."""
    seconds, memory = count * product_seconds(precision), _memory(precision)
    return Workload(
        seconds,
        memory,
        threaded=seconds * _threaded_share(precision),
        step_memory=memory,
        disk=costs.STORED_NUMBERS * precision / 8,
    )


def series_workload(series: Series, precision: int, order: int | None = None) -> Workload:
    """Summing the series, or one like it with a recurrence of the given order."""
    stop = stop_index(series, precision)
    terms = stop - series.start
    total = min(terms, 10**200) * bits_per_term(series, min(stop, 10**200))
    typical = min(total, chunk_bits(precision, precision // 2))
    bits = max(precision, typical)
    order = order or series.sequence.order
    seconds = total / typical * _seconds(typical, order)
    memory = _for_order(_memory(bits), order) + costs.COORDINATE_BYTES * min(order - 1, 16)
    summing = Workload(
        seconds,
        memory,
        terms,
        terms if series.slow_tail else 0,
        threaded=seconds * _threaded_share(total),
        shareable=seconds * (1 - costs.TREE_PATH_SHARE),
        step_memory=memory,
        disk=_for_order(costs.STORED_NUMBERS * bits / 8, order),
    )
    return summing + products_workload(DIVISION_PRODUCTS, precision)


def chunk_workload(chunk: Chunk) -> Workload:
    """The work of a chunk's block, without the merges above it."""
    order = chunk.series.sequence.order
    seconds = _seconds(chunk.bits(), order) * (1 - costs.MERGING_SHARE)
    memory = costs.CHUNK_NUMBERS * chunk.reduced_bits() / 8
    return Workload(seconds, step_memory=_for_order(memory, order))


def merge_workload(seconds: float, bits: int, order: int) -> Workload:
    return Workload(seconds, step_memory=_for_order(_memory(bits), order))


def _threaded_share(bits: float) -> float:
    return 1 - min(1, costs.BITS_FOR_A_THREAD / max(1, bits))


def _for_order(size: float, order: int) -> float:
    """T has a coordinate for each order, beside Q."""
    return size * (order + 1) / 2


def _seconds(bits: float, order: int) -> float:
    per_bit = costs.SERIES_BIT + costs.SERIES_BIT_GROWTH * max(0, math.log2(bits) - 17) ** 2
    # Past order 4 the ring's products show, and past the kernel's limit Python sums the pieces.
    width = (1 + costs.FURTHER_COORDINATE * (order - 1)) * (1 + math.log2(order) / 4 * (order > 4))
    if order > MAX_ORDER:
        width *= 2 + order / 200
    return costs.CHUNK + width * bits * per_bit


def _memory(precision: int) -> float:
    peaks = costs.PEAK_OF_SHARED, costs.PEAK_OF_THREE_PRIMES, costs.PEAK_OF_FOUR_PRIMES
    shared, *one_at_a_time = (numbers * precision / 8 + rest for numbers, rest in peaks)
    return min(shared, max(one_at_a_time))
