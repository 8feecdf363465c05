"""The steps that sum bursts, and what they cost."""

import math
from functools import partial
from typing import Any, TypeVar

from gmpy2 import mpz

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.limbs import to_limbs
from catalancli.arithmetic.logarithm import logarithm_products
from catalancli.scheduling.step import Step, digest
from catalancli.scheduling.workload import Workload
from catalancli.series.bursts.chain import Burst, chained_sum
from catalancli.series.engine import LONG_BITS, Engine
from catalancli.series.summing import fingerprint
from catalancli.series.workload import products_workload

T = TypeVar("T")

SPARE_BITS = 32
"""They keep the radius small. No bound rests on them."""

_LEAST_SCHEDULED_BITS = 1 << 14
_INDEPENDENT_SHARE = 0.85  # the rest is a logarithm, or the products that join the bursts


def burst_step(burst: Burst, bits: int, engine: Engine) -> Step[Ball]:
    """The sum, with a radius near 2^−bits."""
    if not burst.numerator:
        return Step(partial(Ball, mpz(0)), name=engine.name("zero"))
    assert burst.decay() > 0.25  # |z| ≤ 7/8 needs 0.193
    call = partial(chained_sum, burst, bits)
    if bits < _LEAST_SCHEDULED_BITS:
        return Step(call)
    terms = burst.terms(bits)
    if burst.suits_the_kernel(terms) and burst.series.ratio():  # its tails are geometric
        return engine.sum_step(burst.as_series(), bits)
    integers = burst.numerator, burst.denominator, burst.shift, *(burst.turn or ())
    words = f"the burst {fingerprint(burst.series)} at {label(engine, *integers)}, {bits} bits"
    length = terms * burst.term_bits(terms) / bits
    products = 3 + length * math.log2(2 + terms / length) * (1 if burst.turn else 0.45)
    work = products_workload(products, bits)
    return Step(call, name=engine.name(words), phase="series", work=work)


def label(engine: Engine, *integers: int | mpz) -> str:
    """Stands for them in the name of a step."""
    if not engine.scheduler.store:
        return ""
    return digest(" ".join(f"{x < 0} {digest(to_limbs(x))}" for x in integers).encode())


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


def bursts_workload(precision: int, weight: float, logarithms: int = 0) -> Workload:
    """A function that takes `weight` times as long as the exponential, and some logarithms."""
    bits = min(precision, 10**200)
    doublings = math.log2(bits + 64)
    products = weight * doublings**2 / 4 + logarithms * logarithm_products(bits)
    work = products_workload(products, bits)
    # Until the kernel takes over, Python spends its time on balls and on single terms.
    terms = weight * min(bits, _LEAST_SCHEDULED_BITS) / 20
    seconds = work.seconds + products * costs.BALL_PRODUCT + terms * costs.POWER_TERM
    shared = work.seconds * _INDEPENDENT_SHARE * (bits > LONG_BITS)
    work = work._replace(seconds=seconds, threaded=max(work.threaded, shared), shareable=shared)
    return work.holding(math.sqrt(weight) * doublings * bits / 8)
