"""Σ c(n)/n² for an odd periodic function c, from the trigamma function and its reflection.

Proof: docs/proofs/l-values.md, "Sums over residues".
"""

from collections.abc import Callable, Iterable
from functools import partial

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.scheduling.step import Step, derived
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import products_workload
from catalancli.values.trigamma.reflection import (
    Argument,
    is_its_own_mirror,
    mirrored_workload,
    series_terms,
    sine_count,
    sine_terms,
    summing_workload,
)
from catalancli.values.trigamma.residue_sums import (
    adding,
    cosecants_workload,
    residue_sum,
    sum_name,
    weighting_workload,
    working_bits,
)

Weighted = tuple[Argument, int]
"""An argument, and the k with c(a) = exp(2πik/order)."""


def odd_sum(
    name: str,
    weighted: Callable[[], Iterable[Weighted]],
    counts: dict[Argument, int],
    q: int,
    order: int,
    precision: int,
    engine: Engine,
) -> ComplexBall:
    """Σ c(n)/n², for c of period q with c(−n) = −c(n).

    Together the arguments hold one of a and q − a wherever c(a) ≠ 0. `counts` are as for
    `mirrored_workload`.
    """
    bits = working_bits(q, precision)
    name = sum_name(name, bits)
    if engine.has_begun(name):
        # Checkpoints of version 0.2.0 may hold ranges of the whole sum, under its own name.
        seconds = odd_sum_workload(counts, q, order, precision).seconds
        build = partial(_difference_of_some, q, order, precision)
        groups = engine.groups(name, build, weighted(), sum(counts.values()), seconds, bits)
        total = engine.total(groups, adding(bits))
    else:
        total = _difference(name, weighted, counts, q, order, precision, engine)
    return engine.result(total).scaled(mpq(1, q * q), bits)


def odd_sum_workload(counts: dict[Argument, int], q: int, order: int, precision: int) -> Workload:
    weighting = weighting_workload(sum(counts.values()), order, working_bits(q, precision))
    return mirrored_workload(counts, q, precision).beside(weighting)


def reflected_sum(
    name: str,
    weighted: Iterable[Weighted],
    count: int,
    sines: int,
    q: int,
    order: int,
    bits: int,
    engine: Engine,
) -> Step[ComplexBall]:
    """Σ c(a)·(value + mirrored value), which takes so many sines and no series."""
    seconds = (cosecants_workload(sines, q, bits) + weighting_workload(count, order, bits)).seconds
    terms = partial(sine_terms, q, bits)
    total = residue_sum(name, terms, weighted, count, order, bits, seconds, engine)
    call, pi = partial(_times_square, bits), engine.shared(Engine.pi_step, bits)
    return derived("pi squared times", call, total, pi, work=products_workload(2, bits))


def _difference(
    name: str,
    weighted: Callable[[], Iterable[Weighted]],
    counts: dict[Argument, int],
    q: int,
    order: int,
    precision: int,
    engine: Engine,
) -> Step[ComplexBall]:
    """value − mirrored value is twice the value, less their sum."""
    bits, count = working_bits(q, precision), sum(counts.values())
    series, sines = (name and f"the {part} of {name}" for part in ("series", "sines"))
    terms, seconds = partial(_doubled, q, precision), summing_workload(counts, q, precision).seconds
    total = residue_sum(series, terms, weighted(), count, order, bits, seconds, engine)

    def others() -> Iterable[Weighted]:
        return (pair for pair in weighted() if not is_its_own_mirror(pair[0], q))

    if not (count := sum(1 for _ in others())):
        return total
    reflected = reflected_sum(sines, others(), count, sine_count(counts, q), q, order, bits, engine)
    return derived("the difference", partial(_subtracted, bits), total, reflected)


def _difference_of_some(
    q: int, order: int, precision: int, weighted: list[Weighted], engine: Engine
) -> Step[ComplexBall]:
    counts = {weighted[0][0]: len(weighted)}
    return _difference("", weighted.copy, counts, q, order, precision, engine)


def _doubled(
    q: int, precision: int, arguments: list[Argument], engine: Engine
) -> Step[Iterable[Ball]]:
    """An argument that is its own mirror image has no sines, and counts once."""
    values = series_terms(q, precision, arguments, engine)
    shifts = [int(not is_its_own_mirror(argument, q)) for argument in arguments]
    return Step(partial(_shifted, shifts, values.call), *values.inputs)


def _shifted(
    shifts: list[int], values: Callable[..., Iterable[Ball]], *sums: Ball
) -> Iterable[Ball]:
    return map(Ball.shifted, values(*sums), shifts)


def _times_square(bits: int, total: ComplexBall, pi: Ball) -> ComplexBall:
    return total.mul_real(pi.mul(pi, bits), bits)


def _subtracted(bits: int, a: ComplexBall, b: ComplexBall) -> ComplexBall:
    return ComplexBall(a.real.sub(b.real, bits), a.imag.sub(b.imag, bits))
