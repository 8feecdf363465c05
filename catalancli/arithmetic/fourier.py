"""The discrete Fourier transform over a product of cyclic groups, in fixed point.

Proof of the error bound: docs/proofs/l-values.md, "The table".
"""

from collections.abc import Sequence
from math import lcm, prod
from typing import NamedTuple

from gmpy2 import f_mod_2exp, mpz, pack, unpack

from catalancli.arithmetic.backend import product_seconds, sums_of_products
from catalancli.arithmetic.ball import WideBallError
from catalancli.arithmetic.circle import Circle, Point, times
from catalancli.arithmetic.cores import stop_if_cancelled

# Up to this length or prime factor, summing directly beats a convolution.
_DIRECT_LENGTH = 16
# A longer convolution is split up where its length allows, to spare memory.
_PACKED_BITS = 1 << 28
_STEP_SECONDS = 2e-6


class Axis(NamedTuple):
    """A cyclic group whose pairing of j and k is exp(2πi·unit·jk/length)."""

    length: int
    unit: int = 1


def transform(
    values: Sequence[Point], axes: Sequence[Axis], error: int | mpz, bits: int
) -> tuple[list[Point], int | mpz]:
    """The transform of an array whose last axis runs fastest, and the error of each entry.

    `error` bounds the sum of the errors of the values, in units of 2^−bits. The moduli of
    the true values must add up to at most 2.
    """
    circle = Circle(lcm(*(axis.length for axis in axes)), bits)
    error += 3 * len(values) * (3 * circle.error + 2)
    if error.bit_length() > bits:
        raise WideBallError("too few bits for a Fourier transform")
    roots = [circle.point(k) for k in range(circle.order)]
    array = list(values)
    # Each pass transforms the last axis and makes it the first.
    for length, unit in reversed(axes):
        powers = [roots[k * unit % length * (circle.order // length)] for k in range(length)]
        rows = [_cyclic(array[i : i + length], powers, bits) for i in range(0, len(array), length)]
        array = [entry for column in zip(*rows, strict=True) for entry in column]
    return array, error


def _radix(length: int, bits: int) -> int | None:
    """The factor to split off a length, or None to convolve it whole."""
    if length > _DIRECT_LENGTH and 2 * bits * length <= _PACKED_BITS:
        return None
    return next((p for p in range(2, _DIRECT_LENGTH + 1) if length % p == 0), None)


def _cyclic(values: list[Point], powers: list[Point], bits: int) -> list[Point]:
    """Σ_j values[j]·w^(jk) for each k, given the powers of w. After Cooley and Tukey."""
    length = len(values)
    if length == 1:
        return values
    stop_if_cancelled()
    radix = _radix(length, bits)
    if radix is None:
        return _by_convolution(values, powers, bits)
    parts = [_cyclic(values[r::radix], powers[::radix], bits) for r in range(radix)]
    sums = []
    for k in range(length):
        real = imag = mpz(0)
        for r, part in enumerate(parts):
            (x, y), turn = part[k % len(part)], r * k % length
            if 2 * turn == length:
                x, y = -x, -y
            elif turn:
                x, y = times((x, y), powers[turn], bits)
            real, imag = real + x, imag + y
        sums.append((real, imag))
    return sums


def _by_convolution(values: list[Point], powers: list[Point], bits: int) -> list[Point]:
    """Bluestein's method: jk = C(j+k,2) − C(j,2) − C(k,2) makes the sums one product."""
    n = len(values)
    turns = [j * (j - 1) // 2 % n for j in range(2 * n - 1)]
    twisted = [times(values[j], powers[-turns[j]], bits) for j in reversed(range(n))]
    # The moduli of `twisted` add up to less than 4, so no coefficient reaches 8·4^bits.
    slot = 2 * bits + 4
    chirp = [powers[turn] for turn in turns]
    a, b, c, d = (_packed(part, slot) for z in (twisted, chirp) for part in zip(*z, strict=True))
    products = sums_of_products([a, b, c, d, -b], [[(0, 2), (4, 3)], [(0, 3), (1, 2)]])
    real, imag = (_unpacked(product, slot, 2 * n - 1)[n - 1 :] for product in products)
    return [times((real[k] >> bits, imag[k] >> bits), powers[-turns[k]], bits) for k in range(n)]


def _packed(coefficients: Sequence[mpz], slot: int) -> mpz:
    """The polynomial at 2^slot."""
    positive = pack([max(c, 0) for c in coefficients], slot)
    return positive - pack([max(-c, 0) for c in coefficients], slot)


def _unpacked(number: mpz, slot: int, count: int) -> list[mpz]:
    """The first coefficients of a polynomial from its value, if all are below 2^(slot−1)."""
    bias = mpz(1) << slot - 1
    shifted = f_mod_2exp(number + pack([bias] * count, slot), slot * count)
    return [coefficient - bias for coefficient in unpack(shifted, slot)]


def transform_cost(lengths: Sequence[int], bits: int) -> tuple[float, float]:
    """About the seconds and the bytes that `transform` takes."""
    size, step = prod(lengths), 3 * product_seconds(bits) + _STEP_SECONDS
    seconds, packed = lcm(*lengths) * step, 0
    for length in lengths:
        while length > 1 and (radix := _radix(length, bits)):
            seconds += size * (radix - 1) * step
            length //= radix
        if length > 1:
            packed = max(packed, 2 * bits * length)
            seconds += size * (3 * step + 6 * product_seconds(2 * bits * length) / length)
    return seconds, 4 * size * (bits / 4 + 200) + 40 * packed / 8
