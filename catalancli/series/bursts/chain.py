"""Power series at a rational point of any height, by binary splitting and a chain of chunks.

Proof: docs/proofs/bit-burst.md, "One burst".
"""

import math
from bisect import bisect_left
from functools import lru_cache, partial
from typing import NamedTuple

from gmpy2 import isqrt, mpq, mpz

from catalancli.arithmetic.backend import add, multiply, shift_left, sums_of_products, variant
from catalancli.arithmetic.ball import BOUND_BITS, ONE, ZERO, Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.newton import divide
from catalancli.scheduling.cores import independently
from catalancli.series.polynomials import Product, evaluate
from catalancli.series.recurrence import CONSTANT, Recurrence
from catalancli.series.series import Series
from catalancli.series.splitting import split

_LEAF_BITS, _LEAST_CHUNK_BITS, _LEAST_SHARED_BITS = 1 << 11, 1 << 13, 1 << 19
_LEAST_KERNEL_TERMS, _MOST_KERNEL_TERM_BITS = 1500, 590
_REST = Ball(mpz(0), 8)  # at least |z|/(1 − |z|)

# A block is Q, T and R, each of the last two with a real and perhaps an imaginary part.
# These give Q₁Q₂, T₁Q₂ + R₁T₂ and R₁R₂ from two blocks, and from −Im R₁ after them.
_REAL_MERGE = [[(0, 3)], [(1, 3), (2, 4)], [(2, 5)]]
_COMPLEX_MERGE = [
    [(0, 5)],
    [(1, 5), (3, 6), (10, 7)],
    [(2, 5), (3, 7), (4, 6)],
    [(3, 8), (10, 9)],
    [(3, 9), (4, 8)],
]


class Burst(NamedTuple):
    """Σ_{k≥0} c(k)·z^(k+1) for |z| ≤ 7/8, or its imaginary part if z has a `turn`.

    z = numerator·turn / (denominator·2^shift), where the turn is a Gaussian integer. The c(k)
    are the terms of `series`, whose P and R are nowhere larger than its Q.
    """

    series: Series
    numerator: mpz
    denominator: mpz = ONE.mid
    shift: int = 0
    turn: tuple[mpz, mpz] | None = None

    def decay(self) -> float:
        """About −log₂|z|."""
        turn = _log2(self.turn[0] ** 2 + self.turn[1] ** 2) / 2 if self.turn else 0
        return _log2(self.denominator) + self.shift - _log2(self.numerator) - turn

    def gain(self, terms: int, decay: float) -> float:
        """About the bits by which so many terms shrink."""
        factorial = (self.series.q.degree - self.series.r.degree) * terms
        return terms * decay + math.lgamma(factorial + 1) / math.log(2)

    def terms(self, bits: int) -> int:
        decay = self.decay()
        counts = range(int((bits + 4) / decay) + 2)
        return bisect_left(counts, bits + 4.0, key=partial(self.gain, decay=decay))

    def term_bits(self, terms: int) -> int:
        """About what each of so many terms adds to a block."""
        small = self.series.q.degree * terms.bit_length()
        return self.denominator.bit_length() + self.shift + small

    def suits_the_kernel(self, terms: int) -> bool:
        """Whether the terms are short, and so many that they repay its planning."""
        return terms >= _LEAST_KERNEL_TERMS and self.term_bits(terms) <= _MOST_KERNEL_TERM_BITS

    def as_series(self) -> Series:
        (p, q, r, *_), numerator, sequence = self.series, int(self.numerator), CONSTANT
        assert isinstance(q, Product) and isinstance(r, Product)
        if self.turn:
            # A(k) = Im (a + ib)^(k+1)
            a, b = map(int, self.turn)
            size = mpq(isqrt(a * a + b * b << 32) + 1, 1 << 16)
            sequence = Recurrence((a * a + b * b, -2 * a, 1), (b, 2 * a * b), size, size)
        return Series(
            tuple(numerator * coefficient for coefficient in p),
            q._replace(constant=q.constant * int(self.denominator) << self.shift),
            r._replace(constant=r.constant * numerator),
            sequence=sequence,
        )


def _log2(x: mpz) -> float:
    dropped = max(0, x.bit_length() - 53)
    return math.log2(abs(int(x >> dropped)) or 1) + dropped


def chained_sum(burst: Burst, bits: int) -> Ball:
    """The sum of the burst, with a radius near 2^−bits."""
    terms, decay = burst.terms(bits), burst.decay()
    splitter, chunks, start = _Splitter(burst, terms), [], 0
    while start < terms:
        # Later chunks are scaled down, and so need fewer bits.
        needed = bits + 8 + terms.bit_length() - int(burst.gain(start, decay))
        size = max(needed, bits // 4, _LEAST_CHUNK_BITS) // splitter.term_bits
        stop = min(terms, start + max(1, size))
        chunks.append((start, stop, max(needed, 32)))
        start = stop
    # The terms from the current chunk on sum to (real + i·imag)/denominator.
    real, imag, denominator = _REST, _REST, ONE
    for start, stop, needed in reversed(chunks):
        q, *parts = splitter.chunk(start, stop)
        if burst.turn:
            first = ComplexBall(*parts[:2]).mul_real(denominator, needed)
            factor = ComplexBall(*(part.rounded(needed) for part in parts[2:]))
            total = first.add(factor.mul(ComplexBall(real, imag), needed), needed)
            real, imag = total.real, total.imag
        else:
            real = parts[0].mul(denominator, needed).add(parts[1].mul(real, needed), needed)
        denominator = q.mul(denominator, needed)
        if start and denominator.rad:  # its error must shrink with these terms, too
            drift = divide(denominator.deviation(), denominator, BOUND_BITS)
            real, imag = (x.add(x.mul(drift, BOUND_BITS), needed) for x in (real, imag))
            denominator = denominator.center()
    return divide(imag if burst.turn else real, denominator, bits + 8) if chunks else ZERO


@lru_cache(maxsize=256)
def _coefficients(series: Series, start: int, stop: int) -> list[tuple[int, int, int]]:
    """P, Q and R, from the last term to the first. The rows of a table ask for the same."""
    p, q, r = series.p, series.q.at, series.r.at
    return [(evaluate(p, k), q(k), r(k)) for k in reversed(range(start, stop))]


class _Splitter:
    def __init__(self, burst: Burst, terms: int) -> None:
        self.burst, self.term_bits = burst, burst.term_bits(terms)
        self.compiled = burst.suits_the_kernel(terms) and not burst.turn and variant()
        self.factor = [multiply(burst.numerator, part) for part in burst.turn or (ONE.mid,)]
        self.leaf_terms = 1 << (_LEAF_BITS // self.term_bits >> 1).bit_length()

    def chunk(self, start: int, stop: int) -> list[Ball]:
        if self.compiled:
            (t,), q, r = split(self.burst.as_series(), start, stop)
            return [Ball(q), Ball(t), Ball(r)]
        q, *others = self.block(start, stop)
        return [Ball(q, 0, self.burst.shift * (stop - start)), *map(Ball, others)]

    def block(self, start: int, stop: int) -> list[mpz]:
        """Q, T and R of these terms. Q lacks the factor 2^shift of each term."""
        if stop - start <= self.leaf_terms:
            return self._leaf(start, stop)
        middle = (start + stop) // 2
        if (stop - start) * self.term_bits < _LEAST_SHARED_BITS:
            left, right = self.block(start, middle), self.block(middle, stop)
        else:
            left, right = independently(
                partial(self.block, start, middle), partial(self.block, middle, stop)
            )
        if self.burst.turn:
            return sums_of_products([*left, *right, -left[4]], _COMPLEX_MERGE)
        if not self.burst.shift:
            return sums_of_products(left + right, _REAL_MERGE)
        (q, t, r), (later_q, later_t, later_r) = left, right
        first = shift_left(multiply(t, later_q), self.burst.shift * (stop - middle))
        return [multiply(q, later_q), add(first, multiply(r, later_t)), multiply(r, later_r)]

    def _leaf(self, start: int, stop: int) -> list[mpz]:
        """Horner's rule."""
        series, _, denominator, shift, turn = self.burst
        q, t, r, shifted = mpz(1), mpz(0), mpz(1), 0
        if not turn:
            (a,) = self.factor
            for p_k, q_k, r_k in _coefficients(series, start, stop):
                t = a * ((p_k * q << shifted) + r_k * t)
                q, r, shifted = q_k * denominator * q, r_k * a * r, shifted + shift
            return [q, t, r]
        (a, b), t_imag, r_imag = self.factor, t, t
        for p_k, q_k, r_k in _coefficients(series, start, stop):
            t, t_imag, r, r_imag = p_k * q + r_k * t, r_k * t_imag, r_k * r, r_k * r_imag
            t, t_imag = a * t - b * t_imag, a * t_imag + b * t
            r, r_imag = a * r - b * r_imag, a * r_imag + b * r
            q *= q_k * denominator
        return [q, t, t_imag, r, r_imag]
