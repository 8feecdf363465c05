"""The discrete Fourier transform over a product of cyclic groups, in fixed point.

Proof of the error bound: docs/proofs/l-values.md, "The table".
"""

from collections.abc import Sequence
from math import lcm, prod
from typing import NamedTuple

from gmpy2 import f_divmod_2exp, mpz, pack, unpack

from catalancli import costs
from catalancli.arithmetic.backend import product_seconds, sums_of_products
from catalancli.arithmetic.ball import WideBallError
from catalancli.arithmetic.circle import Circle, Point, all_times, times
from catalancli.scheduling.cores import stop_if_cancelled

# Up to this length or prime factor, summing directly beats a convolution.
_DIRECT_LENGTH = 16
# A longer convolution is split up where its length allows, to spare memory.
_PACKED_BITS = 1 << 28


class Axis(NamedTuple):
    """A cyclic group whose pairing of j and k is exp(2πi·unit·jk/length)."""

    length: int
    unit: int = 1


def real_transform(
    values: Sequence[mpz], axes: Sequence[Axis], error: int | mpz, bits: int
) -> tuple[list[Point], int | mpz]:
    """The transform of a real array whose last axis runs fastest, and the error of each entry.

    The first axis has an even length n, and only the entries up to n/2 on it are given: the
    others are their conjugates. `error` bounds the sum of the errors of the values, in units
    of 2^−bits. The sizes of the true values must add up to at most 2.
    """
    circle = Circle(lcm(*(axis.length for axis in axes)), bits)
    rounding = 3 * circle.error + 2
    error += 3 * len(values) * rounding
    if error.bit_length() + 2 > bits:
        raise WideBallError("too few bits for a Fourier transform")
    roots = circle.all_points()

    # The even slabs of the first axis become real parts, and the odd ones imaginary parts.
    (length, unit), slab = axes[0], len(values) // axes[0].length
    starts = (start + i for start in range(0, len(values), 2 * slab) for i in range(slab))
    halved = [Axis(length // 2, unit), *axes[1:]]
    sums = _transform([(values[i], values[i + slab]) for i in starts], halved, roots, bits)

    mirrored = [sums[index] for index in negated_indices(halved)]
    sums, mirrored, step = sums + sums[:slab], mirrored + mirrored[:slab], circle.order // length
    twiddles = (roots[index // slab * unit % length * step] for index in range(len(sums)))
    odd = ((b + d, c - a) for (a, b), (c, d) in zip(sums, mirrored, strict=True))
    triples = zip(sums, mirrored, all_times(odd, twiddles, bits), strict=True)
    entries = [(a + c + x >> 1, b - d + y >> 1) for (a, b), (c, d), (x, y) in triples]
    return entries, 2 * error + rounding + 2


def negated_indices(axes: Sequence[Axis]) -> list[int]:
    """For each index of an array with these axes, the index of minus that element."""
    indices = [0]
    for length, _ in axes:
        indices = [index * length + -k % length for index in indices for k in range(length)]
    return indices


def _transform(
    array: list[Point], axes: Sequence[Axis], roots: list[Point], bits: int
) -> list[Point]:
    # Each pass transforms the last axis and makes it the first.
    for length, unit in reversed(axes):
        powers = [roots[k * unit % length * (len(roots) // length)] for k in range(length)]
        rows = [_cyclic(array[i : i + length], powers, bits) for i in range(0, len(array), length)]
        array = [entry for column in zip(*rows, strict=True) for entry in column]
    return array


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
    turns = [j * (j - 1) // 2 % n for j in range(n)]
    unchirp = [powers[-turn] for turn in turns]
    # The moduli of the twisted values add up to less than 4, so no sum reaches 8·4^bits.
    slot = 2 * bits + 4
    biases = pack([mpz(1) << slot - 1] * n, slot)
    a, b = _packed(all_times(values, unchirp, bits)[::-1], slot, biases)
    c, d = _packed([powers[turn] for turn in turns], slot, biases)
    products = sums_of_products([a, b, c, d, -b], [[(0, 2), (4, 3)], [(0, 3), (1, 2)]])
    del a, b, c, d
    # The chirp repeats after n steps, with the other sign if n is even.
    sums = (_wrapped(product, slot, n, biases, n % 2 * 2 - 1, bits) for product in products)
    return all_times(zip(*sums, strict=True), unchirp, bits)


def _packed(points: Sequence[Point], slot: int, biases: mpz) -> list[mpz]:
    """The polynomials of the real and of the imaginary parts, at 2^slot."""
    bias = mpz(1) << slot - 1
    return [pack([point[part] + bias for point in points], slot) - biases for part in (0, 1)]


def _wrapped(product: mpz, slot: int, n: int, biases: mpz, sign: int, shift: int) -> list[mpz]:
    """Coefficient n − 1 + k plus sign times coefficient k − 1, for each k < n, shifted."""
    high, low = f_divmod_2exp((product << slot) + biases, slot * n)
    bias = mpz(1) << slot - 1
    return [total - bias >> shift for total in unpack(high + sign * (low - biases) + biases, slot)]


def transform_cost(lengths: Sequence[int], bits: int) -> tuple[float, float]:
    """About the seconds and the bytes that `real_transform` takes."""
    lengths = [lengths[0] // 2, *lengths[1:]]
    size, step = prod(lengths), 3 * product_seconds(bits) + costs.BUTTERFLY
    seconds, packed = (lcm(*lengths) + size) * step, 0
    for length in lengths:
        while length > 1 and (radix := _radix(length, bits)):
            seconds += size * (radix - 1) * step
            length //= radix
        if length > 1:
            packed = max(packed, 2 * bits * length)
            seconds += size * (3 * step + 6 * product_seconds(2 * bits * length) / length)
    return seconds, 4 * size * (bits / 4 + 200) + 40 * packed / 8
