"""Two trigamma values from one series, by ψ′(x) + ψ′(1 − x) = π²/sin²(πx).

Proof: docs/proofs/l-values.md, "Sums over residues".
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import repeat
from typing import TypeAlias

from gmpy2 import mpq

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.cosecants import Cosecants
from catalancli.scheduling.step import Step
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine, pi_workload
from catalancli.series.series import Series
from catalancli.series.workload import products_workload, series_workload
from catalancli.values.trigamma.paired import paired_series
from catalancli.values.trigamma.pairing import Pair
from catalancli.values.trigamma.residue_sums import (
    cosecants_step,
    cosecants_workload,
    working_bits,
)
from catalancli.values.trigamma.series import trigamma_series

Argument: TypeAlias = int | Pair
"""A residue a stands for ψ′(a/q) by its own series, and a pair for a difference."""

_MOST_SERIES_ON_A_PATH = 2
_NUMBERS_BESIDE_A_SERIES = 5  # π, the sines and the total so far


def series_for(argument: Argument, q: int) -> tuple[mpq, Series]:
    if isinstance(argument, Pair):
        return paired_series(mpq(argument.a, q), mpq(argument.b, q))
    return mpq(1), trigamma_series(mpq(argument, q))


def series_terms(
    q: int, precision: int, arguments: list[Argument], engine: Engine
) -> Step[Iterable[Ball]]:
    """The value of each argument."""
    factors, series = zip(*(series_for(argument, q) for argument in arguments), strict=True)
    sums = (engine.sum_step(one, precision) for one in series)
    return Step(partial(_scaled, factors, working_bits(q, precision)), *sums)


def _scaled(factors: Iterable[mpq], bits: int, *sums: Ball) -> Iterator[Ball]:
    return map(Ball.scaled, sums, factors, repeat(bits))


def sine_terms(
    q: int, bits: int, arguments: list[Argument], engine: Engine
) -> Step[Iterable[Ball]]:
    """For each argument, its value plus that of its mirror image, over π².

    The mirror image has every a/q replaced by 1 − a/q, except that 1 stays 1.
    """
    function = engine.shared(cosecants_step, q, bits)
    work = cosecants_workload(sine_count(dict.fromkeys(arguments, 1), q), q, bits)
    work = work._replace(seconds=work.seconds - function.work.seconds)
    return Step(partial(_reflected_sums, q, bits, arguments), function, phase="sines", work=work)


def _reflected_sums(
    q: int, bits: int, arguments: list[Argument], cosecant: Cosecants
) -> Iterator[Ball]:
    for argument in arguments:
        a, b = argument if isinstance(argument, Pair) else (argument, None)
        total = cosecant(min(a, q - a))
        if b:
            other = Ball.rational(mpq(1, 3), bits) if b == q else cosecant(min(b, q - b))
            total = total.sub(other, bits)
        yield total


def is_its_own_mirror(argument: Argument, q: int) -> bool:
    return isinstance(argument, Pair) and argument.a + argument.b == q


def mirrored_workload(counts: dict[Argument, int], q: int, precision: int) -> Workload:
    """The work of the series and the sines. `counts` says how many each argument stands for."""
    bits, summing = working_bits(q, precision), summing_workload(counts, q, precision)
    if not (sines := sine_count(counts, q)):
        return summing
    closed = (
        pi_workload(bits)
        + cosecants_workload(sines, q, bits)
        + products_workload(sines, bits).independent()
    )
    return summing.holding(_NUMBERS_BESIDE_A_SERIES * bits / 8) + closed


def summing_workload(counts: dict[Argument, int], q: int, precision: int) -> Workload:
    total = Workload()
    for argument, count in counts.items():
        if count:
            each = series_workload(series_for(argument, q)[1], precision)
            total += (each + Workload(costs.PAIRING * isinstance(argument, Pair))) * count
    return total.independent() if sum(counts.values()) > _MOST_SERIES_ON_A_PATH else total


def sine_count(counts: dict[Argument, int], q: int) -> int:
    return sum(
        count * (1 + (isinstance(argument, Pair) and argument.b != q))
        for argument, count in counts.items()
        if not is_its_own_mirror(argument, q)
    )
