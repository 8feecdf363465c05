"""A series whose term k also carries z^(k − start), for a real or complex ball z.

Binary splitting needs rational terms. Rectangular splitting does not: with a table of
z^0 … z^m, a row of m terms takes short products only, and one long product joins it to
the next. Proof of the bounds: docs/proofs/series.md, "Power series".
"""

import math
from collections.abc import Sequence

from gmpy2 import mpq, mpz

from catalancli import costs
from catalancli.arithmetic.backend import product_seconds
from catalancli.arithmetic.ball import BOUND_BITS, ZERO, Ball, WideBallError
from catalancli.arithmetic.complex_ball import COMPLEX_ONE, ComplexBall
from catalancli.arithmetic.newton import sqrt
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.workload import Workload
from catalancli.series.polynomials import evaluate
from catalancli.series.recurrence import CONSTANT
from catalancli.series.series import Series
from catalancli.series.tails import stop_index, tail_bound

# From here on a series counts as slow, and a bound that ignores |z| may be the better one.
_SLOW_SIZE = mpq(999, 1000)
_STALLED_SIZE = 1 - mpq(1, 1 << 30)

_TABLE_BITS = 1 << 31
_PRECISION_STEPS = 16


def sum_real(series: Series, z: Ball, precision: int, meter: Meter) -> Ball:
    """The sum for −1 ≤ z ≤ 1, with a radius near 2^−precision."""
    return sum_complex(series, ComplexBall(z, ZERO), precision, meter).real


def sum_complex(series: Series, z: ComplexBall, precision: int, meter: Meter) -> ComplexBall:
    """The sum for |z| ≤ 1, with radii near 2^−precision.

    The series has no recurrence. Its `slow_tail`, if any, must hold with the powers of z.
    """
    size = _size_bound(z)
    bounded, stop = _plan(series, size, precision)
    tail = tail_bound(bounded, stop)
    if tail is None:
        raise WideBallError("the terms do not provably shrink")
    terms, parts = stop - series.start, 1 if z.imag.is_zero() else 2
    most_bits = precision + 16 + 2 * terms.bit_length()
    width = _row_width(terms, most_bits, parts)
    work = _seconds(terms, precision, parts)
    size_ball, step = Ball.rational(size, BOUND_BITS), max(256, most_bits // _PRECISION_STEPS)

    with meter.phase("series"):
        powers = _powers(z, width, most_bits)
        table = _Table(powers, parts, most_bits)
        # The terms from the current row on sum to within `error` of `total`, in modulus.
        total, error = ComplexBall(ZERO, ZERO), Ball.rational(tail, BOUND_BITS).symmetric()
        for start in reversed(range(series.start, stop, width)):
            stop_if_cancelled()
            row = range(start, min(start + width, stop))
            # Later rows are scaled down by |z|^k, and so need fewer bits.
            idle = min(int((start - series.start) * _bits_per_term(size)), precision)
            bits = most_bits - idle // step * step
            if table.bits != bits:
                table = _Table(powers, parts, bits)
            carried = total.mul(_rounded(powers[len(row)], bits), bits)
            error = error.mul(size_ball.power(len(row), BOUND_BITS), BOUND_BITS)
            total, error = table.prepend(series, row, carried, error)
            meter.advance(work * len(row) / terms)
    imag = total.imag.add(error, most_bits) if parts == 2 else ZERO
    return ComplexBall(total.real.add(error, most_bits), imag)


class _Table:
    """The powers of z in units of 2^−bits, each off by at most `miss` units in modulus."""

    def __init__(self, powers: Sequence[ComplexBall], parts: int, bits: int) -> None:
        self.bits, self.parts = bits, parts
        self.entries, misses = zip(*map(self._fixed, powers), strict=True)
        self.miss = max(misses)

    def _fixed(self, value: ComplexBall) -> tuple[list[mpz], int]:
        balls = [ball.in_units(-self.bits) for ball in (value.real, value.imag)[: self.parts]]
        return [ball.mid for ball in balls], int(sum(ball.rad for ball in balls))

    def prepend(
        self, series: Series, row: range, carried: ComplexBall, error: Ball
    ) -> tuple[ComplexBall, Ball]:
        """Horner's rule s ← (P(k)·z^i + R(k)·s)/Q(k) down a row, from s = carried ± error."""
        sums, miss = self._fixed(carried)
        error = error.symmetric().in_units(-self.bits)
        miss += int(error.rad)
        p_at, q_at, r_at, parts = series.p, series.q.at, series.r.at, range(self.parts)
        for k, power in zip(reversed(row), self.entries[len(row) - 1 :: -1], strict=True):
            p, q, r = evaluate(p_at, k), q_at(k), r_at(k)
            for i in parts:
                if r == q:
                    sums[i] += (power[i] if p == 1 else p * power[i]) // q
                else:
                    sums[i] = (p * power[i] + r * sums[i]) // q
            # Flooring both parts moves s by under 2 units, and this floor loses under 1.
            miss = (abs(p) * self.miss + abs(r) * miss) // q + 3
        real, imag = [*(Ball(part, 0, -self.bits) for part in sums), ZERO][:2]
        return ComplexBall(real, imag), Ball(mpz(0), miss, -self.bits)


def _rounded(z: ComplexBall, precision: int) -> ComplexBall:
    return ComplexBall(z.real.rounded(precision), z.imag.rounded(precision))


def _powers(z: ComplexBall, last: int, precision: int) -> list[ComplexBall]:
    """z^0 … z^last, by halves, since each product of complex balls widens them."""
    powers = [COMPLEX_ONE, _rounded(z, precision)]
    for n in range(2, last + 1):
        powers.append(powers[n // 2].mul(powers[n - n // 2], precision))
    return powers


def _size_bound(z: ComplexBall) -> mpq:
    """A short rational in (0, 1] that is at least |z|."""
    square = ZERO
    for part in (z.real.symmetric(), z.imag.symmetric()):
        farthest = Ball(mpz(part.rad), 0, part.exp)
        square = square.add(farthest.mul(farthest, BOUND_BITS), BOUND_BITS)
    return mpq(1, 2) if square.is_zero() else min(mpq(1), sqrt(square, BOUND_BITS).upper())


def _bits_per_term(size: mpq) -> float:
    return math.log2(int(size.denominator)) - math.log2(int(size.numerator))


def digits_per_term(size: mpq) -> float:
    """−log₁₀|z| at |z| = size, or 0 if that is so near 1 that it is of no help."""
    return 0.0 if size > _STALLED_SIZE else _bits_per_term(size) * math.log10(2)


def _plan(series: Series, size: mpq, precision: int) -> tuple[Series, int]:
    """Where to stop, and the series whose `tail_bound` holds there for all |z| ≤ size."""
    plans = []
    if size <= _STALLED_SIZE:
        fast = series._replace(sequence=CONSTANT._replace(growth=size), slow_tail=None)
        if fast.ratio():
            plans.append((fast, stop_index(fast, precision)))
        else:
            plans.append((fast, series.start + 1 + math.ceil(precision / _bits_per_term(size))))
    if size > _SLOW_SIZE and series.slow_tail:
        plans.append((series, stop_index(series, precision)))
    if not plans:
        raise WideBallError("the argument is not provably inside the unit circle")
    return min(plans, key=lambda plan: plan[1])


def _row_width(terms: int, precision: int, parts: int) -> int:
    return max(1, min(math.isqrt(terms // 2), _TABLE_BITS // (parts * precision)))


def _seconds(terms: int, precision: int, parts: int) -> float:
    terms = min(terms, 10**100)
    width = _row_width(terms, precision, parts)
    long_products = parts**2 * (width + terms / width / 2)
    short = terms * (costs.POWER_TERM + parts * costs.POWER_TERM_BIT * precision)
    return short + long_products * (product_seconds(precision) + costs.BALL_PRODUCT)


def power_workload(series: Series, size: mpq, precision: int, parts: int = 1) -> Workload:
    """Summing at a point with |z| near `size`; `parts` is 2 if it is complex."""
    terms = _plan(series, size, precision)[1] - series.start
    table = parts * _row_width(min(terms, 10**100), precision, parts) * precision / 8
    memory = 3.5 * table + 4 * precision
    return Workload(_seconds(terms, precision, parts), memory, terms, terms * (size > _SLOW_SIZE))
