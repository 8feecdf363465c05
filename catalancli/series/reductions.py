"""Dividing long blocks by the primes that all blocks of their length have in common.

The divisor is the same for each of them, so its inverse modulo 2^bits + 1 is found only once.
A merge modulo that number then divides as it multiplies.
Proof: docs/proofs/series.md, "Reductions".
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from operator import mul
from typing import NamedTuple

import gmpy2
from gmpy2 import mpz

from catalancli.arithmetic import backend
from catalancli.arithmetic.backend import Sums, multiply, scale, sums_of_products, wrapped_sums
from catalancli.series.blocks.compiled import piece_terms, sampled_powers, sampled_term_bits
from catalancli.series.series import Series

# Longer blocks have more in common, but fewer merges above them gain by it. A merge that divides
# takes 14 transforms in place of 9, which three levels of merges on blocks 15% shorter repay.
_LEAST_BITS, _MOST_BITS = 1 << 22, 1 << 24
_LEAST_IN_A_CHUNK, _BEST_IN_A_CHUNK = 8, 32
_LEAST_GAIN = 1.15
_LEAST_BLOCKS = 64  # finding an inverse costs about ten merges
_FILL = 0.99  # room for what a block has beyond the sample: T's polynomial, and its excess
_SAMPLE_TERMS = 1 << 14
# Pieces seldom remove more of a prime than in a sample and this, which keeps the excess short.
_SPARE_POWER = 12
_SHORT_PRODUCT = 32


class Reduction(NamedTuple):
    """Blocks of so many terms are divided, and then just fit so many bits."""

    terms: int
    bits: int
    piece: int  # the terms of the pieces that it expects


def plan_reduction(series: Series, stop: int, terms: int, chunk_bits: int) -> Reduction | None:
    """One that suits the terms just before `stop`, if so many terms repay it."""
    wanted = min(max(chunk_bits // _BEST_IN_A_CHUNK, _LEAST_BITS), _MOST_BITS)
    bits = 1 << wanted.bit_length() - 1
    if chunk_bits < _LEAST_IN_A_CHUNK * bits or not (pairs := _paired_factors(series)):
        return None
    # Near a root of Q or R, a sample would be shorter than the earlier terms.
    is_typical = all(2 * abs(side.at(stop)) > side.bound(stop) for side in (series.q, series.r))
    if not (is_typical and (term_bits := sampled_term_bits(series, stop))):
        return None
    piece, length = piece_terms(series, stop) or 1, _SAMPLE_TERMS
    in_a_sample = _log2(_exponents(series, Reduction(length, bits, piece))[0]) / length
    for _ in range(4):
        # Each pair of factors gives a further bit a term when blocks double.
        shared = in_a_sample + len(pairs) * math.log2(length / _SAMPLE_TERMS)
        left = min(max(term_bits - shared, term_bits / 4), term_bits)
        # Never more terms than bits, or the divisor might have no inverse.
        length = min(int(bits * _FILL / left), bits)
    pays = terms >= _LEAST_BLOCKS * length and term_bits > _LEAST_GAIN * left
    return Reduction(length, bits, piece) if pays else None


def _paired_factors(series: Series) -> tuple[tuple[int, int, int, int], ...]:
    """Linear factors of Q, each with one of R. Leaving some out only makes the divisor smaller."""
    pairs = (a + b for a, b in zip(series.q.factors, series.r.factors, strict=False))
    return tuple(pair for pair in pairs if max(map(abs, pair)) < 2**63)


def _exponents(series: Series, reduction: Reduction) -> tuple[dict[int, int], dict[int, int]]:
    """The divisor's exponent of each prime, and what it leaves of the small ones to the pieces."""
    sure = backend.kernel.sure_exponents(_paired_factors(series), reduction.terms)
    allowance = {}
    for prime, power in enumerate(sampled_powers(series, reduction.piece, reduction.terms)):
        if (left := sure.pop(prime, 0) - power - _SPARE_POWER) > 0:
            sure[prime], allowance[prime] = left, power + _SPARE_POWER
    return sure, allowance


def _log2(exponents: dict[int, int]) -> float:
    return math.fsum(map(mul, exponents.values(), map(math.log2, exponents)))


class Divisor(NamedTuple):
    """A number of at least 2^log, by its inverse modulo 2^bits + 1."""

    inverse: mpz
    log: int
    bits: int
    allowance: dict[int, int]

    def sums_over(self, removed: Sequence[int], operands: Sequence[mpz], sums: Sums) -> list[mpz]:
        """The sums of a merge over the divisor, after its pieces have `removed` those powers.

        Each product has exactly one of the first two operands. If a quotient might not fit, all
        are left undivided.
        """
        powers = (
            p ** (removed[p] - most) for p, most in self.allowance.items() if removed[p] > most
        )
        excess = math.prod(powers, start=mpz(1))
        operands = [*(scale(x, excess) for x in operands[:2]), *operands[2:]]
        sizes = [operand.bit_length() for operand in operands]
        longest = max(sizes[i] + sizes[j] for pairs in sums for i, j in pairs) + 1 - self.log
        if longest > self.bits - 2:
            return sums_of_products(operands, sums)
        divided = wrapped_sums([self.inverse, *operands[:2]], [[(0, 1)], [(0, 2)]], self.bits)
        found = wrapped_sums([*divided, *operands[2:]], sums, self.bits)
        assert all(x.bit_length() <= max(longest, 0) for x in found), "a division was not exact"
        return found


@lru_cache(maxsize=4)
def divisor_of(series: Series, reduction: Reduction) -> Divisor:
    """Euclid's algorithm is slow, so it inverts only the product of the distinct primes."""
    (exponents, allowance), bits = _exponents(series, reduction), reduction.bits
    primes = defaultdict(list)
    for prime, exponent in exponents.items():
        primes[exponent].append(prime)
    groups = {exponent: _product(group) for exponent, group in primes.items()}
    radical = _product([*groups.values()])

    def times(a: mpz, b: mpz) -> mpz:
        return wrapped_sums([a, b], [[(0, 1)]], bits)[0]

    with gmpy2.context(allow_release_gil=True):
        _, inverse, _ = gmpy2.gcdext(radical, (mpz(1) << bits) + 1)
    # After each bit i of the exponents, this is 1/(radical·Π prime^(exponent >> i)).
    for i in reversed(range(max(groups, default=0).bit_length())):
        even = [group for exponent, group in groups.items() if not exponent >> i & 1]
        inverse = times(times(inverse, inverse), _product(even))
    log = math.floor(_log2(exponents)) - 1  # the 1 outweighs the rounding of the floats
    return Divisor(times(inverse, radical), log, bits, allowance)


def _product(factors: Sequence[int | mpz]) -> mpz:
    if len(factors) <= _SHORT_PRODUCT:
        return math.prod(factors, start=mpz(1))
    half = len(factors) // 2
    return multiply(_product(factors[:half]), _product(factors[half:]))
