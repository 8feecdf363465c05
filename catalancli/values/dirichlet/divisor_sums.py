"""Σ σ₁((D − b²)/4) over all integers b with b ≡ D (mod 2) and b² < D, by a sieve."""

from collections.abc import Iterable, Iterator
from functools import partial
from math import isqrt

from gmpy2 import legendre

from catalancli import costs
from catalancli.characters.factoring import least_prime_factors
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine

_ROW = 1 << 16  # values of b that are sieved at once


def divisor_sum(discriminant: int, engine: Engine) -> int:
    """Σ σ₁((D − b²)/4), for a positive discriminant D that is not a square."""
    starts = range(discriminant % 2, isqrt(discriminant) + 1, 2 * _ROW)
    seconds = divisor_sum_workload(discriminant).seconds
    rows = partial(_rows, discriminant, seconds / len(starts))
    return sum(engine.each(f"divisor sums for {discriminant}", rows, starts, len(starts), seconds))


def divisor_sum_workload(discriminant: int) -> Workload:
    values = isqrt(discriminant) // 2
    memory = costs.DIVISOR_SUM_BYTES * _ROW + costs.PRIME_ROOT_BYTES * values
    return Workload(costs.FLINT_IMPORT + values * costs.DIVISOR_SUM, memory).independent()


def _rows(discriminant: int, share: float, starts: Iterable[int], engine: Engine) -> int:
    roots, total = list(_roots(discriminant)), 0
    for start in starts:
        stop_if_cancelled()
        row = range(start, min(start + 2 * _ROW, isqrt(discriminant) + 1), 2)
        sums = _divisor_sums([(discriminant - b * b) // 4 for b in row], start, roots)
        # −b gives what b does.
        total += 2 * sum(sums) - (sums[0] if start == 0 else 0)
        engine.meter.advance(share)
    return total


def _roots(discriminant: int) -> Iterator[tuple[int, int]]:
    """Each odd prime p ≤ √(D/4) with each b modulo p at which it divides D − b²."""
    from flint import nmod

    composite = least_prime_factors(isqrt(discriminant // 4) + 1)
    for p in range(3, len(composite), 2):
        if not composite[p] and legendre(discriminant, p) >= 0:
            root = int(nmod(discriminant, p).sqrt())
            yield from ((p, b) for b in {root, -root % p})


def _divisor_sums(numbers: list[int], first_b: int, roots: list[tuple[int, int]]) -> list[int]:
    """σ₁ of each number, where number i is (D − (first_b + 2i)²)/4."""
    twos = [number & -number for number in numbers]
    sums = [2 * power - 1 for power in twos]
    rests = [number // power for number, power in zip(numbers, twos, strict=True)]
    for p, b in roots:
        for i in range((b - first_b) * (p + 1) // 2 % p, len(rests), p):
            rest, powers = rests[i] // p, p + 1
            while rest % p == 0:
                rest, powers = rest // p, powers * p + 1
            rests[i] = rest
            sums[i] *= powers
    # What is left has no factor up to its square root.
    return [total * (rest + (rest > 1)) for total, rest in zip(sums, rests, strict=True)]
