"""ψ′(a/q) for many a at modest precision, by Euler–Maclaurin summation in fixed point.

    ψ′(x) = Σ_{k<N} 1/(x+k)² + 1/(2y²) + Σ_{j<N} B_2j / y^(2j+1) ± |B_2N| / y^(2N+1)

with y = x + N. The time is quadratic in the precision, but a residue costs only 2N short
divisions. Proof: docs/proofs/l-values.md, "Euler–Maclaurin summation".
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import mul

from gmpy2 import mpq, mpz

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.workload import Workload

LEAST_MODULUS = 200
"""Below this the series take a few milliseconds wherever this method would beat them."""


def _terms(precision: int) -> int:
    """The remainder is about (πe)^(−2N), or 2^(−6.19·N)."""
    return precision // 6 + 2


@lru_cache(maxsize=1)
def even_bernoulli_numbers(last: int) -> list[mpq]:
    """B_0, B_2, …, B_2·last."""
    from flint import fmpq

    numbers = []
    for j in range(last + 1):
        stop_if_cancelled()
        number = fmpq.bernoulli(2 * j)
        numbers.append(mpq(int(number.p), int(number.q)))
    return numbers


def summed_trigammas(residues: Iterable[int], q: int, precision: int) -> Iterator[Ball]:
    """ψ′(a/q) for each a > 0 in turn, with a radius near 2^−precision."""
    terms = _terms(precision)
    bits = precision + terms.bit_length() + 2
    one = mpz(1) << bits
    *bernoulli, omitted = even_bernoulli_numbers(terms)
    scaled = [b * one * mpz(q) ** (2 * j + 1) // 1 for j, b in enumerate(bernoulli)][::-1]
    # The remainder at y > N, then a unit for each of the first terms and 4 for the rest.
    error = abs(omitted) * one // mpz(terms) ** (2 * terms + 1) + 1 + terms + 4
    numerator = one * q * q
    for a in residues:
        stop_if_cancelled()
        n = a + terms * q
        square, tail, first = mpz(n) * n, mpz(0), range(a, n, q)
        for coefficient in scaled:
            tail = tail // square + coefficient
        head = sum(map(numerator.__floordiv__, map(mul, first, first)))
        yield Ball(head + numerator // (2 * square) + tail // n, error, -bits)


def _typical_bits(q: int, precision: int) -> int:
    return precision + _terms(precision) * (q * _terms(precision)).bit_length()


def _residue_seconds(q: int, precision: int) -> float:
    bits = precision + _typical_bits(q, precision)
    return _terms(precision) * (3 * costs.SUMMATION_STEP + bits * costs.SUMMATION_BIT)


def _setup_seconds(precision: int) -> float:
    terms = min(_terms(precision), 10**50)
    return costs.FLINT_IMPORT + terms * (
        20 * costs.SUMMATION_STEP + terms**1.5 * 4 * costs.SUMMATION_BIT
    )


def summing_workload(count: int, q: int, precision: int) -> Workload:
    terms = _terms(precision)
    seconds = _setup_seconds(precision) + count * _residue_seconds(q, precision)
    return Workload(
        seconds, terms * _typical_bits(q, precision) / 4, 2 * terms * count
    ).independent()
