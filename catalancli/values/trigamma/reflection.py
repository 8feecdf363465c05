"""Two trigamma values from one series, by ψ′(x) + ψ′(1 − x) = π²/sin²(πx).

Proof: docs/proofs/l-values.md, "Sums over residues".
"""

from collections.abc import Iterable, Iterator
from itertools import tee

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.circle import Circle
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.series.engine import Engine, pi_workload
from catalancli.series.workload import Workload, products_workload
from catalancli.values.trigamma.residue_sums import (
    cosecants_workload,
    squared_cosecants,
    weighted_sum,
    weighting_workload,
    working_bits,
)
from catalancli.values.trigamma.series import trigamma_workload, trigammas


def mirrored_trigammas(
    residues: Iterable[int], count: int, q: int, precision: int, engine: Engine
) -> Iterator[tuple[Ball, Ball]]:
    """ψ′(a/q) by its series, and ψ′(1 − a/q), for each of `count` residues 0 < a < q."""
    bits = working_bits(q, precision)
    pi = engine.pi(bits)
    square, share = pi.mul(pi, bits), products_workload(1, bits).seconds
    for_series, for_sines = tee(residues)
    series = trigammas((mpq(a, q) for a in for_series), precision, engine)
    cosecants = squared_cosecants((min(a, q - a) for a in for_sines), count, q, bits, engine.meter)
    for value in series:
        with engine.meter.phase("sines", share):
            mirrored = next(cosecants).mul(square, bits).sub(value, bits)
        yield value, mirrored


def mirrored_workload(count: int, q: int, precision: int) -> Workload:
    bits = working_bits(q, precision)
    closed = pi_workload(bits) + cosecants_workload(count, q, bits) + products_workload(count, bits)
    return trigamma_workload(count, q, precision).holding(closed.memory) + closed


def odd_sum(
    weights: Iterable[tuple[int, int]],
    count: int,
    q: int,
    order: int,
    precision: int,
    engine: Engine,
) -> ComplexBall:
    """q⁻² Σ exp(2πik/order)·(ψ′(a/q) − ψ′(1 − a/q)), over `count` pairs (a, k).

    That is Σ c(n)/n² for the odd function c of period q that has these values at the a.
    """
    bits = working_bits(q, precision)
    for_residues, for_exponents = tee(weights)
    pairs = mirrored_trigammas((a for a, _ in for_residues), count, q, precision, engine)
    differences = (value.sub(mirrored, bits) for value, mirrored in pairs)
    total = weighted_sum((k for _, k in for_exponents), differences, Circle(order, bits))
    engine.meter.advance(weighting_workload(count, order, bits).seconds)
    return total.scaled(mpq(1, q * q), bits)


def odd_sum_workload(count: int, q: int, order: int, precision: int) -> Workload:
    weighting = weighting_workload(count, order, working_bits(q, precision))
    return mirrored_workload(count, q, precision).holding(weighting.memory) + weighting
