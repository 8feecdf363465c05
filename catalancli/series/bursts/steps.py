"""The steps that sum bursts, and what they cost."""

import math
from functools import partial
from typing import Any, TypeVar

from gmpy2 import isqrt, mpq, mpz

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.limbs import to_limbs
from catalancli.scheduling.step import Step, digest
from catalancli.scheduling.workload import Workload
from catalancli.series.bursts.chain import Burst, chained_sum
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product
from catalancli.series.recurrence import CONSTANT, Recurrence
from catalancli.series.series import Series
from catalancli.series.summing import fingerprint
from catalancli.series.workload import products_workload

T = TypeVar("T")

SPARE_BITS = 32
"""They keep the radius small. No bound rests on them."""

_LEAST_SCHEDULED_BITS = 1 << 14
# The engine repays its planning where the kernel sums many short terms.
_LEAST_ENGINE_TERMS, _MOST_ENGINE_TERM_BITS = 1500, 500


def burst_step(burst: Burst, bits: int, engine: Engine) -> Step[Ball]:
    """The sum, with a radius near 2^−bits."""
    if not burst.numerator:
        return Step(partial(Ball, mpz(0)), name=engine.name("zero"))
    assert burst.decay() > 0.25  # |z| ≤ 7/8 needs 0.193
    call = partial(chained_sum, burst, bits)
    if bits < _LEAST_SCHEDULED_BITS:
        return Step(call)
    terms = burst.terms(bits)
    is_short = burst.term_bits(terms) <= _MOST_ENGINE_TERM_BITS
    if terms >= _LEAST_ENGINE_TERMS and is_short and burst.series.ratio():
        return engine.sum_step(_as_series(burst), bits)
    integers = burst.numerator, burst.denominator, burst.shift, *(burst.turn or ())
    words = f"the burst {fingerprint(burst.series)} at {label(engine, *integers)}, {bits} bits"
    length = terms * burst.term_bits(terms) / bits
    products = 3 + length * math.log2(2 + terms / length) * (2 if burst.turn else 1) * 0.7
    work = products_workload(products, bits)
    return Step(call, name=engine.name(words), phase="series", work=work)


def label(engine: Engine, *integers: int | mpz) -> str:
    """Stands for them in the name of a step."""
    if not engine.scheduler.store:
        return ""
    return digest(" ".join(f"{x < 0} {digest(to_limbs(x))}" for x in integers).encode())


def _as_series(burst: Burst) -> Series:
    (p, q, r, *_), numerator, sequence = burst.series, int(burst.numerator), CONSTANT
    assert isinstance(q, Product) and isinstance(r, Product)
    if burst.turn:
        # A(k) = Im (a + ib)^(k+1)
        a, b = map(int, burst.turn)
        size = mpq(isqrt(a * a + b * b << 32) + 1, 1 << 16)
        sequence = Recurrence((a * a + b * b, -2 * a, 1), (b, 2 * a * b), size, size)
    return Series(
        tuple(numerator * coefficient for coefficient in p),
        q._replace(constant=q.constant * int(burst.denominator) << burst.shift),
        r._replace(constant=r.constant * numerator),
        sequence=sequence,
    )


def result(step: Step[T], bits: int, work: Workload, engine: Engine) -> T:
    """Short steps run in place and count as `work`: a scheduler would take longer than they do."""
    if bits >= _LEAST_SCHEDULED_BITS:
        return engine.result(step)
    with engine.meter.phase("series", work.seconds):
        return _in_place(step, {})


def _in_place(step: Step[Any], known: dict[Step[Any], Any]) -> Any:
    if step not in known:
        known[step] = step.call(*[_in_place(other, known) for other in step.inputs])
    return known[step]


def bursts_workload(precision: int, weight: float, held: int) -> Workload:
    """`weight`·log₂²(precision) products, while `held` results wait for each doubling."""
    doublings = math.log2(precision + 64)
    work = products_workload(weight * doublings**2, precision)
    seconds = work.seconds + weight * doublings * 4 * costs.BALL_PRODUCT
    return work._replace(seconds=seconds).holding(held * doublings * precision / 8)
