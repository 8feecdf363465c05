"""Merging the chunks of a series into one ball.

A range of terms is a fraction, cut to the bits that still matter, with a bound for what the
cuts have moved. Proof: docs/proofs/series.md, "Folding the chunks".
"""

import math
from collections.abc import Iterable, Sequence
from operator import add
from typing import Any, NamedTuple

from gmpy2 import mpz

from catalancli.arithmetic.backend import multiply, shift_right
from catalancli.arithmetic.ball import BOUND_BITS, ONE, ZERO, Ball, WideBallError
from catalancli.arithmetic.newton import divide
from catalancli.series.plan import Chunk, precision_at
from catalancli.series.series import Series
from catalancli.series.splitting import Block, advanced, prepend
from catalancli.series.tails import tail_bound

# A cut of r is magnified by the sum of the later terms, which is not known yet.
_SPARE_FOR_R = 64
_CHECK_PRIME = 2**64 - 59

SHARES = ("tq", "rt", "qq", "rr")
"""The products of a merge, each with its earlier factor first."""


class Part(NamedTuple):
    """A `Block` for the terms a ≤ k < b that need not be exact. Checkpoints store it.

    `error` bounds that of t/q, in units of scale·growth^(a − start). `slack` bounds that of r/q,
    times growth^(b − a). If r and `slack` are zero, `error` covers all later terms too.
    """

    t: Sequence[mpz]
    q: mpz
    r: mpz
    error: Ball = ZERO
    slack: Ball = ZERO


class Share(NamedTuple):
    """Some products of a merge, and the lengths and remainders of the integers of both parts."""

    results: list[Any]
    checksums: tuple[tuple[int, int], ...]


class Fold:
    """Merges the terms before `stop`, in so many chunks. It takes blocks and parts alike."""

    def __init__(self, series: Series, stop: int, chunks: int, precision: int) -> None:
        tail = tail_bound(series, stop)
        if tail is None:
            raise ValueError(f"the terms do not provably shrink from index {stop} on")
        self.series, self.stop, self.precision = series, stop, precision
        self.tail = Ball.rational(tail, BOUND_BITS).symmetric() if tail else ZERO
        sequence = series.sequence
        # An error of 1 in each coordinate is worth at most Σ growth^j < 2^weight_bits units.
        self.weight_bits = int(sum(sequence.growth**j for j in range(sequence.order))).bit_length()
        self.spare = self.weight_bits + chunks.bit_length() + 6

    def over(self, chunks: Iterable[Chunk]) -> Part:
        """Evaluate and merge neighbouring chunks, which come with the last terms first."""
        later = iter(chunks)
        last = next(later)
        part = Part(*last.evaluate())
        for chunk in later:
            part = self.merged(chunk.start, chunk.stop, last.stop, chunk.evaluate(), part)
        return part

    def merged(
        self, start: int, middle: int, stop: int, earlier: Sequence[Any], later: Sequence[Any]
    ) -> Part:
        left, right = self._sides(start, middle, stop, earlier, later)
        seen = advanced(self.series.sequence, right.t, middle - start)
        block = Block(tuple(left.t), left.q, left.r)
        if right.r:
            *t, q, r = prepend(block, seen, right.q, right.r)
        else:
            (*t, q), r = prepend(block, seen, right.q), right.r
        bounds = self._bounds(start, middle, stop, left, right)
        return self._cut(Part(t, q, r, *bounds), start, stop)

    def share(
        self, product: str, start: int, middle: int, stop: int, *parts: Sequence[Any]
    ) -> Share:
        """One of the `SHARES` of `merged`, for workers that would otherwise wait for it."""
        left, right = self._sides(start, middle, stop, *parts)
        found: list[Any]
        if product == "tq":
            found = [multiply(x, right.q) for x in left.t]
        elif product == "rt":
            seen = advanced(self.series.sequence, right.t, middle - start)
            found = [multiply(left.r, x) for x in seen]
        elif product == "qq":
            found = [multiply(left.q, right.q)]
        else:
            found = [multiply(left.r, right.r), *self._bounds(start, middle, stop, left, right)]
        integers = (x for side in (left, right) for x in (*side.t, side.q, side.r))
        return Share(found, tuple((x.bit_length(), int(x % _CHECK_PRIME)) for x in integers))

    def joined(self, start: int, stop: int, *shares: Share) -> Part:
        # A lost part is computed again, and another backend or machine may reduce or cut it
        # differently. Each version is right, but a mixture is not.
        if len({share.checksums for share in shares}) > 1:
            raise WideBallError("the products of a merge come from different versions of a part")
        tq, rt, (q,), (r, error, slack) = (share.results for share in shares)
        return self._cut(Part(list(map(add, tq, rt)), q, r, error, slack), start, stop)

    def _sides(
        self, start: int, middle: int, stop: int, earlier: Sequence[Any], later: Sequence[Any]
    ) -> tuple[Part, Part]:
        right = self._closed(Part(*later), middle) if stop == self.stop else Part(*later)
        return self._cut(Part(*earlier), start, middle), self._cut(right, middle, stop)

    def _bounds(
        self, start: int, middle: int, stop: int, left: Part, right: Part
    ) -> tuple[Ball, Ball]:
        """The error and the slack of a merge, before its cut."""
        ratio = self._ratio(left, middle - start)
        size = ONE.shifted(_excess_bits(right.t, right.q) + 1 + self.weight_bits)
        error = left.error.add(_bound(ratio, right.error, left.slack, size), BOUND_BITS)
        return error, _bound(ratio, right.slack, left.slack, self._ratio(right, stop - middle))

    def total(self, whole: Sequence[Any]) -> Ball:
        """The sum of the series, from the part that has every term."""
        sequence, part = self.series.sequence, self._closed(Part(*whole), self.series.start)
        numerator = part.t[0] if sequence.initial == (1,) else sequence.apply(part.t)
        bits = self.precision + 8 + _excess_bits([numerator], part.q)
        error = part.error.scaled(sequence.scale, BOUND_BITS)
        return divide(Ball(numerator), Ball(part.q), bits).add(error, bits)

    def growth_bits(self, terms: int) -> int:
        """About the length of y^terms."""
        return max(0, math.ceil(terms * math.log2(self.series.sequence.growth)))

    def _growth(self, terms: int) -> Ball:
        if (growth := self.series.sequence.growth) == 1:
            return ONE
        return Ball.rational(growth, 2 * BOUND_BITS).power(terms, 2 * BOUND_BITS)

    def _ratio(self, part: Part, terms: int) -> Ball:
        """A ball that holds the true factor of the later terms, times growth^terms."""
        if not part.r:
            return part.slack
        ratio = divide(Ball(part.r), Ball(part.q).rounded(BOUND_BITS), BOUND_BITS)
        return ratio.mul(self._growth(terms), BOUND_BITS).add(part.slack, BOUND_BITS)

    def _closed(self, part: Part, start: int) -> Part:
        """The last part, with the tail."""
        if not part.r and part.slack.is_zero():
            return part
        tail = self.tail.mul(self._ratio(part, self.stop - start), BOUND_BITS)
        return Part(part.t, part.q, mpz(0), part.error.add(tail, BOUND_BITS))

    def _cut(self, part: Part, start: int, stop: int) -> Part:
        bits = max(precision_at(self.series, start, self.precision) + self.spare, BOUND_BITS)
        if part.r:
            bits += self.growth_bits(stop - start) + _SPARE_FOR_R
        shift = part.q.bit_length() - bits - _excess_bits([*part.t, part.r], part.q)
        if shift <= BOUND_BITS:
            return part
        *t, q, r = (shift_right(x, shift) for x in (*part.t, part.q, part.r))
        # Each x/q moved by at most (q + |x|)/(q·(q − 1)), with the new x and q.
        moved = Ball(mpz(0), 1, _excess_bits([*t, r], q) + 3 - q.bit_length())
        slack = moved.mul(self._growth(stop - start), BOUND_BITS) if part.r else ZERO
        error = part.error.add(moved.shifted(self.weight_bits), BOUND_BITS)
        return Part(t, q, r, error, part.slack.add(slack, BOUND_BITS))


def _excess_bits(numerators: Sequence[mpz], q: mpz) -> int:
    return max(0, max(x.bit_length() for x in numerators) - q.bit_length())


def _bound(a: Ball, b: Ball, c: Ball, d: Ball) -> Ball:
    """a·b + c·d"""
    products = (
        x.mul(y, BOUND_BITS) for x, y in ((a, b), (c, d)) if not (x.is_zero() or y.is_zero())
    )
    return next(products, ZERO).add(next(products, ZERO), BOUND_BITS)
