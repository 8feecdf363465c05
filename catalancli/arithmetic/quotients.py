"""The low bits of sums of ⌊2^e/m²⌋, for exponents far too large to form the power."""

from typing import NamedTuple

from gmpy2 import powmod

from catalancli.arithmetic import backend
from catalancli.scheduling.cores import stop_if_cancelled

# The kernel takes some hundredths of a second for so many n, and then hears of a cancelled job.
_NUMBERS_A_CALL = 1 << 20


class Quotients(NamedTuple):
    """Σ weights[s]·⌊2^(exponent − ⌈s·n/2⌉)/(scale·n)²⌋ over each s, and each n of `numbers`.

    Each scale·n is odd and below 2⁴⁷, each s is from 1 to 63, and no power of 2 is a fraction.
    """

    exponent: int
    scale: int
    numbers: range
    weights: dict[int, int]

    def cut(self, start: int, stop: int | None = None) -> "Quotients":
        return self._replace(numbers=self.numbers[start:stop])


def low_bits(terms: Quotients, bits: int) -> int:
    """The sum modulo 2^bits. It is exact, and so the same on every backend."""
    if not (variant := backend.variant()):
        return plain_low_bits(terms, bits)
    kernel, numbers, multiples = backend.kernel, terms.numbers, sorted(terms.weights, reverse=True)
    digit_bits = kernel.QUOTIENT_DIGIT_BITS
    length = -(-bits // digit_bits)
    if length > kernel.MAX_QUOTIENT_DIGITS or terms.scale * numbers.start == 1:
        return plain_low_bits(terms, bits)
    # The kernel needs powers that fill its digits, which those of the last few n may not.
    last = 2 * (terms.exponent - digit_bits * length) // multiples[0]
    taken = range(numbers.start, min(numbers.stop, last + 1), numbers.step)
    total, mask = plain_low_bits(terms.cut(len(taken)), bits), sum(1 << s for s in multiples)
    weights = [terms.weights[s] << digit_bits * i for s in multiples for i in range(length)]
    for start in range(0, len(taken), _NUMBERS_A_CALL):
        stop_if_cancelled()
        some = taken[start : start + _NUMBERS_A_CALL]
        digits = kernel.sum_quotients(
            variant, terms.exponent, terms.scale, some.start, some.step, len(some), mask, length
        )
        total += sum(w * d for w, d in zip(weights, memoryview(digits).cast("q"), strict=True))
    return total % (1 << bits)


def plain_low_bits(terms: Quotients, bits: int) -> int:
    """`low_bits` on gmpy2: a multiple of 2^bits·m² in the power leaves those bits as they are."""
    total = 0
    for n in terms.numbers:
        stop_if_cancelled()
        square = (terms.scale * n) ** 2
        for s, weight in terms.weights.items():
            e = terms.exponent - (s * n + 1) // 2
            power = 1 << e if e < bits else powmod(2, e - bits, square) << bits
            total += weight * (power // square)
    return int(total % (1 << bits))
