"""Two trigamma values from one series, by ψ′(x) + ψ′(1 − x) = π²/sin²(πx).

Proof: docs/proofs/l-values.md, "Sums over residues".
"""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import TypeAlias

from gmpy2 import mpq

from catalancli.arithmetic.ball import ZERO, Ball
from catalancli.arithmetic.cores import both
from catalancli.series.engine import FORK_PRECISION, Engine, pi_workload
from catalancli.series.series import Series
from catalancli.series.workload import (
    DIVISION_PRODUCTS,
    Workload,
    products_workload,
    series_workload,
)
from catalancli.values.trigamma.paired import paired_series
from catalancli.values.trigamma.pairing import Pair
from catalancli.values.trigamma.residue_sums import (
    Cosecants,
    cosecants,
    cosecants_workload,
    working_bits,
)
from catalancli.values.trigamma.series import trigamma_series

Argument: TypeAlias = int | Pair
"""A residue a stands for ψ′(a/q) by its own series, and a pair for a difference."""

_PAIRING_SECONDS = 2e-4
_MOST_SERIES_ON_A_PATH = 2
_NUMBERS_BESIDE_A_SERIES = 5  # π, the sines and the total so far


def series_for(argument: Argument, q: int) -> tuple[mpq, Series]:
    if isinstance(argument, Pair):
        return paired_series(mpq(argument.a, q), mpq(argument.b, q))
    return mpq(1), trigamma_series(mpq(argument, q))


def mirrored_trigammas(
    arguments: Iterable[Argument], q: int, precision: int, engine: Engine
) -> Iterator[tuple[Ball, Ball]]:
    """The value of each argument, and that with every a/q replaced by 1 − a/q. 1 stays 1."""
    bits = working_bits(q, precision)
    function = cache(partial(cosecants, q, bits, engine.second_run))
    squared_pi = cache(lambda: engine.pi(bits).power(2, bits))

    def both_sides(argument: Argument) -> Ball:
        """The sum of the two values."""
        if is_its_own_mirror(argument, q):
            return ZERO
        with engine.meter.phase("sines", products_workload(DIVISION_PRODUCTS + 3, bits).seconds):
            total = reflected_sum(function(), argument, q, bits)
        return total.mul(squared_pi(), bits)

    for argument in arguments:
        factor, series = series_for(argument, q)
        total, closed = both(
            partial(engine.sum, series, precision),
            partial(both_sides, argument),
            fork=precision > FORK_PRECISION,
        )
        value = total if factor == 1 else total.scaled(factor, bits)
        yield value, closed.sub(value, bits)


def is_its_own_mirror(argument: Argument, q: int) -> bool:
    return isinstance(argument, Pair) and argument.a + argument.b == q


def reflected_sum(cosecant: Cosecants, argument: Argument, q: int, bits: int) -> Ball:
    """The argument's value plus that of its mirror image, over π²."""
    a, b = argument if isinstance(argument, Pair) else (argument, None)
    first = cosecant(min(a, q - a))
    if not b:
        return first
    return first.sub(Ball.rational(mpq(1, 3), bits) if b == q else cosecant(min(b, q - b)), bits)


def mirrored_workload(counts: dict[Argument, int], q: int, precision: int) -> Workload:
    """For so many arguments like each of some typical ones."""
    bits, summing = working_bits(q, precision), summing_workload(counts, q, precision)
    if not (sines := sine_count(counts, q)):
        return summing
    closed = (
        pi_workload(bits)
        + cosecants_workload(sines, q, bits)
        + products_workload(sines, bits).spread()
    )
    return summing.holding(_NUMBERS_BESIDE_A_SERIES * bits / 8) + closed


def summing_workload(counts: dict[Argument, int], q: int, precision: int) -> Workload:
    total = Workload()
    for argument, count in counts.items():
        if count:
            each = series_workload(series_for(argument, q)[1], precision)
            total += (each + Workload(_PAIRING_SECONDS * isinstance(argument, Pair))) * count
    return total.spread() if sum(counts.values()) > _MOST_SERIES_ON_A_PATH else total


def sine_count(counts: dict[Argument, int], q: int) -> int:
    return sum(
        count * (1 + (isinstance(argument, Pair) and argument.b != q))
        for argument, count in counts.items()
        if not is_its_own_mirror(argument, q)
    )
