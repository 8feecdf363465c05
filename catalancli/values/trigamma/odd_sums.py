"""Σ c(n)/n² for an odd periodic function c, from the trigamma function and its reflection.

Proof: docs/proofs/l-values.md, "Sums over residues".
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import tee

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.series.engine import FORK_PRECISION, Engine
from catalancli.series.graph.step import Step, derived
from catalancli.series.workload import Workload
from catalancli.values.trigamma.reflection import (
    Argument,
    is_its_own_mirror,
    mirrored_trigammas,
    mirrored_workload,
    reflected_sum,
    series_for,
    sine_count,
    summing_workload,
)
from catalancli.values.trigamma.residue_sums import (
    MOST_ITEMS_IN_A_GRAPH,
    Cosecants,
    Weights,
    cosecants,
    cosecants_workload,
    running_total,
    spread_sum,
    sum_name,
    weighting_workload,
    working_bits,
)

Weighted = tuple[Argument, int]
"""An argument, and the k with c(a) = exp(2πik/order)."""


def odd_sum(
    name: str,
    weighted: Iterable[Weighted],
    counts: dict[Argument, int],
    q: int,
    order: int,
    precision: int,
    engine: Engine,
) -> ComplexBall:
    """For c of period q with c(−n) = −c(n).

    Together the arguments hold one of a and q − a wherever c(a) ≠ 0. `counts` are as for
    `mirrored_workload`.
    """
    bits, count = working_bits(q, precision), sum(counts.values())
    if suits_shared_steps(name, count, bits, engine):
        graph = SharedSteps(name, q, order, bits, engine)
        total = engine.result(_odd_steps(graph, list(weighted), counts, precision))
    else:
        seconds = odd_sum_workload(counts, q, order, precision).seconds
        terms = partial(_odd_parts, q, precision)
        total = spread_sum(name, terms, weighted, count, order, bits, seconds, engine)
    return total.scaled(mpq(1, q * q), bits)


def odd_sum_workload(counts: dict[Argument, int], q: int, order: int, precision: int) -> Workload:
    weighting = weighting_workload(sum(counts.values()), order, working_bits(q, precision))
    return mirrored_workload(counts, q, precision).beside(weighting)


def _odd_parts(
    q: int, precision: int, arguments: Iterable[Argument], engine: Engine
) -> Iterator[Ball]:
    bits, (for_values, for_kinds) = working_bits(q, precision), tee(arguments)
    values = mirrored_trigammas(for_values, q, precision, engine)
    for (value, mirrored), argument in zip(values, for_kinds, strict=True):
        yield value if is_its_own_mirror(argument, q) else value.sub(mirrored, bits)


def suits_shared_steps(name: str, count: int, bits: int, engine: Engine) -> bool:
    """Whether a task would be too short to repay a π and circles of its own."""
    begun_in_tasks = engine.runner.stored_spans(engine.name(sum_name(name, bits)))
    return bits > FORK_PRECISION and count <= MOST_ITEMS_IN_A_GRAPH and not begun_in_tasks


class SharedSteps:
    """Builds the steps of a sum at a high precision, which compute π and the circles once."""

    def __init__(self, name: str, q: int, order: int, bits: int, engine: Engine) -> None:
        self.name, self.q, self.bits, self.engine = name, q, bits, engine
        setup = weighting_workload(0, order, bits).seconds
        self.each = weighting_workload(1, order, bits).seconds - setup
        self.weights = Step(partial(Weights, order, bits, engine.second_run), seconds=setup)

    def part_name(self, what: str) -> str:
        return self.engine.name(sum_name(f"the {what} of {self.name}", self.bits))

    def reflected(self, weighted: Sequence[Weighted], sines: int) -> Step[ComplexBall]:
        """Σ c(a)·(value + mirrored value), which takes so many sines and no series."""
        q, bits, engine, name = self.q, self.bits, self.engine, self.part_name("sines")
        setup = cosecants_workload(0, q, bits).seconds
        seconds = cosecants_workload(sines, q, bits).seconds - setup + len(weighted) * self.each
        function = Step(
            partial(cosecants, q, bits, engine.second_run), phase="sines", seconds=setup
        )
        parts = (
            Step(
                partial(_weighted_sines, q, bits, group),
                function,
                self.weights,
                name=name,
                span=span,
                phase="sines",
                seconds=seconds * len(group) / len(weighted),
            )
            for span, group in engine.groups(name, weighted, len(weighted), seconds)
        )
        total = running_total(name, parts, bits)
        return derived(
            "pi squared times", partial(_times_square, bits), total, engine.pi_step(bits)
        )


def _odd_steps(
    graph: SharedSteps, weighted: list[Weighted], counts: dict[Argument, int], precision: int
) -> Step[ComplexBall]:
    """value − mirrored value is twice the value, less their sum."""
    q, bits, engine, name = graph.q, graph.bits, graph.engine, graph.part_name("series")
    as_task = engine.keeps_whole(len(weighted), summing_workload(counts, q, precision).seconds)

    def term(i: int, argument: Argument, k: int) -> Step[ComplexBall]:
        factor, series = series_for(argument, q)
        call = partial(_weighted_term, factor * (2 - is_its_own_mirror(argument, q)), k, bits)
        total = engine.sum_step(series, precision, as_task=as_task)
        return Step(call, total, graph.weights, name=name, span=(i, i + 1), seconds=graph.each)

    total = running_total(name, (term(i, *pair) for i, pair in enumerate(weighted)), bits)
    if not (others := [pair for pair in weighted if not is_its_own_mirror(pair[0], q)]):
        return total
    reflected = graph.reflected(others, sine_count(counts, q))
    return derived("the difference", partial(_difference, bits), total, reflected)


def _weighted_term(factor: mpq, k: int, bits: int, total: Ball, weights: Weights) -> ComplexBall:
    return weights.sum([k], [total.scaled(factor, bits)])


def _weighted_sines(
    q: int, bits: int, weighted: Sequence[Weighted], function: Cosecants, weights: Weights
) -> ComplexBall:
    terms = (reflected_sum(function, argument, q, bits) for argument, _ in weighted)
    return weights.sum((k for _, k in weighted), terms)


def _times_square(bits: int, total: ComplexBall, pi: Ball) -> ComplexBall:
    return total.mul_real(pi.mul(pi, bits), bits)


def _difference(bits: int, a: ComplexBall, b: ComplexBall) -> ComplexBall:
    return a.add(b.scaled(-1, bits), bits)
