"""Folding the chunks of a series into one ball, from the last terms to the first.

The sum so far is a fraction, cut to the bits that still matter, and one bound covers
the tail and all the cuts. Proof: docs/proofs/series.md, "Folding the chunks".
"""

from collections.abc import Sequence

from gmpy2 import mpz

from catalancli.arithmetic.ball import BOUND_BITS, ZERO, Ball
from catalancli.arithmetic.newton import divide
from catalancli.series.plan import Chunk, precision_at
from catalancli.series.series import Series
from catalancli.series.splitting import Block, advanced, prepend
from catalancli.series.tails import tail_bound


class Fold:
    """The terms from some index k on: t/q, give or take `error`.

    The error is counted in units of scale·growth^(k − start), the bound of A there.
    """

    def __init__(self, series: Series, stop: int, chunks: int, precision: int) -> None:
        tail = tail_bound(series, stop)
        if tail is None:
            raise ValueError(f"the terms do not provably shrink from index {stop} on")
        self.series, self.precision = series, precision
        self.t: Sequence[mpz] = ()
        self.q = mpz(1)
        self.error = Ball.rational(tail, BOUND_BITS).symmetric() if tail else ZERO
        sequence = series.sequence
        # An error of 1 in each coordinate is worth at most Σ growth^j < 2^spread units.
        self.spread = int(sum(sequence.growth**j for j in range(sequence.order))).bit_length()
        self.spare = self.spread + chunks.bit_length() + 4

    def prepend(self, chunk: Chunk, block: Block) -> None:
        sequence, terms = self.series.sequence, chunk.stop - chunk.start
        if self.t:
            *self.t, self.q = prepend(block, advanced(sequence, self.t, terms), self.q)
        else:
            self.t, self.q = block.t, block.q
        ratio = divide(Ball(block.r), Ball(block.q).rounded(BOUND_BITS), BOUND_BITS)
        if sequence.growth != 1:
            growth = Ball.rational(sequence.growth, 2 * BOUND_BITS)
            ratio = ratio.mul(growth.power(terms, 2 * BOUND_BITS), BOUND_BITS)
        self.error = self.error.mul(ratio, BOUND_BITS)
        if chunk.start > self.series.start:
            self._cut(precision_at(self.series, chunk.start, self.precision) + self.spare)

    def _cut(self, bits: int) -> None:
        shift = self.q.bit_length() - max(bits, BOUND_BITS) - self._excess_bits()
        if shift > 0:
            self.t, self.q = [coordinate >> shift for coordinate in self.t], self.q >> shift
            # Each coordinate of t/q moved by at most (q + |t|)/q², with the new t and q.
            moved = self._excess_bits() + 3 - self.q.bit_length()
            self.error = self.error.add(Ball(mpz(0), 1, moved + self.spread), BOUND_BITS)

    def _excess_bits(self) -> int:
        return max(0, max(coordinate.bit_length() for coordinate in self.t) - self.q.bit_length())

    def total(self) -> Ball:
        """The sum of the series, once every chunk is in."""
        sequence = self.series.sequence
        numerator = sequence.apply(self.t)
        bits = self.precision + 8 + max(0, numerator.bit_length() - self.q.bit_length())
        error = self.error.scaled(sequence.scale, BOUND_BITS)
        return divide(Ball(numerator), Ball(self.q), bits).add(error, bits)
