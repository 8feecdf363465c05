"""Sums over the residues of a modulus: their terms 1/sin²(πa/q), and their weights χ(a)."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from catalancli import costs
from catalancli.arithmetic.ball import BOUND_BITS, Ball
from catalancli.arithmetic.circle import circle_memory, circle_products
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.cosecants import Cosecants, suits_exact_algebra
from catalancli.arithmetic.weights import Weights
from catalancli.scheduling.step import Step
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import DIVISION_PRODUCTS, products_workload

S = TypeVar("S")


def working_bits(modulus: int, precision: int) -> int:
    """Enough that the errors, which the balls carry, should stay near 2^−precision."""
    return precision + 4 * modulus.bit_length() + 24


def cosecants_step(engine: Engine, modulus: int, bits: int) -> Step[Cosecants]:
    call = partial(engine.basics.cosecants, modulus, bits)
    return Step(call, phase="sines", work=cosecants_workload(0, modulus, bits))


Terms = Callable[[list[S], Engine], Step[Iterable[Ball]]]
"""Gives a step that yields a ball for each of some items. It must be picklable."""


def residue_sum(
    name: str,
    terms: Terms[S],
    weighted: Iterable[tuple[S, int]],
    count: int,
    order: int,
    bits: int,
    seconds: float,
    engine: Engine,
) -> Step[ComplexBall]:
    """Σ exp(2πik/order)·term(item) over `count` pairs (item, k), which take so long in all."""
    build = partial(_group_step, terms, order, bits)
    return engine.total(engine.groups(name, build, weighted, count, seconds, bits), adding(bits))


def sum_name(name: str, bits: int) -> str:
    return f"{name}, {bits} bits"


def adding(bits: int) -> Callable[[ComplexBall, ComplexBall], ComplexBall]:
    return partial(ComplexBall.add, precision=bits + 2 * BOUND_BITS)


def _group_step(
    terms: Terms[S], order: int, bits: int, weighted: list[tuple[S, int]], engine: Engine
) -> Step[ComplexBall]:
    balls = terms([item for item, _ in weighted], engine)
    weights = engine.shared(_weights_step, order, bits)
    work = weighting_workload(len(weighted), order, bits)
    # The terms are weighted as they come, in one step, so that only one is held at a time.
    return Step(
        partial(_weighted, [k for _, k in weighted], balls.call),
        *balls.inputs,
        weights,
        phase=balls.phase,
        work=balls.work + work._replace(seconds=work.seconds - weights.work.seconds),
    )


def _weights_step(engine: Engine, order: int, bits: int) -> Step[Weights]:
    call = partial(engine.basics.weights, order, bits)
    return Step(call, work=weighting_workload(0, order, bits))


def _weighted(
    exponents: list[int], terms: Callable[..., Iterable[Ball]], *inputs: Any
) -> ComplexBall:
    return inputs[-1].sum(exponents, terms(*inputs[:-1]))


def cosecants_workload(count: int, modulus: int, bits: int) -> Workload:
    if suits_exact_algebra(modulus, bits):
        return products_workload(1.5 * modulus, bits).holding((modulus / 2 + 3) * bits / 8)
    divisions = products_workload(DIVISION_PRODUCTS * count, bits).independent()
    return divisions.beside(circle_workload(modulus, count, bits))


def weighting_workload(count: int, order: int, bits: int) -> Workload:
    products = products_workload(2 * count if order > 2 else 0, bits).independent()
    return products.beside(circle_workload(order, count, bits))


def circle_workload(order: int, points: int, bits: int) -> Workload:
    products = products_workload(1.5 * circle_products(order, points, bits), bits)
    work = products + Workload(points * costs.RESIDUE)
    return work.independent().holding(circle_memory(order, bits))
