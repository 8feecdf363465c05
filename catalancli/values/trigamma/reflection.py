"""Two trigamma values from one series, by ψ′(x) + ψ′(1 − x) = π²/sin²(πx).

Proof: docs/proofs/l-values.md, "Sums over residues".
"""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import tee
from typing import TypeAlias

from gmpy2 import mpq

from catalancli.arithmetic.ball import ZERO, Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.cores import both
from catalancli.series.engine import FORK_PRECISION, Engine, pi_workload
from catalancli.series.series import Series
from catalancli.series.workload import Workload, products_workload, series_workload
from catalancli.values.trigamma.paired import paired_series
from catalancli.values.trigamma.pairing import Pair
from catalancli.values.trigamma.residue_sums import (
    cosecants_workload,
    spread_sum,
    squared_cosecants,
    weighting_workload,
    working_bits,
)
from catalancli.values.trigamma.series import trigamma_series

Argument: TypeAlias = int | Pair
"""A residue a stands for ψ′(a/q) by its own series, and a pair for a difference."""

_PAIRING_SECONDS = 2e-4


def series_for(argument: Argument, q: int) -> tuple[mpq, Series]:
    if isinstance(argument, Pair):
        return paired_series(mpq(argument.a, q), mpq(argument.b, q))
    return mpq(1), trigamma_series(mpq(argument, q))


def mirrored_trigammas(
    arguments: Iterable[Argument], q: int, precision: int, engine: Engine
) -> Iterator[tuple[Ball, Ball]]:
    """The value of each argument, and that with every a/q replaced by 1 − a/q. 1 stays 1."""
    bits = working_bits(q, precision)
    cosecant = cache(lambda: squared_cosecants(q, bits, engine))
    squared_pi = cache(lambda: engine.pi(bits).power(2, bits))

    def both_sides(argument: Argument) -> Ball:
        """The sum of the two values."""
        a, b = argument if isinstance(argument, Pair) else (argument, None)
        if a + (b or 0) == q:
            return ZERO
        with engine.meter.phase("sines", products_workload(1, bits).seconds):
            total = cosecant()(a)
            if b:
                second = Ball.rational(mpq(1, 3), bits) if b == q else cosecant()(b)
                total = total.sub(second, bits)
        return total.mul(squared_pi(), bits)

    for_sums, for_the_rest = tee((argument, *series_for(argument, q)) for argument in arguments)
    sums = engine.sums((series for _, _, series in for_sums), precision)
    for argument, factor, _ in for_the_rest:
        total, closed = both(
            partial(next, sums), partial(both_sides, argument), fork=precision > FORK_PRECISION
        )
        value = total if factor == 1 else total.scaled(factor, bits)
        yield value, closed.sub(value, bits)


def mirrored_workload(counts: dict[Argument, int], q: int, precision: int) -> Workload:
    """For so many arguments like each of some typical ones."""
    bits, summing, sines = working_bits(q, precision), Workload(), 0
    for argument, count in counts.items():
        if count:
            each = series_workload(series_for(argument, q)[1], precision)
            summing += (each + Workload(_PAIRING_SECONDS * isinstance(argument, Pair))) * count
            if isinstance(argument, Pair):
                sines += count * (argument.a + argument.b != q) * (1 + (argument.b != q))
            else:
                sines += count
    if not sines:
        return summing
    closed = pi_workload(bits) + cosecants_workload(sines, q, bits) + products_workload(sines, bits)
    return summing.holding(4 * bits / 8) + closed


def odd_sum(
    name: str,
    weighted: Iterable[tuple[Argument, int]],
    counts: dict[Argument, int],
    q: int,
    order: int,
    precision: int,
    engine: Engine,
) -> ComplexBall:
    """Σ c(n)/n² for a function c of period q with c(−n) = −c(n).

    Each of `weighted` is an argument and the k with c(a) = exp(2πik/order), and together they
    hold one of a and q − a wherever c(a) ≠ 0. `counts` are as for `mirrored_workload`.
    """
    bits, seconds = (
        working_bits(q, precision),
        odd_sum_workload(counts, q, order, precision).seconds,
    )
    terms = partial(_odd_parts, q, precision)
    total = spread_sum(name, terms, weighted, sum(counts.values()), order, bits, seconds, engine)
    return total.scaled(mpq(1, q * q), bits)


def _odd_parts(
    q: int, precision: int, arguments: Iterable[Argument], engine: Engine
) -> Iterator[Ball]:
    bits, (for_values, for_kinds) = working_bits(q, precision), tee(arguments)
    values = mirrored_trigammas(for_values, q, precision, engine)
    for (value, mirrored), argument in zip(values, for_kinds, strict=True):
        is_its_own_mirror = isinstance(argument, Pair) and argument.a + argument.b == q
        yield value if is_its_own_mirror else value.sub(mirrored, bits)


def odd_sum_workload(counts: dict[Argument, int], q: int, order: int, precision: int) -> Workload:
    weighting = weighting_workload(sum(counts.values()), order, working_bits(q, precision))
    return mirrored_workload(counts, q, precision).holding(weighting.memory) + weighting
